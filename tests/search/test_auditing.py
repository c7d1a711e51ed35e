import time
from functools import cache

import faulty_rules
import plain_axioms
import plain_rules
from helpers import ROOT, varvote_json

from varvote import Election, audit, read, rule


def test_a_complete_audit_agrees_with_the_definitions():
    election = Election([{0, 1}, {0, 1}, {2}, {1, 3}, set()], ["Ann", "Bo", "Cy", "Di"])
    cells = audit(election, workers=0)
    assert len(cells) >= 986
    plain = {spec: cache(definition) for spec, definition in plain_rules.CATALOGUE.items()}
    for cell in cells:
        assert (cell.verdict == "violated") == plain_axioms.violated(
            cell.axiom, plain[cell.rule], 4, election.ballots
        )
        assert cell.verdict == "violated" or cell.evidence["complete"]


def test_a_sample_says_that_it_is_one():
    flips, splits = audit(
        read(ROOT / "examples/shortlist.cat"), "av", ["candidate-monotonicity", "consistency"], workers=0
    )
    assert (flips.verdict, flips.evidence["complete"], flips.evidence["sampled"]) == ("holds", True, False)
    assert (splits.verdict, splits.evidence["complete"], splits.evidence["sampled"]) == ("holds", False, True)


def test_voters_with_one_ballot_count_as_one_only_for_a_rule_that_ignores_their_order():
    election = Election([{0}, {1}, {0}, {1}], 2)
    rules = [faulty_rules.dictator, "threshold:t=maj"]
    assert [c.evidence["premise_cases"] for c in audit(election, rules, "size-stability", workers=0)] == [
        8,
        4,
    ]


def test_enormous_ties_and_electorates():
    election = Election([range(60), ()], 60, counts=[2_000_000] * 2)
    cells = audit(
        election, "nav", ["support-monotonicity", "reversal-symmetry", "independence-of-clones"], workers=0
    )
    assert [cell.verdict for cell in cells] == ["holds", "holds", "violated"]
    assert cells[2].counterexample["steps"][0]["complete"] is False


def test_a_rule_that_hangs_does_not_hold_up_the_others(tmp_path):
    (tmp_path / "slow.py").write_text("from varvote import rule\n@rule\ndef slow(e):\n    while True: pass")
    words = ["--rule", "slow.py", "--rule", "av", "--axiom", "unanimity", "--time-limit", 4, "--workers", 2]
    slow, av = varvote_json("audit", ROOT / "examples/shortlist.cat", *words, cwd=tmp_path, status=3)["cells"]
    assert (slow["verdict"], slow["error"]["line"], av["verdict"], av["evidence"]["complete"]) == (
        "error",
        4,
        "untested",
        True,
    )


def test_axioms_that_change_nothing_come_before_those_that_use_up_the_time():
    start = Election([{0}, {0, 1}, {2}], 3)

    @rule
    def slow_elsewhere(election):
        time.sleep(0 if election.ballots == start.ballots else 0.5)
        return {0}

    cells = {cell.axiom: cell for cell in audit(start, slow_elsewhere, time_limit=2, workers=0)}
    assert cells["homogeneity"].evidence["reason"] == "the time ran out"
    assert cells["resoluteness"].evidence["complete"]
    assert cells["coverage"].verdict == "violated"
