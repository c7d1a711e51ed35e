"""Hypothesis strategies for elections. They shrink towards few candidates, few voters and empty ballots."""

from __future__ import annotations

from bisect import bisect_right
from functools import cache

from hypothesis import strategies as st

from varvote.core.election import Election, from_masks, is_whole
from varvote.core.errors import InputError

__all__ = ["elections"]

# Hypothesis mixes large constants from the caller's source files into wide integer draws. Keeping
# every draw below 100 makes a seed give the same elections in every project.
_CHUNK = 6
_QUOTAS = [(1, 2), (1, 1), (2, 3), (3, 4), (1, 3), (1, 4), (0, 1)]


def elections(
    *, min_candidates: int = 1, max_candidates: int = 6, min_voters: int = 1, max_voters: int = 10
) -> st.SearchStrategy[Election]:
    """Elections that reach what breaks rules: ties, clones, empty and full ballots, repeated ballots,
    scores next to a quota, and few candidates with many voters."""
    for noun, least, most in (
        ("candidates", min_candidates, max_candidates),
        ("voters", min_voters, max_voters),
    ):
        if not (is_whole(least) and is_whole(most) and 1 <= least <= most):
            raise InputError(
                f"Use whole numbers with 1 ≤ min_{noun} ≤ max_{noun}, not {least!r} and {most!r}."
            )
    return _elections(range(min_candidates, max_candidates + 1), range(min_voters, max_voters + 1))


@st.composite
def _elections(draw: st.DrawFn, candidates: range, voters: range) -> Election:
    style = draw(st.sampled_from([None, _free, _blocs, _near_quota, _dense_or_sparse, _cloned]))
    m = draw(st.sampled_from(candidates) | st.sampled_from(candidates[:3]) | st.sampled_from(candidates[-3:]))
    if style is None:  # as a list, so that shrinking can delete any one voter
        return from_masks(m, tuple(draw(st.lists(_ballots(m), min_size=voters[0], max_size=voters[-1]))))
    return from_masks(m, tuple(style(draw, m, draw(st.sampled_from(voters)))))


@cache
def _ballots(m: int) -> st.SearchStrategy[int]:
    if m <= _CHUNK:
        return st.integers(0, (1 << m) - 1)
    halves = st.tuples(_ballots(m // 2), _ballots(m - m // 2))
    return halves.map(lambda pair: pair[0] | pair[1] << m // 2)


def _free(draw: st.DrawFn, m: int, n: int) -> list[int]:
    return [draw(_ballots(m)) for _ in range(n)]


def _blocs(draw: st.DrawFn, m: int, n: int) -> list[int]:
    """A few ballots, each cast many times."""
    ballots = draw(st.lists(_ballots(m) | st.sampled_from([0, (1 << m) - 1]), min_size=1, max_size=5))
    ends = sorted(draw(st.integers(0, n)) for _ in ballots[1:])
    return [ballots[bisect_right(ends, voter)] for voter in range(n)]


def _near_quota(draw: st.DrawFn, m: int, n: int) -> list[int]:
    """Scores within one of a common share of the voters, or of the previous candidate's score."""
    ballots, score = [0] * n, n
    for candidate in range(m):
        if draw(st.booleans()):
            numerator, denominator = draw(st.sampled_from(_QUOTAS))
            score = n * numerator // denominator
        score = min(n, max(0, score + draw(st.sampled_from([0, -1, 1]))))
        first = draw(st.integers(0, n - 1))
        for voter in range(first, first + score):
            ballots[voter % n] |= 1 << candidate
    return ballots


def _dense_or_sparse(draw: st.DrawFn, m: int, n: int) -> list[int]:
    """Each voter approves at most two candidates, or all but two."""
    background = draw(st.sampled_from([0, (1 << m) - 1]))
    someone = st.sampled_from([0, *(1 << candidate for candidate in range(m))])
    return [background ^ (draw(someone) | draw(someone)) for _ in range(n)]


def _cloned(draw: st.DrawFn, m: int, n: int) -> list[int]:
    """Candidates who share their approvers."""
    kinds = draw(st.integers(1, max(1, m - 1)))
    originals = [draw(st.integers(0, kinds - 1)) for _ in range(m)]
    return [
        sum((ballot >> kind & 1) << c for c, kind in enumerate(originals)) for ballot in _free(draw, kinds, n)
    ]
