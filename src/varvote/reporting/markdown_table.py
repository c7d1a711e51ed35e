"""The one writer of Markdown tables."""

from collections.abc import Iterable, Sequence

_RULERS = {"l": "---", "c": ":-:", "r": "--:"}


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]], align: str = "") -> list[str]:
    """The table's lines.

    Cells are Markdown already, so pass users' text through `markdown_text` first. `align` has a letter for
    each column (l, c or r), and columns beyond it are aligned left.
    """
    ruler = "|".join(_RULERS[letter] for letter in align.ljust(len(header), "l"))
    return [_line(header), f"|{ruler}|", *map(_line, rows)]


def _line(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"
