"""PrefLib, Pabulib, abcvoting and JSON files. Every sample is invented."""

import gzip
import subprocess
import sys

import pytest
from helpers import ROOT

from varvote import InputError
from varvote.formats import load, load_bytes

NAMES = "# ALTERNATIVE NAME 1: Tea\n# ALTERNATIVE NAME 2: Milk\n# ALTERNATIVE NAME 3: Rum: dark\n"
CAT = (
    "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 6\n# NUMBER UNIQUE PREFERENCES: 3\n"
    "# NUMBER CATEGORIES: 3\n# CATEGORY NAME 0: Yes\n# CATEGORY NAME 1: Maybe\n# CATEGORY NAME 2: No\n"
    + NAMES
    + "2: {2, 1}, {}, 3\n1: 3,1,{}\n2: {},{},{1,2,3}\n1: {1,2},{},3\n\n"
)
TOC = "# DATA TYPE: toc\n" + NAMES
PB = (
    "META\nkey;value\nnum_projects;3\r\nnum_votes;3\nvote_type;approval\nPROJECTS\nproject_id;cost;name\n"
    '007;5;"Tea; green"\r\n7;5;Milk\nx-1;5;Milk\nVOTES\nvoter_id;age;vote\n1;30;007,x-1\n2;;\n3;41;7,7'
)
POINTS = PB.replace("approval", "cumulative").split("VOTES")[0] + "VOTES\nvoter_id;vote;points\n1;7,007;3,1\n"


def read(text, name="upload", **options):
    return load_bytes(text.encode(), name, **options)


