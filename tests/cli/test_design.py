import pytest
from helpers import varvote, varvote_json

from varvote import Election, LimitReached, get_axiom, get_rule
from varvote.cli import main
from varvote.search.elections.enumeration import Kind, Shape, elections_of

pytest.importorskip("z3")
NAMES = ["coverage", "irredundance", "efficiency"]
AXIOMS = [word for name in NAMES for word in ("--axiom", name)]


def test_a_possible_rule_is_saved_beside_what_is_there(tmp_path):
    (tmp_path / "designed.py").write_text("mine")
    answer = varvote_json("design", *AXIOMS, "--candidates", 3, "--voters", 2, cwd=tmp_path)
    assert (answer["possible"], answer["conflict"], answer["saved"]) == (True, [], "designed_2.py")
    assert (answer["fits"], "mrc" in answer["fits_with_ties"]) == ([], True)
    assert (tmp_path / "designed.py").read_text() == "mine"
    table = get_rule(tmp_path / "designed_2.py")
    for election in elections_of(Kind.LABELLED, Shape(3, 2)):
        assert not any(any(get_axiom(name).violations(table, election)) for name in NAMES)
    with pytest.raises(LimitReached, match="3 candidates and 2 voters"):
        table(Election([{0}] * 3, 3))


def test_the_text_names_fitting_rules_the_class_and_the_limit(tmp_path):
    text = varvote(
        "design", "--axiom", "majority", "--axiom", "independence", "--no-save", cwd=tmp_path
    ).stdout
    assert "Catalogue rules that fit: mv  nav:pick=smallest\n" in text
    assert "anonymous rules that return one committee" in text and "Nothing follows for larger" in text
    assert not list(tmp_path.iterdir())


def test_an_impossible_set_gets_an_argument(tmp_path):
    text = varvote("design", *AXIOMS, cwd=tmp_path).stdout
    assert text.startswith("Impossible") and "Nothing is left." in text
    assert max(map(len, text.splitlines())) <= 80 and not list(tmp_path.iterdir())


def test_a_faulty_axiom_is_placed_in_its_file(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from varvote import axiom\n@axiom\ndef odd(rule, election):\n    yield 1 / 0\n"
    )
    assert "mine.py, line 4" in varvote("design", "--axiom", "mine.py", cwd=tmp_path, status=3).stderr


def test_a_time_out_is_neither_answer():
    words = "design", "--axiom", "strategyproofness", "--candidates", 4, "--voters", 4, "--time-limit", 0.01
    assert varvote_json(*words, status=3)["possible"] is None


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--out", "taken.py"], "--force"),
        (["--out", "table.json"], "like table.py"),
        (["--candidates", "6", "--voters", "6"], "fewer candidates or voters"),
    ],
)
def test_wrong_calls(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken.py").touch()
    assert main(["design", *AXIOMS, *words]) == 2
    assert message in capsys.readouterr().err
