"""Every election of one shape, or one from each group that a rule cannot tell apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import StrEnum
from functools import cache, lru_cache
from itertools import combinations_with_replacement, islice, permutations, product
from math import comb, factorial, gcd, prod
from operator import add
from typing import NamedTuple

from varvote.core.bits import indices, mask_of
from varvote.core.election import Election, from_masks
from varvote.search.elections.blocs import three_blocs, two_blocs


class Shape(NamedTuple):
    """The numbers of candidates and voters, m and n. Its size is m + n."""

    candidates: int
    voters: int

    @property
    def size(self) -> int:
        return self.candidates + self.voters

    @property
    def rank(self) -> tuple[int, int]:
        """One counterexample is smaller than another if this is lower."""
        return self.size, self.candidates


def shape_of(election: Election) -> Shape:
    return Shape(election.n_candidates, election.n_voters)


def shapes_of_size(size: int) -> list[Shape]:
    return [Shape(m, size - m) for m in range(1, size)]


def shapes_below(shape: Shape) -> list[Shape]:
    return [s for size in range(2, shape.size + 1) for s in shapes_of_size(size) if s.rank < shape.rank]


class Kind(StrEnum):
    """Which elections count as the same."""

    LABELLED = "labelled"  # none
    MULTISETS = "multisets"  # those that differ in the order of the voters
    CLASSES = "classes"  # those that differ in the order of voters and of candidates
    SCORES = "scores"  # those with the same score for each candidate
    SORTED_SCORES = "sorted-scores"  # those with the same scores in any order
    TWO_BLOCS = "two-blocs"  # these two are families that leave most elections out
    THREE_BLOCS = "three-blocs"


SCORE_KINDS = frozenset({Kind.SCORES, Kind.SORTED_SCORES})
_FAMILIES = {Kind.TWO_BLOCS: two_blocs, Kind.THREE_BLOCS: three_blocs}


@cache
def how_many(kind: Kind, shape: Shape) -> int:
    """The number of elections that `elections_of` gives, without listing them."""
    m, n = shape
    match kind:
        case Kind.LABELLED:
            return 1 << (m * n)
        case Kind.MULTISETS:
            return comb((1 << m) + n - 1, n)
        case Kind.SCORES:
            return int((n + 1) ** m)
        case Kind.SORTED_SCORES:
            return comb(m + n, m)
        case Kind.CLASSES:
            return _count_classes(min(m, n), max(m, n))
        case Kind.TWO_BLOCS | Kind.THREE_BLOCS:
            return len(_FAMILIES[kind](m, n))


def elections_of(kind: Kind, shape: Shape, start: int = 0, stop: int | None = None) -> Iterator[Election]:
    """One election for each group of that kind, in a fixed order, from number `start` to before `stop`."""
    m, n = shape
    rows: Iterator[tuple[int, ...]]
    match kind:
        case Kind.LABELLED:
            rows = product(range(1 << m), repeat=n)
        case Kind.MULTISETS:
            rows = combinations_with_replacement(range(1 << m), n)
        case Kind.CLASSES if m <= n:
            rows = iter(_classes(m, n))
        case Kind.CLASSES:
            columns = islice(_classes(n, m), start, stop)
            return (from_masks(m, _transposed(approvers, n)) for approvers in columns)
        case Kind.TWO_BLOCS | Kind.THREE_BLOCS:
            rows = iter(_FAMILIES[kind](m, n))
        case Kind.SCORES:
            return (with_scores(scores, n) for scores in islice(product(range(n + 1), repeat=m), start, stop))
        case Kind.SORTED_SCORES:
            rising = islice(combinations_with_replacement(range(n + 1), m), start, stop)
            return (with_scores(scores[::-1], n) for scores in rising)
    return (from_masks(m, masks) for masks in islice(rows, start, stop))


def with_scores(scores: tuple[int, ...], voters: int) -> Election:
    """Each candidate is approved by the first so many voters."""
    masks = [0] * voters
    for candidate, score in enumerate(scores):
        for voter in range(score):
            masks[voter] |= 1 << candidate
    return from_masks(len(scores), tuple(masks), scores=scores)


def _transposed(columns: Sequence[int], length: int) -> tuple[int, ...]:
    return tuple(
        mask_of(c for c, column in enumerate(columns) if row in indices(column)) for row in range(length)
    )


@lru_cache(maxsize=8)
def _classes(width: int, rows: int) -> list[tuple[int, ...]]:
    """0/1 matrices up to the order of rows and of columns, by orderly generation.

    A multiset of rows is a number whose digits count each row. It stands for its class if no permutation
    of the columns gives a larger number. That stays true when its lowest row is removed, so only
    representatives need to be extended.
    """
    digit = rows.bit_length()
    orders = list(permutations(range(width)))
    weights = [
        [1 << (digit * mask_of(order[c] for c in indices(row))) for order in orders]
        for row in range(1 << width)
    ]
    found: list[tuple[int, ...]] = []

    def extend(chosen: tuple[int, ...], codes: list[int]) -> None:
        if len(chosen) == rows:
            found.append(chosen)
            return
        highest = chosen[-1] if chosen else (1 << width) - 1
        for row in range(highest + 1):
            grown = list(map(add, codes, weights[row]))
            if grown[0] == max(grown):
                extend((*chosen, row), grown)

    extend((), [0] * len(orders))
    return found


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for part in range(1, min(total, largest) + 1):
        yield from ((part, *rest) for rest in _partitions(total - part, part))


def _count_classes(width: int, rows: int) -> int:
    """Burnside's lemma, over the cycle types of the permutations of the columns."""
    total = 0
    for cycles in _partitions(width, width):
        symmetries = prod(length**times * factorial(times) for length, times in Counter(cycles).items())
        # fixed[k]: the multisets of k rows that such a permutation leaves as they are
        fixed = [1]
        for k in range(1, rows + 1):
            terms = (fixed[k - j] << sum(gcd(j, length) for length in cycles) for j in range(1, k + 1))
            fixed.append(sum(terms) // k)
        total += factorial(width) // symmetries * fixed[rows]
    return total // factorial(width)
