"""How far a whole report's search went."""

from varvote.core.text import counted, span
from varvote.reporting.table.report import Report
from varvote.search.cells import Cell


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
            text += f" ({which}: only to {span(s for s, _ in less)})"
        if any(e.get("random_elections") for e in every):
            m, n = (
                max(e.get(key, 0) for e in every) for key in ("random_max_candidates", "random_max_voters")
            )
            drawn = span(e.get("random_elections", 0) for e in every)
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
