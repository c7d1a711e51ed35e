"""What `check` prints: the answer, each rule's profile of marks, and one line for each violation."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence

from varvote.core.text import counted, printable, span
from varvote.reporting.matrix import matrix
from varvote.reporting.report import Report, narrowed
from varvote.reporting.table import summary, terminal
from varvote.reporting.table.findings_text import listed
from varvote.reporting.table.terminal import headed, item, joined
from varvote.reporting.wording.cautions import cell_cautions
from varvote.reporting.wording.cells import counterexample_text, wrapped
from varvote.reporting.wording.proof_evidence import is_proved, proof_sentences
from varvote.reporting.wording.scope import scope_sentences
from varvote.search.cells import Cell

_LONGEST_EXPLANATION = 200
_NAMED_AXIOMS = 4


def check_text(report: Report, in_full: bool = False, columns: int | None = None) -> str:
    """`in_full` spells out each counterexample. Otherwise each takes a line, folded at any `columns`."""
    sections = [*_overview(report), *violation_sections(report, report.cells, in_full, columns)]
    if all(cell.error for cell in report.cells):
        return joined(sections)
    if len(report.axioms) == 1:
        sections += [_evidence(cell) for cell in report.cells if cell.verdict in ("holds", "untested")]
    else:
        sections += [
            _about_proofs(report),
            wrapped(" ".join(scope_sentences(report))),
            terminal.remarks_text(report),
        ]
    sections += [_closest(report), _notes(report, in_full)]
    if not in_full and (first := next((cell for cell in report.cells if cell.counterexample), None)):
        advice = f"For a counterexample with its code, add --axiom {first.axiom}. For all, add --verbose."
        sections.append(wrapped(advice))
    return joined(sections)


def stage_text(report: Report, news: Iterable[str], final: bool) -> str:
    """What a watch shows after a stage. The news comes last, so that it stays on the screen."""
    details = [_about_proofs(report), terminal.remarks_text(report), _closest(report)] if final else []
    return joined([*_overview(report), *details, *news])


def _overview(report: Report) -> list[str]:
    answers, cautioned = [], summary.cautions(report)
    for rule in report.rules:
        warning = " Its ticks need care: see below." if rule["spec"] in cautioned else ""
        answers.append(wrapped(_answer(report, rule) + warning, "", "  "))
    sections = ["\n".join(answers), terminal.errors_text(report)]
    # A rule that failed throughout has nothing to add to its error.
    answering = narrowed(report, {cell.rule for cell in report.cells if not cell.error}, None)
    if len(answering.cells) > 1:
        marks = _profile(answering) if len(report.rules) == 1 else _profiles(answering)
        sections += [marks, terminal.key_text(answering)]
    return [*sections, terminal.cautions_text(report), _printed(report)]


def _answer(report: Report, rule: summary.Entry) -> str:
    cells = summary.row(report, rule["spec"])
    counts, name = Counter(map(summary.state, cells)), summary.full_name(rule)
    if counts["error"] == len(cells):
        return f"{name} could not be checked."
    if len(cells) == 1:
        return f"{name} {_single_answer(cells[0])}"
    violated = counts["violated"] + counts["rounding"]
    sentences = [f"{name} violates {violated or 'none'} of {len(cells)} axioms."]
    if counts["rounding"]:
        sentences.append(f"Rounding may explain {counts['rounding']} of those.")
    rest = {
        "proved": f"proved for any number of voters with {summary.proof_reach(cells)}",
        "holds": "unviolated in the search but not proved",
        "untested": "untested",
        "error": "in error",
    }
    parts = [
        f"{counts[key]} {'is' if counts[key] == 1 else 'are'} {words}"
        for key, words in rest.items()
        if counts[key]
    ]
    if parts:
        sentences.append(f"{'Of the rest' if violated else 'Of them'}, {listed(parts)}.")
    return " ".join(sentences)


def _single_answer(cell: Cell) -> str:
    return {
        "proved": f"has {cell.axiom}: proved for any number of voters, with {summary.proof_reach([cell])}.",
        "holds": f"has {cell.axiom} within the search, which is not a proof.",
        "violated": f"violates {cell.axiom}.",
        "rounding": f"violates {cell.axiom} as it is written, perhaps only through rounding.",
        "untested": f"is untested on {cell.axiom}.",
    }[summary.state(cell)]


def _profile(report: Report) -> str:
    """One rule's marks, two to a line."""
    rule, lines = report.rules[0]["spec"], []
    for group, axioms in summary.grouped(report).items():
        cells = [report.cell(rule, axiom["name"]) for axiom in axioms]
        entries = [f"{summary.mark(cell):<2} {printable(cell.axiom)}".ljust(30) for cell in cells]
        for start in range(0, len(entries), 2):
            label = printable(group) if start == 0 else ""
            lines.append(f"  {label:<15} {' '.join(entries[start : start + 2])}".rstrip())
    return "\n".join(lines)


def _profiles(report: Report) -> str:
    """Several rules' marks, with a column for each."""
    return matrix(
        [axiom["name"] for axioms in summary.grouped(report).values() for axiom in axioms],
        [[rule["spec"] for rule in report.rules]],
        lambda axiom, rule: summary.mark(report.cell(rule, axiom)),
        terminal.telling_titles(report.axioms),
    )


