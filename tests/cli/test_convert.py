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


def test_flags_may_stand_between_the_two_files(tmp_path):
    varvote("convert", ROOT / "examples" / "poll.csv", "--maybe", "no", tmp_path / "out.cat")
    assert read(tmp_path / "out.cat").scores == (3, 1, 1)
    assert "--preview" in varvote("convert", SAMPLE, status=2).stderr


def test_preview_shows_each_role():
    survey = ROOT / "examples" / "club-survey.csv"
    shown = varvote_json("convert", survey, "--preview", "--column", "projects")
    assert [row["role"] for row in shown["rows"]] == ["header"] * 2 + ["ballot"] * 5
    roles = {column["name"]: column["role"] for column in shown["columns"]}
    assert (roles["Bike shed"], roles["Other (please specify)"]) == ("candidate", "write-in")
    assert (roles["Monday"], shown["reading"]["voters"]) == ("other question", 40)


def test_preview_of_a_refused_file_shows_the_roles_so_far():
    done = varvote("convert", ROOT / "examples" / "poll.csv", "--preview", status=2)
    assert ["8", "summary", "Count", "|", "3"] in [line.split()[:5] for line in done.stdout.splitlines()]
    assert "--maybe" in done.stderr
