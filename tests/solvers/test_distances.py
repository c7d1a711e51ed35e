"""Minimax, leximax and Pareto improvements: each method against the definitions."""

import random

import plain_rules
import pytest
from plain_solving import assert_is, drawn

from varvote import Election, LimitReached, get_rule, time_limit
from varvote.core.bits import mask_of, members
from varvote.core.election import mask_tally
from varvote.solvers import nearer_committee
from varvote.solvers.lazy import Solved
from varvote.solvers.scans import distances
from varvote.solvers.tiny import balls
from varvote.solvers.wide import nearest

PLAIN = {False: plain_rules.minimax, True: plain_rules.leximax}


@pytest.mark.parametrize("lexicographic", PLAIN)
def test_the_scan(lexicographic):
    for election in drawn("scan", 40, (1, 9)):
        m, tally = election.n_candidates, mask_tally(election)
        winners = PLAIN[lexicographic](m, election.ballots)
        assert_is(lambda: distances.scan_nearest(m, tally, lexicographic), winners, m)  # noqa: B023


@pytest.mark.parametrize("lexicographic", PLAIN)
def test_the_program(lexicographic):
    for election in drawn("program", 20, (1, 7)):
        m, tally = election.n_candidates, mask_tally(election)
        winners = PLAIN[lexicographic](m, election.ballots)
        assert_is(lambda: Solved(nearest.Nearest(m, tally, lexicographic)), winners, m)  # noqa: B023


@pytest.mark.parametrize("voters", [2 * 10**6, 10**25])
def test_one_voter_among_very_many_decides_leximax(voters):
    rng = random.Random(voters)
    for election in drawn(voters, 8, (6, 9), (3, 8)):
        m = election.n_candidates
        tally = {ballot: voters + rng.randrange(3) for ballot in mask_tally(election)}
        winners = set(map(members, balls.leximax_among(range(1 << m), tally)))
        assert set(Solved(nearest.Nearest(m, tally, True))) == winners
        assert set(distances.scan_nearest(m, tally, True)) == winners


@pytest.mark.parametrize("method", [balls.nearer_in_balls, distances.scan_nearer, nearest.nearer_by_program])
def test_pareto_improvements(method):
    rng, answers = random.Random(0), set()
    for election in drawn("pareto", 120, (1, 8)):
        m = election.n_candidates
        given = frozenset(c for c in range(m) if c in rng.choice(election.ballots))
        better = set()
        for rival in plain_rules.committees(m):
            gains = [len(ballot ^ given) - len(ballot ^ rival) for ballot in election.ballots]
            if min(gains) >= 0 and any(gains):
                better.add(mask_of(rival))
        found = method(m, mask_tally(election), mask_of(given))
        assert found in better if better else found is None
        answers.add(found is None)
    assert answers == {True, False}


def test_an_improvement_that_takes_two_changes_is_found_among_many_candidates():
    election = Election([{0, 1, 40}, {1, 2}, {0, 2, 50}], 64, counts=[3000, 2000, 10])
    found = nearer_committee(election, set())
    assert len(found) >= 2 and all(len(found ^ ballot) <= len(ballot) for ballot in election.tally)
    assert nearer_committee(election, {0, 1, 2}) is None


@pytest.mark.parametrize("spec", ["minimax", "leximax", "agreement-pav"])
def test_two_opposite_voters_tie_every_even_compromise(spec):
    outcome = get_rule(spec)(Election([range(64), []], 64))
    assert outcome.count() == 1832624140942590534
    assert (outcome.least_size, outcome.greatest_size) == (32, 32)


@pytest.mark.parametrize("m", [20, 120])
def test_at_the_time_limit_the_radius_so_far_is_given_with_a_floor(m):
    rng = random.Random(0)
    election = Election([{c for c in range(m) if rng.random() < 0.5} for _ in range(300)], m)
    with time_limit(0):
        outcome = get_rule("leximax")(election)
    assert not outcome.optimal
    assert outcome.bound < outcome.value == max(len(ballot ^ outcome.one()) for ballot in election.tally)
    with pytest.raises(LimitReached):
        outcome.count()


def test_minimax_is_the_best_of_abcvotings_over_all_sizes():
    abcrules = pytest.importorskip("abcvoting.abcrules")
    from abcvoting.preferences import Profile

    for election in drawn("abcvoting", 40, (2, 7)):
        m, ballots = election.n_candidates, [ballot for ballot in election.ballots if ballot]
        if not ballots:
            continue
        profile = Profile(m)
        profile.add_voters(map(set, ballots))
        finalists = [frozenset()]  # abcvoting has no committees of size 0
        for size in range(1, m + 1):
            found = abcrules.compute("minimaxav", profile, size, algorithm="brute-force", resolute=False)
            finalists += map(frozenset, found)
        expected = plain_rules.best(finalists, lambda s: -max(len(s ^ v) for v in ballots))  # noqa: B023
        assert set(get_rule("minimax")(Election(ballots, m))) == expected
