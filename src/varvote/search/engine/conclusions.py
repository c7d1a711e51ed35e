"""From a finished search to its cells. Each counterexample is verified again, with nothing remembered."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from varvote.core.election import Election
from varvote.core.rule import Rule
from varvote.search.cells import Cell, Counterexample
from varvote.search.elections.enumeration import SCORE_KINDS, Shape, shape_of, shapes_of_size
from varvote.search.engine.parts import ANSWERS_AT_ALL, ASSUMED_BY, Assumption
from varvote.search.engine.state import CellState, RuleState
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness, axiom_fault
from varvote.search.trials.errors import error_json
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

_Closing = Counterexample | Fault | None
"""A cell's verified counterexample, or how the axiom failed on it."""

_UNREPEATABLE = (
    "showed a violation and then did not, so its answers depend on earlier calls. Keep no state in it."
)


def conclude(
    rules: Sequence[RuleState], axioms: int, pool: Pool, limits: Limits, only_violated: bool = False
) -> list[Cell]:
    """The cells of the first so many axioms, row by row."""
    rows: dict[RuleState, list[CellState]] = {}
    for rule in rules:
        row = [rule.cells[index] for index in range(axioms)]
        rows[rule] = [cell for cell in row if cell.witness or not only_violated]
    jobs = (
        (rule, partial(_close_row, rule.rule, [(cell.axiom, cell.witness) for cell in row]))
        for rule, row in rows.items()
        if rule.fault is None
    )
    closings = dict(pool.run(jobs, limits))
    cells = []
    for rule, row in rows.items():
        closed = rule.fault or closings[rule]
        for place, state in enumerate(row):
            if isinstance(closed, Fault):
                cell = _failed_rules_cell(rule, state, closed)
            else:
                cell = _cell(rule.rule, state, closed[place])
            cells.append(
                replace(cell, evidence=cell.evidence | {"printed": rule.printed}) if rule.printed else cell
            )
    return cells


def _close_row(rule: Rule, cells: list[tuple[Any, Witness | None]]) -> list[_Closing] | Fault:
    """Runs in a worker."""
    guard = Guard(rule)
    closings: list[_Closing] = []
    for axiom, witness in cells:
        try:
            if witness is None:
                closings.append(None)
            elif found := verified(rule, axiom, witness, False, guard.twice):
                closings.append(found)
            else:
                return Fault("inconsistent", _UNREPEATABLE, witness.election, guard.slot)
        except Exception as error:
            closings.append(axiom_fault(error, witness.election if witness else None))
    return closings


def _is_smallest(state: CellState, election: Election | None) -> bool:
    return election is not None and not state.gaps_below(shape_of(election))


def _failed_rules_cell(rule: RuleState, state: CellState, fault: Fault) -> Cell:
    assert state.axiom is not None
    error = error_json(rule.rule, fault, _is_smallest(rule.cells[ANSWERS_AT_ALL], fault.election))
    return Cell(rule.rule.spec, state.axiom.spec, "error", error=error)


def _cell(rule: Rule, state: CellState, closing: _Closing) -> Cell:
    axiom, evidence = state.axiom, _evidence(state)
    assert axiom is not None
    if isinstance(closing, Counterexample):
        if _is_smallest(state, closing.election):
            closing = replace(closing, minimal=True, assumes=state.assumed_below(shape_of(closing.election)))
        return Cell(rule.spec, axiom.spec, "violated", closing, evidence)
    if fault := state.error or (closing if isinstance(closing, Fault) else None):
        error = error_json(axiom, fault, _is_smallest(state, fault.election))
        return Cell(rule.spec, axiom.spec, "error", None, evidence, error)
    assert state.witness is None
    return Cell(rule.spec, axiom.spec, "holds" if state.cases else "untested", None, evidence)


def _evidence(state: CellState) -> dict[str, Any]:
    complete = state.complete.keys()
    first_incomplete = next(size for size in count(2) if not complete >= set(shapes_of_size(size)))
    shapes = []
    for m in sorted({shape.candidates for shape in complete}):
        if most_voters := next(n for n in count(1) if Shape(m, n) not in complete) - 1:
            shapes.append({"candidates": m, "max_voters": most_voters})
    assumed = {assumption for kind in state.kinds for assumption in ASSUMED_BY.get(kind, ())}
    return {
        "complete_to": first_incomplete - 1 if first_incomplete > 2 else None,
        "shapes": shapes,
        "assumes": sorted(map(str, assumed - {Assumption.SCORES})),
        "by_scores": not state.kinds.isdisjoint(SCORE_KINDS),
        "exhaustive_elections": state.exhaustive,
        "partial_elections": state.partial,
        # The search at scale fills in these four.
        "random_elections": 0,
        "random_sampled": 0,
        "random_max_candidates": 0,
        "random_max_voters": 0,
        "premise_elections": state.with_premise,
        "premise_cases": state.cases,
    }
