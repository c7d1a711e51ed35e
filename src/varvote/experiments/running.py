"""Spreads the elections of a study over a pool, and keeps one entrant's failure from the others' rows.

A job is a stretch of one setting's elections, for many entrants at once, so that each election is drawn
once. Jobs are cut without regard to the number of workers, counts are whole numbers, and of several failures
the one in the earliest stretch is reported. That is why a seed gives the same rows on any pool.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Generic, NamedTuple

from varvote.core.display import present
from varvote.experiments.results import AnyRow
from varvote.experiments.settings import AnyCounts, Entrant, Failure, Question, Setting
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent

_BATCH_WEIGHT = 0.002  # roughly what an election costs in a batch, against one at a time; only for progress


class _Stretch(NamedTuple):
    setting: int
    slots: tuple[int, ...]
    """Places among the setting's entrants."""
    numbers: range
    """Of the elections."""


def run_study(
    settings: Sequence[Setting],
    samples: int,
    question: Question[Any, AnyRow],
    pool: Pool,
    progress: Progress = silent,
) -> list[AnyRow]:
    """A row for each entrant of each setting, from the first `samples` elections of its source."""
    ledger = _Ledger(settings, samples, question)
    for batched in (True, False):
        ledger.perform(pool, batched, progress)
    return [
        ledger.row(place, slot)
        for place, setting in enumerate(settings)
        for slot in range(len(setting.entrants))
    ]


class _Ledger(Generic[AnyCounts, AnyRow]):
    """What has been counted and what has failed so far, by setting and slot."""

    def __init__(
        self, settings: Sequence[Setting], samples: int, question: Question[AnyCounts, AnyRow]
    ) -> None:
        self.settings, self.samples, self.question = settings, samples, question
        self.counts: dict[tuple[int, int], AnyCounts] = {}
        self.failures: dict[tuple[int, int], tuple[int, Failure]] = {}
        """With the number of the first election of the stretch that failed."""
        self.hangs: dict[str, tuple[int, Failure]] = {}
        """By rule, the first setting in which it hung. To wait for it again elsewhere would take long."""
        self.retries: deque[_Stretch] = deque()
        self.work_done = 0.0
        self.work = sum(self._work(e, range(samples)) for setting in settings for e in setting.entrants)

    def perform(self, pool: Pool, batched: bool, progress: Progress) -> None:
        fresh = self._stretches(batched)

        def waiting() -> Iterator[tuple[_Stretch, Callable[[], Sequence[AnyCounts | Failure]]]]:
            while stretch := self.retries.popleft() if self.retries else next(fresh, None):
                stretch = stretch._replace(slots=tuple(s for s in stretch.slots if self._wanted(stretch, s)))
                if stretch.slots:
                    source = self.settings[stretch.setting].source
                    yield (
                        stretch,
                        partial(self.question.count, self._entrants(stretch), source, stretch.numbers),
                    )

        while True:
            for stretch, result in pool.run(waiting(), self._limits(batched)):
                if isinstance(result, Fault):
                    self._blame(stretch, result)
                    continue
                self._record(stretch, result)
                progress(f"setting {stretch.setting + 1} of {len(self.settings)}", self.work_done / self.work)
            if not self.retries:
                return

    def _limits(self, batched: bool) -> Limits:
        if self.question.seconds is None:
            return Limits()
        # A solver stops by itself at the limit; force comes a little later, for a rule that does not.
        patience = round(1.1 * self.question.seconds + 1, 1)
        # A batch form runs outside the guard, so its whole job is timed.
        return Limits(job=patience + 5) if batched else Limits(call=patience)

    def _work(self, entrant: Entrant, numbers: range) -> float:
        elections = len(range(numbers.start, min(numbers.stop, entrant.most_samples or self.samples)))
        return elections * (_BATCH_WEIGHT if self.question.is_batched(entrant) else 1)

    def _entrants(self, stretch: _Stretch) -> list[Entrant]:
        return [self.settings[stretch.setting].entrants[slot] for slot in stretch.slots]

    def _stretches(self, batched: bool) -> Iterator[_Stretch]:
        for place, setting in enumerate(self.settings):
            chosen = {
                slot: entrant
                for slot, entrant in enumerate(setting.entrants)
                if self.question.is_batched(entrant) == batched
            }
            if not chosen:
                continue
            step = self.question.elections_in_a_job(list(chosen.values()), setting.source, self.samples)
            for start in range(0, self.samples, step):
                stretch = _Stretch(place, tuple(chosen), range(start, min(start + step, self.samples)))
                if not any(self._wanted(stretch, slot) for slot in chosen):
                    break
                yield stretch

    def _wanted(self, stretch: _Stretch, slot: int) -> bool:
        entrant, start = self.settings[stretch.setting].entrants[slot], stretch.numbers.start
        if not entrant.meets(start) or self._hang(stretch.setting, entrant):
            return False
        # A stretch before a known failure still runs, since it may hold an earlier one.
        failure = self.failures.get((stretch.setting, slot))
        return failure is None or start < failure[0]

    def _hang(self, setting: int, entrant: Entrant) -> Failure | None:
        if entrant.rule.spec not in self.hangs:
            return None
        first, failure = self.hangs[entrant.rule.spec]
        if first > setting:
            return None
        return failure if first == setting else Failure("left out")

    def _fail(self, stretch: _Stretch, slot: int, failure: Failure) -> None:
        known = self.failures.get((stretch.setting, slot))
        if known is None or stretch.numbers.start < known[0]:
            self.failures[stretch.setting, slot] = stretch.numbers.start, failure

    def _record(self, stretch: _Stretch, results: Sequence[AnyCounts | Failure]) -> None:
        for slot, entrant, result in zip(stretch.slots, self._entrants(stretch), results, strict=True):
            self.work_done += self._work(entrant, stretch.numbers)
            if isinstance(result, Failure):
                self._fail(stretch, slot, result)
                continue
            total = self.counts.setdefault((stretch.setting, slot), result)
            if total is not result:
                total.add(result)
            if total.too_slow:
                self._fail(stretch, slot, Failure("slow"))

    def _blame(self, stretch: _Stretch, fault: Fault) -> None:
        """The job's worker is gone. Its other entrants go again; one by one, if the culprit is unknown."""
        if fault.slot < 0 and len(stretch.slots) > 1:
            self.retries += (stretch._replace(slots=(slot,)) for slot in stretch.slots)
            return
        slot = stretch.slots[max(fault.slot, 0)]
        entrant = self.settings[stretch.setting].entrants[slot]
        if fault.kind in ("hung", "timeout"):
            fault = replace(fault, message=f"gave no answer within {self.question.seconds:g} s.")
            if not self._hang(stretch.setting, entrant):
                self.hangs[entrant.rule.spec] = stretch.setting, Failure("rule", fault)
        self._fail(stretch, slot, Failure("rule", fault))
        self.retries.append(stretch._replace(slots=tuple(other for other in stretch.slots if other != slot)))

    def row(self, place: int, slot: int) -> AnyRow:
        setting = self.settings[place]
        entrant = setting.entrants[slot]
        failure = self._hang(place, entrant)
        if failure is None and (place, slot) in self.failures:
            _, failure = self.failures[place, slot]
        if failure is None:
            return self.question.row(setting, entrant, self.counts[place, slot], None)
        return self.question.row(setting, entrant, None, present("study_failure_text", entrant, failure))
