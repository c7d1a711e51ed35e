"""The one loop that drives an axiom, for the search, the audit, pytest, `rates` and `design`."""

from __future__ import annotations

import traceback
from typing import NamedTuple

from varvote.core.axiom import HELD, Axiom, RuleFunction, Violation
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.scope import Scope, within
from varvote.workers.faults import Fault


class Witness(NamedTuple):
    """A starting election with a violation, and the sample of changes that shows it."""

    election: Election
    limit: int | None = None
    seed: int = 0
    interchangeable: bool = False
    closed: bool = False

    def scope(self) -> Scope:
        return Scope(self.limit, self.seed, self.interchangeable, self.closed)


class Trial(NamedTuple):
    """What one axiom met on one starting election."""

    cases: int
    """How often the premise arose, violations included."""
    violations: list[Violation]
    sampled: bool
    """Whether some change was left out, so that finding no violation settles nothing."""
    limit_reached: LimitReached | None
    """Why the trial ended early, if the rule could not answer or the time ran out."""


def try_axiom(
    axiom: Axiom, rule: RuleFunction, election: Election, scope: Scope, most: int | None = 1
) -> Trial:
    """Run the axiom until it has given `most` violations. What the axiom itself raises passes through."""
    cases = 0
    violations: list[Violation] = []
    scope.sampled = False
    try:
        with within(scope):
            for finding in axiom(rule, election):
                cases += 1
                if finding is not HELD:
                    violations.append(axiom._cite(finding, rule, election))
                    if len(violations) == most:
                        break
    except LimitReached as limit:
        return Trial(cases, violations, True, limit)
    return Trial(cases, violations, scope.sampled, None)


def first_violation(axiom: Axiom, rule: RuleFunction, witness: Witness) -> Violation | None:
    violations = try_axiom(axiom, rule, witness.election, witness.scope()).violations
    return violations[0] if violations else None


def axiom_fault(error: BaseException, election: Election | None) -> Fault:
    frames = tuple((frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__))
    return Fault("raised", f"raised {type(error).__name__}: {str(error)[:500]}", election, frames=frames)
