"""The rule has no favourites."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from varvote import HELD, Election, Findings, RuleFunction, Violation, axiom, changes

from ._shared import difference, outcome_follows

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        SymbolicElection,
        SymbolicRule,
    )

POSITION = 10
_MOST_MOVES = 4  # a longer trade is shown, not told


@axiom(
    casewise=True,
    group="symmetry",
    symmetry="voters",
    scores_suffice=True,
    title="Anonymity",
    matters="It matters whenever all voters are meant to count equally.",
)
def anonymity(rule: RuleFunction, election: Election) -> Findings:
    """Reordering the voters leaves the outcome as it is."""
    before = rule(election)
    for change in changes.reorderings(election):
        after = rule(change.election)
        if after is before or after == before:
            yield HELD
        else:
            effect = difference(election, before, after)
            yield Violation(f"The ballots stay the same, yet when {change}, {effect}.", change)


@axiom(
    casewise=True,
    group="symmetry",
    symmetry="candidates",
    scores_suffice=True,
    title="Neutrality",
    matters="It matters whenever a candidate's name or place on the ballot should make no difference.",
)
def neutrality(rule: RuleFunction, election: Election) -> Findings:
    """Permuting the candidates permutes the outcome in the same way."""
    before = rule(election)
    for change in changes.renamings(election):
        expected, after = before.renamed(change.new_index), rule(change.election)
        if after is expected or after == expected:
            yield HELD
        else:
            trade, effect = _trade(election, change.new_index), difference(election, expected, after)
            yield Violation(f"When {trade}, the result should follow the approvals: {effect}.", change)


def _trade(election: Election, new_index: Sequence[int]) -> str:
    """Words for who gets whose approvals."""
    moves = [(election.label(c), election.label(to)) for c, to in enumerate(new_index) if c != to]
    if len(moves) == 2:
        return f"{moves[0][0]} and {moves[0][1]} swap their approvals"
    if not 2 < len(moves) <= _MOST_MOVES:
        return "the candidates trade their approvals as shown"
    first, *middle, last = moves
    steps = [f"the approvals of {first[0]} go to {first[1]}", *(f"those of {c} to {to}" for c, to in middle)]
    return f"{', '.join(steps)} and those of {last[0]} to {last[1]}"


@neutrality.encoding
def _neutrality_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    # Every permutation is a product of exchanges of neighbours, and a proof covers all elections on the way.
    for c in election.candidates[1:]:
        origins = list(election.candidates)
        origins[c - 1], origins[c] = c, c - 1
        yield from outcome_follows(rule, election, origins)


@axiom(
    casewise=True,
    group="symmetry",
    scores_suffice=True,
    title="Reversal symmetry",
    matters="It matters when the same question could be asked the other way round: whom to leave out.",
)
def reversal_symmetry(rule: RuleFunction, election: Election) -> Findings:
    """Complementing every ballot complements every winning committee."""
    change = changes.complement(election)
    expected, after = rule(election).complemented(election.n_candidates), rule(change.election)
    if after is expected or after == expected:
        yield HELD
    else:
        yield Violation(
            "When every voter approves just those whom they did not approve before, winners and losers "
            f"should change places: {difference(election, expected, after)}.",
            change,
        )


@reversal_symmetry.encoding
def _reversal_symmetry_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    expected = {election.everyone - committee: wins for committee, wins in rule(election).wins.items()}
    return rule(election.complement()).differences(expected)
