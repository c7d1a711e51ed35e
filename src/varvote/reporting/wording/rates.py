"""Words for how often a violation occurs, and for the rate that `report --rates` gives a violated cell.

A rate of 0 is only ever "not seen in K elections": the cell's own counterexample shows that it can happen.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

from varvote.core.text import counted
from varvote.reporting.wording.cultures import culture_words
from varvote.search.cells import Cell

Measured = Mapping[str, Any]
"""A rate as JSON holds it: rate, low, high, samples and lower_bound."""


def percent(share: float, decimals: int = 1) -> str:
    """Never rounded to 0% or 100%, which would read as "never" and "always"."""
    step = 0.01 / 10**decimals
    if share in (0, 1):
        return f"{share:.0%}"
    if share < step:
        return f"<{step:.{decimals}%}"
    if share > 1 - step:
        return f">{1 - step:.{decimals}%}"
    return f"{share:.{decimals}%}"


def percent_range(low: float, high: float) -> str:
    """An interval such as "64.7–70.6%", rounded outward so that it never claims more than it should."""
    # Close to 0 or 100%, tenths would hide all that a large sample has shown.
    decimals = 3 if min(high, 1 - low) < 0.001 else 1
    steps = 100 * 10**decimals

    def end(whole_steps: int) -> str:
        return f"{100 * whole_steps / steps:.{decimals if 0 < whole_steps < steps else 0}f}"

    return f"{end(math.floor(low * steps))}–{end(math.ceil(high * steps))}%"


def frequency(measured: Measured, decimals: int = 1) -> str:
    """The short form: "12.0%", "≥ 12.0%" or "0 of 200"."""
    if not measured["rate"]:
        return f"0 of {measured['samples']:,}"
    share = percent(measured["rate"], decimals)
    if not measured["lower_bound"]:
        return share
    # "≥ <0.1%" would say nothing, so the count stands in.
    found = round(measured["rate"] * measured["samples"])
    return f"≥ {found:,} of {measured['samples']:,}" if share[0] in "<>" else f"≥ {share}"


def rate_of(cell: Cell) -> float | None:
    """The share of random elections from which a violation was found, if the cell has been measured."""
    measured = cell.evidence.get("rate")
    return float(measured["rate"]) if measured else None


def rate_label(cell: Cell) -> str:
    """Short enough for a table: "12%", "≥ 12%" or "0 of 200". Empty for a cell without a rate."""
    measured = cell.evidence.get("rate")
    return frequency(measured, decimals=0) if measured else ""


def rate_sentence(cell: Cell) -> str:
    """How often the cell's axiom fails, with the interval. Empty for a cell without a rate."""
    measured = cell.evidence.get("rate")
    if not measured:
        return ""
    elections = f"{counted(measured['samples'], 'random election')} with {_shape(measured)}"
    interval = percent_range(measured["low"], measured["high"])
    unsettled = "Not every change was tried, so"
    if not measured["rate"]:
        if measured.get("applicable") == 0 and not measured["lower_bound"]:
            return f"Not seen in {elections}, where the axiom's premise never arose."
        if measured["lower_bound"]:
            return f"Not seen in {elections}. {unsettled} violations may have been missed."
        return f"Not seen in {elections} (95% interval {interval})."
    found = f"{round(measured['rate'] * measured['samples']):,} of {elections}"
    sentence = f"Seen in {found}: {percent(measured['rate'], 0)} (95% interval {interval})."
    return f"{sentence} {unsettled} this is a lower bound." if measured["lower_bound"] else sentence


def rates_method(cells: Iterable[Cell]) -> str:
    """One paragraph on how a report's rates were measured. Empty if it has none."""
    rates = [cell.evidence["rate"] for cell in cells if cell.evidence.get("rate")]
    if not rates:
        return ""
    fewest, most = min(rate["samples"] for rate in rates), max(rate["samples"] for rate in rates)
    drawn = counted(most, "election") + ("" if fewest == most else f", or as few as {fewest:,} if slow")
    return (
        "A rate is the share of random elections from which a violation starts. Here they have "
        f"{_shape(rates[0])}, and come from the {culture_words([rates[0]['culture']])}, which was chosen to "
        f"resemble real approval ballots. Each cell had {drawn}. ≥ marks a lower bound, where not every "
        "change was tried. A violation that was not seen can still happen, as its counterexample shows. "
        "Rates change with the culture and the size: `varvote rates` measures others."
    )


def _shape(measured: Measured) -> str:
    return f"{counted(measured['candidates'], 'candidate')} and {counted(measured['voters'], 'voter')}"
