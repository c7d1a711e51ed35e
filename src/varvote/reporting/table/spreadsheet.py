"""The report as CSV: a row for each cell, so that a verdict stays beside its scope through any sorting."""

from __future__ import annotations

import csv
import io

from varvote.core.text import printable, spreadsheet_text
from varvote.reporting.table.report import FORMAT, Report
from varvote.reporting.wording import cells as wording
from varvote.reporting.wording.proof_evidence import is_proved
from varvote.search.cells import Cell

_COLUMNS = (
    "rule", "axiom", "group", "verdict", "basis", "proved_to_candidates", "searched_to_size",
    "candidates", "voters", "minimal", "detail", "effort", "seed", "varvote", "format",
)  # fmt: skip


def render(report: Report) -> str:
    groups = {axiom["name"]: axiom["group"] for axiom in report.axioms}
    run = {"effort": report.effort, "seed": report.seed, "varvote": report.version, "format": FORMAT}
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    for cell in report.cells:
        row = {"rule": cell.rule, "axiom": cell.axiom, "group": groups[cell.axiom], "verdict": cell.verdict}
        row |= _grounds(cell) | run
        writer.writerow({key: spreadsheet_text(printable(str(value))) for key, value in row.items()})
    return text.getvalue()


def _grounds(cell: Cell) -> dict[str, object]:
    if found := cell.counterexample:
        steps = (
            f"[{step.change}: ballots {wording.ballots_text(step)}; winners {wording.winners_text(step)}]"
            for step in found.steps
        )
        return {
            "basis": "counterexample",
            "candidates": found.candidates,
            "voters": found.election.n_voters,
            "minimal": "true" if found.minimal else "false",
            "detail": " ".join([found.explanation, *steps]),
        }
    if cell.error:
        return {"detail": " ".join(wording.error_sentences(cell.error))}
    proved = is_proved(cell)
    return {
        "basis": "proof" if proved else "search",
        "proved_to_candidates": cell.evidence["proof"]["candidates"] if proved else "",
        "searched_to_size": cell.evidence.get("complete_to") or 0,
        "detail": " ".join(wording.evidence_sentences(cell)),
    }
