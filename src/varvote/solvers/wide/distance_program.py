"""The integer program for the committees that stay within given distances of the ballots."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from varvote.solvers.wide.ballots import Ballots
from varvote.solvers.wide.ilp import Total
from varvote.solvers.wide.programs import Program

if TYPE_CHECKING:
    from varvote.solvers.worths import Array


def excess(ballots: Ballots, distances: Array, level: int) -> int:
    """By how much the voters' distances exceed the level, in all."""
    return int(np.maximum(distances - level, 0).astype(ballots.kind) @ ballots.counts)


class DistanceProgram(Program):
    """The committees within `limits[i]` of each distinct ballot i.

    `allowances` gives, for some levels, the most `excess` over each that a committee may have.
    """

    def __init__(
        self,
        ballots: Ballots,
        limits: Array,
        allowances: Mapping[int, int] | None = None,
        size: int | None = None,
        most_nodes: int | None = None,
    ) -> None:
        least, most = (0, ballots.m) if size is None else (size, size)
        super().__init__(ballots, least, most, most_nodes)
        self._limits, self._allowances = limits, allowances or {}
        self._distances = []
        for ballot, hits, limit in zip(ballots.tally, self._hits_of_ballots(), limits.tolist(), strict=True):
            distance = ballot.bit_count() + self._size - 2 * hits
            self._model.require(distance <= limit)
            self._distances.append(distance)
        self._savings = {level: self._negated_excess(level) for level in self._allowances}
        for level, allowance in self._allowances.items():
            self._model.require_total(self._savings[level], -allowance)

    def _negated_excess(self, level: int) -> Total:
        total = Total()
        counts = self._ballots.tally.values()
        for distance, limit, count in zip(self._distances, self._limits.tolist(), counts, strict=True):
            if limit > level:
                beyond = self._model.variable(0, limit - level)
                self._model.require(distance - beyond <= level)
                total.add(-count, beyond, limit - level)
        return total

    def _passes(self, committee: int) -> bool:
        ballots, distances = self._ballots, self._ballots.distances(committee)
        if (distances > self._limits).any():
            return False
        return all(excess(ballots, distances, level) <= most for level, most in self._allowances.items())

    def _may_join(self, hits: Array, size: int) -> list[bool]:
        # A new member moves one step away from each ballot that does not approve it.
        slack = self._limits - (self._ballots.approved + size - 2 * hits)
        must_approve = (slack < 1).astype(np.int64)
        enough: list[bool] = (self._ballots.by_candidate(must_approve) == must_approve.sum()).tolist()
        return enough

    def least_radius(self) -> tuple[int | None, float]:
        """The committee found with the least greatest distance, and a floor for that distance."""
        radius = self._model.variable(0, int(self._limits.max()))
        for distance in self._distances:
            self._model.require(distance <= radius)
        committee, _, floor = self._solve(radius)
        return committee, floor

    def least_excess(self, level: int) -> tuple[int | None, float]:
        """A committee with a low excess over one of the levels with an allowance, and a floor for it."""
        committee, bound = self._highest(self._savings[level])
        return committee, -bound

    def require_a_gain(self) -> None:
        """Keep only the committees that are strictly within the limit of some ballot."""
        self._model.require(self._model.sum(self._distances) <= int(self._limits.sum()) - 1)
