"""Everyone above the average."""

from __future__ import annotations

from typing import TYPE_CHECKING

from varvote import Election, Outcome, rule

from ._shared import sizes_between

if TYPE_CHECKING:
    from ._shared import Flags, Scores

POSITION = 70


@rule(
    source="Duddy, Piggins and Zwicker (2016)",
    complexity="one pass over the scores",
    title="Above the mean",
    matters="Use it when the bar should adapt to how freely the voters approve.",
)
def mean(election: Election) -> Outcome:
    """Everyone above the mean score, with any subset of those exactly at it.

    >>> mean(Election([{0, 1}, {0}], candidates=3))
    Outcome([{0}, {0, 1}])
    """
    total, m = sum(election.scores), election.n_candidates
    above = [c for c, score in enumerate(election.scores) if score * m > total]
    return Outcome.choosing(above, [c for c, score in enumerate(election.scores) if score * m == total])


# Forms for experiments, which decide many elections at once


@mean.batch
def _mean_batch(ranked: Scores, voters: int) -> Flags:
    excess = ranked * ranked.shape[1] - ranked.sum(axis=1, keepdims=True)
    return sizes_between(ranked, (excess > 0).sum(axis=1), (excess >= 0).sum(axis=1))
