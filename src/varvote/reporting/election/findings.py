"""An audit's violations as consequences for the candidates, worst first.

How bad a violation is follows from what it takes to show it, which is known for anyone's axiom: see `Kind`.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.internal import symmetry_of
from varvote.core.rule import Rule
from varvote.core.text import counted
from varvote.reporting.election.phrases import (
    Standing,
    ballot_change,
    consequence,
    in_sentence,
    name_list,
)
from varvote.reporting.election.results import Results
from varvote.search.auditing.api import AuditCell

_LONGEST_SENTENCE, _LONGEST_SET = 600, 90  # characters
_SET = re.compile(r"\{([^{}]*)\}")


class Kind(IntEnum):
    """The worst comes first."""

    FAVOURITES = 0
    ONE_VOTER = 1
    ONE_CANDIDATE = 2
    AS_IT_STANDS = 3
    OTHER_ELECTIONS = 4


HEADINGS = {
    Kind.FAVOURITES: "The rule has favourites",
    Kind.ONE_VOTER: "One voter could change the result",
    Kind.ONE_CANDIDATE: "The result depends on who else stands",
    Kind.AS_IT_STANDS: "What could be said against the result",
    Kind.OTHER_ELECTIONS: "Compared with quite different ballots",
}


class _Told(NamedTuple):
    kind: Kind
    sentence: str
    several_approvals: bool = False
    """Whether a voter has to change more than one."""
    upheaval: int = 0
    """2 for each candidate who moves between losing and winning, and 1 for a move to or from a tie."""


@dataclass
class Finding:
    """One thing that happens under each of some rules, and that breaks each of some axioms."""

    kind: Kind
    sentence: str
    axioms: Sequence[Axiom]
    rules: list[Rule] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind.name.lower().replace("_", "-"),
            "sentence": self.sentence,
            "rules": [rule.spec for rule in self.rules],
            "axioms": [axiom.spec for axiom in self.axioms],
        }


def findings(results: Results, axioms: Sequence[Axiom], cells: Iterable[AuditCell]) -> list[Finding]:
    """Every violated cell is in exactly one. Within a kind, a smaller cause or a larger effect is worse."""
    by_spec = {axiom.spec: axiom for axiom in axioms}
    broken: dict[tuple[str, _Told], list[str]] = {}
    for cell in cells:
        if cell.counterexample:
            told = _tell(results, by_spec[cell.axiom], cell.counterexample)
            broken.setdefault((cell.rule, told), []).append(cell.axiom)
    rules = {rule.spec: rule for rule in results.rules}
    merged: dict[tuple[_Told, tuple[str, ...]], Finding] = {}
    for (spec, told), specs in broken.items():
        fresh = Finding(told.kind, told.sentence, [by_spec[axiom] for axiom in specs])
        merged.setdefault((told, tuple(specs)), fresh).rules.append(rules[spec])

    def badness(key: tuple[_Told, tuple[str, ...]]) -> tuple[int, ...]:
        told, specs = key
        listed_at = list(by_spec).index(specs[0])
        return told.kind, told.several_approvals, -told.upheaval, -len(merged[key].rules), listed_at

    return [merged[key] for key in sorted(merged, key=badness)]


def most_telling(found: Sequence[Finding], each_kind: int) -> list[Finding]:
    """The worst few of each kind that concerns these very ballots, each about other rules.

    Those that also bring a new axiom go first, so that one weakness does not fill the list.
    """
    chosen: list[Finding] = []
    for needs_new_axiom in (True, False):
        for finding in found:
            alike = [other for other in chosen if other.kind == finding.kind]
            new_rule = any(all(rule not in other.rules for other in alike) for rule in finding.rules)
            new_axiom = any(all(axiom not in other.axioms for other in alike) for axiom in finding.axioms)
            wanted = finding.kind != Kind.OTHER_ELECTIONS and len(alike) < each_kind
            if wanted and new_rule and (new_axiom or not needs_new_axiom):
                chosen.append(finding)
    return [finding for finding in found if finding in chosen]


def _tell(results: Results, axiom: Axiom, counterexample: Mapping[str, Any]) -> _Told:
    """In the axiom's own words, unless one small change moves somebody."""
    start, *changed = counterexample["steps"]
    difference = changed[0]["difference"] if len(changed) == 1 else {"kind": "other"}
    if symmetry_of(axiom) or difference["kind"] == "order":
        kind = Kind.FAVOURITES
    elif not changed:
        kind = Kind.AS_IT_STANDS
    elif difference["kind"] == "other":
        kind = Kind.OTHER_ELECTIONS
    else:
        kind = Kind.ONE_VOTER if difference["kind"] == "voter" else Kind.ONE_CANDIDATE
    comparable = difference["kind"] != "other" and "always" in start and "always" in changed[0]
    if comparable and (told := _small_change(results, kind, start, changed[0])):
        return told
    return _Told(kind, _readable(results, counterexample["explanation"]))


