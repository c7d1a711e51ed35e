"""Keep a rule's axioms under test with pytest."""

from __future__ import annotations

import inspect
import shlex
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import pytest
from hypothesis.strategies import SearchStrategy

from varvote import strategies
from varvote.core.axiom import Axiom
from varvote.core.catalogue import AxiomLike, RuleLike, resolve_axioms, resolve_rules
from varvote.core.definition import Definition
from varvote.core.election import Election
from varvote.core.errors import InputError, unknown
from varvote.core.internal import function_of, given_values, variable_name
from varvote.core.rule import Rule
from varvote.reporting.build import Settings, build, proof_depth
from varvote.reporting.report import Report
from varvote.reporting.wording.cautions import rule_cautions
from varvote.reporting.wording.cells import cell_text
from varvote.reporting.wording.proof_evidence import is_proved
from varvote.search.cells import Cell
from varvote.search.engine.efforts import get_effort
from varvote.search.scales.amounts import AMOUNTS, given_size
from varvote.search.scales.misbehaviour import smallest_fault
from varvote.search.scales.properties import run_property
from varvote.search.scales.rounding import with_rounding
from varvote.search.scales.settling import is_open, refuted
from varvote.search.trials.counterexamples import has_spec
from varvote.search.trials.errors import error_json
from varvote.workers.faults import Faulted
from varvote.workers.pool import InlinePool

__all__ = ["AxiomViolated", "Case", "WeakEvidence", "parametrize_with_axioms"]


class AxiomViolated(pytest.fail.Exception):  # type: ignore[name-defined,misc]
    """Only this counts as an expected violation. A rule that raises still fails its test."""


class WeakEvidence(UserWarning):
    """A test passed, but part of the rule was never seen at work."""


class _Row:
    """One rule's search, shared by its tests because the axioms share outcomes."""

    def __init__(self, rule: Rule, axioms: list[Axiom], settings: Settings) -> None:
        self.rule = rule
        self.axioms = axioms
        self.settings = settings
        self._reports: dict[str, Report] = {}

    def cell(self, axiom: Axiom, effort: str) -> Cell:
        if effort not in self._reports:
            settings = replace(self.settings, effort=effort)
            self._reports[effort] = build([self.rule], self.axioms, InlinePool(), settings)
        return self._reports[effort].cell(self.rule.spec, axiom.spec)

    def strategy(self, cell: Cell) -> SearchStrategy[Election]:
        """Elections as large as the search found this rule and axiom able to take."""
        m, n = (max(cell.evidence[f"random_max_{noun}"], 4) for noun in ("candidates", "voters"))
        anywhere = partial(strategies.elections, rule=self.rule)
        if "too_costly" not in cell.evidence:
            return anywhere(max_candidates=m, max_voters=n)
        # A rule that is slow with many of each may be far slower with many of both.
        return anywhere(max_candidates=m, max_voters=min(n, 40)) | anywhere(max_candidates=4, max_voters=n)


class Case:
    """One rule and one axiom, which `parametrize_with_axioms` passes to a test as `case`."""

    def __init__(
        self, row: _Row, axiom: Axiom, elections: SearchStrategy[Election] | None, expected: bool
    ) -> None:
        self.rule = row.rule
        self.axiom = axiom
        self._row = row
        self._effort = row.settings.effort
        self._elections = elections
        self._expected = expected
        self._checked = False

    def _start(self, effort: str | None) -> None:
        self._effort, self._checked = effort or self._effort, False

    def check(self) -> None:
        """Search as `varvote check` does, then go on with Hypothesis. Fails with the counterexample."""
        self._checked = True
        cell = self._row.cell(self.axiom, self._effort)
        if is_open(cell):
            cell = self._with_hypothesis(cell)
        if cell.verdict == "violated":
            raise AxiomViolated(f"{cell_text(cell)}\n{self._command(cell)}", pytrace=False)
        if cell.verdict == "error":
            pytest.fail(cell_text(cell), pytrace=False)
        for caution in rule_cautions([cell]):
            warnings.warn(f"{self.rule.spec}: {caution}", WeakEvidence, stacklevel=1)
        if cell.verdict == "untested" and not self._expected:
            pytest.skip(f"untested: the premise of {self.axiom.spec} never arose for {self.rule.spec}")
        proved_to = cell.evidence["proof"]["candidates"] if is_proved(cell) else 0
        if proved_to < self._row.settings.prove and not self._expected:
            demand = f"A proof up to {self._row.settings.prove} candidates was demanded, and there is none."
            pytest.fail(f"{demand}\n{cell_text(cell)}", pytrace=False)

    def _with_hypothesis(self, cell: Cell) -> Cell:
        rule, axiom = self.rule, self.axiom
        elections = self._row.strategy(cell) if self._elections is None else self._elections
        try:
            witness, cases = run_property(rule, axiom, elections)
            if witness is None:
                return replace(cell, verdict="holds") if cases else cell
            found = refuted(cell, rule, axiom, witness, None, AMOUNTS[self._effort])
        except Faulted as faulted:
            error = error_json(rule, smallest_fault(rule, faulted.fault))
            return Cell(rule.spec, axiom.spec, "error", error=error)
        return with_rounding(found, rule, axiom)

    def _command(self, cell: Cell) -> str:
        assert cell.counterexample is not None
        specs = [_spec_for_shell(self.rule), _spec_for_shell(self.axiom)]
        if None in specs or not cell.counterexample.minimal:
            return "Reproduce with the code above."
        words = ["varvote", "check", str(specs[0]), "--axiom", str(specs[1]), "--effort", self._effort]
        return f"Reproduce with: {shlex.join(words)}"

    def __repr__(self) -> str:
        return f"<Case {self.rule.spec} × {self.axiom.spec}>"


