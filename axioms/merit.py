"""Higher scores count for more."""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations
from typing import TYPE_CHECKING

from varvote import HELD, Election, Findings, Outcome, RuleFunction, Status, Violation, axiom, changes
from varvote.parameters import positive_whole

from ._words import FATE, counted, listed, voters_of

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        Formula,
        Linear,
        SymbolicElection,
        SymbolicRule,
    )

POSITION = 50
Companions = list[tuple[int, frozenset[int]]]


@changes.shared
def _scoring_within(election: Election, least: int, most: int) -> Companions:
    """Each candidate with the others whose scores exceed theirs by that much, if there are any."""
    scores, everyone = election.scores, range(election.n_candidates)
    found = []
    for b in changes.each(everyone):
        if others := [a for a in everyone if a != b and least <= scores[a] - scores[b] <= most]:
            found.append((b, frozenset(others)))
    return found


@changes.shared
def _dominating(election: Election) -> Companions:
    """Each candidate with the others who have all of their approvers and more, if there are any."""
    found = []
    for b, higher in _scoring_within(election, 1, election.n_voters):
        if others := higher.intersection(*[ballot for ballot in election.tally if b in ballot]):
            found.append((b, others))
    return found


def _have_status(
    outcome: Outcome, election: Election, status: Status, whose: Callable[[int], bool]
) -> Findings:
    """Every candidate whose score passes the test has this status."""
    for c, score in enumerate(election.scores):
        if not whose(score):
            continue
        if outcome.status(c) == status:
            yield HELD
        else:
            approvers = voters_of(election, score) if score else "nobody"
            yield Violation(f"Though approved by {approvers}, {election.label(c)} {FATE[outcome.status(c)]}.")


def _bring_along(outcome: Outcome, election: Election, companions: Companions, because: str = "") -> Findings:
    """Every winning committee that holds a candidate holds that candidate's companions."""
    for b, due in companions:
        if b not in outcome.ever or due <= outcome.always or due <= outcome.holding(b).always:
            yield HELD
            continue
        a = min(due - outcome.holding(b).always)
        elected = f"{election.label(b)} ({counted(election.scores[b], 'approval')})"
        passed_over = f"{election.label(a)} ({election.scores[a]:,})"
        reason = because.format(a=election.label(a), b=election.label(b))
        if outcome.tied:
            committee = listed(election, outcome.holding(b).lacking(a).smallest())
            chooser = f"One of the tied committees, {committee},"
        else:
            chooser = "The rule"
        yield Violation(f"{chooser} elects {elected} but not {passed_over}{reason}.")


def _left_out(rule: SymbolicRule, election: SymbolicElection, due: Callable[[Linear], Formula]) -> Conditions:
    """For encodings: a candidate whose score makes them due is missing from a winning committee."""
    return (due(score) & ~rule(election).always[c] for c, score in enumerate(election.scores))


def _left_behind(
    rule: SymbolicRule, election: SymbolicElection, due: Callable[[int, int], Formula]
) -> Conditions:
    """For encodings: a winning committee holds b but not a, though due(a, b)."""
    for a, b in permutations(election.candidates, 2):
        apart = [committee for committee in election.committees if b in committee and a not in committee]
        yield due(a, b) & election.any(rule(election).wins[committee] for committee in apart)


@axiom(
    group="merit",
    casewise=True,
    scores_suffice=True,
    title="Approved by all, elected",
    matters="It matters when it would be indefensible to pass over someone whom every voter wants.",
)
def unanimity(rule: RuleFunction, election: Election) -> Findings:
    """A candidate whom every voter approves is in every winning committee."""
    return _have_status(rule(election), election, Status.ALWAYS, lambda score: score == election.n_voters)


@unanimity.encoding
def _unanimity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    return _left_out(rule, election, lambda score: score >= election.n_voters)


