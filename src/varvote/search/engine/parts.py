"""The unit of work: some rules and axioms on a stretch of starting elections. Runs in a worker."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.edits import permuted
from varvote.core.election import Election, from_masks
from varvote.core.errors import LimitReached
from varvote.core.internal import run_masks
from varvote.core.rule import Rule
from varvote.core.scope import Scope, within
from varvote.search.elections.enumeration import Kind, Shape, elections_of
from varvote.search.trials.driver import Witness, axiom_fault, first_violation, try_axiom
from varvote.search.trials.memo import by_renaming, by_sorted_scores, memoised, memory_of
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

SOUNDNESS = -1
"""In place of an axiom's index: only call the rule, twice, to see whether it misbehaves."""


class Source(NamedTuple):
    """Where starting elections come from, and how their changes are treated."""

    kind: Kind | None
    """None for random elections."""
    exhaustive: bool = False
    """Whether these stand for every election of the shape."""
    limit: int | None = None
    anonymous: bool = False
    closed: bool = False


class Part(NamedTuple):
    source: Source
    shape: Shape
    start: int
    stop: int
    seed: int
    drawn: tuple[Election, ...] = ()

    def elections(self) -> Iterable[Election]:
        if self.source.kind is None:
            return self.drawn
        found = elections_of(self.source.kind, self.shape, self.start, self.stop)
        if self.source.exhaustive:
            return found
        random = Random(f"{self.seed}/{self.shape}/{self.start}")
        return (_renamed_at_random(election, random) for election in found)


def _renamed_at_random(election: Election, random: Random) -> Election:
    """Representatives are all sorted one way, which would hide what an asymmetric rule does otherwise."""
    m, masks = election.n_candidates, run_masks(election)
    return permuted(from_masks(m, tuple(random.sample(masks, len(masks)))), random.sample(range(m), m))


@dataclass(slots=True)
class Tally:
    """What one axiom met on one part."""

    elections: int = 0
    with_premise: int = 0
    cases: int = 0
    sampled: int = 0
    unanswered: int = 0
    """Elections on which the rule reached a limit before anything could be tried."""
    demand: int = 0
    witness: Witness | None = None
    error: Fault | None = None
    """The axiom itself failed."""


@dataclass
class RuleResult:
    tallies: dict[int, Tally] = field(default_factory=dict)
    read_ballots: bool = False
    fault: Fault | None = None


class Entry(NamedTuple):
    """A rule in a part, with what may be assumed of it."""

    rule: Rule
    axioms: Sequence[int]
    reads_ballots: bool
    neutral: bool


class _Trial:
    """One rule's progress through a part."""

    def __init__(self, run: str, part: Part, slot: int, entry: Entry, axioms: Mapping[int, Axiom]) -> None:
        self.guard = Guard(entry.rule, slot)
        self.guard.read_ballots = entry.reads_ballots
        table = memory_of(run).table
        # Random elections are few and large: a representative would save nothing, and could hide something.
        if (
            part.source.kind is None
            or not part.source.anonymous
            or not (entry.reads_ballots or entry.neutral)
        ):
            self.rule = memoised(self.guard)
        elif entry.reads_ballots:
            self.rule = by_renaming(self.guard, table, entry.neutral)
        else:
            self.rule = by_sorted_scores(self.guard, table)
        self.result = RuleResult({index: Tally() for index in entry.axioms})
        self.soundness = self.result.tallies.get(SOUNDNESS)
        self.open = [(axioms[i], self.result.tallies[i]) for i in entry.axioms if i != SOUNDNESS]

    def run(self, election: Election, scope: Scope) -> None:
        rule = self.rule
        if self.soundness is not None:
            self.soundness.elections += 1
            try:
                self.guard.again(election, rule(election))
            except LimitReached:
                self.soundness.sampled += 1
                self.soundness.unanswered += 1
        for axiom, tally in self.open:
            cases, scope.demand = 0, tally.demand
            try:
                cases, violations, scope.sampled, limit = try_axiom(axiom, rule, election, scope)
                if violations:
                    self._confirm(axiom, tally, election, scope)
                elif limit:
                    tally.unanswered += not cases
            except (Exception, SystemExit) as error:
                tally.error = axiom_fault(error, election)
                self._close(tally)
            tally.elections += 1
            if cases:
                tally.cases += cases
                tally.with_premise += 1
            if scope.sampled:
                tally.sampled += 1
            tally.demand = scope.demand

    def _confirm(self, axiom: Axiom, tally: Tally, election: Election, scope: Scope) -> bool:
        """A violation counts only if the rule, asked afresh, shows it too."""
        witness = Witness(election, scope.limit, scope.seed, scope.interchangeable, scope.closed)
        if first_violation(axiom, self.guard.twice, witness) is None:
            scope.sampled = True  # a remembered answer was wrong here, so nothing is claimed for it
            return False
        tally.witness = witness
        self._close(tally)
        return True

    def _close(self, tally: Tally) -> None:
        self.open = [entry for entry in self.open if entry[1] is not tally]


def run_part(
    run: str, part: Part, entries: Mapping[int, Entry], axioms: Mapping[int, Axiom]
) -> dict[int, RuleResult]:
    """Each rule's result is what it would be alone: the rules share only the changed elections."""
    memory_of(run).trim()
    source = part.source
    trials = {slot: _Trial(run, part, slot, entry, axioms) for slot, entry in entries.items()}
    running = list(trials.values())
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)  # millions of short-lived objects, and hardly a cycle among them
    try:
        with within(scope := Scope(source.limit, 0, source.anonymous, source.closed)):
            for place, election in enumerate(part.elections(), part.start):
                scope.cache, scope.seed = {}, part.seed * 1_000_003 + place
                for trial in running:
                    try:
                        trial.run(election, scope)
                    except Faulted as faulted:
                        trial.result.fault = faulted.fault
                running = [t for t in running if t.result.fault is None and (t.open or t.soundness)]
                if not running:
                    break
    finally:
        gc.set_threshold(*thresholds)
    for trial in trials.values():
        trial.result.read_ballots = trial.guard.read_ballots
    return {slot: trial.result for slot, trial in trials.items()}
