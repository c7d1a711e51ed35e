import socket
import time
from urllib.parse import urlencode

import pytest
from helpers import ROOT, varvote

from varvote import Election, get_rule
from varvote.sandbox import elections
from varvote.sandbox.app import create_app
from varvote.sandbox.session import Session
from varvote.workers.process import Limits

RULE = "from varvote import rule\n\n@rule\ndef mine(election):\n    {}\n"
EVERYONE, NOBODY = "return set(range(election.n_candidates))", "return set()"
SMALL = {"candidates": 3, "ballots": [[0, 1], [1], [2], [0]]}


class Sandbox:
    def __init__(self, file, session):
        self.file, self.session, self.client = file, session, create_app(session).test_client()

    def until(self, wanted):
        state, end = self.session.state, time.monotonic() + 60
        while not wanted(state):
            assert time.monotonic() < end, state
            state = self.session.next_state(state["revision"], 1)
        return state

    def save(self, text, settled=True):
        old = self.session.state["version"]
        self.file.write_text(text)
        return self.until(lambda state: state["version"] != old and not (settled and state["searching"]))

    def ask(self, lane, places, election=SMALL, version=None):
        query = urlencode({"version": version or self.session.state["version"], "rule": places}, doseq=True)
        return self.client.post(f"/winners/{lane}?{query}", json=election)

    def result(self, lane="own", place=0, election=SMALL):
        return self.ask(lane, [place], election).json["results"][0]

    def built_in(self, spec, election=SMALL):
        specs = [rule["spec"] for rule in self.session.state["rules"]["built-in"]]
        return self.result("built-in", specs.index(spec), election)

    def upload(self, data, **query):
        return self.client.post("/upload", query_string=query, data=data, mimetype="application/octet-stream")


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    file = tmp_path_factory.mktemp("sandbox") / "rules.py"
    file.write_text(RULE.format(EVERYONE))
    with Session(str(file), ["unanimity"], workers=1) as session:
        sandbox = Sandbox(file, session)
        sandbox.until(lambda state: not state["searching"])
        yield sandbox


def test_every_built_in_rule_gives_its_own_winners(box):
    for rule in box.session.state["rules"]["built-in"]:
        outcome, result = get_rule(rule["spec"])(Election(**SMALL)), box.built_in(rule["spec"])
        assert result["complete"] and result["committees"] == [sorted(winner) for winner in outcome]
        assert (result["always"], result["ever"]) == (sorted(outcome.always), sorted(outcome.ever))


def test_a_cut_off_list_says_so_and_claims_no_certain_winner(box):
    result = box.built_in("nav", {"candidates": 40, "ballots": [list(range(40)), []]})
    assert (result["complete"], result["always"]) == (False, [])
    assert result["settled"] and (result["ever"], result["sizes"]) == (list(range(40)), [0, 40])
    assert f"ties {2**40:,} committees; {len(result['committees'])} shown" in result["headline"]


def test_a_save_changes_the_winners_and_the_verdicts(box):
    old = box.save(RULE.format(EVERYONE))
    assert box.result()["committees"] == [[0, 1, 2]]
    row = box.save(RULE.format(NOBODY))["row"]
    assert box.result()["committees"] == [[]]
    assert (row["cells"][0][0]["state"], row["cells"][0][0]["was"]) == ("violated", "holds")
    assert box.ask("own", [0], version=old["version"]).status_code == 409


@pytest.mark.parametrize(
    ("text", "said"), [("def (:\n", "line 1: SyntaxError"), ("import os\nos._exit(4)\n", "with status 4")]
)
def test_a_file_that_does_not_load_is_shown_and_the_rest_goes_on(box, text, said):
    state = box.save(text)
    assert said in state["problem"] and state["rules"]["own"] == []
    assert box.built_in("av")["committees"] == [[0, 1]]


