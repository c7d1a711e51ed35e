"""Rules that give every voter a member whom they approve."""

from __future__ import annotations

from typing import TYPE_CHECKING

from varvote import Election, Outcome, rule
from varvote.solvers import greedy_covers, smallest_covers

from ._shared import PAPER

if TYPE_CHECKING:
    from varvote.encodings import (
        Candidates,
        Formula,
        SymbolicElection,
        Winners,
    )

POSITION = 30


@rule(
    source=PAPER,
    complexity="NP-hard (Set Cover)",
    title="Smallest cover",
    matters="Use it when every voter must have someone, and the committee should be as small as possible.",
)
def mrc(election: Election) -> Outcome:
    """Minimal representing committee: all smallest committees that meet every non-empty ballot.

    >>> mrc(Election([{0}, {1, 2}, set()], candidates=3))
    Outcome([{0, 1}, {0, 2}])
    """
    return smallest_covers(election)


@rule(
    source=PAPER,
    complexity="polynomial for one committee; its ties can be exponentially many",
    title="Greedy cover",
    matters="Use it when every voter must have someone, and the count should be easy to follow by hand.",
)
def greedy_mrc(election: Election) -> Outcome:
    """Every committee that the greedy cover reaches under some way of breaking its ties: it keeps adding
    a candidate approved by the most voters who approve no member yet.

    >>> greedy_mrc(Election([{0, 1}, {0, 2}, {1}, {2}], candidates=3))
    Outcome([{1, 2}, {0, 1, 2}])
    """
    return greedy_covers(election)


# Forms for the solver, where a proof cannot follow the code above


@mrc.encoding
def _mrc_encoding(election: SymbolicElection) -> Winners:
    covers = {committee: ~election.uncovered(committee) for committee in election.committees}
    smaller = [
        election.any(covers[c] for c in covers if len(c) < size) for size in range(election.n_candidates + 1)
    ]
    return {committee: covering & ~smaller[len(committee)] for committee, covering in covers.items()}


@greedy_mrc.encoding
def _greedy_mrc_encoding(election: SymbolicElection) -> Winners:
    reached: dict[Candidates, Formula] = {frozenset(): election.all([])}
    for committee in election.committees:  # smaller ones come first
        gains = {c: election.gain(c, committee) for c in election.everyone - committee}
        for c, gain in gains.items():
            step = reached[committee] & (gain >= 1) & election.all(gain >= other for other in gains.values())
            reached[committee | {c}] = step | reached.get(committee | {c}, False)
    return {committee: reachable & ~election.uncovered(committee) for committee, reachable in reached.items()}
