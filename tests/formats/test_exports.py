"""The exports of survey tools, polls and trackers. Every sample is invented."""

import json
import re

import pytest
from exports import STYLES, export
from helpers import DATA

from varvote import InputError
from varvote.formats import load, load_bytes

CASES = DATA.parent / "cases" / "files"


def result(reading):
    election = reading.election
    return election.n_voters, dict(zip(election.names, election.scores, strict=True))


def table(text, **options):
    return load_bytes(text.encode(), "votes.csv", **options)


@pytest.mark.parametrize("style", STYLES, ids=lambda style: style.__name__)
def test_a_random_election_survives_its_export(style):
    for seed in range(25):
        text, options, voters, scores = export(style, seed)
        assert result(table(text, **options)) == (voters, scores), text


def test_the_shared_cases():
    if not CASES.exists():
        pytest.skip("../shared/cases/files is absent")
    causes = {"huge_count.json": "limit of .* voters", "uncomputed_formulas.xlsx": "never computed"}
    for case in json.loads((CASES / "expected.json").read_text("utf-8")):
        options = {flag[2:]: value for flag, value in zip(case["args"][::2], case["args"][1::2], strict=True)}
        if case["file"] in causes:
            with pytest.raises(InputError, match=causes[case["file"]]):
                load(CASES / case["file"], **options)
        else:
            assert result(load(CASES / case["file"], **options)) == (case["voters"], case["scores"]), case


FILMS = (
    "RespondentID,Which have you seen?,,Rank them.,,Do you like them?,,Income\n"
    ",Dawn,Dusk,Dawn,Dusk,Hal,Lu,Response\n"
    '31,Dawn,Dusk,2,1,Very much,Very much,"$0 - $24,999"\n'
    "32,,,,,,,\n"
    '33,Dawn,,1,2,A little,Very much,"$0 - $24,999"\n'
)
CODES = (
    "Seconds,Q1_Part_1,Q1_Part_2,Q1_OTHER_TEXT,Q10\n"
    "Duration,Tools? - Selected Choice - Saw,Tools? - Selected Choice - None,Tools? - Other - Text,Age?\n"
    "710,Saw,,-1,30\n434,,None,0,41\n718,Saw,,-1,30\n"
)
TRACKER = (
    "Updated today,Ash,Elm,Oak,Total Votes,Source\n% of ballots,66.7%,33.3%,100.0%,2.00,\n"
    "Ballots: 3,2,1,3,6,\nGained,+1,-1,0,,\nVotes Needed,315,316,314,,\n"
    "Ann,x,x,x,3,Link\nBo,,,x,1,Link\nCy,x,,x,2,Mail\n"
)
READ = {
    "one question of several kinds": (FILMS, {}, 3, {"Dawn": 2, "Dusk": 1}),
    "its ranks": (FILMS, {"column": "rank", "top": 1}, 3, {"Dawn": 1, "Dusk": 1}),
    "its ratings": (FILMS, {"column": "like", "approve": "very much"}, 3, {"Hal": 1, "Lu": 2}),
    "its single choice": (FILMS, {"column": "income"}, 3, {"$0 - $24,999": 2}),
    "codes with labels": (CODES, {"column": "Q1"}, 3, {"Saw": 2, "None": 1}),
    "Q1 is no part of Q10": ("Q1 1,Q1 2,Q10\n1,0,a;b\n1,1,a\n", {"column": "q1"}, 2, {"Q1 1": 2, "Q1 2": 1}),
    "comments on options": (
        "id,Tools? [Saw],Tools? [Saw][Comment],Tools? [Axe]\n1,Yes,sharp,No\n2,Yes,,Yes\n",
        {},
        2,
        {"Saw": 2, "Axe": 1},
    ),
    "a write-in that says no": ("id,Q? [A],Q? [B],Q? [Other]\n1,Y,N,none\n2,Y,Y,\n", {}, 2, {"A": 2, "B": 1}),
    "codes before questions": ("id,Q1[S1]. Which? [A],Q1[S2]. Which? [B]\n1,Y,\n", {}, 1, {"A": 1, "B": 0}),
    "colons": (
        "id,Fruit: Fig,Fruit: Yuzu,Day: Mon\n1,1,0,1\n",
        {"column": "fruit"},
        1,
        {"Fig": 1, "Yuzu": 0},
    ),
    "totals in any language": (",A,B\nAnn,OK,\nBo,,OK\nCy,,\nLuku,1,1\n", {}, 3, {"A": 1, "B": 1}),
    "a section's heading": ("Voter,A,B\nPublic ballots,,\nAnn,x,x\nBo,x,\n", {}, 2, {"A": 2, "B": 1}),
    "mostly None": ("id,Q\n1,A;B\n2,None\n3,None\n", {}, 3, {"A": 1, "B": 1, "None": 2}),
    "an unknown style of heading": (
        "id,fruit/fig,fruit/plum,nut/pecan\n1,1,0,1\n2,1,1,1\n",
        {"column": "fruit"},
        2,
        {"fig": 2, "plum": 1},
    ),
    "names that only look like a question": (
        "id,Park - North,Park - South,Pool\n1,1,0,1\n",
        {},
        1,
        {"Park - North": 1, "Park - South": 0, "Pool": 1},
    ),
    "weights under a heading": ("Drinks,,More\nA,B,weight\n1,0,2\n1,1,1\n", {}, 3, {"A": 3, "B": 1}),
    "options called Ja and Nein": (",Ja,Nein\nAnn,Ja,Nein\nBo,Ja,Nein\n", {}, 2, {"Ja": 2, "Nein": 0}),
    "an option called None": ("#,Go,None\na,Go,\nb,,None\nc,,None\n", {}, 3, {"Go": 1, "None": 2}),
    "an option called NA": ("id,Q\n1,EU;AF\n2,NA\n3,EU\n", {"option": "NA"}, 3, {"NA": 1, "EU": 2, "AF": 1}),
    "numbered options": ('id,Q\n1,"101,102"\n2,101\n', {"column": "Q"}, 2, {"101": 2, "102": 1}),
    "comments below a poll": (
        ",Thai,Greek\nAnn,OK,\nBo,OK,OK\nCount,2,1\n\nComments\nAnn,5 May 9:00,I can drive\n",
        {},
        2,
        {"Thai": 2, "Greek": 1},
    ),
    "R with spaces": ('"Ash" "Elm"\n"1" 1 0\n"2" 1 1\n', {}, 2, {"Ash": 2, "Elm": 1}),
    "R with its own ids": ("id,Ash,Elm\n1,101,1,0\n2,102,1,1\n3,103,0,0\n", {}, 3, {"Ash": 2, "Elm": 1}),
    "numpy's header": ("# by Ann: a test\n# Ash Elm\n1 0\n1 1\n", {}, 2, {"Ash": 2, "Elm": 1}),
    "a tracker's gains": (TRACKER, {}, 3, {"Ash": 2, "Elm": 1, "Oak": 3}),
    "a tracker with --approve": (TRACKER, {"approve": "x"}, 3, {"Ash": 2, "Elm": 1, "Oak": 3}),
    "some counts": ("Weight:A,B\n20:1,0\n7:0,1\n1,1\n", {}, 28, {"A": 21, "B": 8}),
    "times are no counts": ("Time,A,B\n9:00,1,0\n9:15,1,1\n", {}, 2, {"A": 2, "B": 1}),
    "comments": ("#for lunch, at last\nTea,Milk\nMilk # came late\n#end\n", {}, 2, {"Tea": 1, "Milk": 2}),
    "tags are no comments": ("#a,#b\n#b\n#a\n", {}, 3, {"#a": 2, "#b": 2}),
    "slots among questions": ("Time,Choice 1,Choice 2,Why?\n1,A,B,so\n2,B,NA,\n", {}, 2, {"A": 1, "B": 2}),
    "a question above slots": ("Which?\n\nName,Pick 1,Pick 2\nAnn,A,B\nBo,B\n", {}, 2, {"A": 1, "B": 2}),
    "facts above long form": ("Poll,Lunch\n\nvoter,candidate\n1,A\n1,B\n2,A\n", {}, 2, {"A": 2, "B": 1}),
}


