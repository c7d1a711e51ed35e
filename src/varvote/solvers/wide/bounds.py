"""Upper bounds on the total at one committee size, and the branch and bound that they steer.

A voter's worth lies below a straight line in the hits. Summed over the voters, the lines make the total at
most a constant plus a weight for each member, and the best committee for that is the k heaviest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.bits import mask_of
from varvote.solvers.lazy import check_time
from varvote.solvers.wide.ballots import PRECISION, Ballots

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_TILTS = 100
_MOST_CELLS = 10_000_000


class TooManyNodes(Exception):
    """The branch and bound gave up."""


class SizeBounds:
    """For each committee size, totals that no committee exceeds, from the cheapest to the tightest."""

    def __init__(self, ballots: Ballots) -> None:
        self._ballots = ballots
        lengths, m = ballots.lengths, ballots.m
        self._voters = np.zeros(len(lengths), ballots.kind)
        np.add.at(self._voters, ballots.length_of, ballots.counts)
        self._scores = np.zeros((m, len(lengths)), ballots.kind)
        """Each candidate's score among the ballots of each length."""
        for candidate in range(m):
            voters = ballots.approvers(candidate)
            np.add.at(self._scores[candidate], ballots.length_of[voters], ballots.counts[voters])
        sizes = np.arange(m + 1)[:, None]
        fewest, most = np.maximum(sizes - m + lengths, 0), np.minimum(sizes, lengths)
        worst, met, best = (
            ballots.worths.of_each(hits, sizes, lengths)
            for hits in (fewest, np.minimum(np.maximum(fewest, 1), most), most)
        )
        self.ceilings: list[int] = (best.astype(ballots.kind) @ self._voters).tolist()
        """For each size, the total if every voter got their best."""
        self.flat: list[bool] = (worst == best).all(axis=1).tolist()
        """Whether every committee of the size reaches the ceiling."""
        wants_one = (met == best) & ((worst < best) | (fewest > 0))
        self.covering: list[bool] = (wants_one | (lengths == 0)).all(axis=1).tolist()
        """Whether exactly those do that meet every non-empty ballot."""

    def at(self, size: int, wanted: int) -> int:
        """A bound for the size. It stops tightening once it is below `wanted`.

        Under a majority threshold the first lines give the sum of the k best scores, among ballots long
        enough, over ⌈k/2⌉. The others grant the longer ballots their best, and count only the shorter.
        """
        bound = self.ceilings[size]
        if bound < wanted or self.flat[size]:
            return bound
        table, lengths = self._ballots.table(size) * PRECISION, self._ballots.lengths
        hits = np.arange(table.shape[1])
        steepest = -((table[:, :1] - table[:, 1:]) // hits[1:]).min(axis=1)
        powers_of_two = [2**power for power in range(int(lengths[-1] - 1).bit_length())]
        for longest in [lengths[-1], *powers_of_two]:
            slopes = steepest * (lengths <= longest)
            constant = (table - slopes[:, None] * hits).max(axis=1) @ self._voters
            bound = min(bound, int(constant + np.sort(self._scores @ slopes)[-size:].sum()) // PRECISION)
            if bound < wanted:
                break
        return bound

    def refined(self, size: int, wanted: int) -> int:
        """A slower, tighter bound, with a line of its own for each ballot.

        Floats tilt the lines towards the best ones. Any lines give a bound, and it is added up in integers.
        """
        ballots, bound = self._ballots, self.ceilings[size]
        table = ballots.table(size) * PRECISION
        if ballots.kind is object or len(ballots.counts) * table.shape[1] > _MOST_CELLS:
            return bound
        worths, hits = table[ballots.length_of], np.arange(table.shape[1])
        steepest = np.diff(table).max(axis=1)[ballots.length_of]
        slopes, pace = steepest / 2, 1.5
        for _ in range(_TILTS):
            check_time()
            whole = slopes.astype(np.int64)
            heights = worths - whole[:, None] * hits
            weights = ballots.by_candidate(whole * ballots.counts)
            heaviest = np.argsort(weights)[-size:]
            total = int(heights.max(axis=1) @ ballots.counts + weights[heaviest].sum())
            if total // PRECISION >= bound:
                pace *= 0.85
            bound = min(bound, total // PRECISION)
            excess = ballots.hits(mask_of(heaviest.tolist())) - heights.argmax(axis=1)
            excess[np.where(excess > 0, slopes <= 0, slopes >= steepest)] = 0
            if bound < wanted or pace < 0.02 or not excess.any():
                break
            # Aim a little below what is wanted, or the steps would shrink to nothing just above it.
            gap = total - (wanted - 1 - ballots.reach / 200) * PRECISION
            step = pace * gap / (excess.astype(float) ** 2 @ ballots.counts)
            slopes = np.clip(slopes - step * excess, 0, steepest)
        return bound


def _slopes(table: Array, size: int) -> list[Array]:
    """For 1, 2, … members still to come, the most that a voter can gain from each, at each number of hits."""
    slopes, steepest = [], np.zeros_like(table)
    for more in range(1, max(2, min(size + 1, table.shape[1]))):
        rise = -((table[:, :-more] - table[:, more:]) * PRECISION // more)
        steepest[:, :-more] = np.maximum(steepest[:, :-more], rise)
        slopes.append(steepest.flatten())
    return slopes


def branch(ballots: Ballots, size: int, wanted: Callable[[], int], nodes: float) -> Iterator[int]:
    """Every committee of this size, 1 or more, whose total reaches `wanted()`, which may rise meanwhile."""
    table = ballots.table(size)
    slopes, worths = _slopes(table, size), table.ravel() * PRECISION

    def children(committee: int, places: Array, allowed: Array) -> Iterator[tuple[int, Array, Array]]:
        """`places` says where each ballot stands in the table, and `allowed` who may still join."""
        left = size - committee.bit_count()
        base = int(worths.take(places) @ ballots.counts)
        steepest = slopes[min(left, len(slopes)) - 1].take(places)
        gains = ballots.by_candidate(steepest * ballots.counts)[allowed]
        order = np.argsort(-gains, kind="stable")
        ranked, sums = allowed[order], [0, *accumulate(gains[order].tolist())]
        # With one member to come the bound is the total itself.
        for at in range(len(ranked) - left + 1):
            if base + sums[at + left] - sums[at] < wanted() * PRECISION:
                return
            candidate, grown = int(ranked[at]), places
            if left > 1:
                grown = places.copy()
                grown[ballots.approvers(candidate)] += 1
            yield committee | (1 << candidate), grown, ranked[at + 1 :]

    stack = [children(0, ballots.length_of * table.shape[1], np.arange(ballots.m))]
    while stack:
        child = next(stack[-1], None)
        if child is None:
            stack.pop()
        elif len(stack) == size:
            yield child[0]
        else:
            check_time()
            nodes -= 1
            if nodes < 0:
                raise TooManyNodes
            stack.append(children(*child))
