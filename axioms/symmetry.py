"""The rule has no favourites."""

from varvote import Election, Findings, RuleFunction, axiom, changes

from ._shared import expect

POSITION = 10


@axiom(group="symmetry", symmetry="voters", scores_suffice=True)
def anonymity(rule: RuleFunction, election: Election) -> Findings:
    """Reordering the voters leaves the outcome as it is."""
    before = rule(election)
    for change in changes.reorderings(election):
        yield from expect(rule, change, before)


@axiom(group="symmetry", symmetry="candidates", scores_suffice=True)
def neutrality(rule: RuleFunction, election: Election) -> Findings:
    """Permuting the candidates permutes the outcome in the same way."""
    before = rule(election)
    for change in changes.renamings(election):
        yield from expect(rule, change, before.renamed(change.new_index))


@axiom(group="symmetry", scores_suffice=True)
def reversal_symmetry(rule: RuleFunction, election: Election) -> Findings:
    """Complementing every ballot complements every winning committee."""
    yield from expect(rule, changes.complement(election), rule(election).complemented(election.n_candidates))
