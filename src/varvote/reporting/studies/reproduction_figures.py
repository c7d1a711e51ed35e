"""The figures of the source paper's experiments."""

from __future__ import annotations

from collections.abc import Sequence

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from varvote.experiments import paper
from varvote.experiments.reproduction import Comparison, Reproduction, greedy_excesses
from varvote.experiments.results import SizeRow
from varvote.reporting.studies.axes import grouped
from varvote.reporting.studies.plots import BLUE, RED, curves, picture
from varvote.reporting.studies.size_plots import MEAN_SIZE


def reproduction_figures(found: Reproduction) -> dict[str, bytes]:
    """Each file's name and content."""
    title = f"{paper.CANDIDATES} candidates, {found.samples:,} elections for each point"
    bands = "Bands are 95% intervals of the mean."
    figures = {}
    with matplotlib.style.context("default"):  # a user's own style would change the bytes
        if found.table:
            figures["table"] = _table(found.table)
        if found.q_sweep:
            panels = {name: grouped(rows, _voters) for name, rows in grouped(found.q_sweep, _name).items()}
            figures["q-sweep"] = curves(
                panels, "q", MEAN_SIZE, f"Mean committee size against q: {title}, p = 1/2. {bands}"
            )
        if found.p_sweep:
            panels = {name: grouped(rows, _name) for name, rows in grouped(found.p_sweep, _voters).items()}
            figures["p-sweep"] = curves(
                panels, "p", MEAN_SIZE, f"Mean committee size against p: {title}. {bands}"
            )
        if found.claims:
            figures["greedy-excess"] = _greedy(found.p_sweep, title)
        return {f"{name}.png": picture(figure, "png") for name, figure in figures.items()}


def _name(row: SizeRow) -> str:
    return paper.NAMES[row.series]


def _voters(row: SizeRow) -> str:
    return f"{row.voters} voters"


def _table(comparisons: Sequence[Comparison]) -> Figure:
    figure = Figure((10, 4.8), layout="constrained")
    figure.suptitle("Our mean committee size minus the paper's", fontsize=11)
    legend = {}
    for panel, voters in zip(figure.subplots(1, 2, sharex=True, sharey=True), paper.ELECTORATES, strict=True):
        column = [each for each in comparisons if each.row.voters == voters]
        for at, each in enumerate(column):
            explained = panel.barh(at, 2 * each.tolerance, 0.6, -each.tolerance, color="0.85")
            legend["what sampling and rounding explain"] = explained
            verdict, marker, colour = ("differs", "X", RED) if each.differs else ("agrees", "o", BLUE)
            (legend[verdict],) = panel.plot(each.difference, at, marker, color=colour)
        panel.axvline(0, color="0.4", linewidth=0.6, zorder=1)
        panel.set_yticks(range(len(column)), [each.name for each in column])
        panel.set(title=f"{voters} voters", xlabel="difference, in members", ylim=(len(column) - 0.4, -0.6))
        panel.use_sticky_edges = False
        panel.spines[["top", "right"]].set_visible(False)
    labels = sorted(legend)
    figure.legend([legend[key] for key in labels], labels, loc="outside lower center", ncols=3, frameon=False)
    return figure


def _greedy(sweep: Sequence[SizeRow], title: str) -> Figure:
    figure = Figure((7.5, 4.4), layout="constrained")
    figure.suptitle(f"GreedyMRC against MRC: {title}", fontsize=10)
    panel = figure.subplots()
    styles = ((BLUE, "o", "--"), (RED, "s", ":"))
    for voters, limit, style in zip(paper.ELECTORATES, paper.GREEDY_EXCESS, styles, strict=True):
        colour, marker, dashes = style
        chances, excesses, _ = zip(*greedy_excesses(sweep, voters), strict=True)
        panel.plot(chances, excesses, color=colour, marker=marker, markersize=4, label=f"{voters} voters")
        panel.axhline(limit, color=colour, linestyle=dashes, label=f"the paper's bound, {voters} voters")
    panel.set(xlabel="approval probability p", ylabel="excess of the greedy mean size", ylim=(0, None))
    panel.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    panel.spines[["top", "right"]].set_visible(False)
    panel.grid(alpha=0.25)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure
