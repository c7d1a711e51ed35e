import subprocess
import sys

import cvc5
import pytest
from helpers import ROOT, varvote, varvote_json

from varvote.cli import main

TRACEABLE = ROOT / "tests/support/traceable_rules.py"
SCORES = """
import os
from fractions import Fraction
from varvote import ballot_score

@ballot_score
def pav_with_cost(ballot, committee, cost=Fraction(1, 3)):
    return sum(Fraction(1, k + 1) for k in range(len(ballot & committee))) - cost * len(committee)

@ballot_score
def divides(ballot, committee):
    return Fraction(len(ballot & committee), len(committee))

@ballot_score
def floats(ballot, committee):
    return len(ballot & committee) / 3

@ballot_score
def leaves(ballot, committee):
    os._exit(7)
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "mine.py").write_text(SCORES)
    return tmp_path


def test_proved_to_three_candidates_and_violated_at_four():
    words = "prove", "threshold:t=maj", "--axiom", "size-stability", "--candidates"
    assert "Proved for up to 3 candidates and any number of voters." in varvote(*words, 3).stdout
    answer = varvote_json(*words, 4, status=1)
    found = answer["counterexample"]
    assert (answer["verdict"], answer["proved_to"]) == ("violated", 3)
    assert (found["candidates"], len(found["ballots"]), found["fewest_voters"]) == (4, 6, True)


def test_anonymity_is_proved_from_the_trace():
    answer = varvote_json("prove", "av", "--axiom", "anonymity")
    assert (answer["verdict"], answer["basis"]) == ("proved", "trace")


def cvc5_answer(file):
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(file))
    answers = []
    while not (command := parser.nextCommand()).isNull():
        answers.append(command.invoke(solver, symbols).strip())
    return "".join(answers)


@pytest.mark.parametrize(
    ("rule", "axiom", "status"),
    [
        (f"{TRACEABLE}:until_half", "efficiency", 0),
        (f"{TRACEABLE}:odd_and_even", "consistency", 0),
        ("csa:q=0.5", "candidate-monotonicity", 0),
        ("threshold:t=maj", "majority", 1),
    ],
    ids=["paths", "quotients", "roots", "violated"],
)
def test_another_solver_confirms_the_questions(rule, axiom, status, tmp_path):
    (tmp_path / "m7-case-001.smt2").write_text("from an earlier proof")
    assert main(["prove", rule, "--axiom", axiom, "--candidates", "3", "--smt", str(tmp_path)]) == status
    answers = {file.name: cvc5_answer(file) for file in tmp_path.iterdir()}
    assert "m1-case-001.smt2" in answers
    assert answers == {name: "sat" if "violation" in name else "unsat" for name in answers}
    assert ("sat" in answers.values()) == (status == 1)


def test_a_rule_that_only_this_process_has_the_source_of():
    script = "import varvote\nprint(varvote.prove(lambda e: range(e.n_candidates), 'majority', 2).verdict)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "proved\n"


def test_a_ballot_score_in_a_file(folder):
    words = "prove", "mine.py:pav_with_cost:cost=1/2", "--axiom", "consistency", "--candidates", 3
    assert varvote_json(*words, cwd=folder)["verdict"] == "proved"


@pytest.mark.parametrize(
    ("name", "words", "line"),
    [("divides", "ZeroDivisionError", 12), ("floats", "Floats split", 16), ("leaves", "status 7", 20)],
)
def test_a_faulty_score_is_placed_in_its_file(folder, name, words, line):
    reason = varvote_json("prove", f"mine.py:{name}", "--axiom", "majority", cwd=folder, status=3)["reason"]
    assert words in reason and f"mine.py, line {line}" in reason


@pytest.mark.parametrize("words", [["prove", "av"], ["design"]])
def test_without_z3_the_message_gives_the_install_command(words, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "z3", None)
    assert main([*words, "--axiom", "majority"]) == 2
    assert "pip install z3-solver" in capsys.readouterr().err


def test_a_second_axiom_is_not_dropped_in_silence(capsys):
    assert main(["prove", "av", "--axiom", "majority", "--axiom", "unanimity"]) == 2
    assert "one --axiom" in capsys.readouterr().err
