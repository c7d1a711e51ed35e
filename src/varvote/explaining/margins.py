"""The fewest approvals to add or withdraw that change the outcome.

The outcome is the whole family of tied committees, so making or breaking a tie changes it. The search keeps
the smallest change that it has seen to work, and from then on tries only smaller ones:

1. Move one candidate's score, those nearest to the cut first, and then groups of candidates together.
2. Try every change of the smallest sizes, as far as the work allows.
3. Try random changes just below the best.
4. Cover all that is smaller with regions in which the outcome cannot change.

Steps 1 and 3 bisect as if the rule were monotone. That can only make them miss a change, and exactness rests
on steps 2 and 4 alone.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random

from varvote.core.limits import time_limit
from varvote.explaining.edits import Editor, Flip, Shifts, size_of
from varvote.explaining.observer import Observer, TimeIsUp, Undecided, first_change
from varvote.explaining.regions import cover
from varvote.explaining.ruling_out import LowerBound
from varvote.search.winners import Winners, list_winners

_LISTED_TIES = 64
_TIE_SECONDS = 1
_RANDOM_QUEUES = 24
_CALLS_IN_A_REGION = 60  # what tracing and solving one costs
_IMPROVEMENTS = 8
_LARGEST_GROUP = 12  # of the top or bottom scorers who move together, besides the winners and the losers


@dataclass(frozen=True)
class Margin:
    changes: int | None
    """The size of the smallest change found, or None if none was."""
    at_least: int
    """Every change that is smaller than this was ruled out."""
    exact: bool
    flips: Sequence[Flip] = ()
    after: Winners | None = None
    """The winners once those flips are made."""
    any_voters: bool = False
    """Whether the rule then answers from the scores alone, so that any voters would do for those."""
    out_of_time: bool = False


def find_margin(observer: Observer, calls: int) -> Margin:
    """`calls` is about how many calls of the rule each step may make."""
    search, bound = _Search(observer), LowerBound(observer)
    out_of_time = False
    try:
        search.move_scores(calls)
        # Plain rules need hardly any regions, which spares them the steps in between.
        if search.best_size > 1 and search.settle_by_regions(most_regions=1):
            bound.value = search.best_size
        search.adopt(bound.raise_to(search.best_size, calls))
        if bound.value < search.best_size:
            search.try_at_random(calls, bound.value)
            search.adopt(bound.raise_to(search.best_size, calls))
        if bound.value < search.best_size and search.settle_by_regions(calls // _CALLS_IN_A_REGION):
            bound.value = search.best_size
    except TimeIsUp:
        out_of_time = True
    exact = bound.value >= search.best_size
    if search.after is None:
        return Margin(None, bound.value, exact, out_of_time=out_of_time)
    return Margin(
        search.best_size, bound.value, exact, search.flips, search.after, search.any_voters, out_of_time
    )


class _Search:
    def __init__(self, observer: Observer) -> None:
        self.observer, election = observer, observer.election
        self.scores, self.voters = election.scores, election.n_voters
        self.best_size = election.n_voters * election.n_candidates + 1  # more than any change
        self.flips: Sequence[Flip] = ()
        self.after: Winners | None = None
        self.any_voters = False
        self._shifts: Shifts = {}
        self._queue = 0

    def adopt(self, flips: Sequence[Flip] | None) -> bool:
        """Keep these flips as the best, once the rule has been seen to change on the real ballots."""
        if not flips or sum(flip.voters for flip in flips) >= self.best_size:
            return False
        try:
            outcome, read_ballots = self.observer.watch(self.observer.editor.applied(flips))
            if not self.observer.differs(outcome):
                return False
        except Undecided:
            return False
        with time_limit(_TIE_SECONDS):
            self.after = list_winners(self.observer.rule.spec, outcome, _LISTED_TIES)
        self.flips, self.best_size = flips, sum(flip.voters for flip in flips)
        self.any_voters = not read_ballots
        return True

    def _changes(self, shifts: Shifts, queue: int) -> bool:
        with suppress(Undecided):
            return any(shifts.values()) and self.observer.differs(self.observer.after_shifts(shifts, queue))
        return False

    def _offer(self, shifts: Shifts, queue: int) -> None:
        """Take shifts that change the outcome, and cut each of them as far as it goes."""
        shifts = {candidate: shift for candidate, shift in shifts.items() if shift}
        if len(shifts) > 1:
            self._keep(shifts, queue)  # in case the time runs out on the way
            for candidate in list(shifts):
                shifts[candidate] = self._least_shift(shifts, candidate, queue)
        self._keep({candidate: shift for candidate, shift in shifts.items() if shift}, queue)

    def _least_shift(self, shifts: Shifts, candidate: int, queue: int) -> int:
        def changes(shift: int) -> bool:
            return self._changes({**shifts, candidate: shift}, queue)

        return 0 if changes(0) else first_change(changes, 0, shifts[candidate])

    def _keep(self, shifts: Shifts, queue: int) -> None:
        if size_of(shifts) < self.best_size and self.adopt(self.observer.editor.flips(shifts, queue)):
            self._shifts, self._queue = dict(shifts), queue

    def _within_reach(self, candidate: int, shift: int) -> int:
        """The shift, cut so that the score stays between 0 and the number of voters."""
        return max(-self.scores[candidate], min(self.voters - self.scores[candidate], shift))

    def move_scores(self, calls: int) -> None:
        """The first queue always gets its turn at every single candidate, however many there are."""
        stop = self.observer.calls + calls
        # Queue 1 is the likeliest to matter to a rule that reads ballots.
        queues = [*range(1, Editor.CHOSEN_QUEUES), 0] if self.observer.reads_ballots else [0]
        singles = list(self._single_moves())
        for moves in (singles, list(self._group_moves())):
            for queue in queues:
                for signs in moves:
                    owed = moves is singles and queue == queues[0]
                    if self.best_size == 1 or (self.observer.calls > stop and not owed):
                        return
                    self._move(signs, queue)

    def _ranked(self) -> tuple[list[int], list[int]]:
        """The members of a winning committee, weakest first, and the others, strongest first."""
        committee = self.observer.outcome.one()
        falling = sorted(range(len(self.scores)), key=lambda c: -self.scores[c])
        return [c for c in reversed(falling) if c in committee], [c for c in falling if c not in committee]

    def _single_moves(self) -> Iterator[Shifts]:
        """Each as a candidate with a sign. A loser's rise and a winner's fall are the plainest to tell."""
        winners, losers = self._ranked()
        for direction in (1, -1):
            for place in range(max(len(winners), len(losers))):
                if place < len(losers):
                    yield {losers[place]: direction}
                if place < len(winners):
                    yield {winners[place]: -direction}

    def _group_moves(self) -> Iterator[Shifts]:
        winners, losers = self._ranked()
        if winners and losers:
            yield {winners[0]: -1, losers[0]: 1}
        yield dict.fromkeys(winners, -1) | dict.fromkeys(losers, 1)
        falling = sorted([*winners, *losers], key=lambda c: -self.scores[c])
        groups = [winners, losers, falling]
        for size in range(2, min(_LARGEST_GROUP + 1, len(falling))):
            groups += [falling[:size], falling[-size:], winners[:size], losers[:size]]
        for group in dict.fromkeys(map(frozenset, groups)):
            if len(group) > 1:
                yield dict.fromkeys(sorted(group), 1)
                yield dict.fromkeys(sorted(group), -1)

    def _move(self, signs: Shifts, queue: int) -> None:
        """Move these candidates in step, each in its direction, to where the outcome first changes."""

        def shifts(steps: int) -> Shifts:
            return {c: self._within_reach(c, sign * steps) for c, sign in signs.items()}

        # A group may go as far as one candidate could, since few of its members may turn out to be needed.
        farthest = min(self.best_size - 1, max(map(abs, shifts(self.voters).values())))
        if self.after is None:
            tried = [1 << power for power in range(max(farthest - 1, 0).bit_length())]
        else:
            tried = []  # most moves are no better than the best, and one call shows it
        same = 0
        for steps in [*tried, farthest]:
            if self._changes(shifts(steps), queue):
                least = first_change(lambda steps: self._changes(shifts(steps), queue), same, steps)
                self._offer(shifts(least), queue)
                return
            same = steps

    def settle_by_regions(self, most_regions: int) -> bool:
        """Whether nothing smaller than the best changes the outcome. The best may improve on the way."""
        for _ in range(_IMPROVEMENTS):
            complete, change = cover(self.observer, self.best_size - 1, most_regions)
            if change is None:
                return complete
            self._offer(change, queue=0)
        return False

    def try_at_random(self, calls: int, at_least: int) -> None:
        random = Random(self.observer.seed)
        stop = self.observer.calls + calls
        for _ in range(calls):
            if self.best_size <= at_least or self.observer.calls > stop:
                return
            queue = self._queue
            if self.observer.reads_ballots and random.random() < 0.7:
                queue = random.randrange(_RANDOM_QUEUES)
            shifts = self._random_shifts(random)
            if self._changes(shifts, queue):
                self._offer(shifts, queue)

    def _random_shifts(self, random: Random) -> Shifts:
        """A part of the best change, with the rest of its size, less one, spent on up to three candidates."""
        left = self.best_size - 1
        if (
            random.random() < 0.3
        ):  # a rule that is not monotone may change at some sizes and not at larger ones
            left = random.randint(1, 1 << random.randint(0, left.bit_length() - 1))
        shifts: dict[int, int] = {}
        if random.random() < 0.6:
            for candidate, shift in random.sample(list(self._shifts.items()), len(self._shifts)):
                kept = min(left, random.choice([abs(shift), random.randint(0, abs(shift))]))
                shifts[candidate] = kept if shift > 0 else -kept
                left -= kept
        for later in reversed(range(random.randint(1, 3))):
            candidate = random.randrange(len(self.scores))
            spent = random.randint(0, left) if later else left
            shift = shifts.get(candidate, 0) + random.choice([spent, -spent])
            shifts[candidate] = self._within_reach(candidate, shift)
            left -= spent
        return shifts
