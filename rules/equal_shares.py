"""The method of equal shares, with a fixed price for a seat instead of a fixed number of seats.

Voters with the same money left are kept as one group. Money is counted in whole numbers, in a unit that is
made finer whenever a price does not divide evenly.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from math import gcd
from operator import attrgetter, or_
from typing import Any, NamedTuple

from varvote import Election, Outcome, rule
from varvote.parameters import proportion
from varvote.solvers import VoterGroups, follow_ties

from ._shared import share_in_words

POSITION = 120


class _Market(NamedTuple):
    bought: frozenset[int]
    price: int
    purses: tuple[tuple[int, int], ...]
    """Each amount that some voters have left, from the least, with the group that has it."""


class _Offer(NamedTuple):
    """The candidate is bought if `payers` voters share `amount`, and poorer approvers give all."""

    candidate: int
    amount: int
    payers: int


def _offer(groups: VoterGroups, market: _Market, candidate: int, payers: int) -> _Offer | None:
    """None if the candidate is unaffordable. `payers` starts as the number of its approvers with money
    left."""
    amount = market.price
    for money, voters in market.purses:
        if money * payers >= amount:
            return _Offer(candidate, amount, payers)
        too_poor = groups.size(voters & groups.approvers[candidate])
        amount, payers = amount - money * too_poor, payers - too_poor
        if not payers:
            break
    return None


def _cheapest(groups: VoterGroups, clones: list[list[int]], market: _Market) -> list[_Offer]:
    solvent = reduce(or_, [voters for _, voters in market.purses], 0)
    hopefuls = []
    for alike in clones:
        if unbought := [c for c in alike if c not in market.bought]:
            hopefuls.append((groups.size(groups.approvers[alike[0]] & solvent), unbought[0]))
    cheapest: list[_Offer] = []
    for payers, candidate in sorted(hopefuls, reverse=True):
        if cheapest and market.price * cheapest[0].payers > cheapest[0].amount * payers:
            break  # even an equal split would cost more, here and for all who have fewer to pay
        offer = _offer(groups, market, candidate, payers)
        if offer is None:
            continue
        saving = cheapest[0].amount * offer.payers - offer.amount * cheapest[0].payers if cheapest else 1
        if saving > 0:
            cheapest = [offer]
        elif saving == 0:
            cheapest.append(offer)
    # Offers never get cheaper, so the first stays among the cheapest until it or one that shares a voter with
    # it is bought. Whatever is bought before that could as well be bought after, and need not be tried now.
    return [o for o in cheapest if groups.approvers[o.candidate] & groups.approvers[cheapest[0].candidate]]


def _after_buying(groups: VoterGroups, market: _Market, offer: _Offer) -> _Market:
    approvers = groups.approvers[offer.candidate]
    # In a unit `payers` times finer, each payer's share is `amount`.
    purses: dict[int, int] = {}
    for money, voters in market.purses:
        before = money * offer.payers
        for left, group in (before, voters & ~approvers), (before - offer.amount, voters & approvers):
            if group and left > 0:
                purses[left] = purses.get(left, 0) | group
    # The coarsest unit makes equal states look equal.
    price = market.price * offer.payers
    unit = gcd(price, *purses)
    in_units = sorted((money // unit, voters) for money, voters in purses.items())
    return _Market(market.bought | {offer.candidate}, price // unit, tuple(in_units))


def seat_price(given: Any) -> Fraction:
    with suppress(ValueError):
        if price := proportion(given):
            return price
    raise ValueError("a number above 0 and at most 1, such as 1/3 or 25%")


@rule(
    source="after Peters and Skowron (2020)",
    complexity="polynomial for one committee; its ties can be exponentially many",
    parameters={"price": seat_price},
    variants=["price=1/3"],
    title=lambda price: f"Equal shares, a seat for {share_in_words(price)}",
    matters="Use it when any united group of a given size should be able to claim a seat, and no voter "
    "should be counted twice.",
)
def equal_shares(election: Election, price: Fraction) -> Outcome:
    """Each voter has 1 to spend, and a seat costs `price` times the number of voters. Its approvers pay
    equally, or all that they have left. A candidate with the least greatest payment is bought, until none is
    affordable. Every committee that some way of breaking the ties reaches wins.

    >>> equal_shares.using(price="1/3")(Election([{0, 1}, {0, 1}, {2}], candidates=4))
    Outcome([{0, 1, 2}])
    """
    groups = VoterGroups(election)
    clones = groups.clones()
    start = _Market(frozenset(), price.numerator * election.n_voters, ((price.denominator, groups.everyone),))
    return follow_ties(
        partial(_cheapest, groups, clones),
        start=start,
        take=partial(_after_buying, groups),
        elected=attrgetter("bought"),
        clones=clones,
    )
