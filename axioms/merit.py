"""Higher scores count for more."""

from collections.abc import Callable, Iterable

from varvote import HELD, Election, Findings, Outcome, RuleFunction, Status, Violation, axiom, changes
from varvote.parameters import positive_whole

POSITION = 50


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


def _bring_along(
    outcome: Outcome, election: Election, companions: Callable[[int], Iterable[int]], because: str
) -> Findings:
    """Every winning committee that holds a candidate holds that candidate's companions."""
    for b in changes.each(sorted(outcome.ever)):
        due = frozenset(companions(b)) - {b}
        if not due:
            continue
        if due <= outcome.always or due <= outcome.holding(b).always:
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
    yield from _have_status(rule(election), election, Status.ALWAYS, election.n_voters.__eq__)


@axiom(group="merit", scores_suffice=True)
def anti_unanimity(rule: RuleFunction, election: Election) -> Findings:
    """If anyone is approved, a candidate whom nobody approves is in no winning committee."""
    if any(election.scores):
        yield from _have_status(rule(election), election, Status.NEVER, lambda score: score == 0)


@axiom(group="merit", scores_suffice=True)
def majority(rule: RuleFunction, election: Election) -> Findings:
    """A candidate whom more than half of the voters approve is in every winning committee."""
    n = election.n_voters
    yield from _have_status(rule(election), election, Status.ALWAYS, lambda score: 2 * score > n)


@axiom(group="merit", scores_suffice=True)
def efficiency(rule: RuleFunction, election: Election) -> Findings:
    """Every winning committee that holds a candidate holds everyone with a higher score."""
    scores = election.scores

    def higher(b: int) -> list[int]:
        return [a for a, score in enumerate(scores) if score > scores[b]]

    yield from _bring_along(rule(election), election, higher, "who has more approvals")


@axiom(group="merit")
def dominance(rule: RuleFunction, election: Election) -> Findings:
    """Every winning committee that holds a candidate holds everyone who has all of that candidate's
    approvers and more."""
    scores, ballots = election.scores, election.tally

    def dominating(b: int) -> frozenset[int]:
        higher = frozenset([a for a, score in enumerate(scores) if score > scores[b]])
        return higher and higher.intersection(*[ballot for ballot in ballots if b in ballot])

    yield from _bring_along(rule(election), election, dominating, "who has all of {b}'s approvers and more")


def _keep_together(outcome: Outcome, election: Election, gap: int, because: str) -> Findings:
    scores = election.scores

    def close(b: int) -> list[int]:
        return [a for a, score in enumerate(scores) if -gap < score - scores[b] < gap]

    yield from _bring_along(outcome, election, close, because)


@axiom(group="merit", scores_suffice=True)
def non_tiebreaking(rule: RuleFunction, election: Election) -> Findings:
    """No winning committee separates two candidates with equal scores."""
    yield from _keep_together(rule(election), election, 1, "who has as many approvals")


@axiom(group="merit", scores_suffice=True, parameters={"gap": positive_whole})
def gap_stability(rule: RuleFunction, election: Election, gap: int = 2) -> Findings:
    """No winning committee separates two candidates whose scores differ by less than `gap`."""
    yield from _keep_together(rule(election), election, gap, f"though they differ by less than {gap}")
