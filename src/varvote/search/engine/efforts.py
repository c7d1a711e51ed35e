"""How far each effort searches. These are amounts of work, never times, so that a seed fixes the report."""

from dataclasses import dataclass

from varvote.core.errors import unknown
from varvote.search.elections.enumeration import Kind, Shape

CALL_LIMIT = 5.0
"""The seconds after which a call counts as hung. This one is a time, since it only ends what would not."""


@dataclass(frozen=True)
class Effort:
    """The sizes, m + n, and the numbers of elections that one level of search covers."""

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
    minimising: int
    """The elections that may be searched to show that one counterexample is the smallest."""
    blocs: tuple[tuple[Kind, Shape], ...] = ()
    """Families of regular elections, and their largest shapes, for the axioms that change nothing."""


EFFORTS = {
    effort.name: effort
    for effort in (
        Effort(
            "quick",
            complete=7,
            multisets=7,
            labelled=6,
            score_vectors=6,
            further=(1, 1, 1, 1, 0),
            thin=100,
            thin_with_changes=30,
            thinnest=12,
            minimising=1_000,
        ),
        Effort(
            "standard",
            complete=9,
            multisets=9,
            labelled=7,
            score_vectors=7,
            further=(1, 2, 1, 0, 0),
            thin=700,
            thin_with_changes=100,
            thinnest=18,
            minimising=100_000,
            blocs=((Kind.TWO_BLOCS, Shape(7, 12)),),
        ),
        Effort(
            "deep",
            complete=11,
            multisets=10,
            labelled=8,
            score_vectors=10,
            further=(0, 1, 0, 0, 0),
            thin=4_000,
            thin_with_changes=1_000,
            thinnest=30,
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
