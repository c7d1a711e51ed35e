import pytest
from hypothesis import find, given, settings

from varvote import Election, InputError
from varvote.strategies import elections

FEATURES = {
    "a tie at the top": lambda e: e.n_voters > 9 and e.scores.count(max(e.scores)) == 2,
    "clones": lambda e: len(e.tally) > 3 and all((0 in v) == (1 in v) for v in e.tally) and e.scores[0] > 0,
    "empty and full ballots": lambda e: e.n_candidates > 5 and {0, e.n_candidates} <= set(map(len, e.tally)),
    "repeated ballots": lambda e: e.n_candidates > 8 and e.n_voters > 20 and len(e.tally) == 2,
    "scores next to a quota": lambda e: e.n_voters > 20 and {e.n_voters, e.n_voters - 1} <= set(e.scores),
    "few candidates, many voters": lambda e: e.n_candidates <= 3 and e.n_voters > 30,
}


def test_a_few_hundred_draws_reach_what_breaks_rules():
    seen = set()

    @settings(max_examples=400)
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
