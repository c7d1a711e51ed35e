"""An audit in words: what it found, and how far it looked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import groupby

from varvote.core.axiom import Axiom
from varvote.core.rule import Rule
from varvote.core.text import counted
from varvote.reporting.election.findings import HEADINGS, Finding, Kind, findings, most_telling
from varvote.reporting.election.phrases import whole_percent, with_and
from varvote.reporting.election.results import Results
from varvote.reporting.wording.cells import error_sentences
from varvote.search.auditing.api import AuditCell

_EACH_KIND = 3  # findings shown among many rules
_RULES_NAMED = 3
_AXIOMS_NAMED = 8
_MUCH = 0.1  # of the checks


class State(Enum):
    """What a check came to: its mark in the grid, and its meaning."""

    VIOLATED = "✗", "violated on this election"
    COMPLETE = "✓", "holds on this election, for every change that the axiom lists"
    SAMPLED = "~", "no violation in a sample of the changes; the rest were not tried"
    VACUOUS = "–", "untested: the premise does not arise on this election"
    UNTESTED = "?", "untested: skipped, or the premise did not arise in the sample"
    ERROR = "!", "error: the rule or the axiom failed"


def state(cell: AuditCell) -> State:
    if cell.verdict == "holds":
        return State.COMPLETE if cell.evidence["complete"] else State.SAMPLED
    if cell.verdict == "untested":
        return State.VACUOUS if cell.evidence["complete"] else State.UNTESTED
    return State.VIOLATED if cell.verdict == "violated" else State.ERROR


def titles(definitions: Sequence[Rule] | Sequence[Axiom], most: int = _RULES_NAMED) -> str:
    """Titles may hold commas, so semicolons part them."""
    named = [definition.title for definition in definitions]
    if len(named) > most + 1:
        return f"{'; '.join(named[:most])} and {len(named) - most} more"
    return "; ".join(named)


@dataclass(frozen=True)
class Audit:
    results: Results
    axioms: Sequence[Axiom]
    cells: Sequence[AuditCell]
    time_limit: float
    in_full: bool = False
    """Show every finding, even among many rules."""
    short_of_time: bool = False
    """The audit used most of its time, so more might find more."""

    @cached_property
    def findings(self) -> list[Finding]:
        return findings(self.results, self.axioms, self.cells)

    @cached_property
    def shown(self) -> list[Finding]:
        if self.in_full or self.results.few_rules:
            return self.findings
        return most_telling(self.findings, _EACH_KIND)

    def sections(self) -> list[tuple[str, list[Finding]]]:
        """The findings shown, under their headings."""
        return [
            (HEADINGS[kind], list(run)) for kind, run in groupby(self.shown, lambda finding: finding.kind)
        ]

    def summary(self) -> str:
        """It warns at once where much went untested, since finding little then means little."""
        untested = sum(state(cell) is State.UNTESTED for cell in self.cells)
        warning = ""
        if untested > len(self.cells) * _MUCH:
            share = whole_percent(untested, len(self.cells))
            warning = f" {share} of the checks went untested, so more may be wrong."
        if not self.findings:
            if not any(cell.verdict == "holds" for cell in self.cells):
                return "The audit could test nothing."
            return f"The audit found nothing wrong in what it tried.{warning}"
        broken = len({axiom.spec for finding in self.findings for axiom in finding.axioms})
        who = "this rule breaks" if len(self.results.rules) == 1 else "these rules between them break"
        sentence = f"On these ballots, {who} {broken} of {counted(len(self.axioms), 'requirement')}.{warning}"
        if len(self.shown) > 1:
            sentence += " Not all of them matter in every vote. The worst findings come first."
        return sentence

    def breakers(self) -> list[tuple[Axiom, int]]:
        """Where findings are left out: each broken axiom with its number of rules, the worst first."""
        if len(self.shown) == len(self.findings):
            return []
        counts = Counter(cell.axiom for cell in self.cells if cell.verdict == "violated")
        broken = {axiom.spec: axiom for finding in self.findings for axiom in finding.axioms}
        return [(axiom, counts[spec]) for spec, axiom in broken.items()]

    def steady_sentence(self) -> str:
        """Among many rules, those under which no small change was found to break anything."""
        small = [finding for finding in self.findings if finding.kind < Kind.AS_IT_STANDS]
        shaken = {rule.spec for finding in small for rule in finding.rules}
        shaken |= {cell.rule for cell in self.cells if cell.error}
        untested = Counter(cell.rule for cell in self.cells if state(cell) is State.UNTESTED)
        shaken |= {spec for spec, count in untested.items() if count > len(self.axioms) * _MUCH}
        steady = [rule for rule in self.results.proved if rule.spec not in shaken]
        if self.results.few_rules or not small or not steady:
            return ""
        named = titles(steady, len(steady))
        return f"In what was tried, no single voter or candidate breaks anything under: {named}."

    def scope_sentences(self) -> list[str]:
        """What was tried in full, what was sampled, and what was not tested."""
        if not self.cells:
            return ["No rule had winners to check."]
        counts = Counter(map(state, self.cells))
        meanings = {
            State.VIOLATED: "failed",
            State.COMPLETE: "passed for every change",
            State.SAMPLED: "passed on a sample only",
            State.VACUOUS: "did not apply here",
            State.UNTESTED: "went untested",
            State.ERROR: "ended in an error",
        }
        parts = [f"{counts[key]:,} {meaning}" for key, meaning in meanings.items() if counts[key]]
        sentences = [f"Of {counted(len(self.cells), 'check')}, {with_and(parts)}."]
        if sampled := [cell for cell in self.cells if state(cell) is State.SAMPLED]:
            cases = [cell.evidence["premise_cases"] for cell in sampled]
            sizes = f"{min(cases):,} to " if min(cases) < max(cases) else ""
            sample = f"A sample, of {sizes}{counted(max(cases), 'case')},"
            sentences.append(f"{sample} can miss a violation{self._which(sampled)}.")
        untested = [cell for cell in self.cells if state(cell) is State.UNTESTED]
        for reason, count in Counter(cell.evidence["reason"] for cell in untested).items():
            alike = [cell for cell in untested if cell.evidence["reason"] == reason]
            sentences.append(f"{counted(count, 'check')} went untested because {reason}{self._which(alike)}.")
        if any(cell.evidence.get("assumes") for cell in self.cells):
            sentences.append(
                "Where a rule was seen to ignore the voters' order, one voter stood for all with that ballot."
            )
        return [*sentences, f"The time limit was {self.time_limit:g} s."]

    def _which(self, cells: Sequence[AuditCell]) -> str:
        """For a few rules, the axioms of those cells."""
        specs = {cell.axiom for cell in cells}
        named = titles([axiom for axiom in self.axioms if axiom.spec in specs], _AXIOMS_NAMED)
        return f" ({named})" if self.results.few_rules else ""

    def errors(self) -> list[str]:
        """Each once, though a rule's error fills its whole row."""
        return list(dict.fromkeys(" ".join(error_sentences(cell.error)) for cell in self.cells if cell.error))

    def printed(self) -> list[str]:
        """The first lines that each rule printed, once for the rule."""
        lines = {cell.rule: cell.evidence["printed"] for cell in self.cells if "printed" in cell.evidence}
        return [f"{spec} printed: {' | '.join(printed)}" for spec, printed in lines.items()]
