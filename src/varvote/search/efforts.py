"""How far each effort searches. These are amounts of work, never times, so that a seed fixes the report."""

from dataclasses import dataclass
from typing import NamedTuple

from varvote.core.errors import unknown
from varvote.search.enumeration import Kind, Shape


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
    """The same for those two axioms, where the rule reads only scores."""
    further: tuple[int, ...]
    """With few candidates, this many sizes beyond `complete`, for each `Demand` of an axiom."""
    thin: int
    """Beyond that, the shapes with at most this many elections to try."""
    thin_with_changes: int
    """The same, for an axiom that changes the election, which costs more."""
    thinnest: int
    """The largest m + n of a thin shape."""
    draws: int
    """Random elections on each rung."""
    changes: int
    """The changes of one kind tried on a random election."""
    minimising: int
    """The elections that may be searched to show that one counterexample is the smallest."""
    blocs: tuple[tuple[Kind, Shape], ...] = ()
    """Families of regular elections, and their largest shapes, for the axioms that change nothing."""


EFFORTS = {
    effort.name: effort
    for effort in (
        Effort("quick", 7, 7, 6, 6, (1, 1, 1, 1, 0), 100, 30, 12, draws=10, changes=8, minimising=1_000),
        Effort(
            "standard",
            9,
            9,
            7,
            7,
            (1, 2, 1, 0, 0),
            700,
            100,
            18,
            draws=40,
            changes=8,
            minimising=100_000,
            blocs=((Kind.TWO_BLOCS, Shape(7, 12)),),
        ),
        Effort(
            "deep",
            11,
            10,
            8,
            10,
            (0, 1, 0, 0, 0),
            4_000,
            1_000,
            30,
            draws=400,
            changes=24,
            minimising=600_000,
            blocs=((Kind.TWO_BLOCS, Shape(10, 20)), (Kind.THREE_BLOCS, Shape(10, 10))),
        ),
    )
}


def get_effort(name: "str | Effort") -> Effort:
    if isinstance(name, Effort):
        return name
    if name not in EFFORTS:
        raise unknown("effort", str(name), EFFORTS)
    return EFFORTS[name]
