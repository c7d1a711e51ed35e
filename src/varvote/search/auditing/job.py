"""One rule against the axioms on one real election, within a time limit. Runs in a worker.

Each axiom gets a series of attempts with ever larger samples, so that all have an answer whenever the time
ends. The axioms that change nothing go first.

The one shortcut is to let a voter stand for all who cast that ballot. It is exact for as long as the rule has
not looked at a ballot, since each election left out has the scores of one that was tried. After that it needs
the rule to be anonymous. The project's own rules are. A stranger's is asked about every changed election in a
second order too, and the first difference withdraws the shortcut and reopens what rested on it. Any time that
is left goes to trying that rule without the shortcut.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from varvote.core.axiom import Axiom, Violation
from varvote.core.catalogue import is_shipped
from varvote.core.election import Election, from_masks
from varvote.core.errors import LimitReached, OutOfTime, TooManyChanges, TooManyTies
from varvote.core.internal import given_names, is_casewise, run_counts, run_masks, symmetry_of
from varvote.core.limits import seconds_left, time_limit
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.core.scope import NO_AIM, Aim, Scope
from varvote.search.auditing.steps import step_json
from varvote.search.trials.driver import EndlessAxiom, Witness, axiom_fault, first_violation, try_axiom
from varvote.search.trials.memo import memoised
from varvote.workers.faults import Fault
from varvote.workers.guard import ExactGuard
from varvote.workers.watchdog import axioms_stopped_after

_REORDERINGS = 8  # that a rule must pass before voters with one ballot count as one
_CALLS_IN_AN_ATTEMPT = 2
_WITHIN_REACH = 20_000  # changes of one kind
_ENOUGH_CHANGES = 256  # where not all can be tried, a larger sample adds little
_LARGEST_LIMIT = 1 << 16
_LARGEST_LIMIT_UNPROMISED = 1 << 12  # such an axiom may hold 64 times as many changes in a list
_AIMED_CANDIDATES = 64

_OUT_OF_TIME = "the time ran out"
_SAMPLED = "the changes are too many to try them all"
_MISSED = "the premise did not arise in the sample"
_STOPPED = "its loops are too long to finish, and it does not promise casewise=True"


@dataclass
class Finding:
    """What the audit knows of one axiom."""

    cases: int = 0
    complete: bool = False
    finished: bool = False
    """Nothing more will be tried."""
    reason: str = _OUT_OF_TIME
    """Why it is not complete."""
    interchangeable: bool = False
    """It rests on the assumption that the rule is anonymous."""
    suspected: bool = False
    """A violation was seen. Unless it is confirmed too, the axiom is neither violated nor holding."""
    violation: dict[str, Any] | None = None
    error: Fault | None = None
    printed: list[str] = field(default_factory=list)
    """The first lines that the rule printed."""


class _Audit:
    def __init__(self, rule: Rule, election: Election, seed: int, anonymity: Axiom | None) -> None:
        self.guard = ExactGuard(rule)
        self.remembered = memoised(self.guard)
        self.election = election
        self.seed = seed
        self.anonymity = anonymity
        self.is_anonymous: bool | None = None
        """None until it matters. Once False, it stays so."""
        self.is_stranger = not is_shipped(rule)
        self.shortest = 0.0
        """An attempt that is too short for a few calls of the rule only wastes its time."""

    def ask_in_two_orders(self, election: Election) -> Outcome:
        outcome = self.remembered(election)
        if self.is_stranger and self.is_anonymous and len(run_masks(election)) > 1:
            masks, counts = run_masks(election)[::-1], run_counts(election)[::-1]
            backwards = from_masks(
                election.n_candidates, masks, counts, given_names(election), election.scores
            )
            with suppress(TooManyTies):
                self.is_anonymous = self.remembered(backwards) == outcome
        return outcome

    def may_merge_voters(self) -> bool:
        if not self.guard.read_ballots:
            return True
        if self.is_anonymous is None:
            self.is_anonymous = False
            if self.anonymity is not None:
                found = Finding()
                self.attempt(self.anonymity, found, _REORDERINGS, seconds_left() / 10, merged=False)
                self.is_anonymous = not found.suspected and (found.complete or found.cases >= _REORDERINGS)
        return self.is_anonymous

    def attempt(
        self, axiom: Axiom, finding: Finding, limit: int, seconds: float, merged: bool, changes: bool = True
    ) -> None:
        """Try up to `limit` changes of each kind. The outcomes of earlier attempts are remembered."""
        aim = NO_AIM if merged or not changes or limit < _REORDERINGS else self._voters_at_the_ends()
        scope = Scope(limit, self.seed, merged, aim=aim, without_changes=not changes)
        ask = self.ask_in_two_orders if merged else self.remembered
        patience = None if is_shipped(axiom) else max(seconds, seconds_left() / 2)
        try:
            with time_limit(max(self.shortest, seconds)), axioms_stopped_after(patience):
                trial = try_axiom(axiom, ask, self.election, scope)
            finding.cases = max(finding.cases, trial.cases - len(trial.violations))
            if trial.violations:
                finding.suspected = finding.finished = True
                finding.violation = self._confirmed(axiom, trial.violations[0], scope)
                return
        except Exception as error:
            finding.error, finding.finished = _axiom_fault(error), True
            return
        finding.interchangeable = merged and is_casewise(axiom) and self.guard.read_ballots
        if trial.limit_reached is not None:
            finding.reason = _why(trial.limit_reached)
        elif finding.interchangeable and not self.is_anonymous:
            finding.cases = 0  # the rule has only now read a ballot, or minded their order
        else:
            finding.complete, finding.reason = not trial.sampled, _SAMPLED if trial.cases else _MISSED
            is_enough = limit >= _ENOUGH_CHANGES or trial.cases >= 8 * _ENOUGH_CHANGES
            finding.finished = finding.complete or (scope.widest > _WITHIN_REACH and is_enough)
        finding.finished |= not is_casewise(axiom) and limit >= _LARGEST_LIMIT_UNPROMISED

    def _voters_at_the_ends(self) -> Aim:
        """A rule that minds the voters' order most often minds who is first or last."""
        candidates = range(min(self.election.n_candidates, _AIMED_CANDIDATES))
        return Aim(voters=(0, self.election.n_voters - 1), candidates=tuple(candidates))

    def _confirmed(self, axiom: Axiom, violation: Violation, scope: Scope) -> dict[str, Any] | None:
        """Run the axiom again, with the cited outcomes computed afresh."""
        cited = {(citation.election.n_voters, citation.election.scores) for citation in violation.cited}
        fresh = memoised(ExactGuard(self.guard.rule))

        def ask(election: Election) -> Outcome:
            return (fresh if (election.n_voters, election.scores) in cited else self.remembered)(election)

        again = first_violation(axiom, ask, Witness.found_in(self.election, scope))
        if again is None:
            return None
        if symmetry_of(axiom) == "voters":
            self.is_anonymous = False
        with time_limit(0.05):  # for a solver to list its ties in
            steps = [step_json(citation, self.election) for citation in again.cited]
        return {"explanation": again.explanation, "steps": steps}

    def widen(self, cells: Sequence[tuple[Axiom, Finding]], may_merge: bool) -> None:
        """Attempts with ever larger samples, until every axiom is finished or the time is up."""
        limit = 1
        while seconds_left() > 0 and limit <= _LARGEST_LIMIT:
            waiting = [(axiom, finding) for axiom, finding in cells if not finding.finished]
            for place, (axiom, finding) in enumerate(waiting):
                if seconds_left() > 0:
                    merged = may_merge and self.may_merge_voters()
                    # Twice the even share, since most attempts use far less than theirs.
                    share = min(2 / (len(waiting) - place), 1) * seconds_left()
                    self.attempt(axiom, finding, limit, share, merged)
            limit = 1 if self.reopen([finding for _, finding in cells]) else 4 * limit

    def reopen(self, findings: Sequence[Finding]) -> bool:
        """Withdraws what rests on anonymity, if that has been refuted. Returns whether there was any."""
        if self.is_anonymous is not False:
            return False
        resting = [
            found for found in findings if found.interchangeable and not (found.suspected or found.error)
        ]
        for finding in resting:
            finding.complete = finding.finished = finding.interchangeable = False
            finding.reason = _OUT_OF_TIME
        return bool(resting)

    def try_without_merging(self, axioms: Sequence[Axiom], findings: list[Finding]) -> None:
        """A result replaces the one that assumed anonymity if it settles as much."""
        resting = [
            place for place, found in enumerate(findings) if found.interchangeable and not found.suspected
        ]
        afresh = {place: Finding() for place in resting}
        self.widen([(axioms[place], finding) for place, finding in afresh.items()], may_merge=False)
        for place, finding in afresh.items():
            if finding.complete or finding.suspected or finding.error:
                # A violation that merging had hidden shows that the rule minds the voters' order.
                if finding.suspected and findings[place].complete:
                    self.is_anonymous = False
                findings[place] = finding
        self.reopen(findings)


