"""Arithmetic on numbers that depend on the election.

A number that does not is an ordinary Python number, and Python computes with it, floats included. A truth
value that does is a `Formula`. Everything else is an `Amount`. None of these is ever handed to real Python
code.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from varvote.proofs.symbolic import terms
from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula, Linear, Number, any_of, linear
from varvote.proofs.symbolic.terms import ONE, ZERO, not_negative, product
from varvote.proofs.tracing.paths import Path
from varvote.proofs.tracing.refusals import Refusal, RuleFails, Unreachable, unsupported

# Arithmetic gives the later of two kinds. MIXED is an int in some elections and a Fraction in others.
WHOLE, MIXED, FRACTION, FLOAT = range(4)
KINDS = {bool: WHOLE, int: WHOLE, Fraction: FRACTION, float: FLOAT}
_MOST_VALUES = 70  # an amount is tried at each of its values only if it stays within this of 0
_STEPS_PER_COMPARISON = 10
_ROUNDING_ERROR = Fraction(1, 10**12)


class Amount:
    """top / bottom, where the bottom is positive on the whole path.

    `kind` is the type of the real value, and FLOAT if it is ever a float. Floats are followed as exact
    fractions.
    """

    __slots__ = ("bottom", "kind", "top")

    def __init__(self, top: Linear, bottom: Linear = ONE, kind: int = WHOLE) -> None:
        self.top, self.bottom, self.kind = top, bottom, kind

    @property
    def is_bounded(self) -> bool:
        return terms.is_bounded(self.top) and terms.is_bounded(self.bottom)

    def key(self) -> object:
        return self.top.key(), self.bottom.key(), self.kind


def is_number(value: object) -> bool:
    return type(value) in KINDS or type(value) is Amount or type(value) is Formula


def is_unknown(value: object) -> bool:
    return type(value) is Amount or type(value) is Formula


def is_whole(value: object) -> bool:
    """Whether it is an int in every election. A truth value does not count."""
    return type(value) is int or (type(value) is Amount and value.kind == WHOLE)


def is_infinite(value: object) -> bool:
    return type(value) is float and math.isinf(value)


def is_quantity(value: object) -> bool:
    """Whether it is a finite number, and no truth value."""
    return is_number(value) and type(value) not in (bool, Formula) and not is_infinite(value)


def as_formula(value: Formula | bool) -> Formula:
    if isinstance(value, Formula):
        return value
    return TRUE if value else FALSE


def as_truth_value(formula: Formula) -> Formula | bool:
    return formula is TRUE if formula is TRUE or formula is FALSE else formula


def _meant(value: float) -> Fraction:
    """The fraction that a float was written for: 0.07 is 7/100, and 2 / 3 is two thirds."""
    if not math.isfinite(value):
        raise unsupported(f"{value} in arithmetic with a count", "Start from None or from the first value.")
    simple = Fraction(value).limit_denominator(1_000_000)
    return simple if float(simple) == value else Fraction(repr(value))


def amount(value: Any) -> Amount:
    if type(value) is Amount:
        return value
    if type(value) is Formula:
        return Amount(terms.only_if(value, ONE))
    if type(value) not in KINDS:
        raise RuleFails("a number is needed")
    exact: Number = _meant(value) if type(value) is float else value
    return Amount(linear(exact), ONE, KINDS[type(value)])


def made(top: Linear, bottom: Linear = ONE, kind: int = WHOLE) -> Any:
    """An amount in its simplest form. It is a plain int or Fraction if it must be that very number."""
    if bottom is not ONE:
        # Scaling by a positive number keeps the bottom positive, and makes equal bottoms look equal.
        leading = bottom.terms[min(bottom.terms)] if bottom.terms else bottom.constant
        scale = 1 / abs(Fraction(leading))
        top, bottom = top * scale, bottom * scale if bottom.terms else ONE
        if (ratio := _ratio(top, bottom)) is not None:
            top, bottom = linear(ratio), ONE
    if kind == WHOLE and not top.terms:
        return int(top.constant)
    if kind == FRACTION and not top.terms and bottom is ONE:
        return Fraction(top.constant)
    return Amount(top, bottom, kind)


def _ratio(top: Linear, bottom: Linear) -> Fraction | None:
    """top / bottom, if that is one number for all elections."""
    if not bottom.terms:
        return None
    name = min(bottom.terms)
    ratio = Fraction(top.terms.get(name, 0), bottom.terms[name])
    return ratio if (bottom * ratio).key() == top.key() else None


def over_one_bottom(values: Sequence[Any]) -> tuple[list[Linear], Linear, int]:
    """The numbers' tops over a shared bottom, and their widest kind."""
    amounts = list(map(amount, values))
    kind = max(one.kind for one in amounts)
    bottoms = {one.bottom.key(): one.bottom for one in amounts if one.bottom is not ONE}
    tops, shared = [one.top for one in amounts], ONE
    for key, bottom in bottoms.items():
        shared = product(shared, bottom)
        tops = [
            top if one.bottom.key() == key else product(top, bottom)
            for top, one in zip(tops, amounts, strict=True)
        ]
    return tops, shared if bottoms else ONE, kind


