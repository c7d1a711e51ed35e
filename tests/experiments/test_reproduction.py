import math
from dataclasses import replace

import pytest

from varvote.core.catalogue import resolve_rules
from varvote.experiments import paper, sizes
from varvote.experiments.reproduction import CHECK_FACTOR, Comparison, greedy_claim, unanimity_claim
from varvote.experiments.size_batches import has_batch_form

(BLANK,) = sizes("uv", samples=1, workers=0)


def row(distribution, **fields):
    return replace(BLANK, distribution=distribution, **fields)


def test_the_limit_covers_both_samples_the_rounding_and_24_comparisons():
    ours = row({4: 5000, 6: 5000})
    limit = 3.529 * math.sqrt(2 / 10_000) + 0.005
    assert Comparison("", ours, ours, 5, 1).tolerance == pytest.approx(limit, abs=1e-4)
    assert not Comparison("", ours, ours, 5 + limit - 0.001, 1).differs
    assert Comparison("", ours, ours, 5 - limit - 0.001, 1).differs


def test_a_few_equal_samples_raise_no_alarm():
    ours = row({0: 3})
    assert not Comparison("", ours, ours, 1.02, 1.01).differs


def test_the_score_rules_differ_in_the_five_known_places():
    printed = {entry.spec: entry for entry in paper.TABLE}
    rules = list(filter(has_batch_form, resolve_rules(list(printed))))
    differing = set()
    for found in sizes(
        rules, voters=paper.ELECTORATES, samples=CHECK_FACTOR * paper.SAMPLES, seed=7, workers=0
    ):
        name, _, figures = printed[found.rule]
        if Comparison(name, found, found, *figures[paper.ELECTORATES.index(found.voters)]).differs:
            differing.add((name, found.voters))
    assert differing == {
        ("2/3-NAV", 20),
        ("FirstMajority", 20),
        ("FirstMajority", 100),
        ("0.9-CSA", 100),
        ("0.5-NCSA", 100),
    }


@pytest.mark.parametrize(
    ("larger", "exceeded", "differs"), [(3000, False, False), (3500, True, False), (4000, True, True)]
)
def test_the_greedy_claim_can_fail(larger, exceeded, differs):
    sweep = [row({4: 10_000}, rule="mrc"), row({4: 10_000 - larger, 5: larger}, rule="greedy-mrc")]
    claim = greedy_claim(sweep, 20, 0.08)
    assert (claim["ours"], claim["exceeded"], claim["differs"]) == (larger / 40_000, exceeded, differs)


def test_the_unanimity_claim_can_fail():
    rare = unanimity_claim(row({0: 9999, 1: 1}))
    assert not rare["differs"] and rare["chance"] == pytest.approx(20 * 2**-20, rel=1e-4)
    assert unanimity_claim(row({0: 9990, 1: 10}))["differs"]
