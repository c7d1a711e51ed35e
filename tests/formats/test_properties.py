"""Round trips, tables dressed at random, and damaged files."""

import csv
import io
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from varvote import Election, InputError
from varvote.formats import load, load_bytes, write
from varvote.formats.decoding import csv_rows
from varvote.formats.grid import make_grid, text_grid
from varvote.formats.words import tidy

AWKWARD = [
    "=1+1", "a|b", "<script>", "'=2", "@x", "-1", "+", "id", "'id", "Total", "weight", "voter", "candidate",
    "value", "x", "yes", "0", "1", "2", "a,b", "a;=1", 'say "hi"', "# note", "{1}", "Rank 1", "Choice 1",
    "Choice 2", "é", "META", "Why? - a", "Why? - b", "Q1_1", "Q1_2", "Other", "a: b", "a: c", "NA",
]  # fmt: skip
names = st.sampled_from(AWKWARD) | st.text(st.characters(categories="LNPS"), min_size=1, max_size=6).map(tidy)


@st.composite
def elections(draw):
    candidates = draw(st.lists(names.filter(bool), min_size=1, max_size=5, unique=True))
    ballots = draw(st.lists(st.sets(st.integers(0, len(candidates) - 1)), min_size=1, max_size=6))
    return Election(
        ballots, candidates, draw(st.lists(st.integers(1, 3), min_size=len(ballots), max_size=len(ballots)))
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("written")


@pytest.mark.parametrize("ending", ["cat", "csv", "tsv", "json"])
@given(election=elections())
def test_round_trip(folder, ending, election):
    write(election, folder / f"e.{ending}")
    again = load(folder / f"e.{ending}").election
    assert (again.names, again.tally) == (election.names, election.tally)
    assert ending == "cat" or again == election


def test_a_spreadsheet_runs_no_name(tmp_path):
    write(Election([{0}], AWKWARD), tmp_path / "e.csv")
    header = next(csv.reader(io.StringIO((tmp_path / "e.csv").read_text("utf-8-sig"))))
    assert len(header) == len(AWKWARD) + 1
    assert not [cell for cell in header if cell.startswith(("=", "+", "-", "@"))]


def test_preflibtools_reads_what_is_written(tmp_path):
    instances = pytest.importorskip("preflibtools.instances")
    write(Election([{0}, set(), {0}, {0, 1, 2}], 3), tmp_path / "e.cat")
    oracle = instances.CategoricalInstance(str(tmp_path / "e.cat"))
    assert {ballot[0]: count for ballot, count in oracle.multiplicity.items()} == {
        (1,): 2,
        (): 1,
        (1, 2, 3): 1,
    }


@given(st.integers(1, 70), st.integers(1, 90), st.randoms(use_true_random=False))
def test_fast_scores_agree_with_counting(m, n, rng):
    ballots = [{c for c in range(m) if mask >> c & 1} for mask in (rng.getrandbits(m) for _ in range(n))]
    assert load(ballots, candidates=m).election.scores == tuple(
        sum(c in b for b in ballots) for c in range(m)
    )


OPTIONS = ["Tea", "Oat milk", "Rum", "Café crème", "Cider", "Lime soda", "Kvass"]
PEOPLE = [
    f"{first} {last}"
    for last in ("Lee", "Kim", "Roy")
    for first in ("Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gil")
]


def dressed(rng):
    """A random election as a table in a random style: the text, the voters and the scores."""
    options = rng.sample(OPTIONS, rng.randint(3, 7))
    ballots = [[c for c in options if rng.random() < 0.45] for _ in range(rng.randint(8, 20))]
    ballots[rng.randrange(1, len(ballots))] = options[:-1]
    ballots.insert(rng.randrange(len(ballots)), options[-1:])
    voters = rng.choice([PEOPLE, range(1, 99), range(99), [f"v{at}" for at in range(99)]])
    cast = list(zip(voters, ballots, strict=False))
    scores = {c: sum(c in ballot for ballot in ballots) for c in options}
    style = rng.choice(["matrix", "matrix", "bare", "echo", "checkbox", "lines", "long", "valued"])
    yes, no = rng.choice([(1, 0), ("x", ""), ("Yes", "No"), ("OK", ""), ("TRUE", "FALSE"), (1, ""), (1, -1)])
    if style == "matrix":
        rows = [[rng.choice(["", "id", "Name", "Voter", "Guest"]), *options]]
        rows += [[voter, *(yes if c in ballot else no for c in options)] for voter, ballot in cast]
        if rng.random() < 0.3:
            rows = [[*row, tail] for row, tail in zip(rows, ["Total", *map(len, ballots)], strict=True)]
        if rng.random() < 0.5:
            rows.insert(
                rng.choice([1, len(rows)]), [rng.choice(["Count", "Total", "Votes cast"]), *scores.values()]
            )
    elif style == "bare":
        rows = [options, *([int(c in ballot) for c in options] for ballot in ballots)]
    elif style == "echo":
        rows = [["Respondent ID", "Which?", *[""] * (len(options) - 1)], ["", *options]]
        rows += [[voter, *(c if c in ballot else "" for c in options)] for voter, ballot in cast]
    elif style == "checkbox":
        joint = rng.choice([";", ", ", "; ", "|"])
        rows = [
            ["Timestamp", "Which?"],
            *([f"5/5/2031 9:{at:02}", joint.join(b)] for at, b in enumerate(ballots)),
        ]
    elif style == "lines":
        rows = ballots = [ballot for ballot in ballots if ballot]
    elif style == "long":
        rows = [["voter", "candidate"]] * rng.randint(0, 1) + [[v, c] for v, ballot in cast for c in ballot]
        ballots = [ballot for ballot in ballots if ballot]
    else:
        rows = [["voter", "candidate", "approved"]] * rng.randint(0, 1)
        rows += [[v, c, int(c in ballot)] for v, ballot in cast for c in options]
    rows = list(rows)
    if rng.random() < 0.3:
        rows.insert(rng.randrange(2, len(rows)), [])
    if rng.random() < 0.3:
        rows[:0] = [["Drinks for the summer party"], []][: rng.randint(1, 2)]
    if rng.random() < 0.3:
        rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
    out = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(out, delimiter=rng.choice(",;\t"), quoting=quoting).writerows(rows)
    return out.getvalue(), len(ballots), scores


def test_a_dressed_table_gives_the_clean_result():
    for seed in range(600):
        text, voters, scores = dressed(random.Random(seed))
        election = load_bytes(text.encode(), "votes.csv").election
        assert (election.n_voters, dict(zip(election.names, election.scores, strict=True))) == (
            voters,
            scores,
        ), text


SOUND = {
    "a.cat": "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: a\n# ALTERNATIVE NAME 2: b\n"
    "2: {1,2},{}\n1: 1,2\n",
    "a.toc": "2\n1,a\n2,b\n3,3,2\n2,{1,2},{}\n1,1,{2}\n",
    "a.pb": "META\nkey;value\nnum_votes;2\nPROJECTS\nproject_id;votes\n1;2\n2;1\n"
    "VOTES\nvoter_id;vote\n1;1,2\n2;1\n",
    "a.yaml": "profile: [{0, 1}, [1]]\nvoter_weights: [1.5, 1]\nnum_cand: 2\n",
    "a.json": '{"format": 1, "candidates": ["a", "b"],\n"ballots": [[0, 1], [1]], "counts": [2, 1]}',
    "matrix.csv": "id,a,b\n1,1,0\n2,1,1\n3,0,1\nTotal,2,2\n",
    "long.csv": "voter,candidate,value\n1,a,1\n1,b,0\n2,a,1\n",
    "checkbox.csv": 'Timestamp,Which?\n1,"a, b"\n2,b\n',
    "survey.csv": "id,Q? [a],Q? [b],Q? [Other]\n1,Yes,No,\n2,Yes,Yes,c\n",
    "a.abif": "=A:[a]\n=B:[b]\n2:A/1=B/1\n1:B/1>A/0\n",
    "a.blt": '2 1\n2 1=2 0\n1 2 0\n0\n"a"\n"b"\n"t"\n',
    "lines.csv": "a,b\nb\nc,a,b\n",
}
junk = st.sampled_from([*'{}[],;:"\n#-.019x²٣ \t\0é*&!', "", "1e99", "9" * 5000])


@pytest.mark.parametrize("name", SOUND)
@settings(max_examples=settings().max_examples * 2)
@given(st.lists(st.tuples(st.integers(0, 110), st.integers(0, 6), junk), min_size=1, max_size=4))
def test_damage_gives_an_election_or_a_message(name, edits):
    text = SOUND[name]
    for start, length, insert in edits:
        start %= len(text) + 1
        text = text[:start] + insert + text[start + length :]
    try:
        election = load_bytes(text.encode(), name).election
    except InputError as error:
        assert str(error).startswith(f"{name}: ")
    else:
        assert (
            election.scores == Election(list(election.tally), election.names, election.tally.values()).scores
        )


@pytest.mark.parametrize(
    ("name", "line"),
    [("a.cat", 4), ("a.cat", 5), ("a.toc", 6), ("a.pb", 10), ("matrix.csv", 3), ("a.json", 2)],
)
@given(st.sampled_from(["%", "7z", "}{", "é"]))
def test_a_damaged_ballot_is_named_by_its_line(name, line, insert):
    lines = SOUND[name].split("\n")
    lines[line - 1] += insert
    with pytest.raises(InputError) as caught:
        load_bytes("\n".join(lines).encode(), name)
    assert re.search(rf"Line {line}\b", str(caught.value))


@given(st.text("ab1 ,;\t\n\v\xa0", min_size=1, max_size=30), st.sampled_from(",;\t "))
def test_skipping_the_trim_changes_no_cell(text, delimiter):
    text += ",a"
    assert text_grid(text, delimiter) == make_grid(csv_rows(text, delimiter))
