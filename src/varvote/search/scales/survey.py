"""A first look at a rule at scale: the numbers in it, and what it costs. Runs in a worker."""

from __future__ import annotations

from typing import NamedTuple

from varvote.core.election import Election
from varvote.core.rule import Rule
from varvote.search.elections.enumeration import Shape
from varvote.search.scales.amounts import Amounts
from varvote.search.scales.dice import Dice
from varvote.search.scales.drawing import Drawer
from varvote.search.scales.exploring import Explorer
from varvote.search.scales.hints import Hints, hints_from
from varvote.search.scales.metering import MeteredRule
from varvote.search.scales.own_code import OwnCode
from varvote.search.scales.prices import Prices, measure_prices
from varvote.workers.guard import Guard


class Survey(NamedTuple):
    hints: Hints
    prices: Prices
    wanted: Shape
    """How far the search would go if the rule cost nothing."""
    reads_ballots: bool


def survey(rule: Rule, amounts: Amounts, given: Shape | None = None, ceiling: Shape | None = None) -> Survey:
    """`given` is the user's own size. No election beyond `ceiling` is tried."""
    hints = hints_from(OwnCode(rule).numbers)
    wanted = amounts.reach_for(hints, given)
    allowed = Shape(*map(min, wanted, ceiling or wanted))
    guard = Guard(rule)
    prices = measure_prices(guard, hints, allowed, amounts.costliest)
    return Survey(hints, prices, wanted, guard.read_ballots)


def telling_elections(rule: Rule, amounts: Amounts) -> list[Election]:
    """Elections of every scale that show the rule's kinds of behaviour in turn. They are always the same."""
    hints, prices, *_ = survey(rule, amounts)
    metered = MeteredRule(Guard(rule), prices, amounts.costliest)
    explorer = Explorer(metered, Drawer(Dice.seeded("telling"), hints), prices.reach, None)
    explorer.explore(amounts.exploring, [])
    return [find.election for find in [*explorer.largest, *explorer.queue()]]
