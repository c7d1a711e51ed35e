"""Plain ways to choose winners from scores, against which a rule's behaviour is compared.

A pattern says who must win and who may. The two differ where its words leave a tie open.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple


class Kind(Enum):
    QUOTA = "quota"
    """Everyone with at least that many approvals."""
    ABOVE_QUOTA = "above-quota"
    """Everyone with more than that many, and nobody with fewer."""
    TOP_WITH_TIES = "top-with-ties"
    """That many top scorers, and all who tie with the last of them."""
    TOP = "top"
    """That many top scorers."""
    NEAR_LEADER = "near-leader"
    """Everyone within that many approvals of the leader."""
    SHARE_OF_LEADER = "share-of-leader"
    """Everyone with at least that share of the leader's score."""
    FIRST_GAP = "first-gap"
    """Everyone above the first gap of at least that many approvals."""
    LARGEST_GAP = "largest-gap"
    """Everyone above the largest gap."""
    ABOVE_MEAN = "above-mean"
    """Everyone above the mean score, and nobody below it."""
    HALF_OF_APPROVALS = "half-of-approvals"
    """The fewest top scorers who hold more than half of all approvals."""


class Pattern(NamedTuple):
    kind: Kind
    number: int | Fraction = 0
    """The "that many" of its kind, if it has one."""

    def predict(self, scores: Sequence[int]) -> tuple[frozenset[int], frozenset[int]]:
        """Those who are in every winning committee, and those outside whom nobody is in any."""
        sure, possible = self._bars(sorted(scores, reverse=True))
        return _reaching(scores, sure), _reaching(scores, possible)

    def _bars(self, falling: list[int]) -> tuple[int | Fraction, int | Fraction]:
        """The scores from which a candidate must win, and may."""
        number, top = self.number, falling[0]
        gaps = [(above - below, above) for above, below in pairwise(falling)]
        open_question = top + 1, 0
        match self.kind:
            case Kind.QUOTA:
                return number, number
            case Kind.ABOVE_QUOTA:
                return number + 1, number
            case Kind.TOP_WITH_TIES:
                return falling[int(number) - 1], falling[int(number) - 1]
            case Kind.TOP:
                return _top_bars(falling, int(number))
            case Kind.NEAR_LEADER:
                return top - number, top - number
            case Kind.SHARE_OF_LEADER:
                return (number * top, number * top) if top else open_question
            case Kind.FIRST_GAP:
                bars = [above for gap, above in gaps if gap >= number]
                return (bars[0], bars[0]) if bars else open_question
            case Kind.LARGEST_GAP:
                largest = max(gaps, default=(0, 0))[0]
                bars = [above for gap, above in gaps if gap == largest]
                return (bars[0], bars[-1]) if largest else open_question
            case Kind.ABOVE_MEAN:
                return sum(falling) // len(falling) + 1, Fraction(sum(falling), len(falling))
            case Kind.HALF_OF_APPROVALS:
                total = sum(falling)
                too_few = sum(2 * held <= total for held in accumulate(falling))
                return _top_bars(falling, too_few + 1) if total else open_question


def _top_bars(falling: list[int], size: int) -> tuple[int, int]:
    last = falling[size - 1]
    tied_across = size < len(falling) and falling[size] == last
    return (last + 1 if tied_across else last), last


def _reaching(scores: Sequence[int], bar: int | Fraction) -> frozenset[int]:
    least = -(-bar // 1)  # a whole number compares faster than a fraction
    return frozenset(candidate for candidate, score in enumerate(scores) if score >= least)
