"""`varvote.sizes` and `varvote.rates`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from varvote.core.catalogue import AxiomLike, RuleLike
from varvote.core.definition import Definition
from varvote.core.election import Election
from varvote.core.errors import InputError, unknown
from varvote.experiments.planning import Model, Options, Shape, plan
from varvote.experiments.rate_counting import REACH, RateQuestion
from varvote.experiments.results import AnyRow, Rates, Sizes
from varvote.experiments.running import run_study
from varvote.experiments.settings import Setting, StudyQuestion
from varvote.experiments.size_counting import MEASURES, SizeQuestion
from varvote.experiments.sources import Sampled
from varvote.experiments.values import read_whole
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool, open_pool
from varvote.workers.process import Limits
from varvote.workers.progress import progress_bar

Values = float | str | Iterable[Any]

MOST_SAMPLES, MOST_SEED = 10**12, 2**64 - 1
RATES_SHAPE = Shape(candidates=5, voters=10)
"""The largest round size at which the standard effort tries every change but the orders of the voters."""
_RATE_SAMPLES = ((20, 1000), (400, 200), (math.inf, 100))  # the default, for up to so many pairs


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

    `candidates`, `voters`, `p` and each entry of `sweep` take one value, several, or a range such as
    "0.05:0.95:0.05". Every combination gets a row.

    Args:
        rules: Specs, files or functions. By default, the catalogue.
        candidates: 20 by default.
        voters: 20 by default, or as many as in the resampled election.
        p: The chance of each approval, or the culture's share of approvals. 1/2 by default.
        samples: The number of elections for each row.
        culture: A spec such as "urn:alpha=0.1", or a function `(voters, candidates, seed=...)` that returns
            a set of candidates for each voter. By default each approval is independent.
        resample: An election, or whatever `read` takes, to draw voters from instead.
        sweep: Values for parameters of the rules or of the culture, as in `{"q": [0.5, 0.9]}`.
        measure: Which of the tied winners counts: "smallest", "largest" or "one".
        seed: Fixes the result, whatever the number of workers.
        time_limit: Seconds for one rule on one election, or None.
        workers: The number of processes: all cores by default, and this process for 0.
        scheduler: The address of a Dask cluster to run on instead.
        progress: Whether to show a progress bar on stderr.

    Returns:
        The rows, which also print as a table and have `to_json`, `to_csv` and `plot`. A rule that fails or
        runs out of time gets a row with an `error`.

    >>> (row,) = sizes("uv", candidates=5, p=1, workers=0)
    >>> row.mean, row.distribution
    (5.0, {5: 1000})
    """
    samples, seed = read_whole("samples", samples, 1, MOST_SAMPLES), read_whole("seed", seed, 0, MOST_SEED)
    if not isinstance(measure, str) or measure not in MEASURES:
        raise unknown("measure", str(measure), MEASURES)
    question = SizeQuestion(measure, seconds=_read_seconds(time_limit))
    settings = plan(Options(_model(culture, resample), candidates, voters, p, sweep, seed), rules)
    return Sizes(_rows(settings, samples, question, workers, scheduler, progress), seed)


