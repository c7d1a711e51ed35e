"""One sweep, which is one job: explore a rule, then try each axiom on what was found. Runs in a worker.

Every axiom gets the same queue of elections and the same amount of work of its own. So what it meets depends
on the rule and the seed, and not on which other axioms were asked for.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.internal import run_masks
from varvote.core.rule import Rule
from varvote.core.scope import NO_AIM
from varvote.search.elections.enumeration import Shape
from varvote.search.scales.amounts import Amounts
from varvote.search.scales.attempts import AxiomAttempt, OpenAxiom, SweepCounts
from varvote.search.scales.dice import Dice
from varvote.search.scales.drawing import Drawer
from varvote.search.scales.exploring import Explorer, Find
from varvote.search.scales.hints import Hints
from varvote.search.scales.metering import Line, MeteredRule
from varvote.search.scales.prices import Prices
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

_PLAIN_WORK = 4  # times an axiom's usual work, at most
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

    tallies: dict[str, SweepCounts] = field(default_factory=dict)
    parents: list[Election] = field(default_factory=list)
    """One election for each kind of behaviour, and the largest ones."""
    first_ran: dict[Line, Election] = field(default_factory=dict)
    too_costly: Election | None = None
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


def _try_plain_elections(attempt: AxiomAttempt, rule: MeteredRule, task: Sweep) -> None:
    """Independent voters, a little beyond the exhaustive sizes.

    A voter has so many other ballots that the exhaustive search stops early for such an axiom, and a lie that
    pays need not start from a boundary. What finds one is sheer numbers of small, irregular elections.
    """
    dice = Dice.seeded(f"{task.seed}/plain")
    attempt.left = _PLAIN_WORK * task.amounts.trying
    for _ in range(task.amounts.plain):
        if not attempt.active or attempt.tally.settled:
            return
        m, n, tenths = dice.between(5, 9), dice.between(4, 8), dice.between(3, 7)
        ballots = [[c for c in range(m) if dice.below(10) < tenths] for _ in range(n)]
        election = Election(ballots, m)
        if m <= task.reach.candidates and n <= task.reach.voters:
            with suppress(LimitReached):
                find = Find(election, rule(election), NO_AIM, rule.price(election))
                attempt.run(find, dice.below(1 << 30), None)


def sweep(task: Sweep, questions: Mapping[str, OpenAxiom]) -> Swept:
    """A fault of the rule ends the sweep, and leaves the violations that were found before it."""
    rule = MeteredRule(Guard(task.rule), task.prices, task.amounts.costliest)
    dice = Dice.seeded(task.seed)
    explorer = Explorer(rule, Drawer(dice, task.hints), task.reach, task.given)
    attempts = {
        spec: AxiomAttempt(asked, rule, task.amounts, task.reach) for spec, asked in questions.items()
    }
    swept = Swept({spec: attempt.tally for spec, attempt in attempts.items()})
    try:
        explorer.explore(task.amounts.exploring, task.parents)
        swept.too_costly, swept.crossings = rule.too_costly, explorer.crossings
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
        if rule.guard.read_ballots:
            for attempt in attempts.values():
                if attempt.recasts_ballots and attempt.tally.lively:
                    _try_plain_elections(attempt, rule, task)
    except Faulted as faulted:
        swept.fault = faulted.fault
    swept.parents = [find.election for find in [*explorer.largest, *explorer.parents]]
    swept.first_ran, swept.printed = rule.first_ran, list(rule.guard.printed)
    return swept
