"""The result follows the ballots where they leave no doubt."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING

from varvote import HELD, Election, Findings, Outcome, RuleFunction, Violation, axiom, changes
from varvote.solvers import nearer_committee

from ._words import compared, counted, listed, the_committee, wins

if TYPE_CHECKING:
    from varvote.encodings import Conditions, SymbolicElection, SymbolicRule

POSITION = 55
_MEAN_RULE = "after Duddy, Piggins and Zwicker (2016)"
_nearer_committee = changes.shared(nearer_committee)


@axiom(
    group="merit",
    casewise=True,
    title="No other result suits everyone better",
    matters="It matters when voters care who loses as well as who wins: a change that some want and nobody "
    "minds should have been made.",
)
def pareto(rule: RuleFunction, election: Election) -> Findings:
    """No set of candidates is as near to every ballot as a winning committee is, and nearer to one. The
    distance is the number of candidates in just one of the two."""
    for committee in changes.winners(rule(election)):
        better = _nearer_committee(election, committee)
        if better is None:
            yield HELD
            continue
        gainers = sum(
            n for ballot, n in election.tally.items() if len(ballot ^ better) < len(ballot ^ committee)
        )
        if gainers == election.n_voters:
            ballots = "every ballot"
        else:
            ballots = f"{gainers:,} of the {election.n_voters:,} ballots, and no further from any"
        rival = compared(election, committee, better)
        yield Violation(f"{wins(election, committee)}, but {rival} would be nearer to {ballots}.")


@axiom(
    group="merit",
    casewise=True,
    source=_MEAN_RULE,
    scores_suffice=True,
    title="A lone voter gets their ballot",
    matters="It matters as a test of whether the rule takes a ballot at its word, or has a size of its own "
    "in mind.",
)
def faithfulness(rule: RuleFunction, election: Election) -> Findings:
    """With one voter, whose ballot is neither empty nor full, that ballot is the only winning committee."""
    if election.n_voters > 1:
        return
    ballot = frozenset(c for c, score in enumerate(election.scores) if score)
    if not 0 < len(ballot) < election.n_candidates:
        return
    others = [committee for committee in rule(election).first(2)[0] if committee != ballot]
    if others:
        how = "too" if ballot in rule(election) else "instead"
        rival = the_committee(election, others[0])
        yield Violation(f"The only voter approves {listed(election, ballot)}, but {rival} wins {how}.")
    elif not rule(election).tied:
        yield HELD


@axiom(
    group="merit",
    casewise=True,
    source=_MEAN_RULE,
    scores_suffice=True,
    title="With equal scores, anything goes",
    matters="It matters when a dead heat should be reported as one, and not settled by the rule's own "
    "leanings.",
)
def cancellation(rule: RuleFunction, election: Election) -> Findings:
    """If all scores are equal, every committee other than nobody and everyone wins."""
    scores, m = election.scores, election.n_candidates
    if m == 1 or min(scores) < max(scores):
        return
    outcome = rule(election)
    # Asking about one committee is cheap even where the ties cannot be listed, and usually settles it.
    loser: frozenset[int] | None = frozenset({0})
    if loser in outcome:
        loser = Outcome.top(scores, range(1, m)).outside(outcome)
    if loser is None:
        yield HELD
    else:
        yield Violation(
            f"Every candidate has {counted(scores[0], 'approval')}, so every choice among them should tie, "
            f"but {listed(election, loser)} does not win."
        )


# Forms for the solver


@pareto.encoding
def _pareto_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for committee, is_winner in rule(election).wins.items():
        improvements = []
        for rival in election.committees:
            gains = [(len(b ^ committee) - len(b ^ rival), count) for b, count in election.tally.items()]
            nobody_minds = election.all(count <= 0 for gain, count in gains if gain < 0)
            improvements.append(nobody_minds & election.any(count >= 1 for gain, count in gains if gain > 0))
        yield is_winner & election.any(improvements)


@faithfulness.encoding
def _faithfulness_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for ballot in election.committees[1:-1]:
        # With one voter the scores show the ballot, and a rule that reads only scores needs no more.
        is_cast = election.all(s >= 1 if c in ballot else s <= 0 for c, s in enumerate(election.scores))
        another_wins = election.any(
            is_winner for other, is_winner in rule(election).wins.items() if other != ballot
        )
        yield (election.n_voters <= 1) & is_cast & another_wins


@cancellation.encoding
def _cancellation_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    all_equal = election.all(one == other for one, other in combinations(election.scores, 2))
    for committee in election.committees[1:-1]:
        yield all_equal & ~rule(election).wins[committee]
