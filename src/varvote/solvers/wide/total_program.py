"""The integer program for the committees whose total worth reaches a given number."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from varvote.solvers.wide.ballots import Ballots
from varvote.solvers.wide.ilp import Linear, Total
from varvote.solvers.wide.programs import Program

if TYPE_CHECKING:
    from varvote.solvers.worths import Array


class TotalProgram(Program):
    """The committees of `least` to `most` members whose total is at least `wanted`."""

    def __init__(self, ballots: Ballots, least: int, most: int, wanted: int) -> None:
        super().__init__(ballots, least, most)
        self._wanted = wanted
        worth = self._threshold_worth() if ballots.worths.needs else self._graded_worth
        self._total = Total()
        for (ballot, count), hits in zip(ballots.tally.items(), self._hits_of_ballots(), strict=True):
            self._total.include(worth(hits, ballot.bit_count()), count)
        self._model.require_total(self._total, wanted)

    def _threshold_worth(self) -> Callable[[Linear, int], Total]:
        """A function of a ballot's hits and length, which can be 1 only if the ballot is satisfied."""
        model, worths, least, most = self._model, self._ballots.worths, self._least, self._most
        needs = worths.needs[least : most + 1]
        fewest, greatest = min(needs), max(needs)
        share = worths.share() if fewest < greatest else None
        needed = None
        if not share:
            negated = model.at_most([-need for need in worths.needs], self._size, least, most)
            needed = -model.expression(negated)

        def satisfied(hits: Linear, approved: int) -> Total:
            worth = Total()
            if approved < fewest:
                return worth
            met = model.variable(0, 1)
            if fewest == greatest:
                model.require(hits >= fewest * met)
            elif share:
                # The paper relaxes this by the number of voters, which is too little: the shortfall reaches
                # α times the most members that the voter does not approve.
                shortfall = share.numerator * min(most, worths.m - approved)
                model.require(
                    share.denominator * hits >= share.numerator * self._size - shortfall * (1 - met)
                )
            else:
                model.require(hits >= needed - greatest * (1 - met))
            worth.add(1, met, 1)
            return worth

        return satisfied

    def _graded_worth(self, hits: Linear, approved: int) -> Total:
        model, worths, size = self._model, self._ballots.worths, self._size
        others = worths.m - approved
        fewest, most = max(0, self._least - others), min(approved, self._most)
        if self._least == self._most:
            table = [worths.of(max(h, fewest), self._most, approved) for h in range(most + 1)]
            return model.at_most(table, hits, fewest, most)
        rightly_out = others - size + hits
        if worths.by_agreement:
            return model.at_most(worths.by_agreement, hits + rightly_out, 0, worths.m)
        f, g, f_out, g_out = worths.curves
        worth = model.at_most(f, hits, fewest, most)
        worth.include(model.at_most(g, size - hits, 0, others))
        worth.include(model.at_most(f_out, rightly_out, 0, others))
        worth.include(model.at_most(g_out, approved - hits, 0, approved))
        return worth

    def _passes(self, committee: int) -> bool:
        return self._ballots.total(committee) >= self._wanted

    def _may_join(self, hits: Array, size: int) -> list[bool]:
        unapproved, approved = self._ballots.worth(hits, size + 1), self._ballots.worth(hits + 1, size + 1)
        totals = unapproved.sum() + self._ballots.by_candidate(approved - unapproved)
        enough: list[bool] = (totals >= self._wanted).tolist()
        return enough

    def best(self) -> tuple[int | None, float]:
        """A committee with a high total, and a bound on the totals that reach `wanted`."""
        return self._highest(self._total)
