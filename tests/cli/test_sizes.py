import csv
import io

import pytest
from helpers import ROOT, varvote, varvote_json

from varvote.cli import main
from varvote.experiments import sizes

FAULTY = """
import os
from varvote import rule

@rule
def chatty(election, k=1):
    print("hello")
    return range(k)

@rule
def endless(election):
    while True:
        pass

@rule
def leaving(election):
    os._exit(7)

@rule
def leaving_in_batches(election):
    return set()

@leaving_in_batches.batch
def _batch(ranked, voters):
    os._exit(8)
"""


def test_the_command_gives_what_python_gives():
    words = [
        "--rule",
        "mrc",
        "--rule",
        "csa",
        "--sweep",
        "q=0.5,0.9",
        "--candidates",
        6,
        "--voters",
        5,
        "7,9",
    ]
    document = varvote_json("sizes", *words, "--samples", 30, "--seed", 2, "--measure", "largest")
    options = {"candidates": 6, "voters": [5, 7, 9], "samples": 30, "seed": 2, "measure": "largest"}
    assert document == sizes(["mrc", "csa"], sweep={"q": [0.5, 0.9]}, **options, workers=0).to_json()
    assert {"rule", "voters", "mean", "std", "samples"} <= document["rows"][0].keys()


def test_a_real_file_as_csv_with_a_plot(tmp_path):
    words = ["--resample", ROOT / "examples" / "shortlist.cat", "--plot", tmp_path / "new" / "sizes.png"]
    done = varvote("sizes", "--rule", "av", *words, "--format", "csv")
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert row["culture"] == "resampled"
    assert sum(int(count) for key, count in row.items() if key.startswith("size_")) == 1000
    assert (tmp_path / "new" / "sizes.png").read_bytes().startswith(b"\x89PNG")


def test_rules_that_hang_or_crash_spoil_no_other_row(tmp_path):
    (tmp_path / "mine.py").write_text(FAULTY)
    words = ["--rule", "mine.py", "--rule", "av", "--voters", "4,5", "--samples", 3, "--time-limit", 0.1]
    rows = varvote_json("sizes", *words, "--workers", 1, cwd=tmp_path, status=3)["rows"]
    assert [row["samples"] for row in rows] == [3, 3, 0, 0, 0, 0, 0, 0, 3, 3]
    assert "within 0.1 s" in rows[2]["error"] and "mine.py, line" in rows[2]["error"]
    assert "left out" in rows[3]["error"]
    assert "status 7" in rows[4]["error"] and "status 8" in rows[6]["error"]
    assert rows[8:] == sizes("av", voters=[4, 5], samples=3, workers=0).to_json()["rows"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--p", "nan"], "from 0 to 1"),
        (["--sweep", "q"], "NAME=VALUES"),
        (["--rule", "csa:q=0.5", "--sweep", "q=0,1"], "already sets q"),
        (["--rule", "top-first-gap", "--sweep", "k=1,2"], "needs size"),
        (["--plot", "sizes.bmp"], ".png"),
        (["--culture", "urns"], "Did you mean 'urn'"),
        (["--top", "3"], "--resample"),
    ],
)
def test_a_wrong_call_is_refused_before_any_work(words, message, capsys):
    assert main(["sizes", *words]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out
