"""Where two rules differ, and which rules are alike."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from varvote.core.axiom import HELD, Axiom, Findings, RuleFunction, Violation
from varvote.core.catalogue import default_rules, is_shipped
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.search.cells import Cell, Step
from varvote.search.elections.enumeration import Kind, elections_of, shapes_of_size
from varvote.search.engine.efforts import Effort
from varvote.search.engine.run import search
from varvote.search.scales.amounts import AMOUNTS
from varvote.search.scales.metering import MeteredRule
from varvote.search.scales.stage import search_at_scale
from varvote.search.scales.survey import survey, telling_elections
from varvote.search.trials.memo import memoised
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

_SMALL_SIZE = 7
_STRIDE = 5  # every fifth small election is enough to choose the rules worth comparing
_COMPARED, _SHOWN = 4, 3
_CLOSE = Fraction(1, 3)  # a rule that agrees less often than this is like it in nothing


def _dissent(a: Rule, b: Rule, election: Election) -> range:
    return range(0 if a(election) == b(election) else election.n_candidates)


def _agreement(rule: RuleFunction, election: Election) -> Findings:
    yield Violation("The rules differ.") if rule(election).ever else HELD


def search_difference(
    a: Rule,
    b: Rule,
    pool: Pool,
    effort: Effort,
    seed: int,
    call_limit: float,
    candidates: int | None = None,
    voters: int | None = None,
) -> Cell:
    """The ordinary search, on a rule that elects everyone where the two differ and nobody elsewhere."""
    rules = [Rule(partial(_dissent, a, b), name="the comparison")]
    axioms = [Axiom(_agreement, scores_suffice=True, casewise=True)]
    cells = search(rules, axioms, pool, effort, seed, call_limit=call_limit)
    (cell,) = search_at_scale(
        cells, rules, axioms, pool, effort, seed, call_limit=call_limit, candidates=candidates, voters=voters
    )
    # Where the rules agree, that rule elects nobody, which is no cause for a caution.
    return replace(cell, evidence={k: v for k, v in cell.evidence.items() if k not in ("unseen", "beyond")})


def winners_of(rules: Sequence[Rule], election: Election) -> list[Step]:
    """Runs in a worker."""
    outcomes = (Guard(rule, slot)(election).first(64) for slot, rule in enumerate(rules))
    return [
        Step(rule.spec, election, election.names, tuple(winners), complete)
        for rule, (winners, complete) in zip(rules, outcomes, strict=True)
    ]


def _answers(rule: RuleFunction, elections: Iterable[Election]) -> dict[Election, Outcome]:
    """Without the elections on which the rule reaches a limit."""
    answers = {}
    for election in elections:
        with suppress(LimitReached):
            answers[election] = rule(election)
    return answers


def _agreeing(ours: dict[Election, Outcome], theirs: dict[Election, Outcome]) -> int:
    return sum(ours[election] == outcome for election, outcome in theirs.items())


def _likeness(rule: Rule) -> list[dict[str, Any]]:
    """Small elections choose a few rules, which are then compared at every scale too. Runs in a worker."""
    amounts, ask = AMOUNTS["quick"], memoised(Guard(rule))
    shapes = [shape for size in range(3, _SMALL_SIZE + 1) for shape in shapes_of_size(size)[1:]]
    small = _answers(ask, (election for shape in shapes for election in elections_of(Kind.CLASSES, shape)))
    large = _answers(ask, [e for e in telling_elections(rule, amounts) if e not in small][: len(small)])
    others = [other for other in default_rules() if other.spec != rule.spec and is_shipped(other)]
    screened = {other: _agreeing(small, _answers(Guard(other), list(small)[::_STRIDE])) for other in others}
    found = []
    for other in sorted(others, key=lambda other: -screened[other])[:_COMPARED]:
        metered = MeteredRule(Guard(other), survey(other, amounts).prices, amounts.costliest)
        theirs = _answers(metered.within_reach, large)
        if tried := [*small, *theirs]:
            entry: dict[str, Any] = {
                "rule": other.spec,
                "agreements": _agreeing(small, _answers(Guard(other), small)) + _agreeing(large, theirs),
                "elections": len(tried),
                "max_candidates": max(election.n_candidates for election in tried),
                "max_voters": max(election.n_voters for election in tried),
            }
            found.append((Fraction(entry["agreements"], len(tried)), entry))
    found.sort(key=lambda pair: -pair[0])
    return [entry for share, entry in found[:_SHOWN] if share >= _CLOSE]


def closest_rules(rules: Sequence[Rule], pool: Pool, call_limit: float) -> dict[str, list[dict[str, Any]]]:
    """For each rule, the shipped rules that most often have its outcome, on small and large elections."""
    found = dict(pool.run(((rule.spec, partial(_likeness, rule)) for rule in rules), Limits(call=call_limit)))
    return {rule.spec: likeness for rule in rules if not isinstance(likeness := found[rule.spec], Fault)}
