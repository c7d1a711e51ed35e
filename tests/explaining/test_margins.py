import random
from itertools import combinations, product

import pytest

from varvote import Election, get_rule, rule
from varvote.explaining.api import Effort, explain
from varvote.explaining.edits import Editor, Flip
from varvote.explaining.margins import find_margin
from varvote.explaining.observer import Observer


@rule
def even_scores(election):
    return {c for c, score in enumerate(election.scores) if score // 2 % 2 == 0}


@rule
def last_two_agree(election):
    return election.ballots[-1] & election.ballots[-2] or {0}


@rule
def second_voter_breaks_ties(election):
    """Reads the ballots only where the lead is shared."""
    leaders = {c for c, score in enumerate(election.scores) if score == max(election.scores)}
    return {min(leaders) if len(leaders) == 1 else min(leaders & election.ballots[1] or leaders)}


@rule
def same_but_for_one_profile(election):
    return {1} if election.scores[:2] == (1, 3) else {0}


@rule
def fails_without_approvals(election):
    return {c for c, score in enumerate(election.scores) if score / sum(election.scores) > 0.3}


STRANGERS = [
    even_scores,
    last_two_agree,
    second_voter_breaks_ties,
    same_but_for_one_profile,
    fails_without_approvals,
]
BUILT_IN = ["av", "uv", "nav", "mean", "largest-gap", "first-majority", "mrc", "threshold:t=maj", "minimax"]


def flipped(election, places):
    ballots = list(election.ballots)
    for voter, candidate in places:
        ballots[voter] ^= {candidate}
    return Election(ballots, election.n_candidates)


def places_of(flips):
    return [(flip.first_voter + at, flip.candidate) for flip in flips for at in range(flip.voters)]


def plain_margin(chosen, election):
    """Every set of flips, smallest first."""
    places = list(product(range(election.n_voters), range(election.n_candidates)))
    for size in range(1, len(places) + 1):
        for some in combinations(places, size):
            try:
                if chosen(flipped(election, some)) != chosen(election):
                    return size
            except ZeroDivisionError:
                pass
    return None


def small_elections(count):
    rng = random.Random(0)
    for _ in range(count):
        m, n = rng.choice([(2, 5), (3, 4), (2, 3), (4, 3)])
        shares = [rng.choice([0.1, 0.5, 0.9]) for _ in range(m)]
        ballots = [{c for c in range(m) if rng.random() < shares[c]} for _ in range(n - 1)]
        yield Election([{0}, *ballots], m)


@pytest.mark.parametrize("chosen", [*STRANGERS, *map(get_rule, BUILT_IN)], ids=lambda each: each.spec)
def test_margins_agree_with_brute_force_however_little_work_is_allowed(chosen):
    exact = 0
    for election in small_elections(12):
        truth = plain_margin(chosen, election)
        for calls in (1, 300):
            margin = find_margin(Observer(chosen, election, seed=0), calls)
            assert margin.at_least <= truth
            if margin.changes is not None:
                places = places_of(margin.flips)
                assert len(set(places)) == margin.changes >= truth
                assert chosen(flipped(election, places)) == margin.after.whole != chosen(election)
            assert not margin.exact or margin.changes == truth
        exact += margin.exact
    assert exact >= 10


def test_a_change_hidden_among_many_candidates_is_never_called_exact():
    scores = [300 - 17 * c for c in range(14)]

    @rule
    def trapdoor(election):
        s = election.scores
        if (s[9], s[11], s[13]) == (scores[9] + 2, scores[11] - 2, scores[13] + 1):
            return set()
        return {c for c, score in enumerate(s) if score == max(s)}

    election = Election([[c for c, s in enumerate(scores) if voter < s] for voter in range(400)], 14)
    margin = find_margin(Observer(trapdoor, election, seed=0), 200)
    assert margin.at_least <= 5
    assert not margin.exact or margin.changes == 5


def test_a_rule_that_never_changes_has_no_margin():
    constant = rule(lambda election: {0})
    small = explain(constant, Election([{0}, {1}], 2), Effort(60)).margin
    assert (small.changes, small.exact) == (None, True)


def test_millions_of_voters_are_changed_in_runs():
    election = Election([{0}, {1}, {0, 1}], 2, counts=[3_000_000, 1_000_000, 500_000])
    margin = find_margin(Observer(get_rule("av"), election, seed=0), 100)
    assert margin.changes == 2_000_000 and len(margin.flips) == 1


def test_flips_within_and_across_runs_match_a_plain_edit():
    election = Election([{0}, {1, 2}], 3, counts=[5, 3])
    flips = [Flip(1, 3, 1, True), Flip(2, 3, 0, False), Flip(5, 1, 2, False), Flip(7, 1, 0, True)]
    changed = Editor(election, 0, seed=0).applied(flips)
    expected = flipped(election, places_of(flips))
    assert (changed, changed.scores) == (expected, expected.scores)
