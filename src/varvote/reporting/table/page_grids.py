"""A counterexample's elections as ballot grids, each marked with how it differs from the first.

The marks come from comparing the elections, so they also suit the changes that users' axioms make. A large
electorate is compared run by run and never voter by voter, so its grid costs no more than its ballots do.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from varvote.core.bits import indices
from varvote.core.internal import run_counts, run_masks
from varvote.search.cells import Step

Names = frozenset[str]
Grid = dict[str, Any]
_BeforeAndAfter = tuple[Names | None, Names | None]
"""A voter's ballot in the first election and in a later one. None where the voter is absent."""

# Past these, a grid for reading counts its equal rows, joins its equal columns, or is cut off.
_READABLE_VOTERS, _READABLE_COLUMNS, _READABLE_ROWS, _READABLE_WINNERS = 12, 12, 24, 8
# By whether the voter approved the candidate before, and whether they do now.
_APPROVAL_MARKS = {(False, False): "0", (True, True): "1", (False, True): "+", (True, False): "-"}


def grids(steps: Sequence[Step], most_voters: int = 100) -> list[Grid]:
    """For each step: `change`, `columns`, `voters`, `scores`, `winners` and `complete`.

    A column or a row has a `change`: "new", "gone" or "". A row's `marks` has a character for each column:
    1 or 0 as before, + for an added approval and - for a withdrawn one. Past `most_voters`, a row stands for
    all the voters who are alike, and has their `count`.
    """
    if not steps:
        return []
    if max(step.election.n_voters for step in steps) > most_voters:
        rows = [_counted_rows(steps[0], step) for step in steps]
    else:
        rows = _voter_rows(steps)
    return [_grid(steps[0], step, voters) for step, voters in zip(steps, rows, strict=True)]


def readable_grids(steps: Sequence[Step]) -> list[Grid]:
    """Grids small enough to read, whatever the election's size.

    Neighbouring candidates who are alike in every grid share a column, which has their `count`. Where rows
    are cut off, `hidden_voters` counts their voters, and `complete` is false for winners.
    """
    whole = grids(steps, _READABLE_VOTERS)
    if any(len(grid["columns"]) > _READABLE_COLUMNS for grid in whole):
        whole = _with_joined_columns(whole)
    return [_cut_off(grid) for grid in whole]


def _named(step: Step, sets: Iterable[Iterable[int]]) -> list[Names]:
    return [frozenset(step.names[c] for c in members) for members in sets]


def _voter_rows(steps: Sequence[Step]) -> list[list[tuple[Grid, _BeforeAndAfter]]]:
    """For each step, a row for each voter."""
    first, *later = [_named(step, step.election.ballots) for step in steps]
    split = _split(first, *later) if len(later) == 2 else None
    places = [list(range(len(first))), *(split or [_places(first, ballots) for ballots in later])]
    before, rows = dict(enumerate(first)), []
    for ballots, own_places in zip([first, *later], places, strict=True):
        after = dict(zip(own_places, ballots, strict=True))
        voters = sorted({*before, *after})
        rows.append([({"label": str(at + 1)}, (before.get(at), after.get(at))) for at in voters])
    return rows


def _split(whole: list[Names], one: list[Names], other: list[Names]) -> list[list[int]] | None:
    """Which voters form each group, if the two make up the whole. No voter is put in both."""
    if len(one) + len(other) != len(whole):
        return None
    ways: dict[int, list[int]] = {0: []}  # by how many of the voters so far are in the first group
    for voter, ballot in enumerate(whole):
        longer = {}
        for taken, way in ways.items():
            if other[voter - taken : voter - taken + 1] == [ballot]:
                longer[taken] = way
            if one[taken : taken + 1] == [ballot]:
                longer[taken + 1] = [*way, voter]
        ways = longer
    if len(one) not in ways:
        return None
    return [ways[len(one)], sorted(set(range(len(whole))) - set(ways[len(one)]))]


def _places(before: list[Names], after: list[Names]) -> list[int]:
    """Each voter's place in the first election: by ballot if some only left, and otherwise by position."""
    if len(after) < len(before):
        rest = iter(enumerate(before))
        places = [next((at for at, old in rest if old == ballot), -1) for ballot in after]
        if -1 not in places:
            return places
    return list(range(len(after)))


def _runs(step: Step) -> list[tuple[Names, int]]:
    ballots = _named(step, map(indices, run_masks(step.election)))
    return list(zip(ballots, run_counts(step.election), strict=True))


def _tally(step: Step) -> Counter[Names]:
    tally: Counter[Names] = Counter()
    for ballot, count in _runs(step):
        tally[ballot] += count
    return tally


