"""The exact total of every committee, in one array. It serves any objective."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.outcome import Outcome
from varvote.solvers.lazy import check_time
from varvote.solvers.scans.words import outcome_of_flags
from varvote.solvers.worths import Tally, Worths

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_CHUNK = 1 << 20  # worths gathered at a time
_REMEMBERED_CANDIDATES = 18


def _integers(limit: int) -> np.dtype[np.generic]:
    """The narrowest signed type that holds ±limit, or Python's own integers."""
    return np.min_scalar_type(-limit - 1)


class _Scanner(ABC):
    """A committee is a high part and a low part. For one ballot, the worths of all the low parts depend on
    the high part only through a count or two, so they are one row of a small table."""

    _rows: Array

    def __init__(self, worths: Worths) -> None:
        self._worths = worths
        self._low = min(worths.m, 5 if worths.m < 13 else 6)
        self._high = worths.m - self._low
        self._lows = np.arange(1 << self._low)
        self._highs = np.arange(1 << self._high, dtype=np.int32)
        self._last: tuple[Tally, Array] | None = None

    @abstractmethod
    def _rows_for(self, ballots: Array) -> Array:
        """For each ballot and each high part, the number of its row."""

    def _add(self, totals: Array, tally: Tally) -> None:
        ballots = np.fromiter(tally, np.int32, len(tally))
        counts = np.array(list(tally.values()), totals.dtype)
        step = max(1, _CHUNK >> self._worths.m)
        for start in range(0, len(ballots), step):
            if start:
                check_time()
            part = slice(start, start + step)
            worths = self._rows.take(self._rows_for(ballots[part]), axis=0).reshape(-1, len(totals))
            for worth, count in zip(worths, counts[part], strict=True):
                totals += worth if count == 1 else worth.astype(totals.dtype) * count

    def totals(self, tally: Tally) -> Array:
        """An audit asks about one election after another that differ in a ballot or two, so start from the
        last totals where that is less work."""
        # Twice the range, because a difference of two elections is added one ballot at a time.
        kind = _integers(2 * self._worths.span * sum(tally.values()) + 1)
        totals, work = None, tally
        if (last := self._last) is not None and last[1].dtype == kind:
            change = {b: tally.get(b, 0) - last[0].get(b, 0) for b, _ in tally.items() ^ last[0].items()}
            if len(change) < len(tally):
                totals, work = last[1].copy(), change
        if totals is None:
            totals = np.zeros(1 << self._worths.m, kind)
        self._add(totals, work)
        if self._worths.m <= _REMEMBERED_CANDIDATES:
            self._last = tally, totals
        return totals


class _HitsScanner(_Scanner):
    """A row for each low part of a ballot, and each size and number of hits of a high part."""

    def __init__(self, worths: Worths) -> None:
        super().__init__(worths)
        m, counts = worths.m, np.arange(self._high + 1)
        self._first_rows = np.bitwise_count(self._highs).astype(np.int32) * len(counts)
        # A ballot's length matters only where non-members count.
        self._lengths = m + 1 if any(map(any, worths.curves[2:])) else 1
        approved, size, hits = np.ogrid[: self._lengths, : m + 1, : m + 1]
        table = worths.of_each(hits, size, approved).astype(_integers(worths.span))
        ballot, size, hits, part = np.ix_(self._lows, counts, counts, self._lows)
        rows = table[:, size + np.bitwise_count(part), hits + np.bitwise_count(ballot & part)]
        self._rows = np.ascontiguousarray(rows).reshape(-1, len(self._lows))

    def _rows_for(self, ballots: Array) -> Array:
        tables = ballots % len(self._lows)
        if self._lengths > 1:
            tables += np.bitwise_count(ballots).astype(np.int32) << self._low
        hits = np.bitwise_count((ballots[:, None] >> self._low) & self._highs)
        rows: Array = self._first_rows + hits + tables[:, None] * (self._high + 1) ** 2
        return rows


class _AgreementScanner(_Scanner):
    """A row for each low part of a ballot, and each distance between the high parts."""

    def __init__(self, worths: Worths) -> None:
        super().__init__(worths)
        by_distance = np.array(worths.by_agreement[::-1], _integers(worths.span))
        ballot, distance, part = np.ix_(self._lows, np.arange(self._high + 1), self._lows)
        self._rows = by_distance[distance + np.bitwise_count(ballot ^ part)].reshape(-1, len(self._lows))

    def _rows_for(self, ballots: Array) -> Array:
        distances = np.bitwise_count((ballots[:, None] >> self._low) ^ self._highs)
        rows: Array = distances + ballots[:, None] % len(self._lows) * (self._high + 1)
        return rows


@lru_cache(maxsize=48)
def _scanner(worths: Worths) -> _Scanner:
    return _AgreementScanner(worths) if worths.by_agreement else _HitsScanner(worths)


def best_by_totals(worths: Worths, tally: Tally) -> Outcome:
    """The committees with the highest total."""
    totals = _scanner(worths).totals(tally)
    wins = totals == totals[worths.least_size :].max()
    wins[: worths.least_size] = False
    return outcome_of_flags(worths.m, wins)
