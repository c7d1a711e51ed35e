"""A family of committees of a few candidates as one integer: bit S stands for the committee S."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import compress, count

from varvote.core.bits import indices
from varvote.core.internal import blocks_of, listed_masks
from varvote.core.outcome import Outcome, plain

_FEW = 64
_DIGITS = bytes.maketrans(b"01", b"\0\1")


@lru_cache(maxsize=32)
def holders(m: int) -> list[int]:
    """For each candidate, the committees that hold it."""
    if not m:
        return []
    half = 1 << (m - 1)
    # The committees with the last candidate are the upper half, and the two halves are otherwise alike.
    upper_half = ((1 << half) - 1) << half
    return [*(bits | (bits << half) for bits in holders(m - 1)), upper_half]


@lru_cache(maxsize=32)
def layers(m: int) -> list[int]:
    """For each size, the committees of that size."""
    if not m:
        return [1]
    fewer, half = layers(m - 1), 1 << (m - 1)
    without_last, with_last = [*fewer, 0], [0, *fewer]
    return [lower | (upper << half) for lower, upper in zip(without_last, with_last, strict=True)]


def committees_in(bits: int) -> frozenset[int]:
    """The family's committees, each as a mask."""
    if bits.bit_count() <= _FEW:
        return frozenset(indices(bits))
    flags = f"{bits:b}"[::-1].encode().translate(_DIGITS)  # a byte, 0 or 1, for each committee
    return frozenset(compress(count(), flags))


def outcome_of(m: int, bits: int) -> Outcome:
    """The outcome in which this family wins."""
    return plain(committees_in(bits)) if bits.bit_count() <= _FEW else _ManyTies(m, bits)


class _ManyTies(Outcome):
    """Thousands of ties in a kilobyte, compared without being listed."""

    _blocks = ()

    def __init__(self, m: int, bits: int) -> None:
        self._m = m
        self._bits = bits

    @cached_property
    def _masks(self) -> frozenset[int]:  # type: ignore[override]
        return committees_in(self._bits)

    @cached_property
    def _count(self) -> int:
        return self._bits.bit_count()

    def __bool__(self) -> bool:
        return True

    def _has(self, mask: int) -> bool:
        return mask < (1 << self._m) and bool((self._bits >> mask) & 1)

    @cached_property
    def least_size(self) -> int:
        return next(size for size, layer in enumerate(layers(self._m)) if self._bits & layer)

    @cached_property
    def greatest_size(self) -> int:
        return max(size for size, layer in enumerate(layers(self._m)) if self._bits & layer)

    @cached_property
    def always(self) -> frozenset[int]:
        return frozenset([c for c, held in enumerate(holders(self._m)) if self._bits & held == self._bits])

    @cached_property
    def ever(self) -> frozenset[int]:
        return frozenset([c for c, held in enumerate(holders(self._m)) if self._bits & held])

    def first(self, limit: int) -> tuple[list[frozenset[int]], bool]:
        listed: list[frozenset[int]] = []
        for layer in layers(self._m):
            if len(listed) < limit:
                listed += plain(committees_in(self._bits & layer)).first(limit - len(listed))[0]
        return listed, self._count <= limit

    def _within(self, families: list[int], index: int) -> int:
        return self._bits & families[index] if 0 <= index < len(families) else 0

    def of_size(self, size: int) -> Outcome:
        return outcome_of(self._m, self._within(layers(self._m), size))

    def holding(self, candidate: int) -> Outcome:
        return outcome_of(self._m, self._within(holders(self._m), candidate))

    def lacking(self, candidate: int) -> Outcome:
        return outcome_of(self._m, self._bits ^ self._within(holders(self._m), candidate))

    def __and__(self, other: Outcome) -> Outcome:
        if isinstance(other, _ManyTies):
            return outcome_of(self._m, self._bits & other._bits)
        return super().__and__(other)

    def __le__(self, other: Outcome) -> bool:
        if isinstance(other, _ManyTies):
            return self._bits & other._bits == self._bits
        return self._count <= other.count() and super().__le__(other)

    def __ge__(self, other: Outcome) -> bool:
        """Python asks this for `plain <= self`, because a subclass goes first."""
        return other.__le__(self) if blocks_of(other) else all(map(self._has, listed_masks(other)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _ManyTies):
            return self._bits == other._bits
        return isinstance(other, Outcome) and self._count == other.count() and super().__eq__(other)

    __hash__ = Outcome.__hash__
