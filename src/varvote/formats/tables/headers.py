"""Finds a table's header among titles, date rows and question rows."""

import re
from collections.abc import Sequence
from itertools import accumulate

from varvote.core.errors import InputError
from varvote.formats.limits import MAX_CANDIDATES, MAX_CELLS, check_size
from varvote.formats.options import Options
from varvote.formats.reading import Account
from varvote.formats.tables import roles
from varvote.formats.tables.grid import SAMPLE, Grid, Row, cell_at, extent, filled
from varvote.formats.tables.marks import NO, is_mark, named_values, spelling
from varvote.formats.tables.table import Table
from varvote.formats.words import fold, is_figure, lines_named, number


def echoing(header: Row, rows: Sequence[Row]) -> list[int]:
    """The columns in which a cell repeats its header or is blank."""
    return [
        at
        for at, text in enumerate(header)
        if not is_mark(text)
        and {spelling(cell) for cell in {cell_at(row, at) for row in rows} if cell} == {spelling(text)}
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
    if top > 5 or any(filled(row) > 1 for row in grid.rows[:top]):
        account.notices.append(f"Skipped {lines} above the header. --header-row names another header.")
    else:
        account.details.append(f"skipped the title on {lines}")


def _header_span(rows: list[Row], options: Options) -> tuple[int, int]:
    """The header's first row and the row after its last. They are equal if there is no header."""
    first = first_wide_row(rows, options)
    for at in range(max(first, 1), min(first + 3, len(rows) - 1)):
        if _is_options_row(rows[at - 1], rows[at], rows[at + 1 :], options):
            return at - 1, at + 1
    if _is_ballot(rows[first], rows[first + 1 :], options):
        while first and _is_ballot(rows[first - 1], rows[first:], options):
            first -= 1
        return first, first
    top, end = first, first + 1
    while end < len(rows) - 1 and _continues_header(rows[end - 1], rows[end], rows[end + 1 :], options):
        end += 1
    while top and not rows[top - 1][0] and not _has_answers(rows[top - 1], options):
        if _is_tally(rows[top - 1], rows[top:end]) and filled(rows[top - 1]) > 2:
            break
        top -= 1
    return top, end


def first_wide_row(rows: list[Row], options: Options) -> int:
    """The first row below any title, or lines such as 'Exported, 3 May'."""
    extents = sorted(map(extent, rows))
    usual = extents[len(extents) * 3 // 4]
    for at, row in enumerate(rows[:40]):
        if filled(row) < min(usual, 2) or 2 * extent(row) <= usual:
            continue
        wider = next((later for later in rows[at + 1 : at + 12] if extent(later) > extent(row)), None)
        is_fact = row[0].endswith(":") or (extent(row) == 2 < usual and not roles.is_known_header(row[1]))
        if (
            is_fact
            and wider
            and not _has_answers(wider, options, most=True)
            and not _has_answers(row, options)
        ):
            continue
        if not _is_tally(row, rows[at + 1 : at + 8]):
            return at
    return 0


def _is_tally(row: Row, below: list[Row]) -> bool:
    """A label and figures, which some sheets keep above the header."""
    labels = [cell for cell in row if cell and not is_figure(cell)]
    if len(labels) != 1 or roles.is_voter(labels[0]):
        return False
    has_names_below = any(_is_all_text(later) and filled(later) >= filled(row) for later in below)
    are_marks = all(is_mark(cell) for cell in row if cell != labels[0])
    return roles.is_summary(labels[0]) or (has_names_below and not are_marks)


def _is_options_row(above: Row, row: Row, below: list[Row], options: Options) -> bool:
    """SurveyMonkey's second header row, which is blank where a voter's id would be."""
    at = next((at for at, cell in enumerate(above) if roles.is_voter(cell)), 0)
    if cell_at(row, at):
        return False
    if not _has_answers(row, options, most=True):
        return bool(echoing(row, below))
    # Options such as Yes and No look like a ballot, but no later row departs from them.
    words = [cell for cell in row if cell and not is_figure(cell)]
    is_echoed = all(cell_at(o, c) in ("", text) for c, text in enumerate(row) if text for o in below)
    return len(set(words)) == filled(row) > 1 and is_echoed and filled(above) < extent(row)


def _is_all_text(row: Row) -> bool:
    return filled(row) > 2 and not any(is_mark(cell) or is_figure(cell) for cell in row if cell)


def _has_answers(row: Row, options: Options, most: bool = False) -> bool:
    named = named_values(options)
    answers = sum(is_mark(cell) or spelling(cell) in named for cell in row if cell)
    return answers > (filled(row) // 2 if most else 0)


def _is_ballot(row: Row, below: list[Row], options: Options) -> bool:
    """Whether the first row is already an answer, so that there is no header."""
    if roles.is_known_header(row[0]) or (options.column and not options.column.isdecimal()):
        return False
    below = [other for other in below if not roles.is_summary(other[0])]
    start = 1 if len(row) > 1 and not (row[0] and is_mark(row[0])) else 0
    words = [spelling(cell) for cell in row[start:] if cell]
    later = {spelling(cell) for cell in {cell for other in below for cell in other[start:]}}
    has_repeats = len(set(words)) < len(words)
    if not words or _is_pandas_header(row, below):
        return False
    if all(map(is_mark, words)):
        return (
            has_repeats
            or len(words) == 1
            or bool(set(words) & (later | {"0", "1"}) and set(words) <= later | NO | {"1"})
        )
    if all(number(word) is not None for word in words):
        return has_repeats or not all(map(is_mark, later))
    recurring = sum(
        any(fold(cell_at(other, at)) == fold(cell) for other in below) for at, cell in enumerate(row) if cell
    )
    stems = {other[0].rstrip("0123456789") for other in [row, *below[:5]]}
    if extent(row) == 2 and row[0][-1:].isdigit() and len(stems) == 1 and not all(map(is_mark, later)):
        return True  # an id like those below it, such as v1
    if any(_shares_options(cell, [cell_at(other, at) for other in below]) for at, cell in enumerate(row)):
        return not any(map(roles.is_known_header, row))
    if _has_answers(row, options, most=True):
        return has_repeats or recurring == filled(row)
    return (
        2 * recurring >= filled(row) and not any(map(roles.is_known_header, row)) and not echoing(row, below)
    )


def _shares_options(cell: str, column: list[str]) -> bool:
    """Whether the cell is a checkbox answer like those below it."""
    later = {fold(part) for other in set(column) for part in re.split("[;,|]", other)}
    has_lists = any(re.search("[;,|]", other) for other in (cell, *column))
    is_echoed = set(column) <= {"", cell}
    parts = {fold(part) for part in re.split("[;,|]", cell) if not is_mark(part)}
    return has_lists and not is_echoed and not parts.isdisjoint(later)


def _is_pandas_header(row: Row, below: list[Row]) -> bool:
    """A blank corner, then 0, 1, 2, …, above rows that are numbered too."""
    is_numbered = list(row) == ["", *map(str, range(len(row) - 1))]
    return is_numbered and len({other[0] for other in below} - {""}) == len(below) > 0


def _continues_header(above: Row, row: Row, below: list[Row], options: Options) -> bool:
    """A row of days, times or names, which has none of the answers that follow."""
    if _has_answers(row, options) or any(cell.endswith("%") for cell in row):
        return False
    has_answers_below = any(_has_answers(other, options) for other in below)
    if row[0]:
        return _is_all_text(row) and has_answers_below and filled(above[1:]) < filled(row[1:])
    if not any(other[0] for other in below[:4]):
        return False
    if all(is_figure(cell) and ":" not in cell for cell in row if cell):
        return filled(above) < filled(row)
    return has_answers_below


def _spread(row: list[str]) -> list[str]:
    """A merged cell, which is exported once, spans the blanks to its right."""
    return list(accumulate(row, lambda left, cell: cell or left, initial=""))[1:]


def _merge(block: list[list[str]], below: list[Row]) -> tuple[list[str], list[str]]:
    """One name for each column, and the question above it if there is one."""
    last = block[-1]
    if len(block) == 1:
        return last, []
    spread = list(map(_spread, block[:-1]))
    if echoing(tuple(last), below) or _is_options_row(tuple(block[-2]), tuple(last), below, Options()):
        return [cell or upper for cell, upper in zip(last, block[-2], strict=True)], spread[-1]
    named = list(filter(None, last))
    is_dated = any(letter.isdigit() for row in block[:-1] for cell in row for letter in cell)
    if len(set(named)) == len(named) and not (is_dated and all(any(map(str.isdigit, n)) for n in named[1:])):
        return [next(filter(None, reversed(cells)), "") for cells in zip(*block, strict=True)], []
    return [
        " ".join(filter(None, [*(row[at] for row in spread), cell])) if any(row[at] for row in block) else ""
        for at, cell in enumerate(last)
    ], []
