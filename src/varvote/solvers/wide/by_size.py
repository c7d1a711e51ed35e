"""The best committees among too many candidates to scan."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, islice
from operator import or_

import numpy as np

from varvote.core.bits import indices, mask_of
from varvote.core.blocks import block
from varvote.core.errors import LimitReached
from varvote.solvers.lazy import Part, Solution, check_time
from varvote.solvers.wide.ballots import Ballots
from varvote.solvers.wide.bounds import SizeBounds, TooManyNodes, branch
from varvote.solvers.wide.covers import SmallestCovers, all_covers
from varvote.solvers.wide.programs import unsettled
from varvote.solvers.wide.total_program import TotalProgram
from varvote.solvers.worths import Tally, Worths

FEW_BALLOTS = 16


class BySize(Solution):
    """Bounds each committee size, and searches only the sizes that could still win.

    With few distinct ballots one program over candidate types takes all sizes at once.
    """

    def __init__(self, worths: Worths, tally: Tally) -> None:
        self._ballots = ballots = Ballots(worths, tally)
        self._bounds = bounds = SizeBounds(ballots)
        self._m, self._least = worths.m, worths.least_size
        self._upper = dict(enumerate(bounds.ceilings[self._least : worths.most_size + 1], self._least))
        """For each size, a total that no committee exceeds."""
        self._cover: SmallestCovers | None = None
        self._ranked: list[int] = np.argsort(-ballots.by_candidate(ballots.counts), kind="stable").tolist()
        self.committee = (1 << self._m) - 1
        self._best = ballots.total(self.committee)
        self._winners = {self._m: self.committee}
        """A committee with the best total so far, for each size at which one is known."""
        for size in range(self._least, min(self._m, 5)):
            self._offer(mask_of(self._ranked[:size]))
        plain = all(bounds.flat[size] or bounds.covering[size] for size in self._upper)
        self._at_once = len(tally) <= FEW_BALLOTS and not plain
        with suppress(LimitReached):
            if self._at_once:
                self._solve_at_once()
            else:
                self._solve_each_size()
        self.committee = self._winners[min(self._winners)]
        bound = max(self._best, *self._upper.values())
        self.optimal = bound == self._best
        self.value, self.bound = worths.unscaled(self._best), worths.unscaled(bound)

    def _offer(self, committee: int | None) -> None:
        """Keep the committee if it is as good as the best so far."""
        if committee is not None and (total := self._ballots.total(committee)) >= self._best:
            if total > self._best:
                self._best, self._winners = total, {}
            self._winners.setdefault(committee.bit_count(), committee)

    def _sizes_reaching(self, total: int) -> list[int]:
        return [size for size, bound in self._upper.items() if bound >= total]

    def _tighten(self, size: int, bound: float) -> None:
        self._upper[size] = int(min(self._upper[size], bound))

    # The best total

    def _solve_at_once(self) -> None:
        if self._sizes_reaching(self._best + 1):
            self._solve_program(self._least, max(self._upper))

    def _solve_program(self, least: int, most: int) -> None:
        # With large weights the program aims at a rounded total, so it is asked again to beat its own answer.
        while True:
            check_time()
            committee, bound = TotalProgram(self._ballots, least, most, self._best + 1).best()
            self._offer(committee)
            for size in range(least, most + 1):
                self._tighten(size, max(self._best, bound))
            if committee is None or bound <= self._best:
                return

    def _solve_each_size(self) -> None:
        tops = [0, *accumulate((1 << candidate for candidate in self._ranked), or_)]
        for size in self._sizes_reaching(self._best):
            if self._upper[size] == self._best and self._is_plain(size):
                continue
            check_time()
            self._tighten(size, self._bounds.at(size, self._best))
            if self._upper[size] > self._best:
                self._offer(tops[size])
        for size in self._sizes_reaching(self._best + 1):
            if size > self._ballots.worths.sufficient_size:
                self._tighten(size, max(self._best, *(self._upper[k] for k in range(self._least, size))))
            if self._upper[size] > self._best and self._bounds.covering[size]:
                self._offer(self._cover_of(size))
            if self._upper[size] > self._best and size > 2:
                self._tighten(size, self._bounds.refined(size, self._best))
            if self._upper[size] > self._best:
                self._solve_size(size)

    def _solve_size(self, size: int) -> None:
        try:
            for committee in branch(self._ballots, size, lambda: self._best + 1, self._nodes(size)):
                self._offer(committee)
            self._tighten(size, self._best)
        except TooManyNodes:
            self._solve_program(size, size)

    def _nodes(self, size: int) -> float:
        """How long to branch before turning to HiGHS. Nodes, unlike seconds, give repeatable results."""
        if size <= 3:
            return math.inf
        return 10_000 if size <= 6 else 200 + size

    # Sizes at which the winners are all committees, or all covers

    def _is_plain(self, size: int) -> bool:
        bounds = self._bounds
        return bounds.ceilings[size] == self._best and (bounds.flat[size] or bounds.covering[size])

    def _smallest_covers(self) -> SmallestCovers:
        if self._cover is None or not self._cover.optimal:
            self._cover = SmallestCovers(self._m, self._ballots.tally)
        return self._cover

    def _cover_of(self, size: int) -> int | None:
        """A cover of this size. If there is none, the size's bound falls below its ceiling."""
        cover = self._smallest_covers()
        if size >= cover.value:
            spare = indices(((1 << self._m) - 1) & ~cover.committee)
            return cover.committee | mask_of(spare[: size - cover.value])
        if size >= cover.bound:
            self._offer(cover.committee)
            raise unsettled()
        self._tighten(size, self._bounds.ceilings[size] - 1)
        return None

    # The ties

    def wins(self, committee: int) -> bool:
        possible = not committee >> self._m and committee.bit_count() >= self._least
        return possible and self._ballots.total(committee) == self._best

    def _winner_of(self, size: int) -> int | None:
        if size in self._winners:
            return self._winners[size]
        if self._is_plain(size):
            return mask_of(range(size)) if self._bounds.flat[size] else self._cover_of(size)
        try:
            found = next(branch(self._ballots, size, lambda: self._best, self._nodes(size)), None)
        except TooManyNodes:
            found = TotalProgram(self._ballots, size, size, self._best).any()
        if found is None:
            self._tighten(size, self._best - 1)
        return found

    def extreme(self, pick: str) -> tuple[int, bool]:
        choose = min if pick == "smallest" else max
        sizes = self._sizes_reaching(self._best)
        proved = choose(sizes) in self._winners
        with suppress(LimitReached):
            if self._at_once and not proved:
                found, bound = TotalProgram(self._ballots, sizes[0], sizes[-1], self._best).extreme(pick)
                self._offer(found)
                proved = choose(self._winners) == bound
            elif not proved:
                winners = map(self._winner_of, sorted(sizes, reverse=choose is max))
                self._offer(next(winner for winner in winners if winner is not None))
                proved = True
        return self._winners[choose(self._winners)], proved

    def ties(self, size: int | None) -> Iterator[Part]:
        sizes = [k for k in self._sizes_reaching(self._best) if size in (None, k)]
        if self._at_once and sizes:
            known = self.committee if size is None else self._winners.get(size)
            yield from TotalProgram(self._ballots, sizes[0], sizes[-1], self._best).ties(known)
            return
        # Sizes that are known to win go first, in case the time limit cuts the list short.
        hard = [k for k in sizes if not self._is_plain(k)]
        for each in filter(self._winners.__contains__, hard):
            yield from self._searched_ties(each)
        later = [k for k in hard if k not in self._winners]
        for span in self._plain_spans(sizes):
            if self._bounds.covering[span[0]]:
                yield from self._covers(span[0], span[-1])
            else:
                yield block(0, (1 << self._m) - 1, span[0], span[-1])
        for each in later:
            yield from self._searched_ties(each)

    def _plain_spans(self, sizes: list[int]) -> list[list[int]]:
        """The plain sizes, in unbroken runs that are plain in the same way."""
        covering = self._bounds.covering
        spans: list[list[int]] = []
        for size in filter(self._is_plain, sizes):
            if spans and spans[-1][-1] == size - 1 and covering[size - 1] == covering[size]:
                spans[-1].append(size)
            else:
                spans.append([size])
        return spans

    def _covers(self, least: int, most: int) -> Iterator[Part]:
        if most < self._m and (cover := self._smallest_covers()).optimal and most <= cover.value:
            return cover.ties(most)
        return all_covers(self._m, self._ballots.tally, least, most)

    def _searched_ties(self, size: int) -> Iterator[Part]:
        nodes = self._nodes(size)
        found = branch(self._ballots, size, lambda: self._best, nodes)
        if nodes == math.inf:
            return found
        # HiGHS starts from nothing, so nothing may be passed on until the branching has finished.
        with suppress(TooManyNodes):
            if len(listed := list(islice(found, 1000))) < 1000:
                return iter(listed)
        return TotalProgram(self._ballots, size, size, self._best).ties(self._winners.get(size))
