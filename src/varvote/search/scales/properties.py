"""An axiom as a Hypothesis property, under the caller's own settings, seed and example database."""

from __future__ import annotations

from typing import NamedTuple

from hypothesis import HealthCheck, given, settings
from hypothesis.errors import Flaky
from hypothesis.strategies import SearchStrategy

from varvote.core.axiom import Axiom
from varvote.core.election import Election
from varvote.core.rule import Rule
from varvote.search.scales.lone_trial import lone_trial
from varvote.search.trials.driver import Witness
from varvote.search.trials.memo import memoised
from varvote.workers.guard import Guard

_CHANGES = 24


class PropertyResult(NamedTuple):
    witness: Witness | None
    cases: int
    """How often the premise arose."""


class _Falsified(AssertionError):
    """Tells Hypothesis to shrink this example."""


def run_property(rule: Rule, axiom: Axiom, elections: SearchStrategy[Election]) -> PropertyResult:
    """The witness is Hypothesis's shrunk example. A rule that misbehaves raises `Faulted`."""
    failures: list[Witness] = []
    cases = 0

    def holds(election: Election) -> None:
        nonlocal cases
        met, witness = lone_trial(axiom, memoised(Guard(rule)), election, _CHANGES)
        cases += met
        if witness is not None:
            failures.append(witness)
            raise _Falsified

    # Hypothesis files examples under the function's name, and each pair needs a file of its own.
    pair = f"{rule.__module__} {rule.spec} {axiom.spec}"
    holds.__name__ = holds.__qualname__ = "holds_" + pair.encode().hex()
    slow = {*settings().suppress_health_check, HealthCheck.too_slow}
    try:
        settings(deadline=None, suppress_health_check=list(slow))(given(elections)(holds))()
    except (_Falsified, Flaky):
        if not failures:
            raise
    return PropertyResult(failures[-1] if failures else None, cases)
