"""The best committees for a concave gain from agreement, among too many candidates to scan.

Lay a straight line above each ballot's gain. The sum of the lines is a constant plus a weight for each
member, so its maximum, the ceiling, is plain to see. Any committee's total is then the ceiling less two
losses: the weights of the decisions on which it departs from that maximum, and each ballot's drop below its
line. A candidate whose weight alone exceeds what a winner can afford to lose is settled. The others are
decided one type at a time, for many partial committees at once, dropping each that has lost too much already.

Floats only choose the slopes, and any slopes give a true ceiling. Gains are rounded up to 64-bit integers, so
no winner is dropped, and each committee that survives is scored exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from varvote.core.bits import indices, mask_of
from varvote.core.errors import LimitReached
from varvote.solvers.clones import equivalents
from varvote.solvers.lazy import Part, Solution, check_time, too_many
from varvote.solvers.wide.ballots import Ballots
from varvote.solvers.worths import Tally, Worths

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_CHUNK = 1 << 17  # agreements of partial committees handled at a time
_ASCENT_STEPS = 20  # for each type
_MOST_KEPT = 100_000  # winners, not counting those that differ only in clones


class _Partial(NamedTuple):
    """Committees, a row for each, in which the open types from `depth` on still follow the lines."""

    depth: int
    taken: Array
    """How many of each type are elected."""
    agreements: Array
    weight_lost: Array


class _Relaxation:
    """The election with fractions of candidates allowed, in floats."""

    def __init__(self, signs: Array, base: Array, sizes: Array, gains: Array) -> None:
        self._signs, self._base, self._sizes, self._gains = signs, base, sizes, gains
        self._rows = np.arange(len(base))

    def _step_above(self, agreements: Array) -> Array:
        """What one more agreement adds to each ballot's gain."""
        low = agreements.clip(0, self._gains.shape[1] - 2).astype(np.intp)
        return np.asarray(self._gains[self._rows, low + 1] - self._gains[self._rows, low], np.float64)

    def slopes(self, agreements: Array) -> Array:
        """The slope of each ballot's gain, smoothed so that it changes gradually."""
        below, part = np.divmod(agreements - 0.5, 1)
        return np.asarray(self._step_above(below) * (1 - part) + self._step_above(below + 1) * part)

    def optimum(self, start: Array) -> tuple[Array, Array]:
        """How much of each type to elect, and the agreements then. Each step improves the worst type."""
        taken = start.astype(np.float64)
        agreements = self._base + taken @ self._signs
        for _ in range(_ASCENT_STEPS * len(taken)):
            check_time()
            slopes = self.slopes(agreements)
            bend = max((self.slopes(agreements - 0.5) - self.slopes(agreements + 0.5)).sum(), 1)
            moves = (taken + self._signs @ slopes / bend).clip(0, self._sizes) - taken
            worst = int(np.abs(moves).argmax())
            if abs(moves[worst]) < 0.01:
                break
            taken[worst] += moves[worst]
            agreements += moves[worst] * self._signs[worst]
        return taken, agreements


