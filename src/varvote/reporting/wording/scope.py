"""How far a whole report's search went."""

from collections import Counter
from collections.abc import Sequence

from varvote.core.text import counted, span
from varvote.reporting.report import Report
from varvote.search.cells import Cell


def scope_sentences(report: Report) -> list[str]:
    """How far the search went, from the cells' own evidence."""
    sentences = [f"Effort {report.effort}, seed {report.seed}, varvote {report.version}."]
    if ticks := [cell for cell in report.cells if cell.verdict in ("holds", "untested")]:
        sentences += [_small_elections(ticks), *_large_elections(ticks)]
    if found := [cell.counterexample for cell in report.cells if cell.counterexample]:
        minimal = sum(counterexample.minimal for counterexample in found)
        sentences.append(f"Counterexamples shown to be the smallest: {minimal} of {len(found)}.")
    if supplied := sum("supplied" in cell.evidence for cell in report.cells):
        sentences.append(f"Found on supplied elections, and not by the search: {supplied}.")
    if report.required:
        kept, total = len(report.rules), len(report.rules) + len(report.left_out)
        sentences.append(f"Rules that have {', '.join(report.required)}: {kept} of {total}.")
    return sentences


def _complete_to(cell: Cell) -> int:
    return cell.evidence.get("complete_to") or 0


def _small_elections(ticks: Sequence[Cell]) -> str:
    usual = Counter(map(_complete_to, ticks)).most_common(1)[0][0]
    text = f"Unviolated cells were searched on every election with m + n ≤ {usual}"
    if any(cell.evidence.get("assumes") for cell in ticks):
        text += ", up to renaming where the rule allows"
    if short := [cell for cell in ticks if _complete_to(cell) < usual]:
        axioms = list(dict.fromkeys(cell.axiom for cell in short))
        which = " and ".join(axioms) if len(axioms) <= 2 else counted(len(short), "cell")
        text += f" ({which}: only to {span(map(_complete_to, short))})"
    return text + "."


def _large_elections(ticks: Sequence[Cell]) -> list[str]:
    """Gives the reach that most cells had, so that one far-reaching cell does not speak for the rest."""
    drawn = [cell.evidence for cell in ticks if cell.evidence.get("random_elections")]
    if not drawn:
        return []
    reaches = [(evidence["random_max_candidates"], evidence["random_max_voters"]) for evidence in drawn]
    m, n = Counter(reaches).most_common(1)[0][0]
    counts = sorted(cell.evidence.get("random_elections", 0) for cell in ticks)
    how_many = f"{counts[0]:,}" if counts[0] == counts[-1] else f"{counts[0]:,} to {counts[-1]:,}"
    text = f"They were also tried on {how_many} random elections of up to {m:,} candidates and {n:,} voters"
    if short := [reach for reach in reaches if reach[0] < m or reach[1] < n]:
        fewest = [
            (min(reach[0] for reach in short), m, "candidate"),
            (min(reach[1] for reach in short), n, "voter"),
        ]
        least = " or ".join(counted(reached, noun) for reached, usual, noun in fewest if reached < usual)
        text += f" ({counted(len(short), 'cell')} stopped earlier, at worst at {least})"
    return [text + "."]
