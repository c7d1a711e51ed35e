"""Elections on their way to and from the browser, and their winners."""

from __future__ import annotations

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from varvote.core.bits import indices
from varvote.core.election import Election
from varvote.core.errors import InputError, VarvoteError
from varvote.core.internal import function_of, run_counts, run_masks
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.formats import load_bytes
from varvote.reporting.election.outcomes import headline
from varvote.search.winners import Patience, Winners, elect
from varvote.workers.faults import Fault, Faulted, describe
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

MOST_CANDIDATES, MOST_ROWS, MOST_APPROVALS = 5_000, 300_000, 3_000_000
_PATIENCE = Patience(seconds=2.0, most_ties=256, tie_seconds=0.3)
_HUNG = Limits(job=5)
_BATCH = 0.15  # seconds after which the answers so far go out, so that a slow rule holds up few others
_TIES_SENT = 24


def _check_size(candidates: int, rows: int, approvals: int) -> None:
    for size, most, what in (
        (candidates, MOST_CANDIDATES, "candidates"),
        (rows, MOST_ROWS, "rows of ballots"),
        (approvals, MOST_APPROVALS, "approvals"),
    ):
        if size > most:
            raise InputError(f"The grid takes {most:,} {what}, and this has {size:,}. Use `varvote elect`.")


def read_upload(data: bytes, filename: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """A ballot file as rows for the grid, with how it was read."""
    reading = load_bytes(data, filename, **options)
    election, masks = reading.election, run_masks(reading.election)
    _check_size(election.n_candidates, len(masks), sum(map(int.bit_count, masks)))
    return {
        "summary": reading.summary,
        "notices": reading.notices,
        "candidates": election.names,
        "ballots": [list(indices(mask)) for mask in masks],
        "counts": run_counts(election),
    }


@lru_cache(maxsize=1)
def read_grid(body: bytes) -> Election:
    """Remembered, since a large election comes again with each batch of rules."""
    try:
        sent = json.loads(body)
        candidates, ballots = sent["candidates"], sent["ballots"]
        m = candidates if isinstance(candidates, int) else len(candidates)
        _check_size(m, len(ballots), sum(map(len, ballots)))
        return Election(ballots, candidates, sent.get("counts"))
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError("Expected an election: JSON with candidates, ballots and perhaps counts.") from None


def winners(rules: Sequence[Rule], election: Election, pool: Pool) -> list[dict[str, Any]]:
    """For the first of the rules, and as many more as are quick."""
    try:
        results = pool.call(partial(_batch, rules, election), _HUNG)
    except (VarvoteError, RuntimeError) as error:  # such as a pool that a save has just closed
        return [{"error": f"No result: {error}"}]
    if not isinstance(results, Fault):
        return results
    if len(rules) == 1:
        return [_failure(rules[0], results)]
    # One of them hung or ended the worker. Asking each alone shows which.
    return [winners([rule], election, pool)[0] for rule in rules]


def _batch(rules: Sequence[Rule], election: Election) -> list[dict[str, Any]]:
    """One job for many rules, since a trip to the worker costs more than most of them do."""
    results, end = [], time.monotonic() + _BATCH
    for rule in rules:
        try:
            results.append(_shown(elect(rule, election, _PATIENCE)))
        except Faulted as faulted:
            results.append(_failure(rule, faulted.fault))
        except VarvoteError as error:
            results.append({"error": f"{rule.spec} gave no result. {error}"})
        if time.monotonic() > end:
            break
    return results


def _failure(rule: Rule, fault: Fault) -> dict[str, Any]:
    return {"error": describe(rule.spec, function_of(rule), fault)}


def _shown(found: Winners) -> dict[str, Any]:
    if found.error:
        return {"error": found.error}
    sent, whole = found.committees[:_TIES_SENT], found.whole
    known = Outcome(found.committees) if whole is None else whole
    return {
        # The headline counts the committees that are listed, unless it speaks of them all.
        "headline": headline(found if found.complete else replace(found, committees=sent)),
        "committees": list(map(sorted, sent)),
        "found": len(found.committees),
        "complete": found.complete,
        "optimal": found.optimal,
        # Each candidate's fate can be known even where the ties are too many to list.
        "settled": whole is not None,
        "sizes": [known.least_size, known.greatest_size],
        "always": [] if whole is None else sorted(whole.always),
        "ever": sorted(known.ever),
    }
