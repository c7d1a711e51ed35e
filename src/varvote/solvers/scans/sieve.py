"""Finds the committees that satisfy the most voters, with 64 committees to a machine word.

Each ballot gives one bit for each committee: whether it is satisfied. `_Sums` adds those up in binary, which
always works. `_Sieve` is a shortcut for when a known committee loses few voters: a winner loses no more, so
any committee that has lost more part-way through can be dropped, and the few that remain are counted
directly.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import and_, iand
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.bits import indices
from varvote.solvers.lazy import check_time
from varvote.solvers.scans.words import WORD, FewNumbers, Numbers, numbers_in, packed
from varvote.solvers.worths import Tally, Worths

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

    Leaders = tuple[int, Numbers | FewNumbers]
    """The most voters that a scanned committee satisfies, and the committees that do."""

_CACHE_BYTES = 1 << 23  # for each table of each threshold
_SAMPLE = 192
_SCATTER = 2654435761  # multiples of this, from multiplicative hashing, have well-mixed bits
_MOST_SIEVED = 2000  # distinct ballots
_FEWEST_STAGED = 40
_NEARLY_ALL = 3  # voters lost


class Satisfied:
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
                parity = size % 2 if self.even else 0
                if self.even:
                    left[1 - parity :: 2] = 0
                self._kind[size, hits] = kinds.setdefault((parity, *left.tolist()), len(kinds))
        table = np.array(list(kinds), np.uint8)
        implied_bits = 1 if self.even else 0
        self._lows: Array = np.arange(1 << (low - implied_bits), dtype=np.uint16)[None, :]
        if self.even:
            first_bit = (np.bitwise_count(self._lows) + table[:, :1]) % 2
            self._lows = (self._lows << 1) | first_bit
        self._left = np.take_along_axis(table[:, 1:], np.bitwise_count(self._lows), axis=1)
        self.all = ~np.zeros((1 << (m - implied_bits)) // 64, WORD)
        self._highs = np.arange(1 << high)
        self.rows = lru_cache(_CACHE_BYTES * 8 // self._left.size)(self._rows)
        self.kinds = lru_cache(_CACHE_BYTES // self._highs.nbytes)(self._kinds)
        pairs = [(1 << a) | (1 << b) for a in range(m) for b in range(a)]
        spread = (np.arange(1, _SAMPLE + 1) * _SCATTER >> 7) % (1 << (m - implied_bits))
        self.sample = self.committees(spread)
        """Committees from all over."""
        self.pairs = np.array(pairs, np.uint32)

    def __call__(self, ballot: int) -> Array:
        high_part, low_part = divmod(ballot, 1 << self.low)
        # The indices are in range, and "clip" spares numpy from checking that.
        return self.rows(low_part).take(self.kinds(high_part), axis=0, mode="clip").ravel()

    def committees(self, numbers: Array) -> Array:
        """The committees that these bits stand for."""
        if self.even:
            numbers = (numbers << 1) | (np.bitwise_count(numbers) % 2)
        return numbers.astype(np.uint32)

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


satisfied_under = lru_cache(maxsize=4)(Satisfied)


class _Sums:
    """Each committee's number of satisfied voters, in binary, by carry-save addition."""

    def __init__(self, satisfied: Satisfied, voters: int) -> None:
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
        for done, (ballot, count) in enumerate(ballots, 1):
            if done % 128 == 0:
                check_time()
            for digit in indices(count):
                self._add(self._satisfied(ballot), digit)

    def _digits(self) -> list[Array]:
        for digit, column in enumerate(self._columns[:-1]):
            if len(column) == 2:
                carry = column[0] & column[1]
                column[0] ^= column.pop()
                self._add(carry, digit + 1)
        return [column[0] if column else np.zeros(1, WORD) for column in self._columns[:-1]]

    def leaders(self) -> Leaders:
        value, leaders = 0, self._satisfied.all
        for digit, plane in reversed(list(enumerate(self._digits()))):
            if np.count_nonzero(plane := plane & leaders):
                value, leaders = value | (1 << digit), plane
        return value, numbers_in(leaders)

    def reaching(self, least: int) -> Array:
        """The committees whose sum is at least that."""
        enough = self._satisfied.all.copy()
        for digit, plane in enumerate(self._digits()):
            # A higher digit that differs overrules all the lower ones.
            if least & (1 << digit):
                enough &= plane
            else:
                enough |= plane
        return enough


