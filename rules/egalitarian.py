"""Rules that look after the voter who is furthest from the result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from varvote import Election, Outcome, rule
from varvote.solvers import minimax_committees

from ._effort import is_quick_to_solve

if TYPE_CHECKING:
    from varvote.encodings import Candidates, Formula, Linear, SymbolicElection, Winners

POSITION = 100


@rule(
    source="after Brams, Kilgour and Sanver (2007)",
    complexity="NP-hard (Closest String)",
    affordable=lambda election: is_quick_to_solve(election, few_ballots=250),
    title="Minimax",
    matters="Use it when no party may be left far from the result, as in a treaty. It ignores how many cast "
    "each ballot.",
)
def minimax(election: Election) -> Outcome:
    """The committees whose greatest distance from a ballot is least. The distance is the number of
    candidates in just one of the two.

    >>> minimax(Election([{0, 1}, {0, 1}, set()], candidates=2))
    Outcome([{0}, {1}])
    """
    return minimax_committees(election)


@rule(
    source="after Amanatidis et al. (2015)",
    complexity="NP-hard",
    affordable=lambda election: is_quick_to_solve(election, few_ballots=8),
    title="Leximax",
    matters="Use it when the least satisfied voter comes first, and then the next least satisfied, and so "
    "on.",
)
def leximax(election: Election) -> Outcome:
    """The committees whose distances from the ballots, sorted from the greatest, come first
    lexicographically. These are the winners of `minimax` that leave the fewest voters that far away, and so
    on.

    >>> leximax(Election([{0}, {0}, set()], candidates=1))
    Outcome([{0}])
    """
    return minimax_committees(election, lexicographic=True)


# Forms for the solver


def _voters_from(election: SymbolicElection, committee: Candidates) -> list[Linear]:
    """For each distance from 0 to m, the number of voters who are at least that far from the committee."""
    voters = [election.approvals([])] * (election.n_candidates + 1)
    for ballot, count in election.tally.items():
        for distance in range(len(ballot ^ committee) + 1):
            voters[distance] += count
    return voters


@minimax.encoding
def _minimax_encoding(election: SymbolicElection) -> Winners:
    def is_within(committee: Candidates, radius: int) -> Formula:
        return election.all(
            n <= 0 for ballot, n in election.tally.items() if len(ballot ^ committee) > radius
        )

    radii = range(election.n_candidates)
    reachable = [election.any(is_within(rival, radius) for rival in election.committees) for radius in radii]
    return {
        committee: election.all(is_within(committee, radius) | ~reachable[radius] for radius in radii)
        for committee in election.committees
    }


@leximax.encoding
def _leximax_encoding(election: SymbolicElection) -> Winners:
    voters = {committee: _voters_from(election, committee) for committee in election.committees}

    def is_no_worse(committee: Candidates, rival: Candidates) -> Formula:
        # Built from the nearest distance outward: each further one decides unless it is a draw.
        no_worse = election.all([])
        for own, theirs in zip(voters[committee][1:], voters[rival][1:], strict=True):
            no_worse = (own <= theirs) & ((own < theirs) | no_worse)
        return no_worse

    return {
        committee: election.all(is_no_worse(committee, rival) for rival in voters) for committee in voters
    }
