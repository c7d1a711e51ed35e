"""How much of an axiom's changes one run goes through. Axioms do not see this; their changes do."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import IntEnum
from random import Random
from typing import Any, Generic, TypeVar

from varvote.core.errors import LimitReached
from varvote.core.limits import seconds_left

T = TypeVar("T")


class Demand(IntEnum):
    """What an axiom's changes cost, from which a search decides how far it can take the axiom."""

    NONE = 0
    FLIPS = 1  # few, and of the same shape, so their outcomes are mostly known already
    NO_LARGER = 2  # more of them, but their outcomes are mostly known too
    LARGER = 3  # each needs a new call of the rule
    BALLOTS = 4  # 2^m for each voter


@dataclass(slots=True)
class Space(Generic[T]):
    """The changes of one kind: numbered if they can be counted, and otherwise only drawn."""

    size: int | None
    at: Callable[[int], T]
    draw: Callable[[Random], T] | None = None


@dataclass(slots=True)
class Scope:
    limit: int | None = None
    """At most this many changes of one kind; more are sampled. A larger limit extends the same sample."""
    seed: int = 0
    interchangeable: bool = False
    """The rule passed anonymity, so one voter stands for all who cast that ballot."""
    closed: bool = False
    """Every renaming of the election is a starting election too, so generators of the renamings suffice."""
    cache: dict[object, tuple[Any, bool, object]] | None = None
    """Changes already built, to share between rules and axioms."""
    sampled: bool = False
    """Set once any change was left out."""
    hopeless: bool = False
    """Set once a sample was taken from far more changes than could ever be tried."""
    demand: int = Demand.NONE
    """The dearest kind of change asked for so far."""
    unchanging: bool = False
    """Stop at the first changed election, to settle the axioms that need none before time runs short."""

    def select(self, name: str, space: Space[T]) -> tuple[Iterable[T], bool]:
        """The changes to try, and whether they are a sample."""
        if space.size is not None and (self.limit is None or space.size <= self.limit):
            return self._timed(map(space.at, range(space.size))), False
        self.hopeless |= space.size is None or space.size > _WITHIN_REACH
        return self._timed(self._sample(name, space)), True

    def _sample(self, name: str, space: Space[T]) -> Iterator[T]:
        random = Random(f"{self.seed}/{name}")
        seen: set[int] = set()
        drawn = 0
        while drawn < (self.limit or _DRAWS_WITHOUT_LIMIT):
            if space.draw is not None:
                yield space.draw(random)
            elif (index := random.randrange(space.size or 1)) not in seen:
                seen.add(index)
                yield space.at(index)
            else:
                continue
            drawn += 1
        if self.limit is None:
            raise LimitReached(
                f"There are too many {name} to try them all; {drawn:,} were sampled. "
                "Use varvote.audit(), which reports what it sampled."
            )

    def _timed(self, items: Iterable[T]) -> Iterable[T]:
        return items if self.cache is not None else _until_deadline(items)


_DRAWS_WITHOUT_LIMIT = 10_000
_WITHIN_REACH = 20_000


def _until_deadline(items: Iterable[T]) -> Iterator[T]:
    for item in items:
        if seconds_left() < 0:
            raise LimitReached("The time limit passed before every change was tried.")
        yield item


current: ContextVar[Scope | None] = ContextVar("varvote_scope", default=None)


@contextmanager
def within(scope: Scope) -> Iterator[Scope]:
    token = current.set(scope)
    try:
        yield scope
    finally:
        current.reset(token)
