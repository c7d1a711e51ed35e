"""The marks and the sentences about a whole report that every format shares."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from varvote.core.text import counted
from varvote.search.cells import Cell
from varvote.search.wording import is_proved

if TYPE_CHECKING:
    from varvote.reporting.report import Report

MARKS = {"proved": "■", "holds": "✓", "violated": "✗", "untested": "–", "error": "!"}


def state(cell: Cell) -> str:
    """The verdict, with proved cells apart from searched ones."""
    return "proved" if is_proved(cell) else cell.verdict


def grouped(report: Report) -> dict[str, list[dict[str, Any]]]:
    """The axioms by group, in order of first appearance."""
    groups: dict[str, list[dict[str, Any]]] = {}
    for axiom in report.axioms:
        groups.setdefault(axiom["group"], []).append(axiom)
    return groups


def _span(values: Iterable[int]) -> str:
    low, *rest = sorted(set(values))
    return f"{low} to {rest[-1]}" if rest else str(low)


def legend(report: Report) -> list[tuple[str, str]]:
    """Each state that occurs, with its meaning and how many cells have it."""
    reach = [cell.evidence["proof"]["candidates"] for cell in report.cells if is_proved(cell)]
    depth = "" if not reach else f"up to {max(reach)} candidates"
    if len(set(reach)) > 1:
        depth += f" ({reach.count(max(reach))} cells; the rest up to {_span(set(reach) - {max(reach)})})"
    meanings = {
        "proved": f"holds, and proved for any number of voters with {depth}",
        "holds": "holds within the search, which is not a proof",
        "violated": "violated, with a verified counterexample",
        "untested": "untested: the premise never arose",
        "error": "error: the rule or the axiom failed",
    }
    counts = Counter(map(state, report.cells))
    return [
        (key, f"{meaning}: {counted(counts[key], 'cell')}")
        for key, meaning in meanings.items()
        if counts[key]
    ]


def scope_sentences(report: Report) -> list[str]:
    """How far the search went, from the cells' own evidence."""
    sentences = [f"Effort {report.effort}, seed {report.seed}, varvote {report.version}."]
    by_size: dict[int, list[Cell]] = {}
    for cell in report.cells:
        if cell.verdict in ("holds", "untested"):
            by_size.setdefault(cell.evidence.get("complete_to") or 0, []).append(cell)
    if by_size:
        size = max(by_size, key=lambda size: len(by_size[size]))
        less = [(s, cell) for s, cells in by_size.items() if s < size for cell in cells]
        every = [cell.evidence for cells in by_size.values() for cell in cells]
        renaming = ", up to renaming where the rule allows" if any(e.get("assumes") for e in every) else ""
        text = f"Unviolated cells were searched on every election with m + n ≤ {size}{renaming}"
        if less:
            names = list(dict.fromkeys(cell.axiom for _, cell in less))
            which = " and ".join(names) if len(names) <= 2 else counted(len(less), "cell")
            text += f" ({which}: only to {_span(s for s, _ in less)})"
        if any(e.get("random_elections") for e in every):
            m, n = (
                max(e.get(key, 0) for e in every) for key in ("random_max_candidates", "random_max_voters")
            )
            drawn = _span(e.get("random_elections", 0) for e in every)
            text += f", and on {drawn} random elections of up to {m} candidates and {n} voters"
        sentences.append(text + ".")
    found = [cell.counterexample for cell in report.cells if cell.counterexample]
    if found:
        minimal = sum(counterexample.minimal for counterexample in found)
        sentences.append(f"Counterexamples shown to be the smallest: {minimal} of {len(found)}.")
    if supplied := sum("supplied" in cell.evidence for cell in report.cells):
        sentences.append(f"Found on supplied elections, and not by the search: {supplied}.")
    if report.required:
        kept, total = len(report.rules), len(report.rules) + len(report.left_out)
        sentences.append(f"Rules that have {', '.join(report.required)}: {kept} of {total}.")
    return sentences


def remarks(report: Report) -> list[tuple[str, str]]:
    """Each rule with what an axiom inferred about it."""
    return [(cell.rule, cell.evidence["remark"]) for cell in report.cells if "remark" in cell.evidence]


def errors(report: Report) -> list[Cell]:
    """One cell for each different failure."""
    return list(
        {(cell.rule, repr(cell.error)): cell for cell in reversed(report.cells) if cell.error}.values()
    )[::-1]


def size_profiles(report: Report) -> dict[str, dict[str, Any]]:
    return {rule["spec"]: rule["sizes"] for rule in report.rules if "sizes" in rule}
