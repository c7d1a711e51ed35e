"""Accepts a plan only if its roles account for every cell that is not empty, and says what it leaves out.

Each check covers the cells of one kind of row or column, and stops at the first that it cannot explain.
A message suggests a flag only where that flag is right under the condition that the message states.
"""

from collections import Counter, defaultdict

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.formats.grid import cell_at
from varvote.formats.marks import NO, YES, approve_flags, approving_cells, is_mark, named_values, spelling
from varvote.formats.tables.plan import COUNTED, Column, Plan, Role, RowRole
from varvote.formats.tables.vocabulary import hints_at_summary, is_about_voter, is_known_heading
from varvote.formats.words import is_figure, lines_named, listed, number, quoted


def check_plan(plan: Plan) -> None:
    candidates = plan.having(Role.CANDIDATE)
    _check_formulas(plan)
    _check_unheaded(plan, candidates)
    _check_first_numbers(plan)
    if candidates:
        _check_titles(plan, candidates)
        _check_row_lengths(plan, candidates)
    if marked := [column for column in plan.having(Role.CANDIDATE, Role.VALUE) if column.approving is None]:
        if not (plan.has_header or plan.options.layout or plan.options.by_number or plan.options.approve):
            _check_bare_numbers(plan, marked)
        if plan.options.min_points is not None:
            _check_scale(marked)
        elif plan.options.top is None and named_values(plan.options) <= YES:
            _check_odd_rows(plan, marked)
            _check_odd_columns(plan, marked)
        _settle_marks(plan, marked)
    _report_left_out(plan, candidates)


def _check_formulas(plan: Plan) -> None:
    """A formula that was never computed stands in its cell as text. It may be hiding any value."""
    for column in plan.having(*COUNTED, Role.DETAIL) if plan.grid.from_sheet else ():
        formula = next((value for value in column.values if value.startswith("=")), None)
        is_spare = is_about_voter(column.heading) or hints_at_summary(column.heading)
        if formula and (column.role in COUNTED or (plan.layout == "matrix" and not is_spare)):
            raise InputError(
                f"{plan.cite(column, formula)}, a formula that was never computed. "
                "Open the workbook in a spreadsheet program and save it again."
            )


def _check_unheaded(plan: Plan, candidates: list[Column]) -> None:
    """A cell with no heading may be a note beside the table, or a sign that the cells have shifted."""
    header_length = max(map(len, plan.rows_with(RowRole.HEADER).values()), default=0) + plan.was_header_short
    after_header = max((column.at + 1 for column in plan.columns if column.heading), default=0)
    first = plan.columns[0]
    may_lack_corner = first.role is Role.VOTER and first.heading and not is_known_heading(first.heading)
    for column in plan.having(None):
        is_beyond = column.at >= header_length and not plan.grid.from_sheet
        has_marks = column.at <= after_header and not column.words.isdisjoint(YES)
        if not candidates and column.at >= after_header:
            fix = "Put quotation marks round an answer that holds the delimiter."
        elif may_lack_corner and column.at == after_header and (has_marks or "" not in column.cells):
            fix = "If the header starts one column too early, put an empty cell before it."
        elif candidates and (is_beyond or has_marks):
            fix = "If the column is a candidate's, name it. If the row has a cell too many, correct it."
        else:
            column.role = Role.DETAIL
            continue
        raise InputError(
            f"{plan.cite(column, column.values[0])}, but has no header. {fix} "
            f"If the column holds no votes, add --ignore-column {column.number}."
        )


def _check_first_numbers(plan: Plan) -> None:
    """With no heading, the 40 of '40,Ann,Bo' may be an id or a number of voters."""
    first = plan.columns[0]
    is_unheaded = first.role is Role.VOTER and (plan.was_header_short or not plan.has_header)
    if not is_unheaded or plan.layout == "long" or not "".join(first.values).isdecimal():
        return
    ids = [int(cell[:18]) for cell in first.cells if cell]
    lengths = set(map(len, first.values))
    # Ids rise in small steps or are codes of one length. Many counts would not all differ, unless sorted.
    is_serial = ids == sorted(ids) and (ids[-1] - ids[0] < 2 * len(ids) or len(ids) > 7)
    are_codes = len(lengths) == 1 and min(lengths) > (3 if ids == sorted(ids) else 5)
    are_many = len(ids) >= 20 and ids != sorted(ids, reverse=True)
    if first.has_repeats or not (is_serial or are_codes or are_many):
        raise InputError(
            f"The rows start with numbers ({listed(ids, 3)}), and no header says what they are. If each is "
            f"the number of voters who cast that ballot, add --weight-column {first.number}. "
            f"If they only label the rows, add --ignore-column {first.number}."
        )


