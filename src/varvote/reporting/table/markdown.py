"""The report as Markdown: the findings, a table for each group of axioms, and then every cell's grounds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from varvote.core.text import markdown_text as text
from varvote.reporting.markdown_table import markdown_table
from varvote.reporting.report import Report
from varvote.reporting.table import findings_text, summary
from varvote.reporting.table.findings import findings
from varvote.reporting.table.findings_text import listed
from varvote.reporting.table.size_profiles import profiles_markdown
from varvote.reporting.table.summary import MARKS
from varvote.reporting.wording import cells as wording
from varvote.reporting.wording.rates import rate_label, rates_method
from varvote.search.cells import Cell

_NAMED_LEADERS = 4
_Anchors = dict[tuple[str, str], str]


def render(report: Report) -> str:
    anchors = {(cell.rule, cell.axiom): f"cell-{number}" for number, cell in enumerate(report.cells, 1)}
    sections = [*_opening(report), *_tables(report, anchors), *_appendices(report), *_rules(report, anchors)]
    return "\n\n".join(filter(None, sections)) + "\n"


def _bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def _list_section(title: str, entries: Iterable[tuple[str, str]]) -> str:
    bullets = _bullets(f"**{text(name)}**: {text(words)}" for name, words in entries)
    return f"## {title}\n\n{bullets}" if bullets else ""


def _strength(proved: bool) -> str:
    return MARKS[findings_text.strength(proved)]


def _opening(report: Report) -> Iterator[str]:
    yield "# Which rule satisfies which axiom"
    if report.required:
        yield text(findings_text.required_sentence(report))
    yield text(findings_text.tally_sentence(report))
    yield _bullets(f"{MARKS[key]} {text(meaning)}" for key, meaning in summary.legend(report))
    if culture := findings_text.rates_caption(report):
        yield text(f"The figure beside a violation says how often it occurs, among {culture}.")
    found = findings(report)
    if found.leaders:
        yield f"## {findings_text.LEADERS_TITLE}"
        yield _bullets(
            f"{_strength(best.proved)} **{text(best.group)}**, {best.had} of {best.axioms}: "
            + text(listed(best.rules, _NAMED_LEADERS))
            for best in found.leaders
        )
        yield text(findings_text.set_aside_sentence(found))
    if found.twins:
        yield f"## {findings_text.TWINS_TITLE}"
        yield _bullets(
            f"{_strength(twins.proved)} **{text(listed(twins.axioms))}**: "
            + findings_text.twins_words(twins, report)
            for twins in found.twins
        )
        yield findings_text.TWINS_SCOPE
    if found.rarities:
        yield f"## {findings_text.RARITIES_TITLE}"
        yield _bullets(
            f"{_strength(rare.proved)} **{text(listed(rare.axioms))}**: {text(rare.rule)}"
            for rare in found.rarities
        )
    if found.pairs:
        yield f"## {findings_text.PAIRS_TITLE}"
        yield f"Here are {len(found.pairs)} of {found.unmet_pairs}, with whether any rule could have both."
        yield _bullets(
            f"**{text(listed(pair.axioms))}**: {findings_text.pair_verdict(pair)}" for pair in found.pairs
        )
        yield " ".join(findings_text.pair_scopes(found.pairs))
    cautions = summary.cautions(report)
    yield _list_section("Read these marks with care", ((r, " ".join(said)) for r, said in cautions.items()))


def _described(entry: summary.Entry) -> str:
    """Its definition, when it matters, and what its name means elsewhere."""
    note = f"Note: {entry['note']}" if entry.get("note") else ""
    return " ".join(filter(None, [entry["definition"], entry.get("matters"), note]))


def _linked_mark(cell: Cell, anchors: _Anchors) -> str:
    return f"[{summary.mark(cell)}](#{anchors[cell.rule, cell.axiom]}) {text(rate_label(cell))}".rstrip()


def _tables(report: Report, anchors: _Anchors) -> Iterator[str]:
    for group, axioms in summary.grouped(report).items():
        names = [axiom["name"] for axiom in axioms]
        rows = []
        for rule in report.rules:
            cells = (report.cell(rule["spec"], name) for name in names)
            rows.append([text(summary.full_name(rule)), *(_linked_mark(cell, anchors) for cell in cells)])
        yield f"## {text(group.capitalize())}"
        yield "\n".join(markdown_table(["rule", *map(text, names)], rows, "l" + "c" * len(names)))
        yield _bullets(f"**{text(summary.full_name(a))}**: {text(_described(a))}" for a in axioms)


def _appendices(report: Report) -> Iterator[str]:
    yield "## Method"
    yield text(" ".join(summary.method(report)))
    yield text(rates_method(report.cells))
    yield (
        "An election has m candidates and n voters. A candidate's status is never, sometimes or always, by "
        "how many winning committees hold it."
    )
    yield _list_section(
        "Left out", ((r, f"not seen to have {listed(a)}") for r, a in report.left_out.items())
    )
    yield _list_section("Inferred", summary.remarks(report))
    if profiles := summary.size_profiles(report):
        yield "## Committee sizes"
        yield profiles_markdown(profiles).rstrip("\n")


def _rules(report: Report, anchors: _Anchors) -> Iterator[str]:
    for rule in report.rules:
        yield f"## Rule {text(summary.full_name(rule))}"
        facts = (f"{key.capitalize()}: {rule[key]}." for key in ("source", "complexity") if rule[key])
        yield text(" ".join([_described(rule), *facts]))
        for cell in summary.row(report, rule["spec"]):
            anchor = f'<a id="{anchors[cell.rule, cell.axiom]}"></a>'
            grounds = text(" ".join(summary.grounds(cell)))
            yield f"{anchor}**{text(cell.axiom)}: {cell.verdict}.** {grounds}"
            yield from _counterexample(cell)


def _counterexample(cell: Cell) -> Iterator[str]:
    if found := cell.counterexample:
        rows = [
            [text(step.change), text(wording.ballots_text(step)), text(wording.winners_text(step))]
            for step in found.steps
        ]
        yield "\n".join(markdown_table(["election", "ballots", "winners"], rows))
        # The fence must be longer than any run of backticks in the code.
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", found.code))])
        yield f"{fence}python\n{found.code}\n{fence}"
