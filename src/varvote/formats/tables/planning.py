"""Runs the steps that turn a grid into an election: plan, check and count."""

import re
from bisect import bisect_left
from dataclasses import replace

from varvote.core.errors import InputError
from varvote.formats.choices import count_cells
from varvote.formats.grid import SAMPLE, Grid, Row, cell_at, filled
from varvote.formats.marks import is_mark
from varvote.formats.options import TABLE_LAYOUTS, TABLE_OPTIONS, Options
from varvote.formats.reading import Account, Reading, Weight, read_weight_cells
from varvote.formats.tables import vocabulary
from varvote.formats.tables.checks import check_plan
from varvote.formats.tables.headers import plan_header
from varvote.formats.tables.lists import count_lists, looks_like_lists, plan_list_columns, plan_list_rows
from varvote.formats.tables.matrix import count_matrix, plan_matrix
from varvote.formats.tables.pairs import count_pairs, plan_pairs
from varvote.formats.tables.plan import Plan, Role, RowRole, menu_of
from varvote.formats.tables.questions import choose_question
from varvote.formats.tables.summaries import plan_summaries
from varvote.formats.words import is_figure, lines_named, number, quoted

_COUNT_PREFIX = re.compile(r"(?!\d\d?:\d\d\b)(\d+)(?: *[:×*]| +x )\s*(.*)", re.S)  # but no time of day


def read_grid(grid: Grid, options: Options, account: Account) -> Reading:
    """The election in a table. The account gains a preview of the plan, even if the table is refused."""
    if options.layout not in (None, *TABLE_LAYOUTS):
        raise InputError(f"This is a table, so --layout takes one of {', '.join(TABLE_LAYOUTS)}.")
    plan = Plan(grid, options, account, list(grid.rows), grid.lines)
    try:
        _plan_rows(plan)
        if plan.layout == "transposed":
            plan = _transposed(plan)
        _plan_columns(plan)
        check_plan(plan)
        return _count(plan)
    finally:
        account.preview = plan.preview()


def _plan_rows(plan: Plan) -> None:
    options = plan.options
    _set_aside_unwanted(plan)
    _split_off_counts(plan)
    if options.layout == "lines" or (options.layout is None and looks_like_lists(plan)):
        plan.layout = "lines"
        plan_list_rows(plan)
    else:
        plan_header(plan)
        if options.layout == "transposed" or (options.layout is None and _is_transposed(plan)):
            plan.layout = "transposed"
            return
        plan_summaries(plan)
    if options.blank_rows == "count":
        blank = [(line, ()) for line in plan.blank_lines()]
        numbered = sorted([*zip(plan.lines, plan.rows, strict=True), *blank])
        plan.lines, plan.rows = [line for line, _ in numbered], [row for _, row in numbered]


def _set_aside_unwanted(plan: Plan) -> None:
    """Comments, and the rows that --ignore-row names."""
    unwanted = set(plan.options.ignore_row)
    if missing := unwanted - set(plan.lines if unwanted else ()) - set(plan.grid.blank_lines):
        raise InputError(f"No row starts on {lines_named(sorted(missing))}. Correct --ignore-row.")
    roles = {bisect_left(plan.lines, line): RowRole.IGNORED for line in unwanted - set(plan.grid.blank_lines)}
    # Names may start with '#' too, but then several cells do. A comment must then have a space.
    tags = [cell for row in plan.rows[:SAMPLE] for cell in row if cell[:1] == "#" and cell[1:].isalnum()]
    has_tags = len(tags) > 2 or len(set(tags)) < len(tags)
    comment = re.compile(r"#+( |$)|#+\D\S* " if has_tags else r"#+( |$)|#+(?!N/A)\D")
    for at in [at for at, row in enumerate(plan.rows) if "#" in row[0] and not plan.grid.is_headed]:
        row, is_first = plan.rows[at], at <= len(roles)
        if comment.match(row[0]) and _is_comment(row, plan.rows[at + 1 : at + 2], is_first):
            roles.setdefault(at, RowRole.COMMENT)
    if lines := plan.set_aside(roles):
        plan.account.details.append(f"skipped {lines_named(lines)}")
    if not plan.rows:
        raise InputError("No ballots found: every row is left out. An election needs at least one.")


def _is_comment(row: Row, following: list[Row], is_first: bool) -> bool:
    """'#' also heads a column of numbers, and starts '# of votes' and the header that numpy writes."""
    if filled(row) == 1:
        return True
    if " " not in row[0] or all(is_mark(cell) or is_figure(cell) for cell in row[1:]):
        return False
    is_above_marks = any(len(other) == len(row) and all(map(is_mark, other[1:])) for other in following)
    return not (is_first and is_above_marks)


def _split_off_counts(plan: Plan) -> None:
    """Turn '20:1,0,0' into a ballot and its count, so that the other steps see only the ballot."""
    sample = plan.rows[:SAMPLE]
    found = [match for row in sample if (match := _COUNT_PREFIX.fullmatch(row[0]))]
    # Options may be numbered like that too, but then not only the first on a line is.
    are_options = any(re.search(r"[,;|] ?\d+: ", ",".join(row)) for row in sample if found)
    if not found or are_options or plan.grid.is_headed:
        return
    cells = {cell for row in sample for cell in row}
    if 2 * len(found) < len(sample) - 1 and not any(match[2] in cells for match in found):
        return
    for at, row in enumerate(plan.rows):
        heading, colon, rest = row[0].partition(":")
        if match := _COUNT_PREFIX.fullmatch(row[0]):
            plan.counts[plan.lines[at]] = match[1]
            plan.rows[at] = (match[2], *row[1:])
        elif colon and not plan.counts and (vocabulary.is_weight(heading) or heading == "#"):
            plan.rows[at] = (rest.strip(), *row[1:])
    if list(plan.counts.values()) == [str(place) for place in range(1, len(plan.counts) + 1)] != ["1"]:
        plan.counts = {}
        plan.notice("The numbers before the colons run from 1, so they were taken as ids.")
    else:
        plan.notice("The number that starts a line was taken as its count of voters.")


