"""How many win."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import TYPE_CHECKING

from varvote import HELD, Election, Findings, RuleFunction, Violation, axiom, changes
from varvote.changes import Change

from ._words import compared, counted, has_ties, wins

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        SymbolicElection,
        SymbolicOutcome,
        SymbolicRule,
    )

POSITION = 60


@axiom(
    group="size",
    casewise=True,
    scores_suffice=True,
    title="No ties",
    matters="It matters when you need one answer and have no run-off or casting vote.",
)
def resoluteness(rule: RuleFunction, election: Election) -> Findings:
    """Exactly one committee wins."""
    outcome = rule(election)
    if outcome.tied:
        one, other = outcome.first(2)[0]
        yield Violation(f"{wins(election, one)}, and so does {compared(election, one, other)}.")
    else:
        yield HELD


@resoluteness.encoding
def _resoluteness_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    yield election.any(one & other for one, other in combinations(rule(election).wins.values(), 2))


@axiom(
    group="size",
    casewise=True,
    scores_suffice=True,
    title="Someone wins",
    matters="It matters when a prize must be given or a post must be filled.",
)
def non_emptiness(rule: RuleFunction, election: Election) -> Findings:
    """If anyone is approved, the empty committee does not win."""
    if any(election.scores):
        outcome = rule(election)
        if frozenset() not in outcome:
            yield HELD
        else:
            top = max(election.scores)
            leader = f"{election.label(election.scores.index(top))} has {counted(top, 'approval')}"
            result = "The empty committee is among the winners" if has_ties(outcome) else "Nobody is elected"
            yield Violation(f"{result}, though {leader}.")


@non_emptiness.encoding
def _non_emptiness_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    yield (election.approvals(election.candidates) >= 1) & rule(election).wins[frozenset()]


@axiom(
    group="size",
    casewise=True,
    scores_suffice=True,
    title="Not everyone wins",
    matters="It matters when the point of the vote is to narrow the field.",
)
def selectivity(rule: RuleFunction, election: Election) -> Findings:
    """Unless all scores are equal, the committee of everyone does not win."""
    if len(set(election.scores)) > 1:
        outcome = rule(election)
        if outcome.greatest_size < election.n_candidates:
            yield HELD
        else:
            spread = f"from {min(election.scores):,} to {max(election.scores):,}"
            result = (
                "The committee of everyone is among the winners"
                if has_ties(outcome)
                else "Everyone is elected"
            )
            yield Violation(f"{result}, though the scores range {spread}.")


@selectivity.encoding
def _selectivity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    differ = election.any(score != election.scores[0] for score in election.scores)
    yield differ & rule(election).wins[election.everyone]


@axiom(
    group="size",
    casewise=True,
    scores_suffice=True,
    title="Ties agree on how many win",
    matters="It matters when you must budget for the number of winners before a tie is broken.",
)
def uniform_size(rule: RuleFunction, election: Election) -> Findings:
    """All winning committees have one size."""
    outcome = rule(election)
    if outcome.least_size == outcome.greatest_size:
        yield HELD
    else:
        smallest, largest = outcome.smallest(), outcome.largest()
        yield Violation(
            f"{wins(election, smallest)}, and so does {compared(election, smallest, largest)}, "
            f"so the number elected could be {len(smallest):,} or {len(largest):,}."
        )


@uniform_size.encoding
def _uniform_size_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    return (one & other for one, other in combinations(rule(election).has_size, 2))


def _least_size_moves(
    rule: RuleFunction, election: Election, tried: Iterable[Change], allowed: Callable[[int], bool]
) -> Findings:
    before = rule(election).least_size
    for change in tried:
        after = rule(change.election).least_size
        if after == before or allowed(after - before):
            yield HELD
        else:
            is_tied = has_ties(rule(election)) or has_ties(rule(change.election))
            number = "The fewest that could be elected" if is_tied else "The number elected"
            move = "rises" if after > before else "falls"
            yield Violation(f"{number} {move} from {before:,} to {after:,} after {change}.", change)


def _least_size_falls(before: SymbolicOutcome, after: SymbolicOutcome, by: int) -> Conditions:
    """For encodings: the ways in which the least size falls by that much or more."""
    sizes = range(len(before.has_size) - by)
    return (after.least_size_within(size) & ~before.least_size_within(size + by - 1) for size in sizes)


@axiom(
    group="size",
    casewise=True,
    scores_suffice=True,
    title="More approvals, no fewer winners",
    matters="It matters when winning is a mark of merit: more generous ballots should not shorten the list.",
)
def size_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """One more approval never lowers the least size of a winning committee."""
    return _least_size_moves(rule, election, changes.additions(election), lambda step: step >= 0)


@size_monotonicity.encoding
def _size_monotonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for flip in election.additions():
        yield flip.possible & election.any(_least_size_falls(rule(election), rule(flip.election), 1))


@axiom(
    group="size",
    casewise=True,
    title="More approvals, no more winners",
    matters="It matters when the aim is to satisfy everyone with few winners: voters who are easier to "
    "please should not need more.",
)
def size_antitonicity(rule: RuleFunction, election: Election) -> Findings:
    """One more approval on a non-empty ballot never raises the least size of a winning committee."""
    ballots = election.ballots
    additions = (change for change in changes.additions(election) if ballots[change.voter])
    return _least_size_moves(rule, election, additions, lambda step: step <= 0)


@size_antitonicity.encoding
def _size_antitonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for flip in election.additions():
        if flip.ballot:
            yield flip.possible & election.any(_least_size_falls(rule(flip.election), rule(election), 1))


@axiom(
    group="size",
    casewise=True,
    scores_suffice=True,
    title="One approval moves the size by at most one",
    matters="It matters when you plan for the number of winners, and a recount should not change it much.",
)
def size_stability(rule: RuleFunction, election: Election) -> Findings:
    """Adding or withdrawing one approval changes the least size of a winning committee by at most one."""
    return _least_size_moves(rule, election, changes.flips(election), lambda step: abs(step) <= 1)


@size_stability.encoding
def _size_stability_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for flip in election.flips():
        before, after = rule(election), rule(flip.election)
        yield flip.possible & election.any(
            [*_least_size_falls(before, after, 2), *_least_size_falls(after, before, 2)]
        )
