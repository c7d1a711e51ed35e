import os
import re
from functools import partial

import pytest
from faulty_rules import top

import varvote
from varvote import HELD, Election, audit, get_axiom, get_rule
from varvote.search.engine.efforts import EFFORTS
from varvote.search.engine.run import search
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import open_pool
from varvote.workers.process import frames_in
from varvote.workers.scheduling import run_batches


def spins(rule, election):
    while election.n_voters == 2:
        pass
    yield HELD


def yields_for_ever(rule, election):
    while True:
        yield HELD if rule(election) else None


def sticks_in_c(rule, election):
    if election.n_voters == 2:
        re.match("(a+)+$", "a" * 80 + "b")
    yield HELD


def crashes(rule, election):
    if election.n_voters == 2:
        os.abort()
    yield HELD


@pytest.mark.parametrize(
    ("function", "workers", "kind"),
    [(spins, 0, "hung"), (yields_for_ever, 1, "hung"), (sticks_in_c, 1, "hung"), (crashes, 1, "crashed")],
)
def test_an_axiom_that_never_ends_spoils_only_its_own_cells(function, workers, kind):
    rules, axioms = [get_rule("uv")], [get_axiom(function), get_axiom("unanimity")]
    with open_pool([*rules, *axioms], workers) as pool:
        stopped, other = search(rules, axioms, pool, EFFORTS["quick"], call_limit=1)
    assert (stopped.verdict, stopped.error["kind"], other.verdict) == ("error", kind, "holds")
    assert stopped.error["message"].startswith("The axiom")
    assert stopped.error["file"] == __file__


def test_an_audit_stops_a_looping_axiom_and_goes_on():
    cells = audit(Election([{0}, {0}], 1), "uv", [spins, "unanimity"], time_limit=2, workers=0)
    assert [cell.verdict for cell in cells] == ["error", "holds"]


@pytest.mark.parametrize("voters", [1, 6])
def test_a_print_is_shown_and_the_verdict_stands(voters, capsys):
    def chatty(election):
        if election.n_voters == voters:
            print("scores", election.scores)
        return top(election)

    cell = varvote.check(chatty, "unanimity", effort="quick", workers=0)
    assert cell.verdict == "holds"
    assert 1 <= len(cell.evidence["printed"]) <= 5
    assert cell.evidence["printed"][0].startswith("scores (")
    assert capsys.readouterr().out == ""


def test_the_others_of_a_batch_go_again_after_one_has_crashed():
    def answers(rules):
        return [Guard(rule, slot)(Election([{0}], 1)).one() for slot, rule in enumerate(rules)]

    rules = [get_rule("av"), get_rule(lambda election: os.abort()), get_rule("uv")]
    found = {}
    with open_pool(rules, 1) as pool:
        for _, results in run_batches(pool, [("only", rules)], lambda _, members: partial(answers, members)):
            found |= results
    assert [isinstance(found[rule], Fault) for rule in rules] == [False, True, False]


@pytest.mark.parametrize("path", [r"C:\Users\new\x1\table\rules.py", r"C:\temp\N{x}\u12.py"])
def test_a_windows_path_keeps_its_line(path):
    assert frames_in(f'  File "{path}", line 7 in top\n'.encode()) == ((path, 7),)


def test_an_escaped_path_is_read_in_the_way_that_exists(tmp_path):
    for name in ("r\xe8gle.py", r"a\xe8.py"):
        (tmp_path / name).touch()
        written = str(tmp_path / name).encode("ascii", "backslashreplace")
        assert frames_in(b'File "' + written + b'", line 3') == ((str(tmp_path / name), 3),)
