"""Plots of committee sizes: the mean against a sweep, or each rule's distribution."""

from __future__ import annotations

import os
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.experiments.results import SizeRow
from varvote.reporting.studies import plots
from varvote.reporting.studies.axes import grouped, position, shared_setting, varying
from varvote.reporting.studies.size_tables import MEASURE_WORDS

_MOST_HISTOGRAMS = 120


def _point(row: SizeRow) -> plots.Point | None:
    return None if row.mean is None or row.interval is None else plots.Point(row.mean, *row.interval)


MEAN_SIZE = plots.Quantity("mean committee size", _point)


def size_study_figure(rows: Sequence[SizeRow], path: str | os.PathLike[str] | None) -> Figure:
    if not any(row.distribution for row in rows):
        raise InputError("No rule was measured, so there is nothing to plot. The rows give the errors.")
    along = plots.longest_sweep(rows)
    other_keys = varying(rows).keys() - {along}

    def setting(row: SizeRow) -> str:
        return position(row, other_keys)

    def series(row: SizeRow) -> str:
        return row.series

    if along is None:
        strips = {name: grouped(part, series) for name, part in grouped(rows, setting).items()}
        return plots.saved(_histograms(strips, rows), path)
    rules, settings = len(grouped(rows, series)), len(grouped(rows, setting))
    panel_per_rule = rules > len(plots.COLOURS) or rules < settings <= plots.MOST_LINES
    outer, inner = (series, setting) if panel_per_rule else (setting, series)
    panels = {name: grouped(part, inner) for name, part in grouped(rows, outer).items()}
    title = f"{_caption(rows, 'point')} Bands are 95% intervals of the mean."
    return plots.saved(plots.curves(panels, along, MEAN_SIZE, title), path)


def _caption(rows: Sequence[SizeRow], unit: str) -> str:
    samples = counted(max(row.samples for row in rows), "election")
    return f"Size of {MEASURE_WORDS[rows[0].measure]}: {shared_setting(rows)}; {samples} for each {unit}."


def _histograms(panels: plots.Panels, rows: Sequence[SizeRow]) -> Figure:
    """A strip for each rule: how often each size occurs, and a mark at the mean."""
    names = list({name: None for strips in panels.values() for name in strips})
    if len(names) > _MOST_HISTOGRAMS:
        raise InputError(f"That plot would have {len(names):,} rules. Plot fewer at once.")
    title = f"{_caption(rows, 'rule')} Bars are scaled to each rule's commonest size; ▲ is the mean."
    figure, axes = plots.panel_grid(panels, 5.5, 0.42 * len(names) + 0.8, title)
    largest = max(size for row in rows for size in row.distribution)
    for panel, strips in zip(axes, panels.values(), strict=True):
        for name, (row, *_) in strips.items():
            base = -names.index(name)
            panel.axhline(base, color="0.85", linewidth=0.6, zorder=0)
            if row.mean is None:
                panel.text(0, base + 0.2, "failed", style="italic")
                continue
            commonest = max(row.distribution.values())
            heights = [0.7 * count / commonest for count in row.distribution.values()]
            panel.bar(list(row.distribution), heights, 0.85, base, color=plots.BLUE)
            panel.plot(row.mean, base - 0.1, "^", color="black", markersize=4)
        panel.set_yticks([0.3 - at for at in range(len(names))], [plots.literal(name, 32) for name in names])
        panel.tick_params(axis="y", length=0, labelleft=plots.in_first_column(panel))
        panel.set(xlim=(-0.7, largest + 0.7), ylim=(0.7 - len(names), 0.85), xlabel="committee size")
        panel.xaxis.set_major_locator(MaxNLocator(11, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    return figure
