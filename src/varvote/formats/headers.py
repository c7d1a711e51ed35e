"""Finds a table's header among titles, date rows and question rows."""

from collections.abc import Sequence
from itertools import accumulate

from varvote.core.errors import InputError
from varvote.formats import roles
from varvote.formats.grid import SAMPLE, Grid, Row, extent, filled
from varvote.formats.limits import MAX_CANDIDATES, MAX_CELLS, check_size
from varvote.formats.marks import is_mark, named_values, spelling
from varvote.formats.options import Options
from varvote.formats.reading import Account
from varvote.formats.table import Table
from varvote.formats.words import fold, is_figure, lines_named, number


def cell_at(row: Sequence[str], at: int) -> str:
    return row[at] if at < len(row) else ""


def echoing(header: Row, rows: Sequence[Row]) -> list[int]:
    """The columns in which a cell repeats its header or is blank."""
    return [
        at
        for at, text in enumerate(header)
        if text and {fold(cell) for cell in {cell_at(row, at) for row in rows} if cell} == {fold(text)}
    ]


def given_header(grid: Grid, line: int) -> int:
    if line not in grid.lines:
        raise InputError(f"No filled row starts on line {line}. Correct --header-row.")
    return grid.lines.index(line)


def split_header(grid: Grid, options: Options, account: Account) -> Table:
    rows = grid.rows[:SAMPLE]
    if options.header_row == 0:
        top = end = 0
    elif options.header_row:
        top = given_header(grid, options.header_row)
        end = top + 1
    else:
        top, end = _header_span(rows, options)
    if top:
        _report_title(grid, top, account)
    width = max(map(extent, grid.rows[top:]))
    check_size(width, MAX_CANDIDATES + 100, "columns")
    check_size(width * len(grid.rows), MAX_CELLS, "cells")
    block = [[cell_at(row, at) for at in range(width)] for row in grid.rows[top:end]]
    headers, questions = _merge(block, rows[end:]) if block else ([""] * width, [])
    body, lines, blanks = with_blank_rows(grid, end, options)
    if not body:
        raise InputError(
            "No ballots found below the header. If the first row is a ballot, add --header-row 0."
        )
    return Table(headers, body, lines, questions, blanks, grid.margin, grid.from_sheet)


def with_blank_rows(grid: Grid, start: int, options: Options) -> tuple[list[Row], list[int], list[int]]:
    """The rows from `start` on, their lines, and the blank lines among them that may have been voters."""
    rows, lines = grid.rows[start:], grid.lines[start:]
    blanks = [line for line in grid.blank_lines if not start or line > grid.lines[start - 1]]
    if options.blank_rows == "count":
        merged = sorted([*zip(lines, rows, strict=True), *((line, ()) for line in blanks)])
        return [row for _, row in merged], [line for line, _ in merged], []
    return rows, lines, [] if options.blank_rows else blanks


def _report_title(grid: Grid, top: int, account: Account) -> None:
    lines = lines_named(grid.lines[:top])
    if any(sum(map(is_mark, filter(None, row))) for row in grid.rows[:top]) or top > 5:
        account.notices.append(f"Skipped {lines} above the header. --header-row names another header.")
    else:
        account.details.append(f"skipped the title on {lines}")


def _header_span(rows: list[Row], options: Options) -> tuple[int, int]:
    """The header's first row and the row after its last. They are equal if there is no header."""
    first = first_wide_row(rows, options)
    for at in range(max(first, 1), min(first + 3, len(rows) - 1)):
        if (
            not rows[at][0]
            and not _has_answers(rows[at], options, most=True)
            and echoing(rows[at], rows[at + 1 :])
        ):
            return at - 1, at + 1
    if _is_ballot(rows[first], rows[first + 1 :], options):
        while first and _is_ballot(rows[first - 1], rows[first:], options):
            first -= 1
        return first, first
    top, end = first, first + 1
    while end < len(rows) - 1 and _continues_header(rows[end - 1], rows[end], rows[end + 1 :], options):
        end += 1
    while top and not rows[top - 1][0] and not _has_answers(rows[top - 1], options):
        top -= 1
    return top, end


