"""`follow_ties`, as a user would call it."""

import pickle
from fractions import Fraction
from itertools import permutations

import plain_rules
import pytest
from plain_solving import drawn

from varvote import Election, LimitReached, RuleError, check, get_rule, rule, time_limit
from varvote.solvers import VoterGroups, follow_ties, steps


@rule
def sequential_pav(election):
    """Add whoever raises the PAV score most, while that is at least a third of the voters."""

    def gains(committee):
        offers = {}
        for c in set(range(election.n_candidates)) - committee:
            gain = sum(Fraction(n, 1 + len(b & committee)) for b, n in election.tally.items() if c in b)
            if 3 * gain >= election.n_voters:
                offers[c] = gain
        return offers

    return follow_ties(gains)


def with_fixed_tie_breaking(election, order):
    committee = frozenset()
    while True:
        gains = {
            c: sum(Fraction(c in ballot, 1 + len(ballot & committee)) for ballot in election.ballots)
            for c in order
            if c not in committee
        }
        if 3 * max(gains.values(), default=0) < election.n_voters:
            return committee
        committee |= {max(gains, key=gains.get)}


def test_sequential_pav_elects_what_some_order_of_tie_breaking_elects():
    for election in drawn("pav", 40, (1, 5)):
        orders = permutations(range(election.n_candidates))
        assert set(sequential_pav(election)) == {with_fixed_tie_breaking(election, order) for order in orders}


def test_sequential_pav_is_neutral():
    assert check(sequential_pav, "neutrality", effort="quick", workers=0).verdict == "holds"


def test_equal_states_are_continued_once_even_if_they_hold_lists_and_sets():
    visited = []

    def choices(state):
        visited.append(state)
        return set(range(8)) - state["elected"]

    def take(state, c):
        return {"elected": state["elected"] | {c}, "purse": [state["purse"][0] - 1]}

    start = {"elected": set(), "purse": [8]}
    outcome = follow_ties(choices, start=start, take=take, elected=lambda state: state["elected"])
    assert list(outcome) == [set(range(8))] and len(visited) == 2**8


def any_half(m):
    return follow_ties(lambda chosen: set(range(m)) - chosen if 2 * len(chosen) < m else [])


def test_many_ties_are_followed_when_they_are_asked_for():
    outcome = any_half(12)
    with time_limit(0):
        assert outcome.first(1000)[1] is False
        with pytest.raises(LimitReached, match="time limit"):
            outcome.count()
    copy = pickle.loads(pickle.dumps(outcome))
    assert set(range(6, 12)) in outcome and {0} not in outcome
    assert outcome.count() == 924
    # A copy has lost the rule's functions, so it must not pass off what it knows for everything.
    assert copy.one() == outcome.one() and copy.first(1000)[1] is False


def test_too_many_states_still_give_a_winner(monkeypatch):
    monkeypatch.setattr(steps, "_MOST_STATES", 2000)
    outcome = any_half(60)
    assert outcome.optimal and outcome.tied and len(outcome.one()) == 30
    for question in (lambda: outcome.count(), lambda: outcome.least_size, lambda: {0} in outcome):
        with pytest.raises(LimitReached, match="too many"):
            question()


@pytest.mark.parametrize(
    ("choices", "options", "words"),
    [
        (lambda chosen: {0: 0.5}, {}, "Floats split real ties"),
        (lambda chosen: [0], {}, "circle"),
        (lambda chosen: [0], {"start": set(), "take": lambda chosen, c: chosen.add(c)}, "a new state"),
        (lambda state: [], {"start": (frozenset(), 5)}, "Pass elected="),
        (lambda state: [], {"start": [bytearray()]}, "cannot compare"),
    ],
)
def test_mistakes_are_named(choices, options, words):
    with pytest.raises(RuleError, match=words):
        follow_ties(choices, **options)


@pytest.mark.parametrize("spec", ["equal-shares:price=15%", "agreement-phragmen", "eph:size=2", "net-sav"])
def test_rules_agree_with_their_definitions_on_clones_and_crowds(spec):
    plain = (plain_rules.CATALOGUE | plain_rules.OTHER_SETTINGS)[spec]
    for election in drawn(spec, 40, (1, 7), (1, 9)):
        m, winners = election.n_candidates, plain(election.n_candidates, election.ballots)
        for times in (1, 10**9 + 7):
            assert set(get_rule(spec)(Election(election.ballots, m, [times] * election.n_voters))) == winners


def test_phragmen_agrees_with_its_definition_where_approvals_are_sparse():
    """Both sides of the shortcut that elects nobody."""
    for blank in range(12):
        ballots = [frozenset(b) for b in [{0, 1}, {0}, {1, 2}, {3}, {0, 4}, *[()] * blank]]
        assert set(get_rule("agreement-phragmen")(Election(ballots, 7))) == plain_rules.agreement_phragmen(
            7, ballots
        )


def test_clones_and_unrelated_groups_cost_nothing():
    assert get_rule("agreement-phragmen")(Election([range(64), []], 64)).count() == 1832624140942590534
    assert get_rule("equal-shares:price=1/4")(Election([range(64)], 64)).count() == 635376
    assert list(get_rule("equal-shares:price=1%")(Election([{c} for c in range(100)], 100))) == [
        set(range(100))
    ]


@pytest.mark.parametrize("spec", ["equal-shares:price=1/3", "agreement-phragmen", "eph:size=1"])
def test_step_by_step_rules_stop_at_the_time_limit(spec):
    with time_limit(0), pytest.raises(LimitReached, match="time limit"):
        get_rule(spec)(Election([{0, 1}, {0, 2}], 3))


def test_voter_groups_count_voters_however_they_are_stored():
    for counts in ([1, 1, 1], [2, 5, 1], [10**20, 3, 10**9]):
        groups = VoterGroups(Election([{0, 1}, {2}, {0, 1, 2}], 3, counts))
        assert groups.size(groups.everyone) == sum(counts)
        assert groups.size(groups.approvers[2] & ~groups.approvers[0]) == counts[1]
        assert groups.size(groups.whose_ballot(lambda ballot: len(ballot) > 1)) == counts[0] + counts[2]
        assert groups.clones() == [[0, 1], [2]]
