"""Every rule of the catalogue against every axiom. Select with `-k "mrc and independence"`.

support/verdicts.tsv pins each cell: `.` holds, `-` untested, or the shape of the smallest counterexample.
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
    PINNED = {
        (row["rule"], key): row[key]
        for row in csv.DictReader(stream, delimiter="\t")
        for key in list(row)[1:]
    }
PAIRS = [(rule.spec, axiom.spec) for rule in default_rules() for axiom in default_axioms()]
# Both are found among elections of regular blocs, too large for every smaller shape to be searched.
IN_BLOCS = ("threshold:t=maj,pick=smallest", "justified-representation")
ONLY_DEEP = ("capped-nav", "justified-representation")


def summary(cell):
    if found := cell.counterexample:
        return f"{found.candidates}x{len(found.ballots)}"
    return {"holds": ".", "untested": "-"}.get(cell.verdict, cell.verdict)


@pytest.fixture(scope="module")
def searched(request):
    """One search for all the selected cells, since they share most of their work."""
    selected = [item.callspec.params for item in request.session.items if item.originalname == "test_cell"]
    rules, axioms = (dict.fromkeys(params[key] for params in selected) for key in ("rule", "axiom"))
    return varvote.report(rules, axioms, seed=7, sizes=False)


@pytest.mark.parametrize(("rule", "axiom"), PAIRS)
def test_cell(searched, rule, axiom):
    cell = searched.cell(rule, axiom)
    assert summary(cell) == PINNED[rule, axiom], str(cell)
    if found := cell.counterexample:
        assert found.minimal == ((rule, axiom) != IN_BLOCS)
        assert plain_axioms.violated(
            axiom, cache(plain_rules.CATALOGUE[rule]), found.candidates, found.ballots
        )
    elif not varvote.get_axiom(axiom)._symmetry:
        assert cell.evidence["complete_to"] >= 9
        assert (cell.evidence["random_max_candidates"], cell.evidence["random_max_voters"]) >= (12, 30)


def having(axiom):
    return {rule for rule, name in PAIRS if name == axiom and PINNED[rule, name] == "."}


def test_the_table_agrees_with_a_separate_implementation():
    known = [value for pair, value in PINNED.items() if "x" in value and pair != IN_BLOCS]
    shapes = [sum(map(int, value.split("x"))) for value in known]
    assert (len(PINNED), len(shapes), sum(size > 9 for size in shapes), max(shapes)) == (986, 477, 9, 16)
    quotas = {"mv", "quota:share=3/4", "uv", "nav", "nav:pick=smallest", "nav:share=2/3"}
    assert having("independence") == having("threshold-property") == quotas
    assert "first-majority" not in having("set-monotonicity")
    assert "mrc" in (having("coverage") & having("irredundance")) - having("efficiency")


def test_each_axiom_tells_rules_apart():
    axioms = {axiom for _, axiom in PAIRS}
    assert all(map(having, axioms))
    # The three that the whole catalogue passes are failed by rules in axioms/test_definitions.py.
    unbroken = axioms - {axiom for (_, axiom), value in PINNED.items() if "x" in value}
    assert unbroken == {"anonymity", "neutrality", "candidate-monotonicity"}


def test_the_committed_report_is_current():
    committed = varvote.Report.load(ROOT / "reports/report.json")
    assert {(cell.rule, cell.axiom): summary(cell) for cell in committed.cells} == PINNED | {ONLY_DEEP: "9x8"}
    assert json.loads(committed.render("json")) == json.loads((ROOT / "reports/report.json").read_bytes())
    assert committed.render("markdown") == (ROOT / "reports/report.md").read_text(encoding="utf-8")


def test_the_violation_that_only_the_deep_search_finds_is_real():
    rule, axiom = ONLY_DEEP
    found = varvote.Report.load(ROOT / "reports/report.json").cell(rule, axiom).counterexample
    for election in (found.election, varvote.read(ROOT / "examples/unrepresented.json")):
        assert plain_axioms.violated(axiom, plain_rules.CATALOGUE[rule], 9, election.ballots)
