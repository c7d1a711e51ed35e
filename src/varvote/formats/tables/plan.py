"""The plan of a table: one role for every row and for every column."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import chain, compress, islice, repeat, zip_longest

from varvote.core.errors import InputError, unknown
from varvote.formats.grid import Grid, Row, cell_at, extent
from varvote.formats.limits import MAX_CANDIDATES, MAX_CELLS, check_size
from varvote.formats.marks import is_mark, spelling
from varvote.formats.options import Options
from varvote.formats.reading import Account, Preview
from varvote.formats.tables.exporters import UNKNOWN
from varvote.formats.tables.vocabulary import unguarded
from varvote.formats.words import fold, menu, number, quoted


class RowRole(StrEnum):
    TITLE = "title"
    COMMENT = "comment"
    HEADER = "header"
    BALLOT = "ballot"
    SUMMARY = "summary"
    NOTE = "note"
    IGNORED = "ignored"


class Role(StrEnum):
    """What a column is for. The first four hold the ballots."""

    CANDIDATE = "candidate"  # each cell says whether the voter approves this candidate
    CHOICES = "choices"  # each cell names one or several candidates
    VALUE = "value"  # in long form, whether the row approves its candidate
    WEIGHT = "weight"
    VOTER = "voter"
    TOTAL = "ballot's total"
    WRITE_IN = "write-in"
    OTHER_QUESTION = "other question"
    DETAIL = "detail"  # anything else about the voter, such as a time or a remark
    IGNORED = "ignored"
    EMPTY = "empty"


COUNTED = (Role.CANDIDATE, Role.CHOICES, Role.VALUE, Role.WEIGHT)


@dataclass(eq=False)
class Column:
    """A column's headings, and its cells in the ballot rows. A heading is blank where the file has none."""

    at: int  # its place in a row
    number: int  # its place in the file, from 1
    heading: str = ""
    label: str = ""  # the text that a second header row gives to a code such as Q1_1
    question: str = ""  # the question that it shares with its neighbours, if any
    option: str = ""  # its own part of that question
    cells: Row = ()
    role: Role | None = None
    candidate: str = ""  # the name under which it stands, if that is not its heading
    approving: set[str] | None = None  # the cells that approve, once they are known

    @property
    def name(self) -> str:
        return unguarded(self.heading) or f"column {self.number}"

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, self.label) if self.label else (self.name,)

    @cached_property
    def values(self) -> list[str]:
        """The distinct filled cells, in order."""
        return list(filter(None, dict.fromkeys(self.cells)))

    @cached_property
    def words(self) -> set[str]:
        """The spellings of the first values: enough to tell what kind of column this is."""
        return set(map(spelling, self.values[:50]))

    @cached_property
    def largest(self) -> float:
        return max((float(number(word) or 0) for word in self.words), default=0)

    @cached_property
    def holds_marks(self) -> bool:
        return all(map(is_mark, self.words))

    @cached_property
    def is_numeric(self) -> bool:
        sample = self.values[:200]
        has_lists = any(re.fullmatch(r"\d+([;|] ?\d+)+", value) for value in sample)
        return not has_lists and 2 * sum(number(value) is not None for value in sample) >= len(sample) > 0

    @property
    def has_repeats(self) -> bool:
        return len(self.values) + self.cells.count("") < len(self.cells)


