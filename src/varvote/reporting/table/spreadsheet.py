"""The report as CSV: a row for each cell, so that a verdict stays beside its scope through any sorting."""

from __future__ import annotations

import csv
import io

from varvote.core.text import printable, spreadsheet_text
from varvote.reporting.report import FORMAT, Report
from varvote.reporting.table import summary
from varvote.reporting.wording import cells as wording
from varvote.reporting.wording.proof_evidence import is_proved
from varvote.search.cells import Cell

# New columns go at the end, so that a program that reads by position keeps working.
_COLUMNS = (
    "rule", "axiom", "group", "verdict", "basis", "proved_to_candidates", "searched_to_size",
    "candidates", "voters", "minimal", "detail", "effort", "seed", "varvote", "format",
    "rule_title", "axiom_title", "may_be_rounding", "rate", "rate_low", "rate_high", "rate_culture",
    "caution", "note",
)  # fmt: skip


def render(report: Report) -> str:
    rules = {rule["spec"]: rule for rule in report.rules}
    axioms = {axiom["name"]: axiom for axiom in report.axioms}
    cautions = summary.cautions(report)
    run = {"effort": report.effort, "seed": report.seed, "varvote": report.version, "format": FORMAT}
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    for cell in report.cells:
        rule, axiom = rules[cell.rule], axioms[cell.axiom]
        row = {
            "rule": cell.rule,
            "axiom": cell.axiom,
            "group": axiom["group"],
            "verdict": cell.verdict,
            "rule_title": summary.title_of(rule),
            "axiom_title": summary.title_of(axiom),
            "caution": " ".join(cautions.get(cell.rule, ())) if cell.verdict == "holds" else "",
            "note": " ".join(filter(None, [rule.get("note"), axiom.get("note")])),
        }
        row |= _grounds(cell) | _rate(cell) | run
        writer.writerow({key: spreadsheet_text(printable(str(value))) for key, value in row.items()})
    return text.getvalue()


def _grounds(cell: Cell) -> dict[str, object]:
    sentences = summary.grounds(cell)
    if found := cell.counterexample:
        steps = (
            f"[{step.change}: ballots {wording.ballots_text(step)}; winners {wording.winners_text(step)}]"
            for step in found.steps
        )
        return {
            "basis": "counterexample",
            "candidates": found.candidates,
            "voters": found.election.n_voters,
            "minimal": _boolean(found.minimal),
            "may_be_rounding": _boolean(summary.state(cell) == "rounding"),
            "detail": " ".join([*sentences, *steps]),
        }
    if cell.error:
        return {"detail": " ".join(sentences)}
    proved = is_proved(cell)
    return {
        "basis": "proof" if proved else "search",
        "proved_to_candidates": cell.evidence["proof"]["candidates"] if proved else "",
        "searched_to_size": cell.evidence.get("complete_to") or 0,
        "detail": " ".join(sentences),
    }


def _rate(cell: Cell) -> dict[str, object]:
    rate = cell.evidence.get("rate")
    if not rate:
        return {}
    return {
        "rate": rate["rate"],
        "rate_low": rate["low"],
        "rate_high": rate["high"],
        "rate_culture": rate["culture"],
    }


def _boolean(value: bool) -> str:
    return "true" if value else "false"
