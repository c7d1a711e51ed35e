"""Tries some rules and axioms on one part. This runs in a worker, and is where a search spends its time."""

from __future__ import annotations

import gc
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from random import Random

from varvote.core.axiom import Axiom, RuleFunction
from varvote.core.bits import indices
from varvote.core.catalogue import is_shipped
from varvote.core.election import Election, from_masks
from varvote.core.errors import LimitReached
from varvote.core.internal import given_values, is_casewise
from varvote.core.outcome import Outcome
from varvote.core.scope import Demand, Scope
from varvote.search.elections.enumeration import SCORE_KINDS, Kind
from varvote.search.elections.representatives import dealt_at_random, renamed_at_random, sorted_key
from varvote.search.engine.parts import (
    ASSUMED_BY,
    Assumption,
    Contradiction,
    Entrant,
    Part,
    RuleResult,
    Tally,
)
from varvote.search.trials.driver import Trial, Witness, axiom_fault, first_violation, try_axiom
from varvote.search.trials.memo import Memo, Memory, memory_of
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

_NO_DEMAND = int(Demand.NONE)
_UNREPEATABLE = (
    "showed a violation and then, with the same outcomes, did not. Keep no state or chance in an axiom."
)


def run_part(
    run: str, part: Part, entrants: Sequence[Entrant], axioms: Mapping[int, Axiom]
) -> list[RuleResult]:
    """A result for each entrant, which is what it would be alone. `run` names the search, for its memory."""
    memory_of(run).trim()
    work = _Work(run, part, entrants, axioms)
    was_collecting = gc.isenabled()
    gc.disable()  # millions of short-lived objects, and hardly a cycle among them
    try:
        for place, election in enumerate(part.elections(), part.start):
            work.try_election(election, part.seed * 1_000_003 + place)
            if not work.questions:
                break
    finally:
        if was_collecting:
            gc.enable()
    return work.finish()


def _memo_kind(part: Part, entrant: Entrant) -> Kind:
    """Which changed elections count as the same for the rule."""
    if not entrant.reads_ballots:
        return Kind.SORTED_SCORES if part.source.anonymous and entrant.neutral else Kind.SCORES
    if not part.source.anonymous:
        return Kind.LABELLED
    return Kind.CLASSES if entrant.neutral else Kind.MULTISETS


class _Question:
    """One axiom, or `ANSWERS_AT_ALL`, for the rules behind one memo."""

    def __init__(self, index: int, axiom: Axiom | None, memo: Memo, part: Part) -> None:
        self.index = index
        self.axiom = axiom
        self.memo = memo
        self.open = 0
        """The rules for which it is not settled."""
        self.tallies: defaultdict[int, Tally] = defaultdict(Tally)
        """By the set of rules that went through a trial in step."""
        # The project's tests show that its own axioms have no favourites. Anyone else's are tested here.
        is_reduced = part.source.exhaustive and part.source.kind in ASSUMED_BY
        self.needs_twin = is_reduced and axiom is not None and not is_shipped(axiom)