def rates(
    rules: RuleLike | Iterable[RuleLike] | None = None,
    axioms: AxiomLike | Iterable[AxiomLike] | None = None,
    *,
    candidates: Values | None = None,
    voters: Values | None = None,
    p: Values | None = None,
    samples: int | None = None,
    culture: str | Callable[..., Any] | None = None,
    resample: Any = None,
    sweep: Mapping[str, Values] | None = None,
    effort: str = "standard",
    seed: int = 0,
    time_limit: float | None = 60,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Rates:
    """For each rule and axiom, the share of random elections from which a violation starts.

    The elections are those of `sizes`, and the parameters not listed here mean the same as there.

    Args:
        rules: Specs, files or functions. By default, the catalogue.
        axioms: Likewise.
        candidates: 5 by default.
        voters: 10 by default, or as many as in the resampled election.
        samples: The number of elections for each row. By default 1,000; but 200 for over 20 pairs of a rule
            and an axiom, and 100 for over 400.
        sweep: Values for parameters of the rules, the axioms or the culture.
        effort: How many of an election's changes are tried: "quick", "standard" or "deep".
        time_limit: Seconds for one rule and one axiom on one election, or None.

    Returns:
        The rows, which also print as findings and have `to_json`, `to_csv` and `plot`. Each has a `rate` and
        a 95% interval from `low` to `high`. `lower_bound` is true where changes were sampled or a limit was
        reached. A fault in a rule or an axiom gives its row an `error`.

    >>> (row,) = rates("nav", "resoluteness", candidates=4, voters=10, workers=0)
    >>> row.low < 0.677 < row.high, row.lower_bound
    (True, False)
    """
    seed = read_whole("seed", seed, 0, MOST_SEED)
    if not isinstance(effort, str) or effort not in REACH:
        raise unknown("effort", str(effort), REACH)
    question = RateQuestion(REACH[effort], _read_seconds(time_limit))
    options = Options(_model(culture, resample), candidates, voters, p, sweep, seed, RATES_SHAPE)
    settings = plan(options, rules, axioms, with_axioms=True)
    if samples is None:
        pairs = len({(entrant.series, entrant.axiom_series) for entrant in settings[0].entrants})
        samples = next(default for most_pairs, default in _RATE_SAMPLES if pairs <= most_pairs)
    samples = read_whole("samples", samples, 1, MOST_SAMPLES)
    return Rates(_rows(settings, samples, question, workers, scheduler, progress), seed, effort)


def _read_seconds(time_limit: Any) -> float | None:
    if time_limit is None:
        return None
    if not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
        raise InputError(f"time_limit must be a number of seconds above 0, or None, not {time_limit!r}.")
    return float(time_limit)


def _model(culture: Any, resample: Any) -> Model | str:
    if resample is None:
        if culture is None:
            return "impartial"
        if isinstance(culture, str) or callable(culture):
            model: Model | str = culture
            return model
        raise InputError(
            "culture must be a spec, such as 'urn:alpha=0.1', or a function. For real ballots, use resample."
        )
    if culture is not None:
        raise InputError("Elections come from a culture or from a resampled file. Give only one of them.")
    if isinstance(resample, Election):
        return resample
    from varvote.formats import read

    return read(resample)


def _rows(
    settings: Sequence[Setting],
    samples: int,
    question: StudyQuestion[Any, AnyRow],
    workers: int | None,
    scheduler: str | None,
    progress: bool,
) -> tuple[AnyRow, ...]:
    """The study's rows, with those of one rule, and then of one axiom, together."""
    entrants = settings[0].entrants
    travelling: list[Definition] = [*(e.rule for e in entrants), *(e.axiom for e in entrants if e.axiom)]
    if isinstance(source := settings[0].source, Sampled):
        # A user's sampler may be as hard to copy to a worker as a rule, so it gets the same checks.
        travelling.append(Definition(source.function, (), "the sampler", "", None))
    travelling = list(dict.fromkeys(travelling))
    with open_pool(travelling, workers, scheduler) as pool, progress_bar(progress) as show:
        _try_sampler(settings, pool, question.seconds)
        rows = run_study(settings, samples, question, pool, show)
    groups: dict[tuple[str, str], list[AnyRow]] = {}
    for entrant, row in zip([*entrants] * len(settings), rows, strict=True):
        groups.setdefault((entrant.series, entrant.axiom_series), []).append(row)
    return tuple(row for group in groups.values() for row in group)


def _try_sampler(settings: Sequence[Setting], pool: Pool, seconds: float | None) -> None:
    """Otherwise a sampler's hang or crash would be blamed on the rules."""
    jobs = [(None, s.source.check_seeded) for s in settings if isinstance(s.source, Sampled)]
    for _, fault in pool.run(jobs, Limits(job=None if seconds is None else seconds + 5)):
        if isinstance(fault, Fault):
            raise InputError(f"The sampler {fault.message} Try it on its own first.")
