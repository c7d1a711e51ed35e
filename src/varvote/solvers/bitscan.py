"""The scan of all committees under a threshold, with 64 of them to a machine word."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.bits import indices
from varvote.solvers.lazy import Part, Solution, check_time
from varvote.solvers.words import WORD, Numbers, packed
from varvote.solvers.worths import Tally, Worths

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_CACHE_BYTES = 1 << 23  # for each table of each threshold
_SAMPLE = 192
_WORTH_STAGING = range(40, 2000)  # distinct ballots


class _Satisfied:
    """For a ballot, the committees that satisfy it, gathered from tables for the two halves of the mask.

    The low parts that satisfy a ballot depend on the high part only through the hits that it leaves to be
    found. High parts that leave the same are of one kind, and share a row of words.
    """

    def __init__(self, worths: Worths) -> None:
        m, needs = worths.m, np.array(worths.needs)
        self._needs = needs.astype(np.uint8)
        self.even = bool((needs[2::2] <= needs[1:-1:2]).all())
        """Whether an odd committee satisfies no voter less when anyone joins it. Then only the even ones are
        scanned: candidate 0 has no bit, and is a member where that makes the size even."""
        self.low = low = max(7, m // 2 + 1)
        high = m - low
        kinds: dict[tuple[int, ...], int] = {}
        self._kind = np.zeros((high + 1, high + 1), np.intp)
        for size in range(high + 1):
            for hits in range(size + 1):
                left = np.clip(needs[size : size + low + 1] - hits, 0, np.arange(1, low + 2))
                parity = size & 1 if self.even else 0
                if self.even:
                    left[1 - parity :: 2] = 0
                self._kind[size, hits] = kinds.setdefault((parity, *left.tolist()), len(kinds))
        table = np.array(list(kinds), np.uint8)
        parts = np.arange(1 << (low - self.even), dtype=np.uint16)[None, :]
        self._lows = parts << 1 | (np.bitwise_count(parts) ^ table[:, :1]) & 1 if self.even else parts
        self._left = np.take_along_axis(table[:, 1:], np.bitwise_count(self._lows), axis=1)
        self.all = ~np.zeros(1 << (m - self.even - 6), WORD)
        self._highs = np.arange(1 << high)
        self.rows = lru_cache(_CACHE_BYTES * 8 // self._left.size)(self._rows)
        self.kinds = lru_cache(_CACHE_BYTES // self._highs.nbytes)(self._kinds)
        pairs = [1 << a | 1 << b for a in range(m) for b in range(a)]
        spread = np.arange(1, _SAMPLE + 1) * 2654435761 >> 7 & (1 << m - self.even) - 1
        self.probes = np.concatenate([self.committees(spread), np.array(pairs, np.uint32)])
        """`_SAMPLE` committees from all over, then the pairs, which often win."""

    def committees(self, numbers: Array) -> Array:
        """The committees that these bits stand for."""
        return (numbers << 1 | np.bitwise_count(numbers) & 1 if self.even else numbers).astype(np.uint32)

    def directly(self, ballots: Array, committees: Array) -> Array:
        """Whether each ballot is satisfied by each committee."""
        met: Array = (
            np.bitwise_count(ballots[:, None] & committees) >= self._needs[np.bitwise_count(committees)]
        )
        return met

    def _rows(self, low_ballot: int) -> Array:
        return packed(np.bitwise_count(self._lows & low_ballot) >= self._left)

    def _kinds(self, high_ballot: int) -> Array:
        kinds: Array = self._kind[np.bitwise_count(self._highs), np.bitwise_count(self._highs & high_ballot)]
        return kinds


_satisfied = lru_cache(maxsize=4)(_Satisfied)


class _Sums:
    """Each committee's number of satisfied voters, in binary, by carry-save addition."""

    def __init__(self, satisfied: _Satisfied, voters: int) -> None:
        self._satisfied = satisfied
        self._columns: list[list[Array]] = [[] for _ in range(voters.bit_length() + 1)]
        """For each binary digit, at most two arrays of bits that are still to be added."""

    def _add(self, plane: Array, digit: int) -> None:
        while len(column := self._columns[digit]) == 2:
            # A full adder that needs no fourth array: b ends as the sum, and a as the carry.
            a, b = column
            b ^= a
            a ^= plane
            a |= b
            b ^= plane
            a ^= b
            del column[0]
            plane, digit = a, digit + 1
        column.append(plane)

    def count(self, ballots: Iterable[tuple[int, int]]) -> None:
        rows, kinds, low = self._satisfied.rows, self._satisfied.kinds, self._satisfied.low
        for done, (ballot, count) in enumerate(ballots, 1):
            if not done & 127:
                check_time()
            for digit in indices(count):
                self._add(rows(ballot & (1 << low) - 1).take(kinds(ballot >> low), 0, None, "clip"), digit)

    def _digits(self) -> list[Array]:
        for digit, column in enumerate(self._columns[:-1]):
            if len(column) == 2:
                carry = column[0] & column[1]
                column[0] ^= column.pop()
                self._add(carry, digit + 1)
        return [column[0].ravel() if column else np.zeros(1, WORD) for column in self._columns[:-1]]

    def leaders(self) -> tuple[int, Array]:
        """The highest sum, and the committees that have it."""
        value, leaders = 0, self._satisfied.all
        for digit, plane in reversed(list(enumerate(self._digits()))):
            if np.count_nonzero(plane := plane & leaders):
                value, leaders = value | 1 << digit, plane
        return value, leaders

    def reaching(self, least: int) -> Array:
        """The committees whose sum is at least that."""
        enough = self._satisfied.all.copy()
        for digit, plane in enumerate(self._digits()):
            (np.bitwise_and if least >> digit & 1 else np.bitwise_or)(enough, plane, enough)
        return enough


