"""Questions about the distance between committees and ballots. Each chooses a method by the election's size.

The distance between a committee and a ballot is the number of candidates in just one of the two.
"""

from collections.abc import Iterable
from contextlib import suppress

from varvote.core.bits import mask_of, members
from varvote.core.election import Election, mask_tally
from varvote.core.errors import OutOfTime
from varvote.core.internal import run_masks
from varvote.core.outcome import Outcome, plain
from varvote.solvers.lazy import Solved
from varvote.solvers.tiny import balls
from varvote.solvers.tiny.bitsets import committees_in, outcome_of

_SCAN_CANDIDATES = 22
_PARETO_SCAN_CANDIDATES = 18  # beyond this, weights for the ballots are usually found sooner than a scan ends


def minimax_committees(election: Election, lexicographic: bool = False) -> Outcome:
    """Find the committees whose greatest distance from a ballot is least.

    Args:
        election: the ballots.
        lexicographic: whether to break ties by the second greatest distance, then the third, and so on.

    Returns:
        All of those committees. At a time limit, the best one found, with `optimal` false.

    >>> election = Election([{0, 1}, {0, 1}, {0, 2}], candidates=3)
    >>> minimax_committees(election)
    Outcome([{0}, {0, 1, 2}])
    """
    m = election.n_candidates
    if m <= balls.BALL_CANDIDATES:
        winners = balls.minimax_family(m, run_masks(election))
        if lexicographic and winners.bit_count() > 1:
            return plain(balls.leximax_among(committees_in(winners), mask_tally(election)))
        return outcome_of(m, winners)
    if m <= _SCAN_CANDIDATES:
        from varvote.solvers.scans.distances import scan_nearest

        # After a scan that ran out of time, the method below still gives a committee and a bound.
        with suppress(OutOfTime):
            return scan_nearest(m, mask_tally(election), lexicographic)
    from varvote.solvers.wide.nearest import Nearest

    return Solved(Nearest(m, mask_tally(election), lexicographic))


def nearer_committee(election: Election, committee: Iterable[int]) -> frozenset[int] | None:
    """Find a committee that is as near to every ballot as a given one, and nearer to at least one ballot.

    Args:
        election: the ballots.
        committee: the candidates' indices.

    Returns:
        Such a committee, or None if there is none. Where neither can be shown within a fixed amount of work
        or the time limit, it raises `LimitReached`.

    >>> nearer_committee(Election([{0}, {0, 1}], candidates=3), {1})
    frozenset({0, 1})
    """
    m, given = election.n_candidates, mask_of(committee)
    if m <= balls.BALL_CANDIDATES:
        found = balls.nearer_in_balls(m, run_masks(election), given)
    elif m <= _PARETO_SCAN_CANDIDATES:
        from varvote.solvers.scans.distances import scan_nearer

        found = scan_nearer(m, mask_tally(election), given)
    else:
        from varvote.solvers.wide.nearest import nearer_by_program

        found = nearer_by_program(m, mask_tally(election), given)
    return None if found is None else members(found)
