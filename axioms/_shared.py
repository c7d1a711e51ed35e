"""Pieces that several groups use."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from varvote import HELD, Election, Finding, Outcome, RuleFunction, Violation
from varvote.changes import Change

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        SymbolicElection,
        SymbolicRule,
    )


def difference(election: Election, expected: Outcome, actual: Outcome) -> str:
    """Words for one way in which two unequal outcomes differ."""
    lost = expected.outside(actual)
    if lost is not None:
        return f"{election.label(lost)} should win and does not"
    return f"{election.label(actual.outside(expected) or ())} wins and should not"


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
