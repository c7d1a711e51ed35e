import json
from dataclasses import replace
from fractions import Fraction

import pytest
from helpers import ROOT

from varvote import HELD, InputError, Violation, axiom, ballot_score, get_axiom, get_rule, prove, rule
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.core.internal import form_of
from varvote.proofs.proving.cases import Cases
from varvote.proofs.proving.cells import with_proofs
from varvote.proofs.proving.forms import Budget, RuleForms
from varvote.proofs.proving.hunting import Hunt, cases_for
from varvote.proofs.proving.settle import Settlement
from varvote.proofs.symbolic.elections import SymbolicElection
from varvote.proofs.symbolic.formulas import any_of
from varvote.proofs.symbolic.solver import Solver
from varvote.search.cells import Cell
from varvote.search.elections.enumeration import Kind, Shape, elections_of
from varvote.workers.pool import InlinePool


def settled(rule, axiom, candidates, seconds=None, work=0):
    forms = RuleForms(get_rule(rule), Budget(work=work))
    return Settlement(forms, get_axiom(axiom), work, sampled=True).run(candidates, seconds)


def test_no_cell_that_the_search_violates_is_ever_proved():
    """A proof needs every case to be unsolvable, so one solution for each cell rules it out."""
    cells = map(Cell.from_json, json.loads((ROOT / "reports" / "report.json").read_text())["cells"])
    small = [c for c in cells if c.counterexample and c.counterexample.candidates <= 3]
    violated = [cell for cell in small if not cell.rule.startswith(("equal-shares", "agreement-phragmen"))]
    assert len(violated) > 400
    solver, rules = Solver(), {cell.rule: RuleForms(get_rule(cell.rule), Budget()) for cell in violated}
    for cell in violated[::2]:
        forms, election = rules[cell.rule], cell.counterexample.election
        cases, _ = cases_for(forms, get_axiom(cell.axiom), election.n_candidates)
        unknown = SymbolicElection.unknown(election.n_candidates)
        filled = any_of(map(forms.filling(), cases.formulas))
        assert solver.solve([unknown.valid, unknown.n_voters == election.n_voters, filled]) is not None, cell


@pytest.mark.parametrize("rule", ["first-majority", "capped-nav"])
@pytest.mark.parametrize(
    "name", ["consistency", "strategyproofness", "independence-of-clones", "size-stability"]
)
def test_symmetry_and_splitting_lose_no_counterexample(rule, name):
    forms, encoding = RuleForms(get_rule(rule), Budget()), form_of(get_axiom(name), "encoding")
    whole, reduced, split = (Cases(encoding, 3, True, neutral) for neutral in (False, True, True))
    split.formulas = [part for case in reduced.formulas for part in reduced.parts(case)]
    assert len(reduced.formulas) < len(whole.formulas)
    found = [Hunt(cases, forms.filling(), 3, 0).smallest for cases in (whole, reduced, split)]
    assert len({election and election.n_voters for election in found}) == 1


@pytest.mark.parametrize(
    ("rule", "axiom", "m", "n"),
    [
        ("threshold:t=maj", "size-stability", 4, 6),
        ("greedy-mrc", "size-stability", 4, 7),
        ("ncsa:q=0.9", "selectivity", 2, 15),
        ("quota:share=99/100", "selectivity", 2, 100),
    ],
)
def test_violations_that_need_many_voters(rule, axiom, m, n):
    proof = settled(rule, axiom, 4)
    found = proof.counterexample
    assert (proof.verdict, proof.proved_to, proof.fewest_voters) == ("violated", m - 1, True)
    assert (found.candidates, found.election.n_voters, found.minimal) == (m, n, False)


@pytest.mark.parametrize(
    ("rule", "axiom"),
    [
        ("mv", "selectivity"),
        ("av", "majority"),
        ("first-gap:k=2", "consistency"),
        ("csa:q=0.5", "selectivity"),
    ],
)
def test_no_election_with_fewer_voters_is_a_counterexample(rule, axiom):
    found = settled(rule, axiom, 3).counterexample
    for n in range(1, found.election.n_voters + 1):
        starts = elections_of(Kind.MULTISETS, Shape(found.candidates, n))
        violated = any(any(get_axiom(axiom).violations(get_rule(rule), start)) for start in starts)
        assert violated == (n == found.election.n_voters)


@pytest.mark.parametrize(
    ("rule", "axiom"),
    [("csa:q=0.9", "candidate-monotonicity"), ("ncsa:q=0.5", "unanimity"), ("two-means", "consistency")],
)
def test_irrational_scores_are_proved(rule, axiom):
    proof = settled(rule, axiom, 3)
    assert (proof.verdict, proof.scope) == (
        "proved",
        "Proved for up to 3 candidates and any number of voters.",
    )


