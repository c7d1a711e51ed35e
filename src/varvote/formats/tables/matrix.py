"""A voter to a row and a candidate to a column."""

from collections.abc import Sequence
from itertools import islice

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.formats.limits import check_shape
from varvote.formats.options import TABLE_OPTIONS, VALUE_OPTIONS, Options
from varvote.formats.reading import Account, Reading
from varvote.formats.tables import roles
from varvote.formats.tables.grid import Row
from varvote.formats.tables.marks import NO, YES, approving_cells, is_mark, named_values, spelling
from varvote.formats.tables.table import Table
from varvote.formats.words import fold, listed, number, quoted


def answer_columns(table: Table, columns: list[int], options: Options) -> list[int]:
    """The columns that hold marks or points, and so stand for candidates."""
    named = named_values(options)
    scale = set(named)
    for at in columns:
        if (
            named
            and named & (words := set(map(spelling, table.values[at][:20])))
            and not _is_label(table, at)
        ):
            scale |= words
    marked, numeric = [], []
    for at in columns:
        values = table.values[at]
        if _is_label(table, at):
            continue
        known = {value for value in values[:50] if is_mark(value) or spelling(value) in scale}
        is_plain = not (roles.is_metadata(table.headers[at]) or roles.is_voter(table.headers[at]))
        if len(known) == len(values):
            if is_plain or any(spelling(value) in YES | named for value in values):
                marked.append(at)
        elif is_plain and _is_mostly_marks(table.columns[at], known):
            marked.append(at)
        elif is_plain and table.is_numeric(at):
            numeric.append(at)
    # 'Notes' may be a candidate, but then it is marked like the others.
    described = {at for at in marked if roles.is_about_voter(table.headers[at])}
    usual = {spelling(value) for at in marked if at not in described for value in table.values[at][:50]}
    marked = [
        at
        for at in marked
        if at not in described or not usual or usual >= set(map(spelling, table.values[at])) - NO
    ]
    if not any(table.values[at] for at in marked):
        return sorted(marked + numeric) if numeric else []
    # Beside the marks, large numbers are dates or codes. Small ones may be points, which must not be dropped.
    points = [
        at
        for at in numeric
        if not _is_row_total(table, at, marked)
        and (
            marked[0] < at < marked[-1]
            or len(numeric) > len(marked)
            or _is_small(table.values[at])
            or options.min_points
        )
    ]
    return sorted(at for at in marked + points if at not in marked or not _is_named_total(table, at, marked))


def _is_label(table: Table, at: int) -> bool:
    header, values = table.headers[at], table.values[at]
    if roles.is_bookkeeping(header) or (roles.is_weight(header) and table.is_numeric(at)):
        return True
    if at or len(table.headers) == 1:
        return False
    if table.has_header and (not header or roles.is_voter(header)):
        return True
    if len(values) < max(len(table.rows), 3) or not table.is_numeric(0):
        return False
    ids = [number(value) or 0 for value in values[:50]]
    counts_up = ids == sorted(ids)
    rest_are_marks = all(is_mark(value) for others in table.values[1:3] for value in others[:9])
    return rest_are_marks or (counts_up and len(values) > 5)


def _is_mostly_marks(column: Row, known: set[str]) -> bool:
    """A candidate's column with a slip in it, as opposed to free text in which somebody wrote 'no'."""
    cells = list(islice(filter(None, column), 2000))
    odd = {cell for cell in cells if cell not in known}
    is_prose = len(odd) > 3 and not all(number(cell) is not None for cell in odd)
    return 2 * sum(cell in known for cell in cells) >= len(cells) and not (
        is_prose and len(odd) * 5 > len(cells)
    )


def _is_small(values: list[str]) -> bool:
    return any(is_mark(value) for value in values[:50]) or all((number(v) or 0) <= 10 for v in values[:50])


def _is_row_total(table: Table, at: int, marked: list[int]) -> bool:
    others = [table.columns[other] for other in marked if other != at]
    return all(
        (number(cell) or 0) == sum(spelling(column[row]) in YES for column in others)
        for row, cell in enumerate(table.columns[at][:50])
    )


def _is_named_total(table: Table, at: int, marked: list[int]) -> bool:
    """A row's total that looks like marks, since most voters approve one candidate."""
    is_suspect = roles.is_summary(table.headers[at]) or not all(map(is_mark, table.values[at][:9]))
    return (
        is_suspect
        and at in (marked[0], marked[-1])
        and table.is_numeric(at)
        and _is_row_total(table, at, marked)
    )


