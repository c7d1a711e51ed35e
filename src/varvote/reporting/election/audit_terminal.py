"""What `audit` prints: the winners, the findings, and on request the grid of every check."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from varvote.core.text import counted
from varvote.reporting.election import outcomes
from varvote.reporting.election.audit import Audit, State, state, titles
from varvote.reporting.election.findings import Finding
from varvote.reporting.election.phrases import name_list, wrapped_lines
from varvote.reporting.election.results import Results
from varvote.reporting.election.terminal import paragraphs, skipped_lines
from varvote.reporting.matrix import matrix

_NAMES = 40  # characters that an outcome's names may take in the list of winners


def audit_text(audit: Audit, grid: bool = False) -> str:
    sections = [_section(audit, heading, found) for heading, found in audit.sections()]
    return paragraphs(
        [*_winners(audit.results), *_without_winners(audit)],
        wrapped_lines(audit.summary()),
        *sections,
        _breakers(audit),
        wrapped_lines(audit.steady_sentence()),
        _grid(audit) if grid else (),
        [line for error in audit.errors() for line in wrapped_lines(error, "! ")],
        [line for printed in audit.printed() for line in wrapped_lines(printed, "", "  ")],
        skipped_lines(audit.results),
        wrapped_lines(" ".join(audit.scope_sentences())),
        wrapped_lines(_hints(audit, grid)),
    )


def _winners(results: Results) -> Iterator[str]:
    if results.few_rules:
        for sentence in outcomes.lead_sentences(results):
            yield from wrapped_lines(sentence, "", "  ")
        return
    yield from wrapped_lines(" ".join(outcomes.lead_sentences(results)))
    for group in results.groups:
        who = outcomes.heading(results, group)
        if group.only_committee and len(names := name_list(results.names(group.only_committee))) <= _NAMES:
            who = names
        yield from wrapped_lines(f"{titles(group.rules, most=1)}: {who}", "  ", "      ")


def _without_winners(audit: Audit) -> list[str]:
    """The rules that ran out of time. Those that failed are told with their errors."""
    faulty = {cell.rule for cell in audit.cells if cell.error}
    late = [rule for rule, _ in audit.results.failed if rule.spec not in faulty]
    return wrapped_lines(f"No winners were found in time for: {titles(late, len(late))}.") if late else []


def _section(audit: Audit, heading: str, found: list[Finding]) -> Iterator[str]:
    yield heading.upper()
    for finding in found:
        yield from wrapped_lines(finding.sentence, f"{audit.shown.index(finding) + 1:>2}. ")
        if len(audit.results.rules) > 1:
            most = len(finding.rules) if audit.in_full else 3
            yield from wrapped_lines(titles(finding.rules, most), "    Under:  ")
        for place, axiom in enumerate(finding.axioms):
            yield from wrapped_lines(
                f"{axiom.title} [{axiom.spec}]", "    Breaks: " if place == 0 else " " * 12
            )


def _breakers(audit: Audit) -> Iterator[str]:
    if breakers := audit.breakers():
        yield "ALL THAT IS BROKEN HERE"
        for axiom, rules in breakers:
            yield from wrapped_lines(
                f"{axiom.title} [{axiom.spec}]", f"{rules:>3} {'rule ' if rules == 1 else 'rules'}  "
            )


def _grid(audit: Audit) -> Iterator[str]:
    marks = {(cell.rule, cell.axiom): state(cell).value[0] for cell in audit.cells}
    columns: dict[str, list[str]] = {}
    for axiom in audit.axioms:
        columns.setdefault(axiom.group, []).append(axiom.spec)
    rules = audit.results.rules
    named = {definition.spec: definition.title for definition in (*rules, *audit.axioms)}
    yield matrix([rule.spec for rule in rules], list(columns.values()), lambda *cell: marks[cell], named)
    yield ""
    counts = Counter(map(state, audit.cells))
    for key in filter(counts.get, State):
        mark, meaning = key.value
        yield from wrapped_lines(f"{meaning}: {counted(counts[key], 'cell')}", f"{mark} ")


def _hints(audit: Audit, grid: bool) -> str:
    hints = ["--time-limit allows more time."] if audit.short_of_time else []
    if audit.breakers():
        hints.append("--rule audits one rule in depth, and --all gives every finding.")
    if not grid:
        hints.append("--grid shows every check.")
    return " ".join([*hints, "`varvote elect --explain` says how close the result was."])
