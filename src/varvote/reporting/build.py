"""Runs the stages that make up a report: the search, the proofs, and the experiments that describe a rule.

Each stage takes cells and gives cells, and may only strengthen them: it can refute a cell or add evidence
to it, and never withdraws a counterexample. So a caller that cannot wait, such as a watch, may show the
report after any stage.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.election import Election, is_whole
from varvote.core.errors import InputError
from varvote.core.rule import Rule
from varvote.reporting.report import Report
from varvote.search.cells import Cell
from varvote.search.comparing.agreement import closest_rules
from varvote.search.engine.efforts import get_effort
from varvote.search.engine.run import CALL_LIMIT, search
from varvote.search.scales.amounts import given_size
from varvote.search.scales.reuse import cross_checked
from varvote.search.scales.stage import search_at_scale
from varvote.workers.pool import Pool
from varvote.workers.progress import Progress, silent

_MANY_RULES = 10
PROVED_CANDIDATES = 4
"""How far proofs go unless the user says otherwise."""


@dataclass(frozen=True)
class Settings:
    """What a report should hold, and how hard to work for it."""

    effort: str = "standard"
    seed: int = 0
    call_limit: float = CALL_LIMIT
    prove: int = 0
    """Prove holding cells for up to this many candidates. See `proof_depth`."""
    sizes: bool = False
    """Measure how many each rule elects."""
    closest: bool = False
    """Name the built-in rules that each rule agrees with most."""
    pairs: bool = False
    """Ask `design` about the pairs of axioms that none of the rules has."""
    rates: bool = False
    """Measure how often each violation occurs."""
    candidates: int | None = None
    voters: int | None = None
    """The size of the user's own elections, at which to search as well."""
    supplied: Sequence[Election] = ()
    """Elections of the user's own to try as counterexamples."""
    checkpoints: Path | None = None
    progress: Progress = silent
    notify: Callable[[str], None] | None = None


def proof_depth(prove: bool | int | None, effort: str) -> int:
    """The number of candidates to prove up to, or 0. Left unsaid, every effort but the quick one proves."""
    if prove is None:
        prove = get_effort(effort).name != "quick"
    if isinstance(prove, bool):
        return PROVED_CANDIDATES if prove else 0
    if not is_whole(prove) or prove < 0:
        raise InputError(f"prove is True, False or a number of candidates, not {prove!r}.")
    return int(prove)


def build(rules: Sequence[Rule], axioms: Sequence[Axiom], pool: Pool, settings: Settings) -> Report:
    """The finished report."""
    searched = 0.5 if settings.prove else 0.95
    cells = _searched(rules, axioms, pool, _showing_progress(settings, 0, searched))
    cells = _proved(cells, rules, axioms, pool, _showing_progress(settings, searched, 0.95))
    return _described(cells, rules, axioms, pool, _showing_progress(settings, 0.95, 1))


class Stage(NamedTuple):
    """A report on the way to the finished one."""

    report: Report
    upcoming: Literal["search", "proofs"] | None
    """What is still to come. None for the finished report."""


def stages(rules: Sequence[Rule], axioms: Sequence[Axiom], pool: Pool, settings: Settings) -> Iterator[Stage]:
    """Quick verdicts first, then those of the effort asked for, then the proofs. The last is `build`'s."""
    if settings.effort != "quick":
        quick = replace(settings, effort="quick")
        yield Stage(_report_of(_searched(rules, axioms, pool, quick), rules, axioms, quick), "search")
    cells = _searched(rules, axioms, pool, settings)
    if settings.prove:
        yield Stage(_report_of(cells, rules, axioms, settings), "proofs")
        cells = _proved(cells, rules, axioms, pool, settings)
    yield Stage(_described(cells, rules, axioms, pool, settings), None)


def build_requiring(
    rules: Sequence[Rule], axioms: Sequence[Axiom], required: Sequence[Axiom], pool: Pool, settings: Settings
) -> Report:
    """The required axioms come first, so that the others are searched only for the rules that stay."""
    if not required:
        return build(rules, axioms, pool, settings)
    names = [axiom.spec for axiom in required]
    screened = _report_of(_searched(rules, required, pool, settings), rules, required, settings)
    left_out = screened.requiring(*names).left_out
    kept = [rule for rule in rules if rule.spec not in left_out]
    shown = {axiom.spec: axiom for axiom in (*axioms, *required)}
    # What the remaining rules lack says nothing of the catalogue, so no pair is worth a question.
    report = build(kept, list(shown.values()), pool, replace(settings, pairs=False))
    # Asked again, since a proof can still turn up a counterexample.
    return replace(report, left_out=left_out).requiring(*names)


