"""Whether a rule of the catalogue has some axioms on every election up to a size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from varvote.core.axiom import Axiom
from varvote.core.catalogue import is_shipped
from varvote.core.election import Election, from_masks
from varvote.core.errors import LimitReached
from varvote.core.limits import time_limit
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.proofs.designing.tables import findings, key_of, scope_for, shapes_within
from varvote.search.elections.enumeration import Kind, Shape, elections_of
from varvote.search.trials.memo import memoised
from varvote.workers.guard import Guard

Fit = Literal["fits", "fits_with_ties", "fails", "unchecked"]


def fit(rule: Rule, axioms: Sequence[Axiom], limit: Shape, seconds: float | None) -> Fit:
    """Runs in a worker."""
    ask, tied, shipped = memoised(Guard(rule)), False, is_shipped(rule)

    def watched(election: Election) -> Outcome:
        nonlocal tied
        outcome = ask(election)
        tied = tied or outcome.tied
        return outcome

    try:
        with time_limit(seconds):
            for shape in shapes_within(limit):
                for axiom in axioms:
                    kind = Kind.CLASSES if shipped and is_shipped(axiom) else Kind.LABELLED
                    for start in elections_of(kind, shape):
                        anonymous = watched(start) == ask(from_masks(*key_of(start)))
                        if not anonymous or findings(axiom, watched, start, scope_for(axiom, shipped), 1):
                            return "fails"
    except LimitReached:
        return "unchecked"
    return "fits_with_ties" if tied else "fits"
