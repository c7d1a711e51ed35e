"""Rules that are given as what a committee is worth to one ballot."""

from __future__ import annotations

import inspect
import reprlib
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial, update_wrapper
from numbers import Rational
from typing import Any, overload

from varvote.core.bits import members
from varvote.core.definition import Words
from varvote.core.election import Election
from varvote.core.errors import InputError, LimitReached, OutOfTime, UnreadableAnswer
from varvote.core.limits import seconds_left
from varvote.core.outcome import Outcome, plain
from varvote.core.parameters import Parameters, Reader
from varvote.core.rule import Rule

_MOST_CANDIDATES = 20
_Set = frozenset[int]


class _BestTotal:
    """The rule's function. It wraps the score, so that a fault is placed in the user's file."""

    def __init__(self, score: Callable[..., Any], least_size: int) -> None:
        update_wrapper(self, score, updated=())
        own = Parameters(score, ("ballot", "committee"), {})
        kind = inspect.Parameter
        self.__signature__ = inspect.Signature(
            [
                kind("election", kind.POSITIONAL_ONLY),
                *(kind(k, kind.KEYWORD_ONLY, default=own.defaults.get(k, kind.empty)) for k in own.readers),
            ]
        )
        self._score, self._least_size = score, least_size
        self.rule_name = ""

    def __getattr__(self, name: str) -> Any:
        if name not in ("__code__", "__closure__"):
            raise AttributeError(name)
        return getattr(self._score, name)

    def _worth(self, arguments: dict[str, Any], ballot: _Set, committee: _Set) -> int | Fraction:
        value = self._score(ballot, committee, **arguments)
        if type(value) is int or type(value) is Fraction:
            return value
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if type(value).__name__ in ("bool", "bool_"):
            return int(value)
        why = " Floats split real ties: write Fraction(a, b) for a / b." if isinstance(value, float) else ""
        phrase = f"gave the score {reprlib.repr(value)}. Give an int or a Fraction.{why}"
        raise UnreadableAnswer(phrase, self.rule_name)

    def __call__(self, election: Election, /, **arguments: Any) -> Outcome:
        m, tally, worth = election.n_candidates, election.tally.items(), partial(self._worth, arguments)
        if m > _MOST_CANDIDATES:
            raise LimitReached(
                f"A ballot score is tried on every committee, so it takes up to {_MOST_CANDIDATES} "
                f"candidates, not {m:,}."
            )
        best: int | Fraction | None = None
        winners = []
        for mask in range(self._least_size, 1 << m):
            if mask % 64 == 63 and seconds_left() < 0:
                raise OutOfTime("The time limit passed before every committee was scored.")
            committee = members(mask)
            value = sum([count * worth(ballot, committee) for ballot, count in tally])
            if best is None or value > best:
                best, winners = value, [mask]
            elif value == best:
                winners.append(mask)
        return plain(frozenset(winners))

    def encoding(self, election: Any, /, **arguments: Any) -> Any:
        return election.best_total(partial(self._worth, arguments), self._least_size)


def _scoring_rule(score: Callable[..., Any], allow_empty: bool = True, **options: Any) -> Rule:
    function = _BestTotal(score, 0 if allow_empty else 1)
    made = Rule(function, complexity="scores every committee", **options)
    function.rule_name = made.name
    made.encoding(function.encoding)
    return made


@overload
def ballot_score(function: Callable[..., Any], /) -> Rule: ...
@overload
def ballot_score(
    *,
    allow_empty: bool = True,
    name: str | None = None,
    source: str = "",
    parameters: Mapping[str, Reader] | None = None,
    variants: Sequence[str] | None = None,
    title: Words = "",
    matters: Words = "",
    note: Words = "",
) -> Callable[[Callable[..., Any]], Rule]: ...
def ballot_score(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Make a rule of a function `(ballot, committee)` of two frozensets that gives an int or a Fraction.

    The committees with the highest sum over the voters win, and `varvote prove` works on the rule as it
    is. Further arguments of the function are the rule's parameters.

    Args:
        allow_empty: Whether the empty committee competes.
        name: As for `rule`, like `source`, `parameters`, `variants`, `title`, `matters` and `note`.

    Returns:
        A `Rule`, for up to 20 candidates, since it scores every committee.

    Examples:
        >>> @ballot_score
        ... def net(ballot, committee):
        ...     return len(committee & ballot) - len(committee - ballot)
        >>> net(Election([{0, 1}, {0}], candidates=3))
        Outcome([{0}, {0, 1}])
    """
    if function is None:
        return partial(_scoring_rule, **options)
    if not callable(function):
        raise InputError(
            f"@ballot_score decorates a function. To set a name, write @ballot_score(name={function!r})."
        )
    return _scoring_rule(function, **options)
