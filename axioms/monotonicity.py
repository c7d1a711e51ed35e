"""More support does no harm."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

from varvote import HELD, Election, Finding, Findings, Outcome, RuleFunction, Violation, axiom, changes
from varvote.changes import Change

from ._shared import all_nearer
from ._words import FATE, closer, has_ties, shift, wins

if TYPE_CHECKING:
    from varvote.encodings import (
        Conditions,
        SymbolicElection,
        SymbolicRule,
    )

POSITION = 20


def _dethroned(election: Election, committee: frozenset[int], change: Change, after: Outcome) -> Violation:
    if has_ties(after):
        return Violation(f"{wins(election, committee)}, but not after {change}.", change)
    result = shift(election, committee, after.one())
    return Violation(f"{wins(election, committee)}, but {result} after {change}.", change)


def _still_wins(rule: RuleFunction, election: Election, committee: frozenset[int], change: Change) -> Finding:
    after = rule(change.election)
    return HELD if committee in after else _dethroned(election, committee, change, after)


@axiom(
    group="monotonicity",
    casewise=True,
    scores_suffice=True,
    title="An approval never hurts a candidate",
    matters="It matters in every election: voters must be able to trust that approving someone cannot make "
    "them lose.",
)
def candidate_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """One more approval of a candidate never lowers that candidate's status."""
    before = rule(election)
    for change in changes.additions(election):
        c = change.candidate
        after = rule(change.election) if c in before.ever else before  # no status is lower than never
        if after is before or after.status(c) >= before.status(c):
            yield HELD
        else:
            was, now = FATE[before.status(c)], FATE[after.status(c)]
            yield Violation(
                f"More support hurts: {election.label(c)} {was}, but {now} after {change}.", change
            )


@candidate_monotonicity.encoding
def _candidate_monotonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    before = rule(election)
    for flip in election.additions():
        c, after = flip.candidate, rule(flip.election)
        # The solver is far faster on one committee at a time than on `outranks`. The second halves follow
        # from the first, as some committee wins, but it would take long to see that.
        never, always = ~after.ever[c] & ~after.always[c], before.always[c] & before.ever[c]
        for committee in election.committees:
            if c in committee:
                yield flip.possible & (before.wins[committee] & never)
            else:
                yield flip.possible & (always & after.wins[committee])


@axiom(
    group="monotonicity",
    casewise=True,
    scores_suffice=True,
    title="More support for a winner keeps the result",
    matters="It matters when winners should not be rivals: one more approval for one of them should not "
    "unseat another, or bring anyone in.",
    note="Here the very same committee must keep winning. The fixed-size axiom of this name, which approval"
    " voting has, is nearer to subset-monotonicity.",
)
def support_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A winning committee still wins after one more approval of one of its members."""
    before = rule(election)
    for change in changes.additions(election):
        if change.candidate in before.ever:
            after = rule(change.election)
            lost = None if after is before else before.holding(change.candidate).outside(after)
            yield HELD if lost is None else _dethroned(election, lost, change, after)


@support_monotonicity.encoding
def _support_monotonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    before = rule(election).wins
    for flip in election.additions():
        after = rule(flip.election).wins
        yield flip.possible & election.any(before[c] & ~after[c] for c in before if flip.candidate in c)


@axiom(
    group="monotonicity",
    casewise=True,
    scores_suffice=True,
    title="Less support for a loser keeps the result",
    matters="It matters when ballots may be corrected: striking an approval of someone who lost anyway "
    "should change nothing.",
)
def withdrawal_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A winning committee still wins after one approval of a non-member is withdrawn."""
    before = rule(election)
    for change in changes.withdrawals(election):
        if change.candidate not in before.always:
            after = rule(change.election)
            lost = None if after is before else before.lacking(change.candidate).outside(after)
            yield HELD if lost is None else _dethroned(election, lost, change, after)


@withdrawal_monotonicity.encoding
def _withdrawal_monotonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    before = rule(election).wins
    for flip in election.withdrawals():
        after = rule(flip.election).wins
        yield flip.possible & election.any(before[c] & ~after[c] for c in before if flip.candidate not in c)


