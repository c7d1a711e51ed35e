from fractions import Fraction
from itertools import combinations_with_replacement, permutations
from math import comb, prod

import numpy as np
import plain_rules
import pytest
from helpers import real_file
from hypothesis import given

from varvote import Election, InputError, Outcome, get_rule, read
from varvote.core.catalogue import default_rules
from varvote.core.internal import is_affordable
from varvote.strategies import elections

PLAIN = plain_rules.CATALOGUE | plain_rules.OTHER_SETTINGS
BATCHED = [
    spec
    for spec in [*PLAIN, "size-priority:size=3,0,2", "size-priority:size=2,4"]
    if get_rule(spec)._form("batch")
]


def with_scores(scores, voters):
    return Election([{c for c, s in enumerate(scores) if s > v} for v in range(voters)], len(scores))


def test_the_default_report_has_these_rules_in_this_order():
    assert [rule.spec for rule in default_rules()] == list(plain_rules.CATALOGUE)


def test_each_rule_carries_its_definition_source_and_complexity():
    assert len({rule.title for rule in default_rules() if rule.matters}) == 40
    assert all(rule.definition and rule.source and rule.complexity for rule in default_rules())


@pytest.mark.parametrize("spec", PLAIN)
@given(election=elections(max_candidates=7, max_voters=12))
def test_rule_agrees_with_its_definition(spec, election):
    expected = PLAIN[spec](election.n_candidates, election.ballots)
    assert list(get_rule(spec)(election)) == sorted(expected, key=lambda s: (len(s), sorted(s)))


@pytest.mark.parametrize("spec", BATCHED)
@pytest.mark.parametrize(("m", "n"), [(1, 2), (2, 15), (4, 3), (6, 4), (9, 12)])
def test_batch_form_agrees_with_the_rule(spec, m, n):
    rule = get_rule(spec).using(pick="all")
    ranked = -np.sort(-np.random.default_rng(0).integers(0, n + 1, (150, m)), axis=1)
    for scores, wins in zip(ranked.tolist(), rule._form("batch")(ranked, n), strict=True):
        assert Outcome.top(scores, np.flatnonzero(wins).tolist()) == rule(with_scores(scores, n))


@pytest.mark.parametrize(
    ("spec", "size"),
    [
        ("av", 2), ("mv", 5), ("first-majority", 3), ("next:k=2", 7), ("ncsa:q=0.5", 4), ("largest-gap", 5),
        ("first-gap:k=2", 4), ("top-first-gap:size=3,k=2", 3), ("size-priority:size=1,6,4", 4),
    ],
)  # fmt: skip
def test_published_example(spec, size):
    assert list(get_rule(spec)(with_scores([10, 10, 9, 8, 6, 3, 3, 0], 10))) == [set(range(size))]


def test_a_tie_that_floats_would_split():
    scores = [4, 4, *[1] * 16]
    rule = get_rule("csa:q=0.5")
    assert [len(committee) for committee in rule(with_scores(scores, 4))] == [2, 18]
    assert np.flatnonzero(rule._form("batch")(np.array([scores]), 4)[0]).tolist() == [2, 18]


@pytest.mark.parametrize("spec", ["nav", "mean", "csa", "ncsa", "ncsa:q=0", "first-majority"])
def test_score_rules_answer_at_once_on_an_enormous_tie(spec):
    outcome = get_rule(spec)(with_scores([1] * 60, 2))
    assert outcome.count() > 10**17
    assert outcome.smallest() in outcome
    assert outcome.largest() in outcome
    assert outcome.first(3)[1] is False


@pytest.mark.parametrize(
    ("edge", "winners"), [("tie", [{0, 1, 2}, {0, 1, 3}]), ("in", [{0, 1, 2, 3}]), ("out", [{0, 1}])]
)
def test_three_quarters_but_three_to_five(edge, winners):
    rule = get_rule(f"bounded-quota:share=75%,least=3,most=5,edge={edge}")
    assert list(rule(with_scores([8, 6, 5, 5, 2, 1], 8))) == winners
    assert rule(with_scores([8, 8, 7, 7, 7, 6, 6], 8)).one() == set(range(5))


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("quota:share=101%", "a number from 0 to 1"),
        ("eph:size=100%", "a whole number"),
        ("equal-shares:price=0", "above 0"),
        ("bounded-quota:share=1/2,least=-1", "0 or more"),
        ("first-majority:edge=up", "edge must be tie"),
    ],
)
def test_a_wrong_parameter_is_refused(spec, words):
    with pytest.raises(InputError, match=words):
        get_rule(spec)


def test_a_users_parameter_accepts_a_percentage():
    def above(election, share=0.5):
        return {c for c, score in enumerate(election.scores) if score > share * election.n_voters}

    assert get_rule(above, share="12.5%").arguments == {"share": Fraction(1, 8)}


def test_every_rule_answers_the_french_election_exactly_and_unasked():
    election = read(real_file("00026-00000001.cat"))
    for rule in default_rules():
        outcome = rule(election)
        assert outcome.optimal and outcome.count() >= 1 and is_affordable(rule, election) is not False


def test_nav_ties_on_two_thirds_of_elections_with_4_candidates_and_10_voters():
    """Exactly, over the scores, each of which is binomial."""
    rule, tied = get_rule("nav"), 0
    for scores in combinations_with_replacement(range(11), 4):
        if rule(with_scores(scores, 10)).tied:
            tied += len(set(permutations(scores))) * prod(comb(10, score) for score in scores)
    assert round(tied / 2**40, 3) == 0.677