class _Work:
    """Rules are known by their numbers, and sets of them are bit masks, as in the memo."""

    def __init__(
        self, run: str, part: Part, entrants: Sequence[Entrant], axioms: Mapping[int, Axiom]
    ) -> None:
        source = part.source
        self.part = part
        self.entrants = entrants
        self.scope = Scope(source.limit, 0, source.anonymous, source.closed)
        self.guards = {entrant.number: Guard(entrant.rule, slot) for slot, entrant in enumerate(entrants)}
        self.results = {e.number: RuleResult({index: Tally() for index in e.axioms}) for e in entrants}
        self.memos: dict[Kind, Memo] = {}
        self.score_rules: list[int] = []
        self.strangers = 0
        """The rules that hold code of the user's."""
        self.twin: Election | None = None
        questions: dict[tuple[int, Kind], _Question] = {}
        for entrant in entrants:
            self.guards[entrant.number].read_ballots = entrant.reads_ballots
            if not is_shipped(entrant.rule) or any(map(callable, given_values(entrant.rule).values())):
                self.strangers |= 1 << entrant.number
            if not entrant.reads_ballots:
                self.score_rules.append(entrant.number)
            kind = _memo_kind(part, entrant)
            if kind not in self.memos:
                # Labelled elections seldom come again in a later part.
                self.memos[kind] = Memo(
                    self.guards, kind, Memory() if kind is Kind.LABELLED else memory_of(run)
                )
            for index in entrant.axioms:
                if (index, kind) not in questions:
                    questions[index, kind] = _Question(index, axioms.get(index), self.memos[kind], part)
                questions[index, kind].open |= 1 << entrant.number
        self.asked = [questions[key] for key in sorted(questions)]
        self.questions = self.asked
        """Those that are still open for some rule."""

    def try_election(self, election: Election, seed: int) -> None:
        self.scope.cache, self.scope.seed, self.twin = {}, seed, None
        for question in self.questions:
            waiting, memo = question.open, question.memo
            while waiting:
                memo.follow(waiting)
                try:
                    if question.axiom is None:
                        self._call_rules(question, election)
                    else:
                        self._try(question, question.axiom, election)
                except Faulted as faulted:
                    number = self.entrants[faulted.fault.slot].number
                    self.results[number].fault = faulted.fault
                    self._withdraw(number)
                else:
                    waiting &= ~memo.in_step
                waiting &= question.open
        for memo in self.memos.values():
            memo.move_on()
        for number in self.score_rules:
            if self.guards[number].read_ballots:  # its search has to start again
                self._withdraw(number)

    def _withdraw(self, number: int) -> None:
        for question in self.questions:
            self._close(question, 1 << number)

    def _close(self, question: _Question, rules: int) -> None:
        question.open &= ~rules
        if not question.open:
            self.questions = [other for other in self.questions if other is not question]

    def _call_rules(self, question: _Question, election: Election) -> None:
        memo, is_answered = question.memo, False
        with suppress(LimitReached):
            outcome = memo.ask(election)
            for number in indices(memo.in_step & self.strangers):
                self.guards[number].again(election, outcome)
            is_answered = True
        tally = question.tallies[memo.in_step]
        tally.elections += 1
        if not is_answered:
            tally.sampled += 1
            tally.unanswered += 1

    def _try(self, question: _Question, axiom: Axiom, election: Election) -> None:
        memo, scope = question.memo, self.scope
        scope.demand = _NO_DEMAND
        tried, has_favourites = election, False
        try:
            if question.needs_twin:
                trial, trace = _traced(axiom, memo.ask, election, scope)
                if not trial.violations:
                    tried = self._twin_of(election)
                    again, other_trace = _traced(axiom, memo.ask, tried, scope)
                    # Merging and sampling change what is asked, and so do other ballots with the same scores.
                    is_comparable = not (
                        is_casewise(axiom) or trial.sampled or self.part.source.kind in SCORE_KINDS
                    )
                    has_favourites = bool(again.violations) or (is_comparable and trace != other_trace)
                    trial = again if again.violations else trial
            else:
                trial = try_axiom(axiom, memo.ask, election, scope)
        except (Exception, SystemExit) as error:
            question.tallies[memo.in_step].error = axiom_fault(error, tried)
            self._close(question, memo.in_step)
            return
        rules = memo.in_step
        if trial.violations:
            for number in indices(rules):
                self._confirm(question, axiom, number, Witness.found_in(tried, scope))
            memo.in_step = rules
        tally = question.tallies[rules]
        tally.elections += 1
        if trial.cases:
            tally.cases += trial.cases
            tally.with_premise += 1
        elif trial.limit_reached is not None:
            tally.unanswered += 1
        if trial.sampled:
            tally.sampled += 1
        if scope.demand > tally.demand:
            tally.demand = scope.demand
        if has_favourites:
            tally.has_favourites = True

    def _twin_of(self, election: Election) -> Election:
        """A random one of the elections for which this one stands."""
        if self.twin is None:
            kind = self.part.source.kind
            assert kind is not None
            shuffle = dealt_at_random if kind in SCORE_KINDS else renamed_at_random
            self.twin = shuffle(election, Random(self.scope.seed), Assumption.NEUTRAL in ASSUMED_BY[kind])
        return self.twin

    def _confirm(self, question: _Question, axiom: Axiom, number: int, witness: Witness) -> None:
        """A violation counts only if the rule, asked afresh, shows it too. One that does not has a cause."""
        guard, result = self.guards[number], self.results[number]
        tally = result.tallies[question.index]
        self._close(question, 1 << number)
        try:
            if first_violation(axiom, guard.twice, witness) is not None:
                tally.witness = witness
            elif contradiction := _contradiction(axiom, question.memo, number, guard, witness):
                result.contradiction = contradiction
                self._withdraw(number)
            else:
                tally.error = Fault("inconsistent", _UNREPEATABLE, witness.election)
        except Faulted as faulted:
            result.fault = faulted.fault
            self._withdraw(number)
        except (Exception, SystemExit) as error:
            tally.error = axiom_fault(error, witness.election)

    def finish(self) -> list[RuleResult]:
        for question in self.asked:
            for rules, shared in question.tallies.items():
                for number in indices(rules):
                    _add(self.results[number].tallies[question.index], shared)
        for number, guard in self.guards.items():
            self.results[number].read_ballots = guard.read_ballots
            # Which later calls were made depends on what this worker remembered.
            self.results[number].printed = guard.printed[:1]
        return [self.results[entrant.number] for entrant in self.entrants]


def _add(tally: Tally, more: Tally) -> None:
    tally.elections += more.elections
    tally.with_premise += more.with_premise
    tally.cases += more.cases
    tally.sampled += more.sampled
    tally.unanswered += more.unanswered
    tally.demand = max(tally.demand, more.demand)
    tally.has_favourites |= more.has_favourites
    tally.error = tally.error or more.error


def _traced(axiom: Axiom, rule: RuleFunction, election: Election, scope: Scope) -> tuple[Trial, object]:
    """The trial, and a trace of it that no renaming changes if the axiom has no favourites."""
    asked = set()

    def noting(changed: Election) -> Outcome:
        outcome = rule(changed)
        asked.add((changed.n_voters, *sorted(changed.scores)))
        return outcome

    trial = try_axiom(axiom, noting, election, scope)
    return trial, (trial.cases, asked)


def _contradiction(
    axiom: Axiom, memo: Memo, number: int, guard: Guard, witness: Witness
) -> Contradiction | None:
    """Where the memo misled the axiom about the rule, if it did."""
    found: list[Contradiction] = []

    def comparing(election: Election) -> Outcome:
        memo.follow(1 << number)
        remembered, true = memo.ask(election), guard.twice(election)
        if remembered != true and not found:
            if memo.kind in (Kind.LABELLED, Kind.SCORES):
                if memo.kind is Kind.LABELLED or not guard.read_ballots:  # nothing was assumed
                    guard.again(election, remembered)
                return remembered
            m, *ballots = sorted_key(election)
            minds_order = memo.kind is Kind.MULTISETS or (
                memo.kind is Kind.CLASSES and guard(from_masks(m, tuple(ballots))) != true
            )
            found.append(Contradiction(Assumption.ANONYMOUS if minds_order else Assumption.NEUTRAL, election))
        return remembered

    first_violation(axiom, comparing, witness)
    return found[0] if found else None
