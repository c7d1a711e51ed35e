"""Exact linear arithmetic over whole unknowns, and conditions on it.

Conditions are brought to a normal form and shared: building the same one twice gives the same object. Much
is therefore settled before the solver is asked, such as `a ^ a`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import gcd, lcm
from typing import Any, TypeVar

from varvote.core.errors import LimitReached

T = TypeVar("T")
Number = int | Fraction
Terms = tuple[tuple[str, int], ...]
REAL = "r_"
"""Unknowns whose names start with this are real. All others are whole numbers."""


class TooLarge(LimitReached):
    """A fixed amount of work or memory did not suffice. That casts no doubt on what was proved before."""


class Term(str):
    """The name of a number, of any sign, that is a function of other unknowns. See `terms`."""

    kind: str
    parts: tuple[Any, ...]
    serial: int
    """A term depends only on terms with a lower serial."""


class Formula:
    """A condition. Combine conditions with `&`, `|` and `~`."""

    __slots__ = ("_opposite", "kind", "parts")

    def __init__(self, kind: str, parts: tuple[Any, ...]) -> None:
        self.kind = kind
        """atom: (terms, constant), whose sum is at least 0. not: one formula. and: any number of them.
        knowing, reserve: a formula, then facts that are true for all values of the whole unknowns.
        wins: (election, committee), which stands in for the answer of a rule that is not chosen yet."""
        self.parts = parts
        self._opposite: Formula | None = None

    def __invert__(self) -> Formula:
        if self._opposite is None:
            self._opposite = Formula("not", (self,))
            self._opposite._opposite = self
        return self._opposite

    def __and__(self, other: Formula | bool) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Formula | bool) -> Formula:
        return any_of((self, other))

    def __xor__(self, other: Formula | bool) -> Formula:
        return (self & ~condition(other)) | (~self & other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __bool__(self) -> bool:
        raise TypeError("a symbolic condition is neither true nor false: use &, | and ~, not and, or and if")


TRUE = Formula("and", ())
FALSE = ~TRUE
_known: dict[object, Any] = {}
_LARGEST_SIZE = 6_000_000  # about half a gigabyte
_room = _LARGEST_SIZE


@contextmanager
def own_formulas(size: int = _LARGEST_SIZE) -> Iterator[None]:
    """Formulas made within are shared only with one another, so they depend on nothing made before.

    They stay valid afterwards, but the names of terms start afresh in each such block, so formulas that hold
    terms must not meet those of another block. `TooLarge` is raised once they have more than `size` parts.
    """
    global _known, _room
    outer = _known, _room
    _known, _room = {}, min(size, _LARGEST_SIZE)
    try:
        yield
    finally:
        _known, _room = outer


def _grow(amount: int) -> None:
    global _room
    _room -= amount
    if _room < 0:
        raise TooLarge("The formulas grew too large.")


def shared(key: object, kind: str, parts: tuple[Any, ...]) -> Formula:
    """The one formula with this key."""
    found: Formula | None = _known.get(key)
    if found is None:
        _grow(5 if kind == "atom" else 5 + len(parts))
        found = _known[key] = Formula(kind, parts)
    return found


def shared_term(key: object, kind: str, parts: tuple[Any, ...], prefix: str = "") -> Term:
    """The one term of this kind with this key."""
    found: Term | None = _known.get((kind, key))
    if found is None:
        _grow(10 + len(parts))
        serial = len(_known)
        found = _known[kind, key] = Term(f"{prefix}t{serial}")
        found.kind, found.parts, found.serial = kind, parts, serial
    return found


def remembered(key: object, compute: Callable[[], T]) -> T:
    """A result that is worked out once, for as long as the formulas are shared."""
    if key not in _known:
        _grow(10)
        _known[key] = compute()
    result: T = _known[key]
    return result


def condition(value: Formula | bool) -> Formula:
    if isinstance(value, Formula):
        return value
    if not isinstance(value, bool):  # ~True is -2, which must not pass for a condition
        raise TypeError(f"{value!r} is not a condition")
    return TRUE if value else FALSE


def all_of(conditions: Iterable[Formula | bool]) -> Formula:
    kept: dict[Formula, None] = {}
    for given in conditions:
        part = given if type(given) is Formula else condition(given)
        if part is FALSE or part._opposite in kept:
            return FALSE
        if part is not TRUE:
            kept[part] = None
    if len(kept) < 2:
        return next(iter(kept), TRUE)
    return shared(frozenset(kept), "and", tuple(kept))


def any_of(conditions: Iterable[Formula | bool]) -> Formula:
    return ~all_of(~condition(part) for part in conditions)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    """The conditions that together make up this one."""
    return formula.parts if formula.kind == "and" else (formula,)


def knowing(formula: Formula, *facts: Formula, reserve: bool = False) -> Formula:
    """The same condition, with facts that the solver is told whether or not the condition holds. Those in
    reserve slow it down, so it is told them only if it fails without."""
    if all(fact is TRUE for fact in facts):
        return formula
    kind = "reserve" if reserve else "knowing"
    return shared((kind, formula, *facts), kind, (formula, *facts))


class Linear:
    """A constant plus multiples of unknowns. Comparing two gives a `Formula`."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[str, Number], constant: Number = 0) -> None:
        self.terms = terms
        self.constant = constant

    def __add__(self, other: Linear | Number) -> Linear:
        return self._plus(other, 1)

    def __sub__(self, other: Linear | Number) -> Linear:
        return self._plus(other, -1)

    def __rsub__(self, other: Number) -> Linear:
        return linear(other) - self

    def __mul__(self, factor: Number) -> Linear:
        return weighted([(factor, self)])

    __radd__, __rmul__ = __add__, __mul__

    def _plus(self, other: Linear | Number, sign: int) -> Linear:
        if not isinstance(other, Linear):
            return Linear(self.terms, self.constant + sign * _exact(other))
        terms = dict(self.terms)
        for name, factor in other.terms.items():
            if total := terms.get(name, 0) + sign * factor:
                terms[name] = total
            else:
                del terms[name]
        return Linear(terms, self.constant + sign * other.constant)

    def __ge__(self, other: Linear | Number) -> Formula:
        return _not_negative(self - other)

    def __le__(self, other: Linear | Number) -> Formula:
        return _not_negative(linear(other) - self)

    def __gt__(self, other: Linear | Number) -> Formula:
        return ~(self <= other)

    def __lt__(self, other: Linear | Number) -> Formula:
        return ~(self >= other)

    def __eq__(self, other: Linear | Number) -> Formula:  # type: ignore[override]
        return (self >= other) & (self <= other)

    def __ne__(self, other: Linear | Number) -> Formula:  # type: ignore[override]
        return ~(self == other)

    def __bool__(self) -> bool:
        raise TypeError("a symbolic number is neither true nor false: compare it, as in count >= 1")

    def key(self) -> object:
        """Equal for equal expressions."""
        return frozenset(self.terms.items()), self.constant


