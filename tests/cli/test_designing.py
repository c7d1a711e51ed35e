"""From nothing to a rule's profile."""

import signal
import subprocess
import sys

import pytest
from helpers import ROOT, varvote, varvote_json


@pytest.mark.parametrize("file", ["my_rule.py", "rules.py", "rule.py", "max.py", "2 odd.py"])
def test_a_new_file_works_whatever_its_name(tmp_path, file):
    varvote("new", file, cwd=tmp_path)
    report = varvote_json("check", file, "--axiom", "unanimity", "--effort", "quick", cwd=tmp_path)
    assert [(cell["rule"], cell["verdict"]) for cell in report["cells"]] == [(file, "holds")]
    assert len(report["rules"][0]["closest"]) == 3


def test_new_never_overwrites(tmp_path):
    (tmp_path / "mine.py").write_text("precious")
    assert "exists already" in varvote("new", "mine.py", cwd=tmp_path, status=2).stderr
    assert (tmp_path / "mine.py").read_text() == "precious"


def test_an_axiom_from_a_file(tmp_path):
    varvote("new", "loyal.py", "--kind", "axiom", cwd=tmp_path)
    words = ["--axiom", "loyal.py", "--effort", "quick"]
    assert "holds" in varvote("check", "av", *words, cwd=tmp_path).stdout
    least_approved = f"{ROOT}/tests/support/faulty_rules.py:least_approved"
    assert "no longer always wins" in varvote("check", least_approved, *words, cwd=tmp_path, status=1).stdout


def test_check_shows_the_ballots_the_change_the_outcomes_and_code():
    shown = varvote(
        "check", "first-majority", "--axiom", "set-monotonicity", "--effort", "quick", status=1
    ).stdout
    for words in (
        "wins, but not after voter",
        "no smaller election",
        "Change: voter",
        "winners",
        "Election([",
    ):
        assert words in shown


def test_watch_shows_changed_verdicts_and_survives_a_syntax_error(tmp_path):
    varvote("new", "mine.py", cwd=tmp_path)
    file, text = tmp_path / "mine.py", (tmp_path / "mine.py").read_text()
    command = [sys.executable, "-m", "varvote", "check", "mine.py", "--watch", "--axiom", "selectivity"]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(command, cwd=tmp_path, **options) as watch:

        def next_round():
            return "".join(iter(lambda: (line := watch.stdout.readline()) * ("Watching" not in line), ""))

        try:
            assert "✗ selectivity" in next_round()
            file.write_text(text + "def (")
            assert "SyntaxError" in next_round()
            file.write_text(text.replace("top - 1", "top"))
            shown = next_round()
            assert "selectivity: violated → holds" in shown
            assert "av (100%)" in shown.replace("\n ", "")
        finally:
            watch.send_signal(signal.SIGINT)
    assert watch.returncode == 0


def test_compare_finds_the_smallest_difference_and_the_separating_axioms():
    found = varvote_json("compare", "mv", "nav", "--effort", "quick")
    assert (found["difference"]["ballots"], found["difference"]["minimal"]) == ([[0], []], True)
    assert [outcome["winners"] for outcome in found["difference"]["outcomes"]] == [[[0]], [[], [0]]]
    assert {"axiom": "resoluteness", "violated_by": "nav"} in found["separating"]


def test_compare_gives_the_scope_of_an_agreement():
    shown = " ".join(varvote("compare", "mv", "nav:pick=largest", "--effort", "quick").stdout.split())
    assert (
        "No difference between mv and nav:pick=largest was found. Searched: every election with m + n ≤"
        in shown
    )
    assert "No axiom separates them" in shown
