from fractions import Fraction

import cloudpickle
import pytest
from hypothesis import given

from varvote import Election, InputError, LimitReached, RuleError, ballot_score, get_rule, time_limit
from varvote.strategies import elections


@ballot_score(variants=["", "cost=2"])
def net(ballot, committee, cost=1):
    """Approved members, less the others."""
    return len(committee & ballot) - cost * len(committee - ballot)


@ballot_score(allow_empty=False)
def share(ballot, committee):
    return Fraction(len(committee & ballot), len(committee))


@given(elections(max_candidates=5))
def test_it_agrees_with_the_catalogue(election):
    assert net(election) == get_rule("nav")(election)
    assert net.using(cost="2", pick="smallest")(election) == get_rule("nav:share=2/3,pick=smallest")(election)
    assert share(election) == get_rule("csa")(election)


def test_it_is_a_rule_like_any_other():
    assert (net.name, net.definition, net.arguments) == (
        "net",
        "Approved members, less the others.",
        {"cost": 1},
    )
    unnamed = ballot_score(lambda ballot, committee: committee == ballot)
    assert list(cloudpickle.loads(cloudpickle.dumps(unnamed))(Election([{1}], 2))) == [{1}]


@pytest.mark.parametrize("score", [0.5, None, "1"])
def test_inexact_scores_are_refused(score):
    with pytest.raises(RuleError, match="an int or a Fraction"):
        ballot_score(lambda ballot, committee: score)(Election([{0}], 1))


def test_wrong_signatures_are_refused():
    with pytest.raises(InputError, match="ballot, committee"):
        ballot_score(lambda election: 0)
    with pytest.raises(InputError, match="name='mine'"):
        ballot_score("mine")


def test_limits():
    with pytest.raises(LimitReached, match="20 candidates"):
        net(Election([{0}], 21))
    with pytest.raises(LimitReached, match="time limit"), time_limit(0):
        net(Election([{0}], 20))
