"""The report as Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tabulate import tabulate

from varvote.core.text import markdown_text as text
from varvote.reporting.table import summary
from varvote.reporting.table.report import Report
from varvote.reporting.table.summary import MARKS, state
from varvote.reporting.wording import cells as wording
from varvote.reporting.wording.scope import scope_sentences
from varvote.search.cells import Cell


def table(rows: list[list[str]], headers: list[str]) -> str:
    """Of cells that are Markdown already. Without padding, since links make cells long."""
    laid_out = tabulate(rows, headers, tablefmt="github", disable_numparse=True)
    return re.sub(r"-{4,}(?=\|)", "---", re.sub(r" {2,}\|", " |", laid_out))


def _fenced(code: str, language: str) -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", code)), default=0))
    return f"{fence}{language}\n{code}\n{fence}"


def render(report: Report) -> str:
    return "\n\n".join(_sections(report)) + "\n"


def _sections(report: Report) -> Iterator[str]:
    anchors = {(cell.rule, cell.axiom): f"cell-{number}" for number, cell in enumerate(report.cells, 1)}
    yield "# Which rule satisfies which axiom"
    yield text(" ".join(scope_sentences(report)))
    yield "\n".join(f"- {MARKS[key]} {text(meaning)}" for key, meaning in summary.legend(report))
    yield "A candidate's status is never, sometimes or always, by how many winning committees hold it."
    for group, axioms in summary.grouped(report).items():
        names = [axiom["name"] for axiom in axioms]
        rows = [
            [text(spec), *(f"[{MARKS[state(report.cell(spec, a))]}](#{anchors[spec, a]})" for a in names)]
            for spec in (rule["spec"] for rule in report.rules)
        ]
        yield f"## {text(group.capitalize())}"
        yield table(rows, ["rule", *map(text, names)])
        yield "\n".join(f"- **{text(axiom['name'])}**: {text(axiom['definition'])}" for axiom in axioms)
    if remarks := summary.remarks(report):
        yield "## Inferred"
        yield "\n".join(f"- **{text(rule)}**: {text(remark)}" for rule, remark in remarks)
    if profiles := summary.size_profiles(report):
        from varvote.reporting.table.size_profiles import profiles_markdown

        yield "## Committee sizes"
        yield profiles_markdown(profiles).rstrip("\n")
    for rule in report.rules:
        yield f"## Rule {text(rule['spec'])}"
        facts = (
            f"{label}: {rule[label.lower()]}." for label in ("Source", "Complexity") if rule[label.lower()]
        )
        yield text(" ".join([rule["definition"], *facts]))
        for axiom in report.axioms:
            cell = report.cell(rule["spec"], axiom["name"])
            anchor = f'<a id="{anchors[cell.rule, cell.axiom]}"></a>'
            yield f"{anchor}**{text(cell.axiom)}: {cell.verdict}.** {_detail(cell)}"


def _detail(cell: Cell) -> str:
    if cell.counterexample is None:
        sentences = wording.error_sentences(cell.error) if cell.error else wording.evidence_sentences(cell)
        return text(" ".join(sentences))
    found = cell.counterexample
    rows = [
        [text(s.change), text(wording.ballots_text(s)), text(wording.winners_text(s))] for s in found.steps
    ]
    head = text(f"{found.explanation} ({wording.size_text(found)})")
    return "\n\n".join([head, table(rows, ["election", "ballots", "winners"]), _fenced(found.code, "python")])
