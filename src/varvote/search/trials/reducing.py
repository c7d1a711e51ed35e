"""Makes an election of any size smaller and plainer, for as long as it keeps some property.

It works on counted ballots, and first tries to remove a half, then a quarter, and so on, so the number of
tests grows with the logarithm of the size. The result is a local minimum: nothing says that no smaller
election has the property.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, combinations, pairwise
from random import Random
from typing import NamedTuple

from varvote.core.bits import indices, mask_of
from varvote.core.election import Election, from_masks
from varvote.core.internal import run_counts, run_masks
from varvote.core.scope import Aim

_ROUNDINGS = 4  # tries at each smaller electorate, since rounding often leaves the boundary
_RATIOS = ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (1, 4), (4, 1))
_MOST_PAIRED = 8


class Bloc(NamedTuple):
    """Voters in a row with one ballot. The marks let an aim follow them as others are deleted."""

    ballot: int
    voters: int
    aimed: bool = False
    before_split: bool = False


class Draft(NamedTuple):
    """An election with its aim, in a form that is easy to edit."""

    m: int
    blocs: tuple[Bloc, ...]
    candidates: int = 0
    """The aimed candidates, as a mask."""
    ballots: tuple[int, ...] = ()

    @staticmethod
    def of(election: Election, aim: Aim) -> Draft:
        split, blocs, start = max(aim.splits, default=0), [], 0
        for mask, count in zip(run_masks(election), run_counts(election), strict=True):
            inside = [voter for voter in (*aim.voters, split) if start < voter < start + count]
            for first, end in pairwise(sorted({start, *inside, start + count})):
                blocs.append(Bloc(mask, end - first, first in aim.voters, first < split))
            start += count
        m = election.n_candidates
        return Draft(m, tuple(blocs), mask_of(c for c in aim.candidates if c < m), aim.ballots)

    @property
    def n(self) -> int:
        return sum(bloc.voters for bloc in self.blocs)

    def election(self) -> Election:
        return from_masks(self.m, *zip(*((bloc.ballot, bloc.voters) for bloc in self.blocs), strict=True))

    def aim(self) -> Aim:
        starts = accumulate((bloc.voters for bloc in self.blocs), initial=0)
        voters = tuple(start for start, bloc in zip(starts, self.blocs, strict=False) if bloc.aimed)
        split = sum(bloc.voters for bloc in self.blocs if bloc.before_split)
        return Aim(voters, indices(self.candidates), self.ballots, (split,) if 0 < split < self.n else ())

    def with_candidates(self, kept: Sequence[int]) -> Draft:
        """Only these candidates, in this order."""

        def moved(mask: int) -> int:
            return mask_of(place for place, candidate in enumerate(kept) if mask >> candidate & 1)

        blocs = tuple(bloc._replace(ballot=moved(bloc.ballot)) for bloc in self.blocs)
        return Draft(len(kept), blocs, moved(self.candidates), tuple(map(moved, self.ballots)))

    def with_counts(self, counts: Sequence[int]) -> Draft:
        pairs = zip(self.blocs, counts, strict=True)
        return self._replace(blocs=tuple(bloc._replace(voters=count) for bloc, count in pairs if count > 0))

    def with_ballot(self, place: int, ballot: int) -> Draft:
        changed = self.blocs[place]._replace(ballot=ballot)
        return self._replace(blocs=(*self.blocs[:place], changed, *self.blocs[place + 1 :]))

    def joined(self) -> Draft:
        """With neighbours merged where their ballots are equal."""
        blocs = [self.blocs[0]]
        for bloc in self.blocs[1:]:
            last = blocs[-1]
            if (bloc.ballot, bloc.before_split) == (last.ballot, last.before_split):
                blocs[-1] = last._replace(voters=last.voters + bloc.voters, aimed=last.aimed or bloc.aimed)
            else:
                blocs.append(bloc)
        return self._replace(blocs=tuple(blocs))


Test = Callable[[Draft], Draft | None]
"""Gives the draft, perhaps with a better aim, if it has the property."""
Moves = Callable[[Draft], Iterator[Draft]]


def _halvings(number: int) -> Iterator[int]:
    """The powers of two up to the number, falling."""
    return (1 << power for power in reversed(range(number.bit_length())))


def _stretches(length: int) -> Iterator[range]:
    """Halves, then quarters, and so on down to single places, each from the end."""
    for size in _halvings(length):
        yield from (range(max(0, end - size), end) for end in range(length, 0, -size))


def fewer_candidates(draft: Draft) -> Iterator[Draft]:
    for gone in _stretches(draft.m):
        if len(gone) < draft.m:
            yield draft.with_candidates([c for c in range(draft.m) if c not in gone])


def _fewer_blocs(draft: Draft) -> Iterator[Draft]:
    for gone in _stretches(len(draft.blocs)):
        yield draft.with_counts([0 if place in gone else b.voters for place, b in enumerate(draft.blocs)])


def _in_proportion(draft: Draft) -> Iterator[Draft]:
    """Smaller electorates with about the same shares, from the smallest up."""
    random, n = Random(0), draft.n
    # Where a bloc is just one in a hundred, say, only these sizes keep it so.
    targets = {n * voters // bloc.voters for bloc in draft.blocs for voters in (1, 2, 3)}
    target = 1
    while target < n:
        targets.add(target)
        target += 1 + target // 3
    for target in sorted(target for target in targets if target < n):
        for _ in range(_ROUNDINGS):
            counts = [(bloc.voters * target + int(random.random() * n)) // n for bloc in draft.blocs]
            counts = [max(count, bloc.aimed) for count, bloc in zip(counts, draft.blocs, strict=True)]
            if sum(counts) < n:
                yield draft.with_counts(counts)


def _fewer_voters(draft: Draft) -> Iterator[Draft]:
    counts = [bloc.voters for bloc in draft.blocs]
    for gone in _halvings(max(counts)):
        for place, count in enumerate(counts):
            if gone <= count:
                yield draft.with_counts([*counts[:place], count - gone, *counts[place + 1 :]])


def _fewer_of_two(draft: Draft) -> Iterator[Draft]:
    """Voters leave two blocs at once, which can keep a margin or a majority as it is."""
    counts = [bloc.voters for bloc in draft.blocs]
    for one, other in combinations(range(min(len(counts), _MOST_PAIRED)), 2):
        for first, second in _RATIOS:
            most = min(counts[one] // first, counts[other] // second)
            for times in sorted({most, most - 1, most // 2, 1}, reverse=True):
                if 1 <= times <= most:
                    fewer = list(counts)
                    fewer[one] -= times * first
                    fewer[other] -= times * second
                    yield draft.with_counts(fewer)


def _nested(draft: Draft) -> Iterator[Draft]:
    """The same scores from ballots that each hold the next, which leaves whole blocs with nothing to do."""
    blocs = []
    for before_split in (True, False):
        group = draft._replace(blocs=tuple(b for b in draft.blocs if b.before_split == before_split))
        if group.blocs:
            scores = group.election().scores
            for low, high in pairwise(sorted({0, *scores, group.n})):
                ballot = mask_of(c for c, score in enumerate(scores) if score >= high)
                blocs.append(Bloc(ballot, high - low, True, before_split))
    nested = draft._replace(blocs=tuple(blocs))
    for place in range(len(blocs)):
        yield nested.with_counts([0 if other == place else b.voters for other, b in enumerate(blocs)])


def _fewer_ballots(draft: Draft) -> Iterator[Draft]:
    """A bloc takes the ballot of another, if that is shorter."""
    ballots = sorted({0, *(bloc.ballot for bloc in draft.blocs)}, key=lambda mask: (mask.bit_count(), mask))
    for place, bloc in enumerate(draft.blocs):
        for ballot in ballots[: min(ballots.index(bloc.ballot), 3)]:
            yield draft.with_ballot(place, ballot)


def fewer_approvals(draft: Draft) -> Iterator[Draft]:
    for place, bloc in reversed(list(enumerate(draft.blocs))):
        names = indices(bloc.ballot)
        for gone in _stretches(len(names)):
            yield draft.with_ballot(place, bloc.ballot ^ mask_of(names[gone.start : gone.stop]))


def _smaller_lie(draft: Draft) -> Iterator[Draft]:
    """The ballot that the aimed voter casts instead comes nearer to their own."""
    truths = [bloc.ballot for bloc in draft.blocs if bloc.aimed]
    for lie, truth in zip(draft.ballots[:1], truths, strict=False):
        altered = indices(lie ^ truth)
        for undone in _stretches(len(altered)):
            yield draft._replace(ballots=(lie ^ mask_of(altered[undone.start : undone.stop]),))


def _tidier(draft: Draft) -> Iterator[Draft]:
    """Equal ballots side by side, and candidates in an order that turns ballots into runs."""
    order = sorted(draft.blocs, key=lambda b: (not b.before_split, -b.ballot.bit_count(), b.ballot))
    grouped = draft._replace(blocs=tuple(order)).joined()
    if len(grouped.blocs) < len(draft.blocs):
        yield grouped
    scores = draft.election().scores
    ballots = [*(bloc.ballot for bloc in draft.blocs), *draft.ballots]
    ranked = sorted(range(draft.m), key=lambda c: (-scores[c], [-(mask >> c & 1) for mask in ballots]))
    if ranked != list(range(draft.m)):
        yield draft.with_candidates(ranked)


SMALLER: tuple[Moves, ...] = (fewer_candidates, _fewer_blocs, _in_proportion, _fewer_voters)
PLAINER: tuple[Moves, ...] = (_tidier, _nested, _fewer_of_two, _fewer_ballots, fewer_approvals, _smaller_lie)


def reduced(draft: Draft, test: Test, kinds: Sequence[Moves], exhausted: Callable[[], bool]) -> Draft:
    """Make moves of these kinds until none keeps the property, or the work is `exhausted`."""
    tried = {draft}
    progressed = True
    while progressed:
        progressed = False
        for moves in kinds:
            failures = 0
            while (found := _first_passing(moves(draft), test, tried, exhausted, failures)) is not None:
                (draft, failures), progressed = found, True
    return draft


def _first_passing(
    attempts: Iterator[Draft], test: Test, tried: set[Draft], exhausted: Callable[[], bool], skipped: int
) -> tuple[Draft, int] | None:
    """The first that passes, with its place. Those before `skipped` have just failed on a similar draft."""
    for place, attempt in enumerate(attempts):
        if exhausted():
            break
        if place >= skipped and attempt.blocs and attempt not in tried:
            tried.add(attempt)
            if (passed := test(attempt)) is not None:
                return passed, max(0, place - 2)
    return None