@pytest.mark.parametrize("case", READ)
def test_reads(case):
    text, options, voters, scores = READ[case]
    assert result(table(text, **options)) == (voters, scores)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("id,Q\n1,a;b\n2,NA\n3,a\n", "'NA' was taken as no answer.*--option"),
        ("id,Q [a],Q [b],Q [Other]\n1,Yes,No,kiwi\n", r"write-ins under 'Q \[Other\]'"),
        ("#,Go,Other,Tea\na,Go,,\nb,,Darts,Tea\n", "may be separate questions.*--column"),
        ("id,A,B,C,Vegan?\n1,yes,no,no,yes\n", "Taken as a candidate: 'Vegan"),
        ("Who came,Yes,No\nAnn,Yes,No\nBo,No,Yes\n", "Line 1 counts as a ballot"),
        ("Caller,A,B\nAnn,1,0,\nBo,1,1,\n", "one cell short"),
        ("ResponseId,Status,Finished,Q1\nR_1,Survey Preview,1,a\nR_2,IP Address,1,b\n", "previews or spam"),
    ],
)
def test_a_doubt_becomes_a_notice(text, notice):
    assert re.search(notice, " ".join(table(text).notices))


def test_weights_keep_their_ratios():
    exact = table("A,B,weight\n1,0,2.255605858\n0,1,0.887214465\n")
    assert exact.election.scores == (2255605858, 887214465)
    rounded = table("A,B,weight\n1,0,1.2345678901234567\n0,1,0.7654321098765433\n")
    assert rounded.election.scores == (1234567890, 765432110)
    assert "rounded to 9 decimals" in rounded.notices[1]


def test_surveymonkey_numbers_its_questions_from_one():
    text = "Respondent ID,Drinks?,,Food?,\n,Tea,Milk,Pie,Nuts\n1,Tea,,Pie,\n2,Tea,Milk,,Nuts\n"
    assert table(text, column=2).election.names == ("Pie", "Nuts")


def test_an_empty_first_column_holds_no_counts():
    assert table("NA2\n\n,1,1\n", column=2).election.n_voters == 1