class _Sieve:
    """Some pair loses only so many voters, and no winner loses more. That rules out nearly every committee
    long before all is added up, and the few that are left are cheaper to count one by one."""

    def __init__(self, satisfied: Satisfied, tally: Tally) -> None:
        self._satisfied = satisfied
        self._runs = sorted(tally.items(), key=lambda run: run[0].bit_count())
        self._ballots, self._counts = np.array(list(zip(*self._runs, strict=True)), np.uint32)
        self._voters = sum(tally.values())
        self.affordable = self._voters - int(self._totals(satisfied.pairs).max())

    def _totals(self, committees: Array) -> Array:
        met = self._satisfied.directly(self._ballots, committees)
        if self._voters == len(self._runs):
            return np.asarray(met.sum(axis=0, dtype=np.uint16))
        return np.asarray(np.einsum("v,vc->c", self._counts, met))

    def _best_of(self, alive: Array) -> Leaders | None:
        """None unless there are some, and few."""
        (places,) = (alive != 0).nonzero()
        words = alive.take(places)
        if not 0 < np.bitwise_count(words).sum() <= alive.size:
            return None
        (bits,) = np.unpackbits(words.view(np.uint8), bitorder="little").view(bool).nonzero()
        numbers = (places.take(bits >> 6) << 6) | (bits & 63)
        totals = self._totals(self._satisfied.committees(numbers))
        value = totals.max()
        return int(value), FewNumbers(numbers[totals == value].tolist())

    def by_groups(self) -> Leaders | None:
        """A committee that loses f voters fails at most f groups of them, and a group takes no adding."""
        satisfied, ballots = self._satisfied, [ballot for ballot, _ in self._runs]
        groups_for_each_loss = min(max(3, len(ballots) // 7), 6)
        groups = min(len(ballots), groups_for_each_loss * self.affordable + 1)
        passed = [reduce(iand, map(satisfied, ballots[group::groups])) for group in range(groups)]
        if (flawless := numbers_in(reduce(and_, passed))).sizes:
            return self._voters, flawless
        within = passed[:1]  # the committees that failed at most 0, 1, … groups so far
        for group in passed[1:]:
            older = len(within)
            if older <= self.affordable:
                within.append(group | within[-1])
            for failed in reversed(range(older)):
                within[failed] &= group
                if failed:
                    within[failed] |= within[failed - 1]
        for failed, alive in enumerate(within[1:], 1):
            if (leaders := self._best_of(alive)) and leaders[0] >= self._voters - failed:
                return leaders
        return None

    def in_stages(self) -> Leaders:
        """Short ballots are the hardest to satisfy. Add those up until a sample of committees is all out."""
        runs, sums = self._runs, _Sums(self._satisfied, self._voters)
        lost = ~self._satisfied.directly(self._ballots, self._satisfied.sample) * self._counts[:, None]
        fewest = lost.cumsum(axis=0, dtype=np.uint32).min(axis=1)
        stage = int(np.searchsorted(fewest, self.affordable, "right")) + 4
        sums.count(runs[:stage])
        if stage + 10 < len(runs):
            alive = sums.reaching(int(self._counts[:stage].sum()) - self.affordable)
            if leaders := self._best_of(alive):
                return leaders
        sums.count(runs[stage:])
        return sums.leaders()


def leaders_of(satisfied: Satisfied, tally: Tally) -> Leaders:
    """The most voters that a scanned committee satisfies, and the committees that do."""
    voters = sum(tally.values())
    if len(tally) <= _MOST_SIEVED and voters < 1 << 31:
        sieve = _Sieve(satisfied, tally)
        if sieve.affordable <= _NEARLY_ALL and (leaders := sieve.by_groups()):
            return leaders
        if len(tally) >= _FEWEST_STAGED:
            return sieve.in_stages()
    sums = _Sums(satisfied, voters)
    sums.count(tally.items())
    return sums.leaders()
