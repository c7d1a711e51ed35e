import pytest
from hypothesis import find, given, seed, settings

from varvote import Election, InputError
from varvote.strategies import elections

FEATURES = {
    "a tie at the top": lambda e: e.n_voters > 9 and e.scores.count(max(e.scores)) == 2,
    "clones": lambda e: len(e.tally) > 3 and all((0 in v) == (1 in v) for v in e.tally) and e.scores[0] > 0,
    "empty and full ballots": lambda e: e.n_candidates > 5 and {0, e.n_candidates} <= set(map(len, e.tally)),
    "repeated ballots": lambda e: e.n_candidates > 8 and e.n_voters > 20 and len(e.tally) == 2,
    "scores next to a quota": lambda e: e.n_voters > 20 and e.n_voters // 2 + 1 in e.scores,
    "few candidates, many voters": lambda e: e.n_candidates <= 3 and e.n_voters > 30,
}


def test_a_few_hundred_draws_reach_what_breaks_rules():
    seen = set()

    @seed(0)
    @settings(max_examples=300)
    @given(elections(max_candidates=12, max_voters=40))
    def look(election):
        seen.update(name for name, shows in FEATURES.items() if shows(election))

    look()
    assert seen == set(FEATURES)


def test_shrinks_to_the_smallest():
    assert find(elections(), lambda e: max(e.scores) >= 2) == Election([{0}, {0}], 1)


@given(elections(min_candidates=3, max_candidates=4, min_voters=5, max_voters=6))
def test_bounds_hold(election):
    assert (election.n_candidates in (3, 4), election.n_voters in (5, 6)) == (True, True)
    assert election == Election(election.ballots, election.n_candidates)


def test_impossible_bounds_are_refused():
    with pytest.raises(InputError, match="min_voters"):
        elections(min_voters=0)


def drawn(strategy, examples):
    found = []

    @seed(1)
    @settings(max_examples=examples, database=None, deadline=None)
    @given(strategy)
    def collect(election):
        found.append(election)

    collect()
    return found


def test_every_scale_is_reached_and_a_seed_fixes_the_elections():
    strategy = elections(max_candidates=64, max_voters=10_000)
    found = drawn(strategy, 200)
    assert {len(str(election.n_voters)) for election in found} >= {1, 2, 3, 4}
    assert max(election.n_candidates for election in found) > 40
    assert drawn(strategy, 200) == found


def test_large_lower_bounds_hold_with_a_rule_too():
    strategy = elections(min_candidates=70, max_candidates=80, min_voters=10**6, max_voters=10**7, rule="mv")
    assert all(70 <= e.n_candidates <= 80 and 10**6 <= e.n_voters <= 10**7 for e in drawn(strategy, 30))


def test_a_rule_draws_elections_to_its_boundaries():
    def on_the_edge(strategy):
        large = [election for election in drawn(strategy, 200) if election.n_voters > 200]
        return sum(any(abs(s - 0.37 * e.n_voters) <= 1 for s in e.scores) for e in large) / len(large)

    steered = on_the_edge(elections(max_voters=10_000, rule="quota:share=0.37"))
    assert steered > 0.1 > on_the_edge(elections(max_voters=10_000))