def _check_titles(plan: Plan, candidates: list[Column]) -> None:
    """A ballot above the supposed header would be lost."""
    usual = {word for column in candidates for word in column.words & YES}
    for line, row in plan.rows_with(RowRole.TITLE).items() if plan.options.header_row is None else ():
        words = {spelling(cell_at(row, column.at)) for column in candidates}
        if words & usual and all(map(is_mark, words)) and not hints_at_summary(" ".join(row)):
            raise InputError(
                f"Line {line} looks like a ballot, but stands above the header. Move it below the header. "
                f"If it is no ballot, add --ignore-row {line}."
            )


def _check_row_lengths(plan: Plan, candidates: list[Column]) -> None:
    """Where every no is written out, a missing cell has shifted the marks to other candidates."""
    first, last = candidates[0].at, candidates[-1].at
    if plan.grid.from_sheet or not any(column.words & NO for column in candidates):
        return
    short = next((at for at, row in enumerate(plan.rows) if 0 < len(row) <= last), None)
    if short is not None and not any("" in row[first : last + 1] for row in plan.rows[:1000]):
        raise InputError(
            f"Line {plan.lines[short]} has {counted(len(plan.rows[short]), 'cell')}, "
            f"not {len(plan.columns)}. Complete it. If it is no ballot, add --ignore-row {plan.lines[short]}."
        )


def _check_odd_rows(plan: Plan, marked: list[Column]) -> None:
    """A few rows of figures or names round many of marks are no ballots, whatever --approve says."""
    odd_cells: defaultdict[int, list[str]] = defaultdict(list)
    subtotals = set()
    for column in marked:
        odd = {value for value in column.values if not is_mark(value)}
        approvals = 0
        for at, cell in enumerate(column.cells if odd else ()):
            approvals += spelling(cell) in YES
            if cell in odd:
                odd_cells[at].append(cell)
            if approvals > 5 and cell == str(approvals):
                subtotals.add(at)
    n = len(plan.rows)
    full = {at for at, cells in odd_cells.items() if sum(map(is_figure, cells)) > 1}
    full |= {at for at, cells in odd_cells.items() if len(set(cells)) == len(marked) > 1}
    are_at_the_ends = all(min(at, n - 1 - at) < len(full) for at in full)
    rows = sorted(subtotals | full if are_at_the_ends else subtotals)
    if 0 < 3 * len(rows) <= n:
        lines = [plan.lines[at] for at in rows]
        raise InputError(
            f"The other rows hold marks, but not {lines_named(lines)} ({listed(odd_cells[rows[0]], 3)}). "
            f"If that is a summary or a heading, add {' '.join(f'--ignore-row {line}' for line in lines)}."
        )


def _check_odd_columns(plan: Plan, marked: list[Column]) -> None:
    """A column that is filled in unlike the other candidates' is probably something else, and might win."""
    clean = [column for column in marked if column.holds_marks and column.words & YES]
    styles = Counter(word for column in clean for word in column.words & YES)
    if len(clean) < 2:
        return
    usual, uses = styles.most_common(1)[0]
    for column in marked:
        numbers = [word for word in column.words if number(word) is not None and not is_mark(word)]
        has_own_yes = column in clean and usual not in column.words and uses == len(clean) - 1 > 1
        if len(numbers) > 1 and 2 * len(clean) > len(marked):
            otherwise = "If the ballots give points, add --min-points P."
        elif has_own_yes and len(plan.rows) > 3 and not plan.options.approve:
            otherwise = f"If it is one, add {approve_flags(list(styles))}."
        else:
            continue
        raise InputError(
            f"{quoted(column.name)} holds {listed(column.values, 4)}, where the other columns hold "
            f"{quoted(usual)}. If it is no candidate, add --ignore-column {column.number}. {otherwise}"
        )


