"""The rule has no favourites."""

from __future__ import annotations

from typing import TYPE_CHECKING

from varvote import Election, Findings, RuleFunction, axiom, changes

from ._shared import expect, outcome_follows

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        SymbolicElection,
        SymbolicRule,
    )

POSITION = 10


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
        yield expect(rule, change, before)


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
        yield expect(rule, change, before.renamed(change.new_index))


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
    yield expect(rule, changes.complement(election), rule(election).complemented(election.n_candidates))


@reversal_symmetry.encoding
def _reversal_symmetry_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    expected = {election.everyone - committee: wins for committee, wins in rule(election).wins.items()}
    return rule(election.complement()).differences(expected)
