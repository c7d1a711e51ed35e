"""The exact total of every committee, in one array. It serves any objective."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.outcome import Outcome
from varvote.solvers.bitsets import outcome_of
from varvote.solvers.lazy import check_time
from varvote.solvers.worths import Tally, Worths

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_CHUNK = 1 << 20  # worths gathered at a time
_REMEMBERED_CANDIDATES = 18


def _integers(limit: int) -> np.dtype[np.generic]:
    """The narrowest signed type that holds ±limit, or Python's own integers."""
    return np.min_scalar_type(-limit - 1)


class _Scanner:
    """A committee is a high part and a low part. For one ballot, the worths of all the low parts depend on
    the high part only through its size and its hits, so they are one row of a small table."""

    def __init__(self, worths: Worths) -> None:
        m = worths.m
        self.worths = worths
        self.low = low = min(m, 5 if m < 13 else 6)
        self.high = high = m - low
        lows = np.arange(1 << low)
        self.highs = np.arange(1 << high, dtype=np.int32)
        self.starts = np.bitwise_count(self.highs).astype(np.int32) * (high + 1)
        self.lengths = m + 1 if any(map(any, worths.curves[2:])) else 1
        approved, size, hits = np.ogrid[: self.lengths, : m + 1, : m + 1]
        table = worths.of_each(hits, size, approved).astype(_integers(worths.span))
        ballot, size, hits, part = np.ix_(lows, np.arange(high + 1), np.arange(high + 1), lows)
        rows = table[:, size + np.bitwise_count(part), hits + np.bitwise_count(ballot & part)]
        self.rows = np.ascontiguousarray(rows).reshape(-1, 1 << low)
        self.last: tuple[Tally, Array] | None = None

    def _add(self, totals: Array, tally: Tally) -> None:
        ballots = np.fromiter(tally, np.int32, len(tally))
        counts = np.array(list(tally.values()), totals.dtype)
        tables = ballots & (1 << self.low) - 1
        if self.lengths > 1:
            tables += np.bitwise_count(ballots).astype(np.int32) << self.low
        tables *= (self.high + 1) ** 2
        step = max(1, _CHUNK >> self.worths.m)
        for at in range(0, len(ballots), step):
            if at:
                check_time()
            part = slice(at, at + step)
            places = self.starts + np.bitwise_count(ballots[part, None] >> self.low & self.highs)
            worths = self.rows.take(places + tables[part, None], axis=0).reshape(len(places), -1)
            for worth, count in zip(worths, counts[part], strict=True):
                totals += worth if count == 1 else worth.astype(totals.dtype) * count

    def totals(self, tally: Tally) -> Array:
        """An audit asks about one election after another that differ in a ballot or two, so start from the
        last totals where that is less work."""
        # Twice the range, because a difference of two elections is added one ballot at a time.
        kind = _integers(2 * self.worths.span * sum(tally.values()) + 1)
        totals, work = None, tally
        if (last := self.last) is not None and last[1].dtype == kind:
            change = {b: tally.get(b, 0) - last[0].get(b, 0) for b, _ in tally.items() ^ last[0].items()}
            if len(change) < len(tally):
                totals, work = last[1].copy(), change
        if totals is None:
            totals = np.zeros(1 << self.worths.m, kind)
        self._add(totals, work)
        if self.worths.m <= _REMEMBERED_CANDIDATES:
            self.last = tally, totals
        return totals


_scanner = lru_cache(maxsize=48)(_Scanner)


def best_by_totals(worths: Worths, tally: Tally) -> Outcome:
    totals = _scanner(worths).totals(tally)
    wins = totals == totals[worths.least_size :].max()
    wins[: worths.least_size] = False
    return outcome_of(worths.m, int.from_bytes(np.packbits(wins, bitorder="little").tobytes(), "little"))
