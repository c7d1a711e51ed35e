"""Minimax, leximax and Pareto improvements among too many candidates to scan.

Two cheap steps settle most real elections before any integer program is built. A local search finds a good
committee. Then weights are sought for the ballots under which that committee is the weighted majority's
choice on every candidate: any other committee then has a greater weighted sum of distances, and so is
further from at least one of those ballots.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.bits import indices, mask_of
from varvote.core.errors import LimitReached
from varvote.solvers.groups import transposed
from varvote.solvers.lazy import Part, Solution, check_time
from varvote.solvers.objectives import Agreement
from varvote.solvers.wide.ballots import Ballots
from varvote.solvers.wide.distance_program import DistanceProgram, excess
from varvote.solvers.wide.programs import unsettled
from varvote.solvers.worths import Tally, worths_of

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_AGREEMENT = Agreement(int)
_REWEIGHTINGS = 200
_PAIRED_DECISIONS = 200
_PARETO_NODES = 500  # an axiom has no time limit in a search, so its program gets a fixed amount of work


def _margins(ballots: Ballots, committee: int, weights: Array) -> Array:
    """For each candidate, the weight of the ballots that agree with the decision on it, less the others'."""
    margins: Array = weights.sum() - 2 * ballots.by_candidate(weights)
    margins[list(indices(committee))] *= -1
    return margins


def _is_weighted_majority(ballots: Ballots, committee: int, among: Array, lead: int) -> bool:
    """Whether positive weights were found for these ballots that carry every decision by `lead` or more."""
    weights = among.astype(np.int64)
    for _ in range(_REWEIGHTINGS):
        margins = _margins(ballots, committee, weights)
        weakest = int(margins.argmin())
        if margins[weakest] >= lead:
            return True
        check_time()
        # As in the perceptron: give more weight to those who agree with the weakest decision.
        approves = np.zeros(len(weights), np.bool_)
        approves[ballots.approvers(weakest)] = True
        agreeing = among & (approves if committee & (1 << weakest) else ~approves)
        if not agreeing.any():
            break
        weights += agreeing
    return False


def _easy_gain(m: int, tally: Tally, committee: int) -> int | None:
    """One or two decisions that can be reversed together, to some voter's gain and nobody's loss."""
    everyone = (1 << len(tally)) - 1
    agreeing = transposed([~(ballot ^ committee) % (1 << m) for ballot in tally], m)
    by_supporters = {voters: candidate for candidate, voters in enumerate(agreeing)}
    if 0 in by_supporters:
        return 1 << by_supporters[0]
    # If nobody agrees with both decisions, whoever loses by one reversal gains by the other.
    least_agreed = sorted(by_supporters, key=int.bit_count)[:_PAIRED_DECISIONS]
    for one, other in combinations(least_agreed, 2):
        if not one & other and one | other != everyone:
            return (1 << by_supporters[one]) | (1 << by_supporters[other])
    return None


def nearer_by_program(m: int, tally: Tally, committee: int) -> int | None:
    """A committee that is as near to every ballot as this one, and nearer to some."""
    if reversed_decisions := _easy_gain(m, tally, committee):
        return committee ^ reversed_decisions
    ballots = Ballots(worths_of(_AGREEMENT, m), dict.fromkeys(tally, 1))
    everyone = np.ones(len(tally), np.bool_)
    if _is_weighted_majority(ballots, committee, everyone, lead=0):
        return None
    program = DistanceProgram(ballots, ballots.distances(committee), most_nodes=_PARETO_NODES)
    program.require_a_gain()
    found = program.any()
    if found is not None and (ballots.distances(found) == ballots.distances(committee)).all():
        raise unsettled()
    return found


