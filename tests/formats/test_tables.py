"""Tables as people and their programs save them. Every sample is invented."""

import re

import pytest

from varvote import InputError
from varvote.formats import load_bytes


def table(text, **options):
    return load_bytes(text.encode(), "votes.csv", **options)


def ballots(reading):
    """Such as 'Tea+Milk Tea -', with a dash for an empty ballot."""
    election = reading.election
    return " ".join("+".join(election.names[c] for c in sorted(b)) or "-" for b in election.ballots)


DOODLE = (
    'Poll "Lunch",,,\nhttps://example.org/poll/abc,,,\n,,,\n,May 2031,,June 2031\n,Mon 5,,Tue 3\n'
    ",10:00,14:00,10:00\nAnn,OK,,OK\nBo,,,\nCy,OK,(OK),\nCount,2:0:1,0:1:2,1:0:2\n"
)
FRAMADATE = (
    ',"2031-05-05","2031-05-05","2031-05-06",\n,"noon","evening","noon",\n'
    '"Ann","Yes","No","Ifneedbe",\n"Bo","No","Yes","Unknown",\n'
)
MONKEY = (
    "Respondent ID,Collector ID,Start Date,Which drinks?,,,,Age\n"
    ",,,Tea,Milk,Rum,Other (please specify),Response\n"
    "101,7,05/05/2031,Tea,Milk,,,30\n102,7,05/05/2031,,,,cider,41\n103,7,05/06/2031,,Milk,,,30\n"
)
MONKEY_TWICE = "Respondent ID,Drinks?,,Food?,\n,Tea,Milk,Pie,Nuts\n1,Tea,,Pie,\n2,Tea,Milk,,Nuts\n"
TRACKER = (
    "Hall of Tea ballot tracker,,,,,\nUpdated daily,,,,,\n,,,,,\n"
    'Voter,"Earl\nGrey","Lady\nGrey",Assam,Total,Source\n'
    "Percent,66.7%,33.3%,0.0%,,\nPublic ballots,2,1,0,,\nAnn,x,X,,2,blog\nBo,,,,0,mail\nCy,x,,,1,blog\n"
    "Total,2,1,0,3,\nNeeded to win,1,2,3,,\n"
)

