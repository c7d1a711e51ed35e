"""Infers the quota of a rule that has the threshold property."""

from __future__ import annotations

from bisect import bisect_left
from fractions import Fraction
from math import ceil, floor

from varvote import Election, LimitReached, RuleFunction, Status

Quotas = dict[tuple[int, int], int]
"""For numbers of candidates and voters, the least score that is enough. It is n + 1 where none is."""

_FEW_CANDIDATES, _FEW_VOTERS = (1, 2, 4), range(1, 41)
_MANY_CANDIDATES, _SOME_VOTERS = (8, 16, 32, 64, 128, 256, 512), (7, 100, 10_000)
_MANY_VOTERS = [
    lead * 10**power + extra for power in range(1, 9) for lead, extra in ((5, 0), (10, -1), (10, 0), (23, 7))
]
_FINEST_SHARE = 1000


def inferred_quota(rule: RuleFunction) -> str:
    """A sentence on the score that wins, fitted at every size for which the search lets the rule answer."""
    sizes = [(m, n) for m in _FEW_CANDIDATES for n in [*_FEW_VOTERS, *_MANY_VOTERS]]
    sizes += [(m, n) for m in _MANY_CANDIDATES for n in _SOME_VOTERS]
    always: Quotas = {}
    sometimes: Quotas = {}
    for m, n in sizes:
        try:
            quotas = [_least_score(rule, m, n, status) for status in (Status.ALWAYS, Status.SOMETIMES)]
        except LimitReached:
            continue
        always[m, n], sometimes[m, n] = quotas
    if not always:
        return ""
    scope = f"up to {max(m for m, _ in always):,} candidates and {max(n for _, n in always):,} voters"
    certain, possible = _fit(always), _fit(sometimes)
    if certain is None or possible is None:
        return f"Inferred quota: no fixed share of the voters fits {scope}. {_examples(always)}"
    tie = "" if certain == possible else f", at least sometimes when {possible}"
    return f"Inferred quota: wins always when {certain}{tie} (fitted {scope})."


def _least_score(rule: RuleFunction, m: int, n: int, status: Status) -> int:
    """Bisection is enough, since the property says that status never falls as the score grows."""

    def is_enough(score: int) -> bool:
        return rule(Election([{0}, ()], m, counts=[score, n - score])).status(0) >= status

    return bisect_left(range(n + 1), True, key=is_enough)


def _fit(quotas: Quotas) -> str | None:
    """The simplest comparison, with a number or a share of n, that gives every one of these quotas."""
    (_, most_voters), at_most = max(quotas.items(), key=lambda entry: entry[0][1])
    if all(quota == min(at_most, n + 1) for (_, n), quota in quotas.items()) and at_most <= most_voters:
        return f"s ≥ {at_most}"
    for denominator in range(1, _FINEST_SHARE + 1):
        share = Fraction(round(at_most * denominator / most_voters), denominator)
        bar = "n" if share == 1 else f"{share}·n"
        if all(quota == ceil(share * n) for (_, n), quota in quotas.items()):
            return f"s ≥ {bar}"
        if all(quota == floor(share * n) + 1 for (_, n), quota in quotas.items()):
            return f"s > {bar}"
    return None


def _examples(quotas: Quotas) -> str:
    m = _FEW_CANDIDATES[-1]
    shown = [(quotas[m, n], n) for n in (10, 40, 100, 1000, 10_000) if (m, n) in quotas]
    listed = [f"{quota:,} of {n:,}" if quota <= n else f"more than all {n:,}" for quota, n in shown]
    return f"Among {m} candidates, to win always takes {', '.join(listed)}."
