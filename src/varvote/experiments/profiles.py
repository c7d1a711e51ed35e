"""A rule's size profile for the report: its mean size at a fixed grid of electorates and probabilities.

The result is plain data, which `reporting.studies.size_behaviour` puts into words.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from varvote.core.errors import LimitReached, unknown
from varvote.core.limits import seconds_left, time_limit
from varvote.core.rule import Rule
from varvote.experiments.pricing import lines_per_call
from varvote.experiments.settings import Entrant, Failure
from varvote.experiments.size_batches import has_batch_form
from varvote.experiments.size_counting import SizeQuestion
from varvote.experiments.sources import Impartial
from varvote.experiments.statistics import mean_and_std
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

Profile = dict[str, Any]

CANDIDATES = 10
CHANCES = tuple(tenths / 10 for tenths in range(1, 10))
ELECTORATES = (20, 100)
VOTERS = (10, 20, 50, 100, 200)
_TYPICAL_VOTERS, _TYPICAL_CHANCE = 20, 0.5
_POINTS = sorted({(n, p) for n in ELECTORATES for p in CHANCES} | {(n, _TYPICAL_CHANCE) for n in VOTERS})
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
    "standard": _Work(1_000, 128, 3_000_000, 30),
    "deep": _Work(10_000, 512, 15_000_000, 300),
}


def measure_profiles(
    rules: Sequence[Rule], pool: Pool, seed: int, effort: str
) -> dict[str, Profile | Failure]:
    """Each rule's profile, by spec, or why it has none. A rule that costs too much fails as "slow"."""
    if effort not in _WORK:
        raise unknown("effort", str(effort), _WORK)
    work = _WORK[effort]
    jobs = [(rule.spec, partial(_profile, rule, seed, work)) for rule in rules]
    found: dict[str, Profile | Failure] = {}
    for spec, result in pool.run(jobs, Limits(call=work.seconds / 3, job=work.seconds + 5)):
        if isinstance(result, Fault):
            found[spec] = Failure("slow") if result.kind in ("hung", "timeout") else Failure("rule", result)
        else:
            found[spec] = result
    return found


def _profile(rule: Rule, seed: int, work: _Work) -> Profile | Failure:
    batched = has_batch_form(rule)
    entrant, question = Entrant(rule, rule.spec, {}), SizeQuestion(ties=False)
    measured = {}
    with time_limit(work.seconds):
        samples = work.batched if batched else _affordable(rule, work)
        if samples < _FEWEST_SAMPLES:
            return Failure("slow")
        for voters, chance in _POINTS:
            (counts,) = question.count([entrant], Impartial(chance, voters, CANDIDATES, seed), range(samples))
            if seconds_left() <= 0:
                return Failure("slow")
            if isinstance(counts, Failure):
                return counts
            measured[voters, chance] = [round(number, 3) for number in mean_and_std(counts.sizes)]

    def curve(points: list[tuple[int, float]]) -> dict[str, list[float]]:
        return {"mean": [measured[at][0] for at in points], "std": [measured[at][1] for at in points]}

    mean, std = measured[_TYPICAL_VOTERS, _TYPICAL_CHANCE]
    by_voters = curve([(voters, _TYPICAL_CHANCE) for voters in VOTERS])
    return {
        "candidates": CANDIDATES,
        "culture": "impartial",
        "measure": "smallest",
        "method": "batch" if batched else "per-election",
        "samples": samples,
        "typical": {"voters": _TYPICAL_VOTERS, "p": _TYPICAL_CHANCE, "mean": mean, "std": std},
        "by_p": [
            {"voters": voters, "p": list(CHANCES), **curve([(voters, chance) for chance in CHANCES])}
            for voters in ELECTORATES
        ],
        "by_voters": {"p": _TYPICAL_CHANCE, "voters": list(VOTERS), **by_voters},
    }


def _affordable(rule: Rule, work: _Work) -> int:
    """The elections that the rule gets at each point, by the lines that it runs on one."""
    # A fixed election, so that the seed does not decide whether a rule is measured.
    (probe,) = Impartial(_TYPICAL_CHANCE, ELECTORATES[-1], CANDIDATES, 0).elections(10**6, 10**6 + 1)
    try:
        lines = lines_per_call(Guard(rule), probe, work.lines // _FEWEST_SAMPLES)
    except LimitReached:
        return 0
    if lines is None:
        return 0
    samples = work.single
    while samples * lines > work.lines:
        samples //= 2
    return samples
