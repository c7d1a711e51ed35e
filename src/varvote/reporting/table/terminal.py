"""Reports as text for an 80-column terminal."""

from __future__ import annotations

from varvote.core.text import printable
from varvote.reporting.matrix import matrix
from varvote.reporting.table import summary
from varvote.reporting.table.report import Report
from varvote.reporting.table.summary import MARKS, state
from varvote.reporting.wording.cells import cell_text, error_sentences, wrapped
from varvote.reporting.wording.scope import scope_sentences
from varvote.search.comparing.agreement import LIKENESS_SIZE


def render(report: Report) -> str:
    """The table of all rules."""
    groups = [[axiom["name"] for axiom in group] for group in summary.grouped(report).values()]
    rules = [rule["spec"] for rule in report.rules]
    table = matrix(rules, groups, lambda rule, axiom: MARKS[state(report.cell(rule, axiom))]) if rules else ""
    left_out = (
        wrapped(f"{rule} lacks {', '.join(lacks)}", "  ", "    ") for rule, lacks in report.left_out.items()
    )
    # The table comes late, so that it is what stays on the screen.
    sections = [_sizes(report), _remarks(report), table, _key(report), "\n".join(left_out), _errors(report)]
    return _joined(sections)


def rows_text(report: Report) -> str:
    """Each rule's counterexamples, then its row, so that the row is what stays on the screen."""
    sections = [cell_text(cell) for cell in report.cells if cell.counterexample]
    if len(report.axioms) == 1:
        sections += [cell_text(cell) for cell in report.cells if cell.verdict in ("holds", "untested")]
    sections += [row_text(report, rule["spec"]) for rule in report.rules]
    return _joined([*sections, _key(report), _remarks(report), _closest(report), _errors(report)])


def row_text(report: Report, rule: str) -> str:
    lines = [printable(rule)]
    for group, axioms in summary.grouped(report).items():
        entries = [f"{MARKS[state(report.cell(rule, a['name']))]} {printable(a['name'])}" for a in axioms]
        for at in range(0, len(entries), 2):
            label = printable(group) if at == 0 else ""
            lines.append(
                f"  {label:<15} " + " ".join(f"{entry:<30}" for entry in entries[at : at + 2]).rstrip()
            )
    return "\n".join(lines)


def changes_text(before: Report, after: Report) -> str:
    """The verdicts that differ from the last run, with the new counterexamples."""
    old = {(cell.rule, cell.axiom): cell.verdict for cell in before.cells}
    changed = [cell for cell in after.cells if old.get((cell.rule, cell.axiom), cell.verdict) != cell.verdict]
    broken = {cell.rule for cell in after.cells if cell.error} | {
        cell.rule for cell in before.cells if cell.error
    }
    shown = [cell for cell in changed if cell.rule not in broken]
    lines = [
        f"  {MARKS[state(cell)]} {printable(cell.axiom)}: {old[cell.rule, cell.axiom]} → {cell.verdict}"
        + (f" ({printable(cell.rule)})" if len(after.rules) > 1 else "")
        for cell in shown
    ]
    if len(shown) < len(changed):
        lines.append(f"  {len(changed) - len(shown)} went to or from error.")
    if added := sum((cell.rule, cell.axiom) not in old for cell in after.cells):
        lines.append(f"  {added} are new.")
    sections = [cell_text(cell, code=False) for cell in shown if cell.counterexample]
    sections += [row_text(after, rule["spec"]) for rule in after.rules]
    verdicts = "\n".join(["Changed verdicts:", *lines]) if lines else "No verdict changed."
    return _joined([*sections, _closest(after), _errors(after), verdicts])


def _joined(sections: list[str]) -> str:
    return "\n\n".join(filter(None, sections)) + "\n"


def _key(report: Report) -> str:
    lines = [wrapped(meaning, f"{MARKS[key]} ", "  ") for key, meaning in summary.legend(report)]
    return "\n".join([*lines, wrapped(" ".join(scope_sentences(report)))])


def _remarks(report: Report) -> str:
    return "\n".join(wrapped(f"{rule}: {remark}", "", "    ") for rule, remark in summary.remarks(report))


def _sizes(report: Report) -> str:
    if not (profiles := summary.size_profiles(report)):
        return ""
    from varvote.reporting.table.size_profiles import profiles_text

    return profiles_text(profiles).rstrip("\n")


def _closest(report: Report) -> str:
    lines = []
    for rule in (rule for rule in report.rules if rule.get("closest")):
        shares = ", ".join(
            f"{c['rule']} ({100 * c['agreements'] // c['elections']}%)" for c in rule["closest"]
        )
        tried = f"{rule['closest'][0]['elections']} elections with m + n ≤ {LIKENESS_SIZE}"
        lines.append(
            wrapped(
                f"Closest built-in rules to {rule['spec']}, by equal outcomes on {tried}: {shares}.", "", "  "
            )
        )
    return "\n".join(lines)


def _errors(report: Report) -> str:
    lines = []
    for cell in summary.errors(report):
        first, *rest = error_sentences(cell.error or {})
        lines += [
            wrapped(f"{cell.rule}: {first}", "! ", "  "),
            *(wrapped(text, "  ", "    ") for text in rest),
        ]
    return "\n".join(lines)
