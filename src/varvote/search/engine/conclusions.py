"""From a finished search to its cells."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.errors import LimitReached
from varvote.core.internal import form_of
from varvote.core.rule import Rule
from varvote.search.cells import Cell, Counterexample
from varvote.search.elections.enumeration import Kind, Shape, shape_of, shapes_of_size
from varvote.search.engine.parts import SOUNDNESS
from varvote.search.engine.plan import SCORE_KINDS, Progress, Row
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness, axiom_fault
from varvote.search.trials.errors import error_json
from varvote.search.trials.memo import memoised
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

_Final = Counterexample | str | Fault | None
_UNREPEATABLE = (
    "showed a violation and then did not, so its answers depend on earlier calls. Keep no state in it."
)


def conclude(rows: Sequence[Row], axioms: int, pool: Pool, limits: Limits) -> list[Cell]:
    jobs = []
    for row in (row for row in rows if row.fault is None):
        cells = [
            (cell.axiom, cell.witness, _is_minimal(cell))
            for cell in map(row.cells.__getitem__, range(axioms))
        ]
        jobs.append((row.slot, partial(_finalise, row.slot, row.rule, cells)))
    finals = dict(pool.run(jobs, limits))
    found = []
    for row in rows:
        final = finals.get(row.slot, row.fault)
        for index in range(axioms):
            progress = row.cells[index]
            assert progress.axiom is not None and final is not None
            if isinstance(final, Fault):
                minimal = final.election is not None and not row.cells[SOUNDNESS].gaps_below(
                    shape_of(final.election)
                )
                found.append(
                    Cell(
                        row.rule.spec,
                        progress.axiom.spec,
                        "error",
                        error=error_json(row.rule, final, minimal),
                    )
                )
            else:
                found.append(_cell(row.rule, progress.axiom, progress, final[index]))
    return found


def _is_minimal(cell: Progress) -> bool:
    return cell.witness is not None and not cell.gaps_below(shape_of(cell.witness.election))


def _finalise(slot: int, rule: Rule, cells: list[tuple[Any, Witness | None, bool]]) -> list[_Final] | Fault:
    """For each cell, its verified counterexample or the axiom's remark. Runs in a worker."""
    guard = Guard(rule, slot)
    finals: list[_Final] = []
    for axiom, witness, minimal in cells:
        try:
            if witness is None:
                remark = form_of(axiom, "remark")
                finals.append(remark and str(remark(memoised(guard))))
            elif found := verified(rule, axiom, witness, minimal, guard.twice):
                finals.append(found)
            else:
                return Fault("inconsistent", _UNREPEATABLE, witness.election, slot)
        except LimitReached:  # only a remark gets here, since a witness was confirmed within the limits
            finals.append(None)
        except Exception as error:
            finals.append(axiom_fault(error, witness and witness.election))
    return finals


def _cell(rule: Rule, axiom: Axiom, progress: Progress, final: _Final) -> Cell:
    evidence = _evidence(progress)
    if isinstance(final, Counterexample):
        return Cell(rule.spec, axiom.spec, "violated", final, evidence)
    if fault := progress.error or (final if isinstance(final, Fault) else None):
        minimal = fault.election is not None and not progress.gaps_below(shape_of(fault.election))
        return Cell(rule.spec, axiom.spec, "error", None, evidence, error_json(axiom, fault, minimal))
    assert progress.witness is None
    if not progress.cases:
        return Cell(rule.spec, axiom.spec, "untested", None, evidence)
    return Cell(rule.spec, axiom.spec, "holds", None, evidence | ({"remark": final} if final else {}))


def _evidence(progress: Progress) -> dict[str, Any]:
    complete = progress.complete
    complete_to = next(size for size in count(2) if not complete.issuperset(shapes_of_size(size))) - 1
    most_voters = {
        m: next(n for n in count(1) if Shape(m, n) not in complete) - 1
        for m in sorted({s.candidates for s in complete})
    }
    assumes = []
    if progress.kinds & {Kind.MULTISETS, Kind.CLASSES}:
        assumes.append("anonymous")
    if progress.kinds & {Kind.SORTED_SCORES, Kind.CLASSES}:
        assumes.append("neutral")
    return {
        "complete_to": complete_to if complete_to > 1 else None,
        "shapes": [{"candidates": m, "max_voters": n} for m, n in most_voters.items() if n],
        "assumes": assumes,
        "by_scores": not progress.kinds.isdisjoint(SCORE_KINDS),
        "exhaustive_elections": progress.exhaustive,
        "partial_elections": progress.partial,
        "random_elections": len(progress.random),
        "random_sampled": progress.random_sampled,
        "random_max_candidates": max((shape.candidates for shape in progress.random), default=0),
        "random_max_voters": max((shape.voters for shape in progress.random), default=0),
        "premise_elections": progress.with_premise,
        "premise_cases": progress.cases,
    }
