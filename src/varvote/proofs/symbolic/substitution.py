"""A formula with other values for its unknowns: those of a changed election, or plain numbers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from varvote.proofs.symbolic import terms
from varvote.proofs.symbolic.formulas import (
    REAL,
    Formula,
    Linear,
    Number,
    Term,
    Terms,
    all_of,
    knowing,
    shared,
    weighted,
)
from varvote.proofs.symbolic.radicals import approximate, times_root, unrooted


class Substitution:
    """Rebuilds formulas with `values[name]` for each unknown that it lists.

    `outcomes` gives the formula for each stand-in of kind "wins".
    """

    def __init__(self, values: Mapping[str, Linear], outcomes: Callable[..., Formula] | None = None) -> None:
        self._values = dict(values)
        self._outcomes = outcomes
        self._done: dict[Formula, Formula] = {}
        # Most changes only add or remove a voter. A comparison then keeps its left side, which saves work.
        only_shifts = all(value.terms == {name: 1} for name, value in values.items())
        self._shifts = {name: value.constant for name, value in values.items()} if only_shifts else None

    def __call__(self, formula: Formula) -> Formula:
        done = self._done.get(formula)
        if done is None:
            done = self._done[formula] = self._rebuilt(formula)
        return done

    def _rebuilt(self, formula: Formula) -> Formula:
        kind, parts = formula.kind, formula.parts
        if kind == "not":
            return ~self(parts[0])
        if kind == "and":
            return all_of(map(self, parts))
        if kind == "atom":
            return self._atom(*parts)
        if kind == "wins":
            assert self._outcomes is not None
            return self._outcomes(*parts)
        return knowing(*map(self, parts), reserve=kind == "reserve")

    def _atom(self, summands: Terms, constant: Number) -> Formula:
        shifts = self._shifts
        if shifts is not None and all(name in shifts for name, _ in summands):
            shifted = constant + sum([factor * shifts[name] for name, factor in summands])
            is_trivial = shifted >= 0 and all(factor > 0 for _, factor in summands)
            if type(shifted) is int and not is_trivial:
                return shared((summands, shifted), "atom", (summands, shifted))
        return self.linear(Linear(dict(summands), constant)) >= 0

    def linear(self, value: Linear) -> Linear:
        return (
            weighted([(factor, self._value(name)) for name, factor in value.terms.items()]) + value.constant
        )

    def _value(self, name: str) -> Linear:
        value = self._values.get(name)
        if value is None:
            value = self._values[name] = self._derived(name)
        return value

    def _derived(self, name: str) -> Linear:
        if type(name) is Term:
            if name.kind == "choice":
                return terms.choice(
                    [(self(condition), self.linear(value)) for condition, value in name.parts]
                )
            if name.kind == "rank":
                return terms.ranked(list(map(self.linear, name.parts[0])), name.parts[1])
            if name.kind == "highest":
                return terms.highest(list(map(self.linear, name.parts)))
            if name.kind == "rooted":
                return times_root(name.parts[0], self._value(name.parts[1]))
            return terms.rounded(name.kind, *map(self.linear, name.parts))
        if name.startswith(REAL):
            prefix, value = unrooted(name)
            return times_root(prefix, self.linear(value))
        return Linear({name: 1})


class Point:
    """A whole number for each unknown, 0 for any that is not listed. It tells whether formulas hold there."""

    def __init__(self, values: Mapping[str, int]) -> None:
        self.values = values
        self._numbers: dict[str, Number] = dict(values)
        self._truths: dict[Formula, bool] = {}

    def holds(self, formula: Formula) -> bool:
        truth = self._truths.get(formula)
        if truth is None:
            kind, parts = formula.kind, formula.parts
            if kind == "not":
                return not self.holds(parts[0])
            if kind == "and":
                truth = all(map(self.holds, parts))
            elif kind == "atom":
                truth = sum([factor * self._number(name) for name, factor in parts[0]]) + parts[1] >= 0
            else:
                truth = self.holds(parts[0])
            self._truths[formula] = truth
        return truth

    def value(self, value: Linear) -> Number:
        return sum(factor * self._number(name) for name, factor in value.terms.items()) + value.constant

    def _number(self, name: str) -> Number:
        number = self._numbers.get(name)
        if number is None:
            number = self._numbers[name] = self._derived(name)
        return number

    def _derived(self, name: str) -> Any:
        if type(name) is Term:
            if name.kind == "choice":
                return next(self.value(value) for condition, value in name.parts if self.holds(condition))
            if name.kind == "rank":
                return sorted(map(self.value, name.parts[0]), reverse=True)[name.parts[1]]
            if name.kind == "highest":
                return max(map(self.value, name.parts))
            if name.kind == "rooted":
                return approximate(name.parts[0]) * self._number(name.parts[1])
            top, bottom = map(self.value, name.parts)
            if bottom <= 0:  # the rule does not divide on this election
                return 0
            return top // bottom if name.kind == "floor" else round(Fraction(top, bottom))
        if name.startswith(REAL):
            prefix, value = unrooted(name)
            return approximate(prefix) * self.value(value)
        return 0
