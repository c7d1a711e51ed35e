"""Plots of violation rates: curves against a sweep, bars for a few pairs, and a shaded grid for many."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.experiments.results import RateRow
from varvote.experiments.statistics import share_interval
from varvote.reporting.studies import plots
from varvote.reporting.studies.axes import grouped, position, shared_setting, varying
from varvote.reporting.studies.rate_pairs import UNSEEN_MARKS, label, unseen_mark

_MOST_BARS = 16  # of several rules and several axioms; one rule or one axiom always gets bars
_MOST_NAMES = 120
# Finer at the low end, where a curiosity parts from a nuisance.
_BANDS = (0, 0.01, 0.05, 0.2, 0.5, 0.8, 1)
_DARK_FROM = 0.5


def _point(row: RateRow) -> plots.Point | None:
    if row.rate is None:
        return None
    # A lower bound's own interval often reaches 100% and would flood the plot, so this is of what was found.
    return plots.Point(row.rate, *share_interval(row.violations, row.samples), hollow=row.lower_bound)


_RATE = plots.Quantity("elections with a violation", _point, is_share=True)


def rate_study_figure(rows: Sequence[RateRow], path: str | os.PathLike[str] | None) -> Figure:
    if not any(row.samples for row in rows):
        raise InputError("No rate was measured, so there is nothing to plot. The rows give the errors.")
    along = plots.longest_sweep(rows)
    if along is not None:
        return plots.saved(_curves(rows, along), path)
    rules, axioms = _rules(rows), _axioms(rows)
    if max(len(rules), len(axioms)) > _MOST_NAMES:
        raise InputError(f"That plot would have over {_MOST_NAMES} rules or axioms. Plot fewer at once.")
    # Rules are named with their swept values here, so only the elections tell the panels apart.
    keys = varying(_first_pair(rows))
    settings = grouped(rows, lambda row: position(row, keys))
    few = min(len(rules), len(axioms)) == 1 or len(rules) * len(axioms) <= _MOST_BARS
    return plots.saved(_bars(settings, rows) if few else _grids(settings, rows), path)


def _rules(rows: Sequence[RateRow]) -> list[str]:
    return list(dict.fromkeys(row.rule for row in rows))


def _axioms(rows: Sequence[RateRow]) -> list[str]:
    return list(dict.fromkeys(row.axiom for row in rows))


def _first_pair(rows: Sequence[RateRow]) -> list[RateRow]:
    return [row for row in rows if (row.rule, row.axiom) == (rows[0].rule, rows[0].axiom)]


def _caption(rows: Sequence[RateRow], subject: str = "") -> str:
    samples = counted(max(row.samples for row in rows), "election")
    opening = f"How often {subject}" if subject else "Share of elections from which a violation starts"
    return f"{opening}: {shared_setting(rows)}; {samples} each."


def _curves(rows: Sequence[RateRow], along: str) -> Figure:
    """A panel for each axiom and a line for each rule, or the reverse where that gives fewer lines."""
    other_keys = varying(rows).keys() - {along}
    rules, axioms = grouped(rows, lambda row: row.series), grouped(rows, lambda row: row.axiom_series)
    lines_are_rules = len(rules) <= max(len(axioms), len(plots.COLOURS))
    if len(rules) == 1 and len(axioms) <= len(plots.COLOURS):
        lines_are_rules = False
    if min(len(rules), len(axioms)) > plots.MOST_LINES:
        raise InputError(
            f"That plot would have over {plots.MOST_LINES} lines in a panel. Name fewer rules or axioms."
        )

    def panel_title(row: RateRow) -> str:
        name = row.axiom_series if lines_are_rules else row.series
        return ", ".join(filter(None, [name, position(row, other_keys)]))

    def line_label(row: RateRow) -> str:
        return row.series if lines_are_rules else row.axiom_series

    title = f"{_caption(rows)} Bands are 95% intervals."
    if any(row.lower_bound for row in rows):
        title += " A hollow mark is a lower bound: the true rate may lie above its band."
    parts = grouped(rows, panel_title)
    eventful = {name: part for name, part in parts.items() if any(row.violations for row in part)}
    if len(parts) > 4 and 0 < len(eventful) < len(parts):
        title += f" Left out: {counted(len(parts) - len(eventful), 'panel')} in which no violation was seen."
        parts = eventful
    return plots.curves(
        {name: grouped(part, line_label) for name, part in parts.items()}, along, _RATE, title
    )


def _bars(settings: Mapping[str, Sequence[RateRow]], rows: Sequence[RateRow]) -> Figure:
    rules, axioms = _rules(rows), _axioms(rows)

    def name(row: RateRow) -> str:
        if len(axioms) == 1:
            return row.rule
        return row.axiom if len(rules) == 1 else f"{row.rule}, {row.axiom}"

    subject = ""
    if len(axioms) == 1:
        subject = f"{axioms[0]} fails"
    elif len(rules) == 1:
        subject = f"{rules[0]} fails each axiom"
    title = f"{_caption(rows, subject)} Lines are 95% intervals."
    if any(row.lower_bound for row in rows):
        title += " Dotted: not every change was tried, so the rate may be higher."
    highest = {key: max(row.rate or 0 for row in part) for key, part in grouped(rows, name).items()}
    names = sorted(highest, key=lambda key: -highest[key])
    figure, panels = plots.panel_grid(settings, 6.5, 0.24 * len(names) + 0.6, title)
    for panel, part in zip(panels, settings.values(), strict=True):
        for row in part:
            _bar(panel, names.index(name(row)), row)
        panel.set_yticks(range(len(names)), [plots.literal(key, 60) for key in names], fontsize=9)
        panel.tick_params(axis="y", length=0, labelleft=plots.in_first_column(panel))
        panel.set(xlim=(0, 1.22), ylim=(len(names) - 0.4, -0.6), xlabel=_RATE.name)
        panel.set_xticks([0, 0.25, 0.5, 0.75, 1])
        panel.spines["bottom"].set_bounds(0, 1)
        panel.xaxis.set_major_formatter(PercentFormatter(1))
    return figure


def _bar(panel: Axes, place: int, row: RateRow) -> None:
    panel.text(1.22, place, label(row), ha="right", va="center", fontsize=8)
    if row.rate is None or row.interval is None or row.untested:
        return
    low, high = row.interval
    panel.barh(place, row.rate, 0.7, color=plots.RED, alpha=0.75)
    panel.plot([low, row.rate], [place, place], color="black", linewidth=1)
    panel.plot([row.rate, high], [place, place], ":" if row.lower_bound else "-", color="black", linewidth=1)


def _grids(settings: Mapping[str, Sequence[RateRow]], rows: Sequence[RateRow]) -> Figure:
    rules, axioms = _rules(rows), _axioms(rows)
    title = f"{_caption(rows)} Figures are percentages. {UNSEEN_MARKS}"
    if any(row.error for row in rows):
        title += " ! marks an error."
    if any(row.lower_bound for row in rows):
        title += " ≥ marks a lower bound."
    figure, panels = plots.panel_grid(settings, 0.3 * len(axioms) + 3, 0.25 * len(rules) + 2, title)
    shades = ListedColormap([colormaps["Oranges"](0.1 + 0.16 * band) for band in range(len(_BANDS) - 1)])
    bands = BoundaryNorm(_BANDS, shades.N)
    for panel, part in zip(panels, settings.values(), strict=True):
        shaded = [[float("nan")] * len(axioms) for _ in rules]
        for row in part:
            down, across = rules.index(row.rule), axioms.index(row.axiom)
            if row.rate:
                shaded[down][across] = row.rate
            ink = "white" if (row.rate or 0) >= _DARK_FROM else "black"
            panel.text(across, down, _grid_figure(row), ha="center", va="center", fontsize=7, color=ink)
        panel.imshow(shaded, cmap=shades, norm=bands, aspect="auto", interpolation="nearest")
        axiom_names = [plots.literal(axiom, 40) for axiom in axioms]
        panel.set_xticks(range(len(axioms)), axiom_names, rotation=55, ha="right", rotation_mode="anchor")
        panel.set_yticks(range(len(rules)), [plots.literal(rule, 60) for rule in rules])
        panel.tick_params(length=0, labelsize=8, labelleft=plots.in_first_column(panel))
        panel.spines[:].set_visible(False)
    scale = ScalarMappable(bands, shades)
    figure.colorbar(scale, ax=panels, format=PercentFormatter(1), shrink=0.6, fraction=0.03, pad=0.01)
    return figure


def _grid_figure(row: RateRow) -> str:
    """A whole percentage, which is 0 or 100 only if the rate is exactly that."""
    if row.rate is None:
        return "!"
    if not row.rate:
        return unseen_mark(row)
    if row.rate < 0.01:
        return ">0" if row.lower_bound else "<1"
    whole = 100 if row.rate == 1 else min(99, round(100 * row.rate))
    return f"≥{whole}" if row.lower_bound else str(whole)
