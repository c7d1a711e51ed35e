"""Committees that meet every non-empty ballot, among any number of candidates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING

from varvote.core.bits import indices, mask_of
from varvote.core.blocks import Block, block
from varvote.core.election import from_masks
from varvote.core.errors import LimitReached
from varvote.core.internal import listed_masks
from varvote.solvers.greedy import Greedy
from varvote.solvers.lazy import Part, Solution, check_time, too_many
from varvote.solvers.objectives import Threshold
from varvote.solvers.tiny import lanes
from varvote.solvers.worths import worths_of

if TYPE_CHECKING:
    from varvote.solvers.wide.total_program import TotalProgram

SCAN_CANDIDATES = 24
_MOST_DEAD_ENDS = 100_000
_ANY_MEMBER = Threshold(lambda size: 1)


def scanned_covers(m: int, ballots: Iterable[int]) -> Iterable[int]:
    """The smallest covers, for up to `SCAN_CANDIDATES` candidates."""
    if m <= lanes.COVER_CANDIDATES:
        return listed_masks(lanes.covers_in_bits(m, ballots))
    from varvote.solvers.scans.words import scan_covers

    return scan_covers(m, ballots)


class SmallestCovers(Solution):
    """Whoever is alone on a ballot is in every cover. What that leaves is scanned, or given to HiGHS."""

    value: int
    bound: int

    def __init__(self, m: int, ballots: Iterable[int]) -> None:
        distinct = sorted(set(ballots) - {0})
        self._forced = reduce(or_, [ballot for ballot in distinct if ballot.bit_count() == 1], 0)
        self._open = [ballot for ballot in distinct if not ballot & self._forced]
        # The rest of the work numbers the candidates who still matter from 0.
        self._live = indices(reduce(or_, self._open, 0))
        place = {candidate: at for at, candidate in enumerate(self._live)}
        self._rest = [mask_of(map(place.__getitem__, indices(ballot))) for ballot in self._open]
        self.listed: list[int] | None = None
        """Every smallest cover, if a scan found them."""
        if len(place) <= SCAN_CANDIDATES:
            self.listed = sorted(map(self._whole, scanned_covers(len(place), self._rest)), key=indices)
            self.committee, self.bound = self.listed[0], self.listed[0].bit_count()
        else:
            self._core, floor = self._search()
            self.committee, self.bound = self._whole(self._core), floor + self._forced.bit_count()
        self.value = self.committee.bit_count()
        self.optimal = self.value == self.bound

    def _whole(self, core: int) -> int:
        return self._forced | self._renumbered(core)

    def _renumbered(self, core: int) -> int:
        return mask_of(map(self._live.__getitem__, indices(core)))

    def _program(self, least: int, most: int) -> TotalProgram:
        from varvote.solvers.wide.ballots import Ballots
        from varvote.solvers.wide.total_program import TotalProgram

        ballots = Ballots(worths_of(_ANY_MEMBER, len(self._live)), dict.fromkeys(self._rest, 1))
        return TotalProgram(ballots, least, most, len(self._rest))

    def _search(self) -> tuple[int, int]:
        """The smallest cover found of the open ballots, and a size that none is below."""
        best = Greedy(from_masks(len(self._live), tuple(self._rest))).committee
        used = floor = 0
        for ballot in sorted(self._rest, key=int.bit_count):  # ballots that share nobody need a member each
            if not ballot & used:
                used, floor = used | ballot, floor + 1
        if floor < best.bit_count():
            with suppress(LimitReached):
                check_time()
                smaller, bound = self._program(floor, best.bit_count() - 1).extreme("smallest")
                best = best if smaller is None else smaller
                floor = int(min(max(floor, bound), best.bit_count()))
        return best, floor

    def covers(self, committee: int) -> bool:
        return not self._forced & ~committee and all(ballot & committee for ballot in self._open)

    def wins(self, committee: int) -> bool:
        return committee.bit_count() == self.value and self.covers(committee)

    def extreme(self, pick: str) -> tuple[int, bool]:
        return self.committee, self.optimal

    def ties(self, size: int | None) -> Iterator[Part]:
        if size not in (None, self.value):
            return
        if self.listed is not None:
            yield from self.listed
            return
        for part in self._program(self._core.bit_count(), self._core.bit_count()).ties(self._core):
            if isinstance(part, Block):
                yield Block(self._whole(part.fixed), self._renumbered(part.pool), self.value, self.value)
            elif part is not None:
                yield self._whole(part)


def all_covers(m: int, ballots: Iterable[int], least: int, most: int) -> Iterator[Part]:
    """The covers of `least` to `most` members. Each block is settled by the first member of an open ballot
    that it holds. Taking the shortest ballot first leaves no other ballot without a candidate."""
    stack, dead_ends = [(0, (1 << m) - 1, sorted(set(ballots) - {0}))], 0
    while stack:
        check_time()
        fixed, allowed, earlier = stack.pop()
        unmet = [ballot & allowed for ballot in earlier if not ballot & fixed]
        fewest = fixed.bit_count() + (1 if unmet else 0)
        if fewest > most or allowed.bit_count() < least:
            dead_ends += 1
            if dead_ends > _MOST_DEAD_ENDS:
                raise too_many()
        elif not unmet:
            yield block(fixed, allowed, least, most)
        elif (shortest := min(unmet, key=int.bit_count)).bit_count() == 1:
            forced = [ballot for ballot in unmet if ballot.bit_count() == 1]
            stack.append((reduce(or_, forced, fixed), allowed, unmet))
        else:
            for c in reversed(indices(shortest)):
                passed_over = shortest & ((1 << c) - 1)
                stack.append((fixed | (1 << c), allowed & ~passed_over, unmet))
