"""Rows of cells, before anything is known of what they mean."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from varvote.core.errors import InputError
from varvote.formats.decoding import csv_rows
from varvote.formats.limits import MAX_BALLOTS, MAX_CELLS, check_size
from varvote.formats.options import Options
from varvote.formats.reading import Account
from varvote.formats.words import lines_named, number

Row = tuple[str, ...]
SAMPLE = 300
_DELIMITERS = "\t;,|"
_RULED_LINE = re.compile(r"(?m)^ *\|?( *:?-{3,}:? *\|)+[-: ]*$")


@dataclass
class Grid:
    """`lines` has the line number of each row. `margin` blank columns were cut off at the left."""

    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    blank_lines: list[int] = field(default_factory=list)
    margin: int = 0
    from_sheet: bool = False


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


def make_grid(rows: Iterable[tuple[int, Sequence[str]]], options: Options, account: Account) -> Grid:
    grid = Grid()
    unwanted = set(options.ignore_row)
    comments = []
    cells = width = last = 0
    for line, raw in rows:
        row = tuple(map(str.strip, raw))
        cells += len(row)
        if cells > MAX_CELLS or line > MAX_BALLOTS:
            check_size(cells, MAX_CELLS, "cells")
            check_size(line, MAX_BALLOTS, "rows")
        if line in unwanted:
            unwanted.remove(line)
            continue
        if not any(row):
            grid.blank_lines.append(line)
        elif row[0].startswith("# ") and (filled(row) == 1 or len(row) < width):
            comments.append(line)
        else:
            grid.rows.append(row)
            grid.lines.append(line)
            width = len(row)
        last = line if row else last
    if unwanted:
        raise InputError(f"No row starts on {lines_named(sorted(unwanted))}. Correct --ignore-row.")
    if not grid.rows:
        raise InputError("No ballots found: every row is blank. An election needs at least one.")
    if skipped := sorted([*comments, *options.ignore_row]):
        account.details.append(f"skipped {lines_named(skipped)}")
    grid.blank_lines = [line for line in grid.blank_lines if line <= last]
    while not any(row[grid.margin] for row in grid.rows):
        grid.margin += 1
    if grid.margin:
        grid.rows = [row[grid.margin :] for row in grid.rows]
    return grid


def text_grid(text: str, options: Options, account: Account) -> Grid:
    delimiter = options.delimiter
    if declared := re.match(r'(?i)"?sep=(.)"?[,;\t]*\n', text):
        delimiter = delimiter or declared[1]
        text = text[declared.end() - 1 :]
    check_size(text.count("\n"), MAX_BALLOTS, "rows")
    delimiter = delimiter or _guess_delimiter(text[: 1 << 20])
    if delimiter == "|":
        text = _RULED_LINE.sub("", text, count=1)
    check_size(text.count(delimiter), MAX_CELLS, "cells")
    if '" ' in text and delimiter != " ":  # spaces after a closing quotation mark
        mark = re.escape(delimiter)
        text = re.sub(rf'(?<![{mark}"\n])" +(?={mark}|\n|$)', '"', text)
    return make_grid(csv_rows(text, delimiter), options, account)


def _guess_delimiter(head: str) -> str:
    """The character that cuts the rows most evenly. csv.Sniffer cannot cope with titles or ragged rows."""
    fits = {delimiter: _fit(head, delimiter) for delimiter in _DELIMITERS if delimiter in head}
    best = max(fits, key=fits.__getitem__, default=",")
    if fits and fits[best][0] > 0:
        return best
    words = head[:20_000].split("\n", 1)[-1].split()[:-1] or head.split()
    if all(len(word) == 1 or number(word) is not None for word in words) and " " in head.strip():
        return " "
    return ","


def _fit(head: str, delimiter: str) -> tuple[float, float, int]:
    rows = []
    sound = 1.0
    try:
        for _, row in islice(csv_rows(head, delimiter), SAMPLE):
            if "".join(row).strip():
                rows.append(row)
    except InputError:
        sound = 0.5 if len(head) < 1 << 20 else 1.0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0, 0, 0
    width, even = widths.most_common(1)[0]
    share = sound * (even + widths.total()) / len(rows)
    # Prose puts a space after a comma; a program that writes a table does not.
    is_prose = head.count(delimiter) == head.count(delimiter + " ")
    if is_prose and len(widths) > 1:
        share /= 3
    tight = sum(f"{delimiter} " not in line for line in head[:20_000].split("\n"))
    return share, (delimiter == "\t") * 1e9 + tight, width
