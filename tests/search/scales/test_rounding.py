import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from varvote import Election, Violation, get_axiom, get_rule
from varvote.reporting.wording.cautions import cell_cautions
from varvote.search.cells import Cell
from varvote.search.scales.rounding import with_rounding
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness

SHARE = 0.07
THIRDS = Election([{0, 1, 2}, {0, 1, 2}, {2}, {1}, {0}], 3)


def cell_of(function, axiom, election):
    rule, axiom = get_rule(function), get_axiom(axiom)
    found = verified(rule, axiom, Witness(election, 100), False)
    assert found is not None
    return with_rounding(Cell(rule.spec, axiom.spec, "violated", found), rule, axiom)


def satisfaction(election):
    points = Counter()
    for ballot in election.ballots:
        for c in ballot:
            points[c] += 1 / len(ballot)
    mean = sum(points.values()) / election.n_candidates
    return {c for c, value in points.items() if value >= mean}


def seven_percent(election):
    return {c for c, s in enumerate(election.scores) if s >= math.ceil(SHARE * election.n_voters)}


def in_arrays(election):
    points = np.zeros(election.n_candidates)
    for ballot in election.ballots:
        points[list(ballot)] += np.ones(len(ballot)) / np.array(len(ballot))
    mean = points.mean()
    return np.flatnonzero(points >= mean).tolist()


def test_a_violation_made_by_rounding_says_so_and_shows_the_mend():
    cell = cell_of(satisfaction, "homogeneity", THIRDS)
    assert cell.evidence["rounding"]["certain"]
    assert "`points[c] += Fraction(1, len(ballot))`" in cell_cautions(cell)[0] and "rounding" in str(cell)


def test_a_decimal_in_a_global_is_mended_where_it_is_written():
    def at_the_quota(rule, election):
        if 0 not in rule(election).always:
            yield Violation("Exactly 7% is not enough.")

    cell = cell_of(seven_percent, at_the_quota, Election([{0}, ()], 1, counts=[7, 93]))
    assert [line["mend"] for line in cell.evidence["rounding"]["lines"]] == ["SHARE = Fraction('0.07')"]


def test_roots_and_arrays_are_suspected_too():
    def ties_are_seen(rule, election):
        if rule(election).least_size < election.n_candidates:
            yield Violation("The tie is missed.")

    def equal_worths(election):
        worths = [8 / math.sqrt(2), 24 / math.sqrt(18)]
        return range(election.n_candidates if worths[0] == worths[1] else 0)

    assert cell_of(equal_worths, ties_are_seen, THIRDS).evidence["rounding"]["certain"]

    def summed_in_an_array(election):
        points = np.array([0.1, 0.2]) * np.array(election.n_candidates) / np.array(3)
        total, bar = points.sum(), np.array([0.3])
        return range(election.n_candidates if total <= bar[0] else 0)

    assert "may come from" in cell_cautions(cell_of(summed_in_an_array, ties_are_seen, THIRDS))[0]


@pytest.mark.parametrize(
    ("function", "axiom", "election"),
    [
        (
            lambda e: {c for c, s in enumerate(e.scores) if s / e.n_voters >= 0.5},
            "selectivity",
            [{0, 1}, {0}],
        ),
        (
            lambda e: {c for c, s in enumerate(e.scores) if s / e.n_voters >= 0.8},
            "coverage",
            [{0}] * 4 + [{1}],
        ),
        (
            lambda e: {c for c, s in enumerate(e.scores) if s >= Fraction(2, 3) * e.n_voters},
            "coverage",
            [{0}, {1}],
        ),
        (satisfaction, "independence", [{0}, {1}]),
        (in_arrays, "coverage", [{0}, {0}, {1}]),
    ],
)
def test_no_warning_where_floats_are_not_the_cause(function, axiom, election):
    assert "rounding" not in cell_of(function, axiom, Election(election, 2)).evidence


def test_no_warning_where_rounding_alters_the_outcome_but_the_violation_stays():
    election = Election([{0}, {1}, ()], 2, counts=[7, 1, 92])
    assert "rounding" not in cell_of(seven_percent, "coverage", election).evidence
