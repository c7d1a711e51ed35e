from functools import cache

import faulty_rules
import plain_axioms
import plain_rules
import pytest
from hypothesis import given, settings

from varvote import Election, check, get_axiom, get_rule
from varvote.core.catalogue import default_axioms, default_rules
from varvote.core.scope import Scope, within
from varvote.search.elections.enumeration import with_scores
from varvote.strategies import elections

FAULTY = [faulty_rules.dictator, faulty_rules.lowest_index_wins_ties, faulty_rules.least_approved]
AXIOMS = default_axioms()


def as_plain(rule):
    return cache(lambda m, ballots: set(rule(Election(ballots, m))))


PAIRS = [(rule, cache(plain_rules.CATALOGUE[rule.spec])) for rule in default_rules()]
PAIRS += [(rule, as_plain(rule)) for rule in FAULTY]


def is_violated(axiom, rule, election):
    return next(axiom.violations(rule, election), None) is not None


def test_there_are_43_axioms_each_with_a_definition_and_a_title():
    assert len(AXIOMS) == 43
    assert all(axiom.definition and axiom.group != "other" for axiom in AXIOMS)
    assert len({axiom.title for axiom in AXIOMS if axiom.matters}) == 43


@pytest.mark.parametrize("axiom", AXIOMS, ids=lambda axiom: axiom.name)
@settings(max_examples=max(15, settings().max_examples // 4))
@given(election=elections(max_candidates=4, max_voters=4))
def test_axiom_agrees_with_its_definition(axiom, election):
    for rule, plain in PAIRS:
        expected = plain_axioms.violated(axiom.name, plain, election.n_candidates, election.ballots)
        assert is_violated(axiom, rule, election) == expected, rule


@pytest.mark.parametrize("axiom", [a for a in AXIOMS if a._scores_suffice], ids=lambda axiom: axiom.name)
@settings(max_examples=max(15, settings().max_examples // 4))
@given(election=elections(max_candidates=4, max_voters=4))
def test_scores_suffice_where_an_axiom_says_so(axiom, election):
    twin = with_scores(election.scores, election.n_voters)
    for rule in [*map(get_rule, ["av", "nav", "first-majority", "next:k=2", "ncsa:q=0.5"]), *FAULTY[1:]]:
        assert is_violated(axiom, rule, election) == is_violated(axiom, rule, twin), rule


@pytest.mark.parametrize(
    "name", ["set-monotonicity", "strategyproofness", "consistency", "size-antitonicity"]
)
@given(election=elections(max_candidates=3, max_voters=6))
def test_one_voter_can_stand_for_all_with_that_ballot(name, election):
    for rule in map(get_rule, ["first-majority", "greedy-mrc", "next:k=2"]):
        with within(Scope(interchangeable=True)):
            reduced = is_violated(get_axiom(name), rule, election)
        assert reduced == is_violated(get_axiom(name), rule, election)


@pytest.mark.parametrize(
    ("rule", "axiom", "shape"),
    [
        (faulty_rules.dictator, "anonymity", (1, 2)),
        (faulty_rules.lowest_index_wins_ties, "neutrality", (2, 1)),
        (faulty_rules.least_approved, "candidate-monotonicity", (2, 1)),
    ],
)
def test_the_axioms_that_the_catalogue_passes_can_fail(rule, axiom, shape):
    found = check(rule, axiom, effort="quick", workers=0).counterexample
    assert (found.candidates, len(found.ballots), found.minimal) == (*shape, True)


def test_gap_stability_takes_its_gap():
    election = Election([{0}, {0}], 2)
    assert not is_violated(get_axiom("gap-stability"), get_rule("av"), election)
    assert is_violated(get_axiom("gap-stability:gap=3"), get_rule("av"), election)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (get_rule("quota:share=3/4"), "always when s ≥ 3/4·n ("),
        (get_rule("nav:share=2/3"), "always when s > 2/3·n, at least sometimes when s ≥ 2/3·n"),
        (get_rule(lambda e: {c for c, s in enumerate(e.scores) if s >= 1}), "always when s ≥ 1 ("),
        (get_rule(lambda e: {c for c, s in enumerate(e.scores) if s * s >= e.n_voters}), "7 of 40"),
    ],
)
def test_the_quota_is_inferred(rule, words):
    assert words in get_axiom("threshold-property")._form("remark")(rule)
