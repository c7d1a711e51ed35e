"""Pieces that several groups use."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from varvote import HELD, Election, Finding, Outcome, RuleFunction, Violation
from varvote.changes import Change

from ._words import shift, the_committee

if TYPE_CHECKING:
    from varvote.encodings import (
        Candidates,
        Conditions,
        Formula,
        SymbolicElection,
        SymbolicOutcome,
        SymbolicRule,
    )


def difference(election: Election, expected: Outcome, actual: Outcome) -> str:
    """Words for one way in which two unequal outcomes differ."""
    lost = expected.outside(actual)
    if lost is None:
        return f"{the_committee(election, actual.outside(expected) or ())} wins too, and should not"
    due = f"{the_committee(election, lost)} should win"
    if expected.tied or actual.tied:
        return f"{due}, but does not"
    return f"{due}, but {shift(election, lost, actual.one())}"


def expect(rule: RuleFunction, change: Change, expected: Outcome) -> Finding:
    """The outcome after the change is exactly the expected one."""
    actual = rule(change.election)
    if actual is expected or actual == expected:
        return HELD
    shown = Election([()], change.labels) if change.labels else change.election
    return Violation(f"After {change}, {difference(shown, expected, actual)}.", change)


def outcome_follows(
    rule: SymbolicRule, election: SymbolicElection, origins: Sequence[int | None]
) -> Conditions:
    """For encodings: the ways in which the outcome can fail to follow when each candidate c takes the
    approvers of `origins[c]`."""
    return rule(election.drawn_from(origins)).differences(rule(election).drawn_from(origins))


def all_nearer(
    election: SymbolicElection, ballot: Candidates, before: SymbolicOutcome, after: SymbolicOutcome
) -> Formula:
    """For encodings: every winner after is nearer to the ballot than every winner before."""
    cases = []
    for radius in range(election.n_candidates):
        was_within = election.any(wins for c, wins in before.wins.items() if len(c ^ ballot) <= radius)
        is_beyond = election.any(wins for c, wins in after.wins.items() if len(c ^ ballot) > radius)
        cases.append(~was_within & ~is_beyond)
    return election.any(cases)
