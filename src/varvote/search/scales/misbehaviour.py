"""A rule that fails, or does not answer, only on large elections. Runs in a worker."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import count

from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.rule import Rule
from varvote.core.scope import Aim
from varvote.search.scales.own_code import OwnCode
from varvote.search.trials.reducing import PLAINER, SMALLER, Draft, reduced
from varvote.workers.cost import lines_run
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

_SLOW, _ENDLESS = 10_000, 2_000_000
_MOST_TESTS = 400


def smallest_fault(rule: Rule, fault: Fault) -> Fault:
    """The same fault on a smaller election, if it is one that the process survives."""
    if fault.election is None or fault.kind not in ("raised", "nonsense", "altered", "inconsistent"):
        return fault
    guard, faults, tests = Guard(rule), [fault], count()

    def fails(draft: Draft) -> Draft | None:
        try:
            with suppress(LimitReached):
                lines_run(partial(guard.twice, draft.election()), _ENDLESS)
        except Faulted as faulted:
            if (faulted.fault.kind, faulted.fault.frames[-1:]) == (fault.kind, fault.frames[-1:]):
                faults.append(faulted.fault)
                return draft
        return None

    reduced(Draft.of(fault.election, Aim()), fails, (*SMALLER, *PLAINER), lambda: next(tests) > _MOST_TESTS)
    return faults[-1]


def fault_behind(rule: Rule, election: Election) -> None:
    """Tells a rule that is slow on this election from one that never ends. Only the second is a fault.

    An exponential rule slows down by degrees, so the smallest election on which it is slow at all is still
    answered. An endless loop starts at once, one voter or candidate beyond an election that took no time. In
    that case the rule is called with no meter, and the pool's limit on calls reports the hang.
    """
    guard, files, tests = Guard(rule), OwnCode(rule).files, count()

    def exceeds(lines: int, draft: Draft) -> Draft | None:
        with suppress(LimitReached):
            if lines_run(partial(guard, draft.election()), lines, files) is None:
                return draft
        return None

    slow = reduced(
        Draft.of(election, Aim()), partial(exceeds, _SLOW), SMALLER, lambda: next(tests) > _MOST_TESTS
    )
    if next(tests) <= _MOST_TESTS and exceeds(_ENDLESS, slow):
        with suppress(LimitReached):
            guard(slow.election())
