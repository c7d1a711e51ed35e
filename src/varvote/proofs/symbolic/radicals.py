"""Linear expressions divided by a power such as 3^0.9, which is irrational.

For each root r and unknown x, a real unknown stands for r·x. The solver is told only true facts about
it, such as rational bounds, so every real election stays among its solutions and `unsat` is exact. A
solution may be false where the bounds are too wide, which the replay of a counterexample detects.
"""

from __future__ import annotations

from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, cached_property
from math import floor, lcm, prod

from varvote.proofs.symbolic.formulas import REAL, TRUE, Formula, Linear, Number, knowing, linear

Root = tuple[tuple[int, Fraction], ...]
"""A product of different primes, each to a power strictly between 0 and 1. The quotient of two different
roots is irrational."""


@cache
def split_power(base: int, exponent: Fraction) -> tuple[Fraction, Root]:
    """base^exponent, as a fraction times a root."""
    if base < 1:
        raise ValueError(f"the base of a power must be 1 or more, not {base}")
    factor, root, prime = Fraction(1), [], 2
    while base > 1:
        power = Fraction(0)
        while base % prime == 0:
            base, power = base // prime, power + exponent
        factor *= Fraction(prime) ** floor(power)
        if power % 1:
            root.append((prime, power % 1))
        prime += 1
    return factor, tuple(root)


def _raised(root: Root, degree: int) -> int:
    return prod(prime ** int(power * degree) for prime, power in root)


def _degree(root: Root) -> int:
    return lcm(*(power.denominator for _, power in root))


@cache
def bounds(root: Root, digits: int) -> tuple[Fraction, Fraction]:
    """Fractions below and above the root. Decimals guess them, and whole numbers confirm them."""
    with localcontext(prec=digits + 30):
        guess = prod(Decimal(prime) ** (Decimal(p.numerator) / p.denominator) for prime, p in root)
        low, scale, degree = int(guess * 10**digits), 10**digits, _degree(root)
    target = _raised(root, degree) * scale**degree
    while low**degree > target:
        low -= 1
    high = low + 1
    while high**degree < target:
        high += 1
    return Fraction(low, scale), Fraction(high, scale)


class Radical:
    """A linear expression times a root. Two can be compared with `>=`."""

    def __init__(self, value: Linear, root: Root, digits: int) -> None:
        self._value, self._root, self._digits = value, root, digits

    @cached_property
    def _real(self) -> Linear:
        if not self._root:
            return self._value
        prefix = REAL + "".join(f"{prime}p{p.numerator}o{p.denominator}_" for prime, p in self._root)
        terms = {**self._value.terms, "one": self._value.constant}
        return Linear({prefix + name: factor for name, factor in terms.items() if factor})

    @cached_property
    def _root_bounded(self) -> Formula:
        return Radical(linear(1), self._root, self._digits)._bounded

    @cached_property
    def _bounded(self) -> Formula:
        if not self._root:
            return TRUE
        (low, high), value, real = bounds(self._root, self._digits), self._value, self._real
        above = (value < 0) | ((real >= value * low) & (real <= value * high))
        return above & ((value > 0) | ((real <= value * low) & (real >= value * high)))

    def __ge__(self, other: Radical) -> Formula | bool:
        if not self._value.terms and not other._value.terms:
            degree = _degree(self._root + other._root)
            return self._powered(degree) >= other._powered(degree)
        in_reals = self._real >= other._real
        if self._root == other._root:
            exactly = self._value >= other._value
            return knowing(exactly, ~(exactly ^ in_reals)) if self._root else exactly
        tie_only_at_zero = (self._real != other._real) | ((self._value == 0) & (other._value == 0))
        compared = knowing(in_reals, self._root_bounded, other._root_bounded)
        return knowing(compared, tie_only_at_zero, self._bounded, other._bounded, reserve=True)

    def _powered(self, degree: int) -> Number:
        size = abs(Fraction(self._value.constant)) ** degree * _raised(self._root, degree)
        return size if self._value.constant >= 0 else -size


def over_power(value: Linear, base: int, exponent: Fraction, digits: int) -> Radical:
    factor, root = split_power(base, -exponent)
    return Radical(value * factor, root, digits)
