"""Named columns of cells, with a voter or a vote to a row."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from varvote.core.errors import InputError, unknown
from varvote.formats.options import Options
from varvote.formats.reading import Account, Weight, read_weight
from varvote.formats.tables.grid import Row
from varvote.formats.tables.roles import is_voter, is_weight, unguarded
from varvote.formats.words import fold, lines_named, listed, number, quoted


@dataclass
class Table:
    """`headers` are blank where a column has none. `questions` is the row above them in a two-row header."""

    headers: list[str]
    rows: list[Row]
    lines: list[int]
    questions: list[str] = field(default_factory=list)
    blank_lines: list[int] = field(default_factory=list)
    margin: int = 0
    from_sheet: bool = False
    unit: str = "Line"

    @property
    def has_header(self) -> bool:
        return any(self.headers)

    @cached_property
    def columns(self) -> list[Row]:
        width = len(self.headers)
        padded = [row if len(row) == width else (row + ("",) * width)[:width] for row in self.rows]
        columns: list[list[str]] = [[] for _ in range(width)]
        # In blocks, which stay in the processor's cache while they are turned.
        for start in range(0, len(padded), 1024):
            for column, cells in zip(columns, zip(*padded[start : start + 1024], strict=True), strict=True):
                column.extend(cells)
        return [tuple(columns.pop(0)) for _ in range(width)]

    @cached_property
    def values(self) -> list[list[str]]:
        """Each column's distinct filled cells, in order."""
        return [list(filter(None, dict.fromkeys(column))) for column in self.columns]

    def name(self, at: int) -> str:
        return unguarded(self.headers[at]) or f"column {at + self.margin + 1}"

    def place(self, at: int, cell: str) -> str:
        return f"{self.unit} {self.lines[self.columns[at].index(cell)]}, under {quoted(self.name(at))},"

    def menu(self, columns: Iterable[int]) -> str:
        return "".join(f"\n  {at + self.margin + 1}: {quoted(self.name(at))}" for at in list(columns)[:30])

    def find(self, wanted: str) -> int:
        """A column by its header, its number from 1, or a part of its header that no other has."""
        names = [self.name(at) for at in range(len(self.headers))]
        key = fold(wanted).rstrip("…")
        matches = [at for at, name in enumerate(names) if name == wanted]
        matches = matches or [at for at, name in enumerate(names) if fold(name) == key]
        if not matches and key.isdecimal():
            matches = [at for at in range(len(names)) if str(at + self.margin + 1) == key]
        elif not matches and key:
            matches = [at for at, name in enumerate(names) if key in fold(name)]
        if not matches:
            raise unknown("column", wanted, names)
        if len(matches) > 1:
            raise InputError(
                f"Several columns match {quoted(wanted)}. Give the number of one:{self.menu(matches)}"
            )
        return matches[0]

    def open_columns(self, options: Options) -> list[int]:
        """The columns that hold something and that the options have not set aside."""
        aside = {self.find(name) for name in (*options.ignore_column, options.weight_column) if name}
        return [
            at
            for at, header in enumerate(self.headers)
            if at not in aside and (header or self.values[at] or not self.has_header)
        ]

    def weights(
        self, spare: Iterable[int], options: Options, account: Account
    ) -> tuple[list[int], list[Weight] | None]:
        """The column of weights, if any, and its numbers."""
        if options.weight_column:
            found = [self.find(options.weight_column)]
            account.details.append(f"weights from {quoted(self.name(found[0]))}")
        else:
            found = [at for at in spare if is_weight(self.headers[at]) and self.is_numeric(at)]
            if len(found) > 1:
                raise InputError(
                    f"Several columns may hold weights. Choose with --weight-column:{self.menu(found)}"
                )
            if not found:
                return [], None
            account.notices.append(
                f"{quoted(self.name(found[0]))} was taken as the number of voters in each row. "
                "To count each row once, leave it out with --ignore-column."
            )
        at = found[0]
        known: dict[str, Weight] = {}
        for cell, line in zip(self.columns[at], self.lines, strict=True):
            if cell not in known:
                known[cell] = _weight(cell, f"{self.unit} {line}")
        return found, [known[cell] for cell in self.columns[at]]

    def is_numeric(self, at: int) -> bool:
        values = self.values[at][:200]
        return 2 * sum(number(value) is not None for value in values) >= len(values) > 0

    def report_ignored(self, used: Iterable[int], account: Account) -> None:
        kept = set(used)
        spare = [
            at for at, header in enumerate(self.headers) if at not in kept and (header or self.values[at])
        ]
        account.ignored += map(self.name, spare)
        voters = [at for at in spare if is_voter(self.headers[at]) or (at == 0 and not self.headers[at])]
        if voters and all(
            len(self.values[at]) + self.columns[at].count("") < len(self.rows) for at in voters
        ):
            seen: set[str] = set()
            again = []
            for cell in filter(None, self.columns[voters[0]]):
                if cell in seen:
                    again.append(cell)
                seen.add(cell)
            account.notices.append(
                f"{quoted(self.name(voters[0]))} repeats {listed(dict.fromkeys(again), 3)}. "
                "Each row counts as a voter; --ignore-row leaves one out."
            )
        if not any(map(self.values.__getitem__, spare)):
            report_blank_rows(self.blank_lines, account)


def report_blank_rows(lines: list[int], account: Account) -> None:
    if lines:
        account.notices.append(
            f"Skipped blank {lines_named(lines)}. If a blank row is a voter who approves nobody, "
            "add --blank-rows count."
        )


def _weight(cell: str, where: str) -> Weight:
    whole, _, tail = cell.partition(",")
    if len(tail) == 3 and whole.strip("0"):
        raise InputError(
            f"{where}: the comma in the weight {quoted(cell)} may mark thousands or decimals. Remove it."
        )
    return read_weight(cell, where)