def violation_sections(
    report: Report, cells: Sequence[Cell], in_full: bool, columns: int | None
) -> list[str]:
    """The violations among these cells of the report: in full, or one line for each under its rule."""
    if in_full:
        return _counterexamples(report, cells)
    sections = []
    for rule in report.rules:
        lines = [_violation_line(cell, columns) for cell in cells if cell.rule == rule["spec"]]
        whose = f" of {printable(rule['spec'])}" if len(report.rules) > 1 else ""
        title = f"Violations{whose}, with the candidates × voters that show each"
        sections.append(headed(title, filter(None, lines)))
    # Several violations usually share one float, so its mend is given once.
    mends = dict.fromkeys(caution for cell in cells for caution in cell_cautions(cell))
    return [*sections, "\n".join(wrapped(mend, f"{summary.MARKS['rounding']} ", "   ") for mend in mends)]


def _violation_line(cell: Cell, columns: int | None) -> str:
    found = cell.counterexample
    if found is None:
        return ""
    explanation = found.explanation
    if len(explanation) > _LONGEST_EXPLANATION:
        explanation = explanation[:_LONGEST_EXPLANATION].rstrip() + "… (cut off)"
    size = f"{found.candidates}×{found.election.n_voters:,}"
    line = printable(f"  {summary.mark(cell)} {cell.axiom} ({size}): {explanation}")
    if columns is None:
        return line
    return textwrap.fill(line, columns, subsequent_indent=" " * 6, break_on_hyphens=False)


def _counterexamples(report: Report, cells: Sequence[Cell]) -> list[str]:
    """Each in full. The code is much the same for all, so only the first has it."""
    axioms = {axiom["name"]: axiom for axiom in report.axioms}
    sections: list[str] = []
    for cell in cells:
        if cell.counterexample is None:
            continue
        axiom = axioms[cell.axiom]
        whose = f"{cell.rule} × " if len(report.rules) > 1 else ""
        lines = [wrapped(f"{whose}{summary.full_name(axiom)}", f"{summary.mark(cell)} ", "  ")]
        if axiom["definition"]:
            lines.append(wrapped(f"The axiom: {axiom['definition']}", "", "  "))
        lines.append(counterexample_text(cell.counterexample, code=not sections))
        sections.append("\n".join([*lines, *map(item, cell_cautions(cell))]))
    return sections


def _evidence(cell: Cell) -> str:
    return headed(printable(f"{cell.rule} × {cell.axiom}: {cell.verdict}"), map(item, summary.grounds(cell)))


def _about_proofs(report: Report) -> str:
    """What the proofs rest on, and why the other ticks have none."""
    if not any("proof" in cell.evidence for cell in report.cells):
        has_ticks = any(cell.verdict == "holds" for cell in report.cells)
        return "No proof was attempted. --prove tries for one." if has_ticks else ""
    lines = []
    for rule in report.rules:
        whose = f"{rule['spec']}, " if len(report.rules) > 1 else ""
        for state in "proved", "holds":
            cells = [cell for cell in summary.row(report, rule["spec"]) if summary.state(cell) == state]
            for axioms, sentences in _proof_sentences_once(cells).items():
                which = listed(axioms) if len(axioms) <= _NAMED_AXIOMS else counted(len(axioms), "axiom")
                lines.append(item(f"{whose}{which}: {' '.join(sentences)}", f"{summary.MARKS[state]:<2}"))
    return headed("About the proofs", lines)


def _proof_sentences_once(cells: Iterable[Cell]) -> dict[tuple[str, ...], list[str]]:
    """Each sentence about these cells' proofs, by the axioms that it is true of."""
    axioms_of: dict[str, list[str]] = {}
    for cell in cells:
        sentences = proof_sentences(cell)
        # A proof's first sentence is its scope, which the answer has given already.
        for sentence in sentences[1:] if is_proved(cell) else sentences:
            axioms_of.setdefault(sentence, []).append(cell.axiom)
    together: dict[tuple[str, ...], list[str]] = {}
    for sentence, axioms in axioms_of.items():
        together.setdefault(tuple(axioms), []).append(sentence)
    return together


def _printed(report: Report) -> str:
    """A search calls a rule many thousand times, so only its first lines were kept."""
    sections = []
    for rule in report.rules:
        kept = (cell.evidence.get("printed") for cell in summary.row(report, rule["spec"]))
        lines: list[str] = next(filter(None, kept), [])
        title = printable(f"The first lines that {rule['spec']} printed")
        sections.append(headed(title, (f"  {printable(line)}" for line in lines)))
    return "\n\n".join(filter(None, sections))


def _notes(report: Report, in_full: bool) -> str:
    """A rule's note always shows. The axioms' would be the same on every run, so they wait to be asked."""
    entries = [*report.rules, *report.axioms] if in_full else report.rules
    noted = [entry for entry in entries if entry.get("note")]
    return "\n".join(wrapped(f"Note on {summary.name_of(e)}: {e['note']}", "", "  ") for e in noted)


def _closest(report: Report) -> str:
    lines = []
    for rule in report.rules:
        if closest := rule.get("closest"):
            shares = (f"{c['rule']} ({100 * c['agreements'] // c['elections']}%)" for c in closest)
            lead = f"Closest built-in rules to {rule['spec']}, by equal outcomes on {_tried(closest)}"
            lines.append(wrapped(f"{lead}: {', '.join(shares)}.", "", "  "))
    return "\n".join(lines)


def _tried(closest: Sequence[summary.Entry]) -> str:
    """A slow built-in rule is compared on fewer elections, so their number may be a range."""
    candidates, voters = (max(entry[key] for entry in closest) for key in ("max_candidates", "max_voters"))
    counts = span(entry["elections"] for entry in closest)
    return f"{counts} elections of up to {candidates} candidates and {voters:,} voters"
