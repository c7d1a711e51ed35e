"""Runs saved counterexamples again."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.errors import LimitReached
from varvote.core.rule import Rule
from varvote.search.cells import Cell, Counterexample
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness, axiom_fault
from varvote.search.trials.errors import error_json
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

_CHANGES = 5000


class Saved(NamedTuple):
    rule: Rule
    axiom: Axiom
    counterexample: Counterexample


def _again(saved: Saved) -> Cell:
    rule, axiom, found = saved
    sampling = found.sampling or {}
    attempts = [Witness(found.election, _CHANGES)]
    if sampling:
        attempts.insert(0, Witness.from_sampling(found.election, sampling))
    try:
        for witness in attempts:
            # What was minimal for the old rule says nothing of an edited one.
            if again := verified(rule, axiom, witness, False, Guard(rule).twice):
                return Cell(rule.spec, axiom.spec, "violated", again)
    except LimitReached as limit:
        return Cell(
            rule.spec,
            axiom.spec,
            "error",
            error=error_json(rule, Fault("timeout", f"reached a limit. {limit}")),
        )
    except Exception as error:
        return Cell(
            rule.spec, axiom.spec, "error", error=error_json(axiom, axiom_fault(error, found.election))
        )
    # One election that no longer fails is no evidence that the axiom holds.
    return Cell(rule.spec, axiom.spec, "untested")


def replay(saved: Sequence[Saved], pool: Pool, call_limit: float) -> list[Cell]:
    """`violated` for each that still shows a violation, and `untested` for each that does not."""
    answers = dict(
        pool.run(((i, partial(_again, entry)) for i, entry in enumerate(saved)), Limits(call=call_limit))
    )
    return [
        Cell(entry.rule.spec, entry.axiom.spec, "error", error=error_json(entry.rule, answer))
        if isinstance(answer := answers[i], Fault)
        else answer
        for i, entry in enumerate(saved)
    ]
