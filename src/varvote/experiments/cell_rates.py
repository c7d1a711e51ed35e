"""How often the violation of each violated cell of a report occurs, under one fixed culture.

A pilot on a few other elections prices each cell, in counts that no load changes, and so fixes its number of
elections before the first is drawn. That number depends neither on the workers nor on the report's other
cells, and `varvote rates` with the same seed, culture, shape and samples repeats the rate.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from statistics import mean

from varvote.core.axiom import Axiom
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.limits import time_limit
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.experiments.cultures import get_culture
from varvote.experiments.pricing import lines_per_call
from varvote.experiments.rate_counting import REACH, Examination, RateQuestion
from varvote.experiments.results import RateRow
from varvote.experiments.running import run_study
from varvote.experiments.settings import Entrant, Setting
from varvote.experiments.sources import Source, from_culture
from varvote.search.cells import Cell
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent

# Real ballots approve about a quarter of the candidates and have clear favourites, which impartial ones lack.
# benchmarks/cultures.py compares the rates under this culture and others with those on real ballots.
CULTURE = "resampling:phi=0.7,p=0.25"
CANDIDATES, VOTERS = 6, 20
EFFORT = "standard"

_SAMPLES = (400, 200, 100, 50, 25)
_PILOT_ELECTIONS = 2
# Costs are in lines of Python, or their worth in time.
_CELL_LINES = 5_000_000  # for all of a cell's elections, unless that leaves fewer than the fewest above
_ASK_LINES = 200  # to build a changed election and judge its outcome
_CALL_LINES = 500  # the least for a guarded call, since a solver's work in C counts as one line
_MOST_LINES = 4_000_000  # for one election; a cell that needs more gets no rate
_SECONDS = 20  # only a net, for a rule that hangs or spends its time outside Python
_STORED = ("rate", "low", "high", "samples", "lower_bound", "applicable", "culture", "candidates", "voters")


def with_rates(
    cells: Sequence[Cell],
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    pool: Pool,
    seed: int,
    progress: Progress = silent,
) -> list[Cell]:
    """The cells, with `evidence["rate"]` on each violated one.

    A cell is left as it is if it is too costly to measure, or if its rule or axiom fails on these elections.
    """
    violated = {(cell.rule, cell.axiom) for cell in cells if cell.verdict == "violated"}
    asked = {rule: [axiom for axiom in axioms if (rule.spec, axiom.spec) in violated] for rule in rules}
    pilots = [(rule, partial(_samples_for, rule, chosen)) for rule, chosen in asked.items() if chosen]
    progress("rates", 0)
    samples = dict(pool.run(pilots, Limits(call=_SECONDS, job=10 * _SECONDS)))
    entrants = []
    for rule, _ in pilots:
        counts = samples[rule]
        if not isinstance(counts, Fault):
            entrants += [
                Entrant(rule, rule.spec, {}, axiom, axiom.spec, count)
                for axiom, count in zip(asked[rule], counts, strict=True)
                if count
            ]
    rows = run_study(
        [Setting(_source(seed), CULTURE, {}, entrants)],
        _SAMPLES[0],
        RateQuestion(REACH[EFFORT], _SECONDS),
        pool,
        lambda _, share: progress("rates", share),
    )
    measured = {(row.rule, row.axiom): row for row in rows if not row.error}
    return [_with_rate(cell, measured.get((cell.rule, cell.axiom))) for cell in cells]


def _source(seed: int) -> Source:
    return from_culture(get_culture(CULTURE), VOTERS, CANDIDATES, seed)


def _with_rate(cell: Cell, row: RateRow | None) -> Cell:
    if row is None:
        return cell
    record = row.to_json()
    return replace(cell, evidence={**cell.evidence, "rate": {key: record[key] for key in _STORED}})


def _samples_for(rule: Rule, axioms: Sequence[Axiom]) -> list[int]:
    """The pilot: for each axiom, the number of elections that its cell can afford, or 0."""
    # Far beyond any that are measured, so that no election decides whether it is itself counted.
    elections = list(_source(0).elections(10**6, 10**6 + _PILOT_ELECTIONS))
    try:
        with time_limit(_SECONDS):
            lines = lines_per_call(Guard(rule), elections[0], _MOST_LINES)
    except LimitReached:
        lines = None
    if lines is None:
        return [0] * len(axioms)
    return [_affordable(rule, axiom, elections, max(lines, _CALL_LINES)) for axiom in axioms]


def _affordable(rule: Rule, axiom: Axiom, elections: Sequence[Election], call_lines: int) -> int:
    try:
        lines = mean(_trial_lines(rule, axiom, election, call_lines) for election in elections)
    except (Exception, SystemExit, Faulted):
        return 0  # `varvote rates` says what went wrong; a report has its verdict already
    if lines > _MOST_LINES:
        return 0
    return next((count for count in _SAMPLES if count * lines <= _CELL_LINES), _SAMPLES[-1])


def _trial_lines(rule: Rule, axiom: Axiom, election: Election, call_lines: int) -> int:
    """As if the axiom were the only one. In the study itself, a rule's axioms share its answers."""
    examination = Examination(rule, election, 0)
    remembered, asks = examination.ask, 0

    def lines() -> int:
        return _ASK_LINES * asks + call_lines * examination.guard.calls

    def ask(changed: Election) -> Outcome:
        nonlocal asks
        asks += 1
        if lines() > _PILOT_ELECTIONS * _MOST_LINES:
            raise LimitReached("Too costly, whatever the other elections cost.")
        return remembered(changed)

    examination.ask = ask
    with time_limit(_SECONDS):
        examination.trial(axiom, REACH[EFFORT])
    return lines()
