"""Long form: a voter and a candidate to a row, perhaps with a value."""

from varvote.core.errors import InputError
from varvote.formats.choices import Roll, is_checkbox
from varvote.formats.limits import check_shape
from varvote.formats.marks import is_mark
from varvote.formats.options import TABLE_OPTIONS, VALUE_OPTIONS
from varvote.formats.reading import Weight
from varvote.formats.tables import vocabulary
from varvote.formats.tables.matrix import is_echo
from varvote.formats.tables.plan import Column, Plan, Role, assign, menu_of
from varvote.formats.words import fold, lines_named, listed, quoted


def plan_pairs(plan: Plan) -> bool:
    """If the table is in long form, give its columns their roles and say so."""
    options = plan.options
    is_forced = options.layout == "long"
    columns = [column for column in plan.having(None) if column.values]
    if not is_forced and any(is_echo(column) and not is_mark(column.heading) for column in columns):
        return False
    named = [column for column in columns if vocabulary.is_candidate(column.heading)]
    if options.column is not None:
        wanted = fold(options.column)
        named = [c for c in named if wanted in fold(c.name) or wanted == str(c.number)]
        named = [plan.find(options.column)] if is_forced else named
    if not is_forced and (options.layout or (options.column is not None and not named)):
        return False
    named = named or [c for c in columns[1:] if vocabulary.is_answer(c.heading) and not c.holds_marks]
    columns = [column for column in columns if column not in named]
    voters = [c for c in columns if vocabulary.is_voter(c.heading) or fold(c.heading) == "ballot"]
    rest = [c for c in columns if c not in voters and not vocabulary.is_about_voter(c.heading)]
    rest = [column for column in rest if column.heading or not plan.has_header]
    if len(rest) < [voters, named].count([]):  # the rest must supply those that no heading names
        if is_forced:
            raise InputError("Long form needs a column of voters and one of candidates. Check --delimiter.")
        return False
    # A column that numbers the rows is not the voter if another one repeats.
    voter = max(voters, key=lambda column: column.has_repeats) if voters else rest.pop(0)
    candidate = named[0] if named else rest.pop(0)
    values = [column for column in rest if vocabulary.is_value(column.heading)]
    values = values or [column for column in rest if column.holds_marks or column.is_numeric]
    if is_forced and len(values) > 1:
        raise InputError(f"Several columns hold values. Drop some with --ignore-column:{menu_of(values)}")
    is_headed = bool(voters and named)
    if not is_forced and not _is_long(voter, candidate, len(values), len(rest), is_headed):
        return False
    options.allow("long form", *TABLE_OPTIONS, *(VALUE_OPTIONS if values else ()), "column")
    plan.layout, voter.role, candidate.role = "long", Role.VOTER, Role.CHOICES
    assign(values, Role.VALUE)
    roles = f"voters in {quoted(voter.name)}, candidates in {quoted(candidate.name)}"
    plan.account.details.append(roles)
    if not is_headed and not is_forced:
        plan.notice(f"Taken as {roles}, since voters recur. If that is wrong, see --layout.")
    return True


def _is_long(voter: Column, candidate: Column, values: int, others: int, is_headed: bool) -> bool:
    """`others` counts the remaining columns that are not about the voter, and `values` those with marks."""
    says_candidate = vocabulary.is_candidate(candidate.heading)
    # Names such as 'Lee, Ann' look like checkbox answers, but there each voter has one row.
    is_plain = is_headed and says_candidate and 4 * len(voter.values) <= 3 * len(voter.cells)
    if values > 1 or (not is_plain and is_checkbox(candidate.values)):
        return False
    if is_headed:
        return says_candidate or (voter.has_repeats and others <= 1)
    sample = list(zip(voter.cells[:5000], candidate.cells, strict=False))
    has_marks = any(2 * sum(map(is_mark, cells)) > len(cells) for cells in zip(*sample[:200], strict=True))
    if not voter.has_repeats or others > values or has_marks:
        return False
    if candidate.is_numeric and not says_candidate and (voter.is_numeric or values):
        return False
    return vocabulary.is_voter(voter.heading) or len(set(sample)) == len(sample)


def count_pairs(plan: Plan, row_weights: list[Weight]) -> tuple[list[str], list[int], list[Weight]]:
    """The candidates, and each voter's ballot and weight."""
    (voters,), (candidates,) = plan.having(Role.VOTER), plan.having(Role.CHOICES)
    unit = plan.grid.unit
    approves = [True] * len(plan.rows)
    for values in plan.having(Role.VALUE):
        approves = [cell in (values.approving or ()) for cell in values.cells]
    check_shape(len(voters.values), len(candidates.values))
    first_spelling: dict[str, str] = {}
    same = {cell: first_spelling.setdefault(fold(cell), cell) for cell in voters.values}
    if merged := [f"{first} = {cell}" for cell, first in same.items() if cell != first]:
        plan.notice(f"Voters who differ only in case or spacing count as one: {listed(merged, 3)}.")
    roll = Roll(candidates.values, plan.options, plan.account)
    approved: dict[str, int] = {}
    mentioned: dict[str, int] = {}
    weights: dict[str, Weight] = {}
    repeats = []
    rows = zip(plan.lines, voters.cells, candidates.cells, approves, strict=True)
    for at, (line, cell, candidate, is_approved) in enumerate(rows):
        if not cell:
            raise InputError(f"{unit} {line} names no voter. If it is no ballot, add --ignore-row {line}.")
        voter, bit = same[cell], roll.bit(candidate)
        mask, before = approved.get(voter, 0), mentioned.get(voter, 0)
        if before & bit:
            if bool(mask & bit) != is_approved:
                raise InputError(
                    f"{unit} {line} contradicts an earlier row of {quoted(voter)} on {quoted(candidate)}. "
                    "Remove one, or leave it out with --ignore-row."
                )
            repeats.append(line)
        if row_weights and weights.setdefault(voter, row_weights[at]) != row_weights[at]:
            raise InputError(f"{unit} {line} gives {quoted(voter)} a second weight. Give each voter one.")
        approved[voter] = mask | bit if is_approved else mask
        mentioned[voter] = before | bit
    if repeats:
        plan.notice(f"A pair repeated on {lines_named(repeats)} counts once.")
    return roll.names(), list(approved.values()), list(weights.values())
