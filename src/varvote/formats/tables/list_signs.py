"""Tells rows that each list a ballot from the rows of a table."""

from collections.abc import Sequence

from varvote.formats.options import Options
from varvote.formats.tables import roles
from varvote.formats.tables.grid import SAMPLE, Grid, Row, extent, filled
from varvote.formats.tables.headers import echoing, first_wide_row
from varvote.formats.tables.marks import is_mark
from varvote.formats.words import fold, is_figure, number


def is_list_header(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    kinds = (roles.is_known_header, roles.is_slot, roles.is_rank)
    return all(any(kind(cell) for kind in kinds) for cell in cells)


def names_in(rows: Sequence[Row]) -> set[str]:
    return {fold(cell) for row in rows for cell in row if cell}


def _repeats_within(rows: Sequence[Row]) -> int:
    return sum(len(set(row) - {""}) < filled(row) for row in rows)


def looks_like_lists(grid: Grid, options: Options) -> bool:
    rows = grid.rows[:SAMPLE]
    if max(map(extent, rows)) == 1:
        return not all(is_mark(row[0]) for row in rows[1:] or rows)
    start = first_wide_row(rows, options)
    first, rest = rows[start], rows[start + 1 :]
    if not rest:
        return start > 0 and not is_list_header(first) and not all(map(is_mark, first))
    if is_list_header(first) and not names_in([first]) & names_in(rest):
        return _has_slots(first, rest)
    answers = [cell for row in rest for cell in row[1:] if cell]
    known = names_in(rows[start:])
    rows = [row for at, row in enumerate(rows) if at >= start or fold(row[0]) in known]  # less any title
    start = len(rows) - len(rest) - 1
    is_ragged = len({extent(row) for row in rows}) > 1
    has_gaps = any(filled(row) < extent(row) for row in rows[start:])
    if (
        has_gaps
        or 5 * _repeats_within(rows) > len(rows)
        or (echoing(first, rest) and roles.is_voter(first[0]))
    ):
        return False
    if all(number(cell) is not None for row in rows[start:] for cell in row if cell):
        return len(
            {extent(row) for row in rows[start:]} | {extent(r) for r in rows if is_figure(r[0])}
        ) > 1 and (not _repeats_within(rows) or not all(map(is_mark, answers)))
    recurring = len(names_in([first]) & names_in([*rows[:start], *rest]))
    if answers and 2 * sum(is_mark(cell) or is_figure(cell) for cell in answers) >= len(answers):
        is_uneven = len({len(row) for row in rest}) > 1 and not all(map(is_mark, answers))
        return (
            bool(recurring) and (is_uneven or {"x", "y"} <= names_in(rows)) and not roles.is_voter(first[0])
        )
    if any(map(roles.is_known_header, first)) and not recurring:
        return False
    if is_ragged:
        return (
            bool(recurring)
            or len({len(row) for row in rows[start:]}) > 1
            or extent(first) < max(map(extent, rest))
        )
    # Rows of two whose columns share no name may be voter and candidate.
    lefts, rights = names_in([row[:1] for row in rows]), names_in([row[1:] for row in rows])
    return bool(recurring) and (bool(lefts & rights) or extent(first) > 2 or len(set(rows)) < len(rows))


def _has_slots(header: Row, rows: Sequence[Row]) -> bool:
    """Whether the header is like 'voter, choice 1, choice 2', or like 'voter, approves' above longer rows."""
    last = extent(header) - 1
    if max(map(extent, rows)) > last + 1:
        return (
            roles.is_answer(header[last]) or roles.is_candidate(header[last]) or roles.is_slot(header[last])
        )
    slots = [at for at, cell in enumerate(header) if roles.is_slot(cell) or roles.is_rank(cell)]
    if len(slots) < 2:
        return False
    cells = [row[slots[0] : slots[-1] + 1] for row in rows]
    words = names_in(cells)
    are_names = not all(is_mark(word) or is_figure(word) for word in words)
    may_be_candidates = roles.is_candidate(header[slots[0]].rstrip("0123456789 #"))
    return (
        5 * _repeats_within(cells) <= len(cells)
        and not all(map(is_mark, words))
        and (are_names or not may_be_candidates)
    )
