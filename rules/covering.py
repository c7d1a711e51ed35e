"""Rules that give every voter a member whom they approve."""

from varvote import Election, Outcome, rule
from varvote.solvers import greedy_covers, smallest_covers

from ._shared import PAPER

POSITION = 30


@rule(source=PAPER, complexity="NP-hard (Set Cover)")
def mrc(election: Election) -> Outcome:
    """Minimal representing committee: all smallest committees that meet every non-empty ballot.

    >>> mrc(Election([{0}, {1, 2}, set()], candidates=3))
    Outcome([{0, 1}, {0, 2}])
    """
    return smallest_covers(election)


@rule(source=PAPER, complexity="polynomial for one committee; its ties can be exponentially many")
def greedy_mrc(election: Election) -> Outcome:
    """Every committee that the greedy cover reaches under some way of breaking its ties: it keeps adding
    a candidate approved by the most voters who approve no member yet.

    >>> greedy_mrc(Election([{0, 1}, {0, 2}, {1}, {2}], candidates=3))
    Outcome([{1, 2}, {0, 1, 2}])
    """
    return greedy_covers(election)
