"""Where two rules differ, and which rules are alike."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from varvote.core.axiom import HELD, Axiom, Findings, RuleFunction, Violation
from varvote.core.catalogue import default_rules
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.rule import Rule
from varvote.search.cells import Cell, Step
from varvote.search.elections.enumeration import Kind, elections_of, shapes_of_size
from varvote.search.engine.efforts import Effort
from varvote.search.engine.run import search
from varvote.search.trials.memo import memoised
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

LIKENESS_SIZE = 7


def _dissent(a: Rule, b: Rule, election: Election) -> range:
    return range(0 if a(election) == b(election) else election.n_candidates)


def _agreement(rule: RuleFunction, election: Election) -> Findings:
    yield Violation("The rules differ.") if rule(election).ever else HELD


def search_difference(a: Rule, b: Rule, pool: Pool, effort: Effort, seed: int, call_limit: float) -> Cell:
    """The ordinary search, on a rule that elects everyone where the two differ and nobody elsewhere."""
    dissent = Rule(partial(_dissent, a, b), name="the comparison")
    agreement = Axiom(_agreement, scores_suffice=True)
    return search([dissent], [agreement], pool, effort, seed, call_limit=call_limit)[0]


def winners_of(rules: Sequence[Rule], election: Election) -> list[Step]:
    """Runs in a worker."""
    outcomes = (Guard(rule, slot)(election).first(64) for slot, rule in enumerate(rules))
    return [
        Step(rule.spec, election, election.names, tuple(winners), complete)
        for rule, (winners, complete) in zip(rules, outcomes, strict=True)
    ]


def _likeness(rule: Rule) -> list[dict[str, Any]]:
    ask, answers = memoised(Guard(rule)), []
    for shape in (shape for size in range(3, LIKENESS_SIZE + 1) for shape in shapes_of_size(size)[1:]):
        for election in elections_of(Kind.CLASSES, shape):
            with suppress(LimitReached):
                answers.append((election, ask(election)))
    found = []
    for other in default_rules():
        if other.spec != rule.spec and other.__module__.startswith("varvote.") and answers:
            theirs = memoised(Guard(other))
            same = sum(theirs(election) == outcome for election, outcome in answers)
            found.append((other.spec, same))
    best = sorted(found, key=lambda entry: -entry[1])[:3]
    return [{"rule": spec, "agreements": same, "elections": len(answers)} for spec, same in best]


def closest_rules(rules: Sequence[Rule], pool: Pool, call_limit: float) -> dict[str, list[dict[str, Any]]]:
    """For each rule, the built-in rules with the same outcome on the most small elections."""
    found = dict(pool.run(((rule.spec, partial(_likeness, rule)) for rule in rules), Limits(call=call_limit)))
    return {rule.spec: likeness for rule in rules if not isinstance(likeness := found[rule.spec], Fault)}
