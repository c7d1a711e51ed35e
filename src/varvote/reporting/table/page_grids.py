"""A counterexample's elections as ballot grids, each marked with how it differs from the first.

The marks come from comparing the elections, so they also suit the changes that users' axioms make.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from varvote.search.cells import Step

Names = frozenset[str]


def grids(steps: Sequence[Step]) -> list[dict[str, Any]]:
    """For each step: `columns`, `voters`, `scores` and `winners`.

    A column or a row has a `change`: "new", "gone" or "". A row's `marks` has a character for each
    column: 1 or 0 as before, + for an added approval and - for a withdrawn one.
    """
    if not steps:
        return []
    ballots = [_named(step, step.election.ballots) for step in steps]
    places = _split(*ballots) if len(steps) == 3 else None
    return [
        _grid(steps[0], step, places[at - 1] if places and at else _places(ballots[0], ballots[at]))
        for at, step in enumerate(steps)
    ]


def _named(step: Step, sets: Sequence[frozenset[int]]) -> list[Names]:
    return [frozenset(step.names[c] for c in members) for members in sets]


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


def _change(before: bool, after: bool) -> str:
    return "" if before == after else "new" if after else "gone"


def _grid(first: Step, step: Step, places: list[int]) -> dict[str, Any]:
    names = list(step.names)
    for at, name in enumerate(first.names):
        if name not in step.names:
            names.insert(at, name)
    changes = [_change(name in first.names, name in step.names) for name in names]

    def marks(old: Names, new: Names) -> str:
        return "".join(
            "01"[name in old] if change == "gone" else ("0+", "-1")[name in old][name in new]
            for name, change in zip(names, changes, strict=True)
        )

    before = dict(enumerate(_named(first, first.election.ballots)))
    after = dict(zip(places, _named(step, step.election.ballots), strict=True))
    voters = [
        {
            "label": str(at + 1),
            "change": _change(at in before, at in after),
            "marks": marks(before.get(at, frozenset()), after[at] if at in after else before[at]),
        }
        for at in sorted({*before, *after})
    ]
    won, wins = _named(first, first.winners), _named(step, step.winners)
    # A committee that is missing from a cut-off list may still win.
    committees = [(members, "new" if first.complete and members not in won else "") for members in wins]
    committees += [(members, "gone") for members in won if step.complete and members not in wins]
    scores = dict(zip(step.names, step.election.scores, strict=True))
    return {
        "change": step.change,
        "columns": [{"name": name, "change": change} for name, change in zip(names, changes, strict=True)],
        "voters": voters,
        "scores": [scores.get(name) for name in names],
        "winners": [
            {"change": change, "marks": "".join("01"[name in members] for name in names)}
            for members, change in committees
        ],
        "complete": step.complete,
    }
