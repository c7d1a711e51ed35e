"""Rules that cut the falling order of scores between two different scores, and elect everyone above.

A cut is named by the number that it elects. When no cut qualifies, everyone is elected.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from varvote import Election, Outcome, rule
from varvote.parameters import exact, positive_whole

from ._shared import BY_SCORES, SHORTLISTING, only_size

if TYPE_CHECKING:
    from varvote.encodings import (
        SymbolicElection,
        Winners,
    )

    from ._shared import Flags, Numbers, Scores

POSITION = 80


def _gaps(election: Election) -> dict[int, int]:
    """Each cut with its gap, first cut first."""
    ranked = sorted(election.scores, reverse=True)
    return {
        cut: ranked[cut - 1] - ranked[cut] for cut in range(1, len(ranked)) if ranked[cut - 1] != ranked[cut]
    }


def _first(election: Election, cuts: Iterable[int]) -> Outcome:
    return Outcome.top(election.scores, [next(iter(cuts), election.n_candidates)])


@rule(
    source=SHORTLISTING,
    complexity=BY_SCORES,
    title="Largest gap",
    matters="Use it to cut a shortlist where the scores fall most sharply.",
)
def largest_gap(election: Election) -> Outcome:
    """Everyone above the first of the largest gaps in the falling order of scores.

    >>> largest_gap(Election([{0, 1}, {0, 1}, {0}], candidates=3))
    Outcome([{0, 1}])
    """
    gaps = _gaps(election)
    largest = max(gaps.values(), default=0)
    return _first(election, (cut for cut, gap in gaps.items() if gap == largest))


@rule(
    source=SHORTLISTING,
    complexity=BY_SCORES,
    parameters={"k": positive_whole},
    variants=["k=2"],
    title=lambda k: f"First gap of {k}",
    matters="Use it when nobody should miss the shortlist by only a few votes.",
)
def first_gap(election: Election, k: int) -> Outcome:
    """Everyone above the first gap of at least k in the falling order of scores; everyone if there is none.

    >>> first_gap.using(k=2)(Election([{0, 1}, {0}], candidates=3))
    Outcome([{0, 1, 2}])
    """
    return _first(election, (cut for cut, gap in _gaps(election).items() if gap >= k))


@rule(
    name="next",
    source=SHORTLISTING,
    complexity=BY_SCORES,
    parameters={"k": positive_whole},
    variants=["k=2"],
    title=lambda k: f"Ahead of the next {k}",
    matters="Use it to end a shortlist only where those who follow are far behind.",
)
def next_k(election: Election, k: int) -> Outcome:
    """Everyone down to the first score that exceeds the sum of the next k scores (fewer at the end);
    everyone if there is none.

    >>> next_k.using(k=2)(Election([{0, 1}, {0, 2}], candidates=4))
    Outcome([{0, 1, 2}])
    """
    ranked = sorted(election.scores, reverse=True)
    return _first(election, (cut for cut in _gaps(election) if ranked[cut - 1] > sum(ranked[cut : cut + k])))


def size_or_ranking(given: Any) -> int | tuple[int, ...]:
    entries = given.split(",") if isinstance(given, str) and "," in given else given
    try:
        if isinstance(entries, str) or not isinstance(entries, Sequence):
            return positive_whole(entries)
        ranking = tuple(0 if exact(entry) == 0 else positive_whole(entry) for entry in entries)
        if ranking and len(set(ranking)) == len(ranking):
            return ranking
    except ValueError:
        pass
    raise ValueError("a whole number, 1 or more, or different sizes in order of preference, such as 3,2,4")


def _size_priority_title(size: int | tuple[int, ...]) -> str:
    if isinstance(size, int):
        return f"Top {size} with ties"
    return f"Top {', else '.join(map(str, size))}, without breaking ties"


@rule(
    source=SHORTLISTING,
    complexity=BY_SCORES,
    parameters={"size": size_or_ranking},
    variants=["size=2"],
    title=_size_priority_title,
    matters="Use it when you want a certain number of winners, but will not break a tie.",
)
def size_priority(election: Election, size: int | tuple[int, ...]) -> Outcome:
    """The fewest top scorers, at least `size`, that separate no equal scores. Given a ranking of sizes
    instead, the first of those that separates no equal scores. Everyone if there is none.

    >>> size_priority.using(size=2)(Election([{0, 1}, {0, 2}], candidates=4))
    Outcome([{0, 1, 2}])
    """
    gaps = _gaps(election)
    if isinstance(size, int):
        return _first(election, (cut for cut in gaps if cut >= size))
    return _first(election, (cut for cut in size if cut in gaps or cut in (0, election.n_candidates)))


@rule(
    source=SHORTLISTING,
    complexity=BY_SCORES,
    parameters={"size": positive_whole, "k": positive_whole},
    variants=["size=3,k=2"],
    title=lambda size, k: f"Top {size}, or fewer at a gap of {k}",
    matters="Use it when a shortlist has a target size, but should end early at a clear gap.",
)
def top_first_gap(election: Election, size: int, k: int) -> Outcome:
    """`first-gap` if that elects at most `size`, and otherwise `size-priority`.

    >>> top_first_gap.using(size=1, k=2)(Election([{0, 1}, {0}], candidates=3))
    Outcome([{0}])
    """
    gaps = _gaps(election)
    return _first(election, (cut for cut, gap in gaps.items() if gap >= k or cut >= size))


def _tightest_cuts(ranked: Sequence[int]) -> list[int]:
    # The squared distances within the two sides fall as the spread between their means grows.
    m, held = len(ranked), [0, *accumulate(ranked)]
    spread = {
        cut: Fraction((m * held[cut] - cut * held[m]) ** 2, cut * (m - cut))
        for cut in range(1, m)
        if ranked[cut - 1] != ranked[cut]
    }
    widest = max(spread.values(), default=0)
    return [cut for cut, value in spread.items() if value == widest] or [m]


@rule(
    source=f"clustering of scores, after {SHORTLISTING}",
    complexity=BY_SCORES,
    title="Two clusters",
    matters="Use it when the scores fall into a strong group and a weak one.",
)
def two_means(election: Election) -> Outcome:
    """Every cut in the falling order of scores with the least sum of squared distances from each side's
    mean score; everyone if all scores are equal.

    >>> two_means(Election([{0, 1}, {0}], candidates=3))
    Outcome([{0}, {0, 1}])
    """
    return Outcome.top(election.scores, _tightest_cuts(sorted(election.scores, reverse=True)))


# Forms for experiments, which decide many elections at once


def _batch_gaps(ranked: Scores) -> Scores:
    """Column j is the gap of cut j + 1, or 0 where there is no cut."""
    return ranked[:, :-1] - ranked[:, 1:]


def _batch_first(qualifies: Flags) -> Numbers:
    import numpy as np

    first: Numbers = np.pad(qualifies, ((0, 0), (0, 1)), constant_values=True).argmax(axis=1) + 1
    return first


@largest_gap.batch
def _largest_gap_batch(ranked: Scores, voters: int) -> Flags:
    gaps = _batch_gaps(ranked)
    return only_size(ranked, _batch_first(gaps == gaps.max(axis=1, keepdims=True, initial=1)))


@first_gap.batch
def _first_gap_batch(ranked: Scores, voters: int, k: int) -> Flags:
    return only_size(ranked, _batch_first(_batch_gaps(ranked) >= k))


@next_k.batch
def _next_batch(ranked: Scores, voters: int, k: int) -> Flags:
    held, m = ranked.cumsum(axis=1), ranked.shape[1]
    following = held[:, [min(place + k, m - 1) for place in range(m - 1)]] - held[:, :-1]
    return only_size(ranked, _batch_first(ranked[:, :-1] > following))


@size_priority.batch
def _size_priority_batch(ranked: Scores, voters: int, size: int | tuple[int, ...]) -> Flags:
    import numpy as np

    m, is_cut = ranked.shape[1], _batch_gaps(ranked) > 0
    if isinstance(size, int):
        is_cut[:, : size - 1] = False
        return only_size(ranked, _batch_first(is_cut))
    ranking = np.array([*(cut for cut in size if cut <= m), m])
    possible = np.pad(is_cut, ((0, 0), (1, 1)), constant_values=True)
    return only_size(ranked, ranking[possible[:, ranking].argmax(axis=1)])


@top_first_gap.batch
def _top_first_gap_batch(ranked: Scores, voters: int, size: int, k: int) -> Flags:
    gaps = _batch_gaps(ranked)
    qualifies = gaps >= k
    qualifies[:, size - 1 :] = gaps[:, size - 1 :] > 0
    return only_size(ranked, _batch_first(qualifies))


@two_means.batch
def _two_means_batch(ranked: Scores, voters: int) -> Flags:
    import numpy as np

    m, held = ranked.shape[1], ranked.cumsum(axis=1)
    cuts, is_cut = np.arange(1, m), _batch_gaps(ranked) > 0
    spread = is_cut * (m * held[:, :-1] - cuts * held[:, -1:]).astype(np.float64) ** 2 / (cuts * (m - cuts))
    wins = np.zeros((len(ranked), m + 1), dtype=np.bool_)
    # Floats shortlist the cuts, and fractions decide between them.
    wins[:, 1:m] = is_cut & (spread >= spread.max(axis=1, keepdims=True, initial=0) * (1 - 1e-9))
    wins[:, m] = ~is_cut.any(axis=1)
    for row in np.flatnonzero(wins.sum(axis=1) > 1):
        wins[row] = False
        wins[row, _tightest_cuts(ranked[row].tolist())] = True
    return wins


# Forms for the solver, where a proof cannot follow the code above


@two_means.encoding
def _two_means_encoding(election: SymbolicElection) -> Winners:
    m = election.n_candidates
    cuts = {committee: election.ahead(committee, 1) for committee in election.committees[1:-1]}
    total = election.approvals(election.candidates)
    # The square root of the spread in `_tightest_cuts`. What is squared there is positive at a cut.
    spread = {
        cut: election.over_power(
            m * election.approvals(cut) - len(cut) * total, len(cut) * (m - len(cut)), Fraction(1, 2)
        )
        for cut in cuts
    }
    winners = {
        cut: is_cut
        & election.all(~cuts[other] | (spread[cut] >= spread[other]) for other in cuts if other != cut)
        for cut, is_cut in cuts.items()
    }
    return winners | {election.everyone: ~election.any(cuts.values())}