class ByTangents(Solution):
    """The winners under an `Agreement` objective. It is exact for any gain, and quick for a concave one."""

    def __init__(self, worths: Worths, tally: Tally) -> None:
        self._ballots = ballots = Ballots(worths, tally)
        self._types = ballots.types()
        majority = 2 * ballots.by_candidate(ballots.counts) > ballots.counts.sum()
        self.committee = mask_of(np.flatnonzero(majority).tolist())
        self._best = ballots.total(self.committee)
        self._winners = {self.committee}
        """Those with the best total so far, one for all that differ only in clones."""
        self._upper = worths.by_agreement[-1] * sum(tally.values())
        self.optimal = False
        with suppress(LimitReached):
            check_time()
            self._search()
            self.optimal, self._upper = True, self._best
        self.committee = min(self._winners, key=lambda winner: (winner.bit_count(), indices(winner)))
        self.value, self.bound = worths.unscaled(self._best), worths.unscaled(self._upper)

    def _offer(self, taken: Array) -> None:
        chosen = zip(self._types, taken.tolist(), strict=True)
        committee = mask_of(c for clones, number in chosen for c in indices(clones)[:number])
        total = self._ballots.total(committee)
        if total > self._best:
            self._best, self._winners = total, set()
        if total == self._best and len(self._winners) < _MOST_KEPT:
            self._winners.add(committee)

    def _rounded_gains(self, unit: int) -> Array:
        """For each ballot and agreement, the gain of all who cast it, rounded up to a multiple of the
        unit."""
        counts, which = np.unique(self._ballots.counts, return_inverse=True)
        table = self._ballots.worths.by_agreement
        rows = [[-(-count * gain // unit) for gain in table] for count in counts.tolist()]
        return np.asarray(np.array(rows, np.int64)[which])

    def _search(self) -> None:
        ballots, m = self._ballots, self._ballots.m
        unit = 1 + ballots.reach * (m + 1) // 2**58
        gains, base = self._rounded_gains(unit), m - ballots.approved
        sizes = np.array([clones.bit_count() for clones in self._types])
        signs = np.full((len(sizes), len(base)), -1, np.int8)  # what a member adds to each agreement
        for row, clones in zip(signs, self._types, strict=True):
            row[ballots.approvers(clones.bit_length() - 1)] = 1
        relaxation = _Relaxation(signs, base, sizes, gains)
        fractions, agreements = relaxation.optimum(
            np.array([(t & self.committee).bit_count() for t in self._types])
        )
        self._offer(fractions.round().astype(int))

        slopes = relaxation.slopes(agreements).astype(np.int64)
        heights = gains - slopes[:, None] * np.arange(m + 1)
        weights = np.array([row @ slopes for row in signs])
        favoured = np.where(weights > 0, sizes, 0)
        ceiling = int(heights.max(axis=1).sum() + slopes @ base + weights @ favoured)
        self._upper = min(self._upper, ceiling * unit)

        def affordable() -> int:
            return ceiling - self._best // unit

        # The heaviest types go first, since most departures from them are dropped at once.
        order = [t for t in np.argsort(-np.abs(weights)).tolist() if abs(weights[t]) <= affordable()]
        start = _Partial(
            0, favoured[None, :].astype(np.int32), (base + favoured @ signs)[None, :], np.zeros(1, np.int64)
        )
        for taken in _Branching(signs, sizes, weights, order, heights).survivors(start, affordable):
            self._offer(taken)

    def wins(self, committee: int) -> bool:
        return not committee >> self._ballots.m and self._ballots.total(committee) == self._best

    def ties(self, size: int | None) -> Iterator[Part]:
        for winner in sorted(self._winners):
            if size in (None, winner.bit_count()):
                yield from equivalents(self._types, winner)
        if len(self._winners) >= _MOST_KEPT:
            raise too_many()

    def extreme(self, pick: str) -> tuple[int, bool]:
        choose = min if pick == "smallest" else max
        return choose(sorted(self._winners), key=int.bit_count), len(self._winners) < _MOST_KEPT


class _Branching:
    """Tries every number of each open type, depth first, on a chunk of partial committees at a time."""

    def __init__(self, signs: Array, sizes: Array, weights: Array, order: list[int], heights: Array) -> None:
        self._sizes, self._weights, self._order = sizes, weights, order
        self._directions = np.where(weights > 0, -1, 1)  # away from the lines' maximum
        self._moves = [signs[t].astype(np.int64) * self._directions[t] for t in order]
        # How far each agreement can still fall and rise, at each depth.
        self._falls, self._rises = [np.zeros(len(heights), np.int64)], [np.zeros(len(heights), np.int64)]
        for t, move in zip(reversed(order), reversed(self._moves), strict=True):
            self._falls.insert(0, self._falls[0] + np.minimum(move, 0) * sizes[t])
            self._rises.insert(0, self._rises[0] + np.maximum(move, 0) * sizes[t])
        # Each ballot's drop below its line, lowered where need be so that it only grows away from the peak.
        self._peaks = heights.argmax(axis=1)
        from_below = np.maximum.accumulate(heights, axis=1)
        from_above = np.maximum.accumulate(heights[:, ::-1], axis=1)[:, ::-1]
        self._drops = (from_below[:, -1:] - np.minimum(from_below, from_above)).ravel()
        self._row_starts = np.arange(len(heights)) * heights.shape[1]

    def _least_loss(self, partial: _Partial) -> Array:
        lowest = partial.agreements + self._falls[partial.depth]
        highest = partial.agreements + self._rises[partial.depth]
        nearest_peak = np.minimum(np.maximum(self._peaks, lowest), highest)
        return np.asarray(partial.weight_lost + self._drops.take(self._row_starts + nearest_peak).sum(axis=1))

    def _children(self, partial: _Partial) -> _Partial:
        t, rows = self._order[partial.depth], len(partial.taken)
        parents = np.tile(np.arange(rows), self._sizes[t] + 1)
        departures = np.repeat(np.arange(self._sizes[t] + 1), rows)
        taken = partial.taken[parents]
        taken[:, t] += departures * self._directions[t]
        agreements = partial.agreements[parents] + departures[:, None] * self._moves[partial.depth]
        weight_lost = partial.weight_lost[parents] + departures * abs(self._weights[t])
        return _Partial(partial.depth + 1, taken, agreements, weight_lost)

    def survivors(self, start: _Partial, affordable: Callable[[], int]) -> Iterator[Array]:
        """The numbers taken of each type, for every committee that loses no more than is affordable."""
        step = max(1, _CHUNK // (start.agreements.size + start.taken.size))
        stack = [start]
        while stack:
            check_time()
            partial = stack.pop()
            if partial.depth < len(self._order):
                partial = self._children(partial)
            losses = self._least_loss(partial)
            (kept,) = (losses <= affordable()).nonzero()
            kept = kept[np.argsort(losses[kept], kind="stable")]
            if partial.depth == len(self._order):
                for row in kept:
                    check_time()
                    if losses[row] <= affordable():
                        yield partial.taken[row]
                continue
            # The most promising chunk goes on top, so that a good committee is found early.
            for first in reversed(range(0, len(kept), step)):
                rows = kept[first : first + step]
                stack.append(
                    _Partial(
                        partial.depth,
                        partial.taken[rows],
                        partial.agreements[rows],
                        partial.weight_lost[rows],
                    )
                )
