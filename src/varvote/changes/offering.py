"""Decides what each loop over a collection gets: the whole, or a part that means the same.

A collection is given by a function `(scope, *arguments) -> Space`. With the scope `_NO_SHORTCUTS` that is
exactly what the public docstring describes. Only `offer` and `Collection.__iter__` ever pass another.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from itertools import chain, islice
from types import GeneratorType
from typing import Any, Concatenate, ParamSpec, TypeVar, overload

from varvote.changes.independent_loops import is_any_or_all, is_independent_loop
from varvote.changes.spaces import Space
from varvote.core.election import Election
from varvote.core.errors import OutOfTime, TooManyChanges
from varvote.core.limits import seconds_left
from varvote.core.scope import ELECTION_STEPS, Demand, Scope, current

P = ParamSpec("P")
T = TypeVar("T")

_NO_SHORTCUTS = Scope()
_LONGEST_LIST = 50_000_000
_LONGEST_SHARED = 4096  # a whole collection up to this size is built once for all rules
_ITEMS_BETWEEN_CHECKS = 256


class Collection(Sequence[T]):
    """All the items of one kind, in a fixed order, built as they are needed."""

    def __init__(self, space_of: Callable[..., Space[T]], demand: Demand, arguments: tuple[Any, ...]) -> None:
        self._space_of = space_of
        self._demand = demand
        self._arguments = arguments
        self._space = space_of(_NO_SHORTCUTS, *arguments)
        self._built: tuple[T, ...] | None = None
        self._cursor: Iterator[T] | None = None

    def __iter__(self) -> Iterator[T]:
        scope = current.get()
        if scope is None:
            return self._paced(self._space.whole(), None)
        if scope.casewise:
            return self._paced(_shortened(self._space_of(scope, *self._arguments), scope), None)
        if self._space.exceeds(scope.limit) and is_independent_loop(sys._getframe(1), scope):
            # Without the promise, voters who share a ballot may still differ to the axiom. To try one for
            # each ballot is then only a good sample.
            _note_sample(self._space, scope)
            return self._paced(_shortened(self._space_of(scope, *self._arguments), scope), scope)
        if self._space.exceeds(scope.limit) and is_any_or_all(sys._getframe(1), scope):
            # The whole still follows, but what would end the loop is likely to come much sooner.
            assert scope.limit is not None
            likely = self._space_of(scope, *self._arguments)
            first = likely.sample(scope.limit, scope.seed) if likely.exceeds(scope.limit) else likely.whole()
            return self._paced(chain(first, self._space.whole()), scope)
        if scope.cache is not None and scope.limit is None and not self._space.exceeds(_LONGEST_SHARED):
            self._built = self._built or tuple(self._space.whole())
            return iter(self._built)
        return self._paced(self._space.whole(), scope)

    def _paced(self, items: Iterator[T], payer: Scope | None) -> Iterator[T]:
        """The items, for as long as the time limit and the payer's steps last."""
        is_plain = self._demand == Demand.NONE
        for place, item in enumerate(items):
            if payer is not None:
                payer.spend(1 if is_plain else ELECTION_STEPS)
            if not (is_plain and place % _ITEMS_BETWEEN_CHECKS) and seconds_left() < 0:
                raise OutOfTime("The time limit passed before every change was tried.")
            yield item

    def __next__(self) -> T:
        """`next(collection)` takes the items in turn. It has no effect on loops."""
        self._cursor = self._cursor or self._space.whole()
        return next(self._cursor)

    def __len__(self) -> int:
        # list() asks for the length first, which stops it from filling the memory.
        space, scope = self._space, current.get()
        if scope is not None and scope.casewise:
            return sum(1 for _ in self)
        if space.size is None or space.size > _LONGEST_LIST:
            raise TooManyChanges(f"There are too many {space.name} to list. Loop over them instead.")
        return space.size if space.keep is None else space.kept

    def __bool__(self) -> bool:
        space = self._space
        return (space.size if space.keep is None else space.kept) != 0

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        space = self._space
        if isinstance(index, slice):
            size = space.size if space.keep is None else len(self)
            return [self[number] for number in range(sys.maxsize if size is None else size)[index]]
        number = index + len(self) if index < 0 else index
        if number >= 0 and (space.size is None or number < space.size):
            if space.keep is None and space.is_numbered_in_order:
                return space.at(number)
            for item in islice(space.whole(), number, None):
                return item
        raise IndexError(f"There are not that many {space.name}.")

    def __repr__(self) -> str:
        return f"<{self._space.name}>"


def _note_sample(space: Space[Any], scope: Scope) -> None:
    scope.sampled = True
    scope.widest = max(scope.widest, math.inf if space.size is None else space.size)


def _shortened(space: Space[T], scope: Scope) -> Iterator[T]:
    if scope.limit is not None and space.exceeds(scope.limit):
        _note_sample(space, scope)
        return space.sample(scope.limit, scope.seed)
    if space.size is None:
        raise TooManyChanges(f"There are too many {space.name} to try them all.")
    return space.whole()


