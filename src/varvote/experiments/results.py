"""The rows of a study of committee sizes, and the forms that they are stored in."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from varvote.core.display import present
from varvote.core.text import printable, spreadsheet_text
from varvote.experiments.statistics import interval, mean_and_std

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MEASURES = {
    "smallest": "the smallest winning committee",
    "largest": "the largest winning committee",
    "one": "the one winning committee that each rule gives first",
}
_DIGITS = 10  # significant; the last bits of a power or a root may differ between machines


@dataclass(frozen=True)
class Row:
    """One rule in one setting. If it has an `error`, its figures are None."""

    rule: str
    series: str
    """The rule's spec without the parameters that are swept."""
    voters: int
    candidates: int
    culture: str
    parameters: dict[str, Any]
    """The culture's p, if it has one, and each parameter that is swept."""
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
        return interval(self.distribution, self.candidates) if self.distribution else None

    @property
    def empty_share(self) -> float | None:
        return self.distribution.get(0, 0) / self.samples if self.distribution else None

    @property
    def tie_share(self) -> float | None:
        return None if self.ties is None else self.ties / self.samples

    def to_json(self) -> dict[str, Any]:
        low, high = self.interval or (None, None)
        figures = {
            "mean": self.mean,
            "std": self.std,
            "ci_low": low,
            "ci_high": high,
            "empty_share": self.empty_share,
            "tie_share": self.tie_share,
        }
        return {
            "rule": self.rule,
            "series": self.series,
            "voters": self.voters,
            "candidates": self.candidates,
            "culture": self.culture,
            "p": self.parameters.get("p"),
            "parameters": dict(self.parameters),
            "measure": self.measure,
            "samples": self.samples,
            **{key: rounded(value) for key, value in figures.items()},
            "distribution": {str(size): count for size, count in self.distribution.items()},
            "error": self.error,
        }


def rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.{_DIGITS}g}")


def rows_csv(records: Iterable[Mapping[str, Any]]) -> str:
    """Rows in their JSON form, with a column for each swept parameter and for each size that occurred."""
    records = list(records)
    columns = [key for key in records[0] if key not in ("parameters", "distribution")]
    swept = list({key: None for record in records for key in record["parameters"] if key != "p"})
    sizes = sorted({size for record in records for size in record.get("distribution", ())}, key=int)
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    names = [f"parameter_{key}" if key in columns else key for key in swept]
    writer.writerow([*columns, *names, *(f"size_{size}" for size in sizes)])
    for record in records:
        cells = [*(record[key] for key in columns), *map(record["parameters"].get, swept)]
        cells += [None if record["error"] else record["distribution"].get(size, 0) for size in sizes]
        writer.writerow(spreadsheet_text(printable(c)) if isinstance(c, str) else c for c in cells)
    return stream.getvalue()


@dataclass(frozen=True, repr=False)
class Sizes:
    """What `varvote.sizes` found. Iterate over it for the rows; print it for a table."""

    rows: tuple[Row, ...]
    seed: int

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> Row:
        return self.rows[index]

    @property
    def complete(self) -> bool:
        """Whether no rule failed and no limit left a figure open."""
        return all(row.ties is not None for row in self.rows)

    def to_json(self) -> dict[str, Any]:
        """Plain data, ready for `json.dump`. `pandas.DataFrame` takes its "rows"."""
        rows = [row.to_json() for row in self.rows]
        return {"format": 1, "seed": self.seed, "confidence": 0.95, "complete": self.complete, "rows": rows}

    def to_csv(self) -> str:
        return rows_csv(row.to_json() for row in self.rows)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """The mean size against the longest sweep or, without one, each rule's distribution.

        With a path that ends in .png, .svg or .pdf, the figure is also written there.
        """
        figure: Figure = present("sizes_figure", self.rows, path)
        return figure

    def __repr__(self) -> str:
        return str(present("sizes_text", self))

    def _repr_html_(self) -> str:
        return str(present("sizes_html", self))