def test_quick_verdicts_come_first_and_then_longer_ones_and_proofs(box, monkeypatch):
    seen, publish = [], box.session._publish
    monkeypatch.setattr(box.session, "_publish", lambda **state: (seen.append(state), publish(**state)))
    box.save(RULE.format("return {c for c, s in enumerate(election.scores) if s == election.n_voters}"))
    box.until(lambda state: not state["searching"] and state["upcoming"] is None)
    stages = [(state["upcoming"], state["row"]["cells"][0][0]["state"]) for state in seen if state.get("row")]
    assert stages[-3:] == [("search", "holds"), ("proofs", "holds"), (None, "proved")]


def test_a_rule_that_raises_is_shown_with_its_line(box):
    state = box.save(RULE.format("return 1 / 0"))
    assert state["problem"] is None and state["row"]["cells"][0][0]["state"] == "error"
    assert "ZeroDivisionError" in box.result()["error"] and "line 5" in box.result()["error"]


def test_a_rule_that_hangs_blocks_nothing_and_a_save_ends_its_search(box, monkeypatch):
    monkeypatch.setattr(elections, "_HUNG", Limits(job=1))
    box.save(RULE.format("__import__('time').sleep(1000)"), settled=False)
    assert "gave no answer" in box.result()["error"]
    monkeypatch.undo()
    assert box.built_in("av")["committees"] == [[0, 1]] and box.session.state["searching"]
    assert box.save(RULE.format(EVERYONE))["row"]["cells"][0][0]["state"] == "holds"


def test_a_rule_that_ends_its_worker_is_told_from_the_others(box):
    second = "@rule\ndef fatal(election):\n    __import__('os')._exit(4)\n"
    box.save(RULE.format(NOBODY) + second, settled=False)
    sound, fatal = box.ask("own", [0, 1]).json["results"]
    assert sound["committees"] == [[]] and "fatal ended its process" in fatal["error"]


def test_a_save_ends_the_loading_of_a_file_that_hangs(box):
    started = box.file.with_name("started")
    box.file.write_text(f"open({str(started)!r}, 'w').close()\n__import__('time').sleep(1000)\n")
    box.until(lambda _: started.exists())
    assert box.save(RULE.format(EVERYONE))["problem"] is None


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.invalid"},
        {"Host": "localhost.example.invalid"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_other_hosts_and_origins_are_refused(box, headers):
    assert box.client.get("/state", headers={"Origin": "http://localhost"}).status_code == 200
    assert box.client.get("/state", headers=headers).status_code == 403
    assert box.client.post("/focus", json="av", headers=headers).status_code == 403


def test_a_form_cannot_post(box):
    assert box.client.post("/upload", data="a,b", mimetype="text/plain").status_code == 415


def test_the_browser_cannot_name_a_file(box, tmp_path):
    other = tmp_path / "other.py"
    other.write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()\n" + RULE.format(NOBODY))
    assert box.client.post("/focus", json=str(other)).status_code == 400
    assert box.ask("built-in", [str(other)]).status_code == 400
    assert box.upload(b"", filename=str(ROOT / "examples/shortlist.cat")).status_code == 400
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "election",
    [
        [],
        {"candidates": 2},
        {"candidates": 2, "ballots": [[2]]},
        {"candidates": 2, "ballots": []},
        {"candidates": 10**6, "ballots": [[]]},
        {"candidates": 2, "ballots": [[0]], "counts": [-1]},
    ],
)
def test_a_malformed_election_gets_a_message(box, election):
    reply = box.ask("built-in", [0], election)
    assert reply.status_code == 400 and reply.json["error"]


def test_an_upload_too_large_for_the_grid_points_to_elect(box, monkeypatch):
    data = (ROOT / "examples/shortlist.cat").read_bytes()
    assert box.upload(data, filename="shortlist.cat").json["summary"].startswith("Read as PrefLib")
    monkeypatch.setattr(elections, "MOST_ROWS", 2)
    assert "varvote elect" in box.upload(data, filename="shortlist.cat").json["error"]


def test_wrong_calls(tmp_path):
    def refused(*words):
        return varvote("sandbox", "--no-browser", *words, status=2, cwd=tmp_path).stderr

    assert "varvote new absent.py" in refused("absent.py")
    assert "Did you mean 'anonymity'" in refused("--axiom", "anonimity")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Cannot use port" in refused("--port", taken.getsockname()[1])
