"""Shows how a ballot file is understood: the roles of a table's rows and columns, and the first ballots."""

from itertools import islice
from typing import Any

from tabulate import tabulate

from varvote.core.text import counted, printable
from varvote.formats.reading import Preview, Reading

_MOST_COLUMNS = 200
_BALLOTS = 5


def preview_text(table: Preview | None, reading: Reading | None) -> str:
    """`table` is None for a format that is no table, and `reading` is None if the file was refused."""
    parts = []
    if table is not None:
        parts.append(_rows_text(table))
    if table is not None and table.columns:
        parts.append(_columns_text(table))
    if reading is not None:
        parts.append(_election_text(reading))
    return "\n\n".join(parts)


def preview_json(table: Preview | None, reading: Reading | None) -> dict[str, Any]:
    rows, columns = (table.rows, table.columns) if table else ([], [])
    return {
        "format": 1,
        "rows": [{"line": line, "role": role, "cells": cells} for line, role, cells in rows],
        "columns": [{"column": place, "role": role, "name": name} for place, role, name in columns],
        "reading": reading.to_json() if reading else None,
    }


def _cut(text: str, width: int) -> str:
    text = printable(text)
    return text if len(text) <= width else text[: width - 1] + "…"


def _aligned(rows: list[list[str]], headers: list[str]) -> str:
    return tabulate(
        rows, headers, tablefmt="plain", disable_numparse=True, colalign=["right"] if rows else None
    )


def _rows_text(table: Preview) -> str:
    rows = []
    for line, role, cells in table.rows:
        rows.append([str(line), role, _cut(" | ".join(_cut(cell, 30) for cell in cells[:40]), 60)])
    text = _aligned(rows, [table.unit.lower(), "role", "cells"])
    hidden = table.ballot_rows - sum(role == "ballot" for _, role, _ in table.rows)
    return f"{text}\n{'':8}and {counted(hidden, 'more row')} of ballots" if hidden > 0 else text


def _columns_text(table: Preview) -> str:
    rows = [[str(place), role, _cut(name, 54)] for place, role, name in table.columns[:_MOST_COLUMNS]]
    text = _aligned(rows, ["column" if table.unit != "Column" else "row", "role", "name"])
    hidden = len(table.columns) - len(rows)
    return f"{text}\n{'':10}and {hidden:,} more, which --format json lists" if hidden else text


def _election_text(reading: Reading) -> str:
    election = reading.election
    rows = []
    for voter, ballot in enumerate(islice(election.ballots, _BALLOTS), 1):
        names = ", ".join(election.names[candidate] for candidate in sorted(ballot))
        rows.append([str(voter), _cut(names, 70) or "(nobody)"])
    return _aligned(rows, ["voter", "approves"])
