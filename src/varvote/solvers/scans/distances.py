"""Questions about distance, answered by sifting an array of all committees. For up to 22 candidates."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from varvote.core.outcome import Outcome, plain
from varvote.solvers.lazy import check_time
from varvote.solvers.scans.words import counts_of, outcome_of_flags
from varvote.solvers.worths import Tally

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_CHUNK = 1 << 18  # distances computed at a time
_FEW_TIES = 64


def _within(committees: Array, ballots: Array, limits: Array) -> Array:
    """The committees that are within each ballot's limit. The fewer are left, the more ballots go at once."""
    start = 0
    while start < len(ballots) and len(committees):
        check_time()
        part = slice(start, start + max(1, (_CHUNK >> 3) // len(committees)))
        near = np.bitwise_count(ballots[part, None] ^ committees) <= limits[part, None]
        committees, start = committees[near.all(axis=0)], part.stop
    return committees


def _minimax(m: int, ballots: Array) -> tuple[Array, int]:
    """The winners and their greatest distance. Only a few ballots are ever compared with every committee."""
    committees = np.arange(1 << m, dtype=np.uint32)
    at_least = np.zeros(1 << m, np.uint8)  # each committee's greatest distance from the ballots used so far
    while True:
        check_time()
        hopeful = int(at_least.argmin())
        distances = np.bitwise_count(ballots ^ hopeful)
        radius = int(distances.max())
        if radius == at_least[hopeful]:
            return _within(committees[at_least == radius], ballots, np.full(len(ballots), radius)), radius
        np.maximum(at_least, np.bitwise_count(committees ^ ballots[distances.argmax()]), out=at_least)


def _voters_at(distance: int, committees: Array, ballots: Array, counts: Array) -> Array:
    """For each committee, the number of voters at exactly that distance."""
    step, voters = max(1, _CHUNK // len(ballots)), []
    for start in range(0, len(committees), step):
        check_time()
        distances = np.bitwise_count(committees[start : start + step, None] ^ ballots)
        voters.append((distances == distance) @ counts)
    return np.concatenate(voters)


def scan_nearest(m: int, tally: Tally, lexicographic: bool) -> Outcome:
    """The winners of minimax, or of leximax."""
    ballots = np.fromiter(tally, np.uint32, len(tally))
    winners, distance = _minimax(m, ballots)
    if lexicographic:
        counts = counts_of(tally)
        while distance > 0 and len(winners) > 1:
            voters = _voters_at(distance, winners, ballots, counts)
            winners = winners[voters == voters.min()]
            distance -= 1
    if len(winners) <= _FEW_TIES:
        return plain(frozenset(winners.tolist()))
    wins = np.zeros(1 << m, np.bool_)
    wins[winners] = True
    return outcome_of_flags(m, wins)


def scan_nearer(m: int, tally: Tally, committee: int) -> int | None:
    """A committee that is as near to every ballot as this one, and nearer to some."""
    # The nearest ballots rule out the most committees, so they go first.
    ballots = np.array(sorted(tally, key=lambda ballot: (ballot ^ committee).bit_count()), np.uint32)
    limits = np.bitwise_count(ballots ^ committee)
    as_near = _within(np.arange(1 << m, dtype=np.uint32), ballots, limits)
    # As no distance has grown, their sum has fallen exactly if one of them has.
    sums = np.zeros(len(as_near), np.int64)
    for candidate in range(m):
        approving = int(((ballots >> candidate) & 1).sum())
        sums += np.where((as_near >> candidate) & 1, len(ballots) - approving, approving)
    better = as_near[sums < limits.sum()]
    return int(better[np.bitwise_count(better ^ committee).argmin()]) if len(better) else None