def _exact(number: Number) -> Number:
    if type(number) is int:
        return number
    if not isinstance(number, int | Fraction):
        raise TypeError(f"a proof needs whole numbers or fractions here, not a {type(number).__name__}")
    return int(number) if number.denominator == 1 else number


def linear(value: Linear | Number) -> Linear:
    return value if isinstance(value, Linear) else Linear({}, _exact(value))


def unknown(name: str) -> Linear:
    return Linear({name: 1})


def weighted(parts: Iterable[tuple[Number, Linear]]) -> Linear:
    terms: dict[str, Number] = {}
    constant: Number = 0
    for weight, part in parts:
        if weight := _exact(weight):
            constant += weight * part.constant
            for name, factor in part.terms.items():
                terms[name] = terms.get(name, 0) + weight * factor
    return Linear({name: factor for name, factor in terms.items() if factor}, constant)


def total(parts: Iterable[Linear]) -> Linear:
    return weighted((1, part) for part in parts)


def _not_negative(value: Linear) -> Formula:
    if Term not in map(type, value.terms):
        if value.constant >= 0 and min(value.terms.values(), default=0) >= 0:
            return TRUE
        if value.constant < 0 and max(value.terms.values(), default=0) <= 0:
            return FALSE
    names = sorted(value.terms)
    numbers: list[Any] = [value.constant, *map(value.terms.__getitem__, names)]
    if Fraction in map(type, numbers):
        scale = lcm(*(number.denominator for number in numbers))
        numbers = [int(number * scale) for number in numbers]
    constant, *factors = numbers
    if any(name.startswith(REAL) for name in names):
        return _atom(names, factors, constant, gcd(*numbers))
    # Over whole numbers the constant may be rounded down, and "at least 0" is "not at most -1".
    if factors[0] < 0:
        return ~_atom(names, [-factor for factor in factors], -constant - 1, gcd(*factors))
    return _atom(names, factors, constant, gcd(*factors))


def _atom(names: list[str], factors: list[int], constant: int, divisor: int) -> Formula:
    reduced = factors if divisor == 1 else [factor // divisor for factor in factors]
    parts = tuple(zip(names, reduced, strict=True)), constant // divisor
    if parts not in _known:
        _grow(len(names))
    return shared(parts, "atom", parts)
