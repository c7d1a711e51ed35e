"""Two rules side by side."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from html import escape
from typing import Any

from varvote.core.catalogue import RuleLike, default_axioms, get_rule
from varvote.core.election import Election, as_code
from varvote.core.errors import RuleError
from varvote.core.internal import with_spec
from varvote.core.text import printable
from varvote.reporting.build import Settings, build
from varvote.reporting.table import summary
from varvote.reporting.table.report import Report
from varvote.reporting.wording import cells as wording
from varvote.reporting.wording.cells import wrapped
from varvote.reporting.wording.scope import scope_sentences
from varvote.search.cells import Cell, Step, election_json
from varvote.search.comparing.agreement import search_difference, winners_of
from varvote.search.engine.efforts import get_effort
from varvote.search.engine.run import CALL_LIMIT
from varvote.workers.faults import Fault
from varvote.workers.pool import open_pool
from varvote.workers.process import Limits
from varvote.workers.progress import progress_bar


@dataclass(frozen=True, repr=False)
class Comparison:
    rules: tuple[str, str]
    _search: Cell
    _winners: list[Step]
    _report: Report

    @property
    def difference(self) -> Election | None:
        """The smallest election found on which the rules differ."""
        return self._search.counterexample.election if self._search.counterexample else None

    @property
    def separating(self) -> dict[str, str]:
        """Each axiom that one rule violates and the other does not, with the rule that violates it."""
        found = {}
        for axiom in self._report.axioms:
            pair = [self._report.cell(rule, axiom["name"]) for rule in self.rules]
            violated = [cell.rule for cell in pair if cell.verdict == "violated"]
            if len(violated) == 1:
                found[axiom["name"]] = violated[0]
        return found

    def to_json(self) -> dict[str, Any]:
        found = self._search.counterexample
        winners = [step.to_json() for step in self._winners]
        return {
            "format": 1,
            "rules": list(self.rules),
            "difference": found
            and election_json(found.election)
            | {
                "minimal": found.minimal,
                "outcomes": [
                    {"rule": w["change"], "winners": w["winners"], "complete": w["complete"]} for w in winners
                ],
            },
            "evidence": self._search.evidence,
            "separating": [{"axiom": axiom, "violated_by": rule} for axiom, rule in self.separating.items()],
            "cells": [cell.to_json() for cell in self._report.cells if cell.axiom in self.separating],
        }

    def __str__(self) -> str:
        a, b = self.rules
        found = self._search.counterexample
        if found is None:
            lines = [
                wrapped(f"No difference between {a} and {b} was found."),
                wrapped(wording.scope_text(self._search.evidence)),
            ]
        else:
            lines = [
                wrapped(f"{a} and {b} differ ({wording.size_text(found)})."),
                f"  {as_code(found.election)}",
            ]
            lines.append(wrapped(wording.ballots_text(self._winners[0]), "  ballots: ", "    "))
            lines += [
                wrapped(f"{w.change} elects {wording.winners_text(w)}", "  ", "    ") for w in self._winners
            ]
        for keeps, breaks in (a, b), (b, a):
            if axioms := [axiom for axiom, rule in self.separating.items() if rule == breaks]:
                lines += ["", wrapped(f"Violated by {breaks}, and not by {keeps} within the search:")]
                for axiom in axioms:
                    never = " (its premise never arose)" * (
                        self._report.cell(keeps, axiom).verdict == "untested"
                    )
                    lines.append(f"  {printable(axiom)}{never}")
        if not self.separating:
            lines += ["", "No axiom separates them within the search."]
        return "\n".join([*lines, "", wrapped(" ".join(scope_sentences(self._report)[:2]))])

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"


def compare(
    a: RuleLike,
    b: RuleLike,
    *,
    effort: str = "standard",
    seed: int = 0,
    workers: int | None = None,
    call_limit: float = CALL_LIMIT,
    progress: bool = False,
) -> Comparison:
    """The smallest election on which two rules differ, and the axioms that separate them."""
    rules = [get_rule(a), get_rule(b)]
    if rules[0].spec == rules[1].spec:
        rules[1] = with_spec(rules[1], rules[1].spec + "#2")
    with open_pool(rules, workers) as pool, progress_bar(progress) as show:
        table = build(rules, default_axioms(), pool, Settings(effort, seed, call_limit, progress=show))
        _require_answers(summary.errors(table))
        found = search_difference(rules[0], rules[1], pool, get_effort(effort), seed, call_limit)
        _require_answers([found])
        winners: list[Step] | Fault = []
        if found.counterexample is not None:
            winners = pool.call(
                partial(winners_of, rules, found.counterexample.election), Limits(call=call_limit)
            )
    if isinstance(winners, Fault):
        raise RuleError(f"{rules[winners.slot].spec} {winners.message}")
    return Comparison((rules[0].spec, rules[1].spec), found, winners, table)


def _require_answers(cells: list[Cell]) -> None:
    for cell in cells:
        if cell.error:
            raise RuleError("\n".join(wording.error_sentences(cell.error)))
