"""Each form that the solver reads, against the rule or axiom itself."""

from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings

from varvote import Election, ballot_score, get_rule, rule
from varvote.core.catalogue import default_axioms, default_rules, resolve_axioms, resolve_rules
from varvote.core.election import from_masks
from varvote.core.internal import attached_forms, form_of, symmetry_of
from varvote.core.scope import Scope
from varvote.proofs.proving.cases import Cases
from varvote.proofs.proving.forms import Budget, RuleForms
from varvote.proofs.symbolic.elections import SymbolicElection, SymbolicOutcome, subsets, values_of
from varvote.proofs.symbolic.formulas import any_of
from varvote.proofs.symbolic.solver import Solver
from varvote.proofs.symbolic.substitution import Point, Substitution
from varvote.search.trials.driver import try_axiom
from varvote.strategies import elections

NOT_LINEAR = {"equal-shares", "agreement-phragmen"}
RULES = [rule for rule in default_rules() if rule.name not in NOT_LINEAR] + resolve_rules(
    [
        *("quota:share=0", "nav:share=0", "nav:share=1,pick=largest", "csa:q=0", "ncsa:q=0", "ncsa:q=1/3"),
        *("gnav:f=0,2,3,g=0,1/2,f_out=0,1,g_out=0,0,3", "threshold:t=2/3", "mean:pick=largest", "next:k=1"),
        *(
            "next:k=3",
            "first-gap:k=1",
            "size-priority:size=1",
            "size-priority:size=3,0,2",
            "csa:pick=smallest",
        ),
        *("size-priority:size=9,4,1", "top-first-gap:size=2,k=3", "greedy-mrc:pick=largest"),
        get_rule("threshold", t=lambda size: size - 1),
    ]
)
AXIOMS = [a for a in default_axioms() if symmetry_of(a) != "voters"] + resolve_axioms("gap-stability:gap=3")


def erratic(seed, spread):
    """A rule with no virtue but what any sum over the ballots has."""

    random = Random(seed)
    table = {pair: random.randrange(spread) for pair in product(subsets(4), repeat=2)}
    return ballot_score(lambda ballot, committee: table[ballot, committee])


@rule
def exactly_one_approval(election):
    return {c for c, score in enumerate(election.scores) if hash(score) == 1}


@exactly_one_approval.encoding
def _(election):
    return election.choosing([score == 1 for score in election.scores])


def drawn(random, m, most_voters):
    ballots = [random.randrange(1 << m) for _ in range(random.randint(1, 5))]
    return from_masks(m, tuple(random.choices(ballots, k=random.randint(1, most_voters))))


@cache
def forms_of(rule):
    return RuleForms(rule, Budget())


def can_hold(formula, election):
    """Whether the solver admits the formula with the counts of this election."""
    unknown = SymbolicElection.unknown(election.n_candidates)
    pins = [count == election.tally.get(ballot, 0) for ballot, count in unknown.tally.items()]
    return Solver().solve([unknown.valid, *pins, formula]) is not None


def wrong_outcome(rule, election):
    m, same = election.n_candidates, Substitution({})
    outcome = SymbolicOutcome(
        {committee: same(wins) for committee, wins in forms_of(rule).at(m).wins.items()}, m
    )
    return any_of(outcome.differences(dict.fromkeys(rule(election), True)))


def test_every_axiom_of_the_catalogue_is_encoded():
    assert all("encoding" in attached_forms(axiom) for axiom in AXIOMS)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.spec)
@settings(max_examples=settings().max_examples // 4)
@given(election=elections(max_candidates=4, max_voters=20))
def test_a_rule_and_its_form_elect_the_same(rule, election):
    point, wins = Point(values_of(election)), forms_of(rule).at(election.n_candidates).wins
    assert {committee for committee in wins if point.holds(wins[committee])} == set(rule(election))


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.spec)
def test_the_solver_admits_the_real_outcome_and_no_other(rule):
    election = drawn(Random(rule.spec), 4, 12)
    wrong = wrong_outcome(rule, election)
    assert can_hold(~wrong, election)
    assert not can_hold(wrong, election)


TRIED = [erratic(1, 2), erratic(2, 5), exactly_one_approval, *resolve_rules(["nav", "mrc", "first-gap:k=2"])]


@pytest.mark.parametrize("axiom", AXIOMS, ids=lambda axiom: axiom.spec)
def test_an_axiom_and_its_encoding_fire_on_the_same_elections(axiom):
    random, seen = Random(axiom.spec), set()
    for m, times in (1, 2), (2, 5), (3, 8):
        cases = any_of(Cases(form_of(axiom, "encoding"), m, reads_ballots=True, neutral=False).formulas)
        for tried in TRIED:
            violated = forms_of(tried).filling()(cases)
            for _ in range(times):
                election = drawn(random, m, 5)
                found = try_axiom(axiom, tried, election, Scope(interchangeable=True), most=None).violations
                if symmetry_of(axiom) == "candidates":  # its encoding tries only exchanges of neighbours
                    found = [one for one in found if distance_moved(one.changes[0].new_index) == 2]
                if axiom.name in WITH_OWN_UNKNOWNS:
                    fires = can_hold(violated, election)
                else:
                    fires = Point(values_of(election)).holds(violated)
                assert fires == bool(found), (tried, election)
                seen.add(bool(found))
    assert seen == {True, False}


WITH_OWN_UNKNOWNS = {"consistency", "threshold-property"}


def distance_moved(new_index):
    return sum(abs(c - to) for c, to in enumerate(new_index))


@pytest.mark.parametrize(
    ("spec", "election", "sizes"),
    [
        ("csa:q=0.5", Election([{0, 1, 2, 3}, {0}], 4, [1, 2]), {1, 4}),  # 3/√1 = 6/√4
        ("ncsa:q=0.9", Election([{0, 1}, {0}], 2, [13, 1]), {1}),
        ("ncsa:q=0.9", Election([{0, 1}, {0}], 2, [14, 1]), {2}),
        ("csa:q=0.5", Election([{0, 1}, {0}], 2, [408, 577]), {1}),  # 1393/985 is within 1e-6 of √2
    ],
)
def test_close_calls_between_powers_keep_the_real_outcome(spec, election, sizes):
    rule = get_rule(spec)
    assert set(map(len, rule(election))) == sizes
    assert can_hold(~wrong_outcome(rule, election), election)


def test_powers_with_a_rational_quotient_can_tie():
    unknown, half = SymbolicElection.unknown(2), Fraction(1, 2)
    a, b = unknown.scores
    small, large = unknown.over_power(a, 2, half), unknown.over_power(b, 18, half)
    assert Solver().solve([unknown.valid, a == 8, small >= large, large >= small])["s1"] == 24
    other = unknown.over_power(b, 3, half)
    assert Solver().solve([unknown.valid, a >= 1, small >= other, other >= small]) is None
