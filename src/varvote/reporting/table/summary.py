"""The marks and the sentences about a whole report that every format shares."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from varvote.core.text import counted, span
from varvote.reporting.wording.proof_evidence import is_proved
from varvote.search.cells import Cell

if TYPE_CHECKING:
    from varvote.reporting.table.report import Report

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


def legend(report: Report) -> list[tuple[str, str]]:
    """Each state that occurs, with its meaning and how many cells have it."""
    reach = [cell.evidence["proof"]["candidates"] for cell in report.cells if is_proved(cell)]
    depth = "" if not reach else f"up to {max(reach)} candidates"
    if len(set(reach)) > 1:
        depth += f" ({reach.count(max(reach))} cells; the rest up to {span(set(reach) - {max(reach)})})"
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
