"""Long form: a voter and a candidate to a row, perhaps with a value."""

from typing import NamedTuple

from varvote.core.errors import InputError
from varvote.formats.limits import check_shape
from varvote.formats.options import TABLE_OPTIONS, VALUE_OPTIONS, Options
from varvote.formats.reading import Account, Reading, Weight
from varvote.formats.tables import roles
from varvote.formats.tables.checkbox import Roll, is_checkbox
from varvote.formats.tables.marks import approving_cells, is_mark
from varvote.formats.tables.table import Table
from varvote.formats.words import fold, lines_named, listed, quoted


class Pairing(NamedTuple):
    voter: int
    candidate: int
    value: int | None
    is_named: bool


def find_pairing(table: Table, options: Options) -> Pairing | None:
    """The columns of a long table, or None if it does not look like one."""
    forced = options.layout == "long"
    columns = [at for at in table.open_columns(options) if table.values[at]]
    headers = table.headers

    def is_marked(at: int) -> bool:
        return all(map(is_mark, table.values[at][:20]))

    named = [at for at in columns if roles.is_candidate(headers[at])]
    if options.column is not None:
        named = [table.find(options.column)]
    named = named or [at for at in columns[1:] if roles.is_answer(headers[at]) and not is_marked(at)]
    voters = [
        at
        for at in columns
        if at not in named[:1] and (roles.is_voter(headers[at]) or fold(headers[at]) == "ballot")
    ]
    aside = {at for at in columns if roles.is_metadata(headers[at]) or roles.is_weight(headers[at])}
    aside |= {at for at in columns if table.has_header and not headers[at]}
    plain = [at for at in columns if at not in aside or at in named]
    # A column that numbers the rows is not the voter if another one repeats.
    repeating = [at for at in voters if len(table.values[at]) < len(table.rows)]
    voter = next(iter(repeating or voters or [at for at in plain if at not in named[:1]]), None)
    rest = [at for at in plain if at != voter and at not in voters]
    if voter is None or not rest:
        return None
    candidate = named[0] if named else rest[0]
    rest = [at for at in rest if at != candidate and at not in named]
    values = [at for at in rest if roles.is_value(headers[at])]
    values = values or [at for at in rest if is_marked(at) or table.is_numeric(at)]
    pairing = Pairing(voter, candidate, values[0] if values else None, bool(voters and named))
    if forced:
        if len(values) > 1:
            raise InputError(
                f"Several columns may hold the value. Drop some with --ignore-column:{table.menu(values)}"
            )
        return pairing
    repeats = len(table.values[voter]) + table.columns[voter].count("") < len(table.rows)
    is_plainly_long = (
        pairing.is_named
        and roles.is_candidate(headers[candidate])
        and 4 * len(table.values[voter]) <= 3 * len(table.rows)
    )
    if len(values) > 1 or (not is_plainly_long and is_checkbox(table.values[candidate])):
        return None
    if pairing.is_named:
        return pairing if roles.is_candidate(headers[candidate]) or (repeats and len(rest) <= 1) else None
    has_marks = any(
        2 * sum(map(is_mark, table.columns[at][:200])) > len(table.rows[:200]) for at in (voter, candidate)
    )
    if not repeats or len(rest) > len(values) or has_marks:
        return None
    if table.is_numeric(candidate) and not named and (table.is_numeric(voter) or values):
        return None
    sample = list(zip(table.columns[voter][:5000], table.columns[candidate], strict=False))
    return pairing if voters or len(set(sample)) == len(sample) else None


def read_pairs(table: Table, pairing: Pairing, options: Options, account: Account) -> Reading:
    options.allow(
        "long form", *TABLE_OPTIONS, *(VALUE_OPTIONS if pairing.value is not None else ()), "column"
    )
    voter_at, candidate_at, value_at, is_named = pairing
    used = [at for at in pairing[:3] if at is not None]
    columns = f"voters in {quoted(table.name(voter_at))}, candidates in {quoted(table.name(candidate_at))}"
    account.details.append(columns)
    if not is_named and options.layout is None:
        account.notices.append(
            f"Taken as {columns}, since voters recur. If each row is a ballot, see --layout."
        )
    approves = [True] * len(table.rows)
    if value_at is not None:
        places = dict.fromkeys(table.values[value_at], f"The column {quoted(table.name(value_at))}")
        places.update((value, table.place(value_at, value)) for value in table.values[value_at][:100])
        approving = approving_cells(places, options, account)
        approves = [cell in approving for cell in table.columns[value_at]]
    weighted, row_weights = table.weights(set(table.open_columns(options)) - set(used), options, account)
    check_shape(len(table.values[voter_at]), len(table.values[candidate_at]))
    roll = Roll()
    spelt: dict[str, str] = {}
    same = {cell: spelt.setdefault(fold(cell), cell) for cell in table.values[voter_at]}
    if len(spelt) < len(same):
        merged = (f"{first} = {cell}" for cell, first in same.items() if cell != first)
        account.notices.append(
            f"Voters who differ only in case or spacing count as one: {listed(merged, 3)}."
        )
    approved: dict[str, int] = {}
    mentioned: dict[str, int] = {}
    weights: dict[str, Weight] = {}
    repeats = []
    rows = zip(table.lines, table.columns[voter_at], table.columns[candidate_at], approves, strict=True)
    for at, (line, voter, candidate, yes) in enumerate(rows):
        if not voter:
            raise InputError(f"{table.unit} {line} names no voter. Fill it in, or use --ignore-row.")
        voter = same[voter]
        bit = roll.bit(candidate) if candidate else 0
        mask, before = approved.get(voter, 0), mentioned.get(voter, 0)
        if before & bit:
            if bool(mask & bit) != yes:
                raise InputError(
                    f"{table.unit} {line} contradicts an earlier row of {quoted(voter)} on "
                    f"{quoted(candidate)}. "
                    "Remove one, or leave it out with --ignore-row."
                )
            repeats.append(line)
        if row_weights and weights.setdefault(voter, row_weights[at]) != row_weights[at]:
            raise InputError(
                f"{table.unit} {line} gives {quoted(voter)} a second weight. Give each voter one."
            )
        approved[voter], mentioned[voter] = mask | bit if yes else mask, before | bit
    if repeats:
        account.notices.append(f"A pair repeated on {lines_named(repeats)} counts once.")
    account.ignored += [
        table.name(at)
        for at, h in enumerate(table.headers)
        if at not in used + weighted and (h or table.values[at])
    ]
    return account.finish(
        "long", roll.names(account), list(approved.values()), list(weights.values()) or None
    )