def _showing_progress(settings: Settings, begin: float, end: float) -> Settings:
    """For a stage that takes up this stretch of the progress bar."""
    show = settings.progress
    return replace(settings, progress=lambda doing, share: show(doing, begin + (end - begin) * share))


def _free_memory(pool: Pool, rules: Sequence[Rule]) -> None:
    """One stage's caches are of no use to the next. With few rules they cost less than new workers do."""
    if len(rules) >= _MANY_RULES:
        pool.renew()


def _searched(rules: Sequence[Rule], axioms: Sequence[Axiom], pool: Pool, settings: Settings) -> list[Cell]:
    """Every small election first, then elections of every scale for the cells that are still open."""
    effort = get_effort(settings.effort)
    given_size(settings.candidates, settings.voters)  # refuses a wrong size before the long part
    cells = search(
        rules,
        axioms,
        pool,
        effort,
        settings.seed,
        call_limit=settings.call_limit,
        checkpoints=settings.checkpoints,
        progress=_showing_progress(settings, 0, 0.7).progress,
        notify=settings.notify,
    )
    _free_memory(pool, rules)
    return search_at_scale(
        cells,
        rules,
        axioms,
        pool,
        effort,
        settings.seed,
        call_limit=settings.call_limit,
        progress=_showing_progress(settings, 0.7, 1).progress,
        candidates=settings.candidates,
        voters=settings.voters,
        supplied=settings.supplied,
    )


def _proved(
    cells: list[Cell], rules: Sequence[Rule], axioms: Sequence[Axiom], pool: Pool, settings: Settings
) -> list[Cell]:
    if not settings.prove:
        return cells
    from varvote.proofs.proving.cells import with_proofs

    _free_memory(pool, rules)
    cells = with_proofs(cells, rules, axioms, pool, settings.prove, settings.progress)
    # An election that only the solver could find may refute other cells too.
    return cross_checked(
        cells, rules, axioms, pool, get_effort(settings.effort), call_limit=settings.call_limit
    )


def _described(
    cells: list[Cell], rules: Sequence[Rule], axioms: Sequence[Axiom], pool: Pool, settings: Settings
) -> Report:
    """The report, with the measurements that change no verdict."""
    _free_memory(pool, rules)
    answering = {cell.rule for cell in cells if cell.verdict != "error"}
    working = [rule for rule in rules if rule.spec in answering]
    measured: dict[str, dict[str, Any]] = {}
    if settings.sizes and working:
        from varvote.reporting.studies.size_behaviour import size_profiles

        settings.progress("committee sizes", 0)
        measured["sizes"] = size_profiles(working, pool, settings.seed, get_effort(settings.effort).name)
    if settings.closest:
        measured["closest"] = closest_rules(working, pool, settings.call_limit)
    if settings.rates:
        from varvote.experiments.cell_rates import with_rates

        cells = with_rates(cells, rules, axioms, pool, settings.seed, settings.progress)
    report = _report_of(cells, rules, axioms, settings)
    for key, by_spec in measured.items():
        for entry in report.rules:
            if entry["spec"] in by_spec:
                entry[key] = by_spec[entry["spec"]]
    if settings.pairs:
        from varvote.reporting.table.pairs import with_pairs

        report = with_pairs(report, axioms, pool)
    return report


def _report_of(
    cells: list[Cell], rules: Sequence[Rule], axioms: Sequence[Axiom], settings: Settings
) -> Report:
    return Report(
        cells,
        [
            {"spec": rule.spec, **_words_about(rule), "source": rule.source, "complexity": rule.complexity}
            for rule in rules
        ],
        [{"name": axiom.spec, "group": axiom.group, **_words_about(axiom)} for axiom in axioms],
        get_effort(settings.effort).name,
        settings.seed,
    )


def _words_about(described: Rule | Axiom) -> dict[str, str]:
    return {key: getattr(described, key) for key in ("definition", "title", "matters", "note")}
