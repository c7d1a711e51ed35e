"""Proportional rules for which a rejection counts as much as an election.

A voter's agreement with a committee is the number of candidates on whom it decides their way: members whom
they approve, and non-members whom they do not.
"""

from __future__ import annotations

from functools import partial
from math import gcd
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from varvote import Election, Outcome, rule
from varvote.solvers import Agreement, VoterGroups, best_committees, follow_ties

from ._effort import is_quick_to_solve
from ._harmonic import harmonic
from ._shared import highest_worth

if TYPE_CHECKING:
    from varvote.encodings import SymbolicElection, Winners

POSITION = 130
_SOURCE = "after Freeman, Kahng and Pennock (2020)"
_HARMONIC_AGREEMENT = Agreement(harmonic)


@rule(
    source=_SOURCE,
    complexity="optimises over all committees",
    affordable=lambda election: is_quick_to_solve(election, few_ballots=250),
    title="PAV on agreement",
    matters="Use it when each candidate is a yes-or-no question, and a minority should get its way on its "
    "share of them.",
)
def agreement_pav(election: Election) -> Outcome:
    """The committees with the highest sum, over the voters, of 1 + 1/2 + … + 1/k, where k counts the members
    whom the voter approves and the non-members whom they do not.

    >>> agreement_pav(Election([{0, 1}, set()], candidates=2))
    Outcome([{0}, {1}])
    """
    return best_committees(election, _HARMONIC_AGREEMENT)


class _Side(NamedTuple):
    """The offer to elect, or to reject, one of the `place`-th group of clones."""

    place: int
    elects: bool
    backers: int
    size: int


# The exhaustive search makes millions of these two, so they are plain tuples.
_Offer = tuple[_Side, int]
"""A side, and the load that its backers would share equally."""
_Round = tuple[frozenset[int], tuple[int, ...], int, frozenset[tuple[int, int]]]
"""Those elected, how many of each group of clones are undecided, the load of one decision, and each load
above 0 with the group that bears it. Loads are whole numbers, in a unit that is made finer as needed."""


def _lightest(groups: VoterGroups, sides: list[_Side], state: _Round) -> list[_Offer]:
    """The offers that would leave their backers with the least load."""
    _, undecided, one, loads = state
    size_of = groups.size
    lightest: list[_Offer] = []
    least_load, least_size = 1, 0  # more than any offer's load for each backer
    for side in sides:
        place, _, backers, size = side
        if not undecided[place]:
            continue
        load = one
        for borne, voters in loads:
            load += borne * size_of(voters & backers)
        saving = least_load * size - load * least_size
        if saving > 0:
            lightest, least_load, least_size = [(side, load)], load, size
        elif saving == 0:
            lightest.append((side, load))
    return lightest


def _after_deciding(clones: list[list[int]], state: _Round, offer: _Offer) -> _Round:
    elected, undecided, one, old_loads = state
    (place, elects, backers, size), load = offer
    undecided = (*undecided[:place], undecided[place] - 1, *undecided[place + 1 :])
    if elects:
        # Electing the first clones of a group makes equal states look equal.
        alike = clones[place]
        elected |= {alike[len(elected.intersection(alike))]}
    if not any(undecided):
        return elected, undecided, 1, frozenset()  # the loads no longer matter
    # In a unit `size` times finer, each backer's load is `load`.
    loads = {load: backers}
    for borne, voters in old_loads:
        if others := voters & ~backers:
            loads[borne * size] = loads.get(borne * size, 0) | others
    unit = gcd(one * size, *loads)  # the coarsest, so that equal states look equal
    in_units = frozenset([(borne // unit, voters) for borne, voters in loads.items()])
    return elected, undecided, one * size // unit, in_units


def _is_too_sparse_to_elect(election: Election) -> bool:
    """A sufficient test that every run elects nobody, which spares following the ties among the "out" offers.

    Let d = 1/(n − the top score). While every decision is "out", the highest load rises by at most d a round,
    and a voter who approves k candidates, c among them, has sat out at most k − 1 rounds. So c's "in" offer
    is at least the highest load + 1/s(c) − (k − 1)·d, with k averaged over its approvers, and its "out" offer
    is at most the highest load + d. The first exceeds the second if those k add up to less than 1/d.
    """
    room = election.n_voters - max(election.scores)
    if room <= max(election.scores):
        return False
    lengths = [0] * election.n_candidates
    for ballot, count in election.tally.items():
        for c in ballot:
            lengths[c] += count * len(ballot)
    return max(lengths) < room


@rule(
    source=_SOURCE,
    complexity="polynomial for one committee; its ties can be exponentially many",
    # Each of m rounds weighs m offers, at a cost that grows slowly with the number of ballots.
    affordable=lambda election: election.n_candidates**2 * (len(election.tally) + 3000) <= 300_000_000,
    title="Phragmén on agreement",
    matters="Use it when a minority should get its way on its share of the candidates, and the count must be "
    "one that can be followed step by step.",
)
def agreement_phragmen(election: Election) -> Outcome:
    """Each undecided candidate offers "in", backed by its approvers, and "out", backed by the other voters.
    Of the offers with a backer, one with the least (1 + the backers' loads) / their number is taken, and that
    becomes each backer's load. Loads start at 0. Every committee that some way of breaking the ties reaches
    wins.

    >>> agreement_phragmen(Election([{0, 1, 2}, {0, 1, 2}, set()], candidates=3))
    Outcome([{0, 1}, {0, 2}, {1, 2}])
    """
    if _is_too_sparse_to_elect(election):
        return Outcome([set()])
    groups = VoterGroups(election)
    clones = groups.clones()
    sides = []
    for place, alike in enumerate(clones):
        approvers = groups.approvers[alike[0]]
        for elects, backers in (True, approvers), (False, groups.everyone & ~approvers):
            if backers:
                sides.append(_Side(place, elects, backers, groups.size(backers)))
    return follow_ties(
        partial(_lightest, groups, sides),
        start=(frozenset(), tuple(map(len, clones)), 1, frozenset()),
        take=partial(_after_deciding, clones),
        elected=itemgetter(0),
        clones=clones,
    )


# Forms for the solver


@agreement_pav.encoding
def _agreement_pav_encoding(election: SymbolicElection) -> Winners:
    return highest_worth(election, _HARMONIC_AGREEMENT)
