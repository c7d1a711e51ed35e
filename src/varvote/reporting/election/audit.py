"""An audit as text."""

from collections import Counter
from collections.abc import Mapping, Sequence

from varvote.core.text import counted, printable
from varvote.reporting.matrix import matrix
from varvote.reporting.wording.cells import error_sentences, wrapped
from varvote.search.auditing.api import AuditCell

_STATES = {
    "violated": ("✗", "violated on this election"),
    "complete": ("✓", "holds on this election, for every change that the axiom lists"),
    "sampled": ("~", "no violation in a sample of the changes; the rest were not tried"),
    "vacuous": ("–", "untested: the premise does not arise on this election"),
    "skipped": ("?", "untested: skipped, or the premise did not arise in the sample"),
    "error": ("!", "error: the rule or the axiom failed"),
}
_EXPLAINED_RULES = 3
_LONGEST_EXPLANATION = 600


def _state(cell: AuditCell) -> str:
    if cell.verdict == "holds":
        return "complete" if cell.evidence["complete"] else "sampled"
    if cell.verdict == "untested":
        return "vacuous" if cell.evidence["complete"] else "skipped"
    return cell.verdict


def _clipped(text: str) -> str:
    """A committee of a hundred long names would fill the screen."""
    keep = _LONGEST_EXPLANATION // 2
    return text if len(text) <= _LONGEST_EXPLANATION else f"{text[:keep]} … (cut off) … {text[-keep:]}"


def audit_text(cells: Sequence[AuditCell], groups: Mapping[str, str], time_limit: float) -> str:
    """`groups` gives each axiom's group."""
    by_name = {(cell.rule, cell.axiom): cell for cell in cells}
    rules = list(dict.fromkeys(cell.rule for cell in cells))
    columns = [
        [axiom for axiom in groups if groups[axiom] == group] for group in dict.fromkeys(groups.values())
    ]
    counts = Counter(map(_state, cells))
    sections = [
        matrix(rules, columns, lambda rule, axiom: _STATES[_state(by_name[rule, axiom])][0]),
        "\n".join(
            wrapped(f"{meaning}: {counted(counts[key], 'cell')}", f"{mark} ", "  ")
            for key, (mark, meaning) in _STATES.items()
            if counts[key]
        ),
    ]
    notes = [f"The time limit was {time_limit:g} s; --time-limit sets it."]
    if sampled := sorted(cell.evidence["premise_cases"] for cell in cells if _state(cell) == "sampled"):
        notes.append(f"Samples hold from {sampled[0]:,} to {counted(sampled[-1], 'case')}.")
    for reason, count in Counter(c.evidence["reason"] for c in cells if _state(c) == "skipped").items():
        notes.append(f"{counted(count, 'cell')} untested because {reason}.")
    if any(cell.evidence.get("assumes") for cell in cells):
        notes.append(
            "Where a rule was seen to ignore the voters' order, one voter stood for all with that ballot."
        )
    if len(rules) > _EXPLAINED_RULES:
        notes.append("Add --rule RULE to read what went wrong, or --format json for every cell.")
    sections.append(wrapped(" ".join(notes)))
    for cell in cells:
        if cell.counterexample and len(rules) <= _EXPLAINED_RULES:
            explanation = wrapped(_clipped(cell.counterexample["explanation"]), "  ")
            sections.append(printable(f"{cell.rule} × {cell.axiom}") + "\n" + explanation)
    for error in {repr(cell.error): cell.error for cell in cells if cell.error}.values():
        sections.append(wrapped(" ".join(error_sentences(error)), "! ", "  "))
    return "\n\n".join(sections) + "\n"
