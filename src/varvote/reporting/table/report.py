"""The rule × axiom table as data. Every format is rendered from this, so a saved report renders again."""

from __future__ import annotations

import json
import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from varvote._version import VERSION
from varvote.core.errors import InputError, unknown
from varvote.core.files import write_atomically
from varvote.search.cells import Cell

FORMAT = 1
# Each format: the file that `save` writes, and the module whose `render(report)` gives its text.
RENDERERS = {
    "text": (None, "terminal"),
    "markdown": ("report.md", "markdown"),
    "html": ("report.html", "page"),
    "csv": ("report.csv", "spreadsheet"),
    "latex": ("report.tex", "latex"),
}


@dataclass(frozen=True, repr=False)
class Report:
    """Verdicts for some rules and axioms. Make one with `varvote.report(...)` or `Report.load(path)`."""

    cells: Sequence[Cell]
    rules: Sequence[dict[str, Any]]
    """For each rule: `spec`, `definition`, `source`, `complexity`, and perhaps `sizes` and `closest`."""
    axioms: Sequence[dict[str, Any]]
    """For each axiom: `name`, `group` and `definition`."""
    effort: str
    seed: int
    version: str = VERSION
    required: Sequence[str] = ()
    left_out: dict[str, list[str]] = field(default_factory=dict)
    """The rules that lack a required axiom, each with the axioms that it was not seen to have."""

    @cached_property
    def _by_name(self) -> dict[tuple[str, str], Cell]:
        return {(cell.rule, cell.axiom): cell for cell in self.cells}

    def cell(self, rule: str, axiom: str) -> Cell:
        if (rule, axiom) not in self._by_name:
            self._known([rule], [axiom])
        return self._by_name[rule, axiom]

    def _known(self, rules: Collection[str], axioms: Collection[str]) -> None:
        for noun, given, known in (
            ("rule", rules, [rule["spec"] for rule in self.rules]),
            ("axiom", axioms, [axiom["name"] for axiom in self.axioms]),
        ):
            for name in given:
                if name not in known:
                    raise unknown(f"{noun} in this report:", name, known)

    def _only(self, rules: Collection[str] | None, axioms: Collection[str] | None) -> Report:
        self._known(rules or (), axioms or ())
        return replace(
            self,
            cells=[
                c
                for c in self.cells
                if (rules is None or c.rule in rules) and (axioms is None or c.axiom in axioms)
            ],
            rules=[rule for rule in self.rules if rules is None or rule["spec"] in rules],
            axioms=[axiom for axiom in self.axioms if axioms is None or axiom["name"] in axioms],
        )

    def requiring(self, *axioms: str) -> Report:
        """Only the rules for which each of these axioms holds."""
        self._known((), axioms)
        specs = [rule["spec"] for rule in self.rules]
        lacks = {spec: [a for a in axioms if self.cell(spec, a).verdict != "holds"] for spec in specs}
        kept = self._only([spec for spec in specs if not lacks[spec]], None)
        left_out = self.left_out | {spec: missing for spec, missing in lacks.items() if missing}
        return replace(kept, required=list(dict.fromkeys([*self.required, *axioms])), left_out=left_out)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "varvote": self.version,
            "effort": self.effort,
            "seed": self.seed,
            **({"required": list(self.required), "left_out": self.left_out} if self.required else {}),
            "rules": list(self.rules),
            "axioms": list(self.axioms),
            "cells": [cell.to_json() for cell in self.cells],
        }

    def render(self, format: str = "text") -> str:
        """As text, json, markdown, html, csv or latex."""
        if format == "json":
            return _one_entry_a_line(self.to_json())
        if format not in RENDERERS:
            raise unknown("format", format, ["json", *RENDERERS])
        text: str = import_module(f"varvote.reporting.table.{RENDERERS[format][1]}").render(self)
        return text

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write report.json, .md, .html, .csv and .tex."""
        files = {"json": "report.json"} | {format: name for format, (name, _) in RENDERERS.items() if name}
        for format, name in files.items():
            write_atomically(Path(folder, name), self.render(format))
        return [Path(folder, name) for name in files.values()]

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Report:
        """Read a report.json. This runs no code."""
        data = read_saved(path)
        try:
            cells = [Cell.from_json(cell) for cell in data["cells"]]
            report = Report(
                cells,
                [
                    {"definition": "", "source": "", "complexity": "", **r, "spec": r["spec"]}
                    for r in data["rules"]
                ],
                [{"definition": "", "group": "other", **a, "name": a["name"]} for a in data["axioms"]],
                data["effort"],
                data["seed"],
                data["varvote"],
                data.get("required", ()),
                data.get("left_out", {}),
            )
            if set(report._by_name) != {(r["spec"], a["name"]) for r in report.rules for a in report.axioms}:
                raise ValueError("its cells do not fill the table")
            # Damage deep in the evidence shows here, and not later in the middle of some format.
            report.render("markdown")
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise damaged(path, error) from None
        return report

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Report of {len(self.rules)} rules × {len(self.axioms)} axioms>"

    def _repr_html_(self) -> str:
        text: str = import_module("varvote.reporting.table.page").notebook(self)
        return text


def _one_entry_a_line(document: dict[str, Any]) -> str:
    """So that a changed verdict is a one-line difference in version control."""

    def value(entry: Any) -> str:
        if not isinstance(entry, list) or not entry:
            return json.dumps(entry)
        return "[\n  " + ",\n  ".join(map(json.dumps, entry)) + "\n ]"

    return (
        "{\n" + ",\n".join(f" {json.dumps(key)}: {value(entry)}" for key, entry in document.items()) + "\n}\n"
    )


def damaged(path: str | os.PathLike[str], error: Exception) -> InputError:
    what = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
    return InputError(
        f"{path} is not a whole varvote report: {what}. Give a report.json as varvote wrote it."
    )


def read_saved(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A saved JSON object whose format this version can read."""
    try:
        data = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Give the path of a report.json.") from None
    except (ValueError, RecursionError) as error:
        raise damaged(path, ValueError(f"it is not JSON ({error})")) from None
    if not isinstance(data, dict):
        raise damaged(path, ValueError("it holds no JSON object"))
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"{path} has format {data['format']!r}, and this varvote reads {FORMAT}. Upgrade varvote."
        )
    return data
