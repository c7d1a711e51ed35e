"""The sizes and shares at which a rule is likely to behave in a new way."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from varvote.search.scales.own_code import Number

_LARGEST = 10**8  # beyond any electorate: such a number stands for infinity
_LARGE = 12
_FINEST_SHARE = 10**5
_MOST = 16  # of each kind, so that a table of numbers cannot spread the search thin


class Hints(NamedTuple):
    """A whole number may count candidates, winners, names on a ballot, voters or votes: the search cannot
    tell which, and tries each. A share may be one of the voters, of the top score or of the candidates."""

    wholes: tuple[int, ...] = ()
    shares: tuple[Fraction, ...] = ()

    @property
    def largest(self) -> int:
        """The largest size that any hint calls for."""
        return max([*self.wholes, *(share.denominator for share in self.shares)], default=0)

    @property
    def are_large(self) -> bool:
        """Whether some number can only show its effect in elections that are far from small."""
        return self.largest >= _LARGE


def is_modest(number: Number) -> bool:
    """False for infinities, for numbers that stand for one, and for NaN, which does not equal itself."""
    return number == number and -_LARGEST <= number <= _LARGEST


def hints_from(numbers: Iterable[Number]) -> Hints:
    """What these numbers suggest.

    >>> hints_from([0, 1, 15, 0.05])
    Hints(wholes=(15,), shares=(Fraction(1, 20), Fraction(1, 15)))
    """
    exact = [abs(Fraction(number)) for number in numbers if is_modest(number)]
    simple = list(dict.fromkeys(number.limit_denominator(_FINEST_SHARE) for number in exact))
    wholes = [round(number) for number in simple if number >= 3][:_MOST]
    shares = [number for number in simple if 0 < number < 1]
    shares += [1 / number for number in simple if 1 < number <= 1000]  # as in `20 * score >= n`
    if 100 in wholes:
        shares += [number / 100 for number in simple if 1 <= number < 100]
    small = [whole for whole in [2, *wholes] if whole <= 20]
    if len(small) <= 4:  # as in `5 * score >= 3 * n`
        shares += [Fraction(low, high) for low in small for high in small if 2 < low < high]
    return Hints(tuple(sorted(set(wholes))), tuple(sorted(set(shares[:_MOST]))))
