"""Lays out a study's tables and notes, for a terminal and for a notebook."""

import textwrap
from collections.abc import Collection, Iterable, Sequence
from html import escape

from varvote.core.text import counted, printable
from varvote.experiments.results import RateRow, SizeRow
from varvote.reporting.studies.axes import grouped, position

WIDTH = 80
Table = list[list[str]]
"""The header, then the body."""
_GAP = "  "
_WIDEST_CELL = 40


def paragraph(text: str, indent: str = "") -> str:
    """Wrapped for a terminal, without breaking names at their hyphens. Later lines get the indent."""
    return textwrap.fill(printable(text), WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def _clipped(cell: str) -> str:
    """The end is kept, since that is where two names from one file differ."""
    return cell if len(cell) <= _WIDEST_CELL else "…" + cell[1 - _WIDEST_CELL :]


def aligned(table: Table, text_columns: Collection[int] = ()) -> str:
    """Names to the left and figures to the right. A name that leaves them no room gets a line of its own.

    The first column always holds names, and so do those in `text_columns`.
    """
    table = [[printable(name), *(_clipped(printable(cell)) for cell in rest)] for name, *rest in table]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    room = max(0, WIDTH - sum(width + len(_GAP) for width in widths[1:]))
    widths[0] = max((len(name) for name, *_ in table if len(name) <= room), default=0)
    lines: list[str] = []
    previous = None
    for name, *figures in table:
        too_long = len(name) > widths[0]
        if too_long and name != previous:
            lines += textwrap.wrap(name, WIDTH)
        previous = name
        cells = [("" if too_long else name).ljust(widths[0])]
        for column, cell in enumerate(figures, 1):
            cells.append(cell.ljust(widths[column]) if column in text_columns else cell.rjust(widths[column]))
        lines.append(_GAP.join(cells).rstrip())
    return "\n".join(lines)


def error_notes(rows: Iterable[SizeRow] | Iterable[RateRow], keys: Collection[str]) -> list[str]:
    """Each distinct error once, with where on the coordinates `keys` it first came."""
    failed = [row for row in rows if row.error]
    notes = []
    for error, (first, *others) in grouped(failed, lambda row: str(row.error)).items():
        where = position(first, keys)
        more = f" and in {counted(len(others), 'more row')}" if others else ""
        notes.append(f"At {where}{more}: {error}" if where else error)
    return notes


def html_cell(tag: str, text: str, style: str = "", hint: str = "") -> str:
    """A <td> or <th>. The hint shows when the pointer rests on it."""
    attributes = f' style="{style}"' if style else ""
    if hint:
        attributes += f' title="{escape(printable(hint))}"'
    return f"<{tag}{attributes}>{escape(printable(text))}</{tag}>"


def html_block(lead: str, caption: str, lines: Iterable[Sequence[str]], notes: Iterable[str]) -> str:
    """A notebook's output. `lines` holds the table's finished cells; the rest is plain text."""

    def html_paragraph(text: str) -> str:
        return f"<p>{escape(printable(text))}</p>" if text else ""

    body = "".join(f"<tr>{''.join(cells)}</tr>" for cells in lines)
    table = f"<table><caption>{escape(printable(caption))}</caption>{body}</table>"
    # MathJax would otherwise typeset a name that holds dollar signs.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"{html_paragraph(lead)}{table}{''.join(map(html_paragraph, notes))}</div>"
    )
