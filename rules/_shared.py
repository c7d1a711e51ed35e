"""Pieces that several families use."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from varvote.encodings import (
        SymbolicElection,
        Winners,
    )
    from varvote.solvers import Objective

    Scores = NDArray[np.int64]
    Flags = NDArray[np.bool_]
    Numbers = NDArray[np.integer]

PAPER = "Faliszewski, Slinko and Talmon, arXiv 1711.06641"
SHORTLISTING = "Lackner and Maly, Approval-Based Shortlisting"
BY_SCORES = "sorts the scores"


def share_in_words(share: Fraction) -> str:
    """A percentage where that is exact, such as 75%, and otherwise the fraction, such as 2/3."""
    percent = share * 100
    return f"{percent}%" if percent.denominator == 1 else str(share)


def sizes_between(ranked: Scores, least: Numbers, most: Numbers) -> Flags:
    """The batch answer in which every size from `least` to `most` wins."""
    import numpy as np

    sizes = np.arange(ranked.shape[1] + 1)
    return (least[:, None] <= sizes) & (sizes <= most[:, None])


def only_size(ranked: Scores, size: Numbers) -> Flags:
    return sizes_between(ranked, size, size)


def highest_worth(election: SymbolicElection, objective: Objective) -> Winners:
    """The encoding of `best_committees`."""
    m, worth = election.n_candidates, cache(objective.worth)
    return election.best_total(
        lambda ballot, committee: worth(len(ballot & committee), len(committee), len(ballot), m),
        objective.least_size,
    )
