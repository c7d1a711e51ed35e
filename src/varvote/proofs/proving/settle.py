"""Settles an axiom for every number of voters, one number of candidates at a time."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from varvote.core.axiom import Axiom
from varvote.core.catalogue import AxiomLike, RuleLike, get_axiom, get_rule
from varvote.core.display import present
from varvote.core.election import Election, as_code, is_whole
from varvote.core.errors import InputError, LimitReached
from varvote.core.internal import attached_forms, form_of, function_of
from varvote.core.limits import time_limit as within_seconds
from varvote.core.rule import Rule
from varvote.core.text import counted
from varvote.proofs.proving.spot_check import CheckedRule, samples
from varvote.proofs.proving.symmetry import distinct
from varvote.proofs.symbolic.elections import DIGITS, SymbolicElection, SymbolicOutcome, check_time, encoded
from varvote.proofs.symbolic.formulas import FALSE, Formula, all_of, any_of, condition, forget
from varvote.proofs.symbolic.solver import Solver, require_z3
from varvote.search.cells import Counterexample
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness, axiom_fault, first_violation
from varvote.search.trials.memo import memoised
from varvote.workers.faults import Fault, describe
from varvote.workers.pool import open_pool
from varvote.workers.process import Limits

MOST_CANDIDATES = 8
CALL_SECONDS = 20
_MOST_VOTERS = 100_000  # a counterexample lists every ballot
_FINE_DIGITS = 16


@dataclass(frozen=True)
class Proof:
    """What `prove` established. `proved` covers `candidates` and fewer, with any number of voters."""

    rule: str
    axiom: str
    verdict: Literal["proved", "violated", "unknown"]
    candidates: int
    """As asked."""
    proved_to: int = 0
    """The axiom is proved for this many candidates and fewer, whatever the verdict."""
    counterexample: Counterexample | None = None
    fewest_voters: bool = False
    """No counterexample with as many candidates has fewer voters."""
    reason: str | None = None
    """Why the verdict is `unknown`."""

    @property
    def scope(self) -> str | None:
        if not self.proved_to:
            return None
        reach = "1 candidate" if self.proved_to == 1 else f"up to {self.proved_to} candidates"
        return f"Proved for {reach} and any number of voters."

    def to_json(self) -> dict[str, Any]:
        found = self.counterexample
        return {
            "format": 1,
            "rule": self.rule,
            "axiom": self.axiom,
            "verdict": self.verdict,
            "candidates": self.candidates,
            "proved_to": self.proved_to,
            "scope": self.scope,
            "reason": self.reason,
            "counterexample": found and found.to_json() | {"fewest_voters": self.fewest_voters},
        }

    def __str__(self) -> str:
        return str(present("proof_text", self))


def obstacle(rule: Rule, axiom: Axiom) -> str | None:
    """Why no proof can be attempted, if none can."""
    if axiom._symmetry == "voters":
        return (
            "Proofs count ballots, which assumes that the voters' order is irrelevant. They cannot show it."
        )
    if form_of(rule, "encoding") is None:
        return (
            f"{rule.name} is plain Python, which the solver cannot read. If it maximises a sum over the "
            "ballots, write it with @ballot_score."
        )
    if form_of(axiom, "encoding") is None:
        return f"The axiom {axiom.name} has no encoding for the solver. `varvote check` searches it."
    return None


def violations(rule: CheckedRule, axiom: Axiom, election: SymbolicElection) -> list[Formula]:
    """The axiom is violated exactly when one of these holds."""
    outcome, encoding = encoded(rule.rule), form_of(axiom, "encoding")
    assert encoding is not None

    def checked(asked: SymbolicElection) -> SymbolicOutcome:
        rule.check(asked.n_candidates)
        return outcome(asked)

    return _merged(map(condition, encoding(checked, election)))


def _merged(cases: Iterable[Formula]) -> list[Formula]:
    """Joins the cases `premise & failure` that share their failure."""
    premises: dict[Formula, list[Formula]] = {}
    for case in cases:
        check_time()
        *premise, failure = case.parts if case.kind == "and" and case.parts else [case]
        premises.setdefault(failure, []).append(all_of(premise))
    return [any_of(found) & failure for failure, found in premises.items() if failure is not FALSE] or [FALSE]


class _Hunt:
    """Looks for the violating election with m candidates and the fewest voters."""

    def __init__(self, rule: CheckedRule, axiom: Axiom, m: int, digits: int, work: int) -> None:
        forget()
        self._election = SymbolicElection.unknown(m, digits)
        self._valid = self._election.valid
        self._solver = Solver(work)
        self.smallest: Election | None = None
        self.limit: LimitReached | None = None
        """Set if some question stayed open."""
        try:
            for case in distinct(violations(rule, axiom, self._election), m):
                self._shrink(case)
        except LimitReached as limit:
            self.limit = limit

    def _shrink(self, case: Formula) -> None:
        if self.smallest is None:
            try:
                found = self._find(case, None)
            except LimitReached:
                # A bounded question is often far easier where the answer is yes.
                self._find(case, 12)
                raise
        else:
            found = self._find(case, self.smallest.n_voters - 1)
        excluded = 0
        while found and self.smallest is not None and excluded + 1 < self.smallest.n_voters:
            most = min(2 * excluded + 4, (excluded + self.smallest.n_voters) // 2)
            if not self._find(case, most):
                excluded = most

    def _find(self, case: Formula, most_voters: int | None) -> bool:
        election = self._election
        bound = [] if most_voters is None else [election.n_voters <= most_voters]
        counts = self._solver.solve([self._valid, *bound, case], list(election.tally.values()))
        if counts is not None:
            self.smallest = Election(list(election.tally), election.n_candidates, counts)
        return counts is not None


def _counterexample(rule: CheckedRule, axiom: Axiom, m: int, work: int) -> tuple[Counterexample, bool] | None:
    """One with m candidates, and whether it has the fewest voters. None only if there is none."""
    for digits in (DIGITS, _FINE_DIGITS):
        hunt = _Hunt(rule, axiom, m, digits, work)
        if hunt.smallest is None:
            if hunt.limit is not None:
                raise hunt.limit
            _confirm_absence(rule, axiom, m)
            return None
        fewest, n = hunt.limit is None, hunt.smallest.n_voters
        if n <= _MOST_VOTERS:
            # Fewer candidates are proved, and with two voters, more candidates make no smaller election.
            witness = Witness(hunt.smallest, interchangeable=True)
            if found := verified(rule.rule, axiom, witness, fewest and n <= 2, rule.ask):
                return found, fewest
    if n > _MOST_VOTERS:
        raise LimitReached(f"The solver suspects an election of {counted(n, 'voter')}, too many to replay.")
    raise LimitReached("The solver's counterexample did not survive its replay through the ordinary axiom.")


def _confirm_absence(rule: CheckedRule, axiom: Axiom, m: int) -> None:
    ask = memoised(rule.guard)
    for election in samples(m):
        if first_violation(axiom, ask, Witness(election, 16, interchangeable=True)):
            raise LimitReached(f"The encoding of {axiom.name} misses a violation on {as_code(election)}.")


def settle(rule: CheckedRule, axiom: Axiom, candidates: int, seconds: float | None, work: int = 0) -> Proof:
    """Runs in a worker."""
    proof = Proof(rule.rule.spec, axiom.spec, "unknown", candidates, reason=obstacle(rule.rule, axiom))
    if proof.reason:
        return proof
    try:
        with within_seconds(seconds):
            for m in range(1, candidates + 1):
                if found := _counterexample(rule, axiom, m, work):
                    return replace(proof, verdict="violated", counterexample=found[0], fewest_voters=found[1])
                proof = replace(proof, proved_to=m)
    except LimitReached as limit:
        return replace(proof, reason=f"Not settled for {counted(proof.proved_to + 1, 'candidate')}. {limit}")
    except (Exception, SystemExit) as error:
        return replace(proof, reason=_failure(rule.rule, axiom, axiom_fault(error, None)))
    finally:
        forget()
    return replace(proof, verdict="proved")


def _failure(rule: Rule, axiom: Axiom, fault: Fault) -> str:
    """An error outside the guard, placed in the innermost of the definitions' own functions."""
    owners = {
        getattr(getattr(function, "__code__", None), "co_filename", None): (definition.name, function)
        for definition in (axiom, rule)
        for function in (function_of(definition), attached_forms(definition)["encoding"])
    }
    name, function = next(
        (owners[file] for file, _ in reversed(fault.frames) if file in owners),
        (axiom.name, function_of(axiom)),
    )
    return describe(name, function, fault)


