"""Regular elections, whose exact ties enumeration cannot reach and random draws seldom hit.

A bloc of voters casts every ballot of one length from its own list of candidates, equally often. Two blocs
split the candidates between them. A third may use the start of the first one's list.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from math import comb

from varvote.core.bits import mask_of

Ballots = tuple[int, ...]


def _blocs(candidates: range, voters: int) -> Iterator[Ballots]:
    for length in range(1, len(candidates) + 1):
        times, left_over = divmod(voters, comb(len(candidates), length))
        if not left_over:
            yield tuple(map(mask_of, combinations(candidates, length))) * times


def _pairs(m: int, n: int, border: int) -> Iterator[Ballots]:
    for voters in range(1, n):
        for first in _blocs(range(border), voters):
            yield from (first + second for second in _blocs(range(border, m), n - voters))


@cache
def two_blocs(m: int, n: int) -> list[Ballots]:
    return [ballots for border in range(1, m // 2 + 1) for ballots in _pairs(m, n, border)]


@cache
def three_blocs(m: int, n: int) -> list[Ballots]:
    found = {
        tuple(sorted(pair + third)): None
        for border in range(1, m)
        for voters in range(1, n - 1)
        for pair in _pairs(m, n - voters, border)
        for width in range(1, border + 1)
        for third in _blocs(range(width), voters)
    }
    return list(found)
