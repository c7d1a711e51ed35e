"""Asks `design` whether any rule could have the pairs of axioms that no rule of a report has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.errors import VarvoteError
from varvote.proofs.designing.api import verdict_within
from varvote.reporting.report import Report
from varvote.reporting.table.findings import unmet_pairs
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

_CANDIDATES, _VOTERS = 3, 3
# In runs of an axiom, so that a busy machine gives the same report.
_WORK, _WORK_PER_RULE = 10_000, 1_300
# Most impossibilities show at a glance, while a rule that has both axioms takes long to build.
_GLANCE, _FULL_ATTEMPT = 500, 10_000
_SECONDS = 300  # only for what that count misses, such as an axiom that hangs


def _verdict(pair: Sequence[Axiom], work: int) -> tuple[bool | None, int]:
    try:
        return verdict_within(pair, _CANDIDATES, _VOTERS, work)
    except VarvoteError:
        # An axiom may fail on a table that no real rule resembles. That must not cost the report.
        return None, work


def _verdicts(pairs: Sequence[Sequence[Axiom]], work: int) -> list[dict[str, Any]]:
    """Runs in a worker. Up to half of the work glances at many pairs. The rest settles the first few."""
    possible: dict[int, bool | None] = {}
    for allowance, kept_back in (_GLANCE, work // 2), (_FULL_ATTEMPT, 0):
        for place, pair in enumerate(pairs):
            if work > kept_back and possible.get(place) is None:
                possible[place], spent = _verdict(pair, min(work, allowance))
                work -= spent
    return [
        {
            "axioms": [axiom.spec for axiom in pairs[place]],
            "possible": verdict,
            "candidates": _CANDIDATES,
            "voters": _VOTERS,
        }
        for place, verdict in possible.items()
    ]


def with_pairs(report: Report, axioms: Sequence[Axiom], pool: Pool) -> Report:
    """The report with `pairs` filled in, for the most surprising of the pairs that none of its rules has.

    The work grows with the number of rules, so that it stays a small share of a small report.
    """
    by_name = {axiom.spec: axiom for axiom in axioms}
    pairs = [[by_name[name] for name in pair] for pair in unmet_pairs(report)]
    if not pairs:
        return report
    work = _WORK + _WORK_PER_RULE * len(report.rules)
    entries = pool.call(partial(_verdicts, pairs, work), Limits(job=_SECONDS))
    return report if isinstance(entries, Fault) else replace(report, pairs=entries)
