"""Rules under which a voter counts for less, for each candidate, the more of them they get or ask for."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import TYPE_CHECKING

from varvote import Election, Outcome, rule
from varvote.parameters import proportion
from varvote.solvers import Thiele, best_committees

from ._harmonic import harmonic
from ._shared import highest_worth, share_in_words

if TYPE_CHECKING:
    from varvote.encodings import SymbolicElection, Winners

POSITION = 110


@rule(
    source="after Kilgour (2016)",
    complexity="one pass over the ballots",
    title="Net satisfaction",
    matters="Use it when each voter should have the same say in all, however many candidates they approve.",
)
def net_sav(election: Election) -> Outcome:
    """Net satisfaction approval voting: the committees with the highest sum, over the voters, of the share
    of their approved candidates who are elected less the share of their other candidates who are. A share
    of no candidates is 0.

    >>> net_sav(Election([{0}, {1, 2}, {1}], candidates=3))
    Outcome([{1}])
    """
    m, tally = election.n_candidates, election.tally
    lengths = {len(ballot) for ballot in tally}
    point = lcm(*[max(length, 1) for length in lengths], *[max(m - length, 1) for length in lengths])
    # The sum is one of a term for each member. Every candidate is charged as if unapproved, and the
    # approved ones get that back with their credit, so only approvals need to be visited.
    charge, credits = 0, [0] * m
    for ballot, count in tally.items():
        against = count * point // (m - len(ballot)) if len(ballot) < m else 0
        charge += against
        credit = against + count * point // max(len(ballot), 1)
        for c in ballot:
            credits[c] += credit
    above = [c for c, credit in enumerate(credits) if credit > charge]
    return Outcome.choosing(above, [c for c, credit in enumerate(credits) if credit == charge])


@lru_cache(maxsize=64)
def _objective(cost: Fraction) -> Thiele:
    return Thiele(harmonic, cost)


def _is_quick(election: Election, cost: Fraction) -> bool:
    """Only a candidate whose score covers the cost can be in a winner, and at most 1/cost of them are."""
    contenders = len([score for score in election.scores if score >= cost * election.n_voters])
    return contenders <= 20 or (cost >= Fraction(1, 4) and contenders <= 64)


@rule(
    source="after Thiele",
    complexity="NP-hard, though no winner has more than 1/cost members",
    parameters={"cost": proportion},
    variants=["cost=1/4"],
    affordable=_is_quick,
    title=lambda cost: f"PAV, each seat costs {share_in_words(cost)}",
    matters="Use it when groups should be represented in proportion, and a seat is worth adding only if it "
    "serves enough voters.",
)
def costly_pav(election: Election, cost: Fraction) -> Outcome:
    """Proportional approval voting with a cost for each seat: the committees with the highest sum, over the
    voters, of 1 + 1/2 + … + 1/k for their k approved members, less `cost` for every member.

    >>> costly_pav.using(cost="1/3")(Election([{0, 1}, {0, 1}, {2}, {2}, {2}], candidates=3))
    Outcome([{0, 2}, {1, 2}])
    """
    return best_committees(election, _objective(cost))


# Forms for the solver


@net_sav.encoding
def _net_sav_encoding(election: SymbolicElection) -> Winners:
    m, nothing = election.n_candidates, election.approvals([])
    balances = [nothing] * m
    for ballot, count in election.tally.items():
        for c in election.candidates:
            balances[c] += count * (
                Fraction(1, len(ballot)) if c in ballot else Fraction(-1, m - len(ballot))
            )
    return election.choosing([balance > 0 for balance in balances], [balance >= 0 for balance in balances])


@costly_pav.encoding
def _costly_pav_encoding(election: SymbolicElection, cost: Fraction) -> Winners:
    return highest_worth(election, _objective(cost))