def _check_scale(marked: list[Column]) -> None:
    """Years and telephone numbers would pass any threshold of points."""
    ranked = sorted((column for column in marked if column.largest), key=lambda column: column.largest)
    least = min((number(word) or 0 for word in ranked[-1].words), default=0) if ranked else 0
    if len(ranked) > 2 and least > 10 * max(1, ranked[len(ranked) // 2].largest):
        raise InputError(
            f"{quoted(ranked[-1].name)} holds {listed(ranked[-1].values, 3)}, far more than the other "
            f"columns' points. If it is no candidate, add --ignore-column {ranked[-1].number}."
        )


def _settle_marks(plan: Plan, marked: list[Column]) -> None:
    places: dict[str, str] = {}
    for column in marked:
        for value in column.values:
            if value not in places:
                # Finding a cell's line takes a pass over its column.
                places[value] = plan.place(column, value) if len(places) < 200 else quoted(column.name)
    approving = approving_cells(places, plan.options, plan.account)
    for column in marked:
        column.approving = approving


def _check_bare_numbers(plan: Plan, marked: list[Column]) -> None:
    """Numbers with no header may be candidates' ids as well as points."""
    odd = [(column, value) for column in marked for value in column.values[:20] if not is_mark(value)]
    has_repeats = len(plan.columns) > 3 and any(len(set(row)) < len(row) for row in plan.rows[:300])
    if odd and not has_repeats and all(column.is_numeric for column in marked):
        raise InputError(
            f"{plan.cite(*odd[0])}, and no header says what the numbers are. "
            "Add --layout lines if each row lists approved candidates, --layout long for a voter and a "
            "candidate to a row, --min-points P for points, or --top K for ranks."
        )


def _report_left_out(plan: Plan, candidates: list[Column]) -> None:
    voters = plan.having(Role.VOTER) if plan.layout != "long" else []
    used = (*COUNTED, Role.VOTER) if plan.layout == "long" else COUNTED
    spare = [c for c in plan.columns if c.role not in used and (c.heading or c.values)]
    plan.account.ignored += [column.name for column in spare]
    if written := [column.name for column in plan.having(Role.WRITE_IN) if column.values]:
        plan.notice(f"The write-ins under {listed(written)} are not counted.")
    asked = [column.name for column in candidates if column.heading.endswith("?")]  # such as 'Vegan?'
    doubtful = [column.name for column in candidates if is_about_voter(column.heading)]
    if doubtful := doubtful + (asked if 2 * len(asked) < len(candidates) else []):
        plan.notice(f"Taken as a candidate: {listed(doubtful)}. If not, use --ignore-column.")
    details = [column for column in plan.having(Role.DETAIL) if column.values]
    if plan.exporter.name and any(column.words & {"survey preview", "spam"} for column in details):
        plan.notice("Some rows are marked as previews or spam. They count, unless --ignore-row names them.")
    if candidates and plan.options.column is None and not plan.exporter.name:
        details = [column for column in details if column.at > candidates[0].at or "" in column.cells]
        if unknown := [column.name for column in details if not is_known_heading(column.heading)]:
            plan.notice(
                f"Not taken as a candidate: {listed(unknown)}. `varvote convert --preview` shows more."
            )
    if voters and all(column.has_repeats for column in voters):
        again = [cell for cell, uses in Counter(filter(None, voters[0].cells)).items() if uses > 1]
        plan.notice(
            f"{quoted(voters[0].name)} repeats {listed(again, 3)}. "
            "Each row counts as a voter; --ignore-row leaves one out."
        )
    # Elsewhere a voter who approves nobody would still have a name, or a row of noes.
    is_bare = not any(column.values for column in spare) and not any(c.words & NO for c in candidates)
    if is_bare and plan.layout != "long" and not plan.options.blank_rows and plan.blank_lines():
        plan.notice(
            f"Skipped blank {lines_named(plan.blank_lines())}. If a blank row is a voter who approves "
            "nobody, add --blank-rows count."
        )
