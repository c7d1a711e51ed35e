"""Best totals and covers. Each function chooses a method by the size of the election."""

from contextlib import suppress
from functools import lru_cache
from math import comb

from varvote.core.bits import mask_of
from varvote.core.blocks import block
from varvote.core.election import Election, from_masks, mask_tally
from varvote.core.errors import OutOfTime
from varvote.core.internal import run_counts, run_masks
from varvote.core.outcome import Outcome, family, plain
from varvote.solvers.greedy import Greedy
from varvote.solvers.groups import VoterGroups
from varvote.solvers.lazy import Solved
from varvote.solvers.objectives import Objective
from varvote.solvers.tiny import lanes
from varvote.solvers.wide.covers import SmallestCovers, scanned_covers
from varvote.solvers.worths import Worths, worths_of

_TOTALS_CANDIDATES = 16  # up to here the array of totals beats the bits, as it can follow small changes
_UNIT_TOTALS_CANDIDATES = 18
_ALWAYS_SCANNED = 20  # candidates, however many ballots there are
_FEW_COMMITTEES = 250_000
_SHARED_BALLOTS = 2000
_TANGENT_BALLOTS = 200  # with more, the tangents leave too much open to be sure of beating a scan
_TANGENT_CELLS = 2_000_000  # its tables have a cell for each ballot and candidate


def best_committees(election: Election, objective: Objective) -> Outcome:
    """Find the committees with the highest total worth to the voters.

    Args:
        election: the ballots.
        objective: what a committee is worth to one voter. Make it once, as its tables are remembered.

    Returns:
        All of those committees. At a time limit, the best one found, with `optimal` false.

    >>> from varvote.solvers import Threshold
    >>> half_of_it = Threshold(lambda size: (size + 1) // 2)
    >>> best_committees(Election([{0}, {1}], candidates=3), half_of_it)
    Outcome([{0, 1}])
    """
    if election.n_candidates <= lanes.LANE_CANDIDATES:
        outcome = lanes.best_in_lanes(election, objective)
        if outcome is not None:
            return outcome
    worths, ballots = worths_of(objective, election.n_candidates), len(run_masks(election))
    by_tangents = False
    if worths.m > _TOTALS_CANDIDATES:
        if worths.needs[1:] == list(range(1, worths.m + 1)):
            return _unanimous_committees(election)
        by_tangents = worths.is_concave_in_agreement() and ballots * worths.m <= _TANGENT_CELLS
    if not (by_tangents and ballots <= _TANGENT_BALLOTS):
        scan = _shared_scan if ballots <= _SHARED_BALLOTS else _scan
        # After a scan that ran out of time, the bounds still give a committee and say how good it is.
        with suppress(OutOfTime):
            if (outcome := scan(worths, run_masks(election), run_counts(election))) is not None:
                return outcome
    from varvote.solvers.wide.by_size import BySize
    from varvote.solvers.wide.tangents import ByTangents

    method = ByTangents if by_tangents else BySize
    return Solved(method(worths, mask_tally(election)))


def _scan(worths: Worths, masks: tuple[int, ...], counts: tuple[int, ...]) -> Outcome | None:
    """None where a scan of all committees would take too long."""
    m, tally = worths.m, mask_tally(from_masks(worths.m, masks, counts))
    if _TOTALS_CANDIDATES < m <= 64 and 3 * worths.most_size < m:
        contenders = sum(comb(m, size) for size in range(worths.most_size + 1))
        if contenders <= _FEW_COMMITTEES and contenders * len(tally) <= 100 * _FEW_COMMITTEES:
            from varvote.solvers.scans.few_members import best_with_few_members

            return best_with_few_members(worths, tally)
    # Where one member satisfies, most committees tie, and the array answers questions on ties faster.
    one_satisfies = worths.needs and worths.needs[-1] <= 1
    steps = len(tally) * 2**m
    if worths.needs and m > (_UNIT_TOTALS_CANDIDATES if one_satisfies else _TOTALS_CANDIDATES):
        if m <= _ALWAYS_SCANNED or (m <= 26 and steps <= 2**35):
            from varvote.solvers.scans.thresholds import ThresholdScan

            return Solved(ThresholdScan(worths, tally))
    elif m <= _ALWAYS_SCANNED or (m <= 22 and steps <= 2**32):
        from varvote.solvers.scans.totals import best_by_totals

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
    """Find the smallest committees that meet every non-empty ballot.

    Args:
        election: the ballots.

    Returns:
        All of those committees. At a time limit, the smallest cover found, with `optimal` false.

    >>> smallest_covers(Election([{0}, {1, 2}], candidates=3))
    Outcome([{0, 1}, {0, 2}])
    """
    if election.n_candidates <= lanes.COVER_CANDIDATES:
        return lanes.covers_in_bits(election.n_candidates, run_masks(election))
    if election.n_candidates <= _ALWAYS_SCANNED:
        return plain(frozenset(scanned_covers(election.n_candidates, run_masks(election))))
    covers = SmallestCovers(election.n_candidates, run_masks(election))
    return Solved(covers) if covers.listed is None else plain(frozenset(covers.listed))


def greedy_covers(election: Election) -> Outcome:
    """Keep adding a candidate approved by the most voters who approve no member yet.

    Args:
        election: the ballots.

    Returns:
        Every committee that some way of breaking the ties reaches. `one()` is the run that always takes the
        lowest index.

    >>> greedy_covers(Election([{0, 1}, {0, 2}, {1}, {2}], candidates=3))
    Outcome([{1, 2}, {0, 1, 2}])
    """
    if election.n_candidates <= lanes.LANE_CANDIDATES and election.n_voters <= 255:
        return lanes.greedy_in_lanes(election)
    greedy = Greedy(election)
    if election.n_candidates <= lanes.COVER_CANDIDATES:
        return lanes.with_preferred(greedy.committee, frozenset(greedy.runs()))
    return Solved(greedy)
