"""The search itself is under test here."""

from dataclasses import replace
from functools import cache
from itertools import product

import faulty_rules as faulty
import plain_axioms
import pytest
from plain_rules import committees

import varvote
from varvote import HELD, Election, LimitReached, Violation, axiom, check, get_rule
from varvote.core.catalogue import default_axioms
from varvote.search.engine.efforts import EFFORTS
from varvote.search.engine.run import search
from varvote.workers.pool import InlinePool


@pytest.mark.parametrize(
    ("rule", "name", "shape", "minimal"),
    [
        (faulty.minds_one_unsorted_order, "anonymity", (3, 4), True),
        (faulty.reads_ballots_only_late, "non-emptiness", (4, 4), True),
        (faulty.elects_nobody_on_one_profile, "non-emptiness", (3, 6), True),
        (faulty.elects_nobody_at_one_count, "non-emptiness", (2, 13), True),
        (faulty.first_voter_breaks_ties_among_many, "anonymity", (2, 15), False),
        (faulty.favours_a_late_candidate, "neutrality", (10, 1), False),
        (faulty.elects_nobody_in_large_elections, "non-emptiness", (9, 25), False),
    ],
)
def test_the_fault_is_found_and_called_minimal_only_when_shown_to_be(rule, name, shape, minimal):
    found = check(rule, name, seed=3, workers=0).counterexample
    assert ((found.candidates, len(found.ballots)), found.minimal) == (shape, minimal)


@pytest.mark.parametrize(
    "rule", [faulty.dictator, faulty.lowest_index_wins_ties, get_rule("largest-gap")], ids=repr
)
def test_the_search_agrees_with_trying_every_election(rule):
    small = replace(EFFORTS["quick"], complete=6, further=(0,) * 5, thinnest=6)
    plain = cache(lambda m, ballots: set(rule(Election(ballots, m))))
    shapes = [(m, size - m) for size in range(2, 7) for m in range(1, size)]
    for cell in search([rule], default_axioms(), InlinePool(), small):
        failing = (
            (m, n)
            for m, n in shapes
            if any(plain_axioms.violated(cell.axiom, plain, m, e) for e in product(committees(m), repeat=n))
        )
        found = cell.counterexample
        assert (found and (found.candidates, len(found.ballots))) == next(failing, None), cell


def test_renaming_is_exploited_only_where_it_was_passed():
    def assumed(rule, name):
        return check(rule, name, effort="quick", workers=0).evidence["assumes"]

    assert assumed(faulty.lowest_index_wins_ties, "dominance") == ["anonymous"]
    assert assumed(faulty.dictator, "resoluteness") == []
    assert assumed("mrc", "coverage") == ["anonymous", "neutral"]
    assert assumed("mrc", "neutrality") == []


def test_a_premise_that_never_arises_is_untested():
    cell = check("uv", "support-monotonicity", effort="quick", workers=0)
    assert (cell.verdict, cell.evidence["premise_cases"]) == ("untested", 0)


def test_an_axiom_that_favours_a_position_is_not_fooled_by_representatives():
    @axiom
    def first_is_never_alone_last(rule, election):
        yield Violation("It is.") if election.scores == (0, 1) else HELD

    assert check("av", first_is_never_alone_last, effort="quick", workers=0).counterexample.ballots == [[1]]


def test_an_axiom_that_raises_spoils_only_its_own_cells():
    @axiom
    def fragile(rule, election):
        assert 1 / (3 - election.n_voters)
        yield HELD

    broken, fine = varvote.report("av", [fragile, "unanimity"], effort="quick", sizes=False, workers=0).cells
    assert (broken.verdict, fine.verdict) == ("error", "holds")
    assert "ZeroDivisionError" in broken.error["message"]
    assert "1 / (3 - election.n_voters)" in broken.error["source"]


def test_elections_that_a_rule_declines_are_not_evidence():
    def table(election):
        if election.n_candidates > 2 or election.n_voters > 3:
            raise LimitReached("outside the table")
        return faulty.top(election)

    evidence = check(table, "unanimity", workers=0).evidence
    assert evidence["shapes"] == [{"candidates": 1, "max_voters": 3}, {"candidates": 2, "max_voters": 3}]
    assert (evidence["complete_to"], evidence["partial_elections"]) == (3, 0)
    assert (evidence["random_max_candidates"], evidence["random_max_voters"]) <= (2, 3)


def test_a_seed_fixes_the_report_on_any_number_of_workers():
    def run(seed, workers):
        rules = ["mrc", "next:k=2", faulty.elects_nobody_in_large_elections]
        axioms = ["anonymity", "consistency", "non-emptiness", "irredundance"]
        return varvote.report(
            rules, axioms, effort="quick", seed=seed, workers=workers, sizes=False
        ).to_json()["cells"]

    assert run(1, 0) == run(1, 3) != run(2, 0)
