"""Sets of candidates as integers: bit c stands for candidate c."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby


def mask_of(candidates: Iterable[int]) -> int:
    mask = 0
    for candidate in candidates:
        mask |= 1 << candidate
    return mask


def _indices(mask: int) -> tuple[int, ...]:
    found = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return tuple(found)


# Only narrow masks are remembered, so that the caches stay small on wide elections.
_NARROW = 1 << 14
_narrow_indices = lru_cache(maxsize=None)(_indices)


def indices(mask: int) -> tuple[int, ...]:
    """The members, in rising order."""
    return _narrow_indices(mask) if mask < _NARROW else _indices(mask)


@lru_cache(maxsize=_NARROW)
def _narrow_members(mask: int) -> frozenset[int]:
    return frozenset(_narrow_indices(mask))


def members(mask: int) -> frozenset[int]:
    return _narrow_members(mask) if mask < _NARROW else frozenset(_indices(mask))


SHORTEST_RUN = 5
"""This many candidates in a row are abbreviated."""


def set_code(mask: int) -> str:
    """The set as Python.

    >>> set_code(0b1_0111_1101)
    '{0, *range(2, 7), 8}'
    """
    pieces = []
    for _, entries in groupby(enumerate(indices(mask)), lambda entry: entry[1] - entry[0]):
        run = [candidate for _, candidate in entries]
        pieces += [f"*range({run[0]}, {run[-1] + 1})"] if len(run) >= SHORTEST_RUN else list(map(str, run))
    return "{" + ", ".join(pieces) + "}" if mask else "set()"


BYTE = 8


@lru_cache(maxsize=1 << 14)
def moving_table(new_index: tuple[int, ...]) -> bytes:
    """For `bytes.translate` on masks of at most eight candidates: moves bit c to `new_index[c]`."""
    table = [0]
    for place in new_index:
        table += [mask | 1 << place for mask in table]
    return bytes(table).ljust(256)
