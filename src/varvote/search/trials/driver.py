"""The one loop that drives an axiom, for the search, the audit, pytest, `rates` and `design`."""

from __future__ import annotations

import ast
import inspect
import math
import traceback
from collections.abc import Iterable
from functools import partial
from types import CodeType
from typing import Any, NamedTuple, cast

from varvote.core.axiom import HELD, Axiom, Finding, RuleFunction, Violation
from varvote.core.catalogue import is_shipped
from varvote.core.election import Election
from varvote.core.errors import InputError, LimitReached, TooManyChanges, VarvoteError
from varvote.core.internal import cited, is_casewise, yielded_by
from varvote.core.outcome import Outcome
from varvote.core.scope import ELECTION_STEPS, Aim, OutOfSteps, Scope, current
from varvote.core.source import statement_at
from varvote.workers.faults import Fault
from varvote.workers.watchdog import Overdue
from varvote.workers.whereabouts import AXIOM, put_up, take_down

_ELECTIONS_PER_LIMIT = 64
"""An axiom without the `casewise` promise may build, or ask about, this many times the scope's limit."""


class Witness(NamedTuple):
    """A starting election with a violation, and the sample of changes that shows it."""

    election: Election
    limit: int | None = None
    seed: int = 0
    interchangeable: bool = False
    closed: bool = False
    aim: Aim = Aim()

    def scope(self) -> Scope:
        return Scope(self.limit, self.seed, self.interchangeable, self.closed, aim=self.aim)

    @staticmethod
    def found_in(election: Election, scope: Scope) -> Witness:
        return Witness(election, scope.limit, scope.seed, scope.interchangeable, scope.closed, scope.aim)

    def sampling(self) -> dict[str, Any]:
        """All but the election, as JSON."""
        settings = {key: getattr(self, key) for key in ("limit", "seed", "interchangeable", "closed")}
        if any(self.aim):
            settings["aim"] = {key: list(values) for key, values in self.aim._asdict().items()}
        return settings

    @staticmethod
    def from_sampling(election: Election, data: dict[str, Any]) -> Witness:
        aim = Aim(*(tuple(data.get("aim", {}).get(key, ())) for key in Aim._fields))
        return Witness(election, data["limit"], data["seed"], data["interchangeable"], data["closed"], aim)


class Trial(NamedTuple):
    """What one axiom met on one starting election."""

    cases: int
    """How often the premise arose, violations included."""
    violations: list[Violation]
    sampled: bool
    """Whether some change was left out, so that finding no violation settles nothing."""
    limit_reached: LimitReached | None
    """Why the trial ended early, if the rule could not answer, or the time or the steps ran out."""


class DroppedViolation(InputError):
    """An axiom made a violation and threw it away."""

    def __init__(self, code: CodeType, line: int) -> None:
        super().__init__(f"The Violation on line {line} is never yielded. Write `yield` before it.")
        self.place = code.co_filename, line


class EndlessAxiom(VarvoteError):
    """An axiom was stopped, as it had not ended within the limit for one call."""

    PHRASE = "did not end within the call limit. If it is only slow, raise that limit."

    def __init__(self, message: str = f"An axiom {PHRASE}") -> None:
        super().__init__(message)


def try_axiom(
    axiom: Axiom, rule: RuleFunction, election: Election, scope: Scope, most: int | None = 1
) -> Trial:
    """Run the axiom on one starting election.

    Args:
        axiom: What it raises passes through. So do `Faulted` from a guarded rule, `DroppedViolation`, and
            in a pool's job `EndlessAxiom`. `axiom_fault` describes any of the axiom's own.
        rule: Usually `memoised(Guard(rule))`, since axioms ask about the same election again and again.
        election: The starting election. No work is done for each voter unless the axiom does it.
        scope: What may be left out. Afterwards its `widest` and `demand` say what was asked for.
        most: Stop at this many violations, or with None go on to the end.
    """
    cases = 0
    violations: list[Violation] = []
    scope.sampled, scope.last_violation, scope.casewise = False, None, is_casewise(axiom)
    is_watched = not is_shipped(axiom)  # the project's own are known to end, and to yield all that they find
    outer = current.set(scope)
    try:
        findings = _watched(axiom, rule, election, scope) if is_watched else yielded_by(axiom, rule, election)
        for finding in findings:
            cases += 1
            if finding is not HELD:
                violations.append(cited(axiom, finding, rule, election))
                if len(violations) == most:
                    break
    except LimitReached as limit:
        return Trial(cases, violations, True, limit)
    except OutOfSteps:
        return Trial(cases, violations, True, TooManyChanges(f"{axiom.name} was stopped before its end."))
    except Overdue as overdue:
        raise EndlessAxiom().with_traceback(overdue.__traceback__) from None
    finally:
        current.reset(outer)
        if is_watched:
            take_down(AXIOM)
            scope.steps_left = math.inf
    if scope.last_violation is not None and not violations:
        _refuse_if_dropped(scope.last_violation)
    return _new_trial((cases, violations, scope.sampled, None))


_new_trial = partial(tuple.__new__, Trial)  # a search makes millions, and this takes no Python call


def _watched(axiom: Axiom, rule: RuleFunction, election: Election, scope: Scope) -> Iterable[Finding]:
    """The findings of a stranger's axiom, which may loop, or take more steps than the scope allows."""
    put_up(AXIOM, axiom.spec, election)
    if scope.casewise or scope.limit is None:
        return axiom(rule, election)
    metered = scope.rule = _metered(rule, election, scope)
    findings: Any = axiom(metered, election)
    scope.root = findings.gi_frame
    return cast(Iterable[Finding], findings)


def _metered(rule: RuleFunction, start: Election, scope: Scope) -> RuleFunction:
    """Gives the scope its steps, and charges the rule's calls to them, which bounds loops of any kind."""
    assert scope.limit is not None
    scope.steps_left = scope.limit * _ELECTIONS_PER_LIMIT * ELECTION_STEPS

    def ask(election: Election) -> Outcome:
        scope.spend(1 if election is start else ELECTION_STEPS)
        return rule(election)

    return ask


def _refuse_if_dropped(callers: list[tuple[CodeType, int]]) -> None:
    """A violation may be made and then not needed. It is a mistake only if nothing could have received it."""
    for place, (code, line) in enumerate(callers):
        statement = statement_at(code, line)
        if isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call):
            called = statement.value.func
            maker = callers[place - 1][0].co_name if place else "Violation"
            if getattr(called, "id", getattr(called, "attr", None)) == maker:
                raise DroppedViolation(code, line)
        if not isinstance(statement, ast.Return):
            return
        if code.co_flags & inspect.CO_GENERATOR:
            # Only `value = yield from helper()` receives what a generator returns.
            receiver = statement_at(*callers[place + 1]) if place + 1 < len(callers) else None
            if not isinstance(receiver, ast.Assign):
                raise DroppedViolation(code, line)
            return


def first_violation(axiom: Axiom, rule: RuleFunction, witness: Witness) -> Violation | None:
    violations = try_axiom(axiom, rule, witness.election, witness.scope()).violations
    return violations[0] if violations else None


def axiom_fault(error: BaseException, election: Election | None) -> Fault:
    """What an axiom raised, as a cell records it."""
    if isinstance(error, DroppedViolation):
        return Fault("nonsense", f"loses a finding. {error}", election, frames=(error.place,))
    frames = tuple((frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__))
    if isinstance(error, EndlessAxiom):
        return Fault("hung", error.PHRASE, election, frames=frames)
    return Fault("raised", f"raised {type(error).__name__}: {str(error)[:500]}", election, frames=frames)
