"""Settles an axiom for every number of voters, one number of candidates at a time."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import AxiomLike, RuleLike, get_axiom, get_rule, is_shipped
from varvote.core.election import as_code, is_whole
from varvote.core.errors import InputError, LimitReached, OutOfTime
from varvote.core.files import ensure_folder
from varvote.core.internal import attached_forms, function_of, symmetry_of
from varvote.core.limits import time_limit as within_seconds
from varvote.core.rule import Rule
from varvote.core.text import counted
from varvote.proofs.proving.forms import Budget, Doubt, RuleForms, samples
from varvote.proofs.proving.hunting import Hunt, around, cases_for, replayed, violation_among
from varvote.proofs.proving.proof import Proof
from varvote.proofs.proving.questions import SolverQuestion, questions, write_questions
from varvote.proofs.symbolic.elections import DIGITS
from varvote.proofs.symbolic.formulas import TooLarge, own_formulas
from varvote.proofs.symbolic.solver import require_z3
from varvote.proofs.tracing.sources import Texts, remember, texts_in_memory
from varvote.search.cells import Counterexample
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import axiom_fault
from varvote.workers.faults import Fault, describe
from varvote.workers.pool import open_pool
from varvote.workers.process import Limits

MOST_CANDIDATES = 8
CALL_SECONDS = 20
_FINE_DIGITS = 16
_MOST_ROUNDED = 3  # elections with badly rounded floats, around which the ordinary axiom is tried
_PATIENT = Budget(steps=30_000_000, work=0)  # for one proof that was asked for, under its time limit


class Settlement:
    """The work on one rule and one axiom. It runs in a worker.

    With `sampled`, the ordinary axiom is also run on some small elections, as a check on its encoding. A
    report leaves that to its search.
    """

    def __init__(self, forms: RuleForms, axiom: Axiom, work: int, sampled: bool = False) -> None:
        self._forms, self._axiom, self._work, self._sampled = forms, axiom, work, sampled
        self._sizes: set[int] = set()
        self._digits: dict[int, int] = {}
        self._bases: set[str] = set()
        self._fewest_voters = False
        self._from_rounding = False
        self.ran_out_of_work = False

    @property
    def _is_anonymity(self) -> bool:
        # Only the catalogue's own definition is known to ask no more than that the order is never read.
        return symmetry_of(self._axiom) == "voters" and is_shipped(self._axiom)

    def run(self, candidates: int, seconds: float | None) -> Proof:
        forms, axiom = self._forms, self._axiom
        proof = Proof(forms.rule.spec, axiom.spec, "unknown", candidates)
        if not self._is_anonymity and "encoding" not in attached_forms(axiom):
            reason = f"The axiom {axiom.name} has no encoding for the solver. `varvote check` searches it."
            return replace(proof, reason=reason)
        doubt = False
        try:
            with within_seconds(seconds):
                for m in range(1, candidates + 1):
                    if found := self._counterexample(m):
                        proof = replace(proof, counterexample=found, fewest_voters=self._fewest_voters)
                        break
                    proof = replace(proof, proved_to=m)
            proof = replace(proof, verdict="violated" if proof.counterexample else "proved")
        except LimitReached as limit:
            self.ran_out_of_work = isinstance(limit, TooLarge)
            doubt = not isinstance(limit, TooLarge | OutOfTime)
            size = f"Not settled for {counted(proof.proved_to + 1, 'candidate')}. " if proof.proved_to else ""
            proof = replace(proof, reason=f"{size}{limit}")
        except (Exception, SystemExit) as error:
            doubt, proof = True, replace(proof, reason=_failure(forms.rule, axiom, axiom_fault(error, None)))
        return replace(proof, details=self._details(proof.proved_to, doubt))

    def _details(self, proved_to: int, doubt: bool) -> dict[str, Any]:
        details: dict[str, Any] = {}
        if self._bases == {"trace"}:
            details = {"basis": "trace", **self._forms.unreached(proved_to)}
        elif self._bases:
            details = {"basis": min(self._bases)}
        elif self._sizes:
            details = self._forms.details(proved_to, self._sizes)
        if self._from_rounding:
            details["from_rounding"] = True
        return details | ({"doubt": True} if doubt else {})

    def _counterexample(self, m: int) -> Counterexample | None:
        """One with m candidates. None only if there is none."""
        forms, axiom = self._forms, self._axiom
        if self._is_anonymity:
            self._bases.add(forms.anonymity_basis(m))
            return None
        cases, _ = cases_for(forms, axiom, m)
        for digits in DIGITS, _FINE_DIGITS:
            self._digits[m] = digits
            with own_formulas():
                hunt = Hunt(cases, forms.filling(digits), m, self._work)
            if hunt.smallest is None:
                if hunt.limit is not None:
                    raise hunt.limit
                self._sizes |= {m, *cases.sizes}
                return self._missed_by_solver(m)
            n = hunt.smallest.n_voters
            suspicion = f"The solver suspects a violation on {as_code(hunt.smallest)}"
            try:
                # Fewer candidates are proved, and with two voters, more candidates make no smaller election.
                minimal = hunt.limit is None and n <= 2 and not self._has_floats(m)
                found = replayed(forms, axiom, hunt.smallest, minimal)
            except LimitReached as limit:
                raise Doubt(f"{suspicion}, which could not be replayed. {limit}") from None
            if found:
                self._fewest_voters = hunt.limit is None and not self._rounds_badly(m)
                return found
            if forms.at(m).trace is not None:
                break
        cause = " The rule's floats may decide otherwise there." if self._has_floats(m) else ""
        raise Doubt(f"{suspicion}, which did not survive its replay through the ordinary axiom.{cause}")

    def _has_floats(self, m: int) -> bool:
        trace = self._forms.at(m).trace
        return trace is not None and trace.uses_floats

    def _rounds_badly(self, m: int) -> bool:
        trace = self._forms.at(m).trace
        return trace is not None and bool(trace.rounding)

    def _missed_by_solver(self, m: int) -> Counterexample | None:
        """The solver found no violation in exact arithmetic. The real rule may have one where its floats
        err."""
        forms, axiom, trace = self._forms, self._axiom, self._forms.at(m).trace
        odd = dict.fromkeys(one.election for one in trace.rounding) if trace else {}
        nearby = dict.fromkeys(one for election in list(odd)[:_MOST_ROUNDED] for one in around(election))
        witness = violation_among(forms, axiom, [*(samples(m) if self._sampled else ()), *nearby])
        if witness is None:
            return None
        if self._has_floats(m) and (found := verified(forms.rule, axiom, witness, False, forms.ask)):
            self._from_rounding = True
            return found
        raise Doubt(f"The encoding of {axiom.name} misses a violation on {as_code(witness.election)}.")

    def questions(self, proof: Proof) -> list[SolverQuestion]:
        return list(questions(self._forms, self._axiom, proof, self._digits, not self._is_anonymity))


def _failure(rule: Rule, axiom: Axiom, fault: Fault) -> str:
    """An error outside the guard, placed in the innermost of the definitions' own functions."""
    owners = {
        getattr(getattr(function, "__code__", None), "co_filename", None): (definition.name, function)
        for definition in (axiom, rule)
        for function in (function_of(definition), *attached_forms(definition).values())
    }
    for file, _ in reversed(fault.frames):
        if file in owners:
            return describe(*owners[file], fault)
    return f"The proof could not follow {rule.name}: it {fault.message}. Please report this."


