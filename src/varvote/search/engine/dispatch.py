"""Runs a wave of parts on the pool, and folds the results in an order that no timing can change."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Sequence
from functools import partial

from varvote.core.axiom import Axiom
from varvote.search.engine.checkpoint import Checkpoint, part_key
from varvote.search.engine.parts import ANSWERS_AT_ALL, Entrant, Part, RuleResult, Tally
from varvote.search.engine.plan import Wave
from varvote.search.engine.state import RuleState
from varvote.search.engine.work import run_part
from varvote.workers.faults import Fault
from varvote.workers.fingerprint import fingerprint
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.scheduling import run_batches


class _Results:
    """The results of one wave so far. What comes after the end of a cell, or of a rule, counts for nothing.

    Such work is skipped where the end is known in time, and otherwise ignored, so timing changes no result.
    """

    def __init__(self, wave: Wave, rules: Sequence[RuleState]) -> None:
        self.parts = list(wave)
        self.wanted = list(wave.values())
        self.by_place: list[dict[int, RuleResult]] = [{} for _ in wave]
        self._rules = rules
        self._ended_at: dict[tuple[int, int | None], int] = {}
        """By a rule's number and an axiom's index, or None for all of them: the first part that ended it."""

    def add(self, place: int, number: int, result: RuleResult) -> None:
        self.by_place[place][number] = result
        ended: list[int | None] = [i for i, tally in result.tallies.items() if tally.witness or tally.error]
        if result.fault is not None or _refutes(result, self._rules[number]):
            ended = [None]
        for axiom in ended:
            self._ended_at[number, axiom] = min(place, self._ended_at.get((number, axiom), place))

    def open_axioms(self, place: int, number: int) -> list[int]:
        """Those that no earlier part has ended for the rule."""
        if self._ended_at.get((number, None), place) < place:
            return []
        return [i for i in self.wanted[place][number] if self._ended_at.get((number, i), place) >= place]

    def fold(self) -> None:
        for place, part in enumerate(self.parts):
            for number, result in self.by_place[place].items():
                if axioms := self.open_axioms(place, number):
                    _fold_one(self._rules[number], part, result, axioms)


def _refutes(result: RuleResult, rule: RuleState) -> bool:
    """Whether the rule did what it was taken never to do."""
    return result.contradiction is not None or (result.read_ballots and not rule.reads_ballots)


def _fold_one(rule: RuleState, part: Part, result: RuleResult, axioms: list[int]) -> None:
    rule.printed = rule.printed or result.printed
    if result.fault is not None:
        rule.note_fault(result.fault)
    elif _refutes(result, rule):
        rule.must_restart = True
        # Once the rule has read ballots unawares, that alone may explain a contradiction.
        if result.read_ballots and not rule.reads_ballots:
            rule.reads_ballots = True
        elif result.contradiction is not None:
            rule.contradictions.append(result.contradiction)
    else:
        for index in axioms:
            rule.cells[index].add(part, result.tallies[index])


class Dispatcher:
    """Owns the pool's side of one search: its limits, its checkpoint and the name of the workers' memory."""

    def __init__(self, pool: Pool, axioms: Sequence[Axiom], checkpoint: Checkpoint, limits: Limits) -> None:
        self.pool = pool
        self.axioms = dict(enumerate(axioms))
        self.checkpoint = checkpoint
        self.limits = limits
        self._run = secrets.token_hex(8)
        self._axiom_keys: dict[int, str | None] = {ANSWERS_AT_ALL: "answers"}
        self._fatal: dict[int, Fault] = {}
        """The axioms that have ended a worker. To wait for that again with each rule would take long."""

    def run(self, wave: Wave, rules: Sequence[RuleState], advance: Callable[[float], None]) -> None:
        """Updates the rules' states. `advance` is told the share of the wave that is done."""
        results = _Results(wave, rules)
        parts = results.parts
        for place, part in enumerate(parts):
            for number, axioms in wave[part].items():
                if restored := self._restored(
                    part, rules[number], results.open_axioms(place, number) or axioms
                ):
                    results.add(place, number, restored)

        def is_missing(place: int, number: int) -> bool:
            return number not in results.by_place[place] and bool(results.open_axioms(place, number))

        def job_for(place: int, numbers: Sequence[int]) -> Callable[[], list[RuleResult]]:
            entrants = []
            for rule in map(rules.__getitem__, numbers):
                axioms = [i for i in results.open_axioms(place, rule.number) if i not in self._fatal]
                entrants.append(Entrant(rule.number, rule.rule, axioms, rule.reads_ballots, rule.neutral))
            needed = {
                i: self.axioms[i] for entrant in entrants for i in entrant.axioms if i != ANSWERS_AT_ALL
            }
            return partial(run_part, self._run, parts[place], entrants, needed)

        done, total = 0, sum(part.stop - part.start for part in parts)
        batches = [(place, list(wanted)) for place, wanted in enumerate(results.wanted)]
        # A rule whose job an axiom ended has no result yet, and goes again without that axiom.
        while any(is_missing(place, number) for place, numbers in batches for number in numbers):
            for place, answers in run_batches(self.pool, batches, job_for, self.limits, is_missing):
                received = {number: self._as_result(answer) for number, answer in answers.items()}
                kept = {number: result for number, result in received.items() if result is not None}
                for number, result in kept.items():
                    results.add(place, number, self._with_fatal(result, results.wanted[place][number]))
                self._keep(parts[place], kept, rules)
                done += parts[place].stop - parts[place].start
                advance(min(1, done / total))
        results.fold()

    def _as_result(self, answer: RuleResult | Fault) -> RuleResult | None:
        """None if it was an axiom that ended the worker."""
        if not isinstance(answer, Fault):
            return answer
        culprits = [index for index, axiom in self.axioms.items() if axiom.spec == answer.axiom]
        for index in culprits:
            self._fatal.setdefault(index, answer)
        return None if culprits else RuleResult(fault=answer)

    def _with_fatal(self, result: RuleResult, axioms: list[int]) -> RuleResult:
        for index in self._fatal.keys() & axioms:
            result.tallies.setdefault(index, Tally(error=self._fatal[index]))
        return result

    def _axiom_key(self, index: int) -> str | None:
        if index not in self._axiom_keys:
            self._axiom_keys[index] = fingerprint(self.axioms[index])
        return self._axiom_keys[index]

    def _restored(self, part: Part, rule: RuleState, axioms: list[int]) -> RuleResult | None:
        if rule.key is None or self.checkpoint.is_empty:
            return None
        key = part_key(part, (rule.key, rule.reads_ballots, rule.neutral))
        found = {index: self.checkpoint.get(key, self._axiom_key(index) or "") for index in axioms}
        tallies = {index: tally for index, tally in found.items() if tally is not None}
        return RuleResult(tallies) if len(tallies) == len(axioms) else None

    def _keep(self, part: Part, results: dict[int, RuleResult], rules: Sequence[RuleState]) -> None:
        if not self.checkpoint.is_kept:
            return
        kept: dict[str, dict[str, Tally]] = {}
        for number, result in results.items():
            rule = rules[number]
            # A checkpoint holds only tallies, so a part that showed more must show it again after a resume.
            showed_more = result.fault or _refutes(result, rule) or (result.printed and not rule.printed)
            if rule.key is not None and not showed_more:
                keyed = ((self._axiom_key(index), tally) for index, tally in result.tallies.items())
                key = part_key(part, (rule.key, rule.reads_ballots, rule.neutral))
                kept[key] = {axiom: tally for axiom, tally in keyed if axiom and not tally.error}
        self.checkpoint.put(kept)