@axiom(
    group="merit",
    casewise=True,
    scores_suffice=True,
    title="Approved by none, not elected",
    matters="It matters when anyone can be nominated: a name on the ballot should not be enough to win.",
)
def anti_unanimity(rule: RuleFunction, election: Election) -> Findings:
    """If anyone is approved, a candidate whom nobody approves is in no winning committee."""
    if any(election.scores):
        yield from _have_status(rule(election), election, Status.NEVER, lambda score: score == 0)


@anti_unanimity.encoding
def _anti_unanimity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for c, score in enumerate(election.scores):
        yield (election.approvals(election.candidates) >= 1) & (score <= 0) & rule(election).ever[c]


@axiom(
    group="merit",
    casewise=True,
    scores_suffice=True,
    title="A majority is enough",
    matters="It matters when winning is a mark of merit and places are not scarce, as in a hall of fame.",
)
def majority(rule: RuleFunction, election: Election) -> Findings:
    """A candidate whom more than half of the voters approve is in every winning committee."""
    n = election.n_voters
    return _have_status(rule(election), election, Status.ALWAYS, lambda score: 2 * score > n)


@majority.encoding
def _majority_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    return _left_out(rule, election, lambda score: 2 * score > election.n_voters)


@axiom(
    group="merit",
    casewise=True,
    scores_suffice=True,
    title="Higher scores come first",
    matters="It matters when the scores are published: a loser with more approvals than a winner will ask "
    "why.",
)
def efficiency(rule: RuleFunction, election: Election) -> Findings:
    """Every winning committee that holds a candidate holds everyone with a higher score."""
    higher = _scoring_within(election, 1, election.n_voters)
    return _bring_along(rule(election), election, higher)


@efficiency.encoding
def _efficiency_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    return _left_behind(rule, election, lambda a, b: election.scores[a] > election.scores[b])


@axiom(
    group="merit",
    casewise=True,
    title="More of the same supporters come first",
    matters="It matters even where variety is wanted: nobody prefers a candidate to one who has all the "
    "same supporters and more.",
)
def dominance(rule: RuleFunction, election: Election) -> Findings:
    """Every winning committee that holds a candidate holds everyone who has all of that candidate's
    approvers and more."""
    because = ", though everyone who approves {b} approves {a} too"
    return _bring_along(rule(election), election, _dominating(election), because)


@dominance.encoding
def _dominance_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    def dominates(a: int, b: int) -> Formula:
        return (election.gain(b, frozenset([a])) <= 0) & (election.scores[a] > election.scores[b])

    return _left_behind(rule, election, dominates)


@axiom(
    group="merit",
    casewise=True,
    scores_suffice=True,
    title="Equal scores, equal fate",
    matters="It matters when you have no fair way to choose between candidates with the same score.",
)
def non_tiebreaking(rule: RuleFunction, election: Election) -> Findings:
    """No winning committee separates two candidates with equal scores."""
    return _bring_along(rule(election), election, _scoring_within(election, 0, 0))


@non_tiebreaking.encoding
def _non_tiebreaking_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    return _left_behind(rule, election, lambda a, b: election.scores[a] == election.scores[b])


@axiom(
    group="merit",
    casewise=True,
    scores_suffice=True,
    parameters={"gap": positive_whole},
    title=lambda gap: "Close scores, equal fate" if gap == 2 else f"Scores less than {gap} apart, equal fate",
    matters="It matters when scores are noisy, and a single ballot should not be all that separates a "
    "winner from a loser.",
)
def gap_stability(rule: RuleFunction, election: Election, gap: int = 2) -> Findings:
    """No winning committee separates two candidates whose scores differ by less than `gap`."""
    close = _scoring_within(election, 1 - gap, gap - 1)
    return _bring_along(rule(election), election, close, f", though their scores differ by less than {gap}")


@gap_stability.encoding
def _gap_stability_encoding(rule: SymbolicRule, election: SymbolicElection, gap: int) -> Conditions:
    scores = election.scores
    return _left_behind(
        rule, election, lambda a, b: (scores[a] - scores[b] < gap) & (scores[b] - scores[a] < gap)
    )
