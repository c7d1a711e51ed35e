import pickle
from fractions import Fraction

import numpy as np
import pytest

from varvote import Election, InputError, Outcome, RuleError, get_axiom, get_rule, rule

ELECTION = Election([{0, 2}, {2}], 3)


@pytest.mark.parametrize(
    ("answer", "winners"),
    [
        ({0, 2}, [{0, 2}]),
        ([], [set()]),
        ([[]], [set()]),
        (range(2), [{0, 1}]),
        (np.array([2, 0]), [{0, 2}]),
        ([{1}, (0,), {1}], [{0}, {1}]),
        (iter([1]), [{1}]),
        (["c"], [{2}]),
        (Outcome([{1}]), [{1}]),
    ],
)
def test_answers_that_are_understood(answer, winners):
    assert list(rule(lambda election: answer)(ELECTION)) == winners


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "return statement"),
        (1, "type int"),
        ("ab", "type str"),
        ({0: 1}, "type dict"),
        ([True, False, True], "boolean mask"),
        (np.array([True, False, True]), "boolean mask"),
        ([[True, False, True]], "boolean mask"),
        ([1, 0, 1], "0/1 mask"),
        ([0, {1}], "mix of candidates and committees"),
        ({3}, "index from 0 to 2"),
        ({-1}, "index from 0 to 2"),
        ({1.0}, "no candidate"),
        ([[{0}]], "no candidate"),
        (Outcome([{7}]), "index from 0 to 2"),
        (Outcome([]), "no committee"),
    ],
)
def test_answers_that_are_refused_by_name(answer, words):
    with pytest.raises(RuleError, match=words):
        rule(lambda election: answer)(ELECTION)


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("frist-majority", "Did you mean 'first-majority'"),
        ("MRC", "Did you mean 'mrc'"),
        ("quota:shar=1", "Did you mean 'share'"),
        ("av:pik=all", "Did you mean 'pick'"),
        ("nav:pick=smalest", "Did you mean 'smallest'"),
        ("csa:q=2", "from 0 to 1"),
        ("csa:q=nan", "from 0 to 1"),
        ("csa:q=1/0", "from 0 to 1"),
        ("csa:q=1e-9", "denominator"),
        ("csa:0.5", "key=value"),
        ("csa:q=1,q=0", "twice"),
        ("quota", "needs share"),
        ("gnav:f=0,2,1,g=0", "non-decreasing"),
        ("gnav:f=1,g=0", "0 at 0"),
        ("threshold:t=half", "unit, maj, full"),
        ("first-gap:k=1.5", "whole number"),
        ("nowhere.py", "varvote new"),
    ],
)
def test_a_wrong_spec_says_what_is_right(spec, words):
    with pytest.raises(InputError, match=words):
        get_rule(spec)


def test_a_mistyped_axiom_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'independence'"):
        get_axiom("independance")


def test_decimals_fractions_and_floats_are_one_exact_number():
    rules = [get_rule("csa:q=0.9"), get_rule("csa:q=9/10"), get_rule("csa", q=0.9)]
    assert {found.arguments["q"] for found in rules} == {Fraction(9, 10)}


def test_functions_as_parameters():
    assert list(get_rule("threshold", t=lambda k: k - 1)(ELECTION).of_size(2)) == [{0, 2}, {1, 2}]
    assert get_rule("gnav", f=lambda x: x, g=lambda x: x)(ELECTION) == get_rule("nav")(ELECTION)
    with pytest.raises(InputError, match="falls from 1 to 0"):
        get_rule("gnav", f=lambda x: x % 2, g=lambda x: x)


def test_a_users_parameters_are_read_like_their_defaults():
    @rule
    def within(election, margin=1):
        return {c for c, score in enumerate(election.scores) if score >= max(election.scores) - margin}

    assert list(within.using(margin="2")(ELECTION)) == [{0, 1, 2}]
    with pytest.raises(InputError, match="margin must be a number"):
        within.using(margin="wide")


def test_a_rule_keeps_its_settings_in_a_pickle():
    copy = pickle.loads(pickle.dumps(get_rule("nav:pick=largest")))
    assert (copy.spec, list(copy(ELECTION))) == ("nav:pick=largest", [{0, 2}])