def _spec_for_shell(definition: Definition) -> str | None:
    if has_spec(definition):
        return definition.spec
    module = inspect.getmodule(function_of(definition))
    if given_values(definition) or not isinstance(
        getattr(module, variable_name(definition), None), Definition
    ):
        return None
    return f"{getattr(module, '__file__', '')}:{variable_name(definition)}"


def _reasons(
    expected: Mapping[str, str | Mapping[str, str]], rules: list[Rule], axioms: list[Axiom]
) -> dict[tuple[str, str], str]:
    """A name that matches nothing is refused, so that an expectation cannot silently lapse."""
    rule_names = {name: rule.spec for rule in rules for name in (variable_name(rule), rule.spec)}
    axiom_names = [axiom.spec for axiom in axioms]
    reasons: dict[tuple[str, str], str] = {}
    for key, value in expected.items():
        if isinstance(value, Mapping) and key not in rule_names:
            raise unknown("rule in expected_violations:", key, rule_names)
        whose = [rule_names[key]] if isinstance(value, Mapping) else [rule.spec for rule in rules]
        for axiom, reason in (value if isinstance(value, Mapping) else {key: value}).items():
            if axiom not in axiom_names:
                raise unknown("axiom in expected_violations:", axiom, axiom_names)
            if not isinstance(reason, str) or not reason.strip():
                raise InputError(f"Say in a sentence why {axiom} is expected to be violated.")
            reasons |= {(rule, axiom): reason for rule in whose}
    return reasons


def parametrize_with_axioms(
    rules: RuleLike | Iterable[RuleLike],
    axioms: AxiomLike | Iterable[AxiomLike] | None = None,
    *,
    expected_violations: Mapping[str, str | Mapping[str, str]] | None = None,
    effort: str = "quick",
    elections: SearchStrategy[Election] | None = None,
    candidates: int | None = None,
    voters: int | None = None,
    prove: bool | int = False,
) -> pytest.MarkDecorator:
    """Decorates `def test_axioms(case): case.check()`, making a test for each rule and axiom.

    Args:
        rules: One or several functions, specs or files.
        axioms: The same for axioms. By default, all that are installed.
        expected_violations: Maps an axiom to the reason why it fails, or a rule to such a mapping. Those
            tests are strict expected failures: one whose violation is gone fails.
        effort: "quick", "standard" or "deep", as for `varvote check`.
        elections: The strategy for the Hypothesis part. By default it goes as far as the search did.
        candidates: Your own number of candidates, at which to search as well.
        voters: The same for voters.
        prove: Fail unless the axiom is proved for any number of voters, up to 4 candidates or this many.

    Returns:
        A pytest mark that supplies the argument `case`.

    >>> @parametrize_with_axioms("mv", ["unanimity", "coverage"], expected_violations={"coverage": "a quota"})
    ... def test_axioms(case):
    ...     case.check()
    """
    get_effort(effort)
    given_size(candidates, voters)
    settings = Settings(effort, prove=proof_depth(prove, effort), candidates=candidates, voters=voters)
    if not isinstance(expected_violations, Mapping | None):
        raise InputError('expected_violations maps each axiom to a reason: {"independence": "it has a cap"}.')
    chosen, asked = resolve_rules(rules), resolve_axioms(axioms)
    reasons = _reasons(expected_violations or {}, chosen, asked)
    tests = []
    for row in (_Row(rule, asked, settings) for rule in chosen):
        for axiom in asked:
            reason = reasons.get((row.rule.spec, axiom.spec))
            case = Case(row, axiom, elections, expected=reason is not None)
            marks = [pytest.mark.varvote(case=case)]
            if reason is not None:
                marks.append(pytest.mark.xfail(reason=reason, raises=AxiomViolated, strict=True))
            tests.append(pytest.param(case, id=f"{row.rule.spec}-{axiom.spec}", marks=marks))
    return pytest.mark.parametrize("case", tests)