CLEAR = {
    "bare matrix": ("1,0,1\n0,0,0\n0,1,0\n", "matrix", "1+3 - 2"),
    "bare matrix, zeros first and last": ("0,0\n1,1\n0,0\n", "matrix", "- 1+2 -"),
    "bare matrix, last row is the sum": ("1,0,0\n0,1,0\n1,1,0\n", "matrix", "1 2 1+2"),
    "bare matrix of two": ("0,1\n1,0\n1,1\n", "matrix", "2 1 1+2"),
    "one row": ("1,0,1\n", "matrix", "1+3"),
    "savetxt": ("1.0e+00 0.0e+00\n1.0e+00 1.0e+00\n", "matrix", "1 1+2"),
    "cast vote record": ("A,B,C\n1,0,1\n0,0,0\n0,0,0\n", "matrix", "A+C - -"),
    "one candidate": ("A\n1\n0\n", "matrix", "A -"),
    "numbered candidates": ("1,2,3\n1,0,1\n0,0,1\n", "matrix", "1+3 3"),
    "numbered from zero": ("0,1,2\n1,0,1\n0,0,1\n", "matrix", "0+2 2"),
    "years as candidates": ("2030,2040\n1,0\n1,1\n", "matrix", "2030 2030+2040"),
    "pandas index": (",0,1\n0,1,0\n1,1,1\n", "matrix", "0 0+1"),
    "candidates X and Y": ("X,Y\n1,0\n1,1\n", "matrix", "X X+Y"),
    "candidates Yes and No": ("id,Yes,No\n1,1,0\n2,0,1\n", "matrix", "Yes No"),
    "ids 0 and 1": ("id,A,B\n0,1,0\n1,1,1\n", "matrix", "A A+B"),
    "ids under an odd header": ("Lfd,A,B\n1,1,0\n2,1,1\n3,0,0\n", "matrix", "A A+B -"),
    "ids and no header": ("1,1,0,0\n2,1,1,0\n3,0,0,0\n", "matrix", "1 1+2 -"),
    "names and no header": ("Ann,1,0\nBo,1,1\nCy,0,0\n", "matrix", "1 1+2 -"),
    "ids last": ("A,B,voter\n1,0,1\n1,1,2\n", "matrix", "A A+B"),
    "words": ("name,A,B\nAnn,Yes,no\nBo,TRUE,y\n", "matrix", "A A+B"),
    "ticks and crosses": ("name,A,B\nAnn,✔️,❌\nBo,✓,✓\n", "matrix", "A A+B"),
    "first voter approves nobody": ("name,A,B\nAnn,,\nBo,x,\n", "matrix", "- A"),
    "last voter approves nobody": (",A,B\nBo,x,\nAnn,,\n", "matrix", "A -"),
    "trimmed rows": ("name,A,B,C\nAnn,x\nBo,,x\nCy\nDi,x,x,x\n", "matrix", "A B - A+B+C"),
    "a voter called Count": ("name,A,B\nCount Basie,1,0\nBo,1,1\n", "matrix", "A A+B"),
    "totals": ("id,A,B\n1,1,0\n2,0,1\nTotal,1,1\n", "matrix", "A B"),
    "totals on top": ("id,A,B\nTOTAL:,2,1\n1,1,0\n2,1,1\n", "matrix", "A A+B"),
    "unlabelled totals": ("id,A,B\n1,1,0\n2,1,1\n,2,1\n", "matrix", "A A+B"),
    "bare totals": ("A,B,C\n1,0,0\n1,1,0\n2,1,0\n", "matrix", "A A+B"),
    "row totals": ("id,A,B,Ticks\n1,1,0,1\n2,1,1,2\n3,0,1,1\n", "matrix", "A A+B B"),
    "row counts": ("id,A,B,Count\n1,1,0,1\n2,1,1,2\n", "matrix", "A A+B"),
    "weights": ("count,A,B\n2,1,0\n1,1,1\n", "matrix", "A A A+B"),
    "fractional weights": ("A;B;weight\n1;0;0,5\n1;1;1\n", "matrix", "A A+B A+B"),
    "comments": ("name,A,B,Comments\nAnn,1,0,no\nBo,1,1,\n", "matrix", "A A+B"),
    "footer": ("id,A,B\n1,1,0\n2,1,1\n\nExported on 5 May\n", "matrix", "A A+B"),
    "header twice": ("id,A,B\n1,1,0\nid,A,B\n2,1,1\n", "matrix", "A A+B"),
    "facts above": ("Poll,Lunch\nDate,5 May\n\nid,A,B\n1,1,0\n2,1,1\n", "matrix", "A A+B"),
    "sep line": ("sep=;\nid;A, B;C\n1;1;0\n", "matrix", "A, B"),
    "markdown": ("| id | A | B |\n|---|---|---|\n| 1 | x | |\n| 2 | x | x |\n", "matrix", "A A+B"),
    "equal names": ("id,A,A\n1,1,0\n2,0,1\n", "matrix", "A [1] A [2]"),
    "polis": (
        "participant,group-id,n-comments,n-votes,n-agree,n-disagree,0,1\n0,0,1,1,1,0,1,\n1,1,0,2,1,1,-1,1\n",
        "matrix",
        "0 1",
    ),
    "doodle": (
        ",May 2031,\n,Mon 5,Tue 6\nAnn,OK,\nBo,OK,OK\nCount,2,1\n",
        "matrix",
        "May 2031 Mon 5 May 2031 Mon 5+May 2031 Tue 6",
    ),
    "surveymonkey": (MONKEY, "matrix", "Tea+Milk - Milk"),
    "echoes under one header": ("id,Tea,Milk\n1,Tea,\n2,Tea,Milk\n", "matrix", "Tea Tea+Milk"),
    "echoes and no ids": ("Drinks?,,\nTea,Milk,Rum\nTea,,Rum\n,Milk,\n", "matrix", "Tea+Rum Milk"),
    "tracker": (TRACKER, "matrix", "Earl Grey+Lady Grey - Earl Grey"),
    "tallies above the header": (
        ",Votes,2,1\n,Pct,100%,50%\nVoter,Date,A,B\nAnn,5/5,x,x\nBo,5/6,x,\n",
        "matrix",
        "A+B A",
    ),
    "days as numbers": (",5,6,7\nAnn,OK,,OK\nBo,,OK,OK\nCount,1,1,2\n", "matrix", "5+7 6+7"),
    "options Yes and No": (
        "Respondent ID,Q?,,\n,Yes,No,None\n1,Yes,,\n2,,No,None\n",
        "matrix",
        "Yes No+None",
    ),
    "an id that is a sum": ("voter,A,B\n1,1,0\n1,0,1\n2,1,1\n", "matrix", "A B A+B"),
    "one precinct": ("Precinct,A,B\n1,1,0\n1,0,0\n", "matrix", "A -"),
    "a row of units": ("id,A,B\n,-,-\n1,1,0\n", "matrix", "A"),
    "remarks that look like marks": ("id,A,B,Remarks\n1,1,0,checked\n", "matrix", "A"),
    "a gap in the first bare row": (",0,1\n0,0,0\n0,1,0\n", "matrix", "3 - 2"),
    "pasted with a fence": ("```csv\nid,A,B\n1,x,\n```\n", "matrix", "A"),
    "checkbox with no header": ("Ann,Tea;Milk\nBo,Tea\nCy,Milk;Rum\n", "checkbox", "Tea+Milk Tea Milk+Rum"),
    "numbers with spaces": ("id,Q\n1,4 5\n2,5 6 7\n", "checkbox", "4+5 5+6+7"),
    "one column with a bare header": ('Drinks\n"Tea, Milk"\nMilk\n', "lines", "Tea+Milk Milk"),
    "lines of names with commas": ("Lee, A;Kim, B\nLee, A\nKim, B\n", "lines", "Lee, A+Kim, B Lee, A Kim, B"),
    "long with a respelt voter": ("voter,candidate\nAnn,Tea\nANN,Milk\nBo,Tea\n", "long", "Tea+Milk Tea"),
    "transposed": ("Candidate,Ann,Bo,Total\nTea,1,1,2\nMilk,0,1,1\n", "transposed", "Tea Tea+Milk"),
    "forms": (
        "Timestamp,Drinks\n5/5 9:00,Tea;Milk\n5/5 9:00,\n5/5 9:02,Milk\n",
        "checkbox",
        "Tea+Milk - Milk",
    ),
    "forms with a last semicolon": ("ID,Drinks\n1,Tea;Milk;\n2,Milk;\n", "checkbox", "Tea+Milk Milk"),
    "sheets": (
        'Timestamp,Drinks\n1,"Tea, Milk"\n2,"Tea, kefir"\n3,Kefir\n',
        "checkbox",
        "Tea+Milk Tea+kefir kefir",
    ),
    "commas in brackets": (
        'id,Drinks\n1,"Tea (green, black), Milk"\n2,Milk\n',
        "checkbox",
        "Tea (green, black)+Milk Milk",
    ),
    "commas in an option": (
        'id,Q\n1,"Tea, No, thanks"\n2,"No, thanks"\n3,Tea\n',
        "checkbox",
        "Tea+No, thanks No, thanks Tea",
    ),
    "one choice each": ("Timestamp,Choice\n1,Tea\n1,Milk\n2,Tea\n", "checkbox", "Tea Milk Tea"),
    "checkbox beside others": (
        "Name,Drinks,Vegan?,Town\nAnn,Tea;Milk,No,Ely\nBo,Tea,Yes,Ely\n",
        "checkbox",
        "Tea+Milk Tea",
    ),
    "python lists": ("id,approves\n1,\"['a', 'b']\"\n2,[]\n3,['b']\n", "checkbox", "a+b - b"),
    "numbers in a cell": ('voter,votes\n1,"1,2"\n2,2\n3,"2,3"\n', "checkbox", "1+2 2 2+3"),
    "lines": ("Tea,Milk\nMilk\nRum, Tea, Milk\n", "lines", "Tea+Milk Milk Tea+Milk+Rum"),
    "lines, short first": ("Tea\nMilk\nRum,Tea\n", "lines", "Tea Milk Tea+Rum"),
    "lines, nothing recurs": ("Tea,Milk\nRum\n", "lines", "Tea+Milk Rum"),
    "lines, padded": ("Tea,Milk,\nMilk,,\nTea,Milk,Rum\n", "lines", "Tea+Milk Milk Tea+Milk+Rum"),
    "lines of two": ("Tea,Milk\nMilk,Rum\nTea,Rum\n", "lines", "Tea+Milk Milk+Rum Tea+Rum"),
    "lines of one": ("Tea\nMilk\ntea\n", "lines", "Tea Milk Tea"),
    "lines of numbers": ("1,2\n2\n1,3,4\n", "lines", "1+2 2 1+3+4"),
    "lines of letters": ("a b\nb\na c\n", "lines", "a+b b a+c"),
    "lines of x, y, z": ("x,y\ny\nx,z\n", "lines", "x+y y x+z"),
    "lines in braces": ("{a,b}\n{}\n{b}\n", "lines", "a+b - b"),
    "lines with names": ("Ann,a,b\nBo,b\nCy\nDi,a\nEd,b\n", "lines", "a+b b - a b"),
    "lines with colons": ("Ann: Tea, Milk\nBo: Milk\nCy:\n", "lines", "Tea+Milk Milk -"),
    "lines with a header": ("voter,approves\n1,Tea,Milk\n2,Milk\n", "lines", "Tea+Milk Milk"),
    "lines with slots": ("Name,Choice 1,Choice 2\nAnn,Tea,Milk\nBo,Milk,\n", "lines", "Tea+Milk Milk"),
    "lines with a title": ("Drinks for the party\n\nTea,Milk\nMilk\n", "lines", "Tea+Milk Milk"),
    "lines with comments": ("# drinks\nTea,Milk\nMilk\n", "lines", "Tea+Milk Milk"),
    "one question": ('Which drinks?\n"Tea, Milk"\nMilk\n', "lines", "Tea+Milk Milk"),
    "one question, unquoted": ("Which drinks?\nTea;Milk\nMilk\n", "lines", "Tea+Milk Milk"),
    "long": ("voter,candidate\n1,Tea\n2,Tea\n1,Milk\n3,\n", "long", "Tea+Milk Tea -"),
    "long, swapped": ("candidate,voter\nTea,1\nTea,2\nMilk,1\n", "long", "Tea+Milk Tea"),
    "long with values": ("voter,candidate,value\n1,Tea,1\n1,Milk,0\n2,Tea,0\n", "long", "Tea -"),
    "long, swapped, with values": ("candidate,voter,ok\nTea,1,1\nMilk,1,0\nTea,2,0\n", "long", "Tea -"),
    "long in numbers": ("voter_id,candidate_id,approved\n0,0,1\n0,1,1\n1,0,0\n1,1,1\n", "long", "0+1 1"),
    "long with no header": ("v1,Tea\nv1,Milk\nv2,Tea\n", "long", "Tea+Milk Tea"),
    "long with values and no header": ("v1,Tea,1\nv1,Milk,0\nv2,Tea,0\nv2,Milk,1\n", "long", "Tea Milk"),
    "long under other words": ("guest,drink\nAnn,Tea\nAnn,Milk\nBo,Tea\n", "long", "Tea+Milk Tea"),
    "long with row numbers": ("id,voter,choice\n1,Ann,Tea\n2,Ann,Milk\n3,Bo,Tea\n", "long", "Tea+Milk Tea"),
    "long with commas": (
        'voter,candidate\n1,"Lee, Ann"\n1,"Kim, Bo"\n2,"Lee, Ann"\n',
        "long",
        "Lee, Ann+Kim, Bo Lee, Ann",
    ),
}


