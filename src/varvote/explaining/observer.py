"""Runs one rule on changed versions of one election."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from varvote.core.bits import mask_of
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.limits import seconds_left
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.explaining.edits import Editor, Flip, Shifts, nested_election, shifted
from varvote.solvers.lazy import Solved
from varvote.workers.faults import Faulted
from varvote.workers.guard import Guard

_COMPARED_TIES = 64


class Undecided(Exception):
    """The rule failed on a changed election, or its answer there is not known well enough."""


class TimeIsUp(Exception):
    """The time limit has passed, so the caller makes do with what it has."""


@contextmanager
def deciding() -> Iterator[None]:
    """For calls of a rule, and for questions to a solver's outcome, which does its work when asked."""
    try:
        yield
    except (LimitReached, Faulted):
        raise (Undecided if seconds_left() > 0 else TimeIsUp) from None


def first_change(changed: Callable[[int], bool], same: int, different: int) -> int:
    """Bisect to a number at which `changed` is true, next to one nearer to `same` at which it is not."""
    while abs(different - same) > 1:
        middle = (same + different) // 2
        if changed(middle):
            different = middle
        else:
            same = middle
    return different


class Observer:
    """A rule, its outcome on the real election, and its outcomes on others with as many voters."""

    def __init__(self, rule: Rule, election: Election, seed: int) -> None:
        self.rule, self.election, self.seed = rule, election, seed
        self.calls = 0
        guard = Guard(rule)
        self.outcome = guard(election)
        self.reads_ballots = guard.read_ballots
        """Whether it looked past the scores on the real election."""
        if not self.outcome.optimal:
            raise LimitReached("The solver did not prove a winner in time.")
        if not isinstance(self.outcome, Solved):
            guard.again(election, self.outcome)  # a rule that draws lots has no margin
        self._known_ties = self.outcome.first(_COMPARED_TIES)
        self.editor = Editor(election, mask_of(self.outcome.one()), seed)

    def on(self, election: Election) -> Outcome:
        return self.watch(election)[0]

    def watch(self, election: Election) -> tuple[Outcome, bool]:
        """The outcome, and whether this very call read the ballots."""
        if seconds_left() <= 0:
            raise TimeIsUp
        self.calls += 1
        guard, guesses = Guard(self.rule), Solved.guesses
        with deciding():
            outcome = guard(election)
            if not outcome.optimal or Solved.guesses != guesses:
                raise LimitReached("The solver did not prove a winner in time.")
        return outcome, guard.read_ballots

    def from_scores(self, scores: tuple[int, ...]) -> Outcome | None:
        """The outcome of every election with these scores, or None if the rule asked for the ballots."""
        if self.reads_ballots:
            return None
        outcome, read_ballots = self.watch(nested_election(self.election, scores))
        return None if read_ballots else outcome

    def after_flips(self, flips: Iterable[Flip]) -> Outcome:
        return self.on(self.editor.applied(flips))

    def after_shifts(self, shifts: Shifts, queue: int = 0) -> Outcome:
        """The outcome once the first voters in that queue have made these shifts."""
        outcome = self.from_scores(shifted(self.election.scores, shifts))
        return self.after_flips(self.editor.flips(shifts, queue)) if outcome is None else outcome

    def differs(self, other: Outcome) -> bool:
        """Whether those are other winning committees than the real election's."""
        if not isinstance(self.outcome, Solved) and not isinstance(other, Solved):
            return other != self.outcome
        # A solver checks a committee far faster than it lists its ties.
        mine, all_mine = self._known_ties
        with deciding():
            if any(committee not in other for committee in mine):
                return True
            theirs, all_theirs = other.first(_COMPARED_TIES + 1)
            if any(committee not in self.outcome for committee in theirs):
                return True
        if all_mine and all_theirs:
            return False
        raise Undecided
