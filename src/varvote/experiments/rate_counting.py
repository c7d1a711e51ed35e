"""The question of `rates`: does a violation of this axiom start from this election?

Each election ends in one of four ways. A violation was found; or every change was tried and none gave one;
or only a sample of the changes was tried; or a limit was reached. The last two make the rate a lower bound.

The shortcuts, and why they are sound:

- A rule's answers are remembered for the length of one starting election, and shared by all its axioms. The
  rule is first asked twice about that election, so one that answers at random is reported, not remembered.
- A small sample of the changes is tried first, since a common violation shows there. Only a violation counts
  from it, unless it turns out to have been all of them.
- Voters who cast one ballot count as one only while the rule has read nothing but scores, which are the same
  whichever of them changes. If it reads a ballot on the way, the trial is repeated without that.
- For the same reason, such a rule passes the axiom of the voters' symmetry on every order of the voters.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from varvote.core.axiom import Axiom, RuleFunction
from varvote.core.election import Election
from varvote.core.errors import LimitReached, OutOfTime, TooManyChanges
from varvote.core.internal import scores_suffice, symmetry_of
from varvote.core.limits import seconds_left, time_limit
from varvote.core.outcome import Outcome, forget_shared
from varvote.core.rule import Rule
from varvote.core.scope import Scope
from varvote.experiments.results import Example, RateRow
from varvote.experiments.settings import Entrant, Failure, Setting, StudyQuestion
from varvote.experiments.sources import Source
from varvote.search.trials.driver import Trial, axiom_fault, try_axiom
from varvote.search.trials.memo import memoised
from varvote.solvers.lazy import Solved
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import ExactGuard


class Reach(NamedTuple):
    """How many changes of one kind are tried on one election."""

    all_up_to: int
    sample: int
    """Of any more than that."""


REACH = {"quick": Reach(64, 16), "standard": Reach(1_024, 64), "deep": Reach(50_000, 2_000)}

_JOB_TRIALS = 2_000
_FEWEST_JOBS = 16
_EXAMPLE_CELLS = 2_000  # the most voters × candidates of an example whose ballots are kept
_SHARED_CELLS = 200  # the changes of a larger election would take too much memory to keep
_TIME_OUTS_BORNE = 3


@dataclass
class RateCounts:
    """The fields are those of `RateRow`."""

    samples: int = 0
    violations: int = 0
    sampled: int = 0
    stopped: int = 0
    applicable: int = 0
    timed_out: int = 0
    """Those of the stopped that waited for the whole time limit."""
    first: tuple[int, Example] | None = None
    """The earliest election with a violation, and its number."""

    def add(self, other: RateCounts) -> None:
        self.samples += other.samples
        self.violations += other.violations
        self.sampled += other.sampled
        self.stopped += other.stopped
        self.applicable += other.applicable
        self.timed_out += other.timed_out
        if other.first is not None and (self.first is None or other.first[0] < self.first[0]):
            self.first = other.first

    @property
    def too_slow(self) -> bool:
        return self.timed_out >= _TIME_OUTS_BORNE and 2 * self.timed_out > self.samples

    def record(self, trial: Trial, number: int, election: Election) -> None:
        self.samples += 1
        self.applicable += trial.cases > 0
        if trial.violations:
            self.violations += 1
            if self.first is None:
                small = election.n_voters * election.n_candidates <= _EXAMPLE_CELLS
                self.first = number, Example(trial.violations[0].explanation, election if small else None)
        elif trial.limit_reached is not None and not isinstance(trial.limit_reached, TooManyChanges):
            self.stopped += 1
            self.timed_out += seconds_left() <= 0
        elif trial.sampled:
            self.sampled += 1


class _CountingGuard(ExactGuard):
    """Counts the rule's calls, and makes none once the time is up."""

    calls = 0

    def __call__(self, election: Election) -> Outcome:
        if seconds_left() < 0:  # most rules never look at the clock
            raise OutOfTime("The time limit passed.")
        self.calls += 1
        guesses = Solved.guesses
        outcome = super().__call__(election)
        if Solved.guesses != guesses:  # a user's rule has built its answer on a solver's guess
            raise OutOfTime("Its solver stopped before it proved a winner.")
        return outcome


BuiltChanges = dict[tuple[int, bool], dict[object, Any]]
"""The changes of one election, for each limit on them, with voters merged or not."""


