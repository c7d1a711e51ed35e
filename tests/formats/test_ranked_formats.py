"""ABIF and BLT. Every sample is invented."""

import pytest

from varvote import InputError
from varvote.formats import load_bytes

DECLARED = '{"title": "Trees"}\n# three trees\n=A:[Ash]\n=E : [Elm, tall]\n="O k":[Oak]\n'
NAMES = '0\n"Ash"\n"Elm, tall"\n"Oak"\n"Trees"\n'


def read(text, **options):
    return load_bytes(text.encode(), "upload", **options)


@pytest.mark.parametrize(
    ("text", "options", "voters", "scores"),
    [
        (DECLARED + '5:A/1\n3: A/1 = E/1 > "O k"/0  # late\n2:[O k]/1,A/0\n1:\n', {}, 11, (8, 3, 2)),
        (DECLARED + '2:A=E>"O k"\n1:E>A="O k"\n', {}, 3, (2, 3, 0)),
        (DECLARED + '2:A,E\n1:A=E="O k"\n', {}, 3, (3, 3, 1)),
        (DECLARED + '2:A=E>"O k"\n1:A=E="O k"\n', {"all_tied": "none"}, 3, (2, 2, 0)),
        (DECLARED + '2:A>E>"O k"\n1:E\n', {"top": 2}, 3, (2, 3, 0)),
        (DECLARED + "2:A/1,E/5\n", {"top": 1}, 2, (0, 2, 0)),
        (DECLARED + "2:A/5>E/2\n", {"min_points": 3}, 2, (2, 0, 0)),
        ("3 1\n2 1=2 0\n1 3 0\n1 0\n" + NAMES, {}, 4, (2, 2, 1)),
        ("# trees\n3 1\n(a) 2 1 - 2 3 0\n1 0 3 0 # late\n" + NAMES, {"top": 2}, 3, (2, 2, 1)),
        ('3 1\n1 2 0\n0\n"Ash" "Elm, tall" "Oak"\n', {}, 1, (0, 1, 0)),
    ],
)
def test_reads(text, options, voters, scores):
    election = read(text, **options).election
    assert (election.n_voters, election.scores) == (voters, scores)
    assert election.names == ("Ash", "Elm, tall", "Oak")


def test_a_withdrawn_candidate_takes_no_place():
    reading = read("3 1\n-2\n2 2 3 0\n1 1 3 0\n" + NAMES, top=1)
    assert (reading.election.names, reading.election.scores) == (("Ash", "Oak"), (1, 2))
    assert "withdrawn: 'Elm, tall'" in reading.notices[0]


def test_a_spaced_matrix_is_not_blt():
    assert read("1 0\n1 0\n0 1\n").layout == "matrix"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DECLARED + "2:A>E\n", "ABIF file holds rankings.*--top"),
        (DECLARED + "2:A/3\n", "ABIF file holds points.*--min-points"),
        (DECLARED + "2:A/1>E\n", "Line 6.*without a rating"),
        (DECLARED + "2:A/1=A/1\n", "Line 6 names 'A' twice"),
        (DECLARED + "2:A/1\nA wins\n", "Line 7.*not ABIF"),
        (DECLARED + '2:A=E>"O k"\n1:A=E="O k"\n', "Line 7.*--all-tied"),
        ("3 1\n2 1 2 0\n" + NAMES, "BLT file.*rankings.*--top"),
        ("3 1\n2 4 0\n" + NAMES, "Line 2: '4' is no candidate"),
        ("3 1\n2 1 0\n1 2 3\n" + NAMES, "Line 3.*not a BLT ballot"),
        ("3 1\n2 1 0\n", "no line with a lone 0"),
        ('3 1\n2 1 0\n0\n"Ash"\n', "3 candidates but 1 name"),
    ],
    ids=lambda value: value[-24:],
)
def test_refuses(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
