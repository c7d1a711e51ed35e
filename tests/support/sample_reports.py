"""Small reports for the tests of each format."""

from dataclasses import replace
from functools import cache

from varvote import Election, report
from varvote.reporting.table.report import Report
from varvote.search.cells import Cell, Counterexample, Step

AWKWARD = [
    "<script>alert(1)</script>", "</script><img src=x onerror=alert(1)>", "a|b", "50%_x", "=1+1",
    '@"q" & $x^2$ #~{', "\\input{missing}", "[1]*", "Zoë Łódź", "правило", "规则", "two\nlines", "__proto__",
]  # fmt: skip


@cache
def searched():
    """A real one, in which av × anonymity counts as proved."""
    axioms = ["anonymity", "support-monotonicity", "independence", "resoluteness"]
    found = report(["av", "nav", "mv"], axioms, effort="quick", workers=0)
    first, *rest = found.cells
    proof = {"proof": {"verdict": "proved", "candidates": 4}}
    return replace(found, cells=[replace(first, evidence=first.evidence | proof), *rest])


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
        [{"spec": name, "definition": name, "source": name, "complexity": name} for name in rules],
        [{"name": name, "group": name, "definition": name} for name in axioms],
        effort=rules[0],
        seed=0,
    )
