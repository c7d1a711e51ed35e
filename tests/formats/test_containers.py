"""Encodings, workbooks, open files and Python objects."""

import datetime
import io
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import varvote
from varvote import Election, InputError
from varvote.formats import ReadingWarning, load, load_bytes

DRINKS = Election([{0}, {0, 2}, set()], ["Tea", "Milk", "Rum"])
MARKS = [[1, 0, 0], [1, 0, 1], [0, 0, 0]]
TEXT = "Tea,Milk,Rum\n1,0,0\n1,0,1\n0,0,0\n"


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Benoît’s café"),
        ("cp1252", "Müller – Größe"),
        ("cp1250", "Wałęsa"),
        ("mac_roman", "Mélenchon à Orléans"),
        ("cp1251", "Детская площадка"),
        ("cp932", "ひがし公園のベンチ"),
        ("cp932", "山田太郎"),
        ("gbk", "图书馆"),
        ("big5", "陳志明"),
        ("cp949", "김민수"),
        ("cp1253", "Γιώργος"),
        ("cp1254", "Ayşe Kılıçoğlu"),
        ("utf-16-le", "Thé"),
        ("utf-16-be", "Thé"),
        ("utf-32", "Thé"),
    ],
)
def test_encodings(encoding, name):
    reading = load_bytes(TEXT.replace("Tea", name).encode(encoding), "a.csv")
    assert reading.election.names[0] == name
    assert ("--encoding" in " ".join(reading.notices)) == (not encoding.startswith("utf"))


def test_damaged_utf8_is_not_taken_for_a_code_page():
    with pytest.raises(InputError, match="Line 3 is not valid UTF-8"):
        load_bytes("name,Thé,Café\nAnn,1,0\n".encode() + b"B\xff,1,1\n", "a.csv")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


SHEET = [
    ["Drinks poll"],
    [],
    [None, "id", *DRINKS.names],
    *([None, at, *row] for at, row in enumerate(MARKS)),
]


def test_workbook_with_a_title_a_margin_and_uncomputed_totals():
    totals = [None, None, "=SUM(C4:C6)", "=SUM(D4:D6)", "=SUM(E4:E6)"]
    assert load(workbook(Empty=[], Notes=[["Read me"]], Votes=[*SHEET, totals])).election == DRINKS


def test_workbook_dates_and_booleans():
    rows = [[None, datetime.date(2031, 5, 5), datetime.date(2031, 5, 6)], ["Ann", True, False]]
    assert load(workbook(Poll=rows)).election == Election([{0}], ["2031-05-05", "2031-05-06"])


def test_an_uncomputed_formula_is_no_blank():
    with pytest.raises(InputError, match=r"Line 2.*=1"):
        load(workbook(Poll=[["id", "A", "B"], [1, "=1", 0], [2, 1, 1], [3, 1, 0]]))


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            copy.writestr(name, re.sub(old, new, source.read(name)))
    return out.getvalue()


def test_a_stored_zero_counts_only_if_it_was_computed():
    data = edited(
        workbook(Poll=[["id", "A", "B"], [1, 1, "=1"], [2, 1, "=1"]]), rb"<v ?/>|<v></v>", b"<v>0</v>"
    )
    with pytest.raises(InputError, match=r"Line 2, under 'B'.*never computed"):
        load(data, approve=1)
    assert load(edited(data, rb' fullCalcOnLoad="1"', b"")).election.scores == (2, 0)


def test_escaped_line_breaks():
    data = workbook(Poll=[["id", "Which?"], [1, "Ann_x000D_\nBo"], [2, "Ann"]])
    assert load(data).election == Election([{0, 1}, {0}], ["Ann", "Bo"])


def test_xls():
    election = load(Path(__file__).with_name("poll.xls")).election
    assert election == Election([{0}, {0, 1}, set()], ["May 2031 Mon 5", "May 2031 Tue 6"])
    with pytest.raises(InputError, match="damaged or locked"):
        load(Path(__file__).with_name("poll.xls").read_bytes()[:700])


