import json
import os
import re
from importlib.metadata import version

import pytest
from helpers import ROOT, varvote, varvote_json

from varvote import Report

SMALL = ["--rule", "mv", "--rule", "csa:q=9/10", "--axiom", "independence", "--axiom", "threshold-property"]
COMMITTED = ROOT / "reports/report.json"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "shown.txt").write_text(varvote("report", *SMALL, "--effort", "quick", cwd=folder).stdout)
    return folder


def test_report_writes_every_format_and_nothing_else(folder):
    written = {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}
    assert written == {
        "shown.txt",
        *(f"reports/report.{kind}" for kind in ("json", "md", "html", "csv", "tex")),
    }
    data = json.loads((folder / "reports/report.json").read_bytes())
    assert (data["format"], data["cells"][2]["rule"]) == (1, "csa:q=9/10")
    assert [cell["verdict"] for cell in data["cells"]] == ["holds", "holds", "violated", "violated"]
    assert "mv: Inferred quota: wins always when s ≥ 1/2·n" in (folder / "shown.txt").read_text()
    assert all("sizes" in rule for rule in data["rules"])
    assert data["versions"] == {"hypothesis": version("hypothesis"), "z3": version("z3-solver")}


def test_the_same_seed_gives_the_same_bytes(folder, tmp_path):
    varvote("report", *SMALL, "--effort", "quick", "--out", tmp_path, "--workers", 1)
    for file in (folder / "reports").iterdir():
        assert file.read_bytes() == (tmp_path / file.name).read_bytes()


def test_the_whole_table_fits_80_columns_and_an_ascii_terminal():
    shown = varvote("report", "--from", COMMITTED).stdout
    assert max(map(len, shown.splitlines())) <= 80
    plain = varvote("report", "--from", COMMITTED, env={**os.environ, "PYTHONIOENCODING": "ascii"}).stdout
    key = [
        line.split()[0] for line in plain.splitlines() if re.match(r"\S\S? +(proved|holds|violated)", line)
    ]
    assert key == ["++", "+", "x"] and "?" not in plain


def test_require_keeps_the_rules_that_have_the_axioms(tmp_path):
    saved = varvote_json("report", "--from", COMMITTED, "--require", "coverage", "irredundance")
    assert [rule["spec"] for rule in saved["rules"]] == ["mrc"]
    words = ["report", *SMALL, "--effort", "quick", "--out", tmp_path, "--require"]
    assert {cell["rule"] for cell in varvote_json(*words, "majority")["cells"]} == {"mv"}
    assert "0 of 2 rules have coverage" in varvote(*words, "coverage").stdout.replace("\n", " ")


def test_require_answers_from_the_shipped_results_only_where_they_apply(tmp_path):
    words = ["report", "--rule", "av", "--rule", "mv", "--axiom", "majority", "--require", "majority"]
    answer = " ".join(varvote(*words, cwd=tmp_path).stdout.split())
    assert answer.startswith("1 of 2 rules has majority. These are the results shipped with varvote")
    assert json.loads((tmp_path / "reports/report.json").read_bytes())["shipped"]
    assert "shipped" not in varvote_json(*words, "--effort", "quick", cwd=tmp_path)
    own = varvote_json("report", "--rule", "quota:share=5/6", *words[5:], cwd=tmp_path)
    assert own["left_out"] == {"quota:share=5/6": ["majority"]} and "shipped" not in own


@pytest.mark.parametrize("kind", ["json", "tex"])
def test_an_output_that_cannot_be_written_is_noticed_before_the_search(tmp_path, kind):
    (tmp_path / f"reports/report.{kind}").mkdir(parents=True)
    (tmp_path / "marking.py").write_text(
        "from varvote import rule\n@rule\ndef marking(election):\n"
        "    open('ran', 'w').close()\n    return set()"
    )
    assert f"report.{kind}" in varvote("report", "--rule", "marking.py", cwd=tmp_path, status=2).stderr
    assert not (tmp_path / "ran").exists()


def test_every_committed_counterexample_replays_and_its_code_runs(capsys):
    replayed = varvote_json("replay", COMMITTED)
    assert replayed["reproduced"] == replayed["replayed"] >= 477
    for cell in Report.load(COMMITTED).cells:
        if cell.counterexample:
            exec(cell.counterexample.code, {})
            # Where the changes were only sampled, the code shows the outcomes and does not run the axiom.
            shown = "Outcome" if cell.counterexample.sampling else "Violation("
            assert shown in capsys.readouterr().out, cell


