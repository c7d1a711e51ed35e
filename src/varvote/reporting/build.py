"""Runs the search, the proofs and the size experiments that make up a report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import AxiomLike, RuleLike, resolve_axioms, resolve_rules
from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.core.rule import Rule
from varvote.reporting.table.report import Report
from varvote.search.comparing.agreement import closest_rules
from varvote.search.engine.efforts import get_effort
from varvote.search.engine.run import CALL_LIMIT, search
from varvote.search.scales.supplied import with_supplied
from varvote.workers.pool import Pool, open_pool
from varvote.workers.progress import Progress, progress_bar, silent


@dataclass(frozen=True)
class Settings:
    effort: str = "standard"
    seed: int = 0
    call_limit: float = CALL_LIMIT
    prove: int = 0
    """Prove holding cells for up to this many candidates."""
    sizes: bool = False
    closest: bool = False
    checkpoints: Path | None = None
    progress: Progress = silent
    notify: Callable[[str], None] | None = None
    supplied: Sequence[Election] = ()


def _words_about(described: Rule | Axiom) -> dict[str, str]:
    return {key: getattr(described, key) for key in ("definition", "title", "matters", "note")}


def build(rules: Sequence[Rule], axioms: Sequence[Axiom], pool: Pool, settings: Settings) -> Report:
    effort = get_effort(settings.effort)
    if settings.prove and find_spec("z3") is None:
        raise InputError("Proofs need the z3 solver. Install it: pip install z3-solver")
    searching = 0.5 if settings.prove else 0.95
    cells = search(
        rules,
        axioms,
        pool,
        effort,
        settings.seed,
        call_limit=settings.call_limit,
        checkpoints=settings.checkpoints,
        progress=lambda doing, share: settings.progress(doing, share * searching),
        notify=settings.notify,
    )
    if settings.supplied:
        cells = with_supplied(cells, rules, axioms, settings.supplied, pool, settings.call_limit)
    if settings.prove:
        from varvote.proofs.proving.cells import with_proofs

        cells = with_proofs(
            cells,
            rules,
            axioms,
            pool,
            settings.prove,
            lambda doing, share: settings.progress(doing, 0.5 + 0.45 * share),
        )
    answering = {cell.rule for cell in cells if cell.verdict != "error"}
    sound = [rule for rule in rules if rule.spec in answering]
    extras: dict[str, dict[str, Any]] = {}
    if settings.sizes and sound:
        from varvote.experiments.profiles import size_profiles

        settings.progress("committee sizes", 0.95)
        extras["sizes"] = size_profiles(sound, pool, settings.seed, effort.name)
    if settings.closest:
        extras["closest"] = closest_rules(sound, pool, settings.call_limit)
    return Report(
        cells,
        [
            {
                "spec": rule.spec,
                **_words_about(rule),
                "source": rule.source,
                "complexity": rule.complexity,
            }
            | {key: by_rule[rule.spec] for key, by_rule in extras.items() if rule.spec in by_rule}
            for rule in rules
        ],
        [{"name": axiom.spec, "group": axiom.group, **_words_about(axiom)} for axiom in axioms],
        effort.name,
        settings.seed,
    )


def build_requiring(
    rules: Sequence[Rule], axioms: Sequence[Axiom], required: Sequence[Axiom], pool: Pool, settings: Settings
) -> Report:
    """The required axioms come first, so that the others are searched only for the rules that stay."""
    if not required:
        return build(rules, axioms, pool, settings)
    names = [axiom.spec for axiom in required]
    first = build(rules, required, pool, replace(settings, sizes=False, prove=0)).requiring(*names)
    kept = [rule for rule in rules if rule.spec not in first.left_out]
    shown = {axiom.spec: axiom for axiom in (*axioms, *required)}
    # A proof can still turn up a counterexample.
    return replace(build(kept, list(shown.values()), pool, settings), left_out=first.left_out).requiring(
        *names
    )


def report(
    rules: RuleLike | Iterable[RuleLike] | None = None,
    axioms: AxiomLike | Iterable[AxiomLike] | None = None,
    *,
    effort: str = "standard",
    seed: int = 0,
    prove: bool = False,
    sizes: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    call_limit: float = CALL_LIMIT,
    progress: bool = False,
) -> Report:
    """The table for these rules and axioms, by default the catalogue's."""
    chosen, asked = resolve_rules(rules), resolve_axioms(axioms)
    with open_pool([*chosen, *asked], workers, scheduler) as pool, progress_bar(progress) as show:
        return build(chosen, asked, pool, Settings(effort, seed, call_limit, 4 * prove, sizes, progress=show))
