"""Follows the fixes that refusals suggest, word for word, and checks that they lead to the right election."""

import re
import shlex

import pytest
from exports import STYLES, export

from varvote import InputError
from varvote.formats import load_bytes
from varvote.formats.options import REPEATED

FLAGS = re.compile(r"[Aa]dd ((?:--[a-z-]+ (?:'[^']*'|[^\s,.]+) ?)+)")
MENU = re.compile(r"(?m)^  (\d+): ")


def attempt(text, options):
    election = load_bytes(text.encode(), "upload", **options).election
    return election.n_voters, dict(zip(election.names, election.scores, strict=True))


def follow(text, options, choice=0):
    """Add the suggested flags until the file is read. `choice` picks among a message's alternatives."""
    options = dict(options)
    for _ in range(4):
        try:
            return attempt(text, options)
        except InputError as error:
            suggestions = FLAGS.findall(str(error))
            assert suggestions, error
            words = shlex.split(suggestions[min(choice, len(suggestions) - 1)])
        for flag, value in zip(words[::2], words[1::2], strict=True):
            name, value = flag[2:].replace("-", "_"), {"K": 1, "P": 2}.get(value, value)
            options[name] = [*options.get(name, []), value] if name in REPEATED else value
    raise AssertionError("The suggestions go round in a circle.")


ROWS = "Ann,1,0,0\nBo,1,1,0\nCy,0,0,1\nDi,1,0,0\n"
RIGHT = (4, {"A": 3, "B": 1, "C": 1})
# The text, the options already given, which alternative is true of the file, and the right result.
REFUSED = {
    "a stray word in the first column": ("A,B,C\n1,,\nBlank,,\n1,1,\n1,,1\n", {}, 0, RIGHT),
    "a blank ballot and totals": (
        "Writer,A,B,Picks,C\nVotes,3,1,,1\nAnn,1,1,2,\nBo,1,,1,\nCy,Blank,Ballot,0,\nDi,1,,2,1\n",
        {},
        0,
        RIGHT,
    ),
    "a stray word among two kinds of yes": ("n,A,B,C\na,x,,\nb,yes,void,\nc,x,x,\nd,,,x\n", {}, 0, RIGHT),
    "a stray word and a maybe": (
        "n,A,B,C\na,x,,\nb,maybe,void,\nc,x,x,\nd,,,x\n",
        {},
        0,
        RIGHT,
    ),
    "figures under no telling label": (f"name,A,B,C\n{ROWS}Target,5,6,7\n", {}, 0, RIGHT),
    "the same with --approve": (f"name,A,B,C\n{ROWS}Target,5,6,7\n", {"approve": ["1"]}, 0, RIGHT),
    "a subtotal": (
        "name,A,B\n" + "v,1,\n" * 30 + "So far,30,0\n" + "w,,1\n" * 30,
        {"approve": ["1"]},
        0,
        (60, {"A": 30, "B": 30}),
    ),
    "a second header row": (f"name,A,B,C\nparty,Red,Blue,Green\n{ROWS}", {}, 0, RIGHT),
    "a column of years served": (
        "name,A,B,C,Years\nAnn,1,0,0,1\nBo,1,1,0,7\nCy,0,0,1,3\nDi,1,0,0,1\n",
        {"approve": ["1"]},
        0,
        RIGHT,
    ),
    "a column in another style": (
        "name,A,B,C,Paid\nAnn,1,0,0,true\nBo,1,1,0,true\nCy,0,0,1,true\nDi,1,0,0,true\n",
        {},
        0,
        RIGHT,
    ),
    "a candidate in another style": ("n,A,B,C\na,1,0,no\nb,1,1,no\nc,0,0,yes\nd,1,0,no\n", {}, 1, RIGHT),
    "a year among points": (
        "id,A,B,C,Born\n1,3,0,1,1990\n2,2,4,1,1971\n3,0,1,5,1984\n4,2,0,0,1990\n",
        {},
        0,
        RIGHT,
    ),
    "a note beyond the header": ("name,A,B,C\n" + ROWS.replace("0\n", "0,late\n", 1), {}, 0, RIGHT),
    "a short row": (f"name,A,B,C\n{ROWS}end,0\n", {}, 0, RIGHT),
    "counts": ("2,A\n1,A,B\n1,C\n", {}, 0, RIGHT),
    "counts before a matrix": ("A,B,C\n2,1,0,0\n1,1,1,0\n1,0,0,1\n", {}, 0, RIGHT),
    "ids that may be counts": ("40,A\n7,A,B\n19,C\n3,A\n", {}, 1, RIGHT),
    "parties above candidates": (
        ",Red,,Blue,\nname,A,B,C,D\nAnn,1,0,1,0\nBo,1,1,0,0\n",
        {},
        0,
        (2, {"A": 2, "B": 1, "C": 1, "D": 0}),
    ),
    "spaces": ("A\nA Bb\nC\nA\n", {}, 0, (4, {"A": 3, "Bb": 1, "C": 1})),
    "BLT": ('3 1\n2 1 2 0\n1 1=2 3 0\n1 3 0\n0\n"A"\n"B"\n"C"\n"T"\n', {}, 0, RIGHT),
    "ABIF rankings": ("=A:[A]\n=B:[B]\n=C:[C]\n2:A>B>C\n1:A=B>C\n1:C>A\n", {}, 0, RIGHT),
    "ABIF points": ("=A:[A]\n=B:[B]\n=C:[C]\n2:A/5>B/1\n1:A/2=B/2\n1:C/3\n", {}, 0, RIGHT),
}


@pytest.mark.parametrize("case", REFUSED)
def test_the_suggested_flags_give_the_right_result(case):
    text, options, choice, right = REFUSED[case]
    with pytest.raises(InputError):
        attempt(text, options)
    assert follow(text, options, choice) == right


@pytest.mark.parametrize("style", STYLES, ids=lambda style: style.__name__)
def test_an_export_needs_no_more_than_its_messages_say(style):
    """With no flag, an export is read rightly, or its menu offers its questions and nothing else."""
    for seed in range(8):
        text, options, voters, scores = export(style, seed)
        try:
            found = [attempt(text, {})]
        except InputError as error:
            menu = MENU.findall(str(error))
            assert len(menu) == (2 if "column" in options else 0), error
            choices = [{"column": entry} for entry in menu] or [{"maybe": "no"} if "maybe" in options else {}]
            found = [follow(text, choice) for choice in choices]
        assert found[0] == (voters, scores), text
        assert all(set(other) <= {"Monday", "Friday", "Sunday"} for _, other in found[1:])


def test_a_header_that_starts_too_early_is_mended_as_the_message_says():
    with pytest.raises(InputError, match="put an empty cell before it"):
        attempt(f"A,B,C,\n{ROWS}", {})
    assert attempt(f",A,B,C,\n{ROWS}", {}) == RIGHT


def test_each_rival_encoding_spells_what_the_notice_shows():
    data = "id,Erdős,Bo\n1,1,0\n".encode("cp1250")
    rivals = re.findall(r"'(\w+)' with --encoding (\w+)", load_bytes(data, "a.csv").notices[0])
    assert ("Erdős", "cp1250") in rivals
    for name, encoding in rivals:
        assert load_bytes(data, "a.csv", encoding=encoding).election.names[0] == name
