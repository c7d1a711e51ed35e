"""What happens to candidates with equal scores when the last place falls among them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from varvote import Outcome

if TYPE_CHECKING:
    from ._shared import Numbers, Scores

EDGE_IN_TITLE = {"tie": "", "in": ", ties in", "out": ", ties out"}


def edge_policy(given: Any) -> str:
    if not isinstance(given, str) or given not in EDGE_IN_TITLE:
        raise ValueError(
            "tie (each way of choosing among equal scores at the last place wins), in (they all win) or out "
            "(none of them does, unless all fit)"
        )
    return given


def top_scorers(scores: Sequence[int], size: int, edge: str) -> Outcome:
    """The `size` highest scorers, with equal scores at the last place treated as `edge` says."""
    if edge != "tie" and 0 < size < len(scores):
        ranked = sorted(scores, reverse=True)
        last_in, first_out = ranked[size - 1], ranked[size]
        if edge == "in":
            size = len([score for score in scores if score >= last_in])
        else:
            size = len([score for score in scores if score > first_out])
    return Outcome.top(scores, [size])


def batch_size(ranked: Scores, size: Numbers, edge: str) -> Numbers:
    """The number that `top_scorers` elects in each election of a batch."""
    import numpy as np

    if edge == "tie":
        return size
    # A score above all and one below all stand in at the two ends, where nobody is last in or first out.
    padded = np.pad(ranked, ((0, 0), (1, 1)), constant_values=(ranked.max(initial=0) + 1, -1))
    rows = np.arange(len(ranked))
    last_in, first_out = padded[rows, size], padded[rows, size + 1]
    elected = ranked >= last_in[:, None] if edge == "in" else ranked > first_out[:, None]
    sizes: Numbers = elected.sum(axis=1)
    return sizes
