"""The tied winning committees of an election."""

from __future__ import annotations

import copy
import heapq
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache, reduce
from itertools import groupby, islice
from operator import and_, or_
from typing import Any

from varvote.core.bits import BYTE, indices, mask_of, members, moving_table, set_code
from varvote.core.blocks import Block, block
from varvote.core.display import present
from varvote.core.election import is_whole
from varvote.core.errors import InputError, TooManyTies
from varvote.core.remembering import Remembering, forget_answers, remembered

_SPELLED_OUT = 64  # a block of at most this many committees is stored as a plain set
_LONGEST_LIST = 50_000_000


class Status(IntEnum):
    """In how many of the winning committees a candidate is."""

    NEVER = 0
    SOMETIMES = 1
    ALWAYS = 2

    def __str__(self) -> str:
        return self.name.lower()


class Outcome(Remembering):
    """A family of tied committees, each a frozenset of candidates' indices.

    Committees come in order of size, then lexicographically. Large ties are not spelled out, so every
    method but a full iteration answers at once. Where a solver ran out of time, a question that it cannot
    answer exactly raises `LimitReached`.

    An outcome is immutable. `a == b`, `a <= b` and `a & b` compare and intersect two families, `committee in
    a` tests one committee, and an outcome with no committee, which only such questions give, is false.

    Args:
        committees: The tied committees, each a collection of candidates' indices.

    Examples:
        >>> outcome = Outcome([{1, 2}, {1}])
        >>> list(outcome), outcome.count(), {1} in outcome
        ([frozenset({1}), frozenset({1, 2})], 2, True)
    """

    # The family is the disjoint union of _masks and _blocks. A solver's subclass may make both cached
    # properties, and override the questions that it can answer without listing its ties.
    _masks: frozenset[int]
    _blocks: tuple[Block, ...]
    _names: tuple[str, ...] | None = None

    optimal: bool = True
    """False when a solver stopped at its time limit: the committee is then only the best found."""
    value: Any = None
    """The objective's value, where a solver computed it."""
    bound: Any = None
    """The best value that the solver has not ruled out."""

    def __init__(self, committees: Iterable[Iterable[int]]) -> None:
        self._masks = frozenset(map(_checked_mask, committees))
        self._blocks = ()

    def __setattr__(self, name: str, value: object) -> None:
        # Equal outcomes are one object, shared between elections and rules, so a change would spoil them all.
        is_subclasses_own = type(self) is not Outcome and not hasattr(self, name)
        if not (name.startswith("_") or is_subclasses_own):
            raise AttributeError(f"An Outcome cannot be changed, so {name} cannot be set. Make a new one.")
        object.__setattr__(self, name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"An Outcome cannot be changed, so {name} cannot be deleted.")

    @staticmethod
    def choosing(fixed: Iterable[int], optional: Iterable[int], take: int | None = None) -> Outcome:
        """`fixed` together with any subset of `optional`, or with any `take` of them, without listing them.

        >>> Outcome.choosing({0}, {1, 2}, take=1)
        Outcome([{0, 1}, {0, 2}])
        """
        base, pool = _checked_mask(fixed), _checked_mask(optional)
        size = base.bit_count()
        least, most = (size, size + pool.bit_count()) if take is None else (size + take, size + take)
        return family((), [block(base, pool, least, most)])

    @staticmethod
    def top(scores: Sequence[int], sizes: Iterable[int]) -> Outcome:
        """The k highest scorers for each k in `sizes`, under every ordering of equal scores.

        >>> Outcome.top([5, 3, 3], sizes=[2])
        Outcome([{0, 1}, {0, 2}])
        """
        wanted = sorted(set(sizes))
        levels: dict[int, int] = {}
        for candidate, score in enumerate(scores):
            levels[score] = levels.get(score, 0) | (1 << candidate)
        masks = [0] if wanted[:1] == [0] else []
        blocks = []
        # Going down the scores, `above` is everyone higher, and the sizes before `at` are dealt with.
        above, at = 0, len(masks)
        for score in sorted(levels, reverse=True):
            if at == len(wanted):
                break
            pool, start = levels[score], at
            through = (above | pool).bit_count()
            while at < len(wanted) and wanted[at] <= through:
                at += 1
            if at == start + 1 and wanted[start] == through:
                masks.append(above | pool)
            elif at > start:
                # Consecutive sizes that end within this level make one block.
                for _, run in groupby(range(start, at), key=lambda place: wanted[place] - place):
                    places = list(run)
                    blocks.append(block(above, pool, wanted[places[0]], wanted[places[-1]]))
            above |= pool
        return family(masks, blocks)

    # Listing

    def __iter__(self) -> Iterator[frozenset[int]]:
        return iter(self._listed) if not self._blocks else map(members, self._merged())

    def _merged(self) -> Iterator[int]:
        for size in range(self.least_size, self.greatest_size + 1):
            plain = [mask for mask in self._ordered if mask.bit_count() == size]
            yield from heapq.merge(plain, *(part.of_size(size) for part in self._blocks), key=indices)

    @cached_property
    def _ordered(self) -> list[int]:
        return sorted(sorted(self._masks, key=indices), key=int.bit_count)

    @cached_property
    def _listed(self) -> tuple[frozenset[int], ...]:
        return tuple(map(members, self._ordered))

    def _nth(self, rank: int) -> frozenset[int]:
        """Random access, for sampling. The order is not that of iteration."""
        if rank < len(self._masks):
            return members(self._ordered[rank])
        rank -= len(self._masks)
        for part in self._blocks:
            if rank < part.total():
                return members(part.nth(rank))
            rank -= part.total()
        raise IndexError(rank)

    def first(self, limit: int) -> tuple[list[frozenset[int]], bool]:
        """At most `limit` winning committees, and whether that is all of them."""
        return list(islice(self, limit)), self.count() <= limit

    def one(self) -> frozenset[int]:
        """A winning committee, always the same one."""
        return self.smallest()

    def smallest(self) -> frozenset[int]:
        """A winning committee of the least size."""
        return next(iter(self.of_size(self.least_size)))

    def largest(self) -> frozenset[int]:
        """A winning committee of the greatest size."""
        return next(iter(self.of_size(self.greatest_size)))

    def count(self) -> int:
        """The number of winning committees, however large."""
        return self._count

    @cached_property
    def _count(self) -> int:
        return len(self._masks) + sum(part.total() for part in self._blocks)

    def __len__(self) -> int:
        # list() asks for the length first, which stops it from filling the memory.
        if self.count() > _LONGEST_LIST:
            raise TooManyTies(
                f"More than {_LONGEST_LIST:,} committees tie, too many to list. "
                "Use count(), first(limit), smallest() or largest()."
            )
        return self.count()

    def __bool__(self) -> bool:
        return bool(self._masks or self._blocks)

    def __contains__(self, committee: object) -> bool:
        if type(committee) is frozenset:
            return self._has(_frozen_mask(committee))
        if not isinstance(committee, Iterable):
            raise InputError(
                f"Ask for a whole committee, as in {{{committee!r}}} in outcome, or use status()."
            )
        return self._has(_checked_mask(committee))

    def _has(self, mask: int) -> bool:
        return mask in self._masks or (bool(self._blocks) and any(part.holds(mask) for part in self._blocks))

    # Summaries

    @cached_property
    def tied(self) -> bool:
        """Whether more than one committee wins."""
        return self.count() > 1

    @cached_property
    def least_size(self) -> int:
        """The size of a smallest winning committee."""
        return min([*map(int.bit_count, self._masks), *(part.least for part in self._blocks)])

    @cached_property
    def greatest_size(self) -> int:
        """The size of a largest winning committee."""
        return max([*map(int.bit_count, self._masks), *(part.most for part in self._blocks)])

    @cached_property
    def always(self) -> frozenset[int]:
        """The candidates in every winning committee."""
        return members(reduce(and_, [*self._masks, *(part.fixed for part in self._blocks)]))

    @cached_property
    def ever(self) -> frozenset[int]:
        """The candidates in at least one winning committee."""
        return members(reduce(or_, [*self._masks, *(part.fixed | part.pool for part in self._blocks)], 0))

    @cached_property
    def _width(self) -> int:
        """The fewest candidates that an election with this outcome can have."""
        return max(self.ever, default=-1) + 1

    def status(self, candidate: int) -> Status:
        """Whether the candidate is in none, some or all of the winning committees."""
        if candidate in self.always:
            return Status.ALWAYS
        return Status.SOMETIMES if candidate in self.ever else Status.NEVER

    def distances(self, ballot: Collection[int]) -> tuple[int, int]:
        """The least and the greatest symmetric difference between the ballot and a winning committee."""
        known: tuple[int, int] | None = self._answers.get(ballot) if type(ballot) is frozenset else None
        if known is not None:
            return known
        target = mask_of(ballot)
        found = [(mask ^ target).bit_count() for mask in self._masks]
        found += [distance for part in self._blocks for distance in part.distances(target)]
        known = min(found), max(found)
        self._remember(frozenset(ballot), known)
        return known

    # Related families. These may be empty, which is false in a condition.

    @remembered
    def of_size(self, size: int) -> Outcome:
        """The winning committees with that many members."""
        return family(
            [mask for mask in self._masks if mask.bit_count() == size],
            [block(b.fixed, b.pool, max(b.least, size), min(b.most, size)) for b in self._blocks],
        )

    def _picked(self, pick: str) -> Outcome:
        """All the winners of the least ("smallest") or the greatest ("largest") size."""
        return self.of_size(self.least_size if pick == "smallest" else self.greatest_size)

    @remembered
    def holding(self, candidate: int) -> Outcome:
        """The winning committees that hold the candidate."""
        bit = 1 << candidate
        return family(
            [mask for mask in self._masks if mask & bit],
            [block(b.fixed | bit, b.pool, b.least, b.most) for b in self._blocks if (b.fixed | b.pool) & bit],
        )

    @remembered
    def lacking(self, candidate: int) -> Outcome:
        """The winning committees that do not hold the candidate."""
        bit = 1 << candidate
        return family(
            [mask for mask in self._masks if not mask & bit],
            [block(b.fixed, b.pool & ~bit, b.least, b.most) for b in self._blocks if not b.fixed & bit],
        )

    @remembered
    def renamed(self, new_index: Sequence[int]) -> Outcome:
        """The same committees, with each candidate c called `new_index[c]`."""
        fits_a_byte = max(new_index) < BYTE and self._width <= min(len(new_index), BYTE)
        if fits_a_byte and not self._blocks:
            return plain(frozenset(bytes(self._masks).translate(moving_table(tuple(new_index[:BYTE])))))

        def moved(mask: int) -> int:
            return mask_of([new_index[candidate] for candidate in indices(mask)])

        return family(
            map(moved, self._masks),
            [Block(moved(b.fixed), moved(b.pool), b.least, b.most) for b in self._blocks],
        )

    @remembered
    def complemented(self, candidates: int) -> Outcome:
        """Each committee replaced by the rest of that many candidates."""
        everyone = (1 << candidates) - 1
        return family(
            [everyone ^ mask for mask in self._masks],
            [
                Block(everyone ^ b.fixed ^ b.pool, b.pool, candidates - b.most, candidates - b.least)
                for b in self._blocks
            ],
        )

    @remembered
    def cloned(self, candidate: int, clone: int) -> Outcome:
        """The same committees, with the new candidate `clone` added to each that holds `candidate`."""
        bit, held, rest = 1 << clone, self.holding(candidate), self.lacking(candidate)
        return family(
            [*rest._masks, *(mask | bit for mask in held._masks)],
            [*rest._blocks, *(Block(b.fixed | bit, b.pool, b.least + 1, b.most + 1) for b in held._blocks)],
        )

    def __and__(self, other: Outcome) -> Outcome:
        if self is other:
            return self
        if not self._blocks and not other._blocks:
            return (
                _NO_COMMITTEE if self._masks.isdisjoint(other._masks) else plain(self._masks & other._masks)
            )
        return family(
            [*filter(other._has, self._masks), *filter(self._has, other._masks)],
            [mine.meet(theirs) for mine in self._blocks for theirs in other._blocks],
        )

    def __le__(self, other: Outcome) -> bool:
        if not self._blocks and not other._blocks:
            return self._masks <= other._masks
        return (self & other).count() == self.count()

    def outside(self, other: Outcome) -> frozenset[int] | None:
        """A committee that wins here but not in `other`, if there is one."""
        if self <= other:
            return None
        # Halve the family until what is left is listed, keeping a half that does not lie within the other.
        rest = self
        while rest._blocks:
            candidate = indices(rest._blocks[0].pool)[-1]
            without = rest.lacking(candidate)
            rest = rest.holding(candidate) if without <= other else without
        return next(members(mask) for mask in rest._ordered if not other._has(mask))

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, Outcome):
            return NotImplemented
        if not self._blocks and not other._blocks:
            return self._masks == other._masks
        return self.count() == other.count() and self <= other

    def __hash__(self) -> int:
        return hash((self.count(), self.ever))

    # Display

    def _named(self, names: tuple[str, ...]) -> Outcome:
        named = copy.copy(self)  # outcomes are shared between elections
        named._names = names
        return named

    def __repr__(self) -> str:
        shown, complete = self.first(8)
        text = ", ".join(set_code(mask_of(committee)) for committee in shown)
        if not self.optimal:
            return f"<Outcome, not proved optimal: {text}>"
        return f"Outcome([{text}])" if complete else f"<Outcome, cut off: {text}, …>"

    def _repr_html_(self) -> str:
        return str(present("outcome_html", self))


