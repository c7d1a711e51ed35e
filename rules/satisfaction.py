"""Capped satisfaction: a committee's approvals, discounted by a power of its size."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from varvote import Election, Outcome, rule
from varvote.parameters import proportion

from ._shared import BY_SCORES, PAPER

if TYPE_CHECKING:
    from varvote.encodings import (
        Linear,
        SymbolicElection,
        Winners,
    )

    from ._shared import Flags, Scores

POSITION = 40
_SOURCE = f"Kilgour (2016); the exponent is from {PAPER}"
_VARIANTS = ["", "q=0.5", "q=0.9"]
_FINEST = 100_000  # an exact comparison raises a score to the power of q's denominator
_MARGIN = 1e-9  # far above the rounding error of one division and one power


def exponent(value: Any) -> Fraction:
    q = proportion(value)
    if q.denominator > _FINEST:
        raise ValueError(
            f"a number from 0 to 1 with a denominator of at most {_FINEST:,}, such as 0.9 or 1/3"
        )
    return q


def _title(family: str, q: Fraction) -> str:
    if q == 1:
        return family
    is_short_decimal = 1000 % q.denominator == 0
    return f"{family} (q = {float(q):g})" if is_short_decimal else f"{family} (q = {q})"


def _exactly_best(totals: Sequence[int], sizes: Sequence[int], q: Fraction) -> list[int]:
    """Of these sizes, those with the highest totals[k] / k**q."""
    if len(sizes) == 1:
        return list(sizes)

    def powered(total: int) -> int:
        power: int = abs(total) ** q.denominator
        return power if total >= 0 else -power

    best = [sizes[0]]
    for size in sizes[1:]:
        lead = powered(totals[size]) * best[0] ** q.numerator - powered(totals[best[0]]) * size**q.numerator
        if lead >= 0:
            best = [size] if lead else [*best, size]
    return best


def _winners(values: Sequence[int], q: Fraction) -> Outcome:
    totals, power = [0, *accumulate(sorted(values, reverse=True))], q.numerator / q.denominator
    # Floats shortlist the sizes, and integers decide between them.
    rough = {size: totals[size] / size**power for size in range(1 if power else 0, len(totals))}
    top = max(rough.values())
    floor = top - abs(top) * _MARGIN
    return Outcome.top(values, _exactly_best(totals, [k for k, value in rough.items() if value >= floor], q))


@rule(
    source=_SOURCE,
    complexity=BY_SCORES,
    parameters={"q": exponent},
    variants=_VARIANTS,
    title=lambda q: _title("Capped satisfaction", q),
    matters="Use it to weigh total approval against size: the higher q is, the fewer win.",
)
def csa(election: Election, q: Fraction = Fraction(1)) -> Outcome:
    """Capped satisfaction approval: the committees S with the highest Σ s(c) / |S|^q. The empty
    committee competes only at q = 0.

    >>> csa(Election([{0, 1}, {0, 1, 2}], candidates=3))
    Outcome([{0}, {1}, {0, 1}])
    """
    return _winners(election.scores, q)


@rule(
    source=_SOURCE,
    complexity=BY_SCORES,
    parameters={"q": exponent},
    variants=_VARIANTS,
    title=lambda q: _title("Net capped satisfaction", q),
    matters="Use it to weigh approval against size when a voter's silence counts against a candidate.",
    note="This rule ties committees that split equal scores. Lackner and Maly's code adds everyone who ties "
    "for the last place.",
)
def ncsa(election: Election, q: Fraction = Fraction(1)) -> Outcome:
    """Net capped satisfaction approval: the committees S with the highest Σ (2s(c) − n) / |S|^q. The
    empty committee competes only at q = 0.

    >>> ncsa.using(q=0.5)(Election([{0, 1}, {0, 1, 2}], candidates=3))
    Outcome([{0, 1}])
    """
    return _winners([2 * score - election.n_voters for score in election.scores], q)


# Forms for experiments, which decide many elections at once


def _winning_sizes(ranked: Scores, q: Fraction) -> Flags:
    import numpy as np

    totals = np.zeros((len(ranked), ranked.shape[1] + 1), dtype=np.int64)
    np.cumsum(ranked, axis=1, out=totals[:, 1:])
    if q == 0:
        return np.asarray(totals == totals.max(axis=1, keepdims=True))
    wins = np.zeros(totals.shape, dtype=np.bool_)
    if q == 1:
        wins[:, 1:] = ranked == ranked[:, :1]
        return wins
    rough = totals[:, 1:] / np.arange(1, totals.shape[1]) ** float(q)
    top = rough.max(axis=1, keepdims=True)
    wins[:, 1:] = rough >= top - np.abs(top) * _MARGIN
    # A best value of 0 is exact already.
    for row in np.flatnonzero((wins.sum(axis=1) > 1) & (top[:, 0] != 0)):
        best = _exactly_best(totals[row].tolist(), np.flatnonzero(wins[row]).tolist(), q)
        wins[row] = False
        wins[row, best] = True
    return wins


@csa.batch
def _csa_batch(ranked: Scores, voters: int, q: Fraction) -> Flags:
    return _winning_sizes(ranked, q)


@ncsa.batch
def _ncsa_batch(ranked: Scores, voters: int, q: Fraction) -> Flags:
    return _winning_sizes(2 * ranked - voters, q)


# Forms for the solver, where a proof cannot follow the code above


def _discounted(election: SymbolicElection, values: Sequence[Linear], q: Fraction) -> Winners:
    nothing = election.approvals([])
    return election.best(
        {
            committee: election.over_power(
                sum((values[c] for c in committee), nothing), len(committee) or 1, q
            )
            for committee in election.committees
            if committee or q == 0
        }
    )


@csa.encoding
def _csa_encoding(election: SymbolicElection, q: Fraction) -> Winners:
    return _discounted(election, election.scores, q)


@ncsa.encoding
def _ncsa_encoding(election: SymbolicElection, q: Fraction) -> Winners:
    return _discounted(election, [2 * score - election.n_voters for score in election.scores], q)
