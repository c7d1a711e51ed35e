import csv
import io

from helpers import ROOT, varvote, varvote_json

from varvote.cli import main
from varvote.experiments import rates

RULES = """
import os
from varvote import rule

@rule
def chatty(election):
    print("hello")
    return [{0}, {1}]

@rule
def endless(election):
    while True:
        pass

@rule
def leaving(election):
    return {0} if election.n_voters == 10 else os._exit(7)
"""

AXIOMS = """
from varvote import HELD, axiom

@axiom
def spinning(rule, election):
    rule(election)
    while True:
        pass
    yield HELD
"""


def test_the_command_gives_what_python_gives():
    words = ["--rule", "nav", "--axiom", "resoluteness", "--candidates", 4, "--voters", 10, "--samples", 300]
    document = varvote_json("rates", *words, "--workers", 1)
    assert document == rates("nav", "resoluteness", candidates=4, samples=300, workers=0).to_json()
    (row,) = document["rows"]
    assert (row["rule"], row["axiom"], row["samples"]) == ("nav", "resoluteness", 300)
    assert row["low"] < row["rate"] < row["high"] and row["culture"] == "impartial:p=0.5"


def test_a_real_file_as_csv_with_a_plot(tmp_path):
    words = ["--resample", ROOT / "examples" / "shortlist.cat", "--plot", tmp_path / "rates.svg"]
    done = varvote("rates", "--rule", "mv", "--axiom", "coverage", *words, "--format", "csv", "--workers", 1)
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert row["culture"] == "resampled" and float(row["rate"]) == int(row["violations"]) / 1000
    assert "<svg" in (tmp_path / "rates.svg").read_text(encoding="utf-8")


def test_rules_that_hang_or_crash_spoil_no_other_rule(tmp_path):
    (tmp_path / "mine.py").write_text(RULES)
    words = ["--rule", "mine.py", "--axiom", "homogeneity", "--axiom", "resoluteness", "--samples", 3]
    rows = varvote_json("rates", *words, "--time-limit", 0.3, "--workers", 1, cwd=tmp_path, status=3)["rows"]
    assert [row["rate"] for row in rows] == [0, 1, None, None, None, 0]
    assert "within 0.3 s" in rows[3]["error"] and "mine.py, line" in rows[3]["error"]
    assert "status 7" in rows[4]["error"]


def test_an_axiom_that_hangs_is_blamed_and_not_the_rule(tmp_path):
    (tmp_path / "mine.py").write_text(AXIOMS)
    words = ["--rule", "av", "--rule", "mv", "--axiom", "mine.py", "--axiom", "resoluteness", "--samples", 3]
    rows = varvote_json("rates", *words, "--time-limit", 0.3, "--workers", 1, cwd=tmp_path, status=3)["rows"]
    assert [row["samples"] for row in rows] == [0, 3, 0, 3]
    assert rows[0]["error"].startswith("The axiom mine.py:spinning") and "mine.py, line" in rows[0]["error"]


def test_a_wrong_axiom_is_refused_before_any_work(capsys):
    assert main(["rates", "--axiom", "resolutness"]) == 2
    assert "Did you mean 'resoluteness'" in capsys.readouterr().err
