"""Tries every election that is known to break one axiom on the rule's other axioms.

Otherwise one output could show an empty winner in a counterexample, and a tick for non-emptiness below it.
The user's own elections (`--include`) are tried in the same way. Either kind can refute a cell, and adds
nothing to the evidence of a cell that it does not refute.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from varvote.core.axiom import Axiom, RuleFunction
from varvote.core.election import Election, from_masks
from varvote.core.internal import run_counts, run_masks
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.engine.efforts import CALL_LIMIT, Effort
from varvote.search.scales.amounts import AMOUNTS, Amounts
from varvote.search.scales.lone_trial import lone_trial
from varvote.search.scales.rounding import with_rounding
from varvote.search.scales.settling import covered, is_open, refuted
from varvote.search.trials.driver import axiom_fault
from varvote.search.trials.errors import error_json
from varvote.search.trials.memo import memoised
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

_CHANGES = 100


class _Lead(NamedTuple):
    election: Election
    source: str | None
    """The axiom whose counterexample cites it, or None for the user's own."""


def cross_checked(
    cells: Sequence[Cell],
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    pool: Pool,
    effort: Effort,
    *,
    call_limit: float = CALL_LIMIT,
    supplied: Sequence[Election] = (),
) -> list[Cell]:
    """The cells, in the same order, once no cited or supplied election refutes a tick of the same rule.

    Each violation that comes from the rounding of floats is marked too. Call this after any stage that adds
    counterexamples. The arguments are those of `search_at_scale`.
    """
    by_spec = {axiom.spec: axiom for axiom in axioms}
    rows = {rule.spec: [cell for cell in cells if cell.rule == rule.spec] for rule in rules}
    unnamed = [from_masks(e.n_candidates, run_masks(e), run_counts(e)) for e in supplied]
    jobs = (
        (rule, partial(_checked_row, rule, rows[rule.spec], by_spec, unnamed, AMOUNTS[effort.name]))
        for rule in rules
        if supplied or any(cell.counterexample for cell in rows[rule.spec])
    )
    for rule, answer in pool.run(jobs, Limits(call=call_limit)):
        if not isinstance(answer, Fault):
            rows[rule.spec] = answer
        elif answer.kind != "hung" or supplied:  # a cited election may simply be too costly
            error = error_json(rule, answer)
            rows[rule.spec] = [
                replace(cell, verdict="error", error=error) if is_open(cell) else cell
                for cell in rows[rule.spec]
            ]
    checked = {(cell.rule, cell.axiom): cell for row in rows.values() for cell in row}
    return [checked.get((cell.rule, cell.axiom), cell) for cell in cells]


def _checked_row(
    rule: Rule, row: list[Cell], axioms: dict[str, Axiom], supplied: list[Election], amounts: Amounts
) -> list[Cell]:
    """Runs in a worker. A new counterexample cites new elections, so this goes on until none is left."""
    ask = memoised(Guard(rule))
    leads = [_Lead(election, None) for election in supplied] + [lead for cell in row for lead in _cited(cell)]
    row, tried = list(row), set()
    for election, source in leads:  # which grows
        if election in tried:
            continue
        tried.add(election)
        for place, cell in enumerate(row):
            if is_open(cell) and election.n_voters > covered(cell).get(election.n_candidates, 0):
                row[place] = _tried(cell, rule, axioms[cell.axiom], ask, _Lead(election, source), amounts)
                leads += _cited(row[place])
    return [with_rounding(cell, rule, axioms[cell.axiom]) for cell in row]


def _cited(cell: Cell) -> Iterator[_Lead]:
    for step in cell.counterexample.steps if cell.counterexample else ():
        election = step.election
        yield _Lead(from_masks(election.n_candidates, run_masks(election), run_counts(election)), cell.axiom)


def _tried(cell: Cell, rule: Rule, axiom: Axiom, ask: RuleFunction, lead: _Lead, amounts: Amounts) -> Cell:
    try:
        _, witness = lone_trial(axiom, ask, lead.election, _CHANGES)
    except Exception as error:
        return replace(cell, verdict="error", error=error_json(axiom, axiom_fault(error, lead.election)))
    if witness is None:
        return cell
    found = refuted(cell, rule, axiom, witness, None, amounts)
    origin = {"supplied": True} if lead.source is None else {"reused_from": lead.source}
    return replace(found, evidence=found.evidence | origin)
