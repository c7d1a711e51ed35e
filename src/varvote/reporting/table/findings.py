"""What the cells show when they are taken together.

A rule *has* an axiom where the verdict is `holds`, and *breaks* it where a counterexample stands that
rounding cannot explain. An untested or failed cell is neither, so it supports no finding: a finding that
needs such a cell is left out. The same goes for the ticks of a rule with a caution, which may only mean that
the search never reached its behaviour. Each finding that rests on `holds` says whether all of those cells
are proved.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

from varvote.reporting.report import Report
from varvote.reporting.table import summary

# With fewer rules than this, axioms coincide and clash by chance.
_FEWEST_RULES_FOR_PAIRS, _FEWEST_RULES_FOR_PATTERNS = 3, 5
_SHOWN_TWINS, _SHOWN_RARITIES, _SHOWN_IMPOSSIBLE, _SHOWN_PAIRS = 3, 3, 3, 4


class Leaders(NamedTuple):
    """The rules that have the most of one group's axioms."""

    group: str
    had: int
    axioms: int
    rules: list[str]
    proved: bool


class Twins(NamedTuple):
    """Axioms that exactly the same rules have, while all the other rules break each of them."""

    axioms: list[str]
    rules: list[str]
    proved: bool


class Rarity(NamedTuple):
    """Axioms that one rule has, and that every other rule breaks."""

    rule: str
    axioms: list[str]
    proved: bool


class Pair(NamedTuple):
    """Two axioms that some rules have, though every rule breaks at least one."""

    axioms: tuple[str, str]
    design: dict[str, Any] | None
    """Its entry in `report.pairs`, if `design` was asked."""


@dataclass(frozen=True)
class Findings:
    leaders: list[Leaders]
    twins: list[Twins]
    rarities: list[Rarity]
    pairs: list[Pair]
    """The few worth showing."""
    unmet_pairs: int
    """How many such pairs there are."""
    set_aside: list[str]
    """The rules whose ticks were not counted."""

    def __bool__(self) -> bool:
        return bool(self.leaders or self.twins or self.pairs)


def findings(report: Report) -> Findings:
    """A table cut down by `--require` has none: its rules were picked for their verdicts."""
    if len(report.rules) < 2 or report.required:
        return Findings([], [], [], [], 0, [])
    set_aside = list(summary.cautions(report))
    unmet, report = unmet_pairs(report), _without_doubtful_ticks(report)
    settled = _settled_axioms(report)
    return Findings(
        _leaders(report),
        _twins(report, settled),
        _rarities(report, settled),
        _shown_pairs(report, unmet),
        len(unmet),
        set_aside,
    )


def _without_doubtful_ticks(report: Report) -> Report:
    doubtful = summary.cautions(report)
    cells = [
        replace(cell, verdict="untested") if cell.rule in doubtful and cell.verdict == "holds" else cell
        for cell in report.cells
    ]
    return replace(report, cells=cells)


def holders(report: Report, axiom: str) -> list[str]:
    """The rules that have the axiom."""
    return [rule["spec"] for rule in report.rules if report.cell(rule["spec"], axiom).verdict == "holds"]


def _breakers(report: Report, axiom: str) -> set[str]:
    specs = (rule["spec"] for rule in report.rules)
    return {spec for spec in specs if summary.state(report.cell(spec, axiom)) == "violated"}


def _all_proved(report: Report, rules: list[str], axioms: list[str]) -> bool:
    """Whether none of these cells holds by search alone."""
    return all(summary.state(report.cell(rule, axiom)) != "holds" for rule in rules for axiom in axioms)


def _leaders(report: Report) -> list[Leaders]:
    found = []
    for group, axioms in summary.grouped(report).items():
        names = [axiom["name"] for axiom in axioms]
        had = {
            rule["spec"]: sum(report.cell(rule["spec"], name).verdict == "holds" for name in names)
            for rule in report.rules
        }
        if most := max(had.values()):
            best = [spec for spec, count in had.items() if count == most]
            found.append(Leaders(group, most, len(names), best, _all_proved(report, best, names)))
    return found


def _settled_axioms(report: Report) -> dict[tuple[str, ...], list[str]]:
    """The axioms that each rule either has or breaks, by the rules that have them."""
    if len(report.rules) < _FEWEST_RULES_FOR_PATTERNS:
        return {}
    by_holders: dict[tuple[str, ...], list[str]] = {}
    for axiom in report.axioms:
        having = holders(report, axiom["name"])
        if len(having) + len(_breakers(report, axiom["name"])) == len(report.rules):
            by_holders.setdefault(tuple(having), []).append(axiom["name"])
    return by_holders


def _rarities(report: Report, settled: dict[tuple[str, ...], list[str]]) -> list[Rarity]:
    found = [
        Rarity(rules[0], axioms, _all_proved(report, list(rules), axioms))
        for rules, axioms in settled.items()
        if len(rules) == 1
    ]
    return found[:_SHOWN_RARITIES]


def _twins(report: Report, settled: dict[tuple[str, ...], list[str]]) -> list[Twins]:
    found = [
        Twins(axioms, list(rules), _all_proved(report, list(rules), axioms))
        for rules, axioms in settled.items()
        if len(axioms) > 1 and len(rules) > 1
    ]
    # The more evenly two axioms split the rules, the less likely it is that they agree by chance.
    found.sort(key=lambda twins: -len(twins.rules) * (len(report.rules) - len(twins.rules)))
    return found[:_SHOWN_TWINS]


def unmet_pairs(report: Report) -> list[tuple[str, str]]:
    """The pairs that no rule has, with the most surprising first: those whose rarer axiom is common."""
    if len(report.rules) < _FEWEST_RULES_FOR_PAIRS:
        return []
    report = _without_doubtful_ticks(report)
    names = [axiom["name"] for axiom in report.axioms]
    having = {name: len(holders(report, name)) for name in names}
    breaking = {name: _breakers(report, name) for name in names}
    unmet = [
        (one, other)
        for one, other in combinations(filter(having.get, names), 2)
        if len(breaking[one] | breaking[other]) == len(report.rules)
    ]
    return sorted(unmet, key=lambda pair: sorted(having[name] for name in pair), reverse=True)


def _violated_within(report: Report, axiom: str, size: dict[str, Any]) -> bool:
    """Whether some rule violates the axiom at this size. If none does, "possible" there may be vacuous."""
    counterexamples = (report.cell(rule["spec"], axiom).counterexample for rule in report.rules)
    return any(
        found.candidates <= size["candidates"] and found.election.n_voters <= size["voters"]
        for found in filter(None, counterexamples)
    )


def _shown_pairs(report: Report, unmet: list[tuple[str, str]]) -> list[Pair]:
    """Impossibilities first, then gaps that a new rule might fill. No axiom is shown twice."""
    designs = {frozenset(entry["axioms"]): entry for entry in report.pairs}
    impossible, possible, unsettled = [], [], []
    for axioms in unmet:
        design = designs.get(frozenset(axioms))
        if design is None or design["possible"] is None:
            unsettled.append(Pair(axioms, design))
        elif not design["possible"]:
            impossible.append(Pair(axioms, design))
        elif all(_violated_within(report, axiom, design) for axiom in axioms):
            possible.append(Pair(axioms, design))
    shown: list[Pair] = []
    used: set[str] = set()
    others = possible if possible or impossible else unsettled
    for pairs, most in (impossible, _SHOWN_IMPOSSIBLE), (others, _SHOWN_PAIRS):
        for pair in pairs:
            if len(shown) < most and used.isdisjoint(pair.axioms):
                shown.append(pair)
                used.update(pair.axioms)
    return shown