@dataclass
class Plan:
    """Filled in step by step. A row is a ballot until it is set aside, so that it never has two roles."""

    grid: Grid
    options: Options
    account: Account
    rows: list[Row]  # the ballots
    lines: list[int]
    aside: dict[int, tuple[RowRole, Row]] = field(default_factory=dict)  # every other row, by its line
    columns: list[Column] = field(default_factory=list)
    counts: dict[int, str] = field(default_factory=dict)  # by line, the 20 of a row that starts with '20:'
    layout: str = ""
    exporter = UNKNOWN
    was_header_short = False

    @property
    def has_header(self) -> bool:
        return any(column.heading for column in self.columns)

    def set_aside(self, roles: dict[int, RowRole]) -> list[int]:
        """Give these roles to the rows at these places among the ballots, and return their lines."""
        moved = {self.lines[at]: (roles[at], self.rows[at]) for at in sorted(roles)}
        self.aside.update(moved)
        is_kept = [True] * len(self.rows)
        for at in roles:
            is_kept[at] = False
        if moved:
            self.rows, self.lines = list(compress(self.rows, is_kept)), list(compress(self.lines, is_kept))
        return list(moved)

    def notice(self, text: str) -> None:
        self.account.notices.append(text)

    def rows_with(self, role: RowRole) -> dict[int, Row]:
        return {line: row for line, (given, row) in sorted(self.aside.items()) if given is role}

    def blank_lines(self) -> list[int]:
        """The blank lines that stand where a ballot might."""
        above = [line for line, (role, _) in self.aside.items() if role in (RowRole.HEADER, RowRole.TITLE)]
        start = max(above, default=0)
        if self.layout == "lines" and not self.has_header:
            start = min(self.lines, default=0)
        return sorted({line for line in self.grid.blank_lines if line > start} - set(self.options.ignore_row))

    def preview(self) -> Preview:
        """The roles so far, of the columns, the first ballots and the other rows."""
        roles = dict.fromkeys(self.lines[:5], RowRole.BALLOT)
        roles.update((line, role) for line, (role, _) in islice(self.aside.items(), 25))
        rows: list[tuple[int, str, Row]] = []
        for line in sorted(roles.keys() - self.grid.blank_lines):
            rows.append((line, roles[line], self.grid.rows[bisect_left(self.grid.lines, line)]))
        columns = [(c.number, c.role or "?", c.candidate or c.label or c.heading) for c in self.columns]
        return Preview(self.grid.unit, rows, columns, len(self.rows))

    def make_columns(self, header: Row) -> None:
        width = max(1, extent(header))
        if max(map(len, self.rows), default=0) > width:
            width = max(width, *map(extent, self.rows))
        check_size(width, MAX_CANDIDATES + 100, "columns")
        check_size(width * len(self.rows), MAX_CELLS, "cells")
        self.columns = [Column(at, at + self.grid.margin + 1, cell_at(header, at)) for at in range(width)]

    def fill_columns(self) -> None:
        """Once every row has its role, give each column its cells, and any role that a flag gives it."""
        width = len(self.columns)
        turned: list[list[str]] = [[] for _ in range(width)]
        # In blocks, which stay in the processor's cache while they are turned.
        for start in range(0, len(self.rows), 1024):
            block = self.rows[start : start + 1024]
            pieces = chain(zip_longest(*block, fillvalue=""), repeat(("",) * len(block)))
            for cells, piece in zip(turned, pieces, strict=False):
                cells.extend(piece)
        has_header = self.has_header
        for column in reversed(self.columns):
            column.cells = tuple(turned.pop())
            if has_header and not column.heading and not column.values:
                column.role = Role.EMPTY
            elif self.exporter.writes(column.heading) and not column.option:
                column.role = Role.DETAIL
        for wanted in self.options.ignore_column:
            self.find(wanted).role = Role.IGNORED
        if self.options.weight_column:
            self.find(self.options.weight_column).role = Role.WEIGHT

    def having(self, *roles: Role | None) -> list[Column]:
        """The columns with one of these roles. None stands for those that have no role yet."""
        return [column for column in self.columns if column.role in roles]

    def find(self, wanted: str) -> Column:
        """A column by its heading, its number, or a part of its heading that no other has."""
        key = fold(wanted).rstrip("…")
        matches = [column for column in self.columns if column.name == wanted]
        matches = matches or [column for column in self.columns if key in map(fold, column.names)]
        if not matches and key.isdecimal():
            matches = [column for column in self.columns if str(column.number) == key]
        elif not matches and key:
            matches = [column for column in self.columns if key in fold(" ".join(column.names))]
        if not matches:
            raise unknown("column", wanted, [column.name for column in self.columns])
        if len(matches) > 1:
            raise InputError(f"Several columns match {quoted(wanted)}. Give one's number:{menu_of(matches)}")
        return matches[0]

    def place(self, column: Column, cell: str) -> str:
        """Where a cell first stands, as the start of a sentence."""
        return f"{self.grid.unit} {self.lines[column.cells.index(cell)]}, under {quoted(column.name)},"

    def cite(self, column: Column, cell: str) -> str:
        return f"{self.place(column, cell)} holds {quoted(cell)}"


def assign(columns: Iterable[Column], role: Role) -> None:
    for column in columns:
        column.role = role


def menu_of(columns: list[Column]) -> str:
    return menu({column.number: column.names for column in columns})
