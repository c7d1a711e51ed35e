"""A compact family of committees: fixed members plus any choice from a pool, within a range of sizes."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import NamedTuple

from varvote.core.bits import indices, mask_of


class Block(NamedTuple):
    """Every committee of `least` to `most` members that holds `fixed` and lies within `fixed | pool`."""

    fixed: int
    pool: int
    least: int
    most: int

    def _takes(self) -> range:
        base = self.fixed.bit_count()
        return range(self.least - base, self.most - base + 1)

    def total(self) -> int:
        """The number of committees."""
        free, takes = self.pool.bit_count(), self._takes()
        if len(takes) == free + 1:
            return 1 << free
        ways, total = comb(free, takes.start), 0
        for take in takes:
            total += ways
            ways = ways * (free - take) // (take + 1)
        return total

    def holds(self, committee: int) -> bool:
        return (committee & ~self.pool) == self.fixed and self.least <= committee.bit_count() <= self.most

    def of_size(self, size: int) -> Iterator[int]:
        """In lexicographic order."""
        if self.least <= size <= self.most:
            for chosen in combinations(indices(self.pool), size - self.fixed.bit_count()):
                yield self.fixed | mask_of(chosen)

    def committees(self) -> Iterator[int]:
        for size in range(self.least, self.most + 1):
            yield from self.of_size(size)

    def nth(self, rank: int) -> int:
        """The committee at that place in the order of `committees`, without listing those before it."""
        pool = indices(self.pool)
        for take in self._takes():
            ways = comb(len(pool), take)
            if rank < ways:
                break
            rank -= ways
        committee = self.fixed
        for place, candidate in enumerate(pool):
            with_it = comb(len(pool) - place - 1, take - 1) if take else 0
            if rank < with_it:
                committee |= 1 << candidate
                take -= 1
            else:
                rank -= with_it
        return committee

    def distances(self, ballot: int) -> tuple[int, int]:
        """The least and greatest symmetric difference from the ballot."""
        base = (self.fixed ^ ballot).bit_count()
        liked, others = (self.pool & ballot).bit_count(), (self.pool & ~ballot).bit_count()
        nearest = min(base + take - 2 * min(take, liked) for take in self._takes())
        furthest = max(base - take + 2 * min(take, others) for take in self._takes())
        return nearest, furthest

    def meet(self, other: Block) -> Block | None:
        """The committees that are in both."""
        fixed = self.fixed | other.fixed
        if fixed & ~(self.fixed | self.pool) or fixed & ~(other.fixed | other.pool):
            return None
        return block(fixed, self.pool & other.pool, max(self.least, other.least), min(self.most, other.most))


def block(fixed: int, pool: int, least: int, most: int) -> Block | None:
    """A block whose bounds are all reached and whose pool is really optional, or None if it is empty."""
    pool &= ~fixed
    base, full = fixed.bit_count(), (fixed | pool).bit_count()
    least, most = max(least, base), min(most, full)
    if least > most:
        return None
    if most == base:
        return Block(fixed, 0, base, base)
    if least == full:
        return Block(fixed | pool, 0, full, full)
    return Block(fixed, pool, least, most)
