"""What a worker does: count the committee sizes of some rules on a stretch of elections."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from traceback import walk_tb

import numpy as np

from varvote.core.election import Election, from_masks, merge_runs
from varvote.core.errors import LimitReached, RuleError
from varvote.core.internal import form_of, picked
from varvote.core.limits import seconds_left, time_limit
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.experiments.cultures import Flags
from varvote.experiments.failures import BATCH, LIMIT
from varvote.experiments.sources import Scores, Source
from varvote.solvers.lazy import Solved
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

_BATCH_CELLS = 1 << 16  # scores ranked at a time, which then stay in the processor's cache
_SPOT_CHECKS = 2


@dataclass(frozen=True)
class Question:
    measure: str = "smallest"
    """Which winning committee counts: smallest, largest or one."""
    ties: bool = True
    seconds: float | None = None
    """For one rule on one election."""


@dataclass
class Counts:
    """Whole numbers, so that the order in which they are added changes nothing."""

    sizes: Counter[int] = field(default_factory=Counter)
    tied: int | None = 0
    """None if it was not asked, or not settled for some election."""
    fault: Fault | None = None

    def add(self, other: Counts) -> None:
        self.sizes += other.sizes
        self.tied = None if self.tied is None or other.tied is None else self.tied + other.tied


def in_batches(rule: Rule) -> bool:
    return form_of(rule, "batch") is not None


def count_each(
    rules: Sequence[Rule], source: Source, start: int, stop: int, question: Question
) -> list[Counts]:
    """All rules meet one election before the next, so that two picks of one rule share their work."""
    guards = [Guard(rule, slot, may_print=True) for slot, rule in enumerate(rules)]
    found = [Counts(tied=0 if question.ties else None) for _ in rules]
    try:
        for election in source.elections(start, stop):
            if seconds_left() <= 0:
                raise LimitReached("The time ran out.")
            for guard, counts in zip(guards, found, strict=True):
                if counts.fault is None:
                    _count_one(guard, election, question, counts)
            if all(counts.fault for counts in found):
                break
    except LimitReached as error:
        return [Counts(fault=Fault(LIMIT, str(error))) for _ in rules]
    return found


def _count_one(guard: Guard, election: Election, question: Question, counts: Counts) -> None:
    guesses = Solved.guesses
    try:
        with time_limit(question.seconds):
            outcome = guard(election)
            size = _size(outcome, question.measure)
            if not outcome.optimal or Solved.guesses != guesses:
                raise LimitReached("Its solver stopped before it proved a winner. Allow more time.")
            counts.sizes[size] += 1
            if (tied := counts.tied) is not None:
                counts.tied = None
                with suppress(LimitReached):
                    counts.tied = tied + outcome.tied
    except Faulted as faulted:
        counts.fault = replace(faulted.fault, election=None)
    except LimitReached as error:
        counts.fault = Fault(LIMIT, str(error))


def _size(outcome: Outcome, measure: str) -> int:
    if measure == "one":
        return len(outcome.one())
    return outcome.least_size if measure == "smallest" else outcome.greatest_size


def count_batches(
    rules: Sequence[Rule], source: Source, start: int, stop: int, question: Question
) -> list[Counts]:
    found = [Counts(tied=0 if question.ties else None) for _ in rules]
    m = source.candidates
    step = max(1, _BATCH_CELLS // m // source.block) * source.block
    for at in range(start, stop, step):
        ranked = np.sort(source.scores(at, min(at + step, stop)), axis=1)[:, ::-1]
        splits = np.zeros((len(ranked), m + 1), np.bool_)
        splits[:, 1:m] = ranked[:, :-1] == ranked[:, 1:]
        for slot, (rule, counts) in enumerate(zip(rules, found, strict=True)):
            if counts.fault is not None:
                continue
            try:
                wins = _winning_sizes(rule, ranked, source.voters)
                if at == 0:
                    _spot_check(Guard(rule, slot, may_print=True), ranked, wins, source.voters)
            except Faulted as faulted:
                counts.fault = replace(faulted.fault, election=None)
            except (Exception, SystemExit) as error:
                counts.fault = _batch_fault(error)
            else:
                counts.add(_summed(wins, splits, rule.pick, question))
    return found


def _winning_sizes(rule: Rule, ranked: Scores, voters: int) -> Flags:
    form = form_of(rule, "batch")
    assert form is not None
    wins: Flags = form(ranked.copy(), voters)  # a copy, since the next rule needs the scores unharmed
    shape = (len(ranked), ranked.shape[1] + 1)
    if not isinstance(wins, np.ndarray) or wins.dtype != np.bool_ or wins.shape != shape:
        raise RuleError("must return booleans with a row for each election and a column for each size.")
    if not wins.any(axis=1).all():
        raise RuleError("left an election with no winning size. For nobody, set column 0.")
    return wins


def _summed(wins: Flags, splits: Flags, pick: str, question: Question) -> Counts:
    """`splits` marks the sizes that fall inside equal scores."""
    largest = (question.measure if pick == "all" else pick) == "largest"
    sizes = wins.shape[1] - 1 - wins[:, ::-1].argmax(axis=1) if largest else wins.argmax(axis=1)
    counted = Counter({size: count for size, count in enumerate(np.bincount(sizes).tolist()) if count})
    if not question.ties:
        return Counts(counted, None)
    tied = splits[np.arange(len(wins)), sizes]
    if pick == "all":
        tied |= np.count_nonzero(wins, axis=1) > 1
    return Counts(counted, int(tied.sum()))


def _spot_check(guard: Guard, ranked: Scores, wins: Flags, voters: int) -> None:
    """A batch form that has drifted from its rule would give wrong figures without a sign."""
    for scores, winning in zip(ranked[:_SPOT_CHECKS].tolist(), wins, strict=False):
        # Voters who approve the top 0, 1, …, m candidates, as many of each as gives these scores.
        steps = [higher - lower for higher, lower in zip([voters, *scores], [*scores, 0], strict=True)]
        masks, counts = merge_runs(((1 << size) - 1 for size in range(len(steps))), steps)
        expected = Outcome.top(scores, winning.nonzero()[0].tolist())
        if guard.rule.pick != "all":
            expected = picked(expected, guard.rule.pick)
        if guard(from_masks(len(scores), masks, counts, scores=tuple(scores))) != expected:
            raise RuleError(f"disagrees with the rule itself for {voters:,} voters and the scores {scores}.")


def _batch_fault(error: BaseException) -> Fault:
    frames = tuple((frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__))
    message = str(error) if isinstance(error, RuleError) else f"raised {type(error).__name__}: {error}"
    return Fault(BATCH, message[:500], frames=frames)
