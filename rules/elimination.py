"""E Pluribus Hugo, which removes the weakest candidates until few enough remain."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations
from math import lcm
from typing import TYPE_CHECKING

from varvote import Election, rule
from varvote.parameters import positive_whole
from varvote.solvers import check_time

if TYPE_CHECKING:
    from varvote.encodings import Candidates, Formula, SymbolicElection, Winners

POSITION = 140


class _Points:
    """Each candidate's points, as whole numbers. A removal revisits only the ballots that it touches."""

    def __init__(self, election: Election) -> None:
        self._ballots = list(election.tally)
        self._lengths = [len(ballot) for ballot in self._ballots]
        point = lcm(*range(1, max(self._lengths) + 1))
        self._values = [count * point for count in election.tally.values()]
        self._naming: list[list[int]] = [[] for _ in range(election.n_candidates)]
        self.of = [0] * election.n_candidates
        for place, ballot in enumerate(self._ballots):
            for c in ballot:
                self.of[c] += self._values[place] // len(ballot)
                self._naming[c].append(place)

    def remove(self, candidate: int) -> None:
        """Pass the candidate's points on. Those of removed candidates mean nothing from then on."""
        for place in self._naming[candidate]:
            left = self._lengths[place] = self._lengths[place] - 1
            if left:
                rise = self._values[place] // left - self._values[place] // (left + 1)
                for c in self._ballots[place]:
                    self.of[c] += rise


def _is_quick(election: Election, size: int) -> bool:
    m = election.n_candidates
    return m * (len(election.tally) + m) <= 2_000_000


@rule(
    source="after E Pluribus Hugo, the nomination rule of the Hugo Awards",
    complexity="polynomial",
    parameters={"size": positive_whole},
    variants=["size=2"],
    affordable=_is_quick,
    title=lambda size: f"E Pluribus Hugo, {size} finalist{'' if size == 1 else 's'}",
    matters="Use it when a bloc that votes for one slate should not be able to fill the whole shortlist.",
)
def eph(election: Election, size: int) -> set[int]:
    """While more than `size` candidates remain, each ballot splits one point among its remaining candidates.
    Of those with no more points than the second lowest, all with the least score, and among them the fewest
    points, are removed. If that would leave fewer than `size`, the rule stops instead.

    >>> eph.using(size=2)(Election([{0, 1}, {0, 1}, {0}, {2}], candidates=4))
    Outcome([{0, 1}])
    """
    remaining, points = set(range(election.n_candidates)), _Points(election)
    while len(remaining) > size:
        check_time()
        second_lowest = sorted([points.of[c] for c in remaining])[1]
        at_risk = {c: (election.scores[c], points.of[c]) for c in remaining if points.of[c] <= second_lowest}
        weakest = min(at_risk.values())
        removed = [c for c, strength in at_risk.items() if strength == weakest]
        if len(remaining) - len(removed) < size:
            break
        remaining.difference_update(removed)
        for c in removed:
            points.remove(c)
    return remaining


# Forms for the solver


def _removals(election: SymbolicElection, remaining: Candidates) -> dict[int, Formula]:
    """For each remaining candidate, that it is among those to be removed next."""
    scores, points = election.scores, dict.fromkeys(remaining, election.approvals([]))
    for ballot, count in election.tally.items():
        for c in ballot & remaining:
            points[c] += count * Fraction(1, len(ballot & remaining))
    at_risk = {}
    for c in remaining:
        pairs = combinations(sorted(remaining - {c}), 2)
        at_risk[c] = ~election.any((points[a] < points[c]) & (points[b] < points[c]) for a, b in pairs)

    def is_weaker(rival: int, c: int) -> Formula:
        return (scores[rival] < scores[c]) | ((scores[rival] <= scores[c]) & (points[rival] < points[c]))

    return {
        c: at_risk[c] & ~election.any(at_risk[rival] & is_weaker(rival, c) for rival in remaining - {c})
        for c in remaining
    }


@eph.encoding
def _eph_encoding(election: SymbolicElection, size: int) -> Winners:
    reached = {election.everyone: election.all([])}
    winners = {}
    for remaining in reversed(election.committees):  # larger ones come first
        if remaining not in reached:
            continue
        steps = []
        removed = _removals(election, remaining) if len(remaining) > size else {}
        for kept in election.committees:
            if kept < remaining and len(kept) >= size:
                steps.append(election.all(~removed[c] if c in kept else removed[c] for c in remaining))
                reached[kept] = (reached[remaining] & steps[-1]) | reached.get(kept, False)
        winners[remaining] = reached[remaining] & ~election.any(steps)
    return winners
