"""Voters have someone on the committee."""

from __future__ import annotations

from typing import TYPE_CHECKING

from varvote import HELD, Election, Findings, RuleFunction, Violation, axiom, changes

from ._words import listed, voters_of, wins

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        SymbolicElection,
        SymbolicRule,
    )

POSITION = 70


@axiom(
    group="representation",
    casewise=True,
    title="Every voter gets someone",
    matters="It matters when each voter needs at least one acceptable option, as with dishes on a menu or "
    "dates for a meeting.",
)
def coverage(rule: RuleFunction, election: Election) -> Findings:
    """Every winning committee meets every non-empty ballot."""
    if not any(election.scores):
        return
    for committee in changes.winners(rule(election)):
        missed = next((ballot for ballot in election.tally if ballot and committee.isdisjoint(ballot)), None)
        if missed is None:
            yield HELD
        else:
            left_out = sum(
                n for ballot, n in election.tally.items() if ballot and committee.isdisjoint(ballot)
            )
            who = (
                "a voter who approves" if left_out == 1 else f"{left_out:,} voters, such as one who approves"
            )
            yield Violation(f"{wins(election, committee)}, with nobody for {who} {listed(election, missed)}.")


@coverage.encoding
def _coverage_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    return (is_winner & election.uncovered(committee) for committee, is_winner in rule(election).wins.items())


@axiom(
    group="representation",
    casewise=True,
    title="No spare winners",
    matters="It matters when each winner costs something, and is there only to serve voters whom no other "
    "winner serves.",
)
def irredundance(rule: RuleFunction, election: Election) -> Findings:
    """If anyone is approved, each member of a winning committee is its only member on some ballot."""
    if not any(election.scores):
        return
    for committee in filter(None, changes.winners(rule(election))):
        met = map(committee.intersection, election.tally)
        if spare := committee.difference(*[members for members in met if len(members) == 1]):
            member = election.label(min(spare))
            if election.scores[min(spare)]:
                reason = f"everyone who approves {member} has another winner"
            else:
                reason = f"nobody approves {member}"
            yield Violation(f"{wins(election, committee)}, but {member} is not needed: {reason}.")
        else:
            yield HELD


@irredundance.encoding
def _irredundance_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    approved = election.approvals(election.candidates) >= 1
    for committee, is_winner in rule(election).wins.items():
        yield approved & is_winner & election.any(election.gain(c, committee - {c}) <= 0 for c in committee)


@axiom(
    group="representation",
    casewise=True,
    title="A group worth a seat gets someone",
    matters="It matters when the winners speak for the voters: a united group as large as one seat's share "
    "should not be shut out.",
    note="Here a seat's share is the number of voters over the number elected. The variable-size literature"
    " divides by the number of candidates, as agreement-jr does.",
)
def justified_representation(rule: RuleFunction, election: Election) -> Findings:
    """For a non-empty winning committee S, no candidate is approved by n/|S| or more voters who approve
    none of S."""
    n, tally = election.n_voters, election.tally
    for committee in filter(None, changes.winners(rule(election))):
        support: dict[int, int] = {}
        for ballot in filter(committee.isdisjoint, tally):
            for candidate in ballot:
                support[candidate] = support.get(candidate, 0) + tally[ballot]
        if support and max(support.values()) * len(committee) >= n:
            candidate = max(sorted(support), key=support.__getitem__)
            group = f"a group large enough for a seat ({voters_of(election, support[candidate])})"
            unmet = f"gets nobody, though it agrees on {election.label(candidate)}"
            yield Violation(f"{wins(election, committee)}, but {group} {unmet}.")
        else:
            yield HELD


@justified_representation.encoding
def _justified_representation_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for committee, is_winner in rule(election).wins.items():
        if committee:
            groups = (election.gain(c, committee) for c in election.candidates)
            yield is_winner & election.any(group * len(committee) >= election.n_voters for group in groups)