def source_of(*rules: Rule) -> Texts:
    """The source that a worker could not find by itself."""
    codes = (getattr(function_of(rule), "__code__", None) for rule in rules)
    return texts_in_memory(*(code.co_filename for code in codes if code is not None))


def _settle_one(
    rule: Rule, axiom: Axiom, candidates: int, seconds: float | None, texts: Texts, with_questions: bool
) -> tuple[Proof, list[SolverQuestion]]:
    remember(texts)
    settlement = Settlement(RuleForms(rule, _PATIENT), axiom, _PATIENT.work, sampled=True)
    proof = settlement.run(candidates, seconds)
    return proof, settlement.questions(proof) if with_questions else []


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


def prove(
    rule: RuleLike,
    axiom: AxiomLike,
    candidates: int = 4,
    *,
    time_limit: float | None = 300,
    smt: str | PathLike[str] | None = None,
) -> Proof:
    """Decide the axiom for every election with up to that many candidates and any number of voters.

    Args:
        rule: A rule, a plain function or a spec. Its own code is read; it needs no second form.
        axiom: An axiom that has an encoding, as all of the catalogue's do, or its name.
        candidates: Cover 1 to this many, at most 8.
        time_limit: Seconds after which the verdict is "unknown", or None.
        smt: A folder in which to write the solver's questions as SMT-LIB files.

    Returns:
        The verdict "proved", "violated" with a counterexample, or "unknown" with the reason.

    >>> prove("mv", "majority", candidates=3).verdict
    'proved'
    """
    chosen, required = get_rule(rule), get_axiom(axiom)
    check_count("candidates", candidates, MOST_CANDIDATES)
    limits, candidates = supervision(time_limit), int(candidates)
    require_z3()
    if smt is not None:
        ensure_folder(smt)
    job = partial(_settle_one, chosen, required, candidates, time_limit, source_of(chosen), smt is not None)
    with open_pool([chosen, required], 1) as pool:
        result = pool.call(job, limits)
    if isinstance(result, Fault):
        result = failed_proof(chosen, required, candidates, result), []
    if smt is not None:
        write_questions(Path(smt), result[1])
    return result[0]


def failed_proof(rule: Rule, axiom: Axiom, candidates: int, fault: Fault) -> Proof:
    """For a job in which the rule failed, or that was stopped."""
    if fault.slot < 0:
        reason = f"The proof {fault.message}"
    else:
        where = f" That was on {as_code(fault.election)}." if fault.election else ""
        reason = describe(rule.name, function_of(rule), fault) + where
    return Proof(rule.spec, axiom.spec, "unknown", candidates, reason=reason, details={"doubt": True})