@pytest.mark.parametrize("case", CLEAR)
def test_needs_no_flag(case):
    text, layout, expected = CLEAR[case]
    reading = table(text)
    assert (reading.layout, ballots(reading)) == (layout, expected)


@pytest.mark.parametrize("case", CLEAR)
def test_line_ends_encodings_and_blank_rows_change_nothing(case):
    text = CLEAR[case][0]
    clean = table(text).election
    for data in (
        text.replace("\n", "\r\n").encode("utf-16"),
        (text + "\n\n").encode("utf-8-sig"),
        text.strip("\n").encode(),
    ):
        assert load_bytes(data, "votes.csv").election == clean


AMBIGUOUS = {
    "maybe": ("name,A,B\nAnn,Yes,Maybe\n", "Line 2.*'Maybe'.*--maybe", {"maybe": "yes"}, "A+B"),
    "points": ("id,A,B\n1,5,0\n2,3,4\n", "points.*--min-points", {"min_points": 4}, "A B"),
    "points in one column": ("id,A,B,C\n1,1,0,2\n2,0,1,2\n", "--min-points", {"min_points": 2}, "C C"),
    "ranks": ("id,A,B,C\n1,1,2,3\n2,3,1,2\n", "rankings.*--top", {"top": 2}, "A+B B+C"),
    "ranks and no ids": ("A,B,C\n1,2,3\n2,1,3\n3,2,1\n", "--top", {"top": 1}, "A B C"),
    "orders": ("Tea,Milk,Rum\nRum,Tea,Milk\n", "rankings.*--top", {"top": 1}, "Tea Rum"),
    "arrows": ("Tea>Milk\nMilk>Tea\nTea>Rum\n", "rankings.*--top", {"top": 1}, "Tea Milk Tea"),
    "ranked slots": ("id,1st choice,2nd choice\n1,Tea,Rum\n2,Rum,\n", "--top", {"top": 1}, "Tea Rum"),
    "long points": ("voter,candidate,score\n1,A,3\n1,B,1\n", "--min-points", {"min_points": 2}, "A"),
    "a slip": (
        "id,A,B\n1,yse,\n2,yes,yes\n3,yes,\n",
        "Line 2.*'yse'",
        {"approve": ["yes", "yse"]},
        "A A+B A",
    ),
    "scale": ("id,A,B\n1,Good,Bad\n2,Fair,Good\n", "--approve", {"approve": "good"}, "A B"),
    "tick and x": ("id,A,B\n1,✓,x\n", "yes or no.*--approve", {"approve": "✓"}, "A"),
    "two questions": ("id,Q,R\n1,a;b,c;d\n2,a,d\n", "several checkbox.*--column", {"column": "r"}, "c+d d"),
    "two surveymonkey questions": (
        MONKEY_TWICE,
        "several checkbox.*--column",
        {"column": "food"},
        "Pie Nuts",
    ),
    "marks and a question": (
        "id,A,B,Q\n1,1,0,a;b\n2,0,1,a\n",
        "--layout matrix",
        {"layout": "matrix"},
        "A B",
    ),
    "pairs of numbers": ("1,2\n1,3\n2,3\n", "--layout long", {"layout": "long"}, "2+3 3"),
    "spaces": ("Tea Milk\nTea\n", "--delimiter space", {"delimiter": "space"}, "Tea+Milk Tea"),
    "spaces in a cell": (
        "id,Q\n1,Tea Rum\n2,Tea\n3,Rum\n",
        "--separator space",
        {"separator": "space"},
        "Tea+Rum Tea Rum",
    ),
    "short row": ("id,A,B\n1,1,0\n2,1\n", "Line 3.*--ignore-row", {"ignore_row": 3}, "A"),
    "long row": ("id,A,B\n1,1,0\n2,1,0,1\n", "Line 3.*no header", {"ignore_row": 3}, "A"),
    "contradiction": ("voter,candidate,value\n1,A,1\n1,A,0\n", "Line 3 contradicts", {"ignore_row": 3}, "A"),
}


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_names_the_cause_and_the_flag_that_settles_it(case):
    text, message, options, expected = AMBIGUOUS[case]
    with pytest.raises(InputError, match=message):
        table(text)
    assert ballots(table(text, **options)) == expected


