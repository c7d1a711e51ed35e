"""Spreads the elections of a study over a pool, and keeps one entrant's failure from the others' rows.

A job is a stretch of one setting's elections, for many entrants at once, so that each election is drawn
once. Jobs are cut without regard to the number of workers, counts are whole numbers, and of several failures
the one in the earliest stretch is reported. That is why a seed gives the same rows on any pool.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Generic, NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.display import present
from varvote.core.rule import Rule
from varvote.experiments.results import AnyRow
from varvote.experiments.settings import AnyCounts, Entrant, Failure, Setting, StudyQuestion
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent
from varvote.workers.scheduling import run_batches

_BATCH_WEIGHT = 0.002  # roughly what an election costs in a batch, against one at a time; only for progress


class _Stretch(NamedTuple):
    setting: int
    """Its place among the settings."""
    numbers: range
    """Of the elections."""


def run_study(
    settings: Sequence[Setting],
    samples: int,
    question: StudyQuestion[Any, AnyRow],
    pool: Pool,
    progress: Progress = silent,
) -> list[AnyRow]:
    """A row for each entrant of each setting, from the first `samples` elections of its source."""
    ledger = _Ledger(settings, samples, question)
    for batched in (True, False):
        stretches, limits = ledger.stretches(batched), _limits(question.seconds, batched)
        for stretch, results in run_batches(pool, stretches, ledger.job, limits, ledger.is_wanted):
            for slot, result in results.items():
                ledger.record(stretch, slot, result)
            progress(f"setting {stretch.setting + 1} of {len(settings)}", ledger.share_done)
    return [
        ledger.row(place, slot)
        for place, setting in enumerate(settings)
        for slot in range(len(setting.entrants))
    ]


def _limits(seconds: float | None, batched: bool) -> Limits:
    if seconds is None:
        return Limits()
    # A solver stops by itself at the limit; force comes a little later, for a rule that does not.
    patience = round(1.1 * seconds + 1, 1)
    # A batch form runs outside the guard, so its whole job is timed.
    return Limits(job=patience + 5) if batched else Limits(call=patience)


class _Ledger(Generic[AnyCounts, AnyRow]):
    """What has been counted and what has failed so far. A slot is a place among a setting's entrants."""

    def __init__(
        self, settings: Sequence[Setting], samples: int, question: StudyQuestion[AnyCounts, AnyRow]
    ) -> None:
        self._settings, self._samples, self._question = settings, samples, question
        self._counts: dict[tuple[int, int], AnyCounts] = {}
        """By setting and slot."""
        self._failures: dict[tuple[int, int], tuple[int, Failure]] = {}
        """Likewise, with the number of the first election of the stretch that failed."""
        self._hangs: dict[Rule | Axiom | None, tuple[int, Failure]] = {}
        """By rule or axiom, the first setting in which it hung. To wait for it again would take long."""
        self._work = sum(self._weight(e, range(samples)) for setting in settings for e in setting.entrants)
        self.share_done = 0.0

    def stretches(self, batched: bool) -> Iterator[tuple[_Stretch, list[int]]]:
        """Each with its slots. They are made as they are needed, since there may be millions."""
        for place, setting in enumerate(self._settings):
            entrants = {
                slot: entrant
                for slot, entrant in enumerate(setting.entrants)
                if self._question.is_batched(entrant) == batched
            }
            if not entrants:
                continue
            step = self._question.elections_in_a_job(list(entrants.values()), setting.source, self._samples)
            for start in range(0, self._samples, step):
                stretch = _Stretch(place, range(start, min(start + step, self._samples)))
                if not any(self.is_wanted(stretch, slot) for slot in entrants):
                    break
                yield stretch, list(entrants)

    def job(self, stretch: _Stretch, slots: Sequence[int]) -> Callable[[], Sequence[AnyCounts | Failure]]:
        setting = self._settings[stretch.setting]
        entrants = [setting.entrants[slot] for slot in slots]
        return partial(self._question.count, entrants, setting.source, stretch.numbers)

    def is_wanted(self, stretch: _Stretch, slot: int) -> bool:
        entrant, start = self._settings[stretch.setting].entrants[slot], stretch.numbers.start
        if not entrant.meets(start) or self._hang(stretch.setting, entrant):
            return False
        # A stretch before a known failure still runs, since it may hold an earlier one.
        failure = self._failures.get((stretch.setting, slot))
        return failure is None or start < failure[0]

    def record(self, stretch: _Stretch, slot: int, result: AnyCounts | Failure | Fault) -> None:
        entrant = self._settings[stretch.setting].entrants[slot]
        self.share_done += self._weight(entrant, stretch.numbers) / self._work
        if isinstance(result, Fault):
            self._record_lost_worker(stretch, slot, result)
        elif isinstance(result, Failure):
            self._fail(stretch, slot, result)
        else:
            total = self._counts.setdefault((stretch.setting, slot), result)
            if total is not result:
                total.add(result)
            if total.too_slow:
                self._fail(stretch, slot, Failure("slow"))

    def row(self, place: int, slot: int) -> AnyRow:
        setting = self._settings[place]
        entrant = setting.entrants[slot]
        failure = self._hang(place, entrant)
        if failure is None and (place, slot) in self._failures:
            _, failure = self._failures[place, slot]
        if failure is None:
            return self._question.row(setting, entrant, self._counts[place, slot], None)
        return self._question.row(setting, entrant, None, present("study_failure_text", entrant, failure))

    def _weight(self, entrant: Entrant, numbers: range) -> float:
        elections = len(range(numbers.start, min(numbers.stop, entrant.most_samples or self._samples)))
        return elections * (_BATCH_WEIGHT if self._question.is_batched(entrant) else 1)

    def _hang(self, setting: int, entrant: Entrant) -> Failure | None:
        """The hang that bars this entrant from this setting, if any does."""
        for definition in (entrant.rule, entrant.axiom):
            if definition in self._hangs:
                first, failure = self._hangs[definition]
                if first <= setting:
                    return failure._replace(is_earlier=first < setting)
        return None

    def _fail(self, stretch: _Stretch, slot: int, failure: Failure) -> None:
        known = self._failures.get((stretch.setting, slot))
        if known is None or stretch.numbers.start < known[0]:
            self._failures[stretch.setting, slot] = stretch.numbers.start, failure

    def _record_lost_worker(self, stretch: _Stretch, slot: int, fault: Fault) -> None:
        entrant = self._settings[stretch.setting].entrants[slot]
        hung = fault.kind in ("hung", "timeout")
        if hung:  # the user set the limit, not the patience that was added to it
            fault = replace(fault, message=f"gave no answer within {self._question.seconds:g} s.")
        failure = Failure("axiom" if fault.axiom else "rule", fault)
        if hung and not self._hang(stretch.setting, entrant):
            self._hangs[entrant.axiom if fault.axiom else entrant.rule] = stretch.setting, failure
        self._fail(stretch, slot, failure)
