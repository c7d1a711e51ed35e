"""Asks each axiom about one real election."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, NamedTuple

from varvote.core import limits
from varvote.core.axiom import Axiom
from varvote.core.catalogue import AxiomLike, RuleLike, default_axioms, resolve_axioms, resolve_rules
from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.core.internal import form_of, symmetry_of
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.search.auditing.job import Finding, audit_rule
from varvote.search.cells import Verdict
from varvote.search.trials.errors import error_json
from varvote.search.winners import Winners, list_winners, optional_rules
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool, open_pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, progress_bar, silent

TIME_LIMIT = 60.0
_PLANNED = 0.9  # of the time limit; the rest absorbs the steps that cannot be cut short
_FOR_TIES = 0.1  # of a rule's share
_LISTED_TIES = 64
_SKIPPED = "the rule was skipped as too slow for this election"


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
    """Which axioms each rule breaks on this very election. Changes that do not fit the time are sampled.

    `rules` and `axioms` default to the catalogue, whose rules are skipped where they are too slow.
    `time_limit` is in seconds, for the whole audit. `seed` fixes the samples. `workers` is the number of
    processes: by default all cores, and with 0 this one. `progress` shows a bar on stderr.

    Returns a cell for each rule and axiom, rule by rule.

    >>> [cell] = audit(Election([{0}, {0}, {1}], candidates=2), "av", "coverage", workers=0)
    >>> cell.verdict
    'violated'
    """
    if not isinstance(election, Election):
        raise InputError("audit takes an Election. For a file, write audit(read(path)).")
    if not isinstance(time_limit, int | float) or not 0 < time_limit < math.inf:
        raise InputError(f"time_limit is a number of seconds above 0, not {time_limit!r}.")
    terms = Terms(time_limit, time.monotonic(), seed, may_skip=rules is None)
    chosen, asked = resolve_rules(rules), resolve_axioms(axioms)
    with open_pool([*chosen, *asked], workers) as pool, progress_bar(progress) as show:
        return audit_all(election, chosen, asked, terms, pool, show).cells


class Terms(NamedTuple):
    """How an audit is run."""

    time_limit: float
    started: float
    """When that time began, by `time.monotonic`."""
    seed: int = 0
    may_skip: bool = False
    """Nobody asked for the rules by name, so the optional ones may be skipped."""


class Audited(NamedTuple):
    winners: list[Winners]
    """One for each rule."""
    cells: list[AuditCell]


class _RuleAudit(NamedTuple):
    winners: Winners | None
    """None if they were not found in time."""
    findings: list[Finding]


def audit_all(
    election: Election,
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    terms: Terms,
    pool: Pool,
    progress: Progress = silent,
) -> Audited:
    """Each rule in turn gets an even share of the time that is left."""
    deadline = terms.started + terms.time_limit * _PLANNED
    optional = optional_rules(rules, election) if terms.may_skip else {}
    # Score rules finish early, and leave their time to the others.
    queue = sorted(
        (rule for rule in rules if optional.get(rule.spec, True)), key=lambda rule: not form_of(rule, "batch")
    )
    share = 0.0

    def jobs() -> Iterator[tuple[str, Callable[[], _RuleAudit]]]:
        nonlocal share  # the pool asks for a job's limits straight after it takes the job
        for place, rule in enumerate(queue):
            left = deadline - time.monotonic()
            if left > 0:
                share = left / math.ceil((len(queue) - place) / pool.size)
                yield rule.spec, partial(_audit_one, rule, axioms, election, share, terms.seed)

    done: dict[str, _RuleAudit | Fault] = {}
    # A rule that does not look at the clock is stopped a little after its share.
    for spec, result in pool.run(jobs(), lambda: Limits(job=share + 1 + terms.time_limit / 20)):
        done[spec] = result
        progress("auditing", len(done) / len(queue))
    rows = [_row(rule, axioms, done.get(rule.spec), rule.spec in optional) for rule in rules]
    return Audited([winners for winners, _ in rows], [cell for _, cells in rows for cell in cells])


def _audit_one(
    rule: Rule, axioms: Sequence[Axiom], election: Election, seconds: float, seed: int
) -> _RuleAudit:
    # The axiom that a rule must pass before voters with one ballot count as one.
    anonymity = next((axiom for axiom in default_axioms() if symmetry_of(axiom) == "voters"), None)
    listed: list[Winners] = []

    def note_winners(outcome: Outcome) -> None:
        with limits.time_limit(seconds * _FOR_TIES):
            listed.append(list_winners(rule.spec, outcome, _LISTED_TIES))

    findings = audit_rule(rule, axioms, anonymity, election, seconds, seed, note_winners)
    return _RuleAudit(listed[0] if listed else None, findings)


def _row(
    rule: Rule, axioms: Sequence[Axiom], result: _RuleAudit | Fault | None, optional: bool
) -> tuple[Winners, list[AuditCell]]:
    """`result` is None for a rule that was never started."""
    if isinstance(result, Fault) and not (optional and result.kind == "timeout"):
        error = error_json(rule, Fault(result.kind, result.message, frames=result.frames))
        cells = [AuditCell(rule.spec, axiom.spec, "error", None, {}, error) for axiom in axioms]
        return Winners(rule.spec, error=error["message"]), cells
    winners, findings = result if isinstance(result, _RuleAudit) else (None, [Finding() for _ in axioms])
    if winners is None and optional:
        winners, findings = Winners(rule.spec, skipped=True), [Finding(reason=_SKIPPED) for _ in axioms]
    cells = list(map(partial(_cell, rule), axioms, findings))
    return winners or Winners(rule.spec, error="Its winners were not found in time."), cells


def _cell(rule: Rule, axiom: Axiom, finding: Finding) -> AuditCell:
    if finding.error is not None:
        return AuditCell(rule.spec, axiom.spec, "error", None, {}, error_json(axiom, finding.error))
    printed = {"printed": list(finding.printed)} if finding.printed else {}
    if finding.violation is not None:
        counted = {"premise_cases": finding.cases + 1, **printed}
        return AuditCell(rule.spec, axiom.spec, "violated", finding.violation, counted)
    holds = finding.cases > 0 and not finding.suspected
    evidence: dict[str, Any] = {
        "complete": finding.complete and not finding.suspected,
        "sampled": holds and not finding.complete,
        "premise_cases": finding.cases,
        "assumes": ["anonymous"] if finding.interchangeable and not symmetry_of(axiom) else [],
        **printed,
    }
    if not evidence["complete"]:
        evidence["reason"] = "a violation was seen but not confirmed" if finding.suspected else finding.reason
    return AuditCell(rule.spec, axiom.spec, "holds" if holds else "untested", None, evidence)
