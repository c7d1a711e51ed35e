"""Linear expressions divided by a power such as 3^0.9, which is irrational.

For each root r and unknown x, a real unknown stands for r·x. The solver is told only true facts about
it, such as rational bounds, so every real election stays among its solutions and `unsat` is exact. A
solution may be false where the bounds are too wide, which the replay of a counterexample detects.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, cached_property
from math import floor, lcm, prod

from varvote.proofs.symbolic.formulas import (
    REAL,
    TRUE,
    Formula,
    Linear,
    Number,
    Term,
    all_of,
    knowing,
    linear,
    shared_term,
)
from varvote.proofs.symbolic.terms import highest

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


def times_root(prefix: str, value: Linear) -> Linear:
    """The value times a root, in real unknowns. The prefix spells the root: r_2p1o2 is 2 to the 1 over 2."""
    terms = {**value.terms, "one": value.constant}
    return Linear({_rooted(prefix, name): factor for name, factor in terms.items() if factor})


def _rooted(prefix: str, name: str) -> str:
    if type(name) is Term:
        return shared_term((prefix, name), "rooted", (prefix, name), f"{prefix}.")
    return f"{prefix}.{name}"


def unrooted(name: str) -> tuple[str, Linear]:
    """The prefix of a real unknown, and what its root multiplies."""
    prefix, _, whole = name.partition(".")
    return prefix, linear(1) if whole == "one" else Linear({whole: 1})


@cache
def approximate(prefix: str) -> Fraction:
    """The root to 40 digits. That serves to compare an encoding with its rule on small elections."""
    powers = (map(int, found) for found in re.findall(r"(\d+)p(\d+)o(\d+)", prefix))
    with localcontext(prec=40):
        return Fraction(prod(Decimal(prime) ** (Decimal(top) / bottom) for prime, top, bottom in powers))


class Radical:
    """A linear expression times a root. Two can be compared with `>=`."""

    def __init__(self, value: Linear, root: Root, digits: int) -> None:
        self.value, self.root, self.digits = value, root, digits

    @cached_property
    def _real(self) -> Linear:
        if not self.root:
            return self.value
        powers = (f"{prime}p{power.numerator}o{power.denominator}" for prime, power in self.root)
        return times_root(REAL + "_".join(powers), self.value)

    @cached_property
    def _root_bounded(self) -> Formula:
        return Radical(linear(1), self.root, self.digits)._bounded

    @cached_property
    def _bounded(self) -> Formula:
        if not self.root:
            return TRUE
        (low, high), value, real = bounds(self.root, self.digits), self.value, self._real
        above = (value < 0) | ((real >= value * low) & (real <= value * high))
        return above & ((value > 0) | ((real <= value * low) & (real >= value * high)))

    def __ge__(self, other: Radical) -> Formula | bool:
        if not self.value.terms and not other.value.terms:
            degree = _degree(self.root + other.root)
            return self._powered(degree) >= other._powered(degree)
        in_reals = self._real >= other._real
        if self.root == other.root:
            exactly = self.value >= other.value
            return knowing(exactly, ~(exactly ^ in_reals)) if self.root else exactly
        tie_only_at_zero = (self._real != other._real) | ((self.value == 0) & (other.value == 0))
        compared = knowing(in_reals, self._root_bounded, other._root_bounded)
        return knowing(compared, tie_only_at_zero, self._bounded, other._bounded, reserve=True)

    def _powered(self, degree: int) -> Number:
        size = abs(Fraction(self.value.constant)) ** degree * _raised(self.root, degree)
        return size if self.value.constant >= 0 else -size


def are_highest(values: Sequence[Radical]) -> list[Formula]:
    """For each value, that none is higher. Only the best of each root are compared in real numbers."""
    alike: dict[Root, list[Linear]] = {}
    for one in values:
        alike.setdefault(one.root, []).append(one.value)
    tops = {root: Radical(highest(found), root, values[0].digits) for root, found in alike.items()}
    leads = {
        root: all_of(top >= rival for rival in tops.values() if rival is not top)
        for root, top in tops.items()
    }
    return [(one.value >= tops[one.root].value) & leads[one.root] for one in values]


def over_power(value: Linear, base: int, exponent: Fraction, digits: int) -> Radical:
    factor, root = split_power(base, -exponent)
    return Radical(value * factor, root, digits)