class Examination:
    """One rule on one starting election, for as many axioms as are asked."""

    def __init__(self, rule: Rule, election: Election, seed: int, built: BuiltChanges | None = None) -> None:
        """`seed` chooses the samples of changes. `built` keeps them, for the election's other rules."""
        self.guard = _CountingGuard(rule)
        self.ask: RuleFunction = memoised(self.guard)
        self._election, self._seed, self._built = election, seed, built
        self._asked_twice = False

    def trial(self, axiom: Axiom, reach: Reach) -> Trial:
        if not self._asked_twice:
            try:
                self.guard.again(self._election, self.ask(self._election))
            except LimitReached as limit:
                return Trial(0, [], True, limit)
            self._asked_twice = True
        trial, widest = self._attempt(axiom, reach.sample)
        if trial.violations or trial.limit_reached is not None or not trial.sampled:
            return trial
        if symmetry_of(axiom) == "voters" and scores_suffice(axiom) and not self.guard.read_ballots:
            return trial._replace(sampled=False)
        return self._attempt(axiom, reach.all_up_to)[0] if widest <= reach.all_up_to else trial

    def _attempt(self, axiom: Axiom, limit: int) -> tuple[Trial, float]:
        """Also gives the size of the largest collection of changes that was only sampled."""
        merged = not self.guard.read_ballots
        cache = None if self._built is None else self._built.setdefault((limit, merged), {})
        scope = Scope(limit, self._seed, interchangeable=merged, cache=cache)
        trial = try_axiom(axiom, self.ask, self._election, scope)
        if merged and self.guard.read_ballots and not trial.violations:
            return self._attempt(axiom, limit)
        return trial, scope.widest


@dataclass(frozen=True)
class RateQuestion(StudyQuestion[RateCounts, RateRow]):
    reach: Reach
    seconds: float | None = None

    def elections_in_a_job(self, entrants: Sequence[Entrant], source: Source, samples: int) -> int:
        return max(1, min(source.block, _JOB_TRIALS // len(entrants), samples // _FEWEST_JOBS))

    def count(
        self, entrants: Sequence[Entrant], source: Source, numbers: range
    ) -> list[RateCounts | Failure]:
        found: list[RateCounts | Failure] = [RateCounts() for _ in entrants]
        try:
            for number, election in zip(numbers, source.elections(numbers.start, numbers.stop), strict=True):
                self._count_election(entrants, found, number, election, source.seed)
        except LimitReached as limit:  # the elections are too large to draw
            return [Failure("limit", Fault("limit", str(limit)))] * len(entrants)
        forget_shared()
        return found

    def _count_election(
        self,
        entrants: Sequence[Entrant],
        found: list[RateCounts | Failure],
        number: int,
        election: Election,
        seed: int,
    ) -> None:
        built: BuiltChanges | None = None
        if election.n_voters * election.n_candidates <= _SHARED_CELLS:
            built = {}
        examination = None
        for slot, (entrant, counts) in enumerate(zip(entrants, found, strict=True)):
            if isinstance(counts, Failure) or counts.too_slow or not entrant.meets(number):
                continue
            assert entrant.axiom is not None
            # A rule's entrants are adjacent, so only one rule's answers are held at a time.
            if examination is None or examination.guard.rule is not entrant.rule:
                # Each election samples its changes afresh, or all would miss the same ones.
                examination = Examination(entrant.rule, election, seed << 40 | number, built)
            examination.guard.slot = slot
            try:
                with time_limit(self.seconds):
                    counts.record(examination.trial(entrant.axiom, self.reach), number, election)
            except Faulted as faulted:
                found[slot] = Failure("rule", replace(faulted.fault, election=None))
            except (Exception, SystemExit) as error:
                found[slot] = Failure("axiom", axiom_fault(error, None))

    def row(
        self, setting: Setting, entrant: Entrant, counts: RateCounts | None, error: str | None
    ) -> RateRow:
        assert entrant.axiom is not None
        counts = counts or RateCounts()
        return RateRow(
            **setting.row_fields(entrant),
            axiom=entrant.axiom.spec,
            axiom_series=entrant.axiom_series,
            samples=counts.samples,
            violations=counts.violations,
            sampled=counts.sampled,
            stopped=counts.stopped,
            applicable=counts.applicable,
            example=None if counts.first is None else counts.first[1],
            error=error,
        )
