import json

from helpers import ROOT, varvote, varvote_json

from varvote import Election, write

EXAMPLE = ROOT / "examples" / "shortlist.cat"
OWN = """
from varvote import HELD, Election, Violation, axiom, rule

@rule
def pair(election):
    '''Orchard and Library win together or not at all.'''
    print('counting')
    return {0, 1} if election.scores[1] >= 12 else set()

@axiom(title="A recount changes little")
def recount(rule, election):
    ballots = list(election.ballots)
    ballots[0] -= {1}
    changed = Election(ballots, election.names)
    yield HELD if rule(changed) == rule(election) else Violation("It changed.", changed)
"""


def flowing(text):
    return " ".join(text.split())


def test_the_winners_come_first_and_then_consequences_worst_first(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    axioms = ["--axiom", "coverage", "--axiom", "own.py", "--axiom", "reversal-symmetry"]
    text = varvote("audit", EXAMPLE, "--rule", "own.py", *axioms, "--workers", 1, cwd=tmp_path).stdout
    assert text.startswith("Pair elects Orchard and Library.\n")
    assert "1. If one voter dropped Library, then Orchard and Library would lose." in flowing(text)
    assert text.index("[own.py") < text.index("[coverage]") < text.index("[reversal-symmetry]")
    assert "┌" not in text and text.count("printed: counting") == 1


def test_among_many_rules_every_violation_is_counted_and_the_grid_comes_on_request():
    rules = [f"--rule={spec}" for spec in ("av", "mv", "mrc", "first-majority", "two-means")]
    axioms = [f"--axiom={name}" for name in ("independence", "coverage", "anonymity", "reversal-symmetry")]
    words = "audit", EXAMPLE, *rules, *axioms, "--workers", 1
    document = varvote_json(*words)
    violated = [(cell["rule"], cell["axiom"]) for cell in document["cells"] if cell["verdict"] == "violated"]
    told = [(r, a) for found in document["findings"] for r in found["rules"] for a in found["axioms"]]
    assert sorted(told) == sorted(violated)
    assert document["results"][0]["committees"] == [["Orchard"]]
    text = varvote(*words, "--grid").stdout
    assert f"{sum(axiom == 'coverage' for _, axiom in violated)} rules  Every voter gets someone" in text
    assert "┌ coverage" in text and "5 passed on a sample only" in flowing(text)
    assert max(map(len, text.splitlines())) <= 80


def test_long_committees_of_long_names_are_cut_short(tmp_path):
    names = [f"Project {c}, {{with}} a very long name" if c else "First" for c in range(60)]
    write(Election([range(59), range(59), [59]], names), tmp_path / "long.json")
    text = varvote("audit", tmp_path / "long.json", "--rule=mv", "--axiom=coverage", "--workers=1").stdout
    assert len(text) < 1500 and json.dumps(text).count("Project") < 20
