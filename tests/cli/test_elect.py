import json
import random

import pytest
from helpers import ROOT, real_file, varvote, varvote_json

from varvote import Election, LimitReached, rule, write
from varvote.core.catalogue import default_rules
from varvote.search.winners import Patience, elect_all
from varvote.workers.pool import InlinePool

EXAMPLE = ROOT / "examples" / "shortlist.cat"


def by_rule(document):
    return {result["rule"].rpartition(".py:")[2]: result for result in document["results"]}


@pytest.fixture
def hard(tmp_path):
    rng = random.Random(0)
    write(Election([rng.sample(range(200), 6) for _ in range(1500)], 200), tmp_path / "hard.cat")
    return tmp_path / "hard.cat"


def test_the_french_election():
    document = varvote_json("elect", real_file("00026-00000001.cat"))
    results = by_rule(document)
    assert list(results) == [each.spec for each in default_rules()]
    assert document["voters"] == 365 and len(document["candidates"]) == len(document["scores"]) == 16
    assert all(result["optimal"] for result in results.values())
    assert results["av"]["committees"] == [["Chirac"]]
    assert results["mv"]["committees"] == [[]]
    assert list(map(len, results["first-majority"]["committees"])) == [6]
    assert list(map(len, results["mrc"]["committees"])) == [12] * 6 and results["mrc"]["complete"]
    assert results["threshold:t=maj"]["committees"] == [["Chirac", "Jospin"]]


def test_a_cut_off_list_says_so_and_is_no_failure(tmp_path):
    write(Election([range(60), []], 60), tmp_path / "half.json")
    words = "elect", tmp_path / "half.json", "--rule", "nav", "--rule", "mrc", "--max-ties"
    nav, mrc = varvote_json(*words, 59)["results"]
    assert (len(nav["committees"]), nav["complete"], nav["optimal"]) == (59, False, True)
    assert (len(mrc["committees"]), mrc["complete"], mrc["count"]) == (59, False, None)
    mrc = varvote_json(*words, 60)["results"][1]
    assert (len(mrc["committees"]), mrc["complete"], mrc["count"]) == (60, True, 60)
    text = varvote(*words, 3).stdout
    assert "between over 10^18 committees" in text and "ties more than 3 committees" in text


def test_the_time_limit_gives_the_best_so_far_and_the_other_rules(hard):
    words = "elect", hard, "--rule", "mrc", "--rule", "av", "--time-limit", 0.3
    mrc, av = varvote_json(*words, status=3)["results"]
    assert not mrc["optimal"] and not mrc["complete"] and av["optimal"]
    assert mrc["bound"] < mrc["value"] == len(mrc["committees"][0])
    assert "NOT PROVED" in varvote(*words, status=3).stdout


def test_rules_that_misbehave_spoil_nothing_else(tmp_path, hard):
    (tmp_path / "mine.py").write_text(
        "import time\nfrom varvote import get_rule, rule\n"
        "@rule\ndef hangs(election):\n    time.sleep(600)\n"
        "@rule\ndef raises(election):\n    return 1 / 0\n"
        "@rule\ndef prints(election):\n    print('hello')\n    return {0}\n"
        "@rule\ndef counts(election):\n    return {get_rule('mrc')(election).count() % 2}\n"
        "@rule\ndef borrows(election):\n    return get_rule('mrc')(election).one()\n"
    )
    limits = "--time-limit", 0.1, "--tie-time", 0.1
    done = varvote("elect", hard, "--rule", tmp_path / "mine.py", *limits, "--format=json", status=3)
    results = by_rule(json.loads(done.stdout))
    assert "prints printed:\n  hello" in done.stderr
    assert "no answer" in results["hangs"]["error"] and results["hangs"]["committees"] == []
    assert "ZeroDivisionError" in results["raises"]["error"] and "line 8" in results["raises"]["error"]
    assert "reached a limit" in results["counts"]["error"]
    assert [name for name, result in results.items() if result["optimal"]] == ["prints"]
    assert results["borrows"]["committees"]


@pytest.mark.parametrize("rules", [["--rule", "mrc"], ["--rule", "mrc", "--rule", "av"]])
def test_long_and_awkward_names_fit_the_terminal(tmp_path, rules):
    names = [f"Project {c}, \x1b[31m{'a very long name ' * (c % 9)}{'x' * 90 * (c == 3)}" for c in range(40)]
    ballots = [[c] for c in range(30)] + [[30, 31]]
    (tmp_path / "long.json").write_text(json.dumps({"format": 1, "candidates": names, "ballots": ballots}))
    text = varvote("elect", tmp_path / "long.json", *rules).stdout
    assert max(map(len, text.splitlines())) <= 80 and "\x1b" not in text
    assert all(f"Project {c}," in text for c in range(32))


def test_the_french_election_fits_seventy_lines_and_leads_with_its_answer():
    text = varvote("elect", real_file("00026-00000001.cat")).stdout
    assert len(text.splitlines()) <= 70 and max(map(len, text.splitlines())) <= 80
    assert text.startswith("Chirac leads")
    assert all(each.title in text and each.spec in text for each in default_rules())
    assert sum(line.startswith("A nobody") for line in text.splitlines()) == 1


def test_the_french_margins():
    rules = "--rule", "av", "--rule", "mv", "--rule", "size-priority:size=5"
    av, mv, top = varvote_json("elect", real_file("00026-00000001.cat"), "--explain", *rules)["results"]
    assert [result["margin"]["changes"] for result in (av, mv, top)] == [20, 44, 3]
    assert all(result["margin"]["exact"] for result in (av, mv, top))
    assert av["margin"]["committees"] == [["Chirac", "LePen"]]
    assert "at least 183 approvals" in mv["reason"]["sentence"]
    assert av["chances"]["samples"] == 1000 and 0.85 < max(av["chances"]["wins"]) < 0.97


def test_a_rule_that_draws_lots_or_fails_has_a_margin_that_claims_nothing(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import itertools\nfrom varvote import rule\nturns = itertools.count()\n"
        "@rule\ndef lots(election):\n    return {next(turns) % 2}\n"
        "@rule\ndef raises(election):\n    return 1 / 0\n"
    )
    lots, raises = varvote_json("elect", EXAMPLE, "--rule", tmp_path / "mine.py", "--explain", status=3)[
        "results"
    ]
    assert "for the same election" in lots["unexplained"]
    for result in (lots, raises):
        assert (result["margin"]["changes"], result["margin"]["exact"]) == (None, False)


def test_only_a_rule_that_nobody_asked_for_is_skipped():
    def everyone(election):
        return set(range(election.n_candidates))

    def gives_up(election):
        raise LimitReached("No time.")

    rules = [
        rule(name="declines", affordable=lambda election: False)(everyone),
        rule(name="tries", affordable=lambda election: True)(gives_up),
        rule(name="silent")(gives_up),
    ]
    election = Election([{0}], 2)
    for may_skip, skipped in ((True, [True, True, False]), (False, [False] * 3)):
        winners = elect_all(rules, election, Patience(1, 1, 1), InlinePool(), may_skip=may_skip)
        assert [each.skipped for each in winners] == skipped


@pytest.mark.parametrize(
    "words",
    [
        ["nowhere.cat"],
        [EXAMPLE, "--rule", "mrcc"],
        [EXAMPLE, "--time-limit", "0"],
        [EXAMPLE, "--max-ties", "0"],
    ],
)
def test_a_wrong_call(words):
    assert varvote("elect", *words, status=2).stdout == ""
