"""What the scripts of the report and the sandbox show, as JSON. All wording is made here, and none there."""

from __future__ import annotations

import json
import shlex
from bisect import bisect_left
from typing import Any

from varvote.reporting.report import Report
from varvote.reporting.table import choosing, summary
from varvote.reporting.table.findings_text import evidence_words, rates_caption
from varvote.reporting.table.page_grids import grids, readable_grids
from varvote.reporting.wording.cautions import cell_cautions
from varvote.reporting.wording.rates import rate_label, rate_of
from varvote.search.cells import Cell

# A rate's shade is the first whose limit it does not pass.
SHADES = {"not seen": 0, "up to 1%": 0.01, "up to 10%": 0.1, "up to 50%": 0.5, "over 50%": 1}
_LONGEST_CODE = 6_000


def shade(cell: Cell) -> int | None:
    """The place in `SHADES` of the cell's rate, if it has one. Rounding keeps its own colour."""
    rate = rate_of(cell) if summary.state(cell) == "violated" else None
    return None if rate is None else bisect_left(list(SHADES.values()), rate)


def page_data(report: Report) -> dict[str, Any]:
    """For the sandbox, which loads each grid for editing. `cells` has a row for each rule."""
    rows = [summary.row(report, rule["spec"]) for rule in report.rules]
    return _headings(report) | {"cells": [list(map(_whole_cell, row)) for row in rows]}


def _whole_cell(cell: Cell) -> dict[str, Any]:
    data: dict[str, Any] = {"state": summary.state(cell), "sentences": summary.grounds(cell)}
    if found := cell.counterexample:
        data |= {"steps": grids(found.steps), "code": found.code}
    return data


def _headings(report: Report) -> dict[str, Any]:
    axioms = [axiom for group in summary.grouped(report).values() for axiom in group]
    cautions = summary.cautions(report)
    return {
        "marks": summary.MARKS,
        "legend": summary.legend(report),
        "scope": summary.method(report),
        "rules": [
            _words(rule, "spec", "source", "complexity") | {"cautions": cautions.get(rule["spec"], [])}
            for rule in report.rules
        ],
        "axioms": [_words(axiom, "name", "group") for axiom in axioms],
    }


def _words(entry: summary.Entry, *keys: str) -> dict[str, Any]:
    words = {key: entry.get(key, "") for key in (*keys, "definition", "matters", "note")}
    return words | {"title": summary.title_of(entry)}


class _Pool:
    """Most sentences, grids and lines of code occur in many cells. The page holds each once."""

    def __init__(self) -> None:
        self.values: list[Any] = []
        self._places: dict[str, int] = {}

    def places(self, values: list[Any]) -> list[int]:
        """Where each value is in `self.values`."""
        keys = [json.dumps(value) for value in values]
        for key, value in zip(keys, values, strict=True):
            if key not in self._places:
                self._places[key] = len(self.values)
                self.values.append(value)
        return [self._places[key] for key in keys]


def report_data(report: Report) -> dict[str, Any]:
    """For the report's page. A cell's lists hold places in `pool`."""
    data, pool = _headings(report), _Pool()
    costs, titles = choosing.costs(report), summary.titles(report.rules)
    for shown, rule in zip(data["rules"], report.rules, strict=True):
        spec = rule["spec"]
        shown |= {"title": titles[spec], "argument": shlex.quote(spec), "costs": costs[spec]}
        shown["size"] = choosing.typical_size(rule)
        shown["evidence"] = evidence_words(summary.row(report, spec))
    rows = [summary.row(report, rule["spec"]) for rule in report.rules]
    return data | {
        "cells": [[_pooled_cell(cell, pool) for cell in row] for row in rows],
        "pool": pool.values,
        "culture": rates_caption(report),
        "questions": choosing.questions(report),
    }


def _pooled_cell(cell: Cell, pool: _Pool) -> dict[str, Any]:
    cautions = cell_cautions(cell)
    sentences = [sentence for sentence in summary.grounds(cell) if sentence not in cautions]
    data: dict[str, Any] = {"state": summary.state(cell), "sentences": pool.places(sentences)}
    if cautions:
        data["cautions"] = pool.places(cautions)
    if rate := rate_label(cell):
        data["rate"] = rate
    if found := cell.counterexample:
        code = found.code if len(found.code) <= _LONGEST_CODE else "# Too long to show. It is in report.json."
        data |= {"steps": pool.places(readable_grids(found.steps)), "code": pool.places(code.split("\n"))}
    return data
