"""Integer programs over candidate types: how many of each type are elected?

A type is a set of candidates with the same approvers. HiGHS computes in floats, so each of its committees is
checked again in integers before it is believed.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from typing import TYPE_CHECKING

from varvote.core.bits import indices, mask_of
from varvote.core.errors import LimitReached
from varvote.solvers.clones import equivalents, representative
from varvote.solvers.lazy import Part, check_time, too_many
from varvote.solvers.wide.ballots import Ballots
from varvote.solvers.wide.ilp import Linear, Model, Total

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

_MOST_SOLVES = 200  # in one listing of ties
_MOST_LISTED = 2000  # choices of how many of each type


def unsettled() -> LimitReached:
    """The error for a solve that settled nothing. If the time limit is the cause, that is raised instead."""
    check_time()
    return LimitReached("The integer program was not settled exactly, and more time would not help.")


class Program(ABC):
    """The committees of `least` to `most` members that meet a subclass's requirement."""

    def __init__(self, ballots: Ballots, least: int, most: int, most_nodes: int | None = None) -> None:
        self._ballots, self._least, self._most = ballots, least, most
        self._types = ballots.types()
        self._model = model = Model(most_nodes)
        self._taken = [model.variable(0, clones.bit_count()) for clones in self._types]
        self._size = model.variable(least, most)
        model.require(model.sum(self._taken) == self._size)

    def _hits_of_ballots(self) -> Iterator[Linear]:
        """For each distinct ballot, the number of members that it approves."""
        approved: list[list[Linear]] = [[] for _ in self._ballots.tally]
        for clones, taken in zip(self._types, self._taken, strict=True):
            for ballot in self._ballots.approvers(clones.bit_length() - 1).tolist():
                approved[ballot].append(taken)
        for variables in approved:
            check_time()
            yield self._model.sum(variables)

    @abstractmethod
    def _passes(self, committee: int) -> bool:
        """The requirement, in exact arithmetic."""

    @abstractmethod
    def _may_join(self, hits: Array, size: int) -> list[bool]:
        """For a committee with these hits, whether it could pass with each non-member added."""

    def _solve(self, objective: Linear) -> tuple[int | None, bool, float]:
        """A committee that passed the exact check, whether the solver finished, and the objective's floor."""
        found, finished, floor = self._model.minimise(objective)
        if not found:
            return None, finished, floor
        committee = 0
        for clones, taken in zip(self._types, self._taken, strict=True):
            committee |= mask_of(indices(clones)[: self._model.value(taken)])
        if self._least <= committee.bit_count() <= self._most and self._passes(committee):
            return committee, finished, floor
        return None, False, floor

    def _highest(self, total: Total) -> tuple[int | None, float]:
        """A committee with a high total (the highest, if the weights are small), and a bound on them all."""
        guide, unit = self._model.guide(total)
        committee, _, floor = self._solve(-guide)
        if math.isinf(floor):
            return committee, -floor
        return committee, total.constant - unit * int(floor)

    def extreme(self, pick: str) -> tuple[int | None, float]:
        """The smallest, or largest, committee found, and the bound on that size."""
        sign = 1 if pick == "smallest" else -1
        committee, _, floor = self._solve(sign * self._size)
        return committee, sign * floor

    def any(self) -> int | None:
        """One of the committees, or None if it is proved that there is none."""
        committee, finished, _ = self._solve(0)
        if committee is None and not finished:
            raise unsettled()
        return committee

    def ties(self, known: int | None = None) -> Iterator[Part]:
        """All the committees, starting from a known one. This uses the program up.

        Exchanges of one member find most of them. The solver finds the rest, and proves the end.
        """
        seen: set[int] = set()
        start = None if known is None else representative(self._types, known)
        for _ in range(_MOST_SOLVES):
            if start is None and (start := self.any()) is None:
                return
            if start in seen:
                raise unsettled()
            seen.add(start)
            yield from equivalents(self._types, start)
            waiting = deque([start])
            while waiting:
                committee = waiting.popleft()
                self._exclude(committee)
                for neighbour in self._neighbours(committee):
                    if neighbour not in seen and self._passes(neighbour):
                        seen.add(neighbour)
                        waiting.append(neighbour)
                        yield from equivalents(self._types, neighbour)
                if len(seen) > _MOST_LISTED:
                    raise too_many()
            start = None
        raise too_many()

    def _neighbours(self, committee: int) -> Iterator[int]:
        """Representatives that may pass, with one member dropped, added or exchanged."""
        size, hits = committee.bit_count(), self._ballots.hits(committee)
        if size < self._most:
            yield from self._with_one_more(committee, hits)
        for clones in self._types:
            if clones & committee:
                check_time()
                leaving = (clones & committee).bit_length() - 1
                rest, fewer_hits = committee ^ (1 << leaving), hits.copy()
                fewer_hits[self._ballots.approvers(leaving)] -= 1
                if size > self._least:
                    yield rest
                yield from self._with_one_more(rest, fewer_hits)

    def _with_one_more(self, committee: int, hits: Array) -> Iterator[int]:
        may_join = self._may_join(hits, committee.bit_count())
        for clones in self._types:
            outside = clones & ~committee
            if outside and may_join[clones.bit_length() - 1]:
                lowest = outside & -outside
                yield committee | lowest

    def _exclude(self, committee: int) -> None:
        """Require that some type has more members than in this committee, or fewer."""
        model, moves = self._model, []
        for clones, taken in zip(self._types, self._taken, strict=True):
            had, room = (clones & committee).bit_count(), clones.bit_count()
            if had in (0, room):
                moves.append(room - taken if had else taken)
            else:
                up, down = model.variable(0, 1), model.variable(0, 1)
                model.require(taken >= (had + 1) * up)
                model.require(taken <= room - (room - had + 1) * down)
                moves += [up, down]
        model.require(model.sum(moves) >= 1)
