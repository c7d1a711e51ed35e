"""Scores that note down every comparison made of them.

A `Traced` is a sum of multiples of the scores, with its value on one election. It is no `int`, so Python can
use it only through the methods here. Those either keep it exact, or note the condition under which their
answer stays the same, or give up. So the rule takes the same steps on all scores that meet the conditions.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import isfinite, lcm
from typing import Any, NamedTuple

from varvote.explaining.observer import first_change

Number = int | Fraction
Comparison = Callable[[Any, Any], bool]
_FLOAT_REACH = 1 << 80
_MOST_CONDITIONS = 1000  # more take long to note, and make a region too small to be of use


class Untraceable(BaseException):
    """The rule did something with a score that cannot be followed. No `except Exception` catches this."""


class Condition(NamedTuple):
    """The sum of `weights[c]` times the change in c's score is at least `-slack`."""

    weights: tuple[tuple[int, int], ...]
    slack: int


class _Opaque:
    """Overrides what every object allows, and would answer unlike a number. The rest raises a TypeError."""

    def _compare(self, compare: Comparison, other: object) -> bool:
        raise NotImplementedError

    def __lt__(self, other: object) -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: object) -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: object) -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: object) -> bool:
        return self._compare(operator.ge, other)

    def __eq__(self, other: object) -> bool:
        return self._compare(operator.eq, other)

    def __ne__(self, other: object) -> bool:
        return self._compare(operator.ne, other)

    def __hash__(self) -> int:
        raise Untraceable

    def __repr__(self) -> str:
        raise Untraceable

    def __bool__(self) -> bool:
        raise Untraceable


class Traced(_Opaque):
    def __init__(self, value: Number, weights: Mapping[int, Number], noted: set[Condition]) -> None:
        self._value, self._weights, self._noted = value, weights, noted
        self._on_first_use: Callable[[], None] | None = None

    def _used(self) -> Traced:
        if (action := self._on_first_use) is not None:
            self._on_first_use = None
            action()
        return self

    def _lifted(self, other: object) -> Traced:
        if isinstance(other, Traced):
            return other._used()
        if type(other) is int or type(other) is bool or type(other) is Fraction:
            return Traced(other, {}, self._noted)
        raise Untraceable

    def __add__(self, other: object) -> Traced:
        term, weights = self._lifted(other), dict(self._used()._weights)
        for candidate, weight in term._weights.items():
            weights[candidate] = weights.get(candidate, 0) + weight
        return Traced(self._value + term._value, weights, self._noted)

    def __mul__(self, other: object) -> Traced:
        factor = self._lifted(other)
        if factor._weights:
            raise Untraceable
        weights = {candidate: weight * factor._value for candidate, weight in self._used()._weights.items()}
        return Traced(self._value * factor._value, weights, self._noted)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Traced:
        return self * -1

    def __sub__(self, other: object) -> Traced:
        return self + -self._lifted(other)

    def __rsub__(self, other: object) -> Traced:
        return -self + other

    def __abs__(self) -> Traced:
        return self if self._compare(operator.ge, 0) else -self

    def __bool__(self) -> bool:
        return self._compare(operator.ne, 0)

    def __truediv__(self, other: object) -> _Share:
        if type(other) is not int or other <= 0 or type(self._value) is not int:
            raise Untraceable
        return _Share(self, other)

    def _compare(self, compare: Comparison, other: object) -> bool:
        if type(other) is float and isfinite(other):
            other = Fraction(other)  # Python compares a float with an int or a fraction exactly
        difference = self - other
        answer = compare(difference._value, 0)
        # The difference must stay on its side of zero, and may be zero if that gives the same answer.
        for side in (1, -1):
            on_this_side = side * difference._value > 0
            at_its_edge = difference._value == 0 and compare(-side, 0) != answer
            if on_this_side or at_its_edge:
                (difference * side)._note(strictly=compare(0, 0) != answer)
        return answer

    def _note(self, strictly: bool) -> None:
        """This must stay above zero, or at least zero."""
        scale = lcm(self._value.denominator, *(weight.denominator for weight in self._weights.values()))
        weights = tuple((c, int(weight * scale)) for c, weight in sorted(self._weights.items()) if weight)
        if weights:
            self._noted.add(Condition(weights, int(self._value * scale) - int(strictly)))
        if len(self._noted) > _MOST_CONDITIONS:
            raise Untraceable


class _Share(_Opaque):
    """A whole number divided by a positive one, which is a float. It can only be compared with a constant."""

    def __init__(self, numerator: Traced, denominator: int) -> None:
        self._numerator, self._denominator = numerator, denominator

    def _compare(self, compare: Comparison, other: object) -> bool:
        if type(other) not in (int, float, Fraction) or compare in (operator.eq, operator.ne):
            raise Untraceable

        def answer(numerator: int) -> bool:
            return compare(numerator / self._denominator, other)

        # Rounding keeps the order, so the answer turns at one numerator, which the real floats locate.
        lowest = answer(-_FLOAT_REACH)
        if answer(_FLOAT_REACH) == lowest:
            raise Untraceable
        turn = first_change(lambda numerator: answer(numerator) != lowest, -_FLOAT_REACH, _FLOAT_REACH)
        return self._numerator._compare(operator.ge, turn) != lowest


def traced_scores(scores: Sequence[int], noted: set[Condition]) -> tuple[Traced, ...]:
    return tuple(Traced(score, {candidate: 1}, noted) for candidate, score in enumerate(scores))


def in_order(values: Sequence[object]) -> list[Traced] | None:
    """The values from the least, or None unless all are traced.

    The comparisons of a real sort would pin down the whole order, and leave a new case for every swap among
    the losers. Each entry here notes only that it keeps its place, and only if it is ever used.
    """
    traced = [value for value in values if isinstance(value, Traced)]
    # Between an int and an equal fraction, the one chosen would decide how a later division rounds.
    if len(traced) != len(values) or len({type(each._value) for each in traced}) != 1:
        return None
    traced.sort(key=lambda each: each._value)

    def entry(place: int) -> Traced:
        def keeps_its_place() -> None:
            for other, value in enumerate(traced):
                gap = traced[place] - value if other < place else value - traced[place]
                gap._note(strictly=False)

        copy = Traced(traced[place]._value, traced[place]._weights, traced[place]._noted)
        copy._on_first_use = keeps_its_place
        return copy

    return [entry(place) for place in range(len(traced))]