def test_bounds_too_wide_for_a_close_call_are_narrowed():
    found = settled("csa:q=0.999", "selectivity", 2).counterexample
    assert found.election.scores in ((722, 721), (721, 722))


def test_limits_give_unknown(monkeypatch):
    late = settled("threshold:t=maj", "strategyproofness", 6, seconds=0.3)
    assert late.verdict == "unknown" and "time limit" in late.reason and late.proved_to < 6
    tired = settled("threshold:t=maj", "consistency", 4, work=300)
    assert tired.verdict == "unknown" and "limit of work" in tired.reason
    monkeypatch.setattr("varvote.proofs.symbolic.formulas._LARGEST_SIZE", 2000)
    assert "too large" in settled("capped-nav", "consistency", 4).reason


def test_what_cannot_be_encoded_is_unknown_with_the_reason():
    assert "order" in settled("mrc", "anonymity", 2).reason
    assert "no encoding" in prove("av", lambda rule, election: [HELD]).reason


def test_a_wrong_encoding_of_a_rule_proves_nothing():
    first = rule(lambda election: {0})
    first.encoding(lambda election: {election.everyone: True})
    proof = settled(first, "majority", 3)
    assert (proof.verdict, proof.proved_to) == ("unknown", 1) and "disagree" in proof.reason


@pytest.mark.parametrize(("really", "words"), [(True, "misses a violation"), (False, "did not survive")])
def test_a_wrong_encoding_of_an_axiom_settles_nothing(really, words):
    wrong = axiom(lambda rule, election: [Violation("No.") if really else HELD])
    wrong.encoding(lambda rule, election: [not really])
    proof = settled("av", wrong, 2)
    assert proof.verdict == "unknown" and words in proof.reason


@pytest.mark.parametrize(
    "options", [{"candidates": 0}, {"candidates": 9}, {"candidates": 2.5}, {"time_limit": "1"}]
)
def test_bad_arguments(options):
    with pytest.raises(InputError, match="must be"):
        prove("av", "majority", **options)


def test_proofs_for_a_report():
    broken = ballot_score(name="broken")(lambda ballot, committee: 1 // len(committee))
    rules = resolve_rules(["ncsa:q=0.9", broken])
    axioms = resolve_axioms(["anonymity", "unanimity", "selectivity", "coverage"])
    cells = [Cell(r.spec, a.spec, "holds", evidence={"complete_to": 9}) for r in rules for a in axioms]
    cells[3] = replace(cells[3], verdict="violated")
    anonymity, unanimity, selectivity, untouched, *faulty = with_proofs(cells, rules, axioms, InlinePool(), 3)
    assert anonymity.evidence["proof"]["basis"] == "text"
    assert (unanimity.verdict, unanimity.evidence["complete_to"]) == ("holds", 9)
    assert unanimity.evidence["proof"]["candidates"] == 3
    assert selectivity.verdict == "violated" and len(selectivity.counterexample.ballots) == 15
    assert untouched is cells[3]
    assert all("ZeroDivisionError" in cell.evidence["proof"]["reason"] for cell in faulty[1:])
    assert cells[1].evidence == {"complete_to": 9}


def test_only_true_renamings_of_a_case_are_left_out():
    def encoding(rule, election):
        return [*(score > 2 for score in election.scores), election.scores[2] > 3]

    assert len(Cases(encoding, 3, False, neutral=True).formulas) == 2
    assert len(Cases(encoding, 3, False, neutral=False).formulas) == 4


def test_a_counterexample_of_250001_voters_is_replayed_by_counts():
    @ballot_score
    def slightly_costly(ballot, committee):
        k = len(committee)
        return len(ballot & committee) - Fraction(k, 2) - Fraction(k * (k - 1), 10**6)

    found = settled(slightly_costly, "majority", 2).counterexample
    assert found.election.n_voters == sum(found.to_json()["counts"]) == 250_001


@pytest.mark.parametrize("favourite", range(3))
def test_a_flaw_that_touches_one_candidate_is_found(favourite):
    def score(ballot, committee):
        return sum(-1 if c == favourite and len(ballot) == 3 else 1 if c in ballot else -1 for c in committee)

    proof = settled(ballot_score(score), "candidate-monotonicity", 3)
    assert (proof.verdict, proof.proved_to) == ("proved", 3)
    for name in ("majority", "independence", "neutrality"):
        proof = settled(ballot_score(score), name, 3)
        assert (proof.verdict, proof.proved_to) == ("violated", 2)