def _is_transposed(plan: Plan) -> bool:
    corner, *headings = [column.heading for column in plan.columns]
    if len(headings) < 2 or not vocabulary.is_candidate(corner):
        return False
    if any(vocabulary.is_voter(heading) or vocabulary.is_value(heading) for heading in headings):
        return False
    if all(is_mark(row[0]) for row in plan.rows[:50]):
        return False
    plan.notice(
        f"The first column is headed {quoted(corner)}, so each other column was taken as a voter. "
        "If the rows are the voters, add --layout matrix."
    )
    return True


def _transposed(plan: Plan) -> Plan:
    """The plan of the same table with a voter to a row. Its 'lines' are the file's columns."""
    rows = [row for row in plan.rows if not vocabulary.is_summary(row[0])]
    voters = [c for c in plan.columns[1:] if c.heading or any(cell_at(row, c.at) for row in rows)]
    if not rows or not voters:
        raise InputError("A transposed matrix needs a column of candidates, then one for each voter.")
    header = ("voter", *(vocabulary.guarded(row[0]) for row in rows))
    ballots = [(column.name, *(cell_at(row, column.at) for row in rows)) for column in voters]
    lines = [column.number for column in (plan.columns[0], *voters)]
    grid = Grid([header, *ballots], lines, from_sheet=True, is_headed=True, unit="Column")
    turned = Plan(grid, replace(plan.options, layout="matrix"), plan.account, grid.rows, lines)
    turned.layout = "transposed"
    plan_header(turned)
    plan_summaries(turned)
    return turned


def _plan_columns(plan: Plan) -> None:
    plan.fill_columns()
    if plan.layout == "lines":
        plan_list_columns(plan)
    elif not plan_pairs(plan):
        question = choose_question(plan)
        plan.layout = plan.layout or question.layout
        if question.layout == "checkbox":
            if plan.options.layout == "matrix":
                raise InputError(f"{quoted(question.title)} is one column. Leave --layout out.")
            plan.options.allow("a checkbox question", *TABLE_OPTIONS, "column", "separator", "option", "top")
            plan.account.details.append(f"column {quoted(question.title)}")
            question.columns[0].role = Role.CHOICES
        else:
            plan_matrix(plan, question.columns, question.title)
    plan_weights(plan)
    for column in plan.having(None):
        is_id = column.at == 0 and (not column.heading or len(column.values) == len(column.cells))
        if plan.layout != "long" and (is_id or vocabulary.is_voter(column.heading)):
            column.role = Role.VOTER
        elif column.heading or not plan.has_header:
            column.role = Role.DETAIL  # a column with no heading is left for the checks to explain


def plan_weights(plan: Plan) -> None:
    if plan.options.weight_column:
        plan.account.details.append(f"weights from {quoted(plan.having(Role.WEIGHT)[0].name)}")
        return
    found = [c for c in plan.having(None) if vocabulary.is_weight(c.heading) and c.is_numeric]
    if len(found) > 1:
        raise InputError(f"Several columns may hold weights. Choose with --weight-column:{menu_of(found)}")
    if found:
        found[0].role = Role.WEIGHT
        plan.notice(
            f"{quoted(found[0].name)} was taken as the number of voters in each row. "
            "To count each row once, leave it out with --ignore-column."
        )


def row_weights(plan: Plan) -> list[Weight]:
    """Empty if each row is one voter."""
    columns = plan.having(Role.WEIGHT)
    if not columns and not plan.counts:
        return []
    cells = columns[0].cells if columns else tuple(plan.counts.get(line, "1") for line in plan.lines)
    return read_weight_cells(cells, plan.lines, plan.grid.unit)


def _count(plan: Plan) -> Reading:
    weights = row_weights(plan)
    if plan.layout == "long":
        names, masks, weights = count_pairs(plan, weights)
    elif plan.layout == "checkbox":
        cells = plan.having(Role.CHOICES)[0].cells
        names, masks = count_cells(cells, plan.options, plan.account, plan.exporter.separator)
    else:
        names, masks = count_lists(plan) if plan.layout == "lines" else count_matrix(plan)
    reading = plan.account.finish(plan.layout, names, masks, weights or None)
    _compare_totals(plan, reading)
    return reading


def _compare_totals(plan: Plan, reading: Reading) -> None:
    """The file's own totals are the one outside witness that it was read rightly."""
    for line, row in reversed(plan.rows_with(RowRole.SUMMARY).items()):
        if any(map(vocabulary.is_total, row)):
            for column, score in zip(plan.having(Role.CANDIDATE), reading.election.scores, strict=False):
                if number(cell_at(row, column.at)) not in (None, score):
                    reading.notices.append(
                        f"Line {line} gives {quoted(column.name)} a total of {row[column.at]}, "
                        f"but the ballots give {score}. The ballots were used."
                    )
                    break
            return
