"""Every committee of a few candidates at once, in the bits and lanes of Python integers."""

from array import array
from functools import cache, lru_cache
from math import lcm

from varvote.core.bits import indices
from varvote.core.election import Election
from varvote.core.outcome import Outcome, plain
from varvote.solvers.objectives import Objective


@lru_cache(maxsize=256)
class _Lanes(dict[int, int]):
    """For each ballot, its worth for every committee, in 32-bit lanes."""

    def __init__(self, objective: Objective, m: int) -> None:
        worth = {
            (hits, size, approved): objective.worth(hits, size, approved, m)
            for approved in range(m + 1)
            for size in range(objective.least_size, m + 1)
            for hits in range(max(0, size + approved - m), min(size, approved) + 1)
        }
        scale = lcm(*(value.denominator for value in worth.values()))
        floor = min(worth.values())
        self.table = {key: int((value - floor) * scale) for key, value in worth.items()}
        self.m = m

    def __missing__(self, ballot: int) -> int:
        approved, table = ballot.bit_count(), self.table
        lanes = [
            table.get(((s & ballot).bit_count(), s.bit_count(), approved), 0) for s in range(1 << self.m)
        ]
        self[ballot] = packed = int.from_bytes(array("I", lanes).tobytes(), "little")
        return packed


def best_committees(election: Election, objective: Objective) -> Outcome:
    """The committees with the highest total worth."""
    lanes, total = _Lanes(objective, election._m), 0
    for ballot, count in zip(election._masks, election._counts, strict=True):
        total += lanes[ballot] * count
    totals = array("I", total.to_bytes(4 << election._m, "little"))
    best = max(totals[objective.least_size :])
    return plain(frozenset([s for s in range(objective.least_size, len(totals)) if totals[s] == best]))


@cache
def _meeting(m: int, ballot: int) -> int:
    return sum(1 << s for s in range(1 << m) if s & ballot or not ballot)


@cache
def _layers(m: int) -> list[int]:
    return [sum(1 << s for s in range(1 << m) if s.bit_count() == k) for k in range(m + 1)]


def smallest_covers(election: Election) -> Outcome:
    """The smallest committees that meet every non-empty ballot."""
    covers = -1
    for ballot in election._masks:
        covers &= _meeting(election._m, ballot)
    return plain(frozenset(indices(next(covers & layer for layer in _layers(election._m) if covers & layer))))


def greedy_covers(election: Election) -> Outcome:
    """Every committee that the greedy cover reaches under some way of breaking its ties."""
    runs = [run for run in zip(election._masks, election._counts, strict=True) if run[0]]
    found, seen, stack = set(), {0}, [0]
    while stack:
        committee = stack.pop()
        gains = [0] * election._m
        for ballot, count in runs:
            if not ballot & committee:
                for candidate in indices(ballot):
                    gains[candidate] += count
        best = max(gains)
        if not best:
            found.add(committee)
            continue
        for candidate, gain in enumerate(gains):
            if gain == best and (grown := committee | 1 << candidate) not in seen:
                seen.add(grown)
                stack.append(grown)
    return plain(frozenset(found))
