"""What the plots of every study share: files, panels and curves.

Nothing here uses pyplot, so plots need no screen and leave no global state. One figure always gives the same
bytes.
"""

from __future__ import annotations

import io
import math
import os
import textwrap
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator, PercentFormatter, StrMethodFormatter

from varvote.core.errors import InputError
from varvote.core.files import write_atomically
from varvote.core.text import printable
from varvote.experiments.results import StudyRow
from varvote.reporting.studies.axes import coordinates, varying

Panels = Mapping[str, Mapping[str, Sequence[Any]]]
"""Each panel's title with its lines, and each line's label with its rows."""

BLUE, RED = "#0072b2", "#d55e00"
COLOURS = (BLUE, RED, "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's
MOST_LINES = 12
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dvp<h"
_MOST_PANELS = 60
_FEWEST_POINTS = 3
_MOST_TICKS = 6
_GAP = float("nan")
# Without these, each file would hold the time at which it was written.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Point(NamedTuple):
    """A row's figure, with the ends of the band around it."""

    value: float
    low: float
    high: float
    hollow: bool = False
    """Marks a value that is only a lower bound."""


class Quantity(NamedTuple):
    """What a curve's height shows."""

    name: str
    point: Callable[[Any], Point | None]
    """Of a row; None if it has no figure."""
    is_share: bool = False


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a figure by itself only once pyplot has been used."""
        return picture(self, "png")


def plot_format(path: str | os.PathLike[str]) -> str:
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in _METADATA:
        raise InputError(f"Cannot tell the kind of picture from {path}. End it in .png, .svg or .pdf.")
    return ending


def picture(figure: Figure, kind: str) -> bytes:
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "varvote"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(stream, format=kind, dpi=130, metadata=_METADATA[kind])
    return stream.getvalue()


def saved(figure: Figure, path: str | os.PathLike[str] | None) -> Figure:
    """The figure, after it has been written to the path, if there is one."""
    if path is not None:
        write_atomically(path, picture(figure, plot_format(path)))
    return figure


def literal(text: str, width: int = 45) -> str:
    """Wrapped, and safe to draw: dollar signs would start a formula."""
    return textwrap.fill(printable(text), width).replace("$", r"\$")


def longest_sweep(rows: Sequence[StudyRow]) -> str | None:
    """The coordinate to plot against: the numeric one with the most values, if they make a curve."""
    counts = {}
    for key, values in varying(rows).items():
        if len(values) >= _FEWEST_POINTS and not any(isinstance(value, str) for value in values):
            counts[key] = len(values)
    return max(counts, key=counts.__getitem__, default=None)


def _columns(panels: int) -> int:
    if panels == 4:
        return 2
    return min(panels, 3) if panels <= 9 else 5


def panel_grid(
    titles: Collection[str], width: float, height: float, title: str, legend_height: float = 0
) -> tuple[Figure, list[Axes]]:
    """A figure with a titled panel of that many inches for each of the titles."""
    if len(titles) > _MOST_PANELS:
        raise InputError(f"That plot would have {len(titles):,} panels. Sweep fewer things at once.")
    columns = _columns(len(titles))
    lines = math.ceil(len(titles) / columns)
    whole_width = max(7.0, width * columns + 0.6)
    figure = _NotebookFigure((whole_width, height * lines + 1 + legend_height), layout="constrained")
    figure.suptitle(literal(title, round(12.5 * whole_width)), fontsize=10)
    panels = []
    for place, name in enumerate(titles, 1):
        panel = figure.add_subplot(lines, columns, place)
        panel.set_title(literal(name, round(11 * width)), fontsize=10)
        panel.spines[["top", "right"]].set_visible(False)
        panels.append(panel)
    return figure, panels


def in_first_column(panel: Axes) -> bool:
    place = panel.get_subplotspec()
    return place is None or place.is_first_col()


def curves(panels: Panels, along: str, quantity: Quantity, title: str) -> Figure:
    """The quantity against one coordinate. Lines differ in dashes and markers as well as in colour."""
    labels = list({label: None for lines in panels.values() for label in lines})
    rows = [row for lines in panels.values() for line in lines.values() for row in line]
    places = sorted({coordinates(row)[along] for row in rows if along in coordinates(row)})
    width, height = (5.0, 3.6) if len(panels) <= 4 else (3.0, 2.2)
    legend_columns = 3 if len(panels) > 1 and len(labels) != 4 else 2
    figure, axes = panel_grid(panels, width, height, title, 0.22 * math.ceil(len(labels) / legend_columns))
    highest = max((point.high for point in map(quantity.point, rows) if point), default=0)
    # Only in the impartial culture is p exactly the chance of an approval.
    is_chance = along == "p" and rows[0].culture.startswith("impartial")
    handles = {}
    for panel, lines in zip(axes, panels.values(), strict=True):
        for label, line in lines.items():
            handles[label] = _curve(panel, _points(line, along, places, quantity), labels.index(label))
        _scale_across(panel, places)
        _scale_up(panel, highest, quantity)
        panel.grid(alpha=0.25)
        panel.set_xlabel("approval probability p" if is_chance else literal(along))
    if any(labels):
        figure.legend(
            [handles[label] for label in labels],
            [literal(label) for label in labels],
            loc="outside lower center",
            ncols=legend_columns,
            frameon=False,
            handlelength=3.5,
        )
    return figure


def _scale_across(panel: Axes, places: Sequence[float]) -> None:
    if not all(isinstance(place, int) for place in places):
        return
    crowded_at_the_start = places[len(places) // 2] < places[-1] / 4
    if 0 < 30 * places[0] <= places[-1] and crowded_at_the_start:
        panel.set_xscale("log")
        panel.xaxis.set_minor_locator(NullLocator())
    elif len(places) <= _MOST_TICKS:
        panel.set_xticks(places)
    else:
        panel.xaxis.set_major_locator(MaxNLocator(_MOST_TICKS, integer=True))
    panel.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _scale_up(panel: Axes, highest: float, quantity: Quantity) -> None:
    top = 1.04 * max(highest, 0.01 if quantity.is_share else 1)
    panel.set_ylim(-0.02 * top, top)
    panel.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=not quantity.is_share))
    if quantity.is_share:
        panel.yaxis.set_major_formatter(PercentFormatter(1))
    if in_first_column(panel):
        panel.set_ylabel(quantity.name)


def _points(
    line: Sequence[Any], along: str, places: Sequence[float], quantity: Quantity
) -> dict[float, Point]:
    if along in coordinates(line[0]):
        rows = {coordinates(row)[along]: row for row in line}
    else:  # a rule without the swept parameter is a level
        rows = dict.fromkeys((places[0], places[-1]), line[0])
    # A failed row breaks the line.
    return {place: quantity.point(rows[place]) or Point(_GAP, _GAP, _GAP) for place in sorted(rows)}


def _curve(panel: Axes, points: Mapping[float, Point], style: int) -> Line2D:
    colour, marker = COLOURS[style % len(COLOURS)], _MARKERS[style % len(_MARKERS)]
    values, lows, highs, _ = zip(*points.values(), strict=True)
    panel.fill_between(list(points), lows, highs, color=colour, alpha=0.18, linewidth=0)
    (drawn,) = panel.plot(
        list(points),
        values,
        color=colour,
        linestyle=_DASHES[style % len(_DASHES)],
        linewidth=1.4,
        marker=marker,
        markersize=3.5,
        markevery=max(1, len(points) // 20),
    )
    if hollow := {place: point.value for place, point in points.items() if point.hollow}:
        panel.plot(list(hollow), list(hollow.values()), marker, color=colour, markerfacecolor="white")
    return drawn
