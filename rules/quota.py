"""Rules that elect everyone who reaches a score."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from varvote import Election, rule
from varvote.parameters import proportion

from ._shared import PAPER, only_size, share_in_words

if TYPE_CHECKING:
    from ._shared import Flags, Scores

POSITION = 10
_LINEAR = "one pass over the scores"


def _reaching(election: Election, quota: int) -> set[int]:
    return {c for c, score in enumerate(election.scores) if score >= quota}


def _quota(share: Fraction, voters: int) -> int:
    return -(-share.numerator * voters // share.denominator)


@rule(
    source=PAPER,
    complexity=_LINEAR,
    title="Approval voting",
    matters="Use it when only the best should win, and a tie for first place may be shared.",
)
def av(election: Election) -> set[int]:
    """Approval voting: the one set of all candidates with the top score.

    >>> av(Election([{0, 1}, {0, 1, 2}], candidates=3))
    Outcome([{0, 1}])
    """
    return _reaching(election, max(election.scores))


@rule(
    source=f"Brams, Kilgour and Sanver (2007), as in {PAPER}",
    complexity=_LINEAR,
    title="Majority voting",
    matters="Use it when each candidate is a separate yes-or-no question.",
    note="This rule elects those at exactly half. Brams, Kilgour and Sanver's keeps the tie, which is nav. "
    "Lackner and Maly's majority is strict, which is nav:pick=smallest.",
)
def mv(election: Election) -> set[int]:
    """Majority voting: the one set of candidates whom at least half of the voters approve.

    >>> mv(Election([{0, 1}, {0}], candidates=3))
    Outcome([{0, 1}])
    """
    return _reaching(election, (election.n_voters + 1) // 2)


@rule(
    source=PAPER,
    complexity=_LINEAR,
    parameters={"share": proportion},
    variants=["share=3/4"],
    title=lambda share: f"Quota of {share_in_words(share)}",
    matters="Use it when winning should take a fixed share of the voters, as in a hall of fame.",
)
def quota(election: Election, share: Fraction) -> set[int]:
    """The one set of candidates whom at least `share` of the voters approve.

    >>> quota.using(share="3/4")(Election([{0, 1}, {0}], candidates=3))
    Outcome([{0}])
    """
    return _reaching(election, _quota(share, election.n_voters))


@rule(
    source=PAPER,
    complexity=_LINEAR,
    title="Unanimity voting",
    matters="Use it when every voter should have a veto.",
)
def uv(election: Election) -> set[int]:
    """Unanimity voting: the one set of candidates whom every voter approves.

    >>> uv(Election([{0}, {1}], candidates=2))
    Outcome([set()])
    """
    return _reaching(election, election.n_voters)


# Forms for experiments, which decide many elections at once


@av.batch
def _av_batch(ranked: Scores, voters: int) -> Flags:
    return only_size(ranked, (ranked == ranked[:, :1]).sum(axis=1))


@mv.batch
def _mv_batch(ranked: Scores, voters: int) -> Flags:
    return _quota_batch(ranked, voters, Fraction(1, 2))


@quota.batch
def _quota_batch(ranked: Scores, voters: int, share: Fraction) -> Flags:
    return only_size(ranked, (ranked >= _quota(share, voters)).sum(axis=1))


@uv.batch
def _uv_batch(ranked: Scores, voters: int) -> Flags:
    return _quota_batch(ranked, voters, Fraction(1))
