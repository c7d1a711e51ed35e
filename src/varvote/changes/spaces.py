"""Numbers the items of a collection, so that they can be listed or sampled without being built."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, count
from random import Random
from typing import Generic, NamedTuple, TypeVar

from varvote.core.election import Election
from varvote.core.internal import run_counts, run_masks
from varvote.core.scope import Scope

T = TypeVar("T")
_FEW_VOTERS = 20


@dataclass(slots=True)
class Space(Generic[T]):
    """The items of one collection."""

    name: str
    """In the plural, for messages. It also seeds the sample, so spaces of one name are sampled alike."""
    size: int | None
    """None if it is too large to be worth computing. Nobody will get to the end of such a space."""
    at: Callable[[int], T]
    draw: Callable[[Random], T] | None = None
    """For a sample, where an even draw by number is impossible or would miss what matters."""
    aimed: Callable[[], Iterable[T]] = tuple
    """What a sample starts with."""
    keep: Callable[[T], bool] | None = None
    """Passes the numbered items that belong to the collection, if not all do."""
    kept: int = 0
    """How many it passes."""
    in_order: Callable[[], Iterator[T]] | None = None
    """Lists the items, where that is faster than by number."""
    is_numbered_in_order: bool = True

    def whole(self) -> Iterator[T]:
        if self.in_order is not None and self.size != 0:
            return self._kept(self.in_order())
        numbers = count() if self.size is None else range(self.size)
        return self._kept(map(self.at, numbers))

    def exceeds(self, limit: int | None) -> bool:
        return limit is not None and (self.size is None or self.size > limit)

    def sample(self, limit: int, seed: int) -> Iterator[T]:
        """The aimed items and `limit` more, from a space that is larger than that."""
        return self._kept(self._drawn(limit, Random(f"{seed}/{self.name}")))

    def _drawn(self, limit: int, random: Random) -> Iterator[T]:
        yield from self.aimed()
        if self.draw is not None:
            for _ in range(limit):
                yield self.draw(random)
            return
        assert self.size is not None
        seen: set[int] = set()
        while len(seen) < limit:
            number = random.randrange(self.size)
            if number not in seen:
                seen.add(number)
                yield self.at(number)

    def _kept(self, items: Iterator[T]) -> Iterator[T]:
        return items if self.keep is None else filter(self.keep, items)


class Voter(NamedTuple):
    number: int
    """From 0, in the election's order."""
    run: int
    place: int
    """Within the run."""
    ballot: int


def voter_at(election: Election, number: int, ends: list[int] | None = None) -> Voter:
    """`ends` are the running totals of the runs, for a caller that has them already."""
    masks, counts = run_masks(election), run_counts(election)
    if election.n_voters == len(masks):
        return Voter(number, number, 0, masks[number])
    ends = ends or list(accumulate(counts))
    run = bisect_right(ends, number)
    return Voter(number, run, number - (ends[run] - counts[run]), masks[run])


def voter_space(scope: Scope, election: Election, lacking: int = 0) -> Space[Voter]:
    """The voters who approve nobody in the mask `lacking`, found without any work for each voter."""
    masks, counts = run_masks(election), run_counts(election)
    if election.n_voters == len(masks) <= _FEW_VOTERS:
        return _listed_voters(scope, masks, lacking)
    ends = list(accumulate(counts))
    runs = [run for run, mask in enumerate(masks) if not mask & lacking]
    if scope.interchangeable:
        first_run_of = {masks[run]: run for run in reversed(runs)}
        runs = sorted(first_run_of.values())
    # How many of the chosen voters come before each chosen run, and in all.
    before = [0, *accumulate(1 if scope.interchangeable else counts[run] for run in runs)]

    def at(number: int) -> Voter:
        which = bisect_right(before, number) - 1
        run, place = runs[which], number - before[which]
        return Voter(ends[run] - counts[run] + place, run, place, masks[run])

    def aimed() -> list[Voter]:
        found = [voter_at(election, v, ends) for v in scope.aim.voters if 0 <= v < election.n_voters]
        return [voter for voter in found if not voter.ballot & lacking]

    def draw(random: Random) -> Voter:
        """Small runs get as much attention as large ones, which would otherwise crowd them out."""
        which = random.randrange(len(runs))
        return at(random.randrange(before[which], before[which + 1]))

    has_long_runs = before[-1] > 4 * len(runs)
    return Space("voters", before[-1], at, draw if has_long_runs else None, aimed)


def _listed_voters(scope: Scope, masks: tuple[int, ...], lacking: int) -> Space[Voter]:
    """The same, faster, for a few voters who each have a run of their own."""
    listed = []
    for number, mask in enumerate(masks):
        if not mask & lacking and not (scope.interchangeable and masks.index(mask) < number):
            listed.append(_lone_voter(number, mask))

    def aimed() -> list[Voter]:
        numbers = [number for number in scope.aim.voters if 0 <= number < len(masks)]
        return [_lone_voter(number, masks[number]) for number in numbers if not masks[number] & lacking]

    return Space("voters", len(listed), listed.__getitem__, None, aimed, in_order=listed.__iter__)


@lru_cache(maxsize=1 << 12)
def _lone_voter(number: int, ballot: int) -> Voter:
    return Voter(number, number, 0, ballot)


def aimed_candidates(scope: Scope, election: Election) -> list[int]:
    return [candidate for candidate in scope.aim.candidates if 0 <= candidate < election.n_candidates]


def mapped(space: Space[Voter], make: Callable[[Voter], T]) -> Space[T]:
    """One item for each voter of the space."""
    draw = space.draw
    return Space(
        space.name,
        space.size,
        lambda number: make(space.at(number)),
        None if draw is None else lambda random: make(draw(random)),
        lambda: map(make, space.aimed()),
        in_order=lambda: map(make, space.whole()),
    )
