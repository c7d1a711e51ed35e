"""Scans of all committees with 64 of them to a machine word."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.bits import indices
from varvote.solvers.bitsets import layers
from varvote.solvers.lazy import Part, Solution, check_time
from varvote.solvers.worths import Tally, Worths

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_WORD = np.dtype("<u8")
_IN_WORD = layers(6)
_CACHE_BYTES = 1 << 23  # for each table of each threshold


def _words(flags: Array) -> Array:
    return np.packbits(flags, axis=-1, bitorder="little").view(_WORD)


@lru_cache(maxsize=16)
def _by_size(words: int) -> tuple[Array, list[int]]:
    """The places of the words in order of their number of ones, and where each number starts."""
    ones = np.bitwise_count(np.arange(words))
    order = np.argsort(ones, kind="stable")
    return order, np.searchsorted(ones[order], range(words.bit_length() + 1)).tolist()


class _Numbers:
    """The set of numbers whose bits are set in an array of words, sorted by their number of ones."""

    def __init__(self, words: Array) -> None:
        self._order, self._starts = _by_size(words.size)
        self._words = words.ravel().take(self._order)
        self._unions: list[int] = np.bitwise_or.reduceat(self._words, self._starts[:-1]).tolist()
        self.sizes = {
            outer + inner
            for outer, union in enumerate(self._unions)
            if union
            for inner, layer in enumerate(_IN_WORD)
            if union & layer
        }

    def of_size(self, size: int) -> Iterator[int]:
        for outer, union in enumerate(self._unions):
            if 0 <= size - outer <= 6 and union & _IN_WORD[size - outer]:
                start, end = self._starts[outer : outer + 2]
                words = self._words[start:end] & np.uint64(_IN_WORD[size - outer])
                (used,) = words.nonzero()
                for place, word in zip(
                    self._order[start:end][used].tolist(), words[used].tolist(), strict=True
                ):
                    for bit in indices(word):
                        yield place << 6 | bit


@lru_cache(maxsize=4)
def _missing(low: int) -> Array:
    """For each ballot, the committees that miss it."""
    parts = np.arange(1 << low, dtype=np.uint16)
    return _words(parts[:, None] & parts == 0)


def scan_covers(m: int, ballots: Iterable[int]) -> list[int]:
    """The smallest covers, for at least 10 candidates.

    A committee fails if it lies within the complement of a ballot. Mark the complements, then pass each mark
    down to the subsets, one candidate at a time: the cost of that does not depend on the voters.
    """
    low, rows = 10, 1 << (m - 10)
    masks = np.fromiter(filter(None, ballots), np.intp)
    fails = np.zeros((rows, 1 << (low - 6)), _WORD)
    for at in range(0, len(masks), 1 << 14):
        part = masks[at : at + (1 << 14)]
        np.bitwise_or.at(fails, rows - 1 - (part >> low), _missing(low).take(part & (1 << low) - 1, axis=0))
    for candidate in range(m - low):
        halves = fails.reshape(rows >> (candidate + 1), 2, -1)
        without = halves[:, 0]
        without |= halves[:, 1]
    covers = _Numbers(np.invert(fails, out=fails))
    return list(covers.of_size(min(covers.sizes)))


class _Satisfied:
    """For a ballot, the committees that satisfy it, gathered from tables for the two halves of the mask.

    The low parts that satisfy a ballot depend on the high part only through the hits that it leaves to be
    found. High parts that leave the same are of one kind, and share a row of words.
    """

    def __init__(self, worths: Worths) -> None:
        m, needs = worths.m, np.array(worths.needs)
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
        self._highs = np.arange(1 << high)
        self.rows = lru_cache(_CACHE_BYTES * 8 // self._left.size)(self._rows)
        self.kinds = lru_cache(_CACHE_BYTES // self._highs.nbytes)(self._kinds)

    def _rows(self, low_ballot: int) -> Array:
        return _words(np.bitwise_count(self._lows & low_ballot) >= self._left)

    def _kinds(self, high_ballot: int) -> Array:
        kinds: Array = self._kind[np.bitwise_count(self._highs), np.bitwise_count(self._highs & high_ballot)]
        return kinds


_satisfied = lru_cache(maxsize=4)(_Satisfied)


def _binary_sums(satisfied: _Satisfied, tally: Tally) -> list[Array]:
    """Each binary digit of each committee's number of satisfied voters, by carry-save addition."""
    rows, kinds, low = satisfied.rows, satisfied.kinds, satisfied.low
    low_bits = (1 << low) - 1
    columns: list[list[Array]] = [[] for _ in range(sum(tally.values()).bit_length() + 1)]

    def add(plane: Array, digit: int) -> None:
        while len(column := columns[digit]) == 2:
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

    for done, (ballot, count) in enumerate(tally.items(), 1):
        if not done & 127:
            check_time()
        for digit in indices(count):
            add(rows(ballot & low_bits).take(kinds(ballot >> low), 0, None, "clip"), digit)
    digits = []
    for digit, column in enumerate(columns[:-1]):
        if len(column) == 2:
            carry = column[0] & column[1]
            column[0] ^= column.pop()
            add(carry, digit + 1)
        digits.append(column[0] if column else np.zeros(1, _WORD))
    return digits


class ThresholdScan(Solution):
    """The winners under a threshold, for at least 7 candidates."""

    value: int
    most_parts = 1 << 20

    def __init__(self, worths: Worths, tally: Tally) -> None:
        self._worths, self._tally = worths, tally
        satisfied = _satisfied(worths)
        self._even = satisfied.even
        self.value, leaders = 0, None
        for digit, plane in reversed(list(enumerate(_binary_sums(satisfied, tally)))):
            if plane.max() if leaders is None else (plane := plane & leaders).max():
                self.value, leaders = self.value | 1 << digit, plane
        if leaders is None:
            leaders = ~np.zeros(1 << (worths.m - self._even - 6), _WORD)
        self._everyone = (1 << worths.m) - 1
        self._unscanned = self._even and worths.m & 1
        """The committee of everyone is odd, and nobody can join it."""
        if self._unscanned and (total := worths.total(tally, self._everyone)) > self.value:
            self.value, leaders = total, np.zeros_like(leaders)
        self.bound = self.value
        self._leaders = leaders.ravel()
        self._numbers = _Numbers(leaders)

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
            yield from self._odd(size)

    def _odd(self, size: int) -> Iterator[int]:
        """An odd winner wins with anyone added. Reach each one once, from its lowest non-member."""
        word = self._leaders.item
        for number in self._numbers.of_size(size):
            larger = number << 1 | 1
            for member in indices(larger & ~(larger + 1)):
                committee = larger ^ 1 << member
                grown = (committee | 1 << c for c in indices(self._everyone ^ larger))
                if all(word(s >> 7) >> (s >> 1 & 63) & 1 for s in grown) and self.wins(committee):
                    yield committee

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
