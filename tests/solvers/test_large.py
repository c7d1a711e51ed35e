"""Real files, wide elections, and what an outcome says when it cannot know."""

import pickle
import random
import subprocess
import sys
from fractions import Fraction

import pytest
from helpers import real_file

from varvote import Election, InputError, LimitReached, get_rule, read, time_limit
from varvote.solvers import NetApproval, best_committees
from varvote.solvers.wide import by_size, ilp


def drawn(m, n, p, seed=0):
    rng = random.Random(seed)
    return Election([{c for c in range(m) if rng.random() < p} for _ in range(n)], m)


def satisfied(election, committee):
    return sum(n for ballot, n in election.tally.items() if 2 * len(ballot & committee) >= len(committee))


@pytest.mark.filterwarnings("ignore:Several candidates share a name")
@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("00039-00000003.cat", 30),
        ("Netherlands_Amsterdam_613.pb", 25),
        ("France_Toulouse_2022.pb", 146),
        ("Hungary_Budapest_2024.pb", 172),
    ],
)
def test_real_files(name, size):
    election = read(real_file(name))
    covers = get_rule("mrc")(election)
    assert covers.optimal and covers.least_size == size
    for committee in covers.first(5)[0]:
        assert len(committee) == size and all(ballot & committee for ballot in election.tally if ballot)
    majority = get_rule("threshold:t=maj")(election)
    assert majority.optimal and majority.value == satisfied(election, majority.one())
    if "Amsterdam" in name:
        assert majority.value == 870


def test_few_voters_and_thousands_of_candidates():
    election = drawn(5000, 8, 0.2)
    outcome = get_rule("threshold:t=maj,pick=largest")(election)
    assert outcome.optimal and satisfied(election, outcome.one()) == 8
    listed, complete = outcome.first(20)
    assert len(set(listed)) == 20 and not complete
    assert all(satisfied(election, committee) == 8 for committee in listed)
    with pytest.raises(LimitReached, match="too many"):
        outcome.count()


def test_the_big_m_of_the_paper_is_corrected():
    """With n as the constant, the voter who approves nobody would hold the committee to 6."""
    election = Election([range(40), range(40), []], 41)
    assert get_rule("threshold:t=maj")(election).greatest_size == 41
    election = Election([range(20), range(20), []], 60)
    assert get_rule("threshold:t=maj")(election).greatest_size == 40


def test_products_of_ties_are_counted_without_a_list():
    election = Election([{0}, {1, 2}], 100)
    assert get_rule("threshold:t=unit")(election).count() == 3 * 2**97
    assert get_rule("threshold:t=full")(Election([range(60), {70}], 100)).count() == 2**60
    assert get_rule("mrc")(Election([range(50), range(50, 100)], 100)).count() == 2500


def test_greedy_takes_independent_ties_in_one_order():
    outcome = get_rule("greedy-mrc")(Election([{c} for c in range(200)], 200))
    assert outcome.first(2) == ([frozenset(range(200))], True)


@pytest.mark.parametrize("seconds", [0, 0.3])
@pytest.mark.parametrize(
    ("spec", "p"), [("mrc", 0.03), ("threshold:t=maj,pick=largest", 0.5), ("capped-nav", 0.03)]
)
def test_at_the_time_limit_only_the_best_so_far_is_given(spec, p, seconds):
    election = drawn(200, 1500, p) if spec != "capped-nav" else drawn(200, 1500, 0.3)
    with time_limit(seconds):
        outcome = pickle.loads(pickle.dumps(get_rule(spec)(election)))
    assert not outcome.optimal and "not proved" in repr(outcome)
    assert outcome.first(5) == ([outcome.one()], False)
    if spec == "mrc":
        assert outcome.bound < outcome.value == len(outcome.one())
        assert all(ballot & outcome.one() for ballot in election.tally if ballot)
    else:
        assert outcome.value < outcome.bound
    for question in [
        list,
        lambda o: o.count(),
        lambda o: o.tied,
        lambda o: o.least_size,
        lambda o: o.largest(),
        lambda o: o.always,
        lambda o: o.of_size(2),
        lambda o: o.one() in o,
        lambda o: o == get_rule("av")(election),
    ]:
        with pytest.raises(LimitReached):
            question(outcome)


def test_a_scan_that_runs_out_of_time_still_gives_a_committee():
    election = drawn(20, 3000, 0.5)
    with time_limit(0):
        outcome = get_rule("threshold:t=maj")(election)
    assert not outcome.optimal and outcome.value == satisfied(election, outcome.one())
    assert outcome.value <= get_rule("threshold:t=maj")(election).value <= outcome.bound


def test_a_pick_is_optimal_only_if_its_size_is_proved():
    election = drawn(200, 1500, 0.03)
    with time_limit(0.2):
        assert get_rule("threshold:t=unit")(election).optimal
        picked = get_rule("threshold:t=unit,pick=smallest")(election)
    assert not picked.optimal and picked.value == picked.bound
    assert len(picked.one()) < 100


def test_a_question_that_ran_out_of_time_can_be_asked_again():
    outcome = get_rule("mrc")(Election([range(50), range(50, 100)], 100))
    with time_limit(0):
        assert outcome.first(3000)[1] is False
        with pytest.raises(LimitReached, match="time limit"):
            outcome.count()
    assert outcome.count() == 2500


def test_a_wrong_answer_from_the_solver_is_not_believed(monkeypatch):
    election = Election([{c, c + 1} for c in range(3, 40, 4)], 50)
    monkeypatch.setattr(by_size, "FEW_BALLOTS", 100)
    assert get_rule("threshold:t=maj")(election).optimal
    monkeypatch.setattr(ilp.Model, "value", staticmethod(lambda variable: 0))
    election = Election([{0, 1}, {0, 1}, {0, 1}, {2}, {3, 4}], 50)
    outcome = get_rule("threshold:t=maj")(election)
    assert not outcome.optimal and not outcome.out_of_time
    with pytest.raises(LimitReached, match="more time would not help"):
        outcome.count()


def test_a_falling_curve_is_refused():
    with pytest.raises(InputError, match="never fall"):
        best_committees(drawn(3, 2, 0.5), NetApproval(lambda x: -x, lambda x: Fraction(x)))


def test_small_elections_share_outcomes_and_need_no_numpy():
    code = """
import sys
from varvote import Election, get_rule
for spec in "mrc", "greedy-mrc", "capped-nav", "threshold:t=maj":
    rule = get_rule(spec)
    assert rule(Election([{0}, {1, 7}], 8)) is rule(Election([{1, 7}, {0}], 8))
assert "numpy" not in sys.modules and "pulp" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)
