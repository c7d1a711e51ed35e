"""What went wrong in a user's code, and where."""

from __future__ import annotations

import inspect
import linecache
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from varvote.core.election import Election

Frames = Sequence[tuple[str, int]]
"""Files and lines, innermost last."""


@dataclass(frozen=True)
class Fault:
    """One thing that a rule or an axiom did wrong."""

    kind: str
    """raised, hung, exited, crashed, nonsense, altered, inconsistent or timeout."""
    message: str
    """A phrase that follows the rule's name."""
    election: Election | None = None
    slot: int = -1
    """Which of a job's rules was running, if any was."""
    frames: tuple[tuple[str, int], ...] = ()
    axiom: str = ""
    """The spec of the axiom that was running when the process ended, if no rule was."""


class Faulted(BaseException):
    """Carries a fault out through an axiom, past any `except Exception` in it."""

    def __init__(self, fault: Fault) -> None:
        self.fault = fault


def place(function: Callable[..., Any], frames: Frames) -> tuple[str, int, str] | None:
    """The innermost of the frames in the function's own file, or else its `def`: file, line and text."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    if code is None:
        return None
    file, line = code.co_filename, code.co_firstlineno
    if own := [number for name, number in frames if name == file]:
        line = own[-1]
    else:
        lines = enumerate(linecache.getlines(file)[line - 1 : line + 20], line)
        line = next((number for number, text in lines if text.lstrip().startswith("def ")), line)
    return file, line, linecache.getline(file, line).strip()


def describe(name: str, function: Callable[..., Any], fault: Fault) -> str:
    """A sentence with the line to look at."""
    found = place(function, fault.frames)
    return f"{name} {fault.message}" + (f" ({found[0]}, line {found[1]}: {found[2]})" if found else "")
