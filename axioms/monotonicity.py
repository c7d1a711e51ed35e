"""More support does no harm."""

from varvote import HELD, Election, Findings, RuleFunction, Violation, axiom, changes
from varvote.changes import Change

POSITION = 20


def _dethroned(election: Election, committee: frozenset[int] | None, change: Change) -> Violation:
    return Violation(f"{election.label(committee or ())} wins, but not after {change}.", change)


@axiom(group="monotonicity", scores_suffice=True)
def candidate_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """One more approval of a candidate never lowers that candidate's status."""
    before = rule(election)
    for change in changes.additions(election):
        c = change.candidate
        after = rule(change.election) if c in before.ever else before  # no status is lower than never
        if after is before or after.status(c) >= before.status(c):
            yield HELD
        else:
            fall = f"from winning {before.status(c)} to winning {after.status(c)}"
            yield Violation(f"{election.label(c)} falls {fall} after {change}.", change)


@axiom(group="monotonicity", scores_suffice=True)
def support_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A winning committee still wins after one more approval of one of its members."""
    before = rule(election)
    for change in changes.additions(election):
        if change.candidate in before.ever:
            after = rule(change.election)
            lost = None if after is before else before.holding(change.candidate).outside(after)
            yield HELD if lost is None else _dethroned(election, lost, change)


@axiom(group="monotonicity", scores_suffice=True)
def withdrawal_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A winning committee still wins after one approval of a non-member is withdrawn."""
    before = rule(election)
    for change in changes.withdrawals(election):
        if change.candidate not in before.always:
            after = rule(change.election)
            lost = None if after is before else before.lacking(change.candidate).outside(after)
            yield HELD if lost is None else _dethroned(election, lost, change)


@axiom(group="monotonicity")
def set_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A winning committee still wins after a voter who approved none of it adds all of it."""
    for committee in changes.winners(rule(election)):
        for change in changes.adoptions(election, committee):
            yield HELD if committee in rule(change.election) else _dethroned(election, committee, change)


@axiom(group="monotonicity", scores_suffice=True)
def newcomer_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A winning committee still wins after a new voter approves exactly its members."""
    for committee in changes.winners(rule(election)):
        change = changes.newcomer(election, committee)
        yield HELD if committee in rule(change.election) else _dethroned(election, committee, change)


@axiom(group="monotonicity")
def strategyproofness(rule: RuleFunction, election: Election) -> Findings:
    """No voter can, by another ballot, make every winning committee closer to their true ballot than every
    committee that won before. Distance is the size of the symmetric difference."""
    before = rule(election)
    for voter, truth in changes.voters(election):
        nearest = before.distances(truth)[0]
        if nearest == 0:  # nothing is closer than the ballot itself
            yield HELD
            continue
        for change in changes.misreports(election, voter):
            after = rule(change.election)
            if after is before or after.distances(truth)[1] >= nearest:
                yield HELD
            else:
                gain = f"from at least {nearest} to at most {after.distances(truth)[1]}"
                yield Violation(
                    f"When {change}, the winners' distance from the true ballot falls {gain}.", change
                )