def _note_demand(scope: Scope, demand: Demand) -> None:
    if demand > scope.demand:
        scope.demand = demand
    if demand and scope.without_changes:
        raise OutOfTime("A changed election has to wait.")


def offer(space_of: Callable[..., Space[T]], demand: Demand, subject: object, *more: Any) -> Sequence[T]:
    """The collection `space_of(scope, subject, *more)`. The further arguments must be hashable."""
    scope = current.get()
    if scope is None:
        return Collection(space_of, demand, (subject, *more))
    if demand > scope.demand or scope.without_changes:
        _note_demand(scope, demand)
    if scope.cache is None:
        return Collection(space_of, demand, (subject, *more))
    # Each entry holds its subject, so that the id cannot pass to another object.
    key = (space_of, id(subject), more, scope.casewise)
    entry = scope.cache.get(key)
    if entry is None:
        if scope.casewise:
            space = space_of(scope, subject, *more)
            entry = tuple(_shortened(space, scope)), space if space.exceeds(scope.limit) else None, subject
        else:
            entry = Collection(space_of, demand, (subject, *more)), None, subject
        scope.cache[key] = entry
    elif entry[1] is not None:
        _note_sample(entry[1], scope)
    items: Sequence[T] = entry[0]
    return items


def offer_one(build: Callable[..., T], demand: Demand, election: Election, *more: Any) -> T:
    """The single change `build(election, *more)`, built once for all rules and axioms."""
    scope = current.get()
    if scope is None:
        return build(election, *more)
    if demand > scope.demand or scope.without_changes:
        _note_demand(scope, demand)
    return built_once(scope, build, election, *more)


def built_once(scope: Scope, build: Callable[..., T], election: Election, *more: Any) -> T:
    if scope.cache is None:
        return build(election, *more)
    key = (build, id(election), more)
    entry = scope.cache.get(key)
    if entry is None:
        entry = scope.cache[key] = build(election, *more), election
    built: T = entry[0]
    return built


def shared(function: Callable[Concatenate[Election, P], T]) -> Callable[Concatenate[Election, P], T]:
    """Decorates a function of an election, so that a search computes it once for all of its rules.

    The function behaves as it would undecorated: a generator starts afresh for each caller, and no caller
    sees what another did to a list, set or dict that it was given.

    Args:
        function: Takes the election, and any further arguments. Its result must depend on nothing else.

    >>> from varvote import Election
    >>> @shared
    ... def leaders(election):
    ...     return [c for c, score in enumerate(election.scores) if score == max(election.scores)]
    >>> leaders(Election([{0, 2}], candidates=3))
    [0, 2]
    """

    @wraps(function)
    def once(election: Election, /, *args: P.args, **kwargs: P.kwargs) -> T:
        scope = current.get()
        if scope is None or scope.cache is None:
            return function(election, *args, **kwargs)
        key = (function, id(election), args, scope.casewise, *kwargs.items())
        try:
            result = scope.cache.get(key)
        except TypeError:  # a list or a plain set among the arguments
            return function(election, *args, **kwargs)
        if result is None:
            result = scope.cache[key] = _SharedResult(lambda: function(election, *args, **kwargs), scope)
        handed: T = result.hand_out(scope)
        return handed

    return once


class _SharedResult:
    """What a shared function gave, with what computing it did to the scope."""

    __slots__ = ("_compute", "_demand", "_is_fixed", "_is_iterator", "_sampled", "_value")

    def __init__(self, compute: Callable[[], Any], scope: Scope) -> None:
        self._compute = compute  # it holds the election, so that the id cannot pass to another
        earlier = scope.sampled, scope.demand, scope.steps_left
        scope.sampled, scope.demand = False, Demand.NONE
        try:
            self._value = compute()
            self._is_iterator = type(self._value) is GeneratorType or (
                isinstance(self._value, Iterator) and not isinstance(self._value, Collection)
            )
            if self._is_iterator:
                self._value = tuple(islice(self._value, _LONGEST_SHARED + 1))
            self._is_fixed = _is_hashable(self._value)
            self._sampled, self._demand = scope.sampled, scope.demand
        finally:
            # The steps are given back, or a trial would depend on whether another had paid before it.
            scope.sampled, scope.demand, scope.steps_left = earlier

    def hand_out(self, scope: Scope) -> Any:
        if self._is_iterator and len(self._value) > _LONGEST_SHARED:
            return self._compute()  # it may be endless
        if self._sampled:
            scope.sampled = True
        if self._demand > scope.demand:
            scope.demand = self._demand
        value = self._value if self._is_fixed else _copied(self._value)
        return iter(value) if self._is_iterator else value


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _copied(value: Any) -> Any:
    """A copy of the containers in a value, down to what cannot be changed."""
    if type(value) in (list, tuple):
        # Most hold only what is fixed, which one hash shows faster than a walk.
        return type(value)(value if _is_hashable(tuple(value)) else map(_copied, value))
    if isinstance(value, dict):
        twin = value.copy()
        for key, item in value.items():
            twin[key] = _copied(item)
        return twin
    return value.copy() if hasattr(value, "copy") and not _is_hashable(value) else value
