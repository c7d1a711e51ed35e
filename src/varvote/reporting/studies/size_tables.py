"""A study of committee sizes as a table, for a terminal and for a notebook."""

import math

from varvote.core.text import counted
from varvote.experiments.results import SizeRow, Sizes
from varvote.reporting.studies.axes import coordinates, shared_setting, shown, varying
from varvote.reporting.studies.layout import Table, aligned, error_notes, html_block, html_cell, paragraph
from varvote.reporting.wording.rates import percent

MEASURE_WORDS = {
    "smallest": "the smallest winning committee",
    "largest": "the largest winning committee",
    "one": "the one winning committee that each rule gives first",
}
BARS = "▁▂▃▄▅▆▇█"
_FIGURES = ["mean", "std", "95% interval", "empty", "tied"]
_MOST_BARS = 21
_BARS_STYLE = "font-family:monospace;text-align:left"


def _caption(result: Sizes) -> str:
    samples = max(row.samples for row in result)
    drawn = f" {counted(samples, 'election')} a row, seed {result.seed}." if samples else ""
    return f"Size of {MEASURE_WORDS[result[0].measure]}: {shared_setting(result.rows)}.{drawn}"


def _figures(row: SizeRow) -> list[str]:
    if row.interval is None:
        return ["failed", "", "", "", ""]
    low, high = row.interval
    shares = ["?" if share is None else percent(share) for share in (row.empty_share, row.tie_share)]
    return [f"{row.mean:.2f}", f"{row.std:.2f}", f"{low:.2f}–{high:.2f}", *shares]


def _last_size(result: Sizes) -> int:
    """Where the histograms end: at everyone or, among many candidates, at the largest size seen."""
    seen = max((size for row in result for size in row.distribution), default=0)
    return max(seen, min(_MOST_BARS - 1, max(row.candidates for row in result)))


def _histogram(row: SizeRow, last_size: int) -> str:
    """A bar for each size from 0 up, or for several sizes together if there are many."""
    sizes_per_bar = math.ceil((last_size + 1) / _MOST_BARS)
    heights = [0] * (last_size // sizes_per_bar + 1)
    for size, count in row.distribution.items():
        heights[size // sizes_per_bar] += count
    # A size that occurred at all gets at least the lowest bar.
    return "".join(BARS[(count * len(BARS) - 1) // max(heights)] if count else "·" for count in heights)


def _table(result: Sizes) -> Table:
    keys = list(varying(result.rows))
    table = [["rule", *keys, *_FIGURES]]
    for row in result:
        # A sweep of a single value has no column, so the spec must show it.
        name = row.series if row.parameters.keys() <= {"p", *keys} else row.rule
        table.append([name, *(shown(coordinates(row).get(key)) for key in keys), *_figures(row)])
    return table


def _notes(result: Sizes) -> list[str]:
    notes = error_notes(result.rows, varying(result.rows))
    if any(row.ties is None and not row.error for row in result):
        notes.append("?: a limit was reached before it was known whether some election has a tie.")
    return notes


def size_study_text(result: Sizes) -> str:
    blocks = [paragraph(_caption(result)), aligned(_table(result))]
    measured = [row for row in result if row.distribution]
    if measured and not varying(result.rows):
        last_size = _last_size(result)
        bars = [[row.rule, _histogram(row, last_size)] for row in measured]
        ends = "0" + str(last_size).rjust(len(bars[0][1]) - 1)
        blocks.append(aligned([["distribution of sizes", ends], *bars]))
    blocks += [paragraph(note, "  ") for note in _notes(result)]
    return "\n\n".join(blocks)


def size_study_html(result: Sizes) -> str:
    def line(tag: str, cells: list[str], bars: str) -> list[str]:
        return [*(html_cell(tag, cell) for cell in cells), html_cell(tag, bars, _BARS_STYLE)]

    header, *body = _table(result)
    last_size = _last_size(result)
    lines = [line("th", header, f"sizes 0 to {last_size:,}")]
    for cells, row in zip(body, result, strict=True):
        lines.append(line("td", cells, _histogram(row, last_size) if row.distribution else ""))
    return html_block("", _caption(result), lines, _notes(result))
