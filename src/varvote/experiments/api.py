"""`varvote.sizes`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from varvote.core.catalogue import RuleLike
from varvote.core.election import Election
from varvote.core.errors import InputError, unknown
from varvote.experiments.measuring import Question
from varvote.experiments.planning import plan
from varvote.experiments.results import MEASURES, Sizes
from varvote.experiments.running import Setting
from varvote.experiments.running import measure as run_settings
from varvote.experiments.sources import Sampled
from varvote.experiments.values import read_whole
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool, open_pool
from varvote.workers.process import Limits
from varvote.workers.progress import progress_bar

Values = float | str | Iterable[Any]

MOST_SAMPLES, MOST_SEED = 10**12, 2**64 - 1


def sizes(
    rules: RuleLike | Iterable[RuleLike] | None = None,
    *,
    candidates: Values | None = None,
    voters: Values | None = None,
    p: Values | None = None,
    samples: int = 1000,
    culture: str | Callable[..., Any] | None = None,
    resample: Any = None,
    sweep: Mapping[str, Values] | None = None,
    measure: str = "smallest",
    seed: int = 0,
    time_limit: float | None = 60,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Sizes:
    """How many candidates each rule elects on random elections. All rules meet the same elections.

    By default 20 voters approve each of 20 candidates with probability p = 1/2. `candidates`, `voters`, `p`
    and each entry of `sweep`, a parameter of a rule or of the culture, take one value, several, or a range
    such as "0.05:0.95:0.05". Every combination gets a row.

    `culture` is a spec such as "urn:alpha=0.1", or a function `(voters, candidates, seed=...)` that returns
    a set of candidates for each voter. `resample` is an election, or whatever `read` takes, to draw voters
    from instead. `measure` says which of the tied winners counts: "smallest", "largest" or "one".

    A rule that fails, or needs over `time_limit` seconds for one election, gets a row with an `error`.
    The seed fixes the result, whatever the number of `workers`; 0 runs in this process.

    >>> (row,) = sizes("uv", candidates=5, p=1, workers=0)
    >>> row.mean, row.distribution
    (5.0, {5: 1000})
    """
    samples, seed = read_whole("samples", samples, 1, MOST_SAMPLES), read_whole("seed", seed, 0, MOST_SEED)
    if not isinstance(measure, str) or measure not in MEASURES:
        raise unknown("measure", str(measure), MEASURES)
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
        raise InputError(f"time_limit must be a number of seconds above 0, or None, not {time_limit!r}.")
    settings = plan(
        rules, _model(culture, resample), voters, candidates, p, {} if sweep is None else sweep, seed
    )
    question = Question(measure, seconds=None if time_limit is None else float(time_limit))
    # The source travels too, since a user's sampler may be as hard to copy as a rule.
    cargo: list[Any] = [*(entrant.rule for entrant in settings[0].entrants), settings[0].source]
    with open_pool(cargo, workers, scheduler) as pool, progress_bar(progress) as show:
        _try_sampler(settings, pool, question.seconds)
        rows = run_settings(settings, samples, question, pool, show)
    places = {entrant.series: place for place, entrant in enumerate(settings[0].entrants)}
    return Sizes(tuple(sorted(rows, key=lambda row: places[row.series])), seed)


def _model(culture: Any, resample: Any) -> Any:
    if resample is None:
        if culture is None or isinstance(culture, str) or callable(culture):
            return "impartial" if culture is None else culture
        raise InputError(
            "culture must be a spec, such as 'urn:alpha=0.1', or a function. For real ballots, use resample."
        )
    if culture is not None:
        raise InputError("Elections come from a culture or from a resampled file. Give only one of them.")
    if isinstance(resample, Election):
        return resample
    from varvote.formats import read

    return read(resample)


def _try_sampler(settings: Sequence[Setting], pool: Pool, seconds: float | None) -> None:
    """Otherwise a sampler's hang or crash would be blamed on the rules."""
    jobs = [(None, s.source.check_seeded) for s in settings if isinstance(s.source, Sampled)]
    for _, fault in pool.run(jobs, Limits(job=None if seconds is None else seconds + 5)):
        if isinstance(fault, Fault):
            raise InputError(f"The sampler {fault.message} Try it on its own first.")
