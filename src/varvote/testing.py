"""Keep a rule's axioms under test with pytest."""

from __future__ import annotations

import inspect
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import replace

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
from varvote.reporting.wording.cells import cell_text
from varvote.search.cells import Cell
from varvote.search.engine.efforts import get_effort
from varvote.search.engine.run import search
from varvote.search.scales.properties import run_property
from varvote.search.trials.counterexamples import has_spec, verified
from varvote.search.trials.errors import error_json
from varvote.search.trials.shrink import shrink
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard
from varvote.workers.pool import InlinePool

__all__ = ["AxiomViolated", "Case", "parametrize_with_axioms"]


class AxiomViolated(pytest.fail.Exception):  # type: ignore[name-defined,misc]
    """Only this counts as an expected violation. A rule that raises still fails its test."""


class _Row:
    """One rule's exhaustive search, shared by its tests because the axioms share outcomes."""

    def __init__(self, rule: Rule, axioms: list[Axiom]) -> None:
        self.rule = rule
        self.axioms = axioms
        self._cells: dict[str, dict[str, Cell]] = {}

    def cell(self, axiom: Axiom, effort: str) -> Cell:
        if effort not in self._cells:
            # The random part is left to Hypothesis proper, under the project's own settings.
            cells = search([self.rule], self.axioms, InlinePool(), get_effort(effort))
            self._cells[effort] = {cell.axiom: cell for cell in cells}
        return self._cells[effort][axiom.spec]


class Case:
    """One rule and one axiom."""

    def __init__(
        self, row: _Row, axiom: Axiom, effort: str, elections: SearchStrategy[Election], expected: bool
    ) -> None:
        self.rule = row.rule
        self.axiom = axiom
        self._row = row
        self._effort = effort
        self._elections = elections
        self._expected = expected
        self._checked = False

    def _start(self, effort: str | None) -> None:
        self._effort, self._checked = effort or self._effort, False

    def check(self) -> None:
        """Search small elections in full, then larger ones with Hypothesis. Fails with the counterexample."""
        self._checked = True
        cell = self._row.cell(self.axiom, self._effort)
        if cell.verdict in ("holds", "untested"):
            cell = self._beyond(cell)
        if cell.verdict == "violated":
            raise AxiomViolated(f"{cell_text(cell)}\n{self._command(cell)}", pytrace=False)
        if cell.verdict == "error":
            pytest.fail(cell_text(cell), pytrace=False)
        if cell.verdict == "untested" and not self._expected:
            pytest.skip(f"untested: the premise of {self.axiom.spec} never arose for {self.rule.spec}")

    def _beyond(self, cell: Cell) -> Cell:
        rule, axiom = self.rule, self.axiom
        try:
            witness, cases = run_property(rule, axiom, self._elections)
            if witness is None:
                return replace(cell, verdict="holds") if cases else cell
            found = verified(rule, axiom, shrink(0, rule, axiom, witness, False), False, Guard(rule).twice)
            fault = Fault("inconsistent", "showed a violation and then did not.", witness.election)
        except Faulted as faulted:
            found, fault = None, faulted.fault
        if found is None:
            return Cell(rule.spec, axiom.spec, "error", error=error_json(rule, fault))
        return Cell(rule.spec, axiom.spec, "violated", found)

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
) -> pytest.MarkDecorator:
    """Decorates `def test_axioms(case): case.check()`, making a test for each rule and axiom.

    `expected_violations` maps an axiom to the reason why it fails, or a rule to such a mapping. Those
    tests are strict expected failures: one whose violation is gone fails.
    """
    get_effort(effort)
    if not isinstance(expected_violations, Mapping | None):
        raise InputError('expected_violations maps each axiom to a reason: {"independence": "it has a cap"}.')
    chosen, asked = resolve_rules(rules), resolve_axioms(axioms)
    reasons = _reasons(expected_violations or {}, chosen, asked)
    drawn = strategies.elections(max_candidates=8, max_voters=20) if elections is None else elections
    tests = []
    for row in (_Row(rule, asked) for rule in chosen):
        for axiom in asked:
            reason = reasons.get((row.rule.spec, axiom.spec))
            case = Case(row, axiom, effort, drawn, expected=reason is not None)
            marks = [pytest.mark.varvote(case=case)]
            if reason is not None:
                marks.append(pytest.mark.xfail(reason=reason, raises=AxiomViolated, strict=True))
            tests.append(pytest.param(case, id=f"{row.rule.spec}-{axiom.spec}", marks=marks))
    return pytest.mark.parametrize("case", tests)