def test_doodle_joins_its_date_rows_and_drops_its_count():
    election = table(DOODLE, maybe="no").election
    assert election.names == ("May 2031 Mon 5 10:00", "May 2031 Mon 5 14:00", "June 2031 Tue 3 10:00")
    assert (election.n_voters, election.scores) == (3, (2, 0, 1))
    assert table(DOODLE, maybe="yes").election.scores == (2, 1, 1)


def test_framadate():
    election = table(FRAMADATE, maybe="yes").election
    assert election.names == ("2031-05-05 noon", "2031-05-05 evening", "2031-05-06 noon")
    assert (election.n_voters, election.scores) == (2, (1, 1, 1))


def test_candidates_whom_nobody_approves_stay():
    assert table(MONKEY).election.names == ("Tea", "Milk", "Rum")
    assert table(TRACKER).election.names == ("Earl Grey", "Lady Grey", "Assam")
    assert table("id,Q\n1,a;b\n2,a\n", option=["c"]).election.scores == (0, 2, 1)


def test_says_what_it_ignored():
    reading = table(TRACKER)
    assert reading.ignored_columns == ["Voter", "Total", "Source"]
    assert "3 voters, 3 candidates" in reading.summary
    assert "'Source'" in reading.summary


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("id,A,B\n1,1,0\n2,1,1\nTotal,3,1\n", "a total of 3, but the ballots give 2"),
        ("name,A,B\nAnn,1,0\nAnn,1,1\n", "repeats 'Ann'"),
        ("A,B\nx,\n,\nx,x\n", "--blank-rows count"),
        ("id,A,B,Gender\n1,1,0,1\n2,1,1,0\n", "Taken as a candidate: 'Gender'"),
        ("id,A,Why,B\n1,1,cheap,0\n2,1,near,1\n", "Not taken as a candidate.*'Why'"),
        ('id,Q\n1,"Lee, Ann, Tea"\n2,"Lee, Ann"\n3,Tea\n', "never occur apart.*--option"),
        ("Drinks\nTea,Milk\nMilk\n", "--header-row 1"),
        (MONKEY, "write-ins"),
    ],
)
def test_a_doubt_becomes_a_notice(text, notice):
    assert re.search(notice, " ".join(table(text).notices))


