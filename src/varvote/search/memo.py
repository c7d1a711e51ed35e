"""Asks a rule only once for elections that it cannot tell apart."""

from collections.abc import Callable

from varvote.core.axiom import RuleFunction
from varvote.core.election import Election, voter_masks
from varvote.core.outcome import Outcome
from varvote.workers.guard import Guard


def ordered_key(election: Election) -> object:
    return election._m, election._masks, election._counts, election._names


def unordered_key(election: Election) -> object:
    """For an anonymous rule on small elections."""
    if election._n > 1000 or election._names:
        return ordered_key(election)
    election._bag = (election._m, *sorted(voter_masks(election)))
    return election._bag


def memoised(guard: Guard, ballot_key: Callable[[Election], object] = ordered_key) -> RuleFunction:
    """An answer given without a look at the ballots is the answer for every election with those scores."""
    by_scores: dict[object, Outcome] = {}
    by_ballots: dict[object, Outcome] = {}
    unordered = ballot_key is unordered_key

    def outcome_of(election: Election) -> Outcome:
        if guard.read_ballots:
            key = (unordered and election._bag) or ballot_key(election)
            outcome = by_ballots.get(key)
            if outcome is None:
                outcome = by_ballots[key] = guard(election)
            return outcome
        key = election._score_key
        if key is None:
            key = election._score_key = (election._names, election._n, *election.scores)
        outcome = by_scores.get(key)
        if outcome is None:
            outcome = by_scores[key] = guard(election)
        return outcome

    return outcome_of
