"""Tells which layout a table has, or says what would settle it."""

from dataclasses import replace

from varvote.core.errors import InputError
from varvote.formats.options import TABLE_LAYOUTS, Options
from varvote.formats.reading import Account, Reading
from varvote.formats.tables import roles
from varvote.formats.tables.checkbox import is_checkbox, read_checkbox
from varvote.formats.tables.echoes import echo_columns, read_echoes
from varvote.formats.tables.extra_rows import without_extra_rows
from varvote.formats.tables.grid import Grid, extent
from varvote.formats.tables.headers import split_header
from varvote.formats.tables.list_signs import looks_like_lists
from varvote.formats.tables.lists import read_lists
from varvote.formats.tables.marks import is_mark
from varvote.formats.tables.matrix import answer_columns, read_matrix
from varvote.formats.tables.pairs import find_pairing, read_pairs
from varvote.formats.tables.table import Table
from varvote.formats.words import quoted


def read_grid(grid: Grid, options: Options, account: Account) -> Reading:
    if options.layout == "lines":
        return read_lists(grid, options, account)
    if options.layout is None and not options.approve and options.min_points is None:
        has_one_heading = (
            extent(grid.rows[0]) == 1 and options.column is not None and not options.column.isdecimal()
        )
        if (options.column is None or has_one_heading) and looks_like_lists(grid, options):
            return read_lists(grid, options, account)
    return read_table(split_header(grid, options, account), options, account)


def read_table(table: Table, options: Options, account: Account) -> Reading:
    layout = options.layout
    if layout not in (None, *TABLE_LAYOUTS):
        raise InputError(f"This is a table, so --layout takes one of {', '.join(TABLE_LAYOUTS)}.")
    if layout == "transposed" or (layout is None and _is_transposed(table)):
        if layout is None:
            account.notices.append(
                f"The first column is headed {quoted(table.name(0))}, so each other column was taken as "
                "a voter. If the rows are the voters, add --layout matrix."
            )
        table, layout = _transpose(table), "matrix"
    table, totals = without_extra_rows(table, account)
    columns = table.open_columns(options)
    if layout in (None, "matrix") and (echoes := echo_columns(table, columns)):
        return read_echoes(table, echoes, options, account)
    may_be_long = options.column is None or roles.is_candidate(table.headers[table.find(options.column)])
    if layout == "long" or (layout is None and may_be_long):
        if pairing := find_pairing(table, options):
            return read_pairs(table, pairing, options, account)
        if layout == "long":
            raise InputError("Long form needs a column of voters and one of candidates. Check --delimiter.")
    if options.column is not None and layout != "matrix":
        return read_checkbox(table, table.find(options.column), options, account)
    answers = answer_columns(table, columns, options)
    question = None if layout == "matrix" else _find_question(table, columns, answers, options)
    if question is not None:
        return read_checkbox(table, question, options, account)
    if layout is None and not table.has_header and options.top is None and options.min_points is None:
        _refuse_bare_numbers(table, answers)
    return read_matrix(table, answers, totals, options, account)


def _find_question(table: Table, columns: list[int], answers: list[int], options: Options) -> int | None:
    """The checkbox column to read, or None for a matrix."""
    taken = set(answers)
    texts = [
        at
        for at in columns
        if at not in taken and table.values[at] and not _describes_voter(table, at, bool(answers))
    ]
    boxes = [at for at in texts if is_checkbox(table.values[at])]
    marked = [at for at in answers if table.values[at]]
    if options.layout is None and marked and (options.approve or options.maybe or options.min_points):
        return None
    if len(boxes) > 1:
        marks = "To read the columns of marks instead, add --layout matrix. " if len(marked) > 1 else ""
        raise InputError(
            f"There are several checkbox questions. {marks}Choose one with --column, by name or number:"
            + table.menu(boxes)
        )
    if boxes:
        # Beside a checkbox question, ratings and questions of yes or no are the rest of a survey.
        marked = [
            at
            for at in marked
            if all(map(is_mark, table.values[at][:9])) and not table.headers[at].endswith("?")
        ]
    if options.layout is None and len(marked) > 1:
        if boxes:
            raise InputError(
                "The table has both columns of marks and a checkbox question. "
                f"Add --layout matrix for the marks, or choose the question with --column:{table.menu(boxes)}"
            )
        return None
    if boxes:
        return boxes[0]
    if marked and not texts and options.layout is None:
        if roles.is_answer(table.headers[marked[0]]) and not all(map(is_mark, table.values[marked[0]])):
            return marked[0]
        return None
    if len(texts) == 1 and not marked and table.has_header:
        return texts[0]
    raise InputError(
        "No column is plainly the ballots. Choose a question with --column, name the value that approves "
        "in a matrix with --approve, or give the --layout. The columns are:" + table.menu(columns)
    )


def _describes_voter(table: Table, at: int, has_marks: bool) -> bool:
    header = table.headers[at]
    if roles.is_answer(header) and (is_checkbox(table.values[at]) or (at and not table.is_numeric(at))):
        return False
    if roles.is_about_voter(header):
        return True
    is_unique = len(table.values[at]) == len(table.rows)
    return (
        at == 0 and len(table.headers) > 1 and (has_marks or is_unique) and not is_checkbox(table.values[0])
    )


def _refuse_bare_numbers(table: Table, answers: list[int]) -> None:
    """Numbers with no header may be ids as well as points."""
    odd = [(at, value) for at in answers for value in table.values[at][:20] if not is_mark(value)]
    has_repeats = any(len(set(row)) < len(row) for row in table.rows[:300])
    if odd and (len(table.headers) <= 3 or not has_repeats) and all(map(table.is_numeric, answers)):
        raise InputError(
            f"{table.place(*odd[0])} holds {quoted(odd[0][1])}, and no header says what the numbers are. "
            "Add --layout lines if each row lists approved candidates, --layout long for a voter and a "
            "candidate to a row, --min-points P for points, or --top K for ranks."
        )


def _is_transposed(table: Table) -> bool:
    headers = table.headers
    if len(headers) < 3 or not roles.is_candidate(headers[0]):
        return False
    if any(roles.is_voter(header) or roles.is_value(header) for header in headers[1:]):
        return False
    return not all(is_mark(row[0]) for row in table.rows[:50] if row)


def _transpose(table: Table) -> Table:
    kept = [at for at, row in enumerate(table.rows) if row and not roles.is_summary(row[0])]
    voters = [at for at in range(1, len(table.headers)) if table.headers[at] or table.values[at]]
    if not kept or not voters:
        raise InputError("A transposed matrix needs a column of candidates, then one for each voter.")
    return replace(
        table,
        headers=["voter", *(roles.guarded(table.columns[0][at]) for at in kept)],
        rows=[(table.name(at), *map(table.columns[at].__getitem__, kept)) for at in voters],
        lines=[at + table.margin + 1 for at in voters],
        questions=[],
        blank_lines=[],
        unit="Column",
    )
