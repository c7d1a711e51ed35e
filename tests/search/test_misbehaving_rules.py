"""A rule that misbehaves spoils nothing else."""

import json

import pytest
from helpers import varvote

MISCHIEF = {
    "raises": ("raised", "raise ValueError('no')"),
    "recurses": ("raised", "return (lambda f: f(f))(lambda f: f(f))"),
    "hangs": ("hung", "while True: pass"),
    "hangs_in_c": ("hung", "re.match('(a+)+$', 'a' * 80 + 'b')"),
    "exits": ("exited", "sys.exit(1)"),
    "kills": ("exited", "os._exit(0)"),
    "crashes": ("crashed", "os.abort()"),
    "asks": ("raised", "input()"),
    "nonsense": ("nonsense", "return 'everyone'"),
    "mask": ("nonsense", "return [s > 0 for s in election.scores]"),
    "assigns": ("raised", "election.scores[0] = 5"),
    "alters": ("altered", "election._scores = (9,) * election.n_candidates"),
    "wavers": ("inconsistent", "return {next(calls) % 2}"),
}
TEMPLATE = """
@rule
def {name}(election):
    if election.n_candidates >= 2 and election.n_voters >= {voters}:
        {line}
    return set()
"""
HEAD = "import itertools, os, re, sys\nfrom varvote import rule\ncalls = itertools.count()\n"


def run(folder, text, *words):
    (folder / "bad.py").write_text(text)
    words = ("--rule", "bad.py", "--rule", "av", "--axiom", "unanimity", "--axiom", "homogeneity", *words)
    done = varvote(
        "report", *words, "--effort", "quick", "--call-limit", 2, "--format", "json", cwd=folder, status=3
    )
    return json.loads(done.stdout)["cells"]


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    rules = [TEMPLATE.format(name=name, voters=2, line=line) for name, (_, line) in MISCHIEF.items()]
    noisy = TEMPLATE.format(name="noisy", voters=1, line="os.write(1, b'}'), os.write(2, b'Traceback')")
    text = "print('loading')\n" + HEAD + "".join(rules) + noisy
    return text.splitlines(), run(tmp_path_factory.mktemp("bad"), text)


@pytest.mark.parametrize("name", MISCHIEF)
def test_its_cells_say_error_with_the_smallest_election_and_the_line(outcome, name):
    lines, cells = outcome
    kind, line = MISCHIEF[name]
    errors = [
        cell["error"] for cell in cells if cell["rule"] == f"bad.py:{name}" and cell["verdict"] == "error"
    ]
    assert [error["kind"] for error in errors] == [kind, kind]
    where = errors[0]["election"]
    assert (where["candidates"], len(where["ballots"]), where["minimal"]) == (2, 2, True)
    # These two are noticed only after the call, so they point at the function.
    expected = f"def {name}(election):" if kind in ("altered", "inconsistent") else line
    assert lines[errors[0]["line"] - 1].strip() == errors[0]["source"] == expected


def test_the_rest_of_the_report_completes(outcome):
    verdicts = [cell["verdict"] for cell in outcome[1] if cell["rule"] in ("av", "bad.py:noisy")]
    assert verdicts == ["violated", "holds", "holds", "holds"]


def test_a_fault_on_large_elections_only_is_shrunk(tmp_path):
    late = [TEMPLATE.format(name=name, voters=17, line=MISCHIEF[name][1]) for name in ("raises", "kills")]
    cells = run(tmp_path, HEAD + "".join(late))
    found = [cell["error"]["election"] for cell in cells[:4]]
    assert {(where["candidates"], len(where["ballots"]), where["minimal"]) for where in found} == {
        (2, 17, False)
    }
    assert cells[4]["verdict"] == "holds"


def test_a_crash_amid_other_rules_leaves_their_cells_as_they_are_alone(tmp_path):
    crashing = TEMPLATE.format(name="kills", voters=1, line="election.scores == (5, 1) and os._exit(1)")
    cells = run(tmp_path, HEAD + crashing)
    assert cells[0]["error"]["election"]["minimal"] is True
    assert cells[2:] == run(tmp_path, HEAD + TEMPLATE.format(name="raises", voters=1, line="1 / 0"))[2:]