def read_matrix(
    table: Table, chosen: list[int], totals: list[tuple[int, Row]], options: Options, account: Account
) -> Reading:
    options.allow("a matrix", *TABLE_OPTIONS, *VALUE_OPTIONS)
    if not chosen:
        raise InputError(
            "No column holds marks such as 1 and 0, or x. Name the approving value with --approve."
        )
    check_shape(len(table.rows), len(chosen))
    _check_row_lengths(table, chosen)
    places: dict[str, str] = {}
    for at in chosen:
        for value in table.values[at]:
            if value not in places and len(places) < 1000:
                places[value] = table.place(at, value)
            places.setdefault(value, f"The column {quoted(table.name(at))}")
    approving = approving_cells(places, options, account)
    if any(spelling(value) in NO for value in places):
        table.blank_lines = []  # an empty ballot would be written out
    kept = set(chosen)
    spare = [at for at in table.open_columns(options) if at not in kept]
    doubtful = [
        at
        for at in chosen
        if roles.is_known_header(table.headers[at]) and not roles.is_candidate(table.headers[at])
    ]
    if doubtful:
        account.notices.append(
            f"Taken as a candidate: {listed(map(table.name, doubtful))}. If not, use --ignore-column."
        )
    if among := [
        at for at in spare if chosen[0] < at and table.values[at] and not _is_explained(table, at, chosen)
    ]:
        account.notices.append(
            f"Not taken as a candidate, since its cells are not marks: {listed(map(table.name, among))}. "
            "--approve names other approving values."
        )
    counts = [at for at in spare if roles.is_weight(table.headers[at])]
    weighted, weights = table.weights(
        [
            at
            for at in counts
            if "weight" in fold(table.headers[at]) or not _is_row_total(table, at, chosen) or at < chosen[0]
        ],
        options,
        account,
    )
    table.report_ignored([*chosen, *weighted], account)
    names = [table.name(at) if table.has_header else str(c) for c, at in enumerate(chosen, 1)]
    if not table.has_header:
        account.details.append("no header, so candidates are numbered from 1")
    masks = masks_of([table.columns[at] for at in chosen], approving)
    reading = account.finish("transposed" if table.unit == "Column" else "matrix", names, masks, weights)
    _compare_totals(reading, chosen, totals)
    return reading


def _is_explained(table: Table, at: int, chosen: list[int]) -> bool:
    header = table.headers[at]
    return roles.is_known_header(header) or _is_row_total(table, at, chosen)


def _check_row_lengths(table: Table, chosen: list[int]) -> None:
    """A missing or extra cell shifts the marks to other candidates."""
    if table.has_header and (unnamed := [at for at in chosen if not table.headers[at]]):
        at = unnamed[0]
        raise InputError(
            f"{table.place(at, table.values[at][0])} has a cell with no header. Name the column, "
            "or remove it."
        )
    spells_out_no = any(spelling(value) in NO for at in chosen for value in table.values[at][:9])
    if table.from_sheet or not spells_out_no:
        return
    short = [at for at, row in enumerate(table.rows) if 0 < len(row) <= chosen[-1]]
    leaves_blanks = any("" in row[chosen[0] : chosen[-1] + 1] for row in table.rows[:1000])
    if short and not leaves_blanks:
        raise InputError(
            f"Line {table.lines[short[0]]} has {counted(len(table.rows[short[0]]), 'cell')}, "
            f"not {len(table.headers)}. Complete it, or leave it out with --ignore-row."
        )


def masks_of(columns: Sequence[Row], approving: set[str]) -> list[int]:
    """Lay the marks out as binary digits, a row to a ballot, and let int() read each row."""
    m, n = len(columns), len(columns[0])
    digits = bytearray(m * n)
    to_digit = bytes.maketrans(b"\0\1", b"01")
    for c, column in enumerate(columns):
        digits[m - 1 - c :: m] = bytes(map(approving.__contains__, column)).translate(to_digit)
    return [int(digits[start : start + m], 2) for start in range(0, m * n, m)]


def _compare_totals(reading: Reading, chosen: list[int], totals: list[tuple[int, Row]]) -> None:
    for line, row in totals[-1:]:
        for at, name, score in zip(chosen, reading.election.names, reading.election.scores, strict=True):
            if at < len(row) and number(row[at]) not in (None, score):
                reading.notices.append(
                    f"Line {line} gives {quoted(name)} a total of {row[at]}, but the ballots give {score}. "
                    "The ballots were used."
                )
                return
