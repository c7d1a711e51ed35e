"""Higher scores count for more."""

from collections.abc import Callable

from varvote import HELD, Election, Findings, Outcome, RuleFunction, Status, Violation, axiom, changes
from varvote.parameters import positive_whole

POSITION = 50
Companions = list[tuple[int, frozenset[int]]]


@changes.shared
def _scoring_within(election: Election, least: int, most: int) -> Companions:
    """Each candidate with the others whose scores exceed theirs by that much, if there are any."""
    scores, everyone = election.scores, range(election.n_candidates)
    found = (
        (b, frozenset([a for a in everyone if a != b and least <= scores[a] - scores[b] <= most]))
        for b in changes.each(everyone)
    )
    return [(b, others) for b, others in found if others]


@changes.shared
def _dominating(election: Election) -> Companions:
    found = (
        (b, higher.intersection(*[ballot for ballot in election.tally if b in ballot]))
        for b, higher in _scoring_within(election, 1, election.n_voters)
    )
    return [(b, others) for b, others in found if others]


def _have_status(
    outcome: Outcome, election: Election, status: Status, whose: Callable[[int], bool]
) -> Findings:
    for c, score in enumerate(election.scores):
        if not whose(score):
            continue
        if outcome.status(c) == status:
            yield HELD
        else:
            support = f"is approved by {score} of {election.n_voters} voters"
            yield Violation(f"{election.label(c)} {support}, but wins {outcome.status(c)}.")


def _bring_along(outcome: Outcome, election: Election, companions: Companions, because: str) -> Findings:
    """Every winning committee that holds a candidate holds that candidate's companions."""
    for b, due in companions:
        if b not in outcome.ever or due <= outcome.always or due <= outcome.holding(b).always:
            yield HELD
            continue
        a = min(due - outcome.holding(b).always)
        committee = election.label(outcome.holding(b).lacking(a).smallest())
        reason = because.format(a=election.label(a), b=election.label(b))
        scores = f"scores {election.scores[b]} and {election.scores[a]}"
        yield Violation(
            f"{committee} wins, with {election.label(b)} but not {election.label(a)}, {reason} ({scores})."
        )


@axiom(group="merit", scores_suffice=True)
def unanimity(rule: RuleFunction, election: Election) -> Findings:
    """A candidate whom every voter approves is in every winning committee."""
    return _have_status(rule(election), election, Status.ALWAYS, election.n_voters.__eq__)


@axiom(group="merit", scores_suffice=True)
def anti_unanimity(rule: RuleFunction, election: Election) -> Findings:
    """If anyone is approved, a candidate whom nobody approves is in no winning committee."""
    if any(election.scores):
        yield from _have_status(rule(election), election, Status.NEVER, lambda score: score == 0)


@axiom(group="merit", scores_suffice=True)
def majority(rule: RuleFunction, election: Election) -> Findings:
    """A candidate whom more than half of the voters approve is in every winning committee."""
    n = election.n_voters
    return _have_status(rule(election), election, Status.ALWAYS, lambda score: 2 * score > n)


@axiom(group="merit", scores_suffice=True)
def efficiency(rule: RuleFunction, election: Election) -> Findings:
    """Every winning committee that holds a candidate holds everyone with a higher score."""
    higher = _scoring_within(election, 1, election.n_voters)
    return _bring_along(rule(election), election, higher, "who has more approvals")


@axiom(group="merit")
def dominance(rule: RuleFunction, election: Election) -> Findings:
    """Every winning committee that holds a candidate holds everyone who has all of that candidate's
    approvers and more."""
    because = "who has all of {b}'s approvers and more"
    return _bring_along(rule(election), election, _dominating(election), because)


@axiom(group="merit", scores_suffice=True)
def non_tiebreaking(rule: RuleFunction, election: Election) -> Findings:
    """No winning committee separates two candidates with equal scores."""
    return _bring_along(
        rule(election), election, _scoring_within(election, 0, 0), "who has as many approvals"
    )


@axiom(group="merit", scores_suffice=True, parameters={"gap": positive_whole})
def gap_stability(rule: RuleFunction, election: Election, gap: int = 2) -> Findings:
    """No winning committee separates two candidates whose scores differ by less than `gap`."""
    close = _scoring_within(election, 1 - gap, gap - 1)
    return _bring_along(rule(election), election, close, f"though they differ by less than {gap}")
