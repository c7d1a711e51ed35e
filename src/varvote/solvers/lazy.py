"""The outcome of a solver, which lists its ties only when a question needs them.

A `Solution` is what a method knows: one committee, a test of any other, and a way to list the ties. `Solved`
turns that into an `Outcome`. It answers each question in the cheapest exact way, and lists everything only as
a last resort. A list that a time limit cut short is forgotten, so that asking again with more time can
succeed.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from varvote.core.bits import members
from varvote.core.blocks import Block
from varvote.core.errors import LimitReached, OutOfTime, TooManyTies
from varvote.core.internal import blocks_of, listed_masks, ordered_masks
from varvote.core.limits import seconds_left
from varvote.core.outcome import Outcome, family, plain

_BLOCK_COST = 64  # a block counts as at most this many committees towards the length of a list
Part = int | Block | None
"""One committee, a block of them, or nothing."""

_INSTEAD = "Use one() or first(limit), which say what is known."


def check_time() -> None:
    """Raise `LimitReached` if the time limit has passed. Call it now and then in a long loop of your own.

    >>> from varvote import time_limit
    >>> with time_limit(60):
    ...     check_time()
    """
    if seconds_left() <= 0:
        raise OutOfTime("The time limit came before the exact answer. Allow more time.")


def too_many() -> TooManyTies:
    return TooManyTies(f"The tied committees are too many, or too hard to find, to list. {_INSTEAD}")


def outcome_of_parts(parts: Collection[Part]) -> Outcome:
    masks = [part for part in parts if isinstance(part, int)]
    return family(masks, [part for part in parts if isinstance(part, Block)])


class Solution(ABC):
    """What a solver knows of one election. It must survive pickling."""

    committee: int
    """A winner, or the best committee found if not `optimal`."""
    optimal = True
    value: int | Fraction | None = None
    bound: int | Fraction | None = None
    most_parts = 200_000
    """A full list of the ties is given up beyond this length."""

    @abstractmethod
    def wins(self, committee: int) -> bool:
        """Whether the committee is one of the winners. It is asked only of an optimal solution."""

    @abstractmethod
    def ties(self, size: int | None) -> Iterator[Part]:
        """The winners, of one size or of all, in parts that do not overlap. May raise `LimitReached`."""

    @abstractmethod
    def extreme(self, pick: str) -> tuple[int, bool]:
        """The "smallest" or "largest" winner found, and whether its size is proved to be that."""


class Solved(Outcome):
    """The winners in a solution, or those of one size."""

    guesses = 0
    """How many unproved committees were handed out, which shows when a user's rule was built on one."""

    def __init__(self, solution: Solution, sized: int | None = None, proved: bool = True) -> None:
        """`sized` is a winner whose size the others must have, and `proved` that it is the size asked for."""
        self._solution = solution
        self._sized = sized
        self._size = None if sized is None else sized.bit_count()
        # An outcome refuses assignments to these.
        vars(self).update(optimal=solution.optimal and proved, value=solution.value, bound=solution.bound)
        self.out_of_time = not self.optimal and seconds_left() <= 0
        """Whether it was the time limit that stopped the solver, so that more time could help."""
        # Both are shared with the copies that get names. None stands for ties too many to list.
        self._known: dict[int | None, Outcome | None] = {}
        self._extremes: dict[str, int] = {}

    def _exact(self) -> Solution:
        if self.out_of_time:
            raise OutOfTime(f"The time limit came before a winner was proved. Allow more time. {_INSTEAD}")
        if not self.optimal:
            raise LimitReached(
                f"The solver could not prove a winner, and more time would not help. {_INSTEAD}"
            )
        return self._solution

    def _gather(self, size: int | None, limit: int | None) -> tuple[Outcome, LimitReached | None]:
        """The winners up to just past `limit`, and why that is not all of them."""
        if (whole := self._known.get(size)) is not None:
            return whole, None
        if limit is None and size in self._known:
            raise too_many()
        masks, blocks, found = [], [], 0
        most = self._solution.most_parts if limit is None else limit
        stop = None
        try:
            for part in self._exact().ties(size):
                if isinstance(part, int):
                    masks.append(part)
                    found += 1
                elif part is not None:
                    blocks.append(part)
                    found += min(part.total(), _BLOCK_COST) if limit is None else part.total()
                if found > most:
                    raise too_many()
        except LimitReached as error:
            stop = error
        if stop is not None and limit is None:
            if self.optimal and not isinstance(stop, OutOfTime):
                self._known[size] = None
            raise stop
        gathered = family(masks, blocks)
        if stop is None:
            self._known[size] = gathered
        return gathered, stop

    @cached_property
    def _masks(self) -> frozenset[int]:  # type: ignore[override]
        return listed_masks(self._gather(self._size, None)[0])

    @cached_property
    def _blocks(self) -> tuple[Block, ...]:  # type: ignore[override]
        return blocks_of(self._gather(self._size, None)[0])

    def __bool__(self) -> bool:
        return True

    def _has(self, mask: int) -> bool:
        solution = self._exact()
        return self._size in (None, mask.bit_count()) and solution.wins(mask)

    def one(self) -> frozenset[int]:
        if not self.optimal:
            Solved.guesses += 1
        return members(self._solution.committee if self._sized is None else self._sized)

    def first(self, limit: int) -> tuple[list[frozenset[int]], bool]:
        gathered, stop = self._gather(self._size, limit)
        if not gathered:
            return [self.one()][:limit], False
        listed, complete = gathered.first(limit)
        return listed, complete and stop is None

    @cached_property
    def tied(self) -> bool:
        gathered, stop = self._gather(self._size, 1)
        if stop is not None and gathered.count() < 2:
            raise stop
        return gathered.count() > 1

    def _sized_winner(self, pick: str) -> tuple[int, bool]:
        if pick not in self._extremes:
            committee, proved = self._solution.extreme(pick)
            if not proved:
                return committee, False
            self._extremes[pick] = committee
        return self._extremes[pick], True

    def _extreme(self, pick: str) -> int:
        self._exact()
        committee, proved = self._sized_winner(pick) if self._sized is None else (self._sized, True)
        if not proved:
            check_time()
            raise too_many()
        return committee

    def smallest(self) -> frozenset[int]:
        return members(self._extreme("smallest"))

    def largest(self) -> frozenset[int]:
        return members(self._extreme("largest"))

    @property
    def least_size(self) -> int:
        return self._extreme("smallest").bit_count()

    @property
    def greatest_size(self) -> int:
        return self._extreme("largest").bit_count()

    def _picked(self, pick: str) -> Outcome:
        if self._size is not None or not self.optimal:
            return self
        return Solved(self._solution, *self._sized_winner(pick))

    def of_size(self, size: int) -> Outcome:
        self._exact()
        if self._size is not None:
            return self if size == self._size else plain(frozenset())
        if (whole := self._known.get(None)) is not None:
            return whole.of_size(size)
        gathered, stop = self._gather(size, 0)
        if stop is None:
            return gathered
        if not gathered:
            raise stop
        winner = ordered_masks(gathered)[0] if listed_masks(gathered) else blocks_of(gathered)[0].nth(0)
        return Solved(self._solution, winner)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Outcome) and self is not other:
            self._exact()
            # One committee can show a difference where listing the ties could not.
            with suppress(LimitReached):
                if self.one() not in other:
                    return False
        return super().__eq__(other)

    __hash__ = Outcome.__hash__