def first_wide_row(rows: list[Row], options: Options) -> int:
    """The first row below any title, or lines such as 'Exported, 3 May'."""
    extents = sorted(map(extent, rows))
    usual = extents[len(extents) * 3 // 4]
    for at, row in enumerate(rows[:40]):
        if filled(row) < min(usual, 2) or 2 * extent(row) <= usual:
            continue
        below = rows[at + 1 : at + 12]
        following = next((later for later in below if filled(later) > 1), None)
        if following and extent(following) > extent(row) and (row[0].endswith(":") or extent(row) == 2):
            if not _has_answers(following, options, most=True) and not roles.is_known_header(row[1]):
                continue
        is_tally = roles.is_summary(row[0]) and all(is_figure(cell) for cell in row[1:] if cell)
        if not is_tally:
            return at
    return 0


def _has_answers(row: Row, options: Options, most: bool = False) -> bool:
    named = named_values(options)
    answers = sum(is_mark(cell) or spelling(cell) in named for cell in row if cell)
    return answers > (filled(row) // 2 if most else 0)


def _is_ballot(row: Row, below: list[Row], options: Options) -> bool:
    """Whether the first row is already an answer, so that there is no header."""
    if roles.is_known_header(row[0]) or (options.column and not options.column.isdecimal()):
        return False
    cells = row[1:] if len(row) > 1 and not is_mark(row[0]) else row
    words = [spelling(cell) for cell in cells if cell]
    if not words:
        return False
    counting = list(map(str, range(len(words) + 1)))
    numbered = [spelling(cell) for cell in row if cell] in (
        counting[:-1],
        counting[1:],
        [*counting[1:], str(len(words) + 1)],
    )
    later = {spelling(cell) for other in below for cell in other[len(row) - len(cells) :]}
    if (numbered or words in (counting[:-1], counting[1:])) and len(words) > 1:
        # A header 0, 1, 2 stands above marks, or beside the blank corner that pandas leaves.
        corner = not row[0] and len(below) > 0 and all(other[0] for other in below)
        if corner or (all(map(is_mark, later)) and not all(map(is_mark, words))):
            return False
    if all(map(is_mark, words)):
        return len(set(words)) < len(words) or len(words) == 1 or set(words) <= later | {"0", "1"}
    if all(number(word) is not None for word in words):
        return not all(map(is_mark, later)) or len(set(words)) < len(words)
    if _has_answers(row, options, most=True):
        return len(set(words)) < len(words)
    recurring = sum(
        any(spelling(cell_at(o, at)) == spelling(c) for o in below) for at, c in enumerate(row) if c
    )
    return (
        2 * recurring >= filled(row) and not any(map(roles.is_known_header, row)) and not echoing(row, below)
    )


def _continues_header(above: Row, row: Row, below: list[Row], options: Options) -> bool:
    """A row of days, times or options: it has no voter's name, and none of the answers that follow."""
    if row[0] or _has_answers(row, options, most=True) or not all(other[0] for other in below[:3]):
        return False
    if any(cell.endswith("%") for cell in row):
        return False
    if all(is_figure(cell) and ":" not in cell for cell in row if cell):
        return filled(above) < filled(row)
    return any(_has_answers(other, options) for other in below) and not _has_answers(row, options)


def _merge(block: list[list[str]], below: list[Row]) -> tuple[list[str], list[str]]:
    """One name for each column. A merged cell, which is exported once, spans the blanks to its right."""
    last = block[-1]
    if len(block) == 1:
        return last, []
    spread = [list(accumulate(row, lambda left, cell: cell or left)) for row in block[:-1]]
    if echoing(tuple(last), below):
        return [cell or upper for cell, upper in zip(last, block[-2], strict=True)], spread[-1]
    named = list(filter(None, last))
    is_dated = any(letter.isdigit() for row in block[:-1] for cell in row for letter in cell)
    if len(set(named)) == len(named) and not (is_dated and all(any(map(str.isdigit, n)) for n in named[1:])):
        return [next(filter(None, reversed(cells)), "") for cells in zip(*block, strict=True)], []
    return [
        " ".join(filter(None, [*(row[at] for row in spread), cell])) if any(row[at] for row in block) else ""
        for at, cell in enumerate(last)
    ], []
