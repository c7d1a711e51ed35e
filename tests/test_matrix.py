"""Every rule of the catalogue against every axiom. Select with `-k "mrc and independence"`.

support/verdicts.tsv pins each cell: `.` holds, `-` untested, the shape of the smallest counterexample, or `x`
for one that is too large for every smaller shape to be searched. To keep this file quick, the whole table
gets the quick search, and ten violations that are hard to find get the standard one. The committed report,
which gives every cell the standard search, is compared with the same table.
"""

import csv
import json
from functools import cache

import plain_axioms
import plain_rules
import pytest
from helpers import ROOT

import varvote
from varvote.core.catalogue import default_axioms, default_rules

with (ROOT / "tests/support/verdicts.tsv").open(encoding="utf-8") as stream:
    PINNED = {}
    for row in csv.DictReader(stream, delimiter="\t"):
        spec = row.pop("rule")
        PINNED |= {(spec, axiom): verdict for axiom, verdict in row.items()}
PAIRS = [(rule.spec, axiom.spec) for rule in default_rules() for axiom in default_axioms()]
QUICK_REACH, STANDARD_REACH = 7, 9  # each effort tries every election with m + n up to this
ABOUT_GROUPS = {"consistency", "agreement-ejr", "agreement-jr", "proportionality"}

WITNESSES = {}
"""Starting elections for violations that few elections show, which a change to the search could lose."""
for found in json.loads((ROOT / "tests/support/hard_violations.json").read_bytes()):
    election = varvote.Election(found["ballots"], found["candidates"], found["counts"])
    WITNESSES[found["rule"], found["axiom"]] = election


def size(verdict):
    """m + n of a pinned counterexample."""
    return 99 if verdict == "x" else sum(map(int, verdict.split("x")))


VIOLATED = {pair: size(verdict) for pair, verdict in PINNED.items() if "x" in verdict}


def is_violated_by_definition(rule, axiom, election):
    plain_rule = cache(plain_rules.CATALOGUE[rule])
    return plain_axioms.violated(axiom, plain_rule, election.n_candidates, election.ballots)


def assert_is_as_pinned(cell, reach):
    """The cell has the pinned verdict, unless that is a violation larger than `reach`, which it may miss."""
    pair, found = (cell.rule, cell.axiom), cell.counterexample
    if pair not in VIOLATED:
        assert cell.verdict == {".": "holds", "-": "untested"}[PINNED[pair]], str(cell)
    elif found is None:
        assert VIOLATED[pair] > reach and cell.verdict == "holds", str(cell)
    elif PINNED[pair] != "x":
        assert found.minimal or VIOLATED[pair] > min(reach, STANDARD_REACH)
        if found.minimal:
            assert f"{found.candidates}x{found.election.n_voters}" == PINNED[pair]
        assert found.candidates + found.election.n_voters >= VIOLATED[pair]


def assert_is_real(cell):
    found = cell.counterexample
    # The plain definitions try every committee, and some of them every group of voters.
    most_voters = 10 if cell.axiom in ABOUT_GROUPS else 30
    if found is not None and found.candidates <= 9 and found.election.n_voters <= most_voters:
        assert is_violated_by_definition(cell.rule, cell.axiom, found.election)


@pytest.fixture(scope="module")
def searched(request):
    """One search for all the selected cells, since they share most of their work."""
    selected = [item.callspec.params for item in request.session.items if item.originalname == "test_cell"]
    rules, axioms = (dict.fromkeys(params[key] for params in selected) for key in ("rule", "axiom"))
    return varvote.report(rules, axioms, effort="quick", seed=7, sizes=False, prove=False)


@pytest.mark.parametrize(("rule", "axiom"), PAIRS)
def test_cell(searched, rule, axiom):
    cell = searched.cell(rule, axiom)
    assert_is_as_pinned(cell, QUICK_REACH)
    assert_is_real(cell)


@pytest.mark.parametrize(
    ("rule", "axiom"),
    [
        ("csa:q=0.9", "subset-monotonicity"),
        ("csa:q=0.9", "participation"),
        ("ncsa:q=0.5", "subset-monotonicity"),
        ("first-majority:edge=in", "set-monotonicity"),
        ("first-majority:edge=in", "newcomer-monotonicity"),
        ("two-means", "subset-monotonicity"),
        ("two-means", "participation"),
        ("net-sav", "efficiency"),
        ("costly-pav:cost=1/4", "size-stability"),
        ("eph:size=2", "candidate-monotonicity"),
        ("minimax", "strategyproofness"),
    ],
)
def test_the_standard_search_finds_a_violation_beyond_its_exhaustive_reach(rule, axiom):
    (cell,) = varvote.report([rule], [axiom], sizes=False, prove=False, workers=0).cells
    assert VIOLATED[rule, axiom] > STANDARD_REACH
    assert_is_as_pinned(cell, reach=99)
    assert_is_real(cell)


@pytest.mark.parametrize(("rule", "axiom"), WITNESSES)
def test_a_violation_that_few_elections_show_is_real(rule, axiom):
    election = WITNESSES[rule, axiom]
    assert is_violated_by_definition(rule, axiom, election)
    assert next(varvote.get_axiom(axiom).violations(varvote.get_rule(rule), election), None)


def test_the_table_has_a_verdict_for_each_cell_of_the_default_report():
    assert list(PINNED) == PAIRS and len(PAIRS) == 40 * 43
    assert set(WITNESSES) <= set(VIOLATED)


def having(axiom):
    return {rule for rule, name in PAIRS if name == axiom and PINNED[rule, name] == "."}


def test_the_pinned_table_has_the_known_totals_and_characterisations():
    assert sum(size <= STANDARD_REACH for size in VIOLATED.values()) == 468 + 480
    quotas = {"mv", "quota:share=3/4", "uv", "nav", "nav:pick=smallest", "nav:share=2/3"}
    assert having("independence") == having("threshold-property") == quotas
    assert "first-majority" not in having("set-monotonicity")
    assert "mrc" in (having("coverage") & having("irredundance")) - having("efficiency")
    assert having("agreement-ejr") == {"agreement-pav", "agreement-phragmen"}
    assert having("faithfulness") & having("cancellation") == {"mean"}
    assert [rule for rule, axiom in VIOLATED if axiom == "candidate-monotonicity"] == ["eph:size=2"]
    assert all(VIOLATED[pair] <= STANDARD_REACH for pair in VIOLATED if pair[1] == "agreement-ejr")


def test_each_axiom_tells_rules_apart():
    axioms = {axiom for _, axiom in PAIRS}
    assert all(map(having, axioms))
    # The two that the whole catalogue passes are failed by rules in axioms/test_definitions.py.
    assert axioms - {axiom for _, axiom in VIOLATED} == {"anonymity", "neutrality"}


def test_the_committed_report_is_current():
    committed = varvote.Report.load(ROOT / "reports/report.json")
    assert [(cell.rule, cell.axiom) for cell in committed.cells] == PAIRS
    for cell in committed.cells:
        assert_is_as_pinned(cell, reach=99)
        if VIOLATED.get((cell.rule, cell.axiom), 0) > QUICK_REACH:
            assert_is_real(cell)
    assert sum(cell.verdict == "violated" for cell in committed.cells) >= 478 + 490
    assert json.loads(committed.render("json")) == json.loads((ROOT / "reports/report.json").read_bytes())
    assert committed.render("markdown") == (ROOT / "reports/report.md").read_text(encoding="utf-8")
