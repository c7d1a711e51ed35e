"""Every method against the definitions, and so against each other."""

import random
from fractions import Fraction
from itertools import product

import plain_rules
import pytest
from plain_solving import assert_is, drawn

from varvote import Election, get_rule
from varvote.core.bits import mask_of
from varvote.core.election import mask_tally
from varvote.solvers import Agreement, NetApproval, Thiele, Threshold, best_committees
from varvote.solvers.greedy import Greedy
from varvote.solvers.lazy import Solved
from varvote.solvers.scans.few_members import best_with_few_members
from varvote.solvers.scans.thresholds import ThresholdScan
from varvote.solvers.scans.totals import best_by_totals
from varvote.solvers.scans.words import scan_covers
from varvote.solvers.wide import by_size, covers
from varvote.solvers.wide.ballots import Ballots
from varvote.solvers.wide.bounds import SizeBounds
from varvote.solvers.wide.tangents import ByTangents
from varvote.solvers.worths import worths_of

THRESHOLDS = {
    "maj": lambda k: Fraction(k, 2),
    "unit": lambda k: 1,
    "full": lambda k: k,
    "two-thirds": lambda k: Fraction(2 * k, 3),
    "nothing": lambda k: 0,
    "out-of-reach": lambda k: k + 1,
    "erratic": lambda k: [2, 1, 3][k % 3],
}
CURVES = {
    "capped": (lambda x: 4 * (x >= 1), lambda x: min(x, 2)),
    "linear": (lambda x: x, lambda x: x),
    "convex": (lambda x: x * x // 2, lambda x: Fraction(3 * (x // 2), 2)),
    "outside": (
        lambda x: min(x, 1),
        lambda x: Fraction(min(x, 1), 2),
        lambda x: int(x >= 2),
        lambda x: min(x, 2),
    ),
    "huge": (lambda x: 10**20 * min(x, 2) + x, lambda x: 10**20 * min(x, 3)),
}
OBJECTIVES = {name: (Threshold(t), plain_rules.threshold(t)) for name, t in THRESHOLDS.items()}
OBJECTIVES |= {name: (NetApproval(*curves), plain_rules.gnav(*curves)) for name, curves in CURVES.items()}
OBJECTIVES |= {
    f"pav-at-{cost}": (Thiele(plain_rules.harmonic, cost), plain_rules.costly_pav(cost))
    for cost in (Fraction(1, 4), Fraction(2, 5))
}
GAINS = {"harmonic": plain_rules.harmonic, "levelling": lambda k: min(k, 3), "stepped": lambda k: k * k // 4}
OBJECTIVES |= {name: (Agreement(gain), plain_rules.by_agreement(gain)) for name, gain in GAINS.items()}


def problems(name, count, candidates):
    objective, plain = OBJECTIVES[name]
    for election in drawn(name, count, candidates):
        m = election.n_candidates
        yield election, worths_of(objective, m), mask_tally(election), plain(m, list(election.ballots))


@pytest.mark.parametrize("name", OBJECTIVES)
def test_lanes_and_totals(name):
    for election, worths, tally, winners in problems(name, 14, (1, 9)):
        assert_is(lambda: best_by_totals(worths, tally), winners, worths.m)  # noqa: B023
        for times in (1, 100, 10**9, 10**30):
            crowd = Election(election.ballots, worths.m, [times] * election.n_voters)
            assert set(best_committees(crowd, OBJECTIVES[name][0])) == winners


@pytest.mark.parametrize("name", THRESHOLDS)
def test_bit_scan(name):
    for _, worths, tally, winners in problems(name, 12, (7, 9)):
        assert_is(lambda: Solved(ThresholdScan(worths, tally)), winners, worths.m)  # noqa: B023


@pytest.mark.parametrize("name", THRESHOLDS)
def test_bit_scan_that_drops_hopeless_committees_midway(name):
    rng = random.Random(name)
    for m, p, most, n in product([12, 13], [0.2, 0.5, 0.6, 0.8], [1, 2, 40], [15, 25, 120]):
        tally = {sum((rng.random() < p) << c for c in range(m)): rng.randint(1, most) for _ in range(n)}
        worths = worths_of(OBJECTIVES[name][0], m)
        assert Solved(ThresholdScan(worths, tally))._masks == best_by_totals(worths, tally)._masks


@pytest.mark.parametrize("method", ["branching", "program for each size", "program over types"])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_large_methods(name, method, monkeypatch):
    if method != "program over types":
        monkeypatch.setattr(by_size, "FEW_BALLOTS", 0)
    if method == "program for each size":
        monkeypatch.setattr(by_size.BySize, "_nodes", lambda self, size: 0)
    for _, worths, tally, winners in problems(name, 25 if method == "branching" else 5, (1, 6)):
        assert_is(lambda: Solved(by_size.BySize(worths, tally)), winners, worths.m)  # noqa: B023


@pytest.mark.parametrize("name", ["pav-at-1/4", "pav-at-2/5"])
def test_few_members(name):
    for _, worths, tally, winners in problems(name, 15, (1, 9)):
        for times in (1, 10**30):
            crowd = {ballot: count * times for ballot, count in tally.items()}
            assert set(best_with_few_members(worths, crowd)) == winners


@pytest.mark.parametrize("name", GAINS)
def test_tangents(name):
    for _, worths, tally, winners in problems(name, 25, (1, 8)):
        crowd = {ballot: count * (10**30 + 1) for ballot, count in tally.items()}
        for counted in tally, crowd:
            assert_is(lambda: Solved(ByTangents(worths, counted)), winners, worths.m)  # noqa: B023


def test_tangents_agree_with_the_scan_beyond_the_reach_of_the_definition():
    for election in drawn("tangents", 20, (14, 16), (2, 30)):
        worths, tally = worths_of(OBJECTIVES["harmonic"][0], election.n_candidates), mask_tally(election)
        assert Solved(ByTangents(worths, tally)) == best_by_totals(worths, tally)


@pytest.mark.parametrize("voters", [2 * 10**6, 10**12, 10**30])
@pytest.mark.parametrize("name", ["two-thirds", "capped", "pav-at-1/4"])
def test_one_voter_among_very_many_decides_a_program(name, voters):
    """HiGHS's tolerance, times such a count, is more than a voter."""
    rng = random.Random(voters)
    for election in drawn((name, voters), 3, (8, 10), (6, 10)):
        worths = worths_of(OBJECTIVES[name][0], election.n_candidates)
        tally = {ballot: voters + rng.randrange(3) for ballot in mask_tally(election)}
        totals = {s: worths.total(tally, s) for s in range(worths.least_size, 1 << worths.m)}
        best = max(totals.values())
        outcome = Solved(by_size.BySize(worths, tally))
        assert outcome.optimal and set(map(mask_of, outcome)) == {s for s in totals if totals[s] == best}


@pytest.mark.parametrize("name", OBJECTIVES)
def test_no_committee_exceeds_the_bound_for_its_size(name):
    for _, worths, tally, _ in problems(name, 10, (2, 7)):
        bounds = SizeBounds(Ballots(worths, tally))
        for size in range(1, worths.m + 1):
            best = max(worths.total(tally, s) for s in range(1 << worths.m) if s.bit_count() == size)
            assert bounds.at(size, best) >= best
            assert bounds.flat[size] or bounds.refined(size, best) >= best


@pytest.mark.parametrize("name", ["maj", "capped", "outside"])
def test_totals_follow_a_run_of_small_changes(name):
    objective, plain = OBJECTIVES[name]
    rng = random.Random(1)
    ballots = [frozenset(rng.sample(range(9), 3)) for _ in range(7)]
    for step in range(12):
        ballots[step % 7] ^= {rng.randrange(9)}
        assert set(best_committees(Election(ballots, 9), objective)) == plain(9, ballots)


@pytest.mark.parametrize("name", ["maj", "unit", "two-thirds", "full"])
def test_the_methods_agree_beyond_the_reach_of_the_definitions(name):
    for election in drawn(name, 5, (17, 18), (17, 30)):
        worths, tally = worths_of(OBJECTIVES[name][0], election.n_candidates), mask_tally(election)
        expected = best_by_totals(worths, tally)
        for outcome in best_committees(election, OBJECTIVES[name][0]), Solved(by_size.BySize(worths, tally)):
            assert outcome.one() in expected
            assert outcome.tied == expected.tied
            assert (outcome.least_size, outcome.greatest_size) == (
                expected.least_size,
                expected.greatest_size,
            )


@pytest.mark.parametrize("scanned", [0, 24], ids=["program", "scan"])
def test_smallest_covers(scanned, monkeypatch):
    monkeypatch.setattr(covers, "SCAN_CANDIDATES", scanned)
    for election in drawn("covers", 30, (1, 11), (1, 12)):
        m, masks = election.n_candidates, election._masks
        winners = plain_rules.mrc(m, list(election.ballots))
        assert_is(lambda: Solved(covers.SmallestCovers(m, masks)), winners, m)  # noqa: B023
        assert set(get_rule("mrc")(election)) == winners
        assert sorted(scan_covers(15, masks)) == sorted(sum(1 << c for c in s) for s in winners)


def test_covers_too_large_for_the_shortcut():
    rng = random.Random(0)
    for m in (10, 11, 12, 13):
        ballots = [frozenset(rng.sample(range(m), rng.randint(1, 3))) for _ in range(25)]
        winners = plain_rules.mrc(m, ballots)
        assert min(map(len, winners)) > 4
        assert set(get_rule("mrc")(Election(ballots, m + 7))) == winners
        assert set(get_rule("mrc")(Election(ballots, m + 70))) == winners


def lowest_index_run(election):
    chosen, left = set(), [ballot for ballot in election.ballots if ballot]
    while left:
        gains = plain_rules.scores(election.n_candidates, left)
        chosen.add(gains.index(max(gains)))
        left = [ballot for ballot in left if not ballot & chosen]
    return chosen


def test_greedy_covers():
    for election in drawn("greedy", 150, (1, 16), (1, 9)):
        m, winners = (
            election.n_candidates,
            plain_rules.greedy_mrc(election.n_candidates, list(election.ballots)),
        )
        assert_is(lambda: Solved(Greedy(election)), winners, m)  # noqa: B023
        for times in (1, 50, 10**7):
            outcome = get_rule("greedy-mrc")(Election(election.ballots, m, [times] * election.n_voters))
            assert set(outcome) == winners
            assert outcome.one() == lowest_index_run(election)