def _why(limit: LimitReached) -> str:
    if isinstance(limit, TooManyTies):
        return "the tied committees are too many to list"
    if isinstance(limit, TooManyChanges):
        return _STOPPED
    return (
        _OUT_OF_TIME if isinstance(limit, OutOfTime) else "the rule or the axiom reached a limit of its own"
    )


def _axiom_fault(error: Exception) -> Fault:
    fault = axiom_fault(error, None)
    if isinstance(error, EndlessAxiom):
        return Fault(fault.kind, "did not end within its share of the time limit.", frames=fault.frames)
    return fault


def audit_rule(
    rule: Rule,
    axioms: Sequence[Axiom],
    anonymity: Axiom | None,
    election: Election,
    seconds: float,
    seed: int,
    on_outcome: Callable[[Outcome], None] | None = None,
) -> list[Finding]:
    """A finding for each axiom.

    Args:
        rule: The rule to audit.
        axioms: What to ask of it.
        anonymity: The axiom whose passing lets one voter stand for others.
        election: The real election.
        seconds: For all of this.
        seed: Fixes the samples.
        on_outcome: Told the outcome of the real election as soon as it is known.
    """
    findings = [Finding() for _ in axioms]
    audit = _Audit(rule, election, seed, anonymity)
    with time_limit(seconds):
        try:
            with time_limit(seconds * 0.7):
                outcome = audit.remembered(election)
        except LimitReached:
            return [Finding(reason="the winners were not found in time") for _ in axioms]
        audit.shortest = _CALLS_IN_AN_ATTEMPT * (seconds - seconds_left())
        if on_outcome is not None:
            on_outcome(outcome)
        if type(outcome) is Outcome:  # a solver's would have to list its ties to be compared
            with suppress(LimitReached):
                audit.guard.again(election, outcome)
        for axiom, finding in zip(axioms, findings, strict=True):
            if seconds_left() > 0:
                audit.attempt(axiom, finding, 1, seconds / len(axioms), merged=False, changes=False)
        audit.widen(list(zip(axioms, findings, strict=True)), may_merge=True)
        if audit.is_stranger:
            audit.try_without_merging(axioms, findings)
    for finding in findings:
        finding.printed = audit.guard.printed
    return findings