@axiom(
    group="monotonicity",
    casewise=True,
    title="A convert to the winners keeps the result",
    matters="It matters when voters may revise their ballots: an opponent who comes round to all the "
    "winners should not unseat them.",
)
def set_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A winning committee still wins after a voter who approved none of it adds all of it."""
    for committee in changes.winners(rule(election)):
        for change in changes.adoptions(election, committee):
            yield _still_wins(rule, election, committee, change)


@set_monotonicity.encoding
def _set_monotonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for committee, is_winner in rule(election).wins.items():
        for ballot, count in election.tally.items():
            if not ballot & committee:
                yield (count >= 1) & (
                    is_winner & ~rule(election.recast(ballot, ballot | committee)).wins[committee]
                )


@axiom(
    group="monotonicity",
    casewise=True,
    scores_suffice=True,
    title="A late vote for the winners keeps the result",
    matters="It matters when ballots arrive late: one that names exactly the winners should confirm them.",
)
def newcomer_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A winning committee still wins after a new voter approves exactly its members."""
    for committee in changes.winners(rule(election)):
        change = changes.newcomer(election, committee)
        yield _still_wins(rule, election, committee, change)


@newcomer_monotonicity.encoding
def _newcomer_monotonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for committee, is_winner in rule(election).wins.items():
        yield is_winner & ~rule(election.adding(committee)).wins[committee]


@axiom(
    group="monotonicity",
    casewise=True,
    title="Honest voting is best",
    matters="It matters when voters can guess how the others vote, and might shade their ballots to get "
    "their way.",
    note="Here a voter minds both unwanted members and missing ones. The fixed-size axioms of this name, "
    "which approval voting has, count only approved members.",
)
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
                gain = closer(election, truth, before, after)
                yield Violation(f"Lying pays if {change}. {gain}", change)


@strategyproofness.encoding
def _strategyproofness_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for truth, count in election.tally.items():
        for lie in election.committees:
            if lie != truth:
                after = rule(election.recast(truth, lie))
                yield (count >= 1) & all_nearer(election, truth, rule(election), after)


@axiom(
    group="monotonicity",
    casewise=True,
    source="after Lackner and Maly",
    title="A convert who adds others keeps the result",
    matters="It matters when an opponent who comes round to all the winners may approve other candidates "
    "too.",
)
def superset_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A non-empty winning committee still wins after a voter who approved none of it casts any ballot that
    holds all of it."""
    for committee in filter(None, changes.winners(rule(election))):
        for change in changes.conversions(election, committee):
            yield _still_wins(rule, election, committee, change)


@superset_monotonicity.encoding
def _superset_monotonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for committee in election.committees[1:]:
        opposed = [ballot for ballot in election.tally if not ballot & committee]
        converted = [ballot for ballot in election.committees if committee <= ballot]
        for old, new in product(opposed, converted):
            dethroned = rule(election).wins[committee] & ~rule(election.recast(old, new)).wins[committee]
            yield (election.tally[old] >= 1) & dethroned


def _win_together(outcome: Outcome, candidates: frozenset[int]) -> bool:
    """Whether some winning committee holds them all."""
    if candidates <= outcome.always:
        return True
    if not candidates <= outcome.ever:
        return False
    for candidate in candidates - outcome.always:
        outcome = outcome.holding(candidate)
    return bool(outcome)


@axiom(
    group="monotonicity",
    casewise=True,
    source="after Lackner and Skowron's support monotonicity",
    scores_suffice=True,
    title="A late vote for some winners keeps them in",
    matters="It matters when ballots arrive late: one that names only winners should not cost any of them "
    "their place.",
)
def subset_monotonicity(rule: RuleFunction, election: Election) -> Findings:
    """A non-empty set of candidates within some winning committee is within some winning committee after a
    new voter approves exactly that set."""
    before = rule(election)
    # Where one winner holds all the others, its subsets are all there are.
    committees = [before.ever] if before.ever in before else changes.winners(before)
    tried: set[frozenset[int]] = set()
    for committee in committees:
        for backed in changes.subsets(committee):
            if backed in tried:
                continue
            tried.add(backed)
            change = changes.newcomer(election, backed)
            after = rule(change.election)
            if after is before or _win_together(after, backed):
                yield HELD
            elif losers := backed - after.ever:
                loser = election.label(min(losers))
                yield Violation(f"{wins(election, committee)}, but {loser} loses after {change}.", change)
            else:
                apart = "those no longer win together"
                yield Violation(f"{wins(election, committee)}, but after {change}, {apart}.", change)


@subset_monotonicity.encoding
def _subset_monotonicity_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for backed in election.committees[1:]:
        holding = [committee for committee in election.committees if backed <= committee]
        after = rule(election.adding(backed)).wins
        parted = ~election.any(after[committee] for committee in holding)
        for committee in holding:
            yield rule(election).wins[committee] & parted
