from itertools import permutations, product

import pytest
from hypothesis import given

from varvote import Election, LimitReached, changes
from varvote.core.scope import Scope, within
from varvote.strategies import elections

SMALL = elections(max_candidates=3, max_voters=5).map(
    lambda e: Election(e.ballots, e.n_candidates)
)  # in runs


@given(SMALL)
def test_changed_elections_have_the_scores_of_their_ballots(election):
    found = [*changes.flips(election), *changes.misreports(election, election.n_voters - 1)]
    found += [*changes.clonings(election), *changes.renamings(election), changes.complement(election)]
    found += [changes.copies(election, 2), changes.newcomer(election, {0}), *changes.adoptions(election, {0})]
    for change in found:
        assert (
            change.election.scores == Election(change.election.ballots, change.election.n_candidates).scores
        )


@given(SMALL)
def test_every_order_and_every_split_is_given(election):
    ballots = election.ballots
    assert {c.election.ballots for c in changes.reorderings(election)} | {ballots} == set(
        permutations(ballots)
    )
    expected = {
        frozenset(tuple(v for v, side in zip(ballots, sides, strict=True) if side == s) for s in (0, 1))
        for sides in product([0, 1], repeat=len(ballots))
        if len(set(sides)) == 2
    }
    assert {frozenset(c.election.ballots for c in pair) for pair in changes.splits(election)} == expected


def test_a_sample_is_flagged_and_a_larger_one_extends_it():
    election, samples = Election([{0}, {1}], 4, counts=[3_000_000, 5]), []
    for limit in (3, 9):
        with within(Scope(limit, casewise=True)) as scope:
            samples.append([str(change) for change in changes.flips(election)])
        assert scope.sampled
    assert samples[1][:3] == samples[0]
    with within(Scope(9, interchangeable=True, casewise=True)) as scope:
        assert len(list(changes.flips(election))) == 8
    assert not scope.sampled


def test_changes_that_cannot_all_be_listed_say_so():
    with pytest.raises(LimitReached, match="too many"):
        list(changes.reorderings(Election([{0}, set()] * 11, 1)))


@given(SMALL)
def test_a_collection_can_be_looped_over_twice_counted_and_indexed(election):
    n, m = election.n_voters, election.n_candidates
    sizes = {
        changes.flips: n * m,
        changes.additions: n * m - sum(election.scores),
        changes.withdrawals: sum(election.scores),
        changes.clonings: m,
        changes.departures: n if n > 1 else 0,
    }
    for function, size in sizes.items():
        found = function(election)
        words = [str(change) for change in found]
        assert words == [str(change) for change in found] == [str(found[i]) for i in range(len(found))]
        assert (len(words), bool(found)) == (size, size > 0)
    assert not [*changes.adoptions(election, ()), *changes.conversions(election, ())]
    assert list(changes.voters(election)) == list(enumerate(election.ballots))
    assert len(list(changes.splits(election))) == 2 ** (n - 1) - 1


def test_the_first_changes_of_an_enormous_election_come_at_once():
    election = Election([{0}, {1}], 64, counts=[10**9, 10**9])
    for function in (changes.flips, changes.reorderings, changes.renamings, changes.departures):
        assert next(iter(function(election))).election.n_voters >= 2 * 10**9 - 1
    one, other = changes.splits(election)[6]
    assert (one.election.n_voters, other.election.n_voters) == (3, 2 * 10**9 - 3)
