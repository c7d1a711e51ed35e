from collections import Counter
from itertools import combinations

from varvote import check, rule
from varvote.search.elections.blocs import three_blocs, two_blocs


def test_two_blocs_of_three_candidates_and_three_voters():
    a, b, c = 1, 2, 4
    assert sorted(two_blocs(3, 3)) == [(a, a, b | c), (a, b, c), (a, b | c, b | c)]


def test_a_third_bloc_shares_the_first_list():
    a, b, c = 1, 2, 4
    assert (a, a | b, c) in three_blocs(3, 3)
    assert all(len(ballots) == 7 and max(ballots) < 1 << 5 for ballots in three_blocs(5, 7))
    assert len(set(three_blocs(5, 7))) == len(three_blocs(5, 7))


def test_a_fault_that_needs_every_pair_exactly_once_is_found():
    @rule
    def upset_by_a_tournament(election):
        pairs = Counter(ballot for ballot in election.ballots if len(ballot) == 2)
        players = set().union(*pairs)
        upset = len(players) == 5 and pairs == Counter(map(frozenset, combinations(players, 2)))
        return set() if upset else set(range(election.n_candidates))

    found = check(upset_by_a_tournament, "non-emptiness", workers=0).counterexample
    assert (found.candidates, len(found.ballots), found.minimal) == (5, 10, False)
