"""The fewest top scorers who hold most of the approvals."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING

from varvote import Election, Outcome, rule

from ._edges import EDGE_IN_TITLE, batch_size, edge_policy, top_scorers
from ._shared import BY_SCORES, PAPER, only_size

if TYPE_CHECKING:
    from ._shared import Flags, Scores

POSITION = 50


@rule(
    source=f"Kilgour (2016), as in {PAPER}; edge=in is after Lackner and Maly",
    complexity=BY_SCORES,
    parameters={"edge": edge_policy},
    variants=["", "edge=in"],
    title=lambda edge: "First majority" + EDGE_IN_TITLE[edge],
    matters="Use it when the list should be short if the voters agree, and longer if they are spread out.",
)
def first_majority(election: Election, edge: str = "tie") -> Outcome:
    """The shortest run of top scorers that holds strictly more than half of all approvals. With no
    approvals at all, the empty committee. `edge` says what happens to equal scores at the last place: by
    default each way of choosing among them wins.

    >>> first_majority(Election([{0, 1}, {0, 2}], candidates=3))
    Outcome([{0, 1}, {0, 2}])
    >>> first_majority.using(edge="in")(Election([{0, 1}, {0, 2}], candidates=3))
    Outcome([{0, 1, 2}])
    """
    total, held = sum(election.scores), accumulate(sorted(election.scores, reverse=True))
    size = next((size for size, part in enumerate(held, 1) if 2 * part > total), 0)
    return top_scorers(election.scores, size, edge)


@first_majority.batch
def _first_majority_batch(ranked: Scores, voters: int, edge: str) -> Flags:
    import numpy as np

    held = ranked.cumsum(axis=1)
    total = held[:, -1]
    size = np.where(total > 0, (2 * held > total[:, None]).argmax(axis=1) + 1, 0)
    return only_size(ranked, batch_size(ranked, size, edge))
