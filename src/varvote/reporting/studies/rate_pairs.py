"""The rows of a study of rates, gathered by rule and axiom, and the short forms of their figures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from varvote.experiments.results import RateRow
from varvote.reporting.studies.axes import grouped, varying
from varvote.reporting.wording.rates import frequency

OFTEN = 0.5
UNSEEN_MARKS = "· is not seen, ? is not seen where not every change was tried, and – is untested."


class Pair(NamedTuple):
    """One rule against one axiom, with a row for each point of the sweep."""

    rule: str
    axiom: str
    rows: list[RateRow]

    @property
    def worst(self) -> RateRow:
        return max(self.rows, key=lambda row: -1 if row.rate is None else row.rate)

    @property
    def rate(self) -> float:
        """The highest over the sweep."""
        return self.worst.rate or 0

    @property
    def has_error(self) -> bool:
        return any(row.error for row in self.rows)


def pairs_of(rows: Sequence[RateRow]) -> list[Pair]:
    keys = {"p", *varying(rows)}

    def names(row: RateRow) -> tuple[str, str]:
        # A sweep of a single value has no column, so the specs must show it.
        return (row.series, row.axiom_series) if row.parameters.keys() <= keys else (row.rule, row.axiom)

    return [Pair(rule, axiom, group) for (rule, axiom), group in grouped(rows, names).items()]


def rules_in(pairs: Iterable[Pair]) -> list[str]:
    return list(dict.fromkeys(pair.rule for pair in pairs))


def axioms_in(pairs: Iterable[Pair]) -> list[str]:
    return list(dict.fromkeys(pair.axiom for pair in pairs))


def commonest_first(pairs: Iterable[Pair]) -> list[Pair]:
    return sorted(pairs, key=lambda pair: -pair.rate)


def label(row: RateRow, decimals: int = 1) -> str:
    if row.error:
        return "error"
    if row.untested:
        return "untested"
    return frequency({"rate": row.rate, "samples": row.samples, "lower_bound": row.lower_bound}, decimals)


def unseen_mark(row: RateRow) -> str:
    """What a grid shows for a row without a violation. Empty for any other row."""
    if row.rate != 0:
        return ""
    if row.untested:
        return "–"
    return "?" if row.lower_bound else "·"