def add(one: Any, other: Any, sign: int = 1) -> Any:
    (first, second), bottom, kind = over_one_bottom([one, other])
    return made(first + second if sign > 0 else first - second, bottom, kind)


def multiply(one: Any, other: Any) -> Any:
    first, second = amount(one), amount(other)
    tops, bottoms = [first.top, second.top], [first.bottom, second.bottom]
    for this, that in (0, 1), (1, 0):  # s / n * n is s
        if (ratio := _ratio(tops[this], bottoms[that])) is not None:
            tops[this], bottoms[that] = linear(ratio), ONE
    bottom = ONE if bottoms[0] is ONE and bottoms[1] is ONE else product(*bottoms)
    return made(product(*tops), bottom, max(first.kind, second.kind))


def divide(path: Path, one: Any, other: Any, whole_gives: int = FLOAT) -> Any:
    """True division. `whole_gives` is the kind of a quotient of two whole numbers."""
    if type(other) is Amount and other.kind == WHOLE and other.is_bounded:
        other = definite(path, other)
    first, second = amount(one), amount(other)
    top, bottom = second.bottom, second.top
    if second.kind == FLOAT:
        path.near_boundary(_is_near_zero(path, bottom))
    positive, negative = ~not_negative(bottom * -1), ~not_negative(bottom)
    sign = path.select([positive, negative, ~positive & ~negative])
    if sign == 2:
        raise RuleFails("it divides by zero")
    if sign == 1:
        top, bottom = top * -1, bottom * -1
    kind = max(first.kind, second.kind)
    if kind <= MIXED:
        kind = whole_gives
    if first.bottom is not ONE and first.bottom.key() == second.bottom.key():
        return made(first.top * (-1 if sign else 1), bottom, kind)
    return multiply(first, made(top, bottom, kind))


def _is_near_zero(path: Path, value: Linear) -> Formula:
    factors = (value.constant, *value.terms.values())
    if all(factor.denominator <= 10**9 for factor in factors):
        return not_negative(value) & not_negative(value * -1)
    slack = path.search.election.n_voters * _ROUNDING_ERROR
    return not_negative(slack + value) & not_negative(slack - value)


def round_to_whole(path: Path, value: Any, how: str) -> Any:
    """`how` is floor, ceil, trunc or nearest."""
    number = amount(value)
    if number.kind == WHOLE:
        return made(number.top)
    if how == "trunc":
        how = "floor" if path.branch(not_negative(number.top)) else "ceil"
    sign, top, bottom = -1 if how == "ceil" else 1, number.top, number.bottom
    result = terms.rounded("nearest" if how == "nearest" else "floor", top * sign, bottom) * sign
    if number.kind == FLOAT:
        # A float errs where the exact value is a whole number, or a half.
        on_edge = top + bottom * Fraction(1, 2) if how == "nearest" else top
        path.near_boundary(
            TRUE if bottom.terms else _is_near_zero(path, on_edge - terms.rounded("floor", on_edge))
        )
    return made(result)


