"""A grid of marks that fits a narrow terminal, with every name spelled out."""

import os
import sys
from collections.abc import Callable, Sequence

from varvote.core.text import printable

_MOST_COLUMNS = 18
_ASCII = str.maketrans(
    {"■": "#", "✓": "+", "✗": "x", "–": "-", "┌": "/", "│": "|", "×": "x", "≤": "<=", "≥": ">=", "…": "...",
     "·": "*", "→": "->", "−": "-", "≈": "~"}
)  # fmt: skip
_COLOURS = {"■": "32", "✓": "32", "✗": "31", "!": "1;33"}


def for_stdout(text: str) -> str:
    """In colour on a terminal, and in ASCII where the marks cannot be encoded."""
    try:
        "■✓✗┌".encode(sys.stdout.encoding or "ascii")
    except UnicodeError:
        return text.translate(_ASCII)
    if sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        return text.translate({ord(mark): f"\033[{code}m{mark}\033[0m" for mark, code in _COLOURS.items()})
    return text


def _blocks(groups: Sequence[Sequence[str]]) -> list[list[Sequence[str]]]:
    blocks: list[list[Sequence[str]]] = []
    for group in (g[at : at + _MOST_COLUMNS] for g in groups for at in range(0, len(g), _MOST_COLUMNS)):
        if not blocks or sum(map(len, blocks[-1])) + len(group) > _MOST_COLUMNS:
            blocks.append([])
        blocks[-1].append(group)
    return blocks


def matrix(rows: Sequence[str], groups: Sequence[Sequence[str]], mark: Callable[[str, str], str]) -> str:
    """Columns are named in a staircase above the marks, and rows to their right."""
    texts = []
    for block in _blocks(groups):
        lines, stems = [], ""
        for group in block:
            for column in group:
                lines.append(f"{stems}┌ {printable(column)}")
                stems += "│ "
            stems += " "
        for place, row in enumerate(rows):
            if place and place % 5 == 0 and len(rows) > 10:
                lines.append(stems.rstrip())  # lets the eye follow a column down
            marks = "  ".join(" ".join(mark(row, column) for column in group) for group in block)
            lines.append(f"{marks}  {printable(row)}")
        texts.append("\n".join(lines))
    return "\n\n".join(texts)
