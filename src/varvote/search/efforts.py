"""How far each effort searches. These are amounts of work, never times, so that a seed fixes the report."""

from dataclasses import dataclass
from typing import NamedTuple

from varvote.core.errors import unknown


class Rung(NamedTuple):
    """A range of shapes for random elections."""

    min_candidates: int
    max_candidates: int
    min_voters: int
    max_voters: int


# A rule gets these in order, for as long as it stays cheap.
RUNGS = (Rung(2, 5, 4, 10), Rung(4, 7, 4, 14), Rung(2, 5, 11, 40), Rung(6, 9, 2, 24), Rung(9, 12, 8, 40))


@dataclass(frozen=True)
class Effort:
    name: str
    complete: int
    """Every election with m + n up to this, where renaming may be exploited."""
    multisets: int
    """The same, for a rule that is anonymous but not neutral."""
    labelled: int
    """The same with no symmetry assumed, as for anonymity and neutrality themselves."""
    score_vectors: int
    """The same with no symmetry assumed, for a rule that reads only scores."""
    thin: int
    """Beyond that, shapes with at most this many elections up to renaming."""
    thin_scores: int
    """Or with at most this many sorted score vectors, where those suffice."""
    draws: int
    """Random elections on each rung."""
    changes: int
    """The changes of one kind tried on a random election."""
    minimising: int
    """The elections that may be searched to show that one counterexample is the smallest."""


EFFORTS = {
    effort.name: effort
    for effort in (
        Effort("quick", 8, 7, 6, 7, thin=40, thin_scores=100, draws=10, changes=8, minimising=2_000),
        Effort("standard", 10, 9, 7, 9, thin=200, thin_scores=600, draws=40, changes=10, minimising=100_000),
        Effort(
            "deep", 11, 10, 8, 10, thin=2_500, thin_scores=5_000, draws=400, changes=24, minimising=600_000
        ),
    )
}


def get_effort(name: "str | Effort") -> Effort:
    if isinstance(name, Effort):
        return name
    if name not in EFFORTS:
        raise unknown("effort", str(name), EFFORTS)
    return EFFORTS[name]
