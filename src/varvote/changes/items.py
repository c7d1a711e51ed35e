"""Collections of things other than changes, so that a search can shorten the loops over them too."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from random import Random
from typing import TypeVar

from varvote.changes.offering import offer
from varvote.changes.spaces import Space, mapped, voter_space
from varvote.core.bits import members
from varvote.core.election import Election
from varvote.core.internal import blocks_of, committee_at, listed_committees
from varvote.core.outcome import Outcome
from varvote.core.scope import Demand, Scope, current

T = TypeVar("T")

_FEW_CANDIDATES = 8


def _fits_at_once(size: int) -> bool:
    """Whether the search's innermost loops may skip the making of a collection."""
    scope = current.get()
    return scope is not None and scope.casewise and (scope.limit is None or size <= scope.limit)


def each(items: Sequence[T]) -> Sequence[T]:
    """The items, in order. For loops of your own that grow with the election, so that they can be sampled.

    >>> list(each(range(3)))
    [0, 1, 2]
    """
    if _fits_at_once(len(items)):
        return items
    # A list may be changed later, so it is not remembered under its id.
    return offer(_each, Demand.NONE, items if isinstance(items, range | tuple) else tuple(items))


def _each(scope: Scope, items: Sequence[T]) -> Space[T]:
    def aimed() -> list[T]:
        if type(items[0]) is not int:
            return []
        return [items[items.index(c)] for c in scope.aim.candidates if c in items]

    return Space("cases", len(items), items.__getitem__, aimed=aimed)


def winners(outcome: Outcome) -> Sequence[frozenset[int]]:
    """The winning committees, in the outcome's own order.

    >>> list(winners(Outcome([{0, 1}, {2}])))
    [frozenset({2}), frozenset({0, 1})]
    """
    if not blocks_of(outcome) and _fits_at_once(len(listed := listed_committees(outcome))):
        return listed
    return offer(_winners, Demand.NONE, outcome)


def _winners(scope: Scope, outcome: Outcome) -> Space[frozenset[int]]:
    return Space(
        "winning committees",
        outcome.count(),
        lambda number: committee_at(outcome, number),
        aimed=lambda: dict.fromkeys([outcome.largest(), outcome.smallest()]),
        in_order=outcome.__iter__,
        is_numbered_in_order=not blocks_of(outcome),
    )


def voters(election: Election) -> Sequence[tuple[int, frozenset[int]]]:
    """Every voter's index and ballot, in order.

    >>> list(voters(Election([{0}, {0}], candidates=1)))
    [(0, frozenset({0})), (1, frozenset({0}))]
    """
    return offer(_voters, Demand.NONE, election)


def _voters(scope: Scope, election: Election) -> Space[tuple[int, frozenset[int]]]:
    space = mapped(voter_space(scope, election), lambda voter: (voter.number, members(voter.ballot)))
    if not scope.interchangeable:
        space.in_order = lambda: enumerate(election.ballots)
    return space


def subsets(candidates: Iterable[int]) -> Sequence[frozenset[int]]:
    """Every non-empty subset of the candidates.

    >>> [sorted(subset) for subset in subsets({1, 4})]
    [[1], [4], [1, 4]]
    """
    pool = frozenset(candidates)
    if len(pool) <= _FEW_CANDIDATES and _fits_at_once((1 << len(pool)) - 1):
        return _all_subsets(pool)
    return offer(_subsets, Demand.NONE, None, pool)


@lru_cache(maxsize=1 << 10)
def _all_subsets(pool: frozenset[int]) -> tuple[frozenset[int], ...]:
    return tuple(_subsets(Scope(), None, pool).whole())


def _subsets(scope: Scope, _: None, pool: frozenset[int]) -> Space[frozenset[int]]:
    ordered = sorted(pool)

    def at(number: int) -> frozenset[int]:
        return frozenset(ordered[place] for place in members(number + 1))

    def draw(random: Random) -> frozenset[int]:
        """An even draw would give only subsets of about half the size."""
        return frozenset(random.sample(ordered, random.randint(1, len(ordered))))

    return Space("subsets", (1 << len(pool)) - 1, at, draw if len(pool) > _FEW_CANDIDATES else None)
