"""The question of `sizes`: how many does each rule elect, and is there a tie?"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.limits import time_limit
from varvote.core.outcome import Outcome, forget_shared
from varvote.experiments.results import SizeRow
from varvote.experiments.settings import Entrant, Failure, Setting, StudyQuestion
from varvote.experiments.size_batches import Batch, batch_fault, has_batch_form
from varvote.experiments.sources import Source
from varvote.solvers.lazy import Solved
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

MEASURES = ("smallest", "largest", "one")

_BATCH_CELLS = 1 << 16  # scores ranked at a time, which then stay in the processor's cache
_JOB_CELLS = 1 << 22
_JOB_ELECTIONS = 100
_FEWEST_JOBS = 16


@dataclass
class SizeCounts:
    sizes: Counter[int] = field(default_factory=Counter)
    tied: int | None = 0
    """None if it was not asked, or not settled for some election."""
    too_slow = False  # the first limit already ends a row of sizes

    def add(self, other: SizeCounts) -> None:
        self.sizes += other.sizes
        self.tied = None if self.tied is None or other.tied is None else self.tied + other.tied


@dataclass(frozen=True)
class SizeQuestion(StudyQuestion[SizeCounts, SizeRow]):
    measure: str = "smallest"
    """Which winning committee counts: one of `MEASURES`."""
    ties: bool = True
    """Whether to count ties, which can cost a solver more than the size does."""
    seconds: float | None = None

    def is_batched(self, entrant: Entrant) -> bool:
        return has_batch_form(entrant.rule)

    def elections_in_a_job(self, entrants: Sequence[Entrant], source: Source, samples: int) -> int:
        if self.is_batched(entrants[0]):
            return source.whole_blocks(_JOB_CELLS // (source.cells + len(entrants) * source.candidates))
        fitting = _JOB_CELLS // (source.voters * source.candidates)
        return max(1, min(_JOB_ELECTIONS, fitting, samples // _FEWEST_JOBS))

    def count(
        self, entrants: Sequence[Entrant], source: Source, numbers: range
    ) -> list[SizeCounts | Failure]:
        guards = [Guard(entrant.rule, slot) for slot, entrant in enumerate(entrants)]
        found: list[SizeCounts | Failure] = [SizeCounts(tied=0 if self.ties else None) for _ in entrants]
        if self.is_batched(entrants[0]):
            step = source.whole_blocks(_BATCH_CELLS // source.candidates)
            for start in numbers[::step]:
                batch = Batch(source.scores(start, min(start + step, numbers.stop)), source.voters)
                for slot, counts in enumerate(found):
                    if isinstance(counts, SizeCounts):
                        found[slot] = self._with_batch(counts, guards[slot], batch, spot_check=start == 0)
            return found
        try:
            # All rules meet one election before the next, so that two picks of one rule share their work.
            for number, election in zip(numbers, source.elections(numbers.start, numbers.stop), strict=True):
                for slot, counts in enumerate(found):
                    if isinstance(counts, SizeCounts) and entrants[slot].meets(number):
                        found[slot] = self._with_election(counts, guards[slot], election)
                if all(isinstance(counts, Failure) for counts in found):
                    break
        except LimitReached as limit:  # the elections are too large to draw
            return [_at_limit(limit)] * len(entrants)
        # Outcomes are kept for sharing, but random elections seldom repeat one, so they would only pile up.
        forget_shared()
        return found

    def _with_election(self, counts: SizeCounts, guard: Guard, election: Election) -> SizeCounts | Failure:
        guesses = Solved.guesses
        try:
            with time_limit(self.seconds):
                outcome = guard(election)
                size = self._size(outcome)
                if not outcome.optimal or Solved.guesses != guesses:
                    raise LimitReached("Its solver stopped before it proved a winner. Allow more time.")
                counts.sizes[size] += 1
                if counts.tied is not None:
                    counts.tied = _with_tie(counts.tied, outcome)
        except Faulted as faulted:
            return Failure("rule", replace(faulted.fault, election=None))
        except LimitReached as limit:
            return _at_limit(limit)
        return counts

    def _size(self, outcome: Outcome) -> int:
        if self.measure == "one":
            return len(outcome.one())
        return outcome.least_size if self.measure == "smallest" else outcome.greatest_size

    def _with_batch(
        self, counts: SizeCounts, guard: Guard, batch: Batch, spot_check: bool
    ) -> SizeCounts | Failure:
        try:
            wins = batch.winning_sizes(guard.rule)
            if spot_check:
                batch.spot_check(guard, wins)
        except Faulted as faulted:
            return Failure("rule", replace(faulted.fault, election=None))
        except (Exception, SystemExit) as error:
            return Failure("batch form", batch_fault(error))
        counts.add(SizeCounts(*batch.sizes_and_ties(wins, guard.rule.pick, self.measure)))
        return counts

    def row(
        self, setting: Setting, entrant: Entrant, counts: SizeCounts | None, error: str | None
    ) -> SizeRow:
        counts = counts or SizeCounts(tied=None)
        return SizeRow(
            **setting.row_fields(entrant),
            measure=self.measure,
            distribution=dict(sorted(counts.sizes.items())),
            ties=counts.tied,
            error=error,
        )


def _with_tie(tied: int, outcome: Outcome) -> int | None:
    """The size stands even if a limit leaves the tie open."""
    try:
        return tied + outcome.tied
    except LimitReached:
        return None


def _at_limit(limit: LimitReached) -> Failure:
    return Failure("limit", Fault("limit", str(limit)))
