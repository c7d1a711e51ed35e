"""Checks a trace against the real rule, and looks for elections on which its floats decide otherwise."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from varvote.core.axiom import RuleFunction
from varvote.core.election import Election
from varvote.proofs.symbolic.elections import Candidates, election_of, values_of
from varvote.proofs.symbolic.formulas import Formula, TooLarge, any_of
from varvote.proofs.symbolic.substitution import Point
from varvote.proofs.tracing.paths import Search
from varvote.proofs.tracing.refusals import TooMuchWork

Wins = Mapping[Candidates, Formula]
_MOST_BOUNDARIES = 6
_SAMPLES = {1: 1000, 2: 300, 3: 60}  # elections along each boundary, by the number of candidates
_FEWEST_SAMPLES = 15
_MOST_LISTED_VOTERS = 200_000  # for a rule that goes through the voters one by one


class Disagreement(NamedTuple):
    election: Election
    real: list[Candidates]
    traced: list[Candidates]


def disagreement(wins: Wins, ask: RuleFunction, election: Election) -> Disagreement | None:
    point = Point(values_of(election))
    traced = [committee for committee, condition in wins.items() if point.holds(condition)]
    real = list(ask(election))
    return None if set(real) == set(traced) else Disagreement(election, real, traced)


def disagreements(
    wins: Wins, ask: RuleFunction, search: Search, elections: Iterable[Election]
) -> Iterator[Disagreement]:
    for election in dict.fromkeys(elections):
        if search.repeats_per_voter and election.n_voters > _MOST_LISTED_VOTERS:
            raise TooMuchWork
        if found := disagreement(wins, ask, election):
            yield found


def with_other_scores(elections: Iterable[Election]) -> Iterator[Election]:
    """As many voters, with one score or all set to a landmark, since a wrong turn shows only for some
    scores."""
    for election in elections:
        m, n = election.n_candidates, election.n_voters
        own = {f"s{c}": score for c, score in enumerate(election.scores)}
        for landmark in 0, 1, n // 2, n // 2 + 1, n - 1, n:
            for changed in [*([name] for name in own), own]:
                yield election_of({"n": n} | own | dict.fromkeys(changed, landmark), m)


def near_boundaries(search: Search) -> Iterator[Election]:
    """Elections in which a comparison of floats is an exact tie, or a rounded float is exactly whole."""
    boundaries = list(search.boundaries.items())
    spacing = max(1, len(boundaries) // _MOST_BOUNDARIES)
    for boundary, ways_there in boundaries[::spacing]:
        with suppress(TooMuchWork, TooLarge):
            yield from _along(search, boundary, any_of(ways_there))


def _along(search: Search, boundary: Formula, reached: Formula) -> Iterator[Election]:
    """A few elections on the boundary, and the lines through them. Scores of 0 seldom round badly."""
    unknown, samples = search.election, _SAMPLES.get(search.m, _FEWEST_SAMPLES)
    if search.repeats_per_voter:
        samples = min(samples, 100)
    inner = unknown.all((score >= 1) & (score < unknown.n_voters) for score in unknown.scores)
    start = search.example(reached, boundary & inner) or search.example(reached, boundary)
    if start is None:
        return
    first = values_of(election_of(start.values, search.m))
    steps = [first]
    if later := search.example(reached, boundary & (unknown.n_voters > first["n"])):
        second = values_of(election_of(later.values, search.m))
        steps.append({name: second.get(name, 0) - first.get(name, 0) for name in first | second})
    for step in steps:
        for times in range(samples):
            values = {name: first.get(name, 0) + times * step.get(name, 0) for name in first | step}
            if min(values.values()) < 0 or (search.repeats_per_voter and values["n"] > 2000):
                break
            yield election_of(values, search.m)
