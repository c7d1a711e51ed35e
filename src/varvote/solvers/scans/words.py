"""Sets of committees with 64 of them to a machine word, and the scan for covers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from varvote.core.bits import indices, mask_of
from varvote.core.outcome import Outcome
from varvote.solvers.tiny.bitsets import layers, outcome_of

if TYPE_CHECKING:
    from varvote.solvers.worths import Array, Tally

WORD = np.dtype("<u8")
_IN_WORD = layers(6)


def counts_of(tally: Tally) -> Array:
    """The ballots' counts, in a type that their sum cannot overflow."""
    return np.array(list(tally.values()), np.int64 if sum(tally.values()) < 2**62 else object)


def outcome_of_flags(m: int, wins: Array) -> Outcome:
    """The outcome in which committee S wins if `wins[S]`."""
    return outcome_of(m, int.from_bytes(np.packbits(wins, bitorder="little").tobytes(), "little"))


def packed(flags: Array) -> Array:
    """Rows of booleans as rows of words."""
    return np.packbits(flags, axis=-1, bitorder="little").view(WORD)


@lru_cache(maxsize=16)
def _by_size(words: int) -> tuple[Array, list[int]]:
    """The places of the words in order of their number of ones, and where each number starts."""
    ones = np.bitwise_count(np.arange(words))
    order = np.argsort(ones, kind="stable")
    return order, np.searchsorted(ones[order], range(words.bit_length() + 1)).tolist()


class Numbers:
    """The set of numbers whose bits are set in an array of words, sorted by their number of ones."""

    def __init__(self, words: Array) -> None:
        self._word = words.item
        self._order, self._starts = _by_size(words.size)
        self._words = words.ravel().take(self._order)
        self._unions: list[int] = np.bitwise_or.reduceat(self._words, self._starts[:-1]).tolist()
        # A number's ones are those of its word's place, and those of its place within the word.
        self.sizes: set[int] = set()
        for outer, union in enumerate(self._unions):
            if union:
                self.sizes.update([outer + inner for inner, layer in enumerate(_IN_WORD) if union & layer])

    def __contains__(self, number: int) -> bool:
        place, bit = divmod(number, 64)
        return bool((self._word(place) >> bit) & 1)

    def of_size(self, size: int) -> Iterator[int]:
        for outer, union in enumerate(self._unions):
            if 0 <= size - outer <= 6 and union & _IN_WORD[size - outer]:
                start, end = self._starts[outer : outer + 2]
                words = self._words[start:end] & np.uint64(_IN_WORD[size - outer])
                (used,) = words.nonzero()
                places = self._order[start:end][used]
                for place, word in zip(places.tolist(), words[used].tolist(), strict=True):
                    for bit in indices(word):
                        yield 64 * place + bit


class FewNumbers:
    """The same questions, answered faster from a short list."""

    def __init__(self, numbers: list[int]) -> None:
        self._numbers = dict.fromkeys(numbers)
        self.sizes = set(map(int.bit_count, numbers))

    def __contains__(self, number: int) -> bool:
        return number in self._numbers

    def of_size(self, size: int) -> Iterator[int]:
        return (number for number in self._numbers if number.bit_count() == size)


def numbers_in(words: Array) -> Numbers | FewNumbers:
    """The set whose bits these are, in the form that suits its size."""
    (used,) = (words != 0).nonzero()
    if len(used) > 30:
        return Numbers(words)
    pairs = zip(used.tolist(), words.take(used).tolist(), strict=True)
    return FewNumbers([64 * place + bit for place, word in pairs for bit in indices(word)])


@lru_cache(maxsize=4)
def _missing(low: int) -> Array:
    """For each ballot, the committees that miss it."""
    parts = np.arange(1 << low, dtype=np.uint16)
    return packed((parts[:, None] & parts) == 0)


@lru_cache(maxsize=8)
def _up_to_four(m: int) -> Array:
    return np.array(
        [mask_of(chosen) for size in range(5) for chosen in combinations(range(m), size)], np.int32
    )


def scan_covers(m: int, ballots: Iterable[int]) -> list[int]:
    """The smallest covers, for 10 to 30 candidates."""
    masks = np.array(sorted(filter(None, ballots), key=int.bit_count), np.int32)
    # Covers are often tiny, and a few short ballots rule out most of the tiny committees.
    alive, at, step = _up_to_four(m), 0, 10
    while at < len(masks) and len(alive):
        alive = alive[(masks[at : at + step, None] & alive).min(axis=0) > 0]
        at, step = at + step, min(3 * step, 200)
    if not len(alive):
        return _scan_all(m, masks)
    smallest: list[int] = alive[np.bitwise_count(alive) == np.bitwise_count(alive[0])].tolist()
    return smallest


def _scan_all(m: int, masks: Array) -> list[int]:
    """A committee fails if it lies within the complement of a ballot. Mark the complements, then pass each
    mark down to the subsets, a candidate at a time: the cost of that does not depend on the voters."""
    low, rows = 10, 1 << (m - 10)
    fails = np.zeros((rows, 1 << (low - 6)), WORD)
    for at in range(0, len(masks), 1 << 14):
        part = masks[at : at + (1 << 14)]
        high_parts, low_parts = np.divmod(part, 1 << low)
        np.bitwise_or.at(fails, rows - 1 - high_parts, _missing(low).take(low_parts, axis=0))
    for candidate in range(m - low):
        halves = fails.reshape(rows >> (candidate + 1), 2, -1)
        without = halves[:, 0]
        without |= halves[:, 1]
    covers = Numbers(np.invert(fails, out=fails))
    return list(covers.of_size(min(covers.sizes)))
