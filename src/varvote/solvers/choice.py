"""Chooses a method by the size of the election. numpy and PuLP load only where they are used."""

from varvote.core.election import Election, mask_tally
from varvote.core.outcome import Outcome
from varvote.solvers import small
from varvote.solvers.greedy import greedy_of
from varvote.solvers.lazy import Solved
from varvote.solvers.objectives import Objective
from varvote.solvers.worths import worths_of


def best_committees(election: Election, objective: Objective) -> Outcome:
    """The committees with the highest total worth."""
    if election._m <= small.LANE_CANDIDATES:
        outcome = small.best_in_lanes(election, objective)
        if outcome is not None:
            return outcome
    from varvote.solvers.totals import best_by_totals

    return best_by_totals(worths_of(objective, election._m), mask_tally(election))


def smallest_covers(election: Election) -> Outcome:
    """The smallest committees that meet every non-empty ballot."""
    return small.covers_in_bits(election._m, election._masks)


def greedy_covers(election: Election) -> Outcome:
    """Every committee that the greedy cover reaches under some way of breaking its ties."""
    if election._m <= small.LANE_CANDIDATES and election._n <= 255:
        return small.greedy_in_lanes(election)
    greedy = greedy_of(election)
    if election._m <= small.COVER_CANDIDATES:
        return small.led_by(greedy.committee, frozenset(greedy._runs()))
    return Solved(greedy)
