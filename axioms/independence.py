"""What should not matter does not."""

from __future__ import annotations

from typing import TYPE_CHECKING

from varvote import HELD, Election, Finding, Findings, RuleFunction, Violation, axiom, changes

from ._quota import inferred_quota
from ._shared import expect, outcome_follows
from ._words import FATE, counted

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        Formula,
        SymbolicElection,
        SymbolicOutcome,
        SymbolicRule,
    )

POSITION = 30
_FEW_VOTERS = 30


@axiom(
    group="independence",
    scores_suffice=True,
    casewise=True,
    title="A candidate's fate ignores rivals",
    matters="It matters when each candidate should be judged alone, as for an honour or a licence.",
)
def independence(rule: RuleFunction, election: Election) -> Findings:
    """Adding or withdrawing one approval of a candidate changes no other candidate's status."""
    if election.n_candidates == 1:
        return
    before = rule(election)
    for change in changes.flips(election):
        after = rule(change.election)
        if after is before:
            yield HELD
        elif moved := ((before.always ^ after.always) | (before.ever ^ after.ever)) - {change.candidate}:
            other = min(moved)
            name, was, now = election.label(other), FATE[before.status(other)], FATE[after.status(other)]
            sentence = f"{name} {was}. After {change}, {name} {now}, with the same approvals as before."
            yield Violation(sentence, change)
        else:
            yield HELD


def _status_differs(one: SymbolicOutcome, candidate: int, other: SymbolicOutcome, rival: int) -> Formula:
    return one.outranks(candidate, other, rival) | other.outranks(rival, one, candidate)


@independence.encoding
def _independence_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    before = rule(election)
    for flip in election.flips():
        after = rule(flip.election)
        for other in election.everyone - {flip.candidate}:
            yield flip.possible & _status_differs(before, other, after, other)


@axiom(
    group="independence",
    scores_suffice=True,
    casewise=True,
    title="One quota decides",
    matters="It matters when you want to announce beforehand how many approvals it takes to win.",
)
def threshold_property(rule: RuleFunction, election: Election) -> Findings:
    """Status follows one quota. With the same numbers of candidates and voters, let the first k voters
    approve only the first candidate, and the rest nobody. That candidate's status never falls as k grows,
    and every candidate with score k has that status."""
    outcome, n = rule(election), election.n_voters
    for c in changes.each(range(election.n_candidates)):
        score = election.scores[c]
        lone = changes.lone_support(election, score)
        due = rule(lone.election).status(0)
        if outcome.status(c) == due:
            yield HELD
        else:
            fate = FATE[outcome.status(c)]
            here = f"With {counted(score, 'approval')} out of {n:,}, {election.label(c)} {fate}"
            there = f"a candidate with just as many {FATE[due]}"
            yield Violation(f"{here}. Yet where no rival is approved, {there}.", lone)
        # Among many voters the loop below is a sample, and the scores at hand are where to look first.
        if n > _FEW_VOTERS and score < n:
            yield _status_never_falls(rule, election, score)
    for score in changes.each(range(n)):
        yield _status_never_falls(rule, election, score)


def _status_never_falls(rule: RuleFunction, election: Election, score: int) -> Finding:
    lower, higher = changes.lone_support(election, score), changes.lone_support(election, score + 1)
    was, now = rule(lower.election).status(0), rule(higher.election).status(0)
    if now >= was:
        return HELD
    fall = f"{FATE[was]} with {counted(score, 'approval')}, but {FATE[now]} with {score + 1:,}"
    return Violation(f"Where no rival is approved, {election.label(0)} {fall}.", lower, higher)


@threshold_property.encoding
def _threshold_property_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for c, score in enumerate(election.scores):
        yield _status_differs(rule(election), c, rule(election.lone_support(score)), 0)
    score = election.some_number("score")
    lower, higher = rule(election.lone_support(score)), rule(election.lone_support(score + 1))
    yield (score < election.n_voters) & lower.outranks(0, higher, 0)


threshold_property.remark(inferred_quota)


@axiom(
    group="independence",
    scores_suffice=True,
    casewise=True,
    title="Losers can withdraw",
    matters="It matters when a hopeless candidate may drop out or be disqualified after the vote.",
)
def independence_of_losers(rule: RuleFunction, election: Election) -> Findings:
    """Removing a candidate who is in no winning committee leaves the outcome as it is."""
    before = rule(election)
    if election.n_candidates > 1:
        for loser in changes.each([c for c in range(election.n_candidates) if c not in before.ever]):
            change = changes.removal(election, loser)
            yield expect(rule, change, before.renamed(change.new_index))


@independence_of_losers.encoding
def _independence_of_losers_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    if election.n_candidates > 1:
        for loser in election.candidates:
            for differs in outcome_follows(rule, election, sorted(election.everyone - {loser})):
                yield ~rule(election).ever[loser] & differs


@axiom(
    group="independence",
    scores_suffice=True,
    casewise=True,
    title="Unapproved candidates change nothing",
    matters="It matters when anyone can add a name to the ballot paper.",
)
def independence_of_unapproved(rule: RuleFunction, election: Election) -> Findings:
    """If anyone is approved, adding a candidate whom nobody approves leaves the outcome as it is."""
    if any(election.scores):
        yield expect(rule, changes.unapproved_candidate(election), rule(election))


@independence_of_unapproved.encoding
def _independence_of_unapproved_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for differs in outcome_follows(rule, election, [*election.candidates, None]):
        yield (election.approvals(election.candidates) >= 1) & differs


@axiom(
    group="independence",
    scores_suffice=True,
    casewise=True,
    title="Copies share their original's fate",
    matters="It matters when near-duplicates may stand, such as two versions of one proposal.",
)
def independence_of_clones(rule: RuleFunction, election: Election) -> Findings:
    """After a copy of a candidate is added, with the same approvers, the winners are exactly the old ones,
    each with the copy added where it holds the original."""
    before = rule(election)
    for change in changes.clonings(election):
        yield expect(rule, change, before.cloned(change.candidate, election.n_candidates))


@independence_of_clones.encoding
def _independence_of_clones_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for original in election.candidates:
        yield from outcome_follows(rule, election, [*election.candidates, original])


@axiom(
    group="independence",
    scores_suffice=True,
    casewise=True,
    title="Blank ballots change nothing",
    matters="It matters when handing in a blank ballot should be the same as staying at home.",
)
def independence_of_abstainers(rule: RuleFunction, election: Election) -> Findings:
    """Adding a voter with an empty ballot leaves the outcome as it is."""
    yield expect(rule, changes.newcomer(election, frozenset()), rule(election))


@independence_of_abstainers.encoding
def _independence_of_abstainers_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    return rule(election.adding(frozenset())).differences(rule(election).wins)
