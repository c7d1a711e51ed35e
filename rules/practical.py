"""Quotas as organisations write them: with a floor and a ceiling, or measured against the leader."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING, Any

from varvote import Election, Outcome, rule
from varvote.parameters import positive_whole, proportion

from ._edges import EDGE_IN_TITLE, batch_size, edge_policy, top_scorers
from ._shared import BY_SCORES, SHORTLISTING, only_size, share_in_words

if TYPE_CHECKING:
    from ._shared import Flags, Scores

POSITION = 90


def whole_number(given: Any) -> int:
    if str(given).strip() == "0":
        return 0
    with suppress(ValueError):
        return positive_whole(given)
    raise ValueError("a whole number, 0 or more")


def _bounded_title(share: Fraction, least: int, most: int | None, edge: str) -> str:
    if most is None:
        seats = f", at least {least}" if least else ""
    elif least >= most:
        seats = f", exactly {most}"
    else:
        seats = f", {least} to {most} seats" if least else f", at most {most}"
    return f"Quota of {share_in_words(share)}{seats}{EDGE_IN_TITLE[edge]}"


@rule(
    source="after the practice of halls of fame and arbitration committees",
    complexity=BY_SCORES,
    parameters={"share": proportion, "least": whole_number, "most": whole_number, "edge": edge_policy},
    variants=["share=1/2,least=1,most=3"],
    title=_bounded_title,
    matters="Use it when a fixed share should be enough, but you need a few winners and have room for only "
    "so many.",
)
def bounded_quota(
    election: Election, share: Fraction, least: int = 0, most: int | None = None, edge: str = "tie"
) -> Outcome:
    """The top k, where k is the number whom at least `share` of the voters approve, raised to `least` and
    then cut to `most`. `edge` says what happens to equal scores at the last place: by default each way of
    choosing among them wins.

    >>> bounded_quota.using(share="75%", least=2, most=3)(Election([{0, 1}, {0, 2}], candidates=4))
    Outcome([{0, 1}, {0, 2}])
    """
    bar = share.numerator * election.n_voters
    qualified = len([score for score in election.scores if score * share.denominator >= bar])
    size = min(max(qualified, least), election.n_candidates)
    if most is not None:
        size = min(size, most)
    return top_scorers(election.scores, size, edge)


@bounded_quota.batch
def _bounded_quota_batch(
    ranked: Scores, voters: int, share: Fraction, least: int, most: int | None, edge: str
) -> Flags:
    m = ranked.shape[1]
    qualified = (ranked >= ceil(share * voters)).sum(axis=1)
    ceiling = m if most is None else min(most, m)
    size = qualified.clip(min(least, ceiling), ceiling)
    return only_size(ranked, batch_size(ranked, size, edge))


@rule(
    source=f"after {SHORTLISTING}",
    complexity="one pass over the scores",
    parameters={"share": proportion},
    variants=["share=1/2"],
    title=lambda share: f"At least {share_in_words(share)} of the top score",
    matters="Use it when the bar should follow the leader, so that someone wins however sparing the voters "
    "are.",
)
def top_share(election: Election, share: Fraction) -> set[int]:
    """The one set of candidates whose score is at least `share` of the top score.

    >>> top_share.using(share="50%")(Election([{0, 1}, {0}, set(), set()], candidates=3))
    Outcome([{0, 1}])
    """
    bar = share.numerator * max(election.scores)
    return {c for c, score in enumerate(election.scores) if score * share.denominator >= bar}


@top_share.batch
def _top_share_batch(ranked: Scores, voters: int, share: Fraction) -> Flags:
    import numpy as np

    # Python's integers find each bar, since a fine share times a score could overflow numpy's.
    tops, which = np.unique(ranked[:, 0], return_inverse=True)
    bars = np.array([ceil(share * top) for top in tops.tolist()], np.int64)
    return only_size(ranked, (ranked >= bars[which, None]).sum(axis=1))
