"""The rows that a study gives: of committee sizes, or of how often axioms fail.

Rows hold whole counts only. Every figure is computed from those, so none depends on the order in which the
workers finished. Tables, plots and CSV come from `reporting.studies`, through `present`.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from varvote.core.display import present
from varvote.core.election import Election
from varvote.experiments.statistics import CONFIDENCE, mean_and_std, mean_interval, share_interval
from varvote.search.cells import election_json

_DIGITS = 10  # significant; the last bits of a power or a root may differ between machines


def rounded(value: float | None) -> float | None:
    """A figure as JSON stores it."""
    return None if value is None else float(f"{value:.{_DIGITS}g}")


@dataclass(frozen=True)
class StudyRow:
    """What the rows of both kinds of study share: a rule, and the elections that it met."""

    rule: str
    series: str
    """The rule's spec without the parameters that are swept."""
    voters: int
    candidates: int
    culture: str
    parameters: dict[str, Any]
    """The culture's p, if it has one, and each parameter that is swept."""

    def to_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "series": self.series,
            "voters": self.voters,
            "candidates": self.candidates,
            "culture": self.culture,
            "p": self.parameters.get("p"),
            "parameters": dict(self.parameters),
        }


@dataclass(frozen=True)
class SizeRow(StudyRow):
    """One rule's committee sizes in one setting. If it has an `error`, its figures are None."""

    measure: str
    distribution: dict[int, int]
    """Each size that occurred, with its number of elections."""
    ties: int | None
    """The elections with several winning committees. None if a limit left that open for some."""
    error: str | None = None

    @property
    def samples(self) -> int:
        return sum(self.distribution.values())

    @property
    def mean(self) -> float | None:
        return mean_and_std(self.distribution)[0] if self.distribution else None

    @property
    def std(self) -> float | None:
        return mean_and_std(self.distribution)[1] if self.distribution else None

    @property
    def interval(self) -> tuple[float, float] | None:
        """A 95% confidence interval for the mean."""
        return mean_interval(self.distribution, self.candidates) if self.distribution else None

    @property
    def empty_share(self) -> float | None:
        return self.distribution.get(0, 0) / self.samples if self.distribution else None

    @property
    def tie_share(self) -> float | None:
        return None if self.ties is None else self.ties / self.samples

    def to_json(self) -> dict[str, Any]:
        low, high = self.interval or (None, None)
        return {
            **super().to_json(),
            "measure": self.measure,
            "samples": self.samples,
            "mean": rounded(self.mean),
            "std": rounded(self.std),
            "ci_low": rounded(low),
            "ci_high": rounded(high),
            "empty_share": rounded(self.empty_share),
            "tie_share": rounded(self.tie_share),
            "distribution": {str(size): count for size, count in self.distribution.items()},
            "error": self.error,
        }


class Example(NamedTuple):
    """The first random election from which a violation starts. It is as drawn, so seldom the smallest."""

    explanation: str
    election: Election | None
    """None if it is too large to be worth keeping."""

    def to_json(self) -> dict[str, Any]:
        ballots = {} if self.election is None else election_json(self.election)
        return {"explanation": self.explanation, **ballots}


@dataclass(frozen=True)
class RateRow(StudyRow):
    """How often one rule fails one axiom in one setting. If it has an `error`, its figures are None.

    Each election counts in at most one of `violations`, `sampled` and `stopped`. In the others, every change
    was tried and none gave a violation.
    """

    axiom: str
    axiom_series: str
    """The axiom's spec without the parameters that are swept."""
    samples: int
    violations: int
    """The elections from which a violation was found."""
    sampled: int
    """The elections that showed none in a sample of their changes."""
    stopped: int
    """The elections that had shown none when a limit was reached."""
    applicable: int
    """The elections in which the axiom's premise arose."""
    example: Example | None = None
    error: str | None = None

    @property
    def rate(self) -> float | None:
        """The share of the elections from which a violation was found."""
        return self.violations / self.samples if self.samples else None

    @property
    def lower_bound(self) -> bool:
        """Whether some election may have a violation that was not found."""
        return self.sampled + self.stopped > 0

    @property
    def untested(self) -> bool:
        """Whether the premise arose in none of the elections, so that its rate of 0 says nothing."""
        return self.samples > 0 and not self.applicable and not self.lower_bound

    @property
    def interval(self) -> tuple[float, float] | None:
        """A 95% confidence interval for the true rate.

        An unsettled election counts as free of violations for the lower end and as violated for the upper,
        so the interval is valid for a lower bound too.
        """
        if not self.samples:
            return None
        possible = self.violations + self.sampled + self.stopped
        return share_interval(self.violations, self.samples)[0], share_interval(possible, self.samples)[1]

    @property
    def low(self) -> float | None:
        return None if self.interval is None else self.interval[0]

    @property
    def high(self) -> float | None:
        return None if self.interval is None else self.interval[1]

    def to_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "axiom": self.axiom,
            "rate": rounded(self.rate),
            "low": rounded(self.low),
            "high": rounded(self.high),
            "samples": self.samples,
            "lower_bound": self.lower_bound,
            "violations": self.violations,
            "sampled": self.sampled,
            "stopped": self.stopped,
            "applicable": self.applicable,
            **super().to_json(),
            "axiom_series": self.axiom_series,
            "example": None if self.example is None else self.example.to_json(),
            "error": self.error,
        }


AnyRow = TypeVar("AnyRow", bound=StudyRow)


@dataclass(frozen=True, repr=False)
class Study(Generic[AnyRow]):
    """A sequence of rows, with the seed that gave them."""

    rows: tuple[AnyRow, ...]
    seed: int

    def __iter__(self) -> Iterator[AnyRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> AnyRow:
        return self.rows[index]

    @property
    def complete(self) -> bool:
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        """Plain data, ready for `json.dump`. `pandas.DataFrame` takes its "rows"."""
        return {
            "format": 1,
            "seed": self.seed,
            "confidence": CONFIDENCE,
            "complete": self.complete,
            "rows": [row.to_json() for row in self.rows],
        }

    def to_csv(self) -> str:
        """The text of a CSV file, with a line for each row."""
        return str(present("study_csv", [row.to_json() for row in self.rows]))


@dataclass(frozen=True, repr=False)
class Sizes(Study[SizeRow]):
    """What `varvote.sizes` found. Iterate over it for the rows; print it for a table."""

    @property
    def complete(self) -> bool:
        """Whether no rule failed and no limit left a figure open."""
        return all(row.ties is not None for row in self.rows)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """The mean size against the longest sweep or, without one, each rule's distribution.

        Returns a matplotlib figure. With a path that ends in .png, .svg or .pdf, it is also written there.
        """
        return present("size_study_figure", self.rows, path)

    def __repr__(self) -> str:
        return str(present("size_study_text", self))

    def _repr_html_(self) -> str:
        return str(present("size_study_html", self))


@dataclass(frozen=True, repr=False)
class Rates(Study[RateRow]):
    """What `varvote.rates` found. Iterate over it for the rows; print it for the findings."""

    effort: str

    @property
    def complete(self) -> bool:
        """Whether nothing failed and no limit was reached. Changes may still have been sampled."""
        return not any(row.error or row.stopped for row in self.rows)

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "effort": self.effort}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """The rate against the longest sweep or, without one, as bars or a shaded rule × axiom grid.

        Returns a matplotlib figure. With a path that ends in .png, .svg or .pdf, it is also written there.
        """
        return present("rate_study_figure", self.rows, path)

    def __repr__(self) -> str:
        return str(present("rate_study_text", self))

    def _repr_html_(self) -> str:
        return str(present("rate_study_html", self))
