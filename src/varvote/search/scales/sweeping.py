"""One sweep, which is one job: explore a rule, then try each axiom on what was found. Runs in a worker.

Every axiom gets the same queue of elections and the same amount of work of its own. So what it meets depends
on the rule and the seed, and not on which other axioms were asked for.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from varvote.core.election import Election
from varvote.core.internal import run_masks
from varvote.core.rule import Rule
from varvote.search.elections.enumeration import Shape
from varvote.search.scales.amounts import Amounts
from varvote.search.scales.attempts import Attempt, Question, Tally
from varvote.search.scales.dice import Dice
from varvote.search.scales.drawing import Drawer
from varvote.search.scales.exploring import Explorer, Find
from varvote.search.scales.hints import Hints
from varvote.search.scales.metering import Line, MeteredRule
from varvote.search.scales.prices import Prices
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

_CANDIDATE_STAIRS, _VOTER_STAIRS = (8, 12, 16, 24), (300,)


class Sweep(NamedTuple):
    """What to do."""

    rule: Rule
    hints: Hints
    prices: Prices
    reach: Shape
    amounts: Amounts
    seed: str
    given: Shape | None
    parents: list[Election]


@dataclass
class Swept:
    """What a sweep found."""

    tallies: dict[str, Tally] = field(default_factory=dict)
    parents: list[Election] = field(default_factory=list)
    """One election for each kind of behaviour, and the largest ones."""
    first_ran: dict[Line, Election] = field(default_factory=dict)
    too_dear: Election | None = None
    crossings: set[Hashable] = field(default_factory=set)
    """The kinds of boundary."""
    printed: list[str] = field(default_factory=list)
    fault: Fault | None = None


def _stairs(queue: list[Find], largest: list[Find]) -> list[Find]:
    """The fullest election within each of a few growing bounds, and then the largest of all."""
    bounds = [Shape(m, 16) for m in _CANDIDATE_STAIRS] + [Shape(4, n) for n in _VOTER_STAIRS]
    stairs = []
    for m, n in bounds:
        within = [find for find in queue if find.election.n_candidates <= m and find.election.n_voters <= n]
        stairs.append(max(within, key=_fullness, default=None))
    return list({id(find): find for find in [*stairs, *largest] if find is not None}.values())


def _fullness(find: Find) -> tuple[int, int, int]:
    election = find.election
    return election.n_candidates, len(run_masks(election)), election.n_voters


def sweep(task: Sweep, questions: Mapping[str, Question]) -> Swept:
    """A fault of the rule ends the sweep, and leaves the violations that were found before it."""
    rule = MeteredRule(Guard(task.rule), task.prices, task.amounts.dearest)
    dice = Dice.seeded(task.seed)
    explorer = Explorer(rule, Drawer(dice, task.hints), task.reach, task.given)
    attempts = {spec: Attempt(asked, rule, task.amounts, task.reach) for spec, asked in questions.items()}
    swept = Swept({spec: attempt.tally for spec, attempt in attempts.items()})
    try:
        explorer.explore(task.amounts.exploring, task.parents)
        swept.too_dear, swept.crossings = rule.too_dear, explorer.crossings
        queue = list(explorer.queue())
        stairs = _stairs(queue, explorer.largest)
        for attempt in attempts.values():
            attempt.climb(stairs)
        for find in queue:
            seed = dice.below(1 << 30)
            changes: dict[object, object] = {}  # the axioms share the changed elections
            for attempt in attempts.values():
                if attempt.active:
                    attempt.run(find, seed, changes)
            changes.clear()  # its entries refer to one another, and would wait for the garbage collector
    except Faulted as faulted:
        swept.fault = faulted.fault
    swept.parents = [find.election for find in [*explorer.largest, *explorer.parents]]
    swept.first_ran, swept.printed = rule.first_ran, list(rule.guard.printed)
    return swept
