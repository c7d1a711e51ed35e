"""Spreads the elections of a study over a pool, and keeps one rule's failure from the others' rows."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from varvote.core import outcome
from varvote.core.rule import Rule
from varvote.experiments.failures import explain
from varvote.experiments.measuring import Counts, Question, count_batches, count_each, in_batches
from varvote.experiments.results import Row
from varvote.experiments.sources import Source
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent

_JOB_CELLS = 1 << 22
_JOB_ELECTIONS = 100
_BATCH_SHARE = 0.002  # roughly what an election costs in a batch, against one at a time; only for progress


class Entrant(NamedTuple):
    rule: Rule
    series: str
    """The rule's spec without the parameters that are swept."""
    parameters: dict[str, Any]


class Setting(NamedTuple):
    source: Source
    culture: str
    parameters: dict[str, Any]
    entrants: Sequence[Entrant]


class _Job(NamedTuple):
    setting: int
    slots: tuple[int, ...]
    """Places among the setting's entrants."""
    start: int
    stop: int


def measure(
    settings: Sequence[Setting], samples: int, question: Question, pool: Pool, progress: Progress = silent
) -> list[Row]:
    """A row for each entrant of each setting, the same on any pool."""
    run = _Run(settings, samples, question, progress)
    for batched in (True, False):
        run.perform(pool, batched)
    return [run.row(at, slot) for at, setting in enumerate(settings) for slot in range(len(setting.entrants))]


def _count_and_forget(
    rules: Sequence[Rule], source: Source, start: int, stop: int, question: Question
) -> list[Counts]:
    """Outcomes are kept for sharing, but random elections seldom repeat one, so they would only pile up."""
    found = count_each(rules, source, start, stop, question)
    outcome.forget_shared()
    return found


@dataclass
class _Run:
    settings: Sequence[Setting]
    samples: int
    question: Question
    progress: Progress
    counts: dict[tuple[int, int], Counts] = field(default_factory=dict)
    failures: dict[tuple[int, int], tuple[int, str]] = field(default_factory=dict)
    """For a row, the start of its earliest job that failed, and why. Jobs may finish in any order."""
    hangs: dict[str, int] = field(default_factory=dict)
    """For a rule, the first setting in which it hung. To wait for it in each later one would take long."""
    retries: deque[_Job] = field(default_factory=deque)
    done: float = 0

    def perform(self, pool: Pool, batched: bool) -> None:
        count = count_batches if batched else _count_and_forget
        # A solver stops by itself at the limit; force comes a little later, for a rule that does not.
        patience = None if self.question.seconds is None else round(1.1 * self.question.seconds + 1, 1)
        total = (
            sum(self._weight(e.rule) for setting in self.settings for e in setting.entrants) * self.samples
        )
        fresh = self._jobs(batched)

        def waiting() -> Iterator[tuple[_Job, Callable[[], list[Counts]]]]:
            while job := self.retries.popleft() if self.retries else next(fresh, None):
                job = job._replace(slots=tuple(slot for slot in job.slots if self._wanted(job, slot)))
                if job.slots:
                    source = self.settings[job.setting].source
                    yield job, partial(count, self._rules(job), source, job.start, job.stop, self.question)

        # A batch form runs outside the guard, so its whole job is timed.
        limits = Limits(job=None if patience is None else patience + 5) if batched else Limits(call=patience)
        while True:
            for job, result in pool.run(waiting(), limits):
                if isinstance(result, Fault):
                    self._blame(job, result)
                    continue
                self._record(job, result)
                self.done += sum(map(self._weight, self._rules(job))) * (job.stop - job.start)
                self.progress(f"setting {job.setting + 1} of {len(self.settings)}", self.done / total)
            if not self.retries:
                return

    @staticmethod
    def _weight(rule: Rule) -> float:
        return _BATCH_SHARE if in_batches(rule) else 1

    def _rules(self, job: _Job) -> list[Rule]:
        return [self.settings[job.setting].entrants[slot].rule for slot in job.slots]

    def _jobs(self, batched: bool) -> Iterator[_Job]:
        for at, (source, _, _, entrants) in enumerate(self.settings):
            slots = tuple(
                slot for slot, entrant in enumerate(entrants) if in_batches(entrant.rule) == batched
            )
            if not slots:
                continue
            if batched:
                cells = source.cells + len(slots) * source.candidates
                step = max(1, _JOB_CELLS // cells // source.block) * source.block
            else:
                cells = source.voters * source.candidates
                step = max(1, min(_JOB_ELECTIONS, _JOB_CELLS // cells, self.samples // 16))
            for start in range(0, self.samples, step):
                job = _Job(at, slots, start, min(start + step, self.samples))
                if not any(self._wanted(job, slot) for slot in slots):
                    break
                yield job

    def _hung_before(self, setting: int, slot: int) -> bool:
        return self.hangs.get(self.settings[setting].entrants[slot].rule.spec, setting) < setting

    def _wanted(self, job: _Job, slot: int) -> bool:
        failure = self.failures.get((job.setting, slot))
        return (failure is None or job.start < failure[0]) and not self._hung_before(job.setting, slot)

    def _fail(self, job: _Job, slot: int, fault: Fault) -> None:
        failure = job.start, explain(self.settings[job.setting].entrants[slot].rule, fault)
        self.failures[job.setting, slot] = min(failure, self.failures.get((job.setting, slot), failure))

    def _record(self, job: _Job, result: list[Counts]) -> None:
        for slot, counts in zip(job.slots, result, strict=True):
            if counts.fault is not None:
                self._fail(job, slot, counts.fault)
            else:
                self.counts.setdefault((job.setting, slot), Counts()).add(counts)

    def _blame(self, job: _Job, fault: Fault) -> None:
        """The job's worker is gone. Its other rules go again; one by one, if the culprit is unknown."""
        if fault.slot < 0 and len(job.slots) > 1:
            self.retries += (job._replace(slots=(slot,)) for slot in job.slots)
            return
        place = max(fault.slot, 0)
        slot, rule = job.slots[place], self._rules(job)[place]
        if fault.kind in ("hung", "timeout"):
            fault = replace(fault, message=f"gave no answer within {self.question.seconds:g} s.")
            self.hangs[rule.spec] = min(job.setting, self.hangs.get(rule.spec, job.setting))
        self._fail(job, slot, fault)
        self.retries.append(job._replace(slots=tuple(other for other in job.slots if other != slot)))

    def row(self, at: int, slot: int) -> Row:
        setting = self.settings[at]
        rule, series, parameters = setting.entrants[slot]
        _, error = self.failures.get((at, slot), (0, None))
        if self._hung_before(at, slot):
            error = f"{rule.spec} was left out after it gave no answer in an earlier setting."
        # The elections before a failure are no fair sample.
        counts = Counts(tied=None) if error else self.counts[at, slot]
        return Row(
            rule=rule.spec,
            series=series,
            voters=setting.source.voters,
            candidates=setting.source.candidates,
            culture=setting.culture,
            parameters={**setting.parameters, **parameters},
            measure=self.question.measure,
            distribution=dict(sorted(counts.sizes.items())),
            ties=counts.tied,
            error=error,
        )