class Nearest(Solution):
    """The winners of minimax or leximax. `value` is the greatest distance, and `bound` a floor for it.

    Leximax minimises the `excess` over the radius less 1, then less 2, and so on. Once the higher levels are
    fixed, each of those counts the voters at one more distance, and needs no yes-or-no variables.
    """

    value: int
    bound: int

    def __init__(self, m: int, tally: Tally, lexicographic: bool) -> None:
        self._ballots = ballots = Ballots(worths_of(_AGREEMENT, m), tally)
        self._allowances: dict[int, int] = {}
        self._is_only_winner = False
        self.optimal = False
        majority = 2 * ballots.by_candidate(ballots.counts) > ballots.counts.sum()
        self.committee = mask_of(np.flatnonzero(majority).tolist())
        self.value = int(ballots.distances(self.committee).max())
        # No committee is nearer than halfway to both of two ballots.
        outlier = list(tally)[ballots.distances(self.committee).argmax()]
        self.bound = (int(ballots.distances(outlier).max()) + 1) // 2
        with suppress(LimitReached):
            for start in dict.fromkeys([self.committee, 0]):
                self._search_locally(start)
            self._settle_radius()
            if lexicographic and not self._is_only_winner:
                self._settle_levels()
            self.optimal = True

    def _adopt(self, committee: int) -> None:
        self.committee, self.value = committee, int(self._ballots.distances(committee).max())

    def _search_locally(self, committee: int) -> None:
        """Reverse single decisions while that eases a strain which grows steeply with distance."""
        ballots = self._ballots
        for _ in range(4 * ballots.m):
            check_time()
            distances = ballots.distances(committee)
            if distances.max() < self.value:
                self._adopt(committee)
            # Each step further doubles a ballot's strain. So a reversal halves the strain of those who
            # disagreed and doubles the others', which pays if those who disagreed bear over two thirds.
            strain = 1 << np.maximum(distances - distances.max() + 20, 0)
            margins = _margins(ballots, committee, strain)
            if 3 * margins.min() >= -strain.sum():
                return
            committee ^= 1 << int(margins.argmin())

    def _program(self, radius: int, allowances: dict[int, int], size: int | None = None) -> DistanceProgram:
        check_time()
        return DistanceProgram(self._ballots, np.full(len(self._ballots.tally), radius), allowances, size)

    def _settle_radius(self) -> None:
        furthest = self._ballots.distances(self.committee) == self.value
        if _is_weighted_majority(self._ballots, self.committee, furthest, lead=1):
            self._is_only_winner, self.bound = True, self.value
        if self.bound < self.value:
            nearer, floor = self._program(self.value - 1, {}).least_radius()
            if nearer is not None:
                self._adopt(nearer)
            self.bound = int(min(max(self.bound, floor), self.value))
        if self.bound < self.value:
            raise unsettled()

    def _excess(self, level: int) -> int:
        return excess(self._ballots, self._ballots.distances(self.committee), level)

    def _settle_levels(self) -> None:
        level = self.value
        # Below the least distance every voter has been counted, and a rival can only tie.
        while level > 0 and level >= self._ballots.distances(self.committee).min():
            level -= 1
            floor = 0.0
            while floor < self._excess(level):
                stricter = {**self._allowances, level: self._excess(level) - 1}
                better, floor = self._program(self.value, stricter).least_excess(level)
                if better is not None:
                    self._adopt(better)
                elif floor < self._excess(level):
                    raise unsettled()
            self._allowances[level] = self._excess(level)

    def wins(self, committee: int) -> bool:
        if self._is_only_winner or committee >> self._ballots.m:
            return committee == self.committee
        ballots, distances = self._ballots, self._ballots.distances(committee)
        if distances.max() > self.value:
            return False
        return all(excess(ballots, distances, level) <= most for level, most in self._allowances.items())

    def ties(self, size: int | None) -> Iterator[Part]:
        known = self.committee if size in (None, self.committee.bit_count()) else None
        if self._is_only_winner:
            yield known
        elif size is None or 0 <= size <= self._ballots.m:
            yield from self._program(self.value, self._allowances, size).ties(known)

    def extreme(self, pick: str) -> tuple[int, bool]:
        if self._is_only_winner:
            return self.committee, True
        with suppress(LimitReached):
            found, bound = self._program(self.value, self._allowances).extreme(pick)
            if found is not None:
                return found, found.bit_count() == bound
        return self.committee, False
