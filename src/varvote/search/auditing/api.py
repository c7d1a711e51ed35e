"""Asks each axiom about one real election."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import AxiomLike, RuleLike, default_axioms, resolve_axioms, resolve_rules
from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.core.internal import form_of, symmetry_of
from varvote.core.rule import Rule
from varvote.search.auditing.job import Finding, audit_rule
from varvote.search.cells import Verdict
from varvote.search.trials.errors import error_json
from varvote.workers.faults import Fault
from varvote.workers.pool import open_pool
from varvote.workers.process import Limits
from varvote.workers.progress import progress_bar

TIME_LIMIT = 60.0
_PLANNED = 0.9  # of the time limit; the rest absorbs the steps that cannot be cut short


@dataclass(frozen=True)
class AuditCell:
    """`holds` is about this election alone, and about all of its changes only if the evidence is complete."""

    rule: str
    axiom: str
    verdict: Verdict
    counterexample: dict[str, Any] | None
    evidence: dict[str, Any]
    error: dict[str, Any] | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def audit(
    election: Election,
    rules: RuleLike | Iterable[RuleLike] | None = None,
    axioms: AxiomLike | Iterable[AxiomLike] | None = None,
    *,
    time_limit: float = TIME_LIMIT,
    seed: int = 0,
    workers: int | None = None,
    progress: bool = False,
) -> list[AuditCell]:
    """Which axioms each rule breaks on this very election. Changes that do not fit the time are sampled."""
    if not isinstance(election, Election):
        raise InputError("audit takes an Election. For a file, write audit(read(path)).")
    if not isinstance(time_limit, int | float) or not 0 < time_limit < math.inf:
        raise InputError(f"time_limit is a number of seconds above 0, not {time_limit!r}.")
    deadline = time.monotonic() + time_limit * _PLANNED
    chosen, asked = resolve_rules(rules), resolve_axioms(axioms)
    licence = next((axiom for axiom in default_axioms() if axiom._symmetry == "voters"), None)
    # Score rules finish early, and leave their time to the others.
    queue = sorted(chosen, key=lambda rule: form_of(rule, "batch") is None)
    results: dict[str, list[Finding] | Fault] = {}
    with open_pool([*chosen, *asked], workers) as pool, progress_bar(progress) as show:
        shares: list[float] = []

        def jobs() -> Iterator[tuple[str, Callable[[], list[Finding]]]]:
            for place, rule in enumerate(queue):
                left = deadline - time.monotonic()
                if left > 0:
                    shares.append(left / math.ceil((len(queue) - place) / pool.size))
                    yield rule.spec, partial(audit_rule, rule, asked, licence, election, shares[-1], seed)

        # A rule that does not look at the clock is stopped a little after its share.
        for spec, result in pool.run(jobs(), lambda: Limits(job=shares[-1] + 1 + time_limit / 20)):
            results[spec] = result
            show("auditing", len(results) / len(queue))
    return [cell for rule in chosen for cell in _row(rule, asked, results.get(rule.spec))]


def _row(rule: Rule, axioms: Sequence[Axiom], result: list[Finding] | Fault | None) -> Iterator[AuditCell]:
    if isinstance(result, Fault):
        error = error_json(rule, Fault(result.kind, result.message, frames=result.frames))
        return (AuditCell(rule.spec, axiom.spec, "error", None, {}, error) for axiom in axioms)
    return map(partial(_cell, rule), axioms, result or [Finding() for _ in axioms])


def _cell(rule: Rule, axiom: Axiom, finding: Finding) -> AuditCell:
    if finding.error is not None:
        return AuditCell(rule.spec, axiom.spec, "error", None, {}, error_json(axiom, finding.error))
    if finding.violation is not None:
        return AuditCell(
            rule.spec, axiom.spec, "violated", finding.violation, {"premise_cases": finding.cases + 1}
        )
    holds = finding.cases > 0 and not finding.suspected
    evidence: dict[str, Any] = {
        "complete": finding.complete and not finding.suspected,
        "sampled": holds and not finding.complete,
        "premise_cases": finding.cases,
        "assumes": ["anonymous"] if finding.interchangeable and not symmetry_of(axiom) else [],
    }
    if not evidence["complete"]:
        evidence["reason"] = "a violation was seen but not confirmed" if finding.suspected else finding.reason
    return AuditCell(rule.spec, axiom.spec, "holds" if holds else "untested", None, evidence)
