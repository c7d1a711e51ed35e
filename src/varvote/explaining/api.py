"""Explains each rule's winners, a rule to a job."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.internal import function_of, run_masks
from varvote.core.limits import seconds_left, time_limit
from varvote.core.rule import Rule
from varvote.explaining.chances import Chances, find_chances, resampled_scores
from varvote.explaining.margins import Margin, find_margin
from varvote.explaining.observer import Observer
from varvote.explaining.reasons import Reason, find_reason
from varvote.search.winners import hard_limit
from varvote.workers.faults import Fault, describe
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent

FEW_RULES = 3
"""Up to this many rules each get a thorough explanation. More share about the same work."""
_CALLS, _SAMPLES = 800, 1000
_THOROUGH = 10  # times the calls
_LARGE = 500_000  # ballots times candidates, from which a sample takes milliseconds to draw
_DRAWING_SECONDS = 30  # for the samples of a large election, which no rule is charged for
_UNKNOWN = Margin(changes=None, at_least=1, exact=False)


class Effort(NamedTuple):
    """The work for one rule."""

    seconds: float
    thorough: bool = True
    samples: int | None = None
    """By default 1,000, or 200 where each costs much."""
    seed: int = 0


@dataclass(frozen=True)
class Explanation:
    reason: Reason | None = None
    margin: Margin = _UNKNOWN
    chances: Chances | None = None
    error: str | None = None
    """Why there is nothing else."""


def explain(rule: Rule, election: Election, effort: Effort) -> Explanation:
    """The rule's reason, margin and chances on this election. Runs in a worker.

    >>> from varvote import Election, get_rule
    >>> election = Election([{0}, {1}], candidates=2, counts=[7, 4])
    >>> margin = explain(get_rule("av"), election, Effort(seconds=60)).margin
    >>> margin.changes, margin.exact
    (3, True)
    """
    try:
        with time_limit(effort.seconds):
            observer = Observer(rule, election, effort.seed)
    except LimitReached:
        return Explanation(error=f"{rule.spec} is too slow to be explained in {effort.seconds:g} s.")
    large = len(run_masks(election)) * election.n_candidates > _LARGE
    costly = large or (observer.reads_ballots and not effort.thorough)
    samples = effort.samples or (_SAMPLES // 5 if costly else _SAMPLES)
    if not observer.reads_ballots:
        resampled_scores(election, samples, effort.seed)
    # Each part leaves the time that it does not need to the next.
    with time_limit(effort.seconds):
        with time_limit(seconds_left() / 4):
            reason = find_reason(observer)
        with time_limit(max(0, seconds_left()) * 2 / 3):
            margin = find_margin(observer, _CALLS * _THOROUGH if effort.thorough else _CALLS)
        return Explanation(reason, margin, find_chances(observer, samples))


def explain_all(
    rules: Sequence[Rule], election: Election, effort: Effort, pool: Pool, progress: Progress = silent
) -> dict[str, Explanation]:
    """Each rule's explanation, by its spec. A rule that fails on the way spoils only its own."""
    jobs = [(rule, partial(explain, rule, election, effort)) for rule in rules]
    found: dict[str, Explanation] = {}
    # One call that hangs is stopped long before the whole job would be.
    limits = Limits(
        call=hard_limit(effort.seconds).job, job=hard_limit(2 * effort.seconds + _DRAWING_SECONDS).job
    )
    for rule, result in pool.run(jobs, limits):
        if isinstance(result, Fault):
            result = Explanation(error=describe(rule.spec, function_of(rule), result))
        found[rule.spec] = result
        progress(f"explained {len(found)} of {len(rules)} rules", len(found) / len(rules))
    return found
