"""One axiom on an election that comes from outside the sweeps, with no aim and no known cost."""

from __future__ import annotations

from varvote.core.axiom import Axiom, RuleFunction
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.internal import function_of
from varvote.search.scales.boundaries import aim_at
from varvote.search.scales.own_code import FilesBeside
from varvote.search.trials.driver import Trial, Witness, try_axiom
from varvote.workers.cost import lines_run

_FEW_CANDIDATES = 8
_MOST_LINES = 1_000_000


def lone_trial(
    axiom: Axiom, rule: RuleFunction, election: Election, limit: int
) -> tuple[int, Witness | None]:
    """How often the premise arose, and a witness if there is one. What the axiom raises passes through."""
    try:
        witness = Witness(election, limit, interchangeable=True, aim=aim_at(election, rule(election)))
    except LimitReached:
        return 0, None
    trials: list[Trial] = []

    def attempt() -> None:
        trials.append(try_axiom(axiom, rule, election, witness.scope()))

    if election.n_candidates <= _FEW_CANDIDATES:
        attempt()
    elif lines_run(attempt, _MOST_LINES, FilesBeside(function_of(axiom))) is None:
        return 0, None  # the axiom takes exponential time
    return trials[0].cases, witness if trials[0].violations else None
