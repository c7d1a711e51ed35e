"""Catches what users' code prints, since a search calls it many thousand times."""

from __future__ import annotations

import io
from typing import Any

_MOST_PIECES = 200
_MOST_LINES = 5
_LONGEST_LINE = 200

pending: list[str] = []
"""What was written since a guard last looked."""


class PrintRecorder(io.TextIOWrapper):
    """Stands in for stdout."""

    def __init__(self) -> None:
        super().__init__(_Sink(), encoding="utf-8")

    def write(self, text: str) -> int:
        if len(pending) < _MOST_PIECES:
            pending.append(text[: _MOST_LINES * _LONGEST_LINE])
        return len(text)


class _Sink(io.BytesIO):
    def write(self, data: Any) -> int:
        return len(data)


def take_printed(lines: list[str]) -> None:
    """Move what is pending to `lines`, which keeps the first few different ones."""
    if len(lines) < _MOST_LINES:
        for line in "".join(pending).splitlines():
            if line.strip() and line[:_LONGEST_LINE] not in lines and len(lines) < _MOST_LINES:
                lines.append(line[:_LONGEST_LINE])
    pending.clear()