def test_ods():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = ["".join(map(cell.format, line.split(","))) for line in TEXT.split()]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="P">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    assert load(stream.getvalue()).election == DRINKS


def test_several_sheets_need_a_choice():
    data = workbook(Old=SHEET[:-1], New=SHEET)
    with pytest.raises(InputError, match=r"'Old', 'New'.*--sheet"):
        load(data)
    assert load(data, sheet="new").election == load(data, sheet=2).election == DRINKS
    with pytest.raises(InputError, match="damaged"):
        load(data[:-40])


def test_open_files():
    assert varvote.read(io.StringIO(TEXT)) == varvote.read(io.BytesIO(TEXT.encode())) == DRINKS


@pytest.mark.parametrize(
    "source",
    [
        MARKS,
        np.array(MARKS),
        np.array(MARKS, bool),
        np.asfortranarray(MARKS, float),
        np.where(MARKS, 1, np.nan),
        np.where(MARKS, 1, -1),
        [{0}, {0, 2}, set()],
        [["Tea"], ["Rum", "Tea"], []],
        [np.array([0]), np.array([0, 2]), np.array([], int)],
        {"Ann": {"Tea"}, "Bo": {"Tea", "Rum"}, "Cy": set()},
    ],
)
def test_objects(source):
    assert varvote.read(source, candidates=DRINKS.names) == DRINKS


def test_data_frames():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(MARKS, columns=DRINKS.names)
    for same in (frame, frame == 1, frame.astype("Int64").replace(0, pandas.NA), frame.set_axis(list("xyz"))):
        assert varvote.read(same) == DRINKS
    assert (
        varvote.read(frame.rename_axis("voter").reset_index().melt("voter", var_name="candidate")) == DRINKS
    )
    assert varvote.read(pandas.DataFrame(MARKS)).scores == DRINKS.scores
    assert varvote.read(pandas.DataFrame({"ballot": [["a", "b"], [], ["b"]]})).scores == (1, 2)
    assert varvote.read(pandas.Series([{"a", "b"}, set(), {"b"}])).scores == (1, 2)


def test_abcvoting_profile():
    preferences = pytest.importorskip("abcvoting.preferences")
    profile = preferences.Profile(3, cand_names=DRINKS.names)
    profile.add_voters([preferences.Voter([0], weight=1.5), [0, 2]])
    with pytest.warns(ReadingWarning, match="scaled by 2"):
        assert varvote.read(profile) == Election([{0}, {0, 2}], DRINKS.names, counts=[3, 2])


def test_prefsampling():
    sampling = pytest.importorskip("prefsampling")
    votes = sampling.approval.impartial(20, 6, 0.3, seed=1)
    assert varvote.read(votes, candidates=6) == Election(votes, 6)
    with pytest.warns(ReadingWarning, match="candidates="):
        varvote.read(votes)
    orders = sampling.ordinal.impartial(20, 6, seed=1)
    for source in (orders, np.array(orders)):
        with pytest.raises(InputError, match="top="):
            varvote.read(source)
        assert load(source, top=2).election == Election([order[:2] for order in orders], 6)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.array([[3, 0], [1, 5]]), "points.*min_points="),
        (np.zeros((2, 2, 2)), "a row to a voter"),
        (np.zeros((0, 2)), "No ballots"),
        ([[0, 1], [1, 0]], "layout="),
        ([{0}, "ab"], "Ballot 2"),
        ([{0}, {-1}], "Ballot 2"),
        ([{0.5}], "no candidate"),
        ([], "No ballots"),
        (None, "Cannot read ballots"),
        ("no-such-file.cat", "No such file"),
    ],
)
def test_refuses(source, message):
    with pytest.raises(InputError, match=message):
        varvote.read(source)
