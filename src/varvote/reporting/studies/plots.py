"""Plots of committee sizes. They use no pyplot, so they need no screen and leave no global state."""

from __future__ import annotations

import io
import os
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter

from varvote.core.errors import InputError
from varvote.core.files import write_atomically
from varvote.core.text import counted, printable
from varvote.experiments.results import MEASURES, Row
from varvote.reporting.studies.axes import coordinates, phrase, shared_setting, varying

Panels = Mapping[str, Mapping[str, Sequence[Row]]]
"""Each panel's title with its lines, and each line's label with its rows."""

# With these, one figure always gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dvx+*"
_MOST_PANELS, _MOST_LINES, _MOST_HISTOGRAMS = 48, 12, 120
_AXIS_NAMES = {"p": "approval probability p"}


class _Shown(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a figure by itself only once pyplot has been used."""
        return picture(self, "png")


def plot_format(path: str | os.PathLike[str]) -> str:
    if (ending := Path(path).suffix.lower()[1:]) not in _METADATA:
        raise InputError(f"Cannot tell the kind of picture from {path}. End it in .png, .svg or .pdf.")
    return ending


def picture(figure: Figure, kind: str) -> bytes:
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "varvote"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(stream, format=kind, dpi=130, metadata=_METADATA[kind])
    return stream.getvalue()


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    write_atomically(path, picture(figure, plot_format(path)))


def _literal(text: str, width: int = 45) -> str:
    """Dollar signs would start a formula."""
    return textwrap.fill(printable(text), width).replace("$", r"\$")


def grouped(rows: Iterable[Row], label: Callable[[Row], str]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(label(row), []).append(row)
    return groups


def caption(rows: Sequence[Row]) -> str:
    samples = counted(max(row.samples for row in rows), "election")
    return f"Size of {MEASURES[rows[0].measure]}: {shared_setting(rows)}; {samples} for each"


def draw(rows: Sequence[Row]) -> Figure:
    if not any(row.distribution for row in rows):
        raise InputError("No rule was measured, so there is nothing to plot. The rows give the errors.")
    changing = varying(rows)
    numeric = [key for key, values in changing.items() if not any(isinstance(v, str) for v in values)]
    along = max(numeric, key=lambda key: len(changing[key]), default=None)
    if along is not None and len(changing[along]) < 3:
        along = None

    def setting(row: Row) -> str:
        pairs = coordinates(row).items()
        return ", ".join(phrase(key, value) for key, value in pairs if key in changing and key != along)

    def series(row: Row) -> str:
        return row.series

    if along is None:
        return _histograms(
            {name: grouped(part, series) for name, part in grouped(rows, setting).items()}, rows
        )
    many_rules = len(grouped(rows, series)) > len(_COLOURS)
    by_rule = many_rules or len(grouped(rows, series)) < len(grouped(rows, setting)) <= _MOST_LINES
    outer, inner = (series, setting) if by_rule else (setting, series)
    panels = {name: grouped(part, inner) for name, part in grouped(rows, outer).items()}
    return curves(panels, along, f"{caption(rows)} point. Bands are 95% intervals of the mean.")


def _grid(panels: Panels, width: float, height: float, title: str, extra: float = 0) -> tuple[Figure, Any]:
    if len(panels) > _MOST_PANELS:
        raise InputError(f"That plot would have {len(panels):,} panels. Sweep fewer things at once.")
    columns = len(panels) if len(panels) <= 3 else 2 if len(panels) == 4 else 3 if len(panels) <= 9 else 5
    lines = -(-len(panels) // columns)
    size = max(7.0, width * columns + 0.6), height * lines + 1 + extra
    figure = _Shown(size, layout="constrained")
    figure.suptitle(_literal(title, round(12.5 * size[0])), fontsize=10)
    axes: list[Axes] = []
    for place, name in enumerate(panels, 1):
        axes.append(figure.add_subplot(lines, columns, place))
        axes[-1].set_title(_literal(name, round(11 * width)), fontsize=10)
        axes[-1].spines[["top", "right"]].set_visible(False)
    return figure, axes


def curves(panels: Panels, along: str, title: str) -> Figure:
    """Mean size against one coordinate. Lines differ in dashes and markers as well as in colour."""
    labels = list({label: None for lines in panels.values() for label in lines})
    rows = [row for lines in panels.values() for line in lines.values() for row in line]
    places = sorted({coordinates(row)[along] for row in rows if along in coordinates(row)})
    width, height = (5.0, 3.6) if len(panels) <= 4 else (3.0, 2.2)
    columns = 3 if len(panels) > 1 and len(labels) != 4 else 2
    figure, axes = _grid(panels, width, height, title, 0.22 * -(-len(labels) // columns))
    top = 1.04 * max([1.0, *(row.interval[1] for row in rows if row.interval)])
    handles = {}
    for panel, lines in zip(axes, panels.values(), strict=True):
        for label, line in lines.items():
            handles[label] = _curve(panel, line, along, places, labels.index(label))
        if all(isinstance(place, int) for place in places):
            if 0 < 30 * places[0] <= places[-1] and places[len(places) // 2] < places[-1] / 4:
                panel.set_xscale("log")
                panel.xaxis.set_minor_locator(NullLocator())
            else:
                panel.xaxis.set_major_locator(MaxNLocator(6, integer=True))
            panel.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        panel.set_ylim(-0.02 * top, top)
        panel.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
        panel.grid(alpha=0.25)
        impartial = rows[0].culture.startswith("impartial")
        panel.set_xlabel(_literal(_AXIS_NAMES.get(along, along) if impartial else along))
        if panel.get_subplotspec().is_first_col():
            panel.set_ylabel("mean committee size")
    if any(labels):
        shown = [handles[label] for label in labels], list(map(_literal, labels))
        figure.legend(*shown, loc="outside lower center", ncols=columns, frameon=False, handlelength=3.5)
    return figure


def _curve(panel: Axes, line: Sequence[Row], along: str, places: Sequence[float], style: int) -> Any:
    if along in coordinates(line[0]):
        points = sorted(((coordinates(row)[along], row) for row in line), key=lambda point: point[0])
    else:  # a rule without the swept parameter is a level
        points = [(places[0], line[0]), (places[-1], line[0])]
    gap = float("nan")  # a failed row breaks the line
    xs, colour = [x for x, _ in points], _COLOURS[style % len(_COLOURS)]
    lows, highs = zip(*(row.interval or (gap, gap) for _, row in points), strict=True)
    panel.fill_between(xs, lows, highs, color=colour, alpha=0.18, linewidth=0)
    (drawn,) = panel.plot(
        xs,
        [gap if row.mean is None else row.mean for _, row in points],
        color=colour,
        linestyle=_DASHES[style % len(_DASHES)],
        linewidth=1.4,
        marker=_MARKERS[style % len(_MARKERS)],
        markersize=3.5,
        markevery=max(1, len(xs) // 20),
    )
    return drawn


def _histograms(panels: Panels, rows: Sequence[Row]) -> Figure:
    """A strip for each rule: how often each size occurs, and a mark at the mean."""
    names = list({name: None for strips in panels.values() for name in strips})
    if len(names) > _MOST_HISTOGRAMS:
        raise InputError(f"That plot would have {len(names):,} rules. Plot fewer at once.")
    title = f"{caption(rows)} rule. Bars are scaled to each rule's commonest size; ▲ is the mean."
    figure, axes = _grid(panels, 5.5, 0.42 * len(names) + 0.8, title)
    largest = max(size for row in rows for size in row.distribution)
    for panel, strips in zip(axes, panels.values(), strict=True):
        for name, (row, *_) in strips.items():
            base = -names.index(name)
            panel.axhline(base, color="0.85", linewidth=0.6, zorder=0)
            if row.mean is None:
                panel.text(0, base + 0.2, "failed", style="italic")
                continue
            heights = [0.7 * count / max(row.distribution.values()) for count in row.distribution.values()]
            panel.bar(list(row.distribution), heights, 0.85, base, color=_COLOURS[0])
            panel.plot(row.mean, base - 0.1, "^", color="black", markersize=4)
        first = panel.get_subplotspec().is_first_col()
        panel.set_yticks([0.3 - at for at in range(len(names))], [_literal(n, 32) * first for n in names])
        panel.tick_params(axis="y", length=0)
        panel.set(xlim=(-0.7, largest + 0.7), ylim=(0.7 - len(names), 0.85), xlabel="committee size")
        panel.xaxis.set_major_locator(MaxNLocator(11, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    return figure


def sizes_figure(rows: Sequence[Row], path: str | os.PathLike[str] | None) -> Figure:
    figure = draw(rows)
    if path is not None:
        save(figure, path)
    return figure
