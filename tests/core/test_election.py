import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given

from varvote import Election, InputError
from varvote.core.election import as_code
from varvote.strategies import elections


def test_ballots_keep_their_order_and_take_names():
    election = Election([{"Ann", 1}, [1], ()], candidates=["Ann", "Bo", "Cy"])
    assert election.ballots == ({0, 1}, {1}, set())
    assert (election.n_voters, election.n_candidates, election.scores) == (3, 3, (1, 2, 0))
    assert election != Election([(), [1], {0, 1}], election.names)


def test_millions_of_voters_cost_kilobytes():
    tracemalloc.start()
    election = Election([{0}, {1, 2}], 3, counts=[4_000_000, 600_000])
    assert (len(election.ballots), election.ballots[3_999_999], election.ballots[-1]) == (
        4_600_000,
        {0},
        {1, 2},
    )
    assert election.scores == (4_000_000, 600_000, 600_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50_000


def test_it_cannot_be_changed():
    election = Election([{0}], 1)
    for name in ("scores", "ballots", "n_voters", "anything"):
        with pytest.raises(AttributeError):
            setattr(election, name, 1)
    with pytest.raises(TypeError):
        election.tally[frozenset()] = 1


@given(elections(max_voters=20))
def test_code_and_pickles_give_the_election_back(election):
    copies = [
        eval(as_code(election)),
        pickle.loads(pickle.dumps(election)),
        Election(election.ballots, election.names),
    ]
    assert copies == [election] * 3
    assert set(map(hash, copies)) == {hash(election)}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([], 2), "at least one voter"),
        (([{0}], 2, [0]), "at least one voter"),
        (([{0}], 0), "from 1 to"),
        (([{3}], 3), "index from 0 to 2"),
        (([{-1}], 3), "index from 0 to 2"),
        (([{"Anne"}], ["Ann", "Bo"]), "Did you mean 'Ann'"),
        (([{"Ann"}], ["Ann", "Ann"]), "Several candidates"),
        (([[1, 0, 1]], 3), "varvote.read"),
        ((np.eye(2, dtype=int), 2), "varvote.read"),
        (([[True, False]], 2), "True is no candidate"),
        (([0, 1], 2), "Write a set"),
        ((["ab"], 2), "Write a set"),
        (([{0}], "abc"), "list of names"),
        (([{0}], 2, [1.5]), "whole number"),
    ],
)
def test_bad_input_says_what_is_allowed(arguments, words):
    with pytest.raises(InputError, match=words):
        Election(*arguments)


def test_names_stay_text_in_a_notebook():
    from varvote import get_rule

    election = Election([{0}], ["<script>"])
    for shown in (election._repr_html_(), get_rule("av")(election)._repr_html_()):
        assert "&lt;script&gt;" in shown
        assert "<script>" not in shown
