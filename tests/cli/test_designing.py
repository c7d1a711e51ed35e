"""From nothing to a rule's profile."""

import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import takewhile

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
    assert "Change: " in varvote("check", least_approved, *words, cwd=tmp_path, status=1).stdout


def test_check_shows_the_ballots_the_change_the_outcomes_and_code():
    words = ["check", "first-majority", "--axiom", "set-monotonicity", "--effort", "quick"]
    shown = varvote(*words, status=1).stdout
    assert "violates set-monotonicity" in shown.splitlines()[0]
    assert all(part in shown for part in ("no smaller election", "Change: voter", "winners", "Election(["))


def test_check_takes_several_files(tmp_path):
    for file in "one.py", "two.py":
        varvote("new", file, cwd=tmp_path)
    words = ["check", "one.py", "two.py", "av", "--axiom", "selectivity", "--effort", "quick"]
    answers = varvote(*words, cwd=tmp_path, status=1).stdout.splitlines()[:3]
    assert [answer.split()[0] for answer in answers] == ["one.py", "two.py", "av"]


@contextmanager
def watching(folder, *words):
    """Gives a function that reads the watch's output up to the next line that holds some words."""
    command = [sys.executable, "-m", "varvote", "check", "mine.py", "--watch", "--workers", "1", *words]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(command, cwd=folder, **options) as watch:
        try:
            yield lambda words: "".join(takewhile(lambda line: words not in line, watch.stdout))
        finally:
            watch.send_signal(signal.SIGINT)
    assert watch.returncode == 0


def test_watch_shows_stages_and_changed_verdicts_and_survives_a_syntax_error(tmp_path):
    varvote("new", "mine.py", cwd=tmp_path)
    file, text = tmp_path / "mine.py", (tmp_path / "mine.py").read_text()
    with watching(tmp_path, "--axiom", "selectivity") as until:
        assert "violates selectivity" in until("Searching further")
        assert "Trying for proofs" in until("Watching")
        file.write_text(text + "def (")
        assert "SyntaxError" in until("Watching")
        file.write_text(text.replace("top - 1", "top"))
        assert "selectivity: violated → holds" in until("Searching further")
        assert "av (100%)" in " ".join(until("Watching").split())


def test_a_save_stops_the_round_that_is_running(tmp_path):
    varvote("new", "mine.py", cwd=tmp_path)
    file, text = tmp_path / "mine.py", (tmp_path / "mine.py").read_text()
    file.write_text(
        "import time\nfrom varvote import rule\n@rule\ndef stuck(election):\n"
        "    open('started', 'w').close()\n    time.sleep(600)"
    )
    with watching(tmp_path, "--axiom", "selectivity", "--effort", "quick", "--call-limit", "400") as until:
        while not (tmp_path / "started").exists():
            time.sleep(0.05)
        file.write_text(text)
        shown = until("Watching")
    assert "violates selectivity" in shown and "could not be checked" not in shown


def test_compare_finds_the_smallest_difference_and_the_separating_axioms():
    found = varvote_json("compare", "mv", "nav", "--effort", "quick")
    assert (sorted(found["difference"]["ballots"]), found["difference"]["minimal"]) == ([[], [0]], True)
    assert [outcome["winners"] for outcome in found["difference"]["outcomes"]] == [[[0]], [[], [0]]]
    assert {"axiom": "resoluteness", "violated_by": "nav"} in found["separating"]


def test_compare_gives_the_scope_of_an_agreement():
    shown = " ".join(varvote("compare", "mv", "nav:pick=largest", "--effort", "quick").stdout.split())
    assert (
        "No difference between mv and nav:pick=largest was found. Searched: every election with m + n ≤"
        in shown
    )
    assert "No axiom separates them" in shown