def _counted_rows(first: Step, step: Step) -> list[tuple[Grid, _BeforeAndAfter]]:
    """A row for each kind of voter. They are matched as in `_places`."""
    before, after = _tally(first), _tally(step)
    kinds: Counter[_BeforeAndAfter] = Counter()
    if after < before:
        for ballot in before:
            kinds[ballot, ballot] = after[ballot]
            kinds[ballot, None] = before[ballot] - after[ballot]
    else:
        for kind, count in _side_by_side(_runs(first), _runs(step)):
            kinds[kind] += count
    return [({"label": f"{count:,} ×", "count": count}, kind) for kind, count in kinds.items() if count]


def _side_by_side(
    before: list[tuple[Names, int]], after: list[tuple[Names, int]]
) -> Iterator[tuple[_BeforeAndAfter, int]]:
    """Two lists of runs, cut wherever either changes its ballot."""
    before, after = before[::-1], after[::-1]
    while before and after:
        (old, old_count), (new, new_count) = before.pop(), after.pop()
        shared = min(old_count, new_count)
        yield (old, new), shared
        if old_count > shared:
            before.append((old, old_count - shared))
        if new_count > shared:
            after.append((new, new_count - shared))
    yield from (((old, None), count) for old, count in reversed(before))
    yield from (((None, new), count) for new, count in reversed(after))


def _change(before: bool, after: bool) -> str:
    if before == after:
        return ""
    return "new" if after else "gone"


def _grid(first: Step, step: Step, rows: list[tuple[Grid, _BeforeAndAfter]]) -> Grid:
    names = list(step.names)
    removed = set(first.names) - set(step.names)
    for place, name in enumerate(first.names):
        if name in removed:
            names.insert(place, name)
    voters = []
    for row, (before, after) in rows:
        old = before or frozenset()
        # A voter or a candidate who was left out is shown as they were.
        new = old if after is None else after | (old & removed)
        marks = "".join(_APPROVAL_MARKS[name in old, name in new] for name in names)
        voters.append(row | {"change": _change(before is not None, after is not None), "marks": marks})
    scores = dict(zip(step.names, step.election.scores, strict=True))
    return {
        "change": step.change,
        "columns": [{"name": n, "change": _change(n in first.names, n in step.names)} for n in names],
        "voters": voters,
        "scores": [scores.get(name) for name in names],
        "winners": [
            {"change": change, "marks": "".join("1" if name in members else "0" for name in names)}
            for members, change in _committees(first, step)
        ],
        "complete": step.complete,
    }


def _committees(first: Step, step: Step) -> list[tuple[Names, str]]:
    """Those that win, then those that no longer do. One missing from a cut-off list may still win."""
    won, wins = _named(first, first.winners), _named(step, step.winners)
    committees = [(members, "new" if first.complete and members not in won else "") for members in wins]
    return committees + [(members, "gone") for members in won if step.complete and members not in wins]


def _with_joined_columns(whole: list[Grid]) -> list[Grid]:
    looks: dict[str, list[object]] = {}  # all that any grid shows of each candidate
    for grid in whole:
        for at, column in enumerate(grid["columns"]):
            marks = [row["marks"][at] for row in (*grid["voters"], *grid["winners"])]
            looks.setdefault(column["name"], []).append((column["change"], marks))
    return [_joined(grid, [looks[column["name"]] for column in grid["columns"]]) for grid in whole]


def _joined(grid: Grid, looks: list[list[object]]) -> Grid:
    columns, kept = [], []
    for _, run in groupby(range(len(looks)), key=looks.__getitem__):
        first, *rest = run
        column = grid["columns"][first]
        if rest:
            name = f"{column['name']}–{grid['columns'][rest[-1]]['name']}"
            column = column | {"name": name, "count": 1 + len(rest)}
        columns.append(column)
        kept.append(first)

    def narrowed(rows: list[Grid]) -> list[Grid]:
        return [row | {"marks": "".join(row["marks"][at] for at in kept)} for row in rows]

    return grid | {
        "columns": columns,
        "voters": narrowed(grid["voters"]),
        "scores": [grid["scores"][at] for at in kept],
        "winners": narrowed(grid["winners"]),
    }


def _cut_off(grid: Grid) -> Grid:
    voters = _most_telling(grid["voters"], _READABLE_ROWS)
    winners = _most_telling(grid["winners"], _READABLE_WINNERS)
    shown = grid | {"voters": voters, "winners": winners}
    shown["complete"] = grid["complete"] and len(winners) == len(grid["winners"])
    if len(voters) < len(grid["voters"]):
        # Only counted grids have this many rows.
        shown["hidden_voters"] = sum(row["count"] for row in grid["voters"]) - sum(r["count"] for r in voters)
    return shown


def _most_telling(rows: list[Grid], most: int) -> list[Grid]:
    """In their order, with changed rows and then large ones kept before the others."""

    def rank(place: int) -> tuple[bool, int]:
        row = rows[place]
        unchanged = not row["change"] and set(row["marks"]) <= {"0", "1"}
        return unchanged, -row.get("count", 1)

    return [rows[place] for place in sorted(sorted(range(len(rows)), key=rank)[:most])]
