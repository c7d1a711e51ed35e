"""The rule × axiom table as data. Every format is rendered from this, so a saved report renders again."""

from __future__ import annotations

import json
import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

from varvote._version import VERSION
from varvote.core.display import present
from varvote.core.errors import InputError, unknown
from varvote.core.files import ensure_folder, write_atomically
from varvote.search.cells import Cell

FORMAT = 1
_FILES = {
    "json": "report.json",
    "markdown": "report.md",
    "html": "report.html",
    "csv": "report.csv",
    "latex": "report.tex",
}


@cache
def _library_versions() -> dict[str, str]:
    """A seed draws other elections in another Hypothesis, and another z3 may finish other proofs."""
    versions = {}
    for name, distribution in ("hypothesis", "hypothesis"), ("z3", "z3-solver"):
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(distribution)
    return versions


@dataclass(frozen=True, repr=False)
class Report:
    """Verdicts for some rules and axioms. Make one with `varvote.report(...)` or `Report.load(path)`.

    >>> import varvote
    >>> table = varvote.report(["av", "mv"], "majority", effort="quick", sizes=False, workers=0)
    >>> table.cell("av", "majority").verdict
    'violated'
    >>> [rule["spec"] for rule in table.requiring("majority").rules]
    ['mv']
    """

    cells: Sequence[Cell]
    rules: Sequence[dict[str, Any]]
    """For each rule: `spec`, `definition`, `source` and `complexity`, and perhaps `title`, `matters`, `note`,
    `sizes` and `closest`."""
    axioms: Sequence[dict[str, Any]]
    """For each axiom: `name`, `group` and `definition`, and perhaps `title`, `matters` and `note`."""
    effort: str
    seed: int
    version: str = VERSION
    required: Sequence[str] = ()
    left_out: dict[str, list[str]] = field(default_factory=dict)
    """The rules that lack a required axiom, each with the axioms that it was not seen to have."""
    versions: dict[str, str] = field(default_factory=lambda: dict(_library_versions()))
    """Of the libraries that the results depend on."""
    pairs: Sequence[dict[str, Any]] = ()
    """What `design` says of pairs that no rule here has: `axioms`, `possible`, `candidates` and `voters`."""
    shipped: bool = False
    """The results came with the package, and were not searched in this run."""

    @cached_property
    def _by_name(self) -> dict[tuple[str, str], Cell]:
        return {(cell.rule, cell.axiom): cell for cell in self.cells}

    def cell(self, rule: str, axiom: str) -> Cell:
        """The verdict for a rule's spec and an axiom's name, written as they are in this report."""
        if (rule, axiom) not in self._by_name:
            _require_known(self, [rule], [axiom])
        return self._by_name[rule, axiom]

    def requiring(self, *axioms: str) -> Report:
        """A report of only the rules for which each of these axioms holds. An untested cell does not hold."""
        _require_known(self, (), axioms)
        kept, left_out = [], dict(self.left_out)
        for rule in self.rules:
            lacks = [axiom for axiom in axioms if self.cell(rule["spec"], axiom).verdict != "holds"]
            if lacks:
                left_out[rule["spec"]] = lacks
            else:
                kept.append(rule["spec"])
        required = list(dict.fromkeys([*self.required, *axioms]))
        return replace(narrowed(self, kept, None), required=required, left_out=left_out)

    def to_json(self) -> dict[str, Any]:
        """The contents of report.json."""
        document: dict[str, Any] = {
            "format": FORMAT,
            "varvote": self.version,
            "effort": self.effort,
            "seed": self.seed,
        }
        if self.versions:
            document["versions"] = self.versions
        if self.shipped:
            document["shipped"] = True
        if self.required:
            document |= {"required": list(self.required), "left_out": self.left_out}
        document |= {"rules": list(self.rules), "axioms": list(self.axioms)}
        if self.pairs:
            document["pairs"] = list(self.pairs)
        return document | {"cells": [cell.to_json() for cell in self.cells]}

    def render(self, format: str = "text") -> str:
        """The report as one document, in the format text, json, markdown, html, csv or latex."""
        return str(present("report_document", self, format))

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write report.json, .md, .html, .csv and .tex into the folder, and return their paths."""
        paths = writable_files(folder)
        for format, path in zip(_FILES, paths, strict=True):
            write_atomically(path, self.render(format))
        return paths

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Report:
        """The report in a report.json. This runs no code."""
        data = read_saved(path)
        try:
            report = report_from_json(data)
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
        return str(present("report_html", self))


def _require_known(report: Report, rules: Collection[str], axioms: Collection[str]) -> None:
    for noun, given, known in (
        ("rule", rules, [rule["spec"] for rule in report.rules]),
        ("axiom", axioms, [axiom["name"] for axiom in report.axioms]),
    ):
        for name in given:
            if name not in known:
                raise unknown(f"{noun} in this report:", name, known)


def narrowed(report: Report, rules: Collection[str] | None, axioms: Collection[str] | None) -> Report:
    """The part of the table for these rules and axioms. None keeps them all."""
    _require_known(report, rules or (), axioms or ())
    specs = {rule["spec"] for rule in report.rules} if rules is None else set(rules)
    names = {axiom["name"] for axiom in report.axioms} if axioms is None else set(axioms)
    return replace(
        report,
        cells=[cell for cell in report.cells if cell.rule in specs and cell.axiom in names],
        rules=[rule for rule in report.rules if rule["spec"] in specs],
        axioms=[axiom for axiom in report.axioms if axiom["name"] in names],
        pairs=[pair for pair in report.pairs if names.issuperset(pair["axioms"])],
    )


def writable_files(folder: str | os.PathLike[str]) -> list[Path]:
    """The paths that `Report.save` writes. Asked before a search, it refuses a place that would lose it."""
    ensure_folder(folder)
    paths = [Path(folder, name) for name in _FILES.values()]
    for path in paths:
        if path.is_symlink():
            ensure_folder(Path(os.path.realpath(path)).parent)
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder. Move it, or choose another with --out.")
        if path.is_file():
            try:
                # Opening shows a read-only file, and one that a spreadsheet has locked under Windows.
                path.open("r+b").close()
            except OSError as error:
                raise InputError(
                    f"Cannot write {path}: {error.strerror}. Close it in any other program and make it "
                    "writable, or choose another folder with --out."
                ) from None
    return paths


def report_from_json(data: dict[str, Any]) -> Report:
    """The reverse of `Report.to_json`. Keys that earlier versions did not write may be absent."""
    cells = [Cell.from_json(cell) for cell in data["cells"]]
    rules = [_completed(rule, definition="", source="", complexity="") for rule in data["rules"]]
    axioms = [_completed(axiom, definition="", group="other") for axiom in data["axioms"]]
    places = {(rule["spec"], axiom["name"]) for rule in rules for axiom in axioms}
    if {(cell.rule, cell.axiom) for cell in cells} != places:
        raise ValueError("its cells do not fill the table")
    return Report(
        cells,
        rules,
        axioms,
        data["effort"],
        data["seed"],
        data["varvote"],
        data.get("required", ()),
        data.get("left_out", {}),
        data.get("versions", {}),
        data.get("pairs", ()),
        data.get("shipped", False),
    )


def _completed(entry: dict[str, Any], **defaults: str) -> dict[str, Any]:
    return entry | {key: value for key, value in defaults.items() if key not in entry}


def damaged(path: str | os.PathLike[str], error: Exception) -> InputError:
    """The error to show for a saved file in which reading raised `error`."""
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
