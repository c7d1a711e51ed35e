"""Adds proofs to the cells of a search."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.rule import Rule
from varvote.proofs.proving.settle import (
    MOST_CANDIDATES,
    Proof,
    check_count,
    fault_reason,
    settle,
    supervision,
)
from varvote.proofs.proving.spot_check import CheckedRule
from varvote.proofs.symbolic.solver import require_z3
from varvote.search.cells import Cell
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool
from varvote.workers.progress import Progress, silent

_WORK = 64_000_000  # z3's own count, so that a busy machine gives the same report
_CELL_SECONDS = 900  # only for what that count misses, such as an encoding that hangs
_CELLS_PER_JOB = 6


def _settle_all(rule: Rule, axioms: Sequence[Axiom], candidates: int) -> list[Proof]:
    checked = CheckedRule(rule)
    return [settle(checked, axiom, candidates, _CELL_SECONDS, _WORK) for axiom in axioms]


def _with_proof(cell: Cell, proof: Proof) -> Cell:
    if proof.counterexample is not None:
        evidence = {key: value for key, value in cell.evidence.items() if key not in ("remark", "proof")}
        evidence["solver"] = {"fewest_voters": proof.fewest_voters, "proved_to": proof.proved_to}
        return replace(cell, verdict="violated", counterexample=proof.counterexample, evidence=evidence)
    entry: dict[str, Any] = {"verdict": "unknown"}
    if proof.proved_to:
        entry = {"verdict": "proved", "candidates": proof.proved_to, "scope": proof.scope}
    if proof.reason:
        entry["reason"] = proof.reason
    return replace(cell, evidence={**cell.evidence, "proof": entry})


def with_proofs(
    cells: Sequence[Cell],
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    pool: Pool,
    candidates: int = 4,
    progress: Progress = silent,
) -> list[Cell]:
    """The cells in their order, with `evidence["proof"]` on each that is `holds` or `untested`. One in which
    the solver finds a counterexample becomes `violated`, with `evidence["solver"]`."""
    require_z3()
    check_count("candidates", candidates, MOST_CANDIDATES)
    result, axiom_of = list(cells), {axiom.spec: axiom for axiom in axioms}
    jobs = []
    for rule in rules:
        row = [i for i, c in enumerate(result) if c.rule == rule.spec and c.verdict in ("holds", "untested")]
        for start in range(0, len(row), _CELLS_PER_JOB):
            places = row[start : start + _CELLS_PER_JOB]
            wanted = [axiom_of[result[place].axiom] for place in places]
            jobs.append(((rule, places), partial(_settle_all, rule, wanted, candidates)))
    finished = pool.run(jobs, supervision(_CELL_SECONDS * _CELLS_PER_JOB))
    for done, ((rule, places), proofs) in enumerate(finished, 1):
        if isinstance(proofs, Fault):
            reason = fault_reason(rule, proofs)
            proofs = [Proof(rule.spec, result[i].axiom, "unknown", candidates, reason=reason) for i in places]
        for place, proof in zip(places, proofs, strict=True):
            result[place] = _with_proof(result[place], proof)
        progress(f"proving {rule.spec}", done / len(jobs))
    return result
