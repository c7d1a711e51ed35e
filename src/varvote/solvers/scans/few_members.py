"""The best committees where no winner has more than a few members, by scoring just the committees that
small."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.outcome import Outcome, plain
from varvote.solvers.lazy import check_time
from varvote.solvers.worths import Tally, Worths

if TYPE_CHECKING:
    from varvote.solvers.worths import Array


@lru_cache(maxsize=16)
def _committees(m: int, most: int) -> Array:
    """Every committee of at most that many members, for up to 64 candidates."""
    committees = np.zeros(1, np.uint64)
    for candidate in range(m):
        with_room = committees[np.bitwise_count(committees) < most]
        committees = np.concatenate([committees, with_room | np.uint64(1 << candidate)])
    return committees


def best_with_few_members(worths: Worths, tally: Tally) -> Outcome:
    """The committees with the highest total, for an objective under which the empty one competes."""
    committees, most = _committees(worths.m, worths.most_size), worths.most_size
    kind = np.int64 if worths.span * sum(tally.values()) < 2**62 else object
    sizes, hits = np.ogrid[: most + 1, : most + 1]
    row_starts = np.bitwise_count(committees).astype(np.intp) * (most + 1)
    tables = {}  # for each length of ballot, its worth at each size and number of hits
    totals = np.zeros(len(committees), kind)
    for ballot, count in tally.items():
        check_time()
        approved = ballot.bit_count()
        if approved not in tables:
            tables[approved] = worths.of_each(hits, sizes, approved).astype(kind).ravel()
        totals += (tables[approved] * count).take(
            row_starts + np.bitwise_count(committees & np.uint64(ballot))
        )
    return plain(frozenset(committees[totals == totals.max()].tolist()))
