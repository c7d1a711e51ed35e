"""The winners and their explanations as JSON."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from varvote.explaining.api import Explanation
from varvote.explaining.chances import Chances
from varvote.explaining.margins import Margin
from varvote.explaining.reasons import Bar, Reason
from varvote.reporting.election.explanations import margin_sentence, reason_sentence
from varvote.reporting.election.results import Group, Results
from varvote.search.winners import Winners

_EXACT_IN_JSON = 1 << 53


def results_json(results: Results, explained: bool = False) -> dict[str, Any]:
    """With `explained`, every result has a margin, even if only to say that none is known."""
    election = results.election
    groups = {rule.spec: group for group in results.groups for rule in group.rules}
    entries = []
    for rule, winners in zip(results.rules, results.winners, strict=True):
        group = groups.get(rule.spec)
        entry = {"rule": rule.spec, "title": rule.title, **_winners_json(results, winners)}
        entry["outcome"] = group.letter if group else None
        if winners.skipped:
            entry["command"] = results.commands.get(rule.spec)
        if explained:
            entry |= _explanation_json(results, group, results.explanations.get(rule.spec, Explanation()))
        entries.append(entry)
    return {
        "format": 1,
        "candidates": list(election.names),
        "voters": election.n_voters,
        "scores": list(election.scores),
        "results": entries,
    }


def _committees(results: Results, committees: Iterable[frozenset[int]]) -> list[list[str]]:
    names = results.election.names
    return [[names[c] for c in sorted(committee)] for committee in committees]


def _number(value: int | Fraction | None) -> int | str | None:
    return str(value) if isinstance(value, Fraction) else value


def _winners_json(results: Results, winners: Winners) -> dict[str, Any]:
    return {
        "committees": _committees(results, winners.committees),
        "complete": winners.complete,
        "optimal": winners.optimal,
        "count": winners.ties if winners.ties and winners.ties < _EXACT_IN_JSON else None,
        "value": _number(winners.value),
        "bound": _number(winners.bound),
        "error": winners.error,
        "skipped": winners.skipped,
    }


def _explanation_json(results: Results, group: Group | None, explanation: Explanation) -> dict[str, Any]:
    reason, margin = None, _margin_json(results, explanation.margin)
    if group and explanation.reason:
        reason = _reason_json(results, group, explanation.reason)
        margin["sentence"] = margin_sentence(results, group, explanation.margin)
    return {
        "reason": reason,
        "margin": margin,
        "chances": explanation.chances and _chances_json(explanation.chances),
        "unexplained": explanation.error,
    }


def _reason_json(results: Results, group: Group, reason: Reason) -> dict[str, Any]:
    def bar_json(bar: Bar | None) -> dict[str, Any] | None:
        return {"candidate": results.election.label(bar.candidate), "score": bar.score} if bar else None

    pattern = None
    if reason.pattern is not None:
        pattern = {
            "kind": reason.pattern.kind.value,
            "number": _number(reason.pattern.number) or None,
            "everywhere": reason.everywhere,
            "trials": reason.trials,
        }
    return {
        "sentence": reason_sentence(results, group, reason),
        "reads_ballots": reason.reads_ballots,
        "pattern": pattern,
        "to_stay": bar_json(reason.to_stay),
        "to_enter": bar_json(reason.to_enter),
    }


def _margin_json(results: Results, margin: Margin) -> dict[str, Any]:
    label = results.election.label
    return {
        "changes": margin.changes,
        "exact": margin.exact,
        "at_least": margin.at_least,
        "out_of_time": margin.out_of_time,
        "flips": [flip._asdict() | {"candidate": label(flip.candidate)} for flip in margin.flips],
        "committees": _committees(results, margin.after.committees if margin.after else ()),
        "complete": margin.after is not None and margin.after.complete,
        "sentence": None,
    }


def _chances_json(chances: Chances) -> dict[str, Any]:
    return {
        "samples": chances.samples,
        "seed": chances.seed,
        "wins": [count / chances.samples for count in chances.wins],
        "wins_or_ties": [count / chances.samples for count in chances.wins_or_ties],
    }
