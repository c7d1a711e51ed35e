import numpy as np
import plain_rules
import pytest
from hypothesis import given

from varvote import Election, Outcome, get_rule
from varvote.core.catalogue import default_rules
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
