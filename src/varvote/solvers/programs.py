"""The integer program over candidate types: how many of each type are elected?

HiGHS computes in floats, so each of its committees is scored again in integers before it is believed.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice

from varvote.core.bits import indices, mask_of
from varvote.core.blocks import Block, block
from varvote.core.errors import LimitReached
from varvote.solvers.ballots import Ballots
from varvote.solvers.ilp import Linear, Model
from varvote.solvers.lazy import Part, check_time, too_many

FLOAT_REACH = 10**9
"""Beyond this range of totals, a difference of one is too near the solver's tolerances."""
_MOST_SOLVES = 200  # in one listing of ties


def unsettled() -> LimitReached:
    check_time()
    return LimitReached("HiGHS stopped without an answer that holds in exact arithmetic.")


class Program:
    """The committees of `least` to `most` members whose total is at least `wanted`."""

    def __init__(self, ballots: Ballots, least: int, most: int, wanted: int) -> None:
        self._ballots, self._least, self._most, self._wanted = ballots, least, most, wanted
        self._types = ballots.types()
        self._model = model = Model()
        self._taken = [model.variable(0, kind.bit_count()) for kind in self._types]
        self._size = model.variable(least, most)
        model.require(model.sum(self._taken) == self._size)
        approved: list[list[Linear]] = [[] for _ in ballots.tally]
        for kind, taken in zip(self._types, self._taken, strict=True):
            for voter in ballots.approvers(kind.bit_length() - 1).tolist():
                approved[voter].append(taken)
        worth = self._threshold() if ballots.worths.needs else self._net_approval
        terms = []
        for (ballot, count), variables in zip(ballots.tally.items(), approved, strict=True):
            check_time()
            terms.append(count * worth(model.sum(variables), ballot.bit_count()))
        self._total = model.sum(terms)
        model.require(self._total + model.variable(0, 0) >= wanted)

    def _threshold(self) -> Callable[[Linear, int], Linear]:
        model, worths, least, most = self._model, self._ballots.worths, self._least, self._most
        needs = worths.needs[least : most + 1]
        fewest, greatest = min(needs), max(needs)
        share = worths.share() if fewest < greatest else None
        needed = None if share else -model.at_most([-need for need in worths.needs], self._size, least, most)

        def satisfied(hits: Linear, approved: int) -> Linear:
            if approved < fewest:
                return 0
            met = model.variable(0, 1)
            if fewest == greatest:
                model.require(hits >= fewest * met)
            elif share:
                # The paper relaxes this by the number of voters, which is too little: the shortfall reaches
                # α times the most members that the voter does not approve.
                shortfall = share.numerator * min(most, worths.m - approved)
                model.require(
                    share.denominator * hits >= share.numerator * self._size - shortfall * (1 - met)
                )
            else:
                model.require(hits >= needed - greatest * (1 - met))
            return met

        return satisfied

    def _net_approval(self, hits: Linear, approved: int) -> Linear:
        model, worths, size = self._model, self._ballots.worths, self._size
        others = worths.m - approved
        fewest, most = max(0, self._least - others), min(approved, self._most)
        if self._least == self._most:
            table = [worths.of(max(h, fewest), self._most, approved) for h in range(most + 1)]
            return model.at_most(table, hits, fewest, most)
        f, g, f_out, g_out = worths.curves
        return model.sum(
            [
                model.at_most(f, hits, fewest, most),
                model.at_most(g, size - hits, 0, others),
                model.at_most(f_out, others - size + hits, 0, others),
                model.at_most(g_out, approved - hits, 0, approved),
            ]
        )

    def _solve(self, objective: Linear) -> tuple[int | None, bool, float]:
        """A committee that passed the exact check, whether the solver finished, and the objective's floor."""
        found, finished, floor = self._model.minimise(objective)
        if not found:
            return None, finished, floor
        chosen = zip(self._types, map(self._model.value, self._taken), strict=True)
        committee = mask_of(c for kind, taken in chosen for c in indices(kind)[:taken])
        sound = self._least <= committee.bit_count() <= self._most and self._passes(committee)
        return committee if sound else None, finished and sound, floor

    def _passes(self, committee: int) -> bool:
        return self._ballots.total(committee) >= self._wanted

    def best(self) -> tuple[int | None, float]:
        """The best committee found, and a bound on the totals that reach `wanted`."""
        committee, _, floor = self._solve(-self._total)
        return committee, -floor

    def extreme(self, pick: str) -> tuple[int | None, float]:
        """The smallest, or largest, committee found, and the bound on that size."""
        sign = 1 if pick == "smallest" else -1
        committee, _, floor = self._solve(sign * self._size)
        return committee, sign * floor

    def any(self) -> int | None:
        committee, finished, _ = self._solve(0)
        if committee is None and not finished:
            raise unsettled()
        return committee

    def ties(self, known: int | None = None) -> Iterator[Part]:
        """Exchanges of one member find most of them. The solver finds the rest, and proves the end."""
        seen: set[int] = set()
        start = None if known is None else self._first_of_types(known)
        for _ in range(_MOST_SOLVES):
            if start is None and (start := self.any()) is None:
                return
            if start in seen:
                raise unsettled()
            seen.add(start)
            yield from self._equivalents(start)
            waiting = deque([start])
            while waiting:
                committee = waiting.popleft()
                self._exclude(committee)
                for neighbour in self._neighbours(committee):
                    if neighbour not in seen:
                        seen.add(neighbour)
                        waiting.append(neighbour)
                        yield from self._equivalents(neighbour)
                if len(seen) > 10 * _MOST_SOLVES:
                    raise too_many()
            start = None
        raise too_many()

    def _first_of_types(self, committee: int) -> int:
        """The committee that stands for all with as many of each type."""
        return mask_of(
            c for kind in self._types for c in islice(indices(kind), (kind & committee).bit_count())
        )

    def _neighbours(self, committee: int) -> Iterator[int]:
        ballots, size, hits = self._ballots, committee.bit_count(), self._ballots.hits(committee)
        lasts = [(kind & committee).bit_length() - 1 for kind in self._types if kind & committee]
        for leaving in [*lasts, None] if size < self._most else lasts:
            check_time()
            rest, fewer = committee, hits.copy()
            if leaving is not None:
                rest ^= 1 << leaving
                fewer[ballots.approvers(leaving)] -= 1
                if size > self._least and ballots.worth(fewer, size - 1).sum() >= self._wanted:
                    yield rest
            before, after = (ballots.worth(fewer + more, rest.bit_count() + 1) for more in (0, 1))
            enough = (ballots.by_candidate(after - before) + before.sum() >= self._wanted).tolist()
            for kind in self._types:
                if (free := kind & ~rest) and enough[kind.bit_length() - 1]:
                    yield rest | free & -free

    def _exclude(self, committee: int) -> None:
        model, moves = self._model, []
        for kind, taken in zip(self._types, self._taken, strict=True):
            had, room = (kind & committee).bit_count(), kind.bit_count()
            if had in (0, room):
                moves.append(room - taken if had else taken)
            else:
                up, down = model.variable(0, 1), model.variable(0, 1)
                model.require(taken >= (had + 1) * up)
                model.require(taken <= room - (room - had + 1) * down)
                moves += [up, down]
        model.require(model.sum(moves) >= 1)

    def _equivalents(self, committee: int) -> Iterator[Part]:
        """Every committee with as many of each type. The type with the most choices is left as a block."""
        choices = [
            Block(0, kind, had, had)
            for kind in self._types
            if 0 < (had := (kind & committee).bit_count()) < kind.bit_count()
        ]
        if not choices:
            yield committee
            return
        choices.sort(key=Block.total)
        pool, size = choices.pop().pool, committee.bit_count()
        # An odometer, since itertools.product would first list every type's choices.
        wheels = [choice.committees() for choice in choices]
        for wheel in wheels:
            next(wheel)  # the committee holds each type's first choice
        while True:
            yield block(committee & ~pool, pool, size, size)
            for at, choice in enumerate(choices):
                turned = next(wheels[at], None)
                committee &= ~choice.pool
                if turned is not None:
                    committee |= turned
                    break
                wheels[at] = choice.committees()
                committee |= next(wheels[at])
            else:
                return
