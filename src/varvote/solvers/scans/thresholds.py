"""The winners under a threshold, read from a scan of all committees.

Under a threshold such as a majority, a committee of odd size satisfies no voter less when anyone joins it.
The best total is then reached at an even size, or by the committee of everyone, so only even sizes are
scanned. A scanned committee's number is its mask without candidate 0, whose membership follows from the size
being even. An odd committee can win only if every committee with one more member does, and is then scored
directly.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice

import numpy as np

from varvote.core.bits import indices
from varvote.solvers.lazy import Part, Solution
from varvote.solvers.scans.sieve import leaders_of, satisfied_under
from varvote.solvers.scans.words import FewNumbers, counts_of
from varvote.solvers.worths import Tally, Worths


class ThresholdScan(Solution):
    """The winners under a threshold, for at least 7 candidates."""

    value: int
    most_parts = 1 << 20

    def __init__(self, worths: Worths, tally: Tally) -> None:
        self._worths, self._tally = worths, tally
        satisfied = satisfied_under(worths)
        self._even = satisfied.even
        self.value, self._numbers = leaders_of(satisfied, tally)
        self._everyone = (1 << worths.m) - 1
        self._unscanned = self._even and worths.m % 2 == 1
        """The committee of everyone is odd, and nobody can join it."""
        if self._unscanned and (total := worths.total(tally, self._everyone)) > self.value:
            self.value, self._numbers = total, FewNumbers([])
        self.bound = self.value

    @cached_property
    def committee(self) -> int:  # type: ignore[override]
        return self.extreme("smallest")[0]

    def wins(self, committee: int) -> bool:
        return 0 < committee <= self._everyone and self._worths.total(self._tally, committee) == self.value

    def _of_size(self, size: int) -> Iterator[int]:
        numbers = self._numbers
        if size < 1:
            return
        if not self._even:
            yield from numbers.of_size(size)
        elif size % 2 == 0:
            for first_bit in (1, 0):
                if size - first_bit in numbers.sizes:
                    yield from ((number << 1) | first_bit for number in numbers.of_size(size - first_bit))
        elif size == self._worths.m:
            yield from filter(self.wins, [self._everyone])
        elif size in numbers.sizes:
            odd_ones = self._odd(size)
            if (first := next(odd_ones, None)) is not None:
                yield from self._winning(chain([first], odd_ones), size)

    def _odd(self, size: int) -> Iterator[int]:
        """The committees that win with anyone added, as odd winners do. Each comes from its lowest gap."""
        for number in self._numbers.of_size(size):
            larger = (number << 1) | 1
            unbroken_start = larger & ~(larger + 1)  # the members 0, 1, … before the first gap
            for member in indices(unbroken_start):
                committee = larger ^ (1 << member)
                grown = (committee | (1 << c) for c in indices(self._everyone ^ larger))
                if all(s >> 1 in self._numbers for s in grown):
                    yield committee

    def _winning(self, committees: Iterator[int], size: int) -> Iterator[int]:
        """Often only the first is wanted, so the batches start small."""
        ballots, batch = np.array(list(self._tally), np.uint32), 1
        counts = counts_of(self._tally)
        while len(some := np.fromiter(islice(committees, batch), np.uint32)):
            met = np.bitwise_count(some[:, None] & ballots) >= self._worths.needs[size]
            yield from some[met @ counts == self.value].tolist()
            batch = min(4 * batch, 1 + (1 << 18) // len(ballots))

    def _possible_sizes(self) -> list[int]:
        sizes = self._numbers.sizes
        if self._even:
            sizes = sizes | {size + 1 for size in sizes if size % 2}
        return sorted(sizes | {self._worths.m} if self._unscanned else sizes)

    def ties(self, size: int | None) -> Iterator[Part]:
        for each in self._possible_sizes() if size is None else [size]:
            yield from self._of_size(each)

    def extreme(self, pick: str) -> tuple[int, bool]:
        sizes = sorted(self._possible_sizes(), reverse=pick == "largest")
        return next(committee for size in sizes for committee in self._of_size(size)), True
