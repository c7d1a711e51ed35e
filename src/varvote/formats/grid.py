"""Rows of cells, before anything is known of what they mean."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from varvote.core.errors import InputError
from varvote.formats.decoding import csv_rows
from varvote.formats.limits import MAX_BALLOTS, MAX_CELLS, check_size
from varvote.formats.marks import is_mark
from varvote.formats.words import number

Row = tuple[str, ...]
"""The cells of one line of a table, without spaces round them."""

SAMPLE = 300  # the rows by which a table's layout is judged
_HEAD = 1 << 20  # the characters by which its delimiter is judged
_MARKDOWN_RULE = re.compile(r"(?m)^ *\|?( *:?-{3,}:? *\|)+[-: ]*$")


@dataclass
class Grid:
    """The rows that hold something, and the line of the file on which each starts."""

    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    blank_lines: list[int] = field(default_factory=list)
    margin: int = 0  # blank columns that were cut off at the left
    from_sheet: bool = False  # then a row's length says nothing
    is_headed: bool = False  # the first row is known to be the header, as in a data frame
    unit: str = "Line"  # what messages call a row


def cell_at(row: Sequence[str], at: int) -> str:
    return row[at] if at < len(row) else ""


def filled(row: Sequence[str]) -> int:
    return len(row) - row.count("")


def extent(row: Sequence[str]) -> int:
    """The length without the blank cells at the end."""
    end = len(row)
    while end and not row[end - 1]:
        end -= 1
    return end


def make_grid(numbered_rows: Iterable[tuple[int, Sequence[str]]], is_trimmed: bool = False) -> Grid:
    """`is_trimmed` promises that no cell has spaces round it, which spares a call for each cell."""
    grid = Grid()
    cells = last_line = 0
    for line, raw in numbered_rows:
        row = tuple(raw) if is_trimmed else tuple(map(str.strip, raw))
        cells += len(row)
        if cells > MAX_CELLS or line > MAX_BALLOTS:
            check_size(cells, MAX_CELLS, "cells")
            check_size(line, MAX_BALLOTS, "rows")
        if any(row):
            grid.rows.append(row)
            grid.lines.append(line)
        else:
            grid.blank_lines.append(line)
        if row:
            last_line = line
    if not grid.rows:
        raise InputError("No ballots found: every row is blank. An election needs at least one.")
    grid.blank_lines = [line for line in grid.blank_lines if line <= last_line]
    while not any(row[grid.margin] for row in grid.rows):
        grid.margin += 1
    if grid.margin:
        grid.rows = [row[grid.margin :] for row in grid.rows]
    return grid


def text_grid(text: str, delimiter: str | None) -> Grid:
    if declared := re.match(r'(?i)"?sep=(.)"?[,;\t]*\n', text):  # Excel's first line
        delimiter = delimiter or declared[1]
        text = text[declared.end() - 1 :]
    check_size(text.count("\n"), MAX_BALLOTS, "rows")
    delimiter = delimiter or _guess_delimiter(text[:_HEAD], is_whole=len(text) <= _HEAD)
    if delimiter == "|":
        text = _MARKDOWN_RULE.sub("", text, count=1)
    if delimiter == " " and "#" in text:
        text = re.sub(r"(?m)^# (.*)\n(?=(.*))", _spaced_comment, text)
    check_size(text.count(delimiter), MAX_CELLS, "cells")
    if '" ' in text and delimiter != " ":  # spaces after a closing quotation mark
        mark = re.escape(delimiter)
        text = re.sub(rf'(?<![{mark}"\n])" +(?={mark}|\n|$)', '"', text)
    # The CSV reader drops plain spaces before a cell. Any others need one of these to get there.
    signs = {'"', " " + delimiter, " \n", *"\t\v\f\x1c\x1d\x1e\x1f"} - {delimiter}
    is_trimmed = text.isascii() and not text.endswith(" ") and not any(sign in text for sign in signs)
    return make_grid(csv_rows(text, delimiter), is_trimmed)


def _spaced_comment(found: re.Match[str]) -> str:
    """numpy writes the header as a comment. Any other comment must stay one cell."""
    words, following = found[1].split(), found[2].split()
    is_header = len(words) == len(following) and ":" not in found[1] and all(map(is_mark, following))
    return f"{found[1]}\n" if is_header else '"# ' + found[1].replace('"', "") + '"\n'


def _guess_delimiter(head: str, is_whole: bool) -> str:
    """The character that cuts the rows most evenly. csv.Sniffer cannot cope with titles or ragged rows."""
    head = re.sub(r'(?m)^#+ [^"\n]*\n', "", head) or head
    if re.match(r'("[^"\n]*" )+"[^"\n]*"\n', head):  # R's write.table
        return " "
    fits = {mark: _fit(head, mark, is_whole) for mark in "\t;,|" if mark in head}
    best = max(fits, key=fits.__getitem__, default=",")
    if fits and fits[best][0] > 0:
        return best
    lines = [line.split() for line in head[:20_000].strip().split("\n")]
    body = lines[1:SAMPLE] or lines
    are_short = all(len(word) == 1 or number(word) is not None for words in body for word in words)
    are_named_marks = all(len(words) > 2 and all(map(is_mark, words[1:])) for words in body)
    return " " if (are_short or are_named_marks) and " " in head.strip() else ","


def _fit(head: str, delimiter: str, is_whole: bool) -> tuple[float, bool, int, int]:
    """How well the delimiter explains the text. The greater is the better."""
    rows = []
    trust = 1.0
    try:
        for _, row in islice(csv_rows(head, delimiter), SAMPLE):
            if "".join(row).strip():
                rows.append(row)
    except InputError:
        trust = 0.5 if is_whole else 1.0  # a head may well end within quotation marks
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0, False, 0, 0
    width, even = widths.most_common(1)[0]
    # Prose puts a space after a comma; a program that writes a table does not.
    if head.count(delimiter) == head.count(delimiter + " ") and len(widths) > 1:
        trust /= 3
    tight = sum(f"{delimiter} " not in line for line in head[:20_000].split("\n"))
    return trust * (even + widths.total()) / len(rows), delimiter == "\t", tight, width
