"""Electorates that agree still agree when they vote together."""

from __future__ import annotations

from typing import TYPE_CHECKING

from varvote import HELD, Election, Findings, RuleFunction, Violation, axiom, changes

from ._shared import all_nearer, expect
from ._words import closer, listed, shift, the_committee

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        SymbolicElection,
        SymbolicRule,
    )

POSITION = 40


@axiom(
    group="electorate",
    casewise=True,
    title="Groups that agree still agree together",
    matters="It matters when districts or chambers are counted apart: a result that they share should also "
    "be the result of the joint count.",
)
def consistency(rule: RuleFunction, election: Election) -> Findings:
    """When two groups of voters have a winning committee in common, together they elect exactly the
    committees that they have in common."""
    together = rule(election)
    for one, other in changes.splits(election):
        shared = rule(one.election) & rule(other.election)
        if shared is not together and not shared:
            continue
        if shared is together or shared == together:
            yield HELD
        else:
            lost = shared.outside(together)
            if lost is None:
                extra = the_committee(election, together.outside(shared) or ())
                result = f"{extra} wins too, though not in both groups"
            elif together.tied:
                result = "it does not win"
            else:
                result = shift(election, lost, together.one())
            agreed = the_committee(election, shared.one() if lost is None else lost)
            yield Violation(
                f"Two groups of voters each elect {agreed}, but counted together, {result}.", one, other
            )


@consistency.encoding
def _consistency_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    is_split, one, other = election.split()
    shared = {committee: wins & rule(other).wins[committee] for committee, wins in rule(one).wins.items()}
    for difference_together in rule(election).differences(shared):
        yield is_split & election.any(shared.values()) & difference_together


@axiom(
    group="electorate",
    casewise=True,
    scores_suffice=True,
    title="Only proportions count",
    matters="It matters when turnout varies: the same opinions in the same proportions should elect the "
    "same people.",
)
def homogeneity(rule: RuleFunction, election: Election) -> Findings:
    """Two copies of the electorate, and three, give the same outcome as one."""
    for times in (2, 3):
        yield expect(rule, changes.copies(election, times), rule(election))


@homogeneity.encoding
def _homogeneity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for times in (2, 3):
        yield from rule(election.copies(times)).differences(rule(election).wins)


@axiom(
    group="electorate",
    casewise=True,
    title="Voting never backfires",
    matters="It matters when voting is optional: nobody should have been better off staying at home.",
)
def participation(rule: RuleFunction, election: Election) -> Findings:
    """With two voters or more, no voter can, by staying away, make every winning committee nearer to their
    ballot than every winning committee was."""
    before = rule(election)
    for change in changes.departures(election):
        ballot = election.ballots[change.voter]
        nearest = before.distances(ballot)[0]
        after = rule(change.election) if nearest else before  # nothing is nearer than the ballot itself
        if after is before or after.distances(ballot)[1] >= nearest:
            yield HELD
        else:
            approved = listed(election, ballot) if ballot else "nobody"
            who = f"Voter {change.voter + 1:,}, who approves {approved},"
            gain = closer(election, ballot, before, after)
            yield Violation(f"{who} does better to stay away. {gain}", change)


@participation.encoding
def _participation_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for ballot, count in election.tally.items():
        gains = all_nearer(election, ballot, rule(election), rule(election.adding(ballot, -1)))
        yield (count >= 1) & (election.n_voters >= 2) & gains
