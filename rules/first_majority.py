"""The fewest top scorers who hold most of the approvals."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING

from varvote import Election, Outcome, rule

from ._shared import BY_SCORES, PAPER, only_size

if TYPE_CHECKING:
    from varvote.encodings import (
        SymbolicElection,
        Winners,
    )

    from ._shared import Flags, Scores

POSITION = 50


@rule(source=f"Kilgour (2016), as in {PAPER}", complexity=BY_SCORES)
def first_majority(election: Election) -> Outcome:
    """The shortest run of top scorers that holds strictly more than half of all approvals, under every
    ordering of equal scores. With no approvals at all, the empty committee.

    >>> first_majority(Election([{0, 1}, {0, 2}], candidates=3))
    Outcome([{0, 1}, {0, 2}])
    """
    total, held = sum(election.scores), accumulate(sorted(election.scores, reverse=True))
    return Outcome.top(election.scores, [next((k for k, part in enumerate(held, 1) if 2 * part > total), 0)])


@first_majority.batch
def _first_majority_batch(ranked: Scores, voters: int) -> Flags:
    held = ranked.cumsum(axis=1)
    return only_size(ranked, ((2 * held > held[:, -1:]).argmax(axis=1) + 1) * (held[:, -1] > 0))


@first_majority.encoding
def _first_majority_encoding(election: SymbolicElection) -> Winners:
    total = election.approvals(election.candidates)
    most = {committee: 2 * election.approvals(committee) > total for committee in election.committees}
    winners = {
        committee: election.ahead(committee, 0)
        & enough
        & ~election.any(most[committee - {c}] for c in committee)
        for committee, enough in most.items()
    }
    return winners | {frozenset(): total <= 0}