def _checked_mask(committee: Iterable[Any]) -> int:
    entries = list(committee) if isinstance(committee, Iterable) else [None]
    if not all((type(entry) is int or is_whole(entry)) and entry >= 0 for entry in entries):
        raise InputError(f"A committee is a set of candidates' indices, such as {{0, 2}}, not {committee!r}.")
    return mask_of(map(int, entries))


_frozen_mask = lru_cache(maxsize=1 << 14)(_checked_mask)


def _build(masks: frozenset[int], blocks: tuple[Block, ...] = ()) -> Outcome:
    outcome = object.__new__(Outcome)
    vars(outcome).update(_masks=masks, _blocks=blocks)
    return outcome


_shared = lru_cache(maxsize=1 << 15)(_build)


def plain(masks: frozenset[int]) -> Outcome:
    """The outcome of these committees. Small ones are shared, so their summaries are computed once."""
    return _shared(masks) if len(masks) <= _SPELLED_OUT else _build(masks)


_NO_COMMITTEE = plain(frozenset())


def forget_shared() -> None:
    """Free the shared outcomes, and what any outcome remembers. A long run calls this now and then."""
    forget_answers()
    _shared.cache_clear()


def family(masks: Iterable[int], blocks: Iterable[Block | None] = ()) -> Outcome:
    """The outcome of committees and blocks that do not overlap."""
    spelled, kept = list(masks), []
    for part in blocks:
        if part is None:
            continue
        if part.total() <= _SPELLED_OUT:
            spelled += _spell_out(part)
        else:
            kept.append(part)
    return _build(frozenset(spelled), tuple(kept)) if kept else plain(frozenset(spelled))


@lru_cache(maxsize=1 << 12)
def _spell_out(part: Block) -> tuple[int, ...]:
    return tuple(part.committees())
