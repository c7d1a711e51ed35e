"""Each encoding against the first form of its rule or axiom."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings

from varvote import Election, ballot_score, get_rule, rule
from varvote.core.catalogue import default_axioms, default_rules, installed, resolve_axioms, resolve_rules
from varvote.core.election import from_masks
from varvote.core.rule import Rule
from varvote.core.scope import Scope, within
from varvote.proofs.proving.settle import violations
from varvote.proofs.proving.spot_check import CheckedRule
from varvote.proofs.symbolic.elections import SymbolicElection, encoded
from varvote.proofs.symbolic.formulas import FALSE, TRUE, any_of
from varvote.proofs.symbolic.solver import Solver, _Script
from varvote.strategies import elections

z3 = pytest.importorskip("z3")

RULES = default_rules() + resolve_rules(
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
AXIOMS = [a for a in default_axioms() if a._symmetry != "voters"] + resolve_axioms("gap-stability:gap=3")


def erratic(seed, spread):
    """A rule with no virtue but what any sum over the ballots has."""
    score = lambda ballot, committee: Random(f"{seed}{sorted(ballot)}{sorted(committee)}").randrange(spread)  # noqa: E731
    known = {}
    return ballot_score(
        lambda b, c: known[b, c] if (b, c) in known else known.setdefault((b, c), score(b, c))
    )


@rule
def exactly_one_approval(election):
    return {c for c, score in enumerate(election.scores) if score == 1}


@exactly_one_approval.encoding
def _(election):
    return election.choosing([score == 1 for score in election.scores])


def drawn(random, m, most_voters):
    ballots = [random.randrange(1 << m) for _ in range(random.randint(1, 5))]
    return from_masks(m, tuple(random.choices(ballots, k=random.randint(1, most_voters))))


class Pinned:
    """Asks z3 about formulas in unknown counts, with the counts set to those of an election."""

    def __init__(self, unknown, formulas):
        self.unknown, self.solver = unknown, z3.SimpleSolver()
        self.solver.from_string(str(_Script([unknown.valid, *formulas], reserves=True)))
        self.counts = {ballot: z3.Int(*count.terms) for ballot, count in unknown.tally.items()}

    def true_of(self, election):
        answer = self.solver.check(*(x == election.tally.get(ballot, 0) for ballot, x in self.counts.items()))
        assert answer != z3.unknown
        return answer == z3.sat


def test_the_whole_catalogue_is_encoded():
    assert all(definition._form("encoding") for definition in [*installed(Rule).values(), *AXIOMS])


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.spec)
@settings(max_examples=settings().max_examples // 3)
@given(election=elections(max_candidates=5, max_voters=20))
def test_a_rule_and_its_encoding_elect_the_same(rule, election):
    wins = encoded(rule)(SymbolicElection.known(election)).wins
    assert all(condition in (TRUE, FALSE) for condition in wins.values())
    assert {committee for committee, condition in wins.items() if condition is TRUE} == set(rule(election))


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.spec)
def test_the_solver_admits_the_real_outcome_and_no_other(rule):
    random, unknown = Random(rule.spec), SymbolicElection.unknown(4)
    outcome = encoded(rule)(unknown)
    for _ in range(2):
        election = drawn(random, 4, 12)
        wrong = any_of(outcome.differences(dict.fromkeys(rule(election), True)))
        assert Pinned(unknown, [~wrong]).true_of(election)
        assert not Pinned(unknown, [wrong]).true_of(election)


TRIED = [
    CheckedRule(rule)
    for rule in [
        erratic(1, 2),
        erratic(2, 5),
        exactly_one_approval,
        *resolve_rules(["nav", "mrc", "first-gap:k=2"]),
    ]
]


@pytest.mark.parametrize("axiom", AXIOMS, ids=lambda axiom: axiom.spec)
def test_an_axiom_and_its_encoding_fire_on_the_same_elections(axiom):
    random, seen = Random(axiom.spec), set()
    for checked in TRIED:
        for m, times in (1, 3), (2, 6), (3, 10):
            unknown = SymbolicElection.unknown(m)
            pinned = Pinned(unknown, [any_of(violations(checked, axiom, unknown))])
            for _ in range(times):
                election = drawn(random, m, 5)
                # The encoding of neutrality tries only exchanges of neighbours.
                with within(Scope(interchangeable=True)):
                    found = list(axiom.violations(checked.rule, election))
                if axiom._symmetry == "candidates":
                    found = [
                        v
                        for v in found
                        if sum(abs(c - to) for c, to in enumerate(v.changes[0].new_index)) == 2
                    ]
                assert pinned.true_of(election) == bool(found), (checked.rule, election)
                seen.add(bool(found))
    assert seen == {True, False}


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
    rule, unknown = get_rule(spec), SymbolicElection.unknown(election.n_candidates)
    assert set(map(len, rule(election))) == sizes
    wrong = any_of(encoded(rule)(unknown).differences(dict.fromkeys(rule(election), True)))
    assert Pinned(unknown, [~wrong]).true_of(election)


def test_powers_with_a_rational_quotient_can_tie():
    unknown, half = SymbolicElection.unknown(2), Fraction(1, 2)
    a, b = unknown.scores
    small, large = unknown.over_power(a, 2, half), unknown.over_power(b, 18, half)
    assert Solver().solve([unknown.valid, a == 8, small >= large, large >= small], [b]) == [24]
    other = unknown.over_power(b, 3, half)
    assert Solver().solve([unknown.valid, a >= 1, small >= other, other >= small]) is None
