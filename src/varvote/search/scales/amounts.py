"""How much each effort spends at scale. Work is counted in lines of Python, about ten million to a second."""

from __future__ import annotations

from typing import NamedTuple

from varvote.core.election import is_whole
from varvote.core.errors import InputError
from varvote.search.elections.enumeration import Shape
from varvote.search.scales.hints import Hints

SWEEPS_IN_A_ROUND = 2
"""They run side by side, so that a single rule uses two cores."""
USUAL_REACH = Shape(64, 10_000)
MOST_GIVEN = Shape(10_000, 10**9)


class Rounds(NamedTuple):
    """Shipped rules get the fewest, because a report has forty of them and tests hold their verdicts."""

    least: int
    shipped_by_scores: int
    shipped: int
    anyones: int
    """For a user's own rule or axiom."""
    with_a_large_number: int


class Amounts(NamedTuple):
    exploring: int
    """For finding elections, in one sweep."""
    trying: int
    """For each axiom, in one sweep."""
    changes: int
    """The changes of one kind that are drawn for an election, beyond the aimed ones."""
    costliest: int
    """The most for one call of the rule."""
    shrinking: int
    """For each counterexample."""
    rounds: Rounds
    hinted_reach: Shape
    """How far a rule's own numbers may take the search beyond the usual reach."""
    plain: int = 0
    """The plain random elections in one sweep, for an axiom that recasts whole ballots."""

    def for_calls_of(self, cost: int) -> Amounts:
        """More work where calls are costly, so that there is still a fair number of them."""
        times = min(1 + cost // 2_500, 6)
        return self._replace(exploring=self.exploring * times, trying=self.trying * times)

    def reach_for(self, hints: Hints, given: Shape | None) -> Shape:
        most = self.hinted_reach
        caps = [min(2 * whole + 2, most.candidates) for whole in hints.wholes if whole + 2 <= most.candidates]
        quorums = [min(6 * hints.largest, most.voters)]
        own = given or Shape(0, 0)
        return Shape(
            max(USUAL_REACH.candidates, own.candidates, *caps), max(USUAL_REACH.voters, own.voters, *quorums)
        )


AMOUNTS = {
    "quick": Amounts(1_200_000, 200_000, 2, 30_000, 400_000, Rounds(1, 1, 1, 1, 1), Shape(130, 10**6)),
    "standard": Amounts(
        1_500_000, 400_000, 6, 100_000, 6_000_000, Rounds(1, 3, 4, 6, 12), Shape(520, 10**8), 80
    ),
    "deep": Amounts(
        4_000_000, 1_500_000, 12, 400_000, 30_000_000, Rounds(3, 6, 12, 20, 40), Shape(2_100, 10**9), 300
    ),
}


def given_size(candidates: int | None, voters: int | None) -> Shape | None:
    """The size that the user asked for, checked, with 0 for a number that was not given."""
    for noun, number, most in zip(("candidates", "voters"), (candidates, voters), MOST_GIVEN, strict=True):
        if number is not None and not (is_whole(number) and 1 <= number <= most):
            raise InputError(f"The number of {noun} to search at must be from 1 to {most:,}, not {number!r}.")
    return Shape(int(candidates or 0), int(voters or 0)) if candidates or voters else None
