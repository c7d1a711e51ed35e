"""Changes to a cell, for what the search at scale has found."""

from __future__ import annotations

from dataclasses import replace

from varvote.core.axiom import Axiom
from varvote.core.errors import LimitReached
from varvote.core.internal import form_of
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.scales.amounts import Amounts
from varvote.search.scales.attempts import SweepCounts
from varvote.search.scales.metering import MeteredRule
from varvote.search.scales.prices import Prices
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness, axiom_fault
from varvote.search.trials.errors import error_json
from varvote.search.trials.memo import memoised
from varvote.search.trials.shrink import shrunk
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

_ONLY_WHERE_IT_HOLDS = ("remark", "beyond", "unseen", "too_costly", "proof")
_UNREPEATABLE = (
    "showed a violation and then did not, so its answers depend on earlier calls. Keep no state in it."
)


def is_open(cell: Cell) -> bool:
    return cell.verdict in ("holds", "untested")


def covered(cell: Cell) -> dict[int, int]:
    """For each number of candidates, the voters up to which every election was searched."""
    return {shape["candidates"]: shape["max_voters"] for shape in cell.evidence.get("shapes", ())}


def with_tally(cell: Cell, tally: SweepCounts) -> Cell:
    """The cell with these elections added to its evidence."""
    evidence = dict(cell.evidence)
    for key, number in (
        ("random_elections", tally.elections),
        ("random_sampled", tally.sampled),
        ("premise_elections", tally.with_premise),
        ("premise_cases", tally.cases),
    ):
        evidence[key] = evidence.get(key, 0) + number
    for key, size in (
        ("random_max_candidates", tally.most_candidates),
        ("random_max_voters", tally.most_voters),
    ):
        evidence[key] = max(evidence.get(key, 0), size)
    return replace(cell, verdict="holds" if tally.cases else cell.verdict, evidence=evidence)


def refuted(
    cell: Cell, rule: Rule, axiom: Axiom, witness: Witness, prices: Prices | None, amounts: Amounts
) -> Cell:
    """The cell with the witness shrunk and verified afresh, or with an error. Runs in a worker."""
    guard = Guard(rule)
    evidence = {key: value for key, value in cell.evidence.items() if key not in _ONLY_WHERE_IT_HOLDS}
    try:
        if prices is None:
            smaller = shrunk(memoised(guard), axiom, witness, work=amounts.shrinking)
        else:
            metered = MeteredRule(guard, prices, amounts.costliest)
            smaller = shrunk(metered.uncharged, axiom, witness, metered.price, amounts.shrinking)
    except Faulted:  # the rule fails on some smaller election, which takes nothing from the violation
        smaller = witness
    try:
        found = verified(rule, axiom, smaller, False, guard.twice)
    except Exception as error:
        fault = axiom_fault(error, smaller.election)
        return Cell(cell.rule, cell.axiom, "error", None, evidence, error_json(axiom, fault))
    if found is None:
        fault = Fault("inconsistent", _UNREPEATABLE, smaller.election)
        return Cell(cell.rule, cell.axiom, "error", None, evidence, error_json(rule, fault))
    return Cell(cell.rule, cell.axiom, "violated", found, evidence)


def remarked(cell: Cell, rule: Rule, axiom: Axiom, prices: Prices, amounts: Amounts) -> Cell:
    """The cell with the axiom's remark, such as an inferred quota. Runs in a worker."""
    remark = form_of(axiom, "remark")
    assert remark is not None
    try:
        sentence = remark(MeteredRule(Guard(rule), prices, amounts.costliest).within_reach)
    except LimitReached:
        return cell
    except Exception as error:
        return replace(cell, verdict="error", error=error_json(axiom, axiom_fault(error, None)))
    return replace(cell, evidence=cell.evidence | {"remark": str(sentence)}) if sentence else cell


def without_assumption(cell: Cell, assumption: str, compared_to: int) -> Cell:
    """Withdraws what rested on a symmetry that has failed in a larger election.

    Up to m + n = `compared_to`, the symmetry was checked on every election, so there it still stands.
    """
    found = cell.counterexample
    if found is not None and assumption in found.assumes:
        size = found.candidates + found.election.n_voters
        if size >= compared_to:
            cell = replace(cell, counterexample=replace(found, minimal=False, assumes=()))
    if assumption not in cell.evidence.get("assumes", ()):
        return cell
    evidence = cell.evidence
    shapes = [
        shape | {"max_voters": min(shape["max_voters"], compared_to - shape["candidates"])}
        for shape in evidence["shapes"]
        if shape["candidates"] < compared_to
    ]
    narrowed = {
        "complete_to": evidence["complete_to"] and min(evidence["complete_to"], compared_to),
        "shapes": shapes,
        "assumed_wrongly": [*evidence.get("assumed_wrongly", ()), assumption],
    }
    return replace(cell, evidence=evidence | narrowed)
