"""Small reports for the tests of each format."""

from dataclasses import replace
from functools import cache

from helpers import ROOT

from varvote import Election, report
from varvote.reporting.report import Report
from varvote.search.cells import Cell, Counterexample, Step

AWKWARD = [
    "<script>alert(1)</script>", "</script><img src=x onerror=alert(1)>", "a|b", "50%_x", "=1+1",
    '@"q" & $x^2$ #~{', "\\input{missing}", "[1]*", "Zoë Łódź", "правило", "规则", "two\nlines", "__proto__",
]  # fmt: skip
_WORDS = ["definition", "title", "matters", "note"]
RATE = {
    "rate": 0.3, "low": 0.24, "high": 0.37, "samples": 200, "lower_bound": False, "culture": "impartial",
    "candidates": 6, "voters": 20,
}  # fmt: skip


@cache
def committed():
    return Report.load(ROOT / "reports/report.json")


def drawn(rows, axioms, **fields):
    """A table from a string for each rule: P is proved, + searched, x violated, r rounding and - untested."""
    found = Counterexample(Election([{0}], 1), "It fails.", True, (), "")
    searched = {"complete_to": 5, "premise_cases": 1, "premise_elections": 1}
    kinds = {
        "P": ("holds", None, searched | {"proof": {"verdict": "proved", "candidates": 4}}),
        "+": ("holds", None, searched),
        "x": ("violated", found, {}),
        "r": ("violated", found, {"rounding": {"certain": True, "lines": []}}),
        "-": ("untested", None, {}),
    }
    return Report(
        [
            Cell(rule, a, *kinds[kind])
            for rule, row in rows.items()
            for a, kind in zip(axioms, row, strict=True)
        ],
        [{"spec": rule, "definition": "", "source": "", "complexity": ""} for rule in rows],
        [{"name": axiom, "group": "all", "definition": ""} for axiom in axioms],
        "quick",
        0,
        **fields,
    )


def with_evidence(report, rule, axiom, **evidence):
    changed = replace(report.cell(rule, axiom), evidence=report.cell(rule, axiom).evidence | evidence)
    return replace(report, cells=[changed if (c.rule, c.axiom) == (rule, axiom) else c for c in report.cells])


@cache
def searched():
    """A real one, in which av × anonymity counts as proved."""
    axioms = ["anonymity", "support-monotonicity", "independence", "resoluteness"]
    found = report(["av", "nav", "mv"], axioms, effort="quick", workers=0)
    return with_evidence(found, "av", "anonymity", proof={"verdict": "proved", "candidates": 4})


def named(rules, axioms=None):
    """Every text that a user can choose is the rule's or the axiom's name, under each kind of verdict."""
    axioms, election = axioms or rules, Election([{0}], 1)

    def cell(rule, axiom, kind):
        if kind == 0:
            step = Step(axiom, election, (rule,), (frozenset({0}),), True)
            return Cell(rule, axiom, "violated", Counterexample(election, rule, True, (step,), axiom))
        if kind == 1:
            return Cell(rule, axiom, "error", error={"message": axiom})
        return Cell(rule, axiom, "holds", evidence={"complete_to": 5, "premise_cases": 0, "remark": axiom})

    return Report(
        [cell(rule, axiom, at % 3) for rule in rules for at, axiom in enumerate(axioms)],
        [dict.fromkeys(["spec", "source", "complexity", *_WORDS], name) for name in rules],
        [dict.fromkeys(["name", "group", *_WORDS], name) for name in axioms],
        effort=rules[0],
        seed=0,
    )
