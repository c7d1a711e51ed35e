"""A grid of marks that fits a narrow terminal, with every name spelled out."""

import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence

from varvote.core.text import printable

_WIDTH = 80
_FEWEST_COLUMNS, _MOST_COLUMNS = 10, 18
_ROWS_PER_BAND = 5
_ASCII = {
    "✓": "+", "✗": "x", "–": "-", "┌": "/", "│": "|", "×": "x", "≤": "<=", "≥": ">=", "…": "...", "·": "*",
    "→": "->", "−": "-", "≈": "~", "±": "+/-", "●": "#", "◐": "o", "○": "o", "—": "--", "’": "'", "∅": "{}",
    "≠": "!=", "Σ": "Sum", "∩": "&", "∖": "\\", "ℓ": "l", "α": "alpha", "′": "'", "─": "-", "←": "<-",
    "“": '"', "”": '"', "↑": "^",
    "▁": "_", "▂": ".", "▃": ",", "▄": ":", "▅": "=", "▆": "o", "▇": "O", "█": "#",
}  # fmt: skip
_COLOURS = {"✓✓": "1;32", "✓": "32", "✗?": "33", "✗": "31"}


def _encodes(text: str) -> bool:
    try:
        text.encode(sys.stdout.encoding or "ascii")
    except UnicodeError:
        return False
    return True


def _stand_in(character: str) -> str:
    """For a stream that lacks the marks. Different characters stay different, where "?" would merge them."""
    if character in _ASCII:
        return _ASCII[character]
    return character if _encodes(character) else ascii(character)[1:-1]


def for_stdout(text: str) -> str:
    """In colour on a terminal, and with ASCII marks where the usual ones cannot be encoded."""
    if not _encodes("✓✗┌"):
        return text.translate({ord(character): _stand_in(character) for character in set(text)})
    if sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        return re.sub("|".join(map(re.escape, _COLOURS)), lambda mark: _coloured(mark[0]), text)
    return text


def _coloured(mark: str) -> str:
    return f"\033[{_COLOURS[mark]}m{mark}\033[0m"


def in_blocks(groups: Sequence[Sequence[str]], most: int) -> list[list[Sequence[str]]]:
    """The groups of columns, in blocks of at most that many columns. Only a larger group is split."""
    blocks: list[list[Sequence[str]]] = []
    for group in groups:
        for start in range(0, len(group), most):
            part = group[start : start + most]
            if not blocks or sum(map(len, blocks[-1])) + len(part) > most:
                blocks.append([])
            blocks[-1].append(part)
    return blocks


def matrix(
    rows: Sequence[str],
    groups: Sequence[Sequence[str]],
    mark: Callable[[str, str], str],
    titles: Mapping[str, str] | None = None,
) -> str:
    """Columns are named in a staircase above the marks, and rows to their right.

    `mark(row, column)` gives a mark of one or two characters. A name's title follows it where there is room.
    """
    marks = {(row, column): mark(row, column) for row in rows for group in groups for column in group}
    step = 1 + max(map(len, marks.values()), default=1)
    room = _WIDTH - max(map(len, rows), default=0) - 3
    most = max(_FEWEST_COLUMNS, min(_MOST_COLUMNS, room // step))

    def labelled(start: str, name: str) -> str:
        line = start + printable(name)
        titled = f"{line}  {printable((titles or {}).get(name, ''))}".rstrip()
        return titled if len(titled) <= _WIDTH else line

    texts = []
    for block in in_blocks(groups, most):
        lines, stems = [], ""
        for group in block:
            for column in group:
                lines.append(labelled(f"{stems}┌ ", column))
                stems += "│".ljust(step)
            stems += " "
        for place, row in enumerate(rows):
            if place and place % _ROWS_PER_BAND == 0 and len(rows) > 2 * _ROWS_PER_BAND:
                lines.append(stems.rstrip())  # lets the eye follow a column down
            parts = ("".join(marks[row, column].ljust(step) for column in group) for group in block)
            lines.append(labelled(" ".join(parts) + " ", row))
        texts.append("\n".join(lines))
    return "\n\n".join(texts)
