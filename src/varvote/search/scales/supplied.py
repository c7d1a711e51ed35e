"""Further starting elections that the user supplies, such as counterexamples constructed by reasoning."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from varvote.core.axiom import Axiom
from varvote.core.election import Election, from_masks, voter_masks
from varvote.core.errors import InputError
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness, axiom_fault, first_violation
from varvote.search.trials.errors import error_json
from varvote.search.trials.memo import memoised
from varvote.search.trials.shrink import shrink
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

_MOST_CANDIDATES, _MOST_VOTERS = 12, 100
_CHANGES = 100


def as_starting_election(election: Election, name: str) -> Election:
    if election.n_candidates > _MOST_CANDIDATES or election.n_voters > _MOST_VOTERS:
        raise InputError(
            f"{name} is too large for a counterexample, which may have {_MOST_CANDIDATES} candidates and "
            f"{_MOST_VOTERS} voters. `varvote audit` takes elections of any size."
        )
    return from_masks(election.n_candidates, voter_masks(election))


def _tried(rule: Rule, row: Sequence[tuple[Cell, Axiom]], elections: Sequence[Election]) -> list[Cell]:
    guard = Guard(rule)
    ask = memoised(guard)

    def tried(cell: Cell, axiom: Axiom) -> Cell:
        for witness in (Witness(election, _CHANGES) for election in elections):
            try:
                if first_violation(axiom, ask, witness) is None:
                    continue
                found = verified(rule, axiom, shrink(0, rule, axiom, witness, False), False, guard.twice)
            except Exception as error:
                return replace(
                    cell, verdict="error", error=error_json(axiom, axiom_fault(error, witness.election))
                )
            if found is not None:
                evidence = {key: value for key, value in cell.evidence.items() if key != "remark"}
                return Cell(cell.rule, cell.axiom, "violated", found, evidence | {"supplied": True})
        return cell

    return [tried(cell, axiom) if cell.verdict in ("holds", "untested") else cell for cell, axiom in row]


def with_supplied(
    cells: Sequence[Cell],
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    elections: Sequence[Election],
    pool: Pool,
    call_limit: float,
) -> list[Cell]:
    """Tries each unviolated cell on these elections. They can refute a cell, but add no evidence to it."""
    rows = {r.spec: list(zip((c for c in cells if c.rule == r.spec), axioms, strict=True)) for r in rules}
    jobs = ((rule.spec, partial(_tried, rule, rows[rule.spec], elections)) for rule in rules)
    answers = dict(pool.run(jobs, Limits(call=call_limit)))
    found: list[Cell] = []
    for rule in rules:
        answer = answers[rule.spec]
        if isinstance(answer, Fault):
            answer = [
                Cell(rule.spec, axiom.spec, "error", error=error_json(rule, answer)) for axiom in axioms
            ]
        found += answer
    return found
