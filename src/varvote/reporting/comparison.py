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
from varvote.reporting.build import Settings, build
from varvote.reporting.report import Report
from varvote.reporting.table import summary
from varvote.reporting.table.terminal import cautions_text, headed, item, joined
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
    """Where two rules differ. Print it for the answer in words."""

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
        """What `varvote compare --format json` prints."""
        separating = self.separating
        return {
            "format": 1,
            "rules": list(self.rules),
            "difference": self._difference_json(),
            "evidence": self._search.evidence,
            "separating": [{"axiom": axiom, "violated_by": rule} for axiom, rule in separating.items()],
            "cells": [cell.to_json() for cell in self._report.cells if cell.axiom in separating],
        }

    def _difference_json(self) -> dict[str, Any] | None:
        found = self._search.counterexample
        if found is None:
            return None
        outcomes = [
            {"rule": step.change, "winners": list(map(sorted, step.winners)), "complete": step.complete}
            for step in self._winners
        ]
        return election_json(found.election) | {"minimal": found.minimal, "outcomes": outcomes}

    def _difference_text(self) -> str:
        both, found = " and ".join(self.rules), self._search.counterexample
        if found is None:
            scope = wording.scope_text(self._search.evidence)
            return headed(wrapped(f"No difference between {both} was found."), [wrapped(scope)])
        lines = [f"  {as_code(found.election)}", item(f"ballots: {wording.ballots_text(self._winners[0])}")]
        lines += [item(f"{step.change} elects {wording.winners_text(step)}") for step in self._winners]
        return headed(wrapped(f"{both} differ ({wording.size_text(found)})."), lines)

    def _violations_text(self, breaks: str, keeps: str) -> str:
        lines = []
        for axiom in self._report.axioms:
            if self.separating.get(axiom["name"]) != breaks:
                continue
            line = summary.full_name(axiom)
            if summary.state(self._report.cell(breaks, axiom["name"])) == "rounding":
                line += ", perhaps only through rounding"
            if self._report.cell(keeps, axiom["name"]).verdict == "untested":
                line += f", which is untested for {keeps}"
            lines.append(item(line))
        return headed(wrapped(f"Violated by {breaks}, and not by {keeps} within the search:"), lines)

    def __str__(self) -> str:
        a, b = self.rules
        sections = [self._difference_text(), self._violations_text(b, a), self._violations_text(a, b)]
        if not self.separating:
            sections.append("No axiom separates them within the search.")
        sections += [cautions_text(self._report), wrapped(" ".join(scope_sentences(self._report)))]
        return joined(sections).rstrip("\n")

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"


def compare(
    a: RuleLike,
    b: RuleLike,
    *,
    effort: str = "standard",
    seed: int = 0,
    candidates: int | None = None,
    voters: int | None = None,
    workers: int | None = None,
    call_limit: float = CALL_LIMIT,
    progress: bool = False,
) -> Comparison:
    """Find the smallest election on which two rules differ, and the axioms that separate them.

    Args:
        a: A spec, a file, a `Rule` or a plain function.
        b: Another.
        effort: As for `check`, like `seed`, `candidates`, `voters`, `workers` and `call_limit`.
        progress: Whether to show a progress bar on stderr.

    Returns:
        A comparison with `difference` and `separating`.

    Examples:
        >>> found = compare("mv", "nav", effort="quick", workers=0)
        >>> found.difference.scores, found.separating["resoluteness"]
        ((1,), 'nav')
    """
    rules = [get_rule(a), get_rule(b)]
    if rules[0].spec == rules[1].spec:
        rules[1] = with_spec(rules[1], rules[1].spec + "#2")
    with open_pool(rules, workers) as pool, progress_bar(progress) as show:
        settings = Settings(effort, seed, call_limit, candidates=candidates, voters=voters, progress=show)
        table = build(rules, default_axioms(), pool, settings)
        _require_answers(summary.errors(table))
        found = search_difference(
            rules[0], rules[1], pool, get_effort(effort), seed, call_limit, candidates, voters
        )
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
