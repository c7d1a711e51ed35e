import json

import pytest
from helpers import ROOT, varvote, varvote_json

from varvote import read

SAMPLE = ROOT / "examples" / "shortlist.cat"


@pytest.mark.parametrize("ending", ["cat", "csv", "json"])
def test_writes_the_same_election(ending, tmp_path):
    done = varvote("convert", SAMPLE, tmp_path / f"out.{ending}")
    assert read(tmp_path / f"out.{ending}") == read(SAMPLE)
    assert "Read as PrefLib: 24 voters, 6 candidates" in done.stderr


def test_from_stdin_to_stdout_with_a_flag():
    done = varvote("convert", "-", "-", "--to", "json", "--maybe", "yes", input="name;Thé;B\nAnn;OK;(OK)\n")
    assert json.loads(done.stdout) == {"format": 1, "candidates": ["Thé", "B"], "ballots": [[0, 1]]}
    assert "ignored 1 column: 'name'" in " ".join(done.stderr.split())
    assert max(map(len, done.stderr.splitlines())) <= 80


def test_json_says_how_the_file_was_read(tmp_path):
    reading = varvote_json("convert", SAMPLE, tmp_path / "out.csv")["reading"]
    assert (reading["layout"], reading["voters"], reading["notices"]) == ("preflib", 24, [])


def test_refusals_write_nothing(tmp_path):
    source = tmp_path / "in.csv"
    source.write_text("id,A\n1,maybe\n")
    assert "--maybe" in varvote("convert", source, tmp_path / "out.cat", status=2).stderr
    assert "--to" in varvote("convert", source, tmp_path / "out.pb", status=2).stderr
    assert "being read" in varvote("convert", source, source, status=2).stderr
    assert (
        "Did you mean 'in.csv'"
        in varvote("convert", tmp_path / "inn.csv", tmp_path / "o.cat", status=2).stderr
    )
    assert list(tmp_path.iterdir()) == [source]
