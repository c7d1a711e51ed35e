"""A rule's size profile for the comparison report: its typical size, and how that moves."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from types import FrameType
from typing import Any, NamedTuple

from varvote.core.election import Election
from varvote.core.errors import LimitReached, unknown
from varvote.core.limits import seconds_left, time_limit
from varvote.core.rule import Rule
from varvote.experiments.behaviour import describe_behaviour
from varvote.experiments.failures import explain
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

CANDIDATES = 10
CHANCES = tuple(tenths / 10 for tenths in range(1, 10))
ELECTORATES = (20, 100)
VOTERS = (10, 20, 50, 100, 200)
_TYPICAL = 20, 0.5
_POINTS = sorted({(n, p) for n in ELECTORATES for p in CHANCES} | {(n, _TYPICAL[1]) for n in VOTERS})
_FEWEST_SAMPLES = 4


class _Work(NamedTuple):
    batched: int
    """Elections at each point for a rule with a batch form."""
    single: int
    """The same for any other rule, halved until it fits `lines`."""
    lines: int
    """Lines of Python that a rule may run for each point."""
    seconds: int
    """Only a net under the above, for a rule that hangs or spends its time outside Python."""


_WORK = {
    "quick": _Work(300, 12, 150_000, 10),
    "standard": _Work(1_000, 48, 1_500_000, 30),
    "deep": _Work(10_000, 512, 15_000_000, 300),
}


def size_profiles(rules: Sequence[Rule], pool: Pool, seed: int, effort_name: str) -> dict[str, Any]:
    """Plain JSON data for each rule, by spec. `status` is measured, too-costly or error.

    Every entry has a `description`. Only a measured one has `typical`, `by_p` and `by_voters`.
    """
    if effort_name not in _WORK:
        raise unknown("effort", str(effort_name), _WORK)
    work = _WORK[effort_name]
    jobs: list[tuple[Rule, Callable[[], dict[str, Any] | Fault]]] = [
        (rule, partial(_profile, rule, seed, work)) for rule in rules
    ]
    found = {}
    for rule, result in pool.run(jobs, Limits(call=work.seconds / 3, job=work.seconds + 5)):
        if not isinstance(result, Fault):
            found[rule.spec] = result
        elif result.kind in ("hung", "timeout"):
            found[rule.spec] = _too_costly()
        else:
            found[rule.spec] = _failed(explain(rule, result))
    return {rule.spec: found[rule.spec] for rule in rules}


def _failed(message: str) -> dict[str, Any]:
    return {"status": "error", "description": f"Not measured: {message}"}


def _too_costly() -> dict[str, Any]:
    return {
        "status": "too-costly",
        "description": f"Not measured: too slow with {CANDIDATES} candidates and up to {VOTERS[-1]} voters "
        "at this effort. `varvote sizes` can measure smaller elections.",
    }


def _profile(rule: Rule, seed: int, work: _Work) -> dict[str, Any] | Fault:
    from varvote.experiments.measuring import Question, count_batches, count_each, in_batches
    from varvote.experiments.sources import Impartial
    from varvote.experiments.statistics import mean_and_std

    batched, measured = in_batches(rule), {}
    count = count_batches if batched else count_each
    with time_limit(work.seconds):
        try:
            # One fixed pair of elections, so that the seed does not decide whether a rule is measured.
            probes = Impartial(_TYPICAL[1], ELECTORATES[-1], CANDIDATES, 0).elections(10**6, 10**6 + 2)
            samples = work.batched if batched else _affordable(rule, work, *probes)
        except LimitReached:
            samples = 0
        if samples < _FEWEST_SAMPLES:
            return _too_costly()
        for n, p in _POINTS:
            (counts,) = count([rule], Impartial(p, n, CANDIDATES, seed), 0, samples, Question(ties=False))
            if counts.fault is not None:
                return _too_costly() if seconds_left() <= 0 else counts.fault
            measured[n, p] = [round(number, 3) for number in mean_and_std(counts.sizes)]

    def curve(points: list[tuple[int, float]]) -> dict[str, list[float]]:
        return {"mean": [measured[at][0] for at in points], "std": [measured[at][1] for at in points]}

    (n, p), (mean, std) = _TYPICAL, measured[_TYPICAL]
    profile = {
        "status": "measured",
        "candidates": CANDIDATES,
        "culture": "impartial",
        "measure": "smallest",
        "method": "batch" if batched else "per-election",
        "samples": samples,
        "typical": {"voters": n, "p": p, "mean": mean, "std": std},
        "by_p": [
            {"voters": voters, "p": list(CHANCES), **curve([(voters, chance) for chance in CHANCES])}
            for voters in ELECTORATES
        ],
        "by_voters": {"p": p, "voters": list(VOTERS), **curve([(voters, p) for voters in VOTERS])},
    }
    return {**profile, "description": describe_behaviour(profile)}


class _Spent(KeyboardInterrupt):
    """Passes through the guard, and through any `except Exception` in a rule."""


def _affordable(rule: Rule, work: _Work, warm_up: Election, probe: Election) -> int:
    """The samples that the rule gets, by the lines that it runs on one election, which no load changes."""
    guard, lines = Guard(rule, may_print=True), 0
    guard(warm_up).least_size  # noqa: B018  imports and tables are paid for only once

    def count_line(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal lines
        lines += 1
        if lines * _FEWEST_SAMPLES > work.lines:
            raise _Spent
        return count_line

    earlier = sys.gettrace()
    try:
        sys.settrace(count_line)
        guard(probe).least_size  # noqa: B018
    except _Spent:
        return 0
    finally:
        sys.settrace(earlier)
    samples = work.single
    while samples * lines > work.lines:
        samples //= 2
    return samples
