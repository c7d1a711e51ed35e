"""Questions about distance among a few candidates, answered for every committee at once.

The distance between a ballot and a committee is the size of their symmetric difference. A ball is the family
of the committees within some distance of a ballot, held as in `bitsets`: bit S stands for the committee S.
"""

from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import accumulate
from operator import or_

from varvote.core.bits import indices
from varvote.solvers.tiny.bitsets import holders, layers
from varvote.solvers.worths import Tally

BALL_CANDIDATES = 12


def _end_to_end(families: Iterable[int], m: int) -> int:
    return sum(family << (place << m) for place, family in enumerate(families))


@cache
def _around_nobody(m: int) -> tuple[int, list[int]]:
    """The balls around the empty ballot, and for each candidate the bits of theirs that hold it."""
    return _end_to_end(accumulate(layers(m), or_), m), [_end_to_end([h] * (m + 1), m) for h in holders(m)]


@lru_cache(maxsize=1 << 11)
def _balls(m: int, ballot: int) -> int:
    """The balls of radius 0, 1, …, m around the ballot, end to end in one integer."""
    balls, holding = _around_nobody(m)
    for candidate in indices(ballot):
        # Approving one more candidate makes the committees with and without it trade places.
        with_it, step = balls & holding[candidate], 1 << candidate
        balls = (with_it >> step) | ((balls ^ with_it) << step)
    return balls


def _ball(balls: int, m: int, radius: int) -> int:
    return (balls >> (radius << m)) & ((1 << (1 << m)) - 1)


def minimax_family(m: int, ballots: Iterable[int]) -> int:
    """The committees with the least greatest distance from a ballot."""
    common = -1
    for ballot in ballots:
        common &= _balls(m, ballot)
    lowest_bit = (common & -common).bit_length() - 1
    return _ball(common, m, lowest_bit >> m)


def leximax_among(committees: Iterable[int], tally: Tally) -> frozenset[int]:
    """Those whose distances, sorted from the greatest, come first."""
    # As the digits of one number, the counts at each distance compare in just that order.
    digit_width = sum(tally.values()).bit_length()
    ranks = {}
    for committee in committees:
        digits = [
            count << (digit_width * (ballot ^ committee).bit_count()) for ballot, count in tally.items()
        ]
        ranks[committee] = sum(digits)
    first = min(ranks.values())
    return frozenset([committee for committee, rank in ranks.items() if rank == first])


def nearer_in_balls(m: int, ballots: Iterable[int], committee: int) -> int | None:
    """A committee that is as near to every ballot as this one, and nearer to some."""
    as_near_to_all, nearer_to_some = -1, 0
    for ballot in ballots:
        distance = (ballot ^ committee).bit_count()
        if distance == 0:
            return None
        balls = _balls(m, ballot)
        as_near_to_all &= _ball(balls, m, distance)
        nearer_to_some |= _ball(balls, m, distance - 1)
    better = indices(as_near_to_all & nearer_to_some)
    return min(better, key=lambda other: (other ^ committee).bit_count(), default=None)
