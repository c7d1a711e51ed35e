import os
import pickle
import shutil
import subprocess
import sys

import pytest
from helpers import varvote_json

from varvote import Election, InputError, get_rule
from varvote.core.catalogue import resolve_rules
from varvote.core.files import write_atomically

TWO_RULES = """
from varvote import rule
from varvote.rules.quota import av

@rule
def first_one(election):
    return {0}

@rule
def first_few(election, k=2):
    return range(min(k, election.n_candidates))
"""
ELECTION = Election([{0}], 3)


def test_a_file_gives_its_own_rules_and_may_be_called_rules_py(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.py").write_text(TWO_RULES)
    specs = [rule.spec for rule in resolve_rules("rules.py")]
    assert specs == ["rules.py:first_one", "rules.py:first_few"]
    assert [list(get_rule(spec)(ELECTION)) for spec in specs] == [[{0}], [{0, 1}]]
    assert list(get_rule("rules.py:first-few:k=3")(ELECTION)) == [{0, 1, 2}]
    with pytest.raises(InputError, match="Name one of"):
        get_rule("rules.py")
    with pytest.raises(InputError, match="Did you mean 'first-one'"):
        get_rule("rules.py:frist_one")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("def f(:\n", "line 1: SyntaxError"),
        ("\nimport nothing_of_this_name\n", "line 2: ModuleNotFoundError"),
        ("raise SystemExit(3)", "line 1: SystemExit"),
        ("def f(election): ...", "Put @rule"),
        ("from varvote import rule\n@rule\ndef f(): ...", r"def f\(election\)"),
    ],
)
def test_a_file_that_cannot_be_loaded(tmp_path, text, words):
    (tmp_path / "broken.py").write_text(text)
    with pytest.raises(InputError, match=words):
        get_rule(tmp_path / "broken.py")


def test_a_rule_travels_with_its_helpers_and_sees_their_edits(tmp_path):
    folder = tmp_path / "mine"
    folder.mkdir()
    (folder / "a.py").write_text(
        "from varvote import rule\nimport my_helper\nf = rule(lambda e: {my_helper.WINNER})"
    )
    for winner in (1, 2):
        (folder / "my_helper.py").write_text(f"WINNER = {winner}")
        assert list(get_rule(folder / "a.py")(ELECTION)) == [{winner}]
    packed = pickle.dumps((get_rule(folder / "a.py"), ELECTION))
    shutil.rmtree(folder)
    script = "import pickle, sys; rule, election = pickle.load(sys.stdin.buffer); print(rule(election))"
    assert subprocess.check_output([sys.executable, "-c", script], input=packed).strip() == b"Outcome([{2}])"


def test_two_functions_with_one_name_stay_two_rules():
    assert [rule.spec for rule in resolve_rules([lambda e: {0}, lambda e: set(), "av", "av"])] == [
        "lambda",
        "lambda#2",
        "av",
    ]


def test_plug_ins_are_found_by_entry_point_and_a_broken_one_is_left_out(tmp_path):
    (tmp_path / "their_rules.py").write_text(TWO_RULES + "\n@rule\ndef mv(election):\n    return set()")
    (tmp_path / "theirs-1.dist-info").mkdir()
    (tmp_path / "theirs-1.dist-info/METADATA").write_text("Name: theirs\nVersion: 1")
    (tmp_path / "theirs-1.dist-info/entry_points.txt").write_text(
        "[varvote.plugins]\na = their_rules\nb = missing"
    )
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    rules = {entry["name"]: entry for entry in varvote_json("list", env=environment)["rules"]}
    assert "first-few" in rules
    assert rules["mv"]["definition"].startswith("Majority voting")
    checked = varvote_json(
        "check", "first-one", "--axiom", "neutrality", "--effort", "quick", env=environment, status=1
    )
    assert checked["cells"][0]["counterexample"]["candidates"] == 2


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    (tmp_path / "kept").write_text("old")

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(tmp_path / "kept", "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "old")]
