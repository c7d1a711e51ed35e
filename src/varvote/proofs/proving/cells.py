"""Adds proofs to the cells of a search."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.rule import Rule
from varvote.proofs.proving.forms import Budget, RuleForms
from varvote.proofs.proving.proof import Proof
from varvote.proofs.proving.settle import (
    MOST_CANDIDATES,
    Settlement,
    check_count,
    failed_proof,
    source_of,
    supervision,
)
from varvote.proofs.symbolic.solver import require_z3
from varvote.proofs.tracing.sources import Texts, remember
from varvote.search.cells import Cell
from varvote.workers.faults import Fault, Faulted
from varvote.workers.pool import Pool
from varvote.workers.progress import Progress, silent

_CELL_SECONDS = 300  # only for what the budget misses, such as an encoding that hangs
_JOBS_PER_RULE = 2  # fixed, so that the number of workers cannot change which cells share a budget
_ONLY_WHERE_IT_HOLDS = ("beyond", "proof", "remark", "too_costly", "unseen")
_GROWTH = 3  # of the budget, for each candidate past 4
_LEAST_SHARE = 16  # a job's budget for one cell falls to this part of the whole at worst


def _budget(candidates: int) -> Budget:
    usual, factor = Budget(), _GROWTH ** max(0, candidates - 4)
    return Budget(usual.steps * factor**2, usual.work * factor)


def _settle_all(rule: Rule, axioms: Sequence[Axiom], candidates: int, texts: Texts) -> list[Proof]:
    remember(texts)
    budget = _budget(candidates)
    forms, work = RuleForms(rule, budget), budget.work
    proofs = []
    for axiom in axioms:
        settlement = Settlement(forms, axiom, work)
        try:
            proofs.append(settlement.run(candidates, _CELL_SECONDS))
        except Faulted as faulted:  # the rule fails, perhaps only with the extra candidate of one axiom
            proofs.append(failed_proof(rule, axiom, candidates, faulted.fault))
        if settlement.ran_out_of_work:
            # A rule that is too hard for one axiom is often so for many, and must not cost a budget for each.
            work = max(work // 2, budget.work // _LEAST_SHARE)
    return proofs


def _with_proof(cell: Cell, proof: Proof) -> Cell:
    if proof.counterexample is not None:
        evidence = {key: value for key, value in cell.evidence.items() if key not in _ONLY_WHERE_IT_HOLDS}
        evidence["solver"] = {"fewest_voters": proof.fewest_voters, "proved_to": proof.proved_to}
        if proof.details.get("from_rounding"):
            evidence["rounding"] = {"certain": True, "lines": []}
        return replace(cell, verdict="violated", counterexample=proof.counterexample, evidence=evidence)
    entry: dict[str, Any] = {"verdict": "unknown"}
    if proof.proved_to:
        entry = {"verdict": "proved", "candidates": proof.proved_to, "scope": proof.scope}
    if proof.reason:
        entry["reason"] = proof.reason
    return replace(cell, evidence={**cell.evidence, "proof": entry | proof.details})


def with_proofs(
    cells: Sequence[Cell],
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    pool: Pool,
    candidates: int = 4,
    progress: Progress = silent,
    on_cell: Callable[[Cell], None] | None = None,
) -> list[Cell]:
    """The cells in their order, with `evidence["proof"]` on each that is `holds` or `untested`.

    One in which the solver finds a counterexample becomes `violated`, with `evidence["solver"]`. `on_cell` is
    called with each changed cell as soon as its job is done.
    """
    require_z3()
    check_count("candidates", candidates, MOST_CANDIDATES)
    result, axiom_of, texts = list(cells), {axiom.spec: axiom for axiom in axioms}, source_of(*rules)
    jobs = []
    for rule in rules:
        row = [i for i, c in enumerate(result) if c.rule == rule.spec and c.verdict in ("holds", "untested")]
        for start in range(min(_JOBS_PER_RULE, len(row))):
            places = row[start::_JOBS_PER_RULE]
            wanted = [axiom_of[result[place].axiom] for place in places]
            jobs.append(((rule, places, wanted), partial(_settle_all, rule, wanted, candidates, texts)))
    finished = pool.run(jobs, supervision(6 * _CELL_SECONDS))
    for done, ((rule, places, wanted), proofs) in enumerate(finished, 1):
        if isinstance(proofs, Fault):
            proofs = [failed_proof(rule, axiom, candidates, proofs) for axiom in wanted]
        for place, proof in zip(places, proofs, strict=True):
            result[place] = _with_proof(result[place], proof)
            if on_cell is not None:
                on_cell(result[place])
        progress(f"proving {rule.spec}", done / len(jobs))
    return result
