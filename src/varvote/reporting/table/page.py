"""The report as one self-contained web page, and as a fragment for Jupyter."""

from __future__ import annotations

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from varvote.core.text import printable
from varvote.reporting.table import summary
from varvote.reporting.table.page_grids import grids
from varvote.reporting.table.report import Report
from varvote.reporting.table.size_profiles import profile_svg
from varvote.reporting.wording import cells as wording
from varvote.reporting.wording.scope import scope_sentences
from varvote.search.cells import Cell

_RULES_IN_FULL = 3  # a notebook spells out the counterexamples of up to this many rules


def render(report: Report) -> str:
    style, script = _static("base.css", "report.css"), _static("base.js", "report.js")
    profiles = summary.size_profiles(report)
    return _filled(
        "report.html",
        report,
        style=Markup(style),
        script=Markup(script),
        # The browser runs this script alone and fetches nothing, whatever a name holds.
        policy=f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(script)}",
        data=page_data(report),
        plots={spec: (Markup(profile_svg(spec, p)), p["description"]) for spec, p in profiles.items()},
        method=_method(list(profiles.values())),
        listings=_listings(report),
        definitions={
            "Axioms": [(a["name"], _link(axiom=a["name"]), a["definition"]) for a in report.axioms],
            "Rules": [(r["spec"], _link(rule=r["spec"]), r["definition"]) for r in report.rules],
        },
    )


def notebook(report: Report) -> str:
    """Without scripts or style sheets, which Jupyter strips from a notebook that is not trusted."""
    in_full = len(report.rules) <= _RULES_IN_FULL
    spelled_out = [cell for cell in report.cells if in_full and cell.counterexample]
    return _filled("notebook.html", report, spelled_out=spelled_out, listings=_listings(report))


def page_data(report: Report) -> dict[str, Any]:
    """What the scripts of the report and the sandbox show. `cells` has a row for each rule."""
    axioms = [axiom for group in summary.grouped(report).values() for axiom in group]
    return {
        "marks": summary.MARKS,
        "legend": summary.legend(report),
        "scope": scope_sentences(report),
        "rules": [
            {key: r[key] for key in ("spec", "definition", "source", "complexity")} for r in report.rules
        ],
        "axioms": [{key: a[key] for key in ("name", "group", "definition")} for a in axioms],
        "cells": [[_cell_data(report.cell(r["spec"], a["name"])) for a in axioms] for r in report.rules],
    }


def _cell_data(cell: Cell) -> dict[str, Any]:
    data: dict[str, Any] = {"state": summary.state(cell), "sentences": sentences(cell)}
    if found := cell.counterexample:
        data |= {"steps": grids(found.steps), "code": found.code}
    return data


def sentences(cell: Cell) -> list[str]:
    """What the verdict rests on, whichever it is."""
    if found := cell.counterexample:
        return [found.explanation, f"{wording.size_text(found)}."]
    return wording.error_sentences(cell.error) if cell.error else wording.evidence_sentences(cell)


def _listings(report: Report) -> dict[str, list[tuple[str, str, str]]]:
    """By heading: a rule, a link and a text."""
    return {
        "Errors": [
            (cell.rule, _link(rule=cell.rule, axiom=cell.axiom), " ".join(sentences(cell)))
            for cell in summary.errors(report)
        ],
        "Left out": [(rule, "", f"lacks {', '.join(lacks)}") for rule, lacks in report.left_out.items()],
        "Inferred": [(rule, _link(rule=rule), remark) for rule, remark in summary.remarks(report)],
    }


def _method(profiles: list[dict[str, Any]]) -> str:
    measured = [profile for profile in profiles if profile["status"] == "measured"]
    if not measured:
        return ""
    samples = sorted({profile["samples"] for profile in measured})
    drawn = " to ".join(f"{count:,}" for count in dict.fromkeys([samples[0], samples[-1]]))
    return (
        f"The mean size of the {measured[0]['measure']} winning committee of {measured[0]['candidates']} "
        f"candidates, when each voter approves each with probability p. A point is a sample of {drawn} "
        "random elections."
    )


def _static(*names: str) -> str:
    return "\n".join((files("varvote.reporting") / "static" / name).read_text("utf-8") for name in names)


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _link(**place: str) -> str:
    return "#" + urlencode(place, safe=":/,", errors="replace")


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("varvote.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["printable"] = lambda text: printable(str(text))
    environment.globals.update(
        summary=summary, scope_sentences=scope_sentences, sentences=sentences, link=_link
    )
    return environment


def _filled(template: str, report: Report, **values: Any) -> str:
    return _templates().get_template(template).render(report=report, groups=summary.grouped(report), **values)