def _small_change(
    results: Results, kind: Kind, start: Mapping[str, Any], step: Mapping[str, Any]
) -> _Told | None:
    difference = step["difference"]
    rank = {results.election.label(candidate): row for candidate, row in results.rank.items()}
    actor = difference.get("name")

    def standing(of: Mapping[str, Any]) -> Standing:
        always, ever = ([name for name in of[key] if name != actor] for key in ("always", "ever"))
        return Standing(*(sorted(names, key=lambda name: rank.get(name, 0)) for names in (always, ever)))

    before, after = standing(start), standing(step)
    effects = [consequence(before, after)]
    if difference["kind"] == "entry":
        effects.append(_fate_of_entrant(step))
    if not any(effects):
        return None
    sentence = f"If {_premise(difference)}, then {'; '.join(filter(None, effects))}."
    if _pays_off(start, step):
        sentence += " That is nearer to what the voter really wants."
    changed = set(difference.get("before") or ()) ^ set(difference.get("after") or ())
    upheaval = len({*before.always} ^ {*after.always}) + len({*before.ever} ^ {*after.ever})
    return _Told(kind, sentence, len(changed) > 1, upheaval)


def _premise(difference: Mapping[str, Any]) -> str:
    match difference:
        case {"kind": "order"}:
            return "the same ballots came in another order"
        case {"kind": "withdrawal", "name": name}:
            return f"{in_sentence(name)} had not stood"
        case {"kind": "entry", "score": 0}:
            return "a candidate whom nobody approves had stood"
        case {"kind": "entry", "twin": None, "score": score}:
            return f"one more candidate had stood, with {counted(score, 'approval')}"
        case {"kind": "entry", "twin": twin}:
            return f"a twin of {in_sentence(twin)} had stood, with the same supporters"
        case {"before": None, "after": ballot}:
            return (
                f"one more voter approved {name_list(ballot)}"
                if ballot
                else "one more voter cast a blank ballot"
            )
        case {"before": ballot, "after": None}:
            return f"one voter, who approves {name_list(ballot)}, had stayed away"
    before, after = difference["before"], difference["after"]
    added, dropped = [n for n in after if n not in before], [n for n in before if n not in after]
    return f"one voter {ballot_change(added, dropped)}"


def _fate_of_entrant(step: Mapping[str, Any]) -> str:
    """Said only where it is news: a twin is expected to share the other's fate, and anyone else to lose."""

    def fate(name: str | None) -> str:
        if name in step["always"]:
            return "win"
        return "tie for a place" if name in step["ever"] else "lose"

    name, twin = step["difference"]["name"], step["difference"]["twin"]
    if fate(name) == fate(twin):
        parted = any((name in winner) != (twin in winner) for winner in step["winners"])
        return "a winning committee would hold just one of the two" if twin and parted else ""
    if twin is None:
        return f"that candidate would {fate(name)}"
    return f"the twin would {fate(name)} while {in_sentence(twin)} would {fate(twin)}"


def _pays_off(start: Mapping[str, Any], step: Mapping[str, Any]) -> bool:
    """Whether the voter who changed finds every new winning committee nearer than every old one."""
    truth = step["difference"].get("before")
    if truth is None or not (start["complete"] and step["complete"]):
        return False
    old, new = ([len(set(truth) ^ set(winner)) for winner in each["winners"]] for each in (start, step))
    return max(new) < min(old)


def _readable(results: Results, explanation: str) -> str:
    """An axiom's sentence, with its long sets of candidates cut short."""

    def shortened(found: re.Match[str]) -> str:
        rest, members = found[1] + ", ", []
        for candidate, name in enumerate(results.election.names):  # a set lists its members in this order
            if rest.startswith(name + ", "):
                rest = rest.removeprefix(name + ", ")
                members.append(candidate)
        if len(found[1]) <= _LONGEST_SET:
            return found[0]
        if rest:  # the axiom has added words of its own
            return "{" + textwrap.shorten(found[1], _LONGEST_SET, placeholder=" …") + "}"
        return "{" + name_list(results.names(members), room=40) + "}"

    text = _SET.sub(shortened, explanation)
    keep = _LONGEST_SENTENCE // 2
    return text if len(text) <= _LONGEST_SENTENCE else f"{text[:keep]} … (cut off) … {text[-keep:]}"