def _leaders(satisfied: _Satisfied, tally: Tally) -> tuple[int, Array]:
    """The most voters that a scanned committee satisfies, and the committees that do.

    Short ballots are the hardest to satisfy. After those, nearly every committee has lost more voters than
    some pair loses in all, and the few that are left are cheaper to count one by one.
    """
    voters = sum(tally.values())
    sums = _Sums(satisfied, voters)
    if len(tally) not in _WORTH_STAGING or voters >> 31:
        sums.count(tally.items())
        return sums.leaders()
    order = sorted(tally, key=int.bit_count)
    runs = [(ballot, tally[ballot]) for ballot in order]
    ballots, counts = np.array(order, np.uint32), np.array([count for _, count in runs], np.int32)
    lost = ~satisfied.directly(ballots, satisfied.probes) * counts[:, None]
    affordable = int(lost.sum(axis=0, dtype=np.int32).min())
    fewest = lost[:, :_SAMPLE].cumsum(axis=0, dtype=np.int32).min(axis=1)
    stage = int(np.searchsorted(fewest, affordable, "right")) + 4
    sums.count(runs[:stage])
    if stage + 10 < len(runs):
        alive = sums.reaching(int(counts[:stage].sum()) - affordable)
        if int(np.bitwise_count(alive).sum()) <= alive.size:
            (places,) = alive.nonzero()
            (bits,) = np.unpackbits(alive[places].view(np.uint8), bitorder="little").view(bool).nonzero()
            numbers = places[bits >> 6] << 6 | bits & 63
            met = satisfied.directly(ballots, satisfied.committees(numbers))
            totals = (
                met.sum(axis=0, dtype=np.uint16) if voters == len(runs) else np.einsum("v,vc->c", counts, met)
            )
            best = numbers[totals == totals.max()].astype(np.uint64)
            alive[:] = 0
            np.bitwise_or.at(alive, best >> 6, 1 << (best & 63))
            return int(totals.max()), alive
    sums.count(runs[stage:])
    return sums.leaders()


class ThresholdScan(Solution):
    """The winners under a threshold, for at least 7 candidates."""

    value: int
    most_parts = 1 << 20

    def __init__(self, worths: Worths, tally: Tally) -> None:
        self._worths, self._tally = worths, tally
        satisfied = _satisfied(worths)
        self._even = satisfied.even
        self.value, leaders = _leaders(satisfied, tally)
        self._everyone = (1 << worths.m) - 1
        self._unscanned = self._even and worths.m & 1
        """The committee of everyone is odd, and nobody can join it."""
        if self._unscanned and (total := worths.total(tally, self._everyone)) > self.value:
            self.value, leaders = total, np.zeros_like(leaders)
        self.bound = self.value
        self._leaders = leaders
        self._numbers = Numbers(leaders)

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
        elif not size & 1:
            for odd in (1, 0):
                if size - odd in numbers.sizes:
                    yield from (number << 1 | odd for number in numbers.of_size(size - odd))
        elif size == self._worths.m:
            yield from filter(self.wins, [self._everyone])
        elif size in numbers.sizes:
            yield from self._winning(self._odd(size), size)

    def _odd(self, size: int) -> Iterator[int]:
        """The committees that win with anyone added, as odd winners do. Each comes from its lowest gap."""
        word = self._leaders.item
        for number in self._numbers.of_size(size):
            larger = number << 1 | 1
            for member in indices(larger & ~(larger + 1)):
                committee = larger ^ 1 << member
                grown = (committee | 1 << c for c in indices(self._everyone ^ larger))
                if all(word(s >> 7) >> (s >> 1 & 63) & 1 for s in grown):
                    yield committee

    def _winning(self, committees: Iterator[int], size: int) -> Iterator[int]:
        """Often only the first is wanted, so the batches start small."""
        ballots, batch = np.array(list(self._tally), np.uint32), 1
        counts = np.array(list(self._tally.values()), object if sum(self._tally.values()) >> 62 else np.int64)
        while len(some := np.fromiter(islice(committees, batch), np.uint32)):
            met = np.bitwise_count(some[:, None] & ballots) >= self._worths.needs[size]
            yield from some[met @ counts == self.value].tolist()
            batch = min(4 * batch, 1 + (1 << 18) // len(ballots))

    def _possible_sizes(self) -> list[int]:
        sizes = self._numbers.sizes
        if self._even:
            sizes = sizes | {size + 1 for size in sizes if size & 1}
        return sorted(sizes | {self._worths.m} if self._unscanned else sizes)

    def ties(self, size: int | None) -> Iterator[Part]:
        for each in self._possible_sizes() if size is None else [size]:
            yield from self._of_size(each)

    def extreme(self, pick: str) -> tuple[int, bool]:
        sizes = self._possible_sizes()[:: 1 if pick == "smallest" else -1]
        return next(committee for size in sizes for committee in self._of_size(size)), True
