"""An axiom as a Hypothesis property, under the caller's own settings, seed and example database."""

from __future__ import annotations

from typing import NamedTuple

from hypothesis import HealthCheck, given, settings
from hypothesis.errors import Flaky
from hypothesis.strategies import SearchStrategy

from varvote.core.axiom import HELD, Axiom
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.rule import Rule
from varvote.core.scope import within
from varvote.search.trials.driver import Witness
from varvote.search.trials.memo import memoised
from varvote.workers.guard import Guard

_CHANGES = 64


class Run(NamedTuple):
    witness: Witness | None
    cases: int
    """How often the premise arose."""


class _Falsified(AssertionError):
    pass


def run_property(rule: Rule, axiom: Axiom, elections: SearchStrategy[Election]) -> Run:
    """The witness is Hypothesis's shrunk example. A rule that misbehaves raises `Faulted`."""
    failures: list[Witness] = []
    cases = 0

    def holds(election: Election) -> None:
        nonlocal cases
        witness = Witness(election, _CHANGES)
        with within(witness.scope()):
            try:
                for finding in axiom(memoised(Guard(rule, may_print=True)), election):
                    cases += 1
                    if finding is not HELD:
                        failures.append(witness)
                        raise _Falsified
            except LimitReached:
                return

    # Hypothesis files examples under the function's name, and each pair needs a file of its own.
    holds.__name__ = holds.__qualname__ = (
        "holds_" + f"{rule.__module__} {rule.spec} {axiom.spec}".encode().hex()
    )
    slow = {*settings().suppress_health_check, HealthCheck.too_slow}
    try:
        settings(deadline=None, suppress_health_check=list(slow))(given(elections)(holds))()
    except (_Falsified, Flaky):
        if not failures:
            raise
    return Run(failures[-1] if failures else None, cases)