def _settle_one(rule: Rule, axiom: Axiom, candidates: int, seconds: float | None) -> Proof:
    return settle(CheckedRule(rule), axiom, candidates, seconds)


def check_count(name: str, value: object, most: int) -> None:
    if not (is_whole(value) and 1 <= value <= most):  # type: ignore[operator]
        raise InputError(f"{name} must be a whole number from 1 to {most}, not {value!r}.")


def supervision(seconds: float | None) -> Limits:
    """Stops by force a job that overruns its own time limit."""
    if seconds is not None and (
        isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0
    ):
        raise InputError(f"time_limit must be a number of seconds above 0, or None, not {seconds!r}.")
    return Limits(CALL_SECONDS, None if seconds is None else 1.25 * seconds + 10)


def prove(rule: RuleLike, axiom: AxiomLike, candidates: int = 4, *, time_limit: float | None = 300) -> Proof:
    """Decide the axiom for every election with up to that many candidates and any number of voters.

    >>> prove("mv", "majority", candidates=3).verdict
    'proved'
    """
    chosen, required = get_rule(rule), get_axiom(axiom)
    check_count("candidates", candidates, MOST_CANDIDATES)
    limits, candidates = supervision(time_limit), int(candidates)
    require_z3()
    if not (reason := obstacle(chosen, required)):
        with open_pool([chosen, required], 1) as pool:
            result = pool.call(partial(_settle_one, chosen, required, candidates, time_limit), limits)
        if isinstance(result, Proof):
            return result
        reason = fault_reason(chosen, result)
    return Proof(chosen.spec, required.spec, "unknown", candidates, reason=reason)


def fault_reason(rule: Rule, fault: Fault) -> str:
    if fault.slot < 0:
        return f"The proof {fault.message}"
    where = f" That was on {as_code(fault.election)}." if fault.election else ""
    return describe(rule.name, function_of(rule), fault) + where
