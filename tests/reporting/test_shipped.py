import json

from helpers import ROOT

from varvote import get_axiom, get_rule
from varvote.core.catalogue import default_axioms, default_rules
from varvote.reporting.shipped import shipped_json, shipped_report

MEND = "Run: python -m varvote.reporting.shipped reports/report.json"


def test_the_shipped_results_are_the_committed_report():
    same = shipped_json() == json.loads((ROOT / "reports/report.json").read_bytes())
    assert same, MEND


def test_they_cover_the_catalogue_as_it_is_now():
    assert shipped_report(default_rules(), default_axioms()) is not None, MEND


def test_they_never_stand_in_for_another_rule():
    majority = [get_axiom("majority")]
    assert shipped_report([get_rule("size-priority:size=15")], majority) is None
    edited = get_rule("av")
    edited.definition = "Something else."
    assert shipped_report([edited], majority) is None
