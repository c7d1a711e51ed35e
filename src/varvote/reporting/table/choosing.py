"""Choosing a rule: what each gives up, and which rules fit the answers to some plain questions.

The questions are data, in reporting/data/questions.toml, so no code here knows a rule's or an axiom's name.
"""

from __future__ import annotations

import tomllib
from importlib.resources import files
from typing import Any

from varvote.reporting.report import Report
from varvote.reporting.table import summary
from varvote.reporting.table.findings import holders
from varvote.reporting.wording.rates import rate_of

_SHOWN_COSTS = 3


def costs(report: Report) -> dict[str, list[str]]:
    """By rule, the few violations that are most worth knowing of.

    Those that most other rules avoid come first, and among equals the frequent ones. A violation that was
    measured and never seen comes last.
    """
    kept_by = {axiom["name"]: len(holders(report, axiom["name"])) for axiom in report.axioms}
    found = {}
    for rule in report.rules:
        broken = [cell for cell in summary.row(report, rule["spec"]) if summary.state(cell) == "violated"]
        broken.sort(key=lambda cell: (rate_of(cell) == 0, -kept_by[cell.axiom], -(rate_of(cell) or 0)))
        found[rule["spec"]] = [cell.axiom for cell in broken[:_SHOWN_COSTS]]
    return found


def _measured_sizes(rule: summary.Entry) -> dict[str, Any] | None:
    profile = rule.get("sizes")
    return profile if profile and profile["status"] == "measured" else None


def typical_size(rule: summary.Entry) -> str:
    """A sentence on how many the rule elects, with the elections it was measured on. Empty if it was not."""
    profile = _measured_sizes(rule)
    if profile is None:
        return ""
    typical = profile["typical"]
    return (
        f"Elects {typical['mean']:.1f} of {profile['candidates']} on average, when {typical['voters']} "
        f"voters approve each with probability {typical['p']:g}."
    )


def _fitting(report: Report, answer: dict[str, Any]) -> list[str] | None:
    """The rules that fit an answer, or None if the report cannot tell."""
    specs = [rule["spec"] for rule in report.rules]
    if "sized" in answer:
        return [spec for spec in specs if spec in answer["sized"]] or None
    if "share" in answer:
        low, high = answer["share"]
        profiles = {rule["spec"]: _measured_sizes(rule) for rule in report.rules}
        shares = {spec: p["typical"]["mean"] / p["candidates"] for spec, p in profiles.items() if p}
        return [spec for spec, share in shares.items() if low <= share <= high] if shares else None
    if not {axiom["name"] for axiom in report.axioms}.issuperset(answer["axioms"]):
        return None
    return [rule["spec"] for rule in report.requiring(*answer["axioms"]).rules]


def questions(report: Report) -> list[dict[str, Any]]:
    """The questions that this report can answer. Each answer gains `fits`, the specs of the rules that do."""
    if len(report.rules) < 2:
        return []
    text = (files("varvote.reporting") / "data" / "questions.toml").read_text("utf-8")
    asked = []
    for question in tomllib.loads(text)["question"]:
        answers = [answer | {"fits": _fitting(report, answer)} for answer in question.pop("answer")]
        if answers := [answer for answer in answers if answer["fits"] is not None]:
            asked.append(question | {"answers": answers})
    return asked
