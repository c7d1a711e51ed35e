"""One rule against the axioms on one election, within a time limit. Runs in a worker."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from varvote.core.axiom import Axiom, RuleFunction, Violation
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.limits import seconds_left, time_limit
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.core.scope import Scope
from varvote.search.auditing.steps import step_json
from varvote.search.trials.driver import Witness, axiom_fault, first_violation, try_axiom
from varvote.search.trials.memo import memoised
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard

_REORDERINGS = 8  # that a rule must pass before voters with one ballot count as one
_CALLS_IN_AN_ATTEMPT = 2
_HOPELESS_SAMPLE = 256  # where not all changes can be tried, a larger sample adds little
_OUT_OF_TIME = "the time ran out"
_SAMPLED = "the changes are too many to try them all"
_MISSED = "the premise did not arise in the sample"


@dataclass
class Finding:
    cases: int = 0
    complete: bool = False
    finished: bool = False
    """Nothing more will be tried."""
    reason: str = _OUT_OF_TIME
    """Why it is not complete."""
    interchangeable: bool = False
    suspected: bool = False
    """A violation was seen. Unless it is confirmed too, the axiom is neither violated nor holding."""
    violation: dict[str, Any] | None = None
    error: Fault | None = None


class _Exact(Guard):
    def __call__(self, election: Election) -> Outcome:
        outcome = super().__call__(election)
        if not outcome.optimal:
            raise LimitReached("the solver did not prove a winner in time")
        return outcome


class _Audit:
    def __init__(self, rule: Rule, election: Election, seed: int) -> None:
        self.guard = _Exact(rule, may_print=True)
        self.ask = memoised(self.guard)
        self.election = election
        self.seed = seed
        self.interchangeable = False

    def attempt(
        self, axiom: Axiom, finding: Finding, limit: int, seconds: float, unchanging: bool = False
    ) -> None:
        """Try up to `limit` changes of each kind. The smaller samples before it are remembered."""
        cases, scope = 0, Scope(limit, self.seed, self.interchangeable, without_changes=unchanging)
        try:
            with time_limit(seconds):
                cases, violations, _, stop = try_axiom(axiom, self.ask, self.election, scope)
            if not violations:
                if stop:
                    raise stop
                finding.complete, finding.reason = not scope.sampled, _SAMPLED if cases else _MISSED
                enough = limit >= _HOPELESS_SAMPLE or cases >= 8 * _HOPELESS_SAMPLE
                finding.finished = finding.complete or (scope.widest > 20_000 and enough)
                return
            finding.suspected, violation, cases = True, violations[0], cases - 1
            finding.violation, finding.finished = self._confirmed(axiom, violation, scope), True
        except LimitReached as stop:
            finding.reason = _why(stop)
        except Exception as error:
            finding.error, finding.finished = axiom_fault(error, None), True
        finally:
            finding.cases, finding.interchangeable = max(finding.cases, cases), self.interchangeable

    def _confirmed(self, axiom: Axiom, violation: Violation, scope: Scope) -> dict[str, Any] | None:
        """Run the axiom again, with the cited outcomes computed afresh."""
        cited = {(c.election.n_voters, c.election.scores) for c in violation.cited}
        fresh = memoised(_Exact(self.guard.rule, may_print=True))

        def ask(election: Election) -> Outcome:
            source: RuleFunction = fresh if (election.n_voters, election.scores) in cited else self.ask
            return source(election)

        again = first_violation(axiom, ask, Witness.found_in(self.election, scope))
        if again is None:
            return None
        with time_limit(0.05):
            return {
                "explanation": again.explanation,
                "steps": [step_json(c, self.election) for c in again.cited],
            }


def _why(stop: LimitReached) -> str:
    return "the tied committees are too many to list" if "too many" in str(stop) else _OUT_OF_TIME


def audit_rule(
    rule: Rule,
    axioms: Sequence[Axiom],
    licence: Axiom | None,
    election: Election,
    seconds: float,
    seed: int,
    on_outcome: Callable[[Outcome], None] | None = None,
) -> list[Finding]:
    findings = [Finding() for _ in axioms]
    audit = _Audit(rule, election, seed)
    with time_limit(seconds):
        try:
            with time_limit(seconds * 0.7):
                outcome = audit.ask(election)
        except LimitReached:
            return [Finding(reason="the winners were not found in time") for _ in axioms]
        if on_outcome is not None:
            on_outcome(outcome)
        # An attempt that is too short for a few calls of the rule only wastes its time.
        shortest = _CALLS_IN_AN_ATTEMPT * (seconds - seconds_left())
        if type(outcome) is Outcome:
            with suppress(LimitReached):
                audit.guard.again(election, outcome)
        audit.interchangeable = not audit.guard.read_ballots
        for axiom, finding in zip(axioms, findings, strict=True):
            if seconds_left() > 0:
                audit.attempt(axiom, finding, 1, max(shortest, seconds / len(axioms)), unchanging=True)
        if licence is not None and not audit.interchangeable:
            audit.attempt(licence, trial := Finding(), _REORDERINGS, seconds / 10)
            audit.interchangeable = not trial.suspected and (trial.complete or trial.cases >= _REORDERINGS)
        limit = 1
        while seconds_left() > 0 and limit < 1 << 24:
            waiting = [(axiom, f) for axiom, f in zip(axioms, findings, strict=True) if not f.finished]
            for place, (axiom, finding) in enumerate(waiting):
                if seconds_left() > 0:
                    # Twice the even share, since most attempts use far less than theirs.
                    share = min(2 / (len(waiting) - place), 1) * seconds_left()
                    audit.attempt(axiom, finding, limit, max(shortest, share))
            limit *= 4
    return findings