def test_blank_rows_can_be_voters():
    assert ballots(table("A,B\nx,\n,\nx,x\n,\n\n", blank_rows="count")) == "A - A+B -"
    assert ballots(table("a,b\n\nb\n", blank_rows="count")) == "a+b - b"


def test_an_unclosed_quotation_mark_swallows_no_voters():
    with pytest.raises(InputError, match="Line 3"):
        table('name,A,B\nAnn,1,0\n"Bo,1,1\nCy,0,1\n')


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"colunm": "A"}, "Did you mean 'column'"),
        ({"column": "Drinsk"}, "Did you mean 'Drinks'"),
        ({"maybe": "yes"}, "--maybe does not apply"),
        ({"top": 0}, "1 or more"),
        ({"top": 1, "approve": "x"}, "only one"),
        ({"layout": "transposed", "delimiter": "tab"}, "one for each voter"),
        ({"header_row": 9}, "line 9"),
        ({"encoding": "klingon"}, "Unknown encoding"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(InputError, match=message):
        table("id,Drinks\n1,Tea;Milk\n2,Tea\n", **options)


def test_a_stray_cell_among_echoes():
    with pytest.raises(InputError, match=r"Line 5.*'Milky'"):
        table(MONKEY.replace(",,Milk,,,30", ",,Milky,,,30"))
    assert table("A,1,B\nA,1,\n", header_row=1, layout="matrix").election.n_voters == 1