def floor_divide(path: Path, one: Any, other: Any) -> Any:
    quotient = amount(round_to_whole(path, divide(path, one, other, FRACTION), "floor"))
    return made(quotient.top, ONE, FLOAT if FLOAT in (amount(one).kind, amount(other).kind) else WHOLE)


def remainder(path: Path, one: Any, other: Any) -> Any:
    return add(one, multiply(floor_divide(path, one, other), other), -1)


def power(path: Path, base: Any, exponent: Any) -> Any:
    if type(exponent) is not int or exponent < 0 or exponent > 8:
        raise unsupported(
            "a root or a power of a count", "Compare counts with fixed multiples of one another."
        )
    result = made(ONE, ONE, amount(base).kind)
    for _ in range(exponent):
        result = multiply(result, base)
    return result


def compare(path: Path, relation: Callable[[Any, Any], Any], one: Any, other: Any) -> Formula:
    """`relation` is operator.lt, le or eq."""
    if not is_unknown(one) and not is_unknown(other):
        return as_formula(relation(one, other))
    if is_infinite(one) or is_infinite(other):
        return as_formula(relation(one if is_infinite(one) else 0, other if is_infinite(other) else 0))
    (first, second), _, kind = over_one_bottom([one, other])
    path.search.spend(_STEPS_PER_COMPARISON + len(first.terms) + len(second.terms))
    excess = first - second
    if kind == FLOAT:
        path.near_boundary(_is_near_zero(path, excess))
    if relation is operator.lt:
        return ~not_negative(excess)
    at_most = not_negative(excess * -1)
    return at_most if relation is operator.le else at_most & not_negative(excess)


def kind_of_one(values: Sequence[Any]) -> int:
    """The kind of a number that is one of these."""
    kinds = {amount(value).kind for value in values}
    return max(kinds) if len(kinds) == 1 or FLOAT in kinds else MIXED


def either(condition: Formula, then: Any, otherwise: Any) -> Any:
    (first, second), bottom, _ = over_one_bottom([then, otherwise])
    return made(terms.either(condition, first, second), bottom, kind_of_one([then, otherwise]))


def only_if(condition: Formula, value: Any, times: Linear = ONE) -> Any:
    """The value that many times where the condition holds, and 0 elsewhere."""
    number = amount(value)
    kind = number.kind if condition is TRUE else kind_of_one([number, 0])
    return made(terms.only_if(condition, product(number.top, times)), number.bottom, kind)


def definite(path: Path, value: Any) -> Any:
    """The plain value of a whole number, with one path for each value that it can have."""
    if type(value) is Formula:
        return path.branch(value)
    if type(value) is not Amount:
        return value
    if value.kind != WHOLE:
        raise unsupported(
            "a fraction or a float where a whole number is needed", "Round it with int() first."
        )
    top = value.top
    if path.possible(not_negative(top - _MOST_VALUES) | not_negative(ZERO - top - _MOST_VALUES)):
        raise Refusal(
            "uses a count of voters as an index, a size or a number of turns",
            "Compare the count with a bound instead, or limit it first, as in min(count, n_candidates).",
        )
    options: list[Formula] = []
    values = []
    # The solver names the values one by one, which takes fewer questions than trying them all.
    while (point := path.search.example(path.known, path.guard & ~any_of(options))) is not None:
        values.append(int(point.value(top)))
        options.append(not_negative(top - values[-1]) & not_negative(values[-1] - top))
    chosen = path.select([*options, ~any_of(options)])
    if chosen == len(values):
        raise Unreachable
    return values[chosen]
