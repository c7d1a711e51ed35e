"""The marks, names and sentences about a whole report that every format shares."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from varvote.core.text import counted
from varvote.reporting.report import Report
from varvote.reporting.wording import cells as wording
from varvote.reporting.wording.cautions import cell_cautions, rule_cautions
from varvote.reporting.wording.proof_evidence import is_proved
from varvote.reporting.wording.rates import rate_sentence
from varvote.reporting.wording.scope import scope_sentences
from varvote.search.cells import Cell

Entry = Mapping[str, Any]
"""One of `report.rules` or `report.axioms`."""

# Each state has a shape of its own, so colour only repeats what the mark says.
MARKS = {"proved": "✓✓", "holds": "✓", "violated": "✗", "rounding": "✗?", "untested": "–", "error": "!"}


def state(cell: Cell) -> str:
    """The verdict, with proofs apart from searches, and violations that rounding may cause apart too."""
    if cell.verdict == "violated" and cell.evidence.get("rounding"):
        return "rounding"
    return "proved" if is_proved(cell) else cell.verdict


def mark(cell: Cell) -> str:
    return MARKS[state(cell)]


def name_of(entry: Entry) -> str:
    """What a command calls this rule or axiom."""
    return str(entry["spec"] if "spec" in entry else entry["name"])


def title_of(entry: Entry) -> str:
    """Its name in words. Reports from earlier versions have none, and fall back on the name."""
    return str(entry.get("title") or name_of(entry))


def says_more(title: str, name: str) -> bool:
    """False for a title that only spells out the name, as "My rule" does for my_rule.py."""
    return title != name and title.lower() not in re.sub("[-_]", " ", name).lower()


def full_name(entry: Entry) -> str:
    """Its name, with its title where that says more."""
    name, title = name_of(entry), title_of(entry)
    return f"{name} ({title})" if says_more(title, name) else name


def titles(entries: Iterable[Entry]) -> dict[str, str]:
    """By name. Where two would share a title, each goes by its name, so that a label means one thing."""
    entries = list(entries)
    uses = Counter(map(title_of, entries))
    return {name_of(e): title_of(e) if uses[title_of(e)] == 1 else name_of(e) for e in entries}


def grouped(report: Report) -> dict[str, list[dict[str, Any]]]:
    """The axioms by group, in order of first appearance."""
    groups: dict[str, list[dict[str, Any]]] = {}
    for axiom in report.axioms:
        groups.setdefault(axiom["group"], []).append(axiom)
    return groups


def row(report: Report, rule: str) -> list[Cell]:
    """A rule's cells, in the order of the table's columns."""
    return [report.cell(rule, axiom["name"]) for axioms in grouped(report).values() for axiom in axioms]


def axioms_had(report: Report, rule: str) -> int:
    return sum(cell.verdict == "holds" for cell in row(report, rule))


def proof_depths(cells: Iterable[Cell]) -> Counter[int]:
    """How many of these cells are proved up to each number of candidates."""
    return Counter(cell.evidence["proof"]["candidates"] for cell in cells if is_proved(cell))


def proof_reach(cells: Iterable[Cell]) -> str:
    """The same in words. Empty if none is proved."""
    reach = proof_depths(cells)
    if not reach:
        return ""
    furthest = max(reach)
    words = f"up to {counted(furthest, 'candidate')}"
    if len(reach) == 1:
        return words
    return f"{words} ({counted(reach[furthest], 'cell')}; the rest at least {min(reach)})"


def meanings(report: Report) -> dict[str, str]:
    """What each state that occurs means."""
    every = {
        "proved": f"proved for any number of voters, with {proof_reach(report.cells)}",
        "holds": "holds within the search, which is not a proof",
        "violated": "violated, with a verified counterexample",
        "rounding": "violated by the code as written, perhaps only through rounding",
        "untested": "untested: the search could not settle it",
        "error": "error: the rule or the axiom failed",
    }
    occurring = set(map(state, report.cells))
    return {key: meaning for key, meaning in every.items() if key in occurring}


def legend(report: Report) -> list[tuple[str, str]]:
    """Each state that occurs, with its meaning and how many cells have it."""
    counts = Counter(map(state, report.cells))
    return [(key, f"{meaning}: {counted(counts[key], 'cell')}") for key, meaning in meanings(report).items()]


def method(report: Report) -> list[str]:
    """How far the search went, and what it ran on."""
    sentences = scope_sentences(report)
    if report.versions:
        libraries = " and ".join(f"{name} {version}" for name, version in report.versions.items())
        sentences = [*sentences, f"Made with {libraries}."]
    return sentences


def grounds(cell: Cell) -> list[str]:
    """What the verdict rests on, whichever it is. The first sentence is the main one."""
    if cell.error:
        return wording.error_sentences(cell.error)
    if found := cell.counterexample:
        sentences = [found.explanation, f"{wording.size_text(found)}.", rate_sentence(cell)]
    else:
        sentences = wording.evidence_sentences(cell)
    return list(dict.fromkeys(filter(None, [*sentences, *cell_cautions(cell)])))


def cautions(report: Report) -> dict[str, list[str]]:
    """By rule: why its marks may be worth less than they seem."""
    found = {rule["spec"]: rule_cautions(row(report, rule["spec"])) for rule in report.rules}
    return {spec: sentences for spec, sentences in found.items() if sentences}


def notes(report: Report) -> list[tuple[list[str], str]]:
    """The rules and axioms whose name means something else elsewhere. Variants that share a note get one."""
    named: dict[str, list[str]] = {}
    for entry in (*report.rules, *report.axioms):
        if entry.get("note"):
            named.setdefault(entry["note"], []).append(name_of(entry))
    return [(names, note) for note, names in named.items()]


def remarks(report: Report) -> list[tuple[str, str]]:
    """Each rule with what an axiom inferred about it."""
    return [(cell.rule, cell.evidence["remark"]) for cell in report.cells if "remark" in cell.evidence]


def errors(report: Report) -> list[Cell]:
    """The first cell of each different failure."""
    first: dict[tuple[str, str], Cell] = {}
    for cell in report.cells:
        if cell.error:
            first.setdefault((cell.rule, repr(cell.error)), cell)
    return list(first.values())


def size_profiles(report: Report) -> dict[str, dict[str, Any]]:
    return {rule["spec"]: rule["sizes"] for rule in report.rules if "sizes" in rule}
