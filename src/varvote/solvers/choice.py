"""Chooses a method by the size of the election. numpy and PuLP load only where they are used."""

from contextlib import suppress
from functools import lru_cache

from varvote.core.bits import mask_of
from varvote.core.blocks import block
from varvote.core.election import Election, from_masks, mask_tally
from varvote.core.internal import run_counts, run_masks
from varvote.core.outcome import Outcome, family, plain
from varvote.solvers import small
from varvote.solvers.covers import SmallestCovers, scanned_covers
from varvote.solvers.greedy import Greedy
from varvote.solvers.groups import VoterGroups
from varvote.solvers.lazy import OutOfTime, Solved
from varvote.solvers.objectives import Objective
from varvote.solvers.worths import Worths, worths_of

_TOTALS_CANDIDATES = 16  # up to here the array of totals beats the bits, as it can follow small changes
_SHARED_BALLOTS = 2000
_TANGENT_BALLOTS = 200  # with more, the tangents leave too much open to be sure of beating a scan
_TANGENT_CELLS = 2_000_000  # its tables have a cell for each ballot and candidate


def best_committees(election: Election, objective: Objective) -> Outcome:
    """The committees with the highest total worth."""
    if election.n_candidates <= small.LANE_CANDIDATES:
        outcome = small.best_in_lanes(election, objective)
        if outcome is not None:
            return outcome
    worths = worths_of(objective, election.n_candidates)
    if worths.m > _TOTALS_CANDIDATES and worths.needs[1:] == list(range(1, worths.m + 1)):
        return _unanimous_committees(election)
    ballots = len(run_masks(election))
    by_tangents = worths.is_concave_in_agreement() and ballots * worths.m <= _TANGENT_CELLS
    beats_scan = by_tangents and worths.m > _TOTALS_CANDIDATES and ballots <= _TANGENT_BALLOTS
    scan = _shared_scan if ballots <= _SHARED_BALLOTS else _scan
    # After a scan that ran out of time, the bounds still give a committee and say how good it is.
    with suppress(OutOfTime):
        if (
            not beats_scan
            and (outcome := scan(worths, run_masks(election), run_counts(election))) is not None
        ):
            return outcome
    if by_tangents:
        from varvote.solvers.tangents import ByTangents

        return Solved(ByTangents(worths, mask_tally(election)))
    from varvote.solvers.large import BySize

    return Solved(BySize(worths, mask_tally(election)))


def _scan(worths: Worths, masks: tuple[int, ...], counts: tuple[int, ...]) -> Outcome | None:
    """None where a scan of all committees would take too long."""
    m, tally = worths.m, mask_tally(from_masks(worths.m, masks, counts))
    # Where one member satisfies, most committees tie, and the array answers questions on ties faster.
    if worths.needs and m > _TOTALS_CANDIDATES + 2 * (worths.needs[-1] <= 1):
        if m <= 20 or (m <= 26 and len(tally) << m <= 1 << 35):
            from varvote.solvers.bitscan import ThresholdScan

            return Solved(ThresholdScan(worths, tally))
    elif m <= 20 or (m <= 22 and len(tally) << m <= 1 << 32):
        from varvote.solvers.totals import best_by_totals

        return best_by_totals(worths, tally)
    return None


_shared_scan = lru_cache(maxsize=4)(_scan)
"""Two picks of one rule on one election make one scan."""


def _unanimous_committees(election: Election) -> Outcome:
    """When voters must approve every member, the winners are the top scorers, joined with their clones."""
    top = max(election.scores)
    leading = [clones for clones in VoterGroups(election).clones() if election.scores[clones[0]] == top]
    return family((), [block(0, mask_of(clones), 1, len(clones)) for clones in leading])


def smallest_covers(election: Election) -> Outcome:
    """The smallest committees that meet every non-empty ballot."""
    if election.n_candidates <= small.COVER_CANDIDATES:
        return small.covers_in_bits(election.n_candidates, run_masks(election))
    if election.n_candidates <= 20:
        return plain(frozenset(scanned_covers(election.n_candidates, run_masks(election))))
    covers = SmallestCovers(election.n_candidates, run_masks(election))
    return Solved(covers) if covers.listed is None else plain(frozenset(covers.listed))


def greedy_covers(election: Election) -> Outcome:
    """Every committee that the greedy cover reaches under some way of breaking its ties.

    `one()` is the run that always takes the lowest index.
    """
    if election.n_candidates <= small.LANE_CANDIDATES and election.n_voters <= 255:
        return small.greedy_in_lanes(election)
    greedy = Greedy(election)
    if election.n_candidates <= small.COVER_CANDIDATES:
        return small.led_by(greedy.committee, frozenset(greedy.runs()))
    return Solved(greedy)