def test_replay_says_when_a_counterexample_no_longer_fails(folder):
    words = ["replay", folder / "reports/report.json", "--axiom", "independence"]
    assert "1 of 1 counterexample reproduced" in varvote(*words).stdout
    assert "0 of 1 counterexample reproduced" in varvote(*words, "--with", "mv").stdout


def test_a_report_of_format_1_still_opens():
    stored = ROOT / "tests/support/report-format-1.json"
    assert Report.load(stored).to_json() == json.loads(stored.read_bytes())
    assert all(Report.load(stored).render(kind) for kind in ("text", "markdown", "html", "csv", "latex"))
    assert varvote_json("replay", stored)["reproduced"] == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{", "not JSON"),
        ("[]", "no JSON object"),
        ('{"format": 2}', "Upgrade"),
        ('{"cells": [{}]}', "is missing"),
    ],
)
def test_a_damaged_report_gets_a_clear_error(tmp_path, text, words):
    (tmp_path / "r.json").write_text(text)
    for command in (["replay"], ["report", "--from"]):
        assert words in varvote(*command, tmp_path / "r.json", status=2).stderr


def test_names_stay_text_in_markdown_and_the_terminal(folder, tmp_path):
    name = "<script>a|b 50%_x =1+1 \x1b[2J"
    text = (folder / "reports/report.json").read_text().replace('"mv"', json.dumps(name))
    (tmp_path / "r.json").write_text(text)
    report = Report.load(tmp_path / "r.json")
    assert "&lt;script&gt;a\\|b 50%\\_x =1+1" in report.render("markdown")
    assert "<script>" not in report.render("markdown")
    assert "\x1b" not in report.render("text")


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["reprot"], "Did you mean 'report'"),
        (["report", "--efort", "quick"], "Did you mean '--effort'"),
        (["report", "--axiom", "anonimity"], "Did you mean 'anonymity'"),
        (["report", "--out", ROOT / "README.md"], "as a folder"),
        (["check", "csa:q=2"], "from 0 to 1"),
        (["list", "mcr"], "Did you mean 'mrc'"),
    ],
)
def test_a_wrong_call_exits_2_with_the_fix(words, hint, tmp_path):
    assert hint in varvote(*words, status=2, cwd=tmp_path).stderr
    assert list(tmp_path.iterdir()) == []


def test_list_shows_definition_source_and_complexity_and_the_docs_match():
    shown = varvote("list", "mrc").stdout
    assert all(words in shown for words in ("smallest committees", "Source: Faliszewski", "NP-hard"))
    assert varvote("list", "--format", "markdown").stdout == (ROOT / "docs/catalogue.md").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"names": ["a", "b"]', '"names": []'),
        ('"winners": [[', '"winners": [[9], ['),
        ('"max_voters"', '"x"'),
    ],
)
def test_damage_deep_in_a_report_is_noticed_when_it_is_opened(tmp_path, old, new):
    (tmp_path / "r.json").write_text(
        (ROOT / "tests/support/report-format-1.json").read_text().replace(old, new)
    )
    assert "not a whole varvote report" in varvote("report", "--from", tmp_path / "r.json", status=2).stderr


def test_a_supplied_election_refutes_a_cell_and_is_marked(tmp_path):
    (tmp_path / "odd.py").write_text(
        "from varvote import get_rule, rule\n@rule\ndef odd(election):\n"
        "    return set() if str(election.scores) == '(41, 7, 23, 19)' else get_rule('av')(election)"
    )
    ballots = [[c for c, score in enumerate((41, 7, 23, 19)) if voter < score] for voter in range(50)]
    (tmp_path / "ours.json").write_text(json.dumps({"candidates": 4, "ballots": ballots}))
    words = ["report", "--rule", "odd.py", "--axiom", "non-emptiness", "--axiom", "efficiency"]
    refuted, kept = varvote_json(*words, "--effort", "quick", "--include", "ours.json", cwd=tmp_path)["cells"]
    assert (refuted["evidence"]["supplied"], refuted["counterexample"]["minimal"]) == (True, False)
    assert (refuted["verdict"], kept["verdict"]) == ("violated", "holds")