@pytest.mark.parametrize(
    ("text", "options", "voters", "scores"),
    [
        (CAT, {}, 6, (3, 3, 1)),
        ("\ufeff" + CAT.lower().replace("\n", "\r"), {}, 6, (3, 3, 1)),
        (CAT, {"approve": "Yes,Maybe"}, 6, (4, 3, 1)),
        (CAT, {"maybe": "yes"}, 6, (4, 3, 1)),
        (CAT, {"approve": 1}, 6, (1, 0, 0)),
        ("# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 1\n2: {0,1}\n1: {}\n", {}, 3, (2, 2, 0)),
        ("# NUMBER CATEGORIES: 1\n" + NAMES + "2: {1,2,3}\n1: 2\n", {}, 3, (2, 3, 2)),
        ("3\n1,Tea\n2,Milk, warm\n3,Rum\n3,3,2\n2,{},{1,2,3}\n1,2,{1,3}\n", {}, 3, (0, 1, 0)),
        ("2\n1,2030\n2,2040\n1,1,1\n1,{1,2},{}\n", {}, 1, (1, 1)),
        (TOC + "2: 1,{2,3}\n1: {1,2,3}\n", {"all_tied": "none"}, 3, (2, 0, 0)),
        (TOC + "2: 1,2,3\n1: {2,3},1\n", {"top": 1}, 3, (2, 1, 1)),
        (PB, {}, 3, (1, 1, 1)),
        (PB.replace("approval", "choose-1"), {}, 3, (1, 1, 1)),
        (PB.replace("approval", "ordinal"), {"top": 1}, 3, (1, 1, 0)),
        (PB.replace(";", "\t").replace("META", "META\t\t"), {}, 3, (1, 1, 1)),
        (POINTS, {"min_points": 2}, 1, (0, 1, 0)),
        ("profile: [{0, 2}, {}, [1]]\nvoter_weights: [0.5, 1, 1]\n", {}, 5, (1, 2, 1)),
        ("profile:\n- !!set {0: null}\n- [1]\nvoter_weights: [0.3333333333333333, 1]\n", {}, 4, (1, 3)),
        ('{"candidates": ["a", "b"], "ballots": [["b"], [0, 1]], "counts": [2, 1]}', {}, 3, (1, 3)),
        ('{"candidates": [1, 2], "ballots": [[2], [1, 2]]}', {}, 2, (1, 2)),
        ('{"candidates": 2, "ballots": [[0, 1], [1]]}', {}, 2, (1, 2)),
        ('{"Ann": ["a", "b"], "Bo": []}', {}, 2, (1, 1)),
        ('{"candidates": ["a", "b"], "ballots": [[0.0, 1.0], [1.0]]}', {}, 2, (1, 2)),
        ("[[1, 0, 0], [1, 1, 0]]", {}, 2, (2, 1, 0)),
        ('[{"id": 1, "a": true, "b": false}, {"id": 2, "a": true}]', {}, 2, (2, 0)),
        (
            '{"id": 1, "approves": ["a"], "weight": 2}\n{"id": 2, "approves": ["b"], "weight": 1}',
            {},
            3,
            (2, 1),
        ),
    ],
)
def test_reads(text, options, voters, scores):
    election = read(text, **options).election
    assert (election.n_voters, election.scores) == (voters, scores)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CAT + "1: {1,2},{3", "Line 17.*not a PrefLib ballot"),
        (CAT + "1: {1 2},{},3", "Line 17.*not a PrefLib ballot"),
        (CAT + "1: 9,{},{}", "Line 17.*'9' is not in the header"),
        (CAT + "1: 1,1,{}", "Line 17.*two groups"),
        (CAT + "1: 1,2,3,{}", "Line 17 has 4 categories"),
        (CAT + "-1: 1,2,3", "Line 17.*weight"),
        (CAT + f"{10**16}: 1,2,3", "limit of 1,000,000,000,000,000 voters"),
        ("# NUMBER ALTERNATIVES: 999999999\n1: 1", "limit of 50,000 candidates"),
        (TOC, "No ballots"),
        (TOC + "1: 1,2,3", "rankings.*--top"),
        (TOC + "1: {1,2,3}", "--all-tied"),
        (PB + "\n4;30;8", "Line 16.*'8' is not under PROJECTS"),
        (PB + "\n4;30", "Line 16 has 2 cells"),
        (PB.replace("7;5;Milk", "007;5;Milk"), "Line 9.*taken"),
        (PB.replace('green"', "green"), "no VOTES section"),
        (PB.replace("approval", "ordinal"), "rankings.*--top"),
        (POINTS, "points.*--min-points"),
        ("profile: [[0], [3]]\nnum_cand: 2", "Ballot 2: Unknown candidate 3"),
        ("profile: [[0]]\nnum_cand: [2\n", "Line 3 is not valid YAML"),
        ("profile: [[0]]\nprofile: [[1]]\n", "Line 2.*twice"),
        ("profile: [[0]]\nvoter_weights: [1, 2]", "one number for each"),
        ("profile: " + "[" * 50, "levels of nesting"),
        ("profile: [[999999999999]]", "limit of 50,000 candidates"),
        ('{"ballots":\n [[0],]}', "Line 2"),
        ('{"Ann": ["a"], "Ann": ["b"]}', "stands twice"),
        ('{"format": 2, "ballots": [[0]]}', "Upgrade"),
        ('{"candidates": ["a", "a"], "ballots": [["a"]]}', "Several candidates are named"),
        (f'{{"ballots": [[0]], "counts": [{10**30}]}}', "limit of .* voters. Ballot 1"),
        ("[" * 100_000, "nested too deeply"),
        ("<!DOCTYPE html><p>Not found", "web page"),
        (" \n", "empty"),
    ],
    ids=lambda value: value[-30:],
)
def test_refuses(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_consistent_header_draws_no_notice():
    assert read(CAT).notices == []
    assert read(CAT).election.names == ("Tea", "Milk", "Rum: dark")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (CAT.replace("VOTERS: 6", "VOTERS: 7"), "'7', but the file has 6 voters"),
        (CAT.replace("ALTERNATIVES: 3", "ALTERNATIVES: 4"), "'4', but the file has 3 candidates"),
        (CAT.replace("PREFERENCES: 3", "PREFERENCES: 9"), "'9', but the file has 3 distinct"),
        (CAT + "1: 1\n", "Fewer than 3 categories on line 17"),
        (PB.replace("num_votes;3", "num_votes;4"), "'4', but the file has 3 voters"),
        (PB, "listed twice on line 15"),
    ],
    ids=lambda value: value[-30:],
)
def test_reports_a_disagreement(text, notice):
    assert notice in " ".join(read(text).notices)


def test_equal_names_get_their_ids():
    reading = read(PB)
    assert reading.election.names == ("Tea; green", "Milk [7]", "Milk [x-1]")
    assert (reading.ids, reading.ignored_columns) == (("007", "7", "x-1"), ["age"])


def test_gzip():
    assert load_bytes(gzip.compress(CAT.encode()), "a.cat.gz").election == read(CAT).election
    with pytest.raises(InputError, match="cut short"):
        load_bytes(gzip.compress(CAT.encode())[:-12], "a.cat.gz")


def test_an_upload_is_never_taken_for_a_path():
    path = str(ROOT / "examples" / "shortlist.cat")
    assert load_bytes(CAT.encode(), path).election.n_voters == 6
    assert load_bytes(path.encode(), "").election.n_voters == 1


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(2**31)
    with pytest.raises(InputError, match=r"limit of .* bytes"):
        load(tmp_path / "huge.csv")


def test_no_heavy_library_is_imported():
    code = (
        f"import sys, varvote; varvote.read({CAT.encode()!r}); varvote.read({PB.encode()!r});"
        "print({'numpy', 'yaml', 'openpyxl', 'python_calamine', 'hypothesis'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
