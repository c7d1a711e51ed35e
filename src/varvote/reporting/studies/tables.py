"""A study of committee sizes as a table, for a terminal and for Jupyter."""

import textwrap
from html import escape

from varvote.core.text import counted, printable
from varvote.experiments.results import MEASURES, Row, Sizes
from varvote.reporting.studies.axes import coordinates, phrase, shared_setting, shown, varying

WIDTH = 80
_FIGURES = ["mean", "std", "95% interval", "empty", "tied"]
_BARS = "▁▂▃▄▅▆▇█"
_MOST_BARS = 21


def _caption(result: Sizes) -> str:
    samples = max(row.samples for row in result)
    drawn = f" {counted(samples, 'election')} a row, seed {result.seed}." if samples else ""
    return printable(f"Size of {MEASURES[result[0].measure]}: {shared_setting(result.rows)}.{drawn}")


def _percent(share: float | None) -> str:
    if share is None:
        return "?"
    if share in (0, 1):
        return f"{share:.0%}"
    return "<0.1%" if share < 0.001 else ">99.9%" if share > 0.999 else f"{share:.1%}"


def _figures(row: Row) -> list[str]:
    if row.interval is None:
        return ["failed", "", "", "", ""]
    low, high = row.interval
    shares = map(_percent, (row.empty_share, row.tie_share))
    return [f"{row.mean:.2f}", f"{row.std:.2f}", f"{low:.2f}–{high:.2f}", *shares]


def _top(result: Sizes) -> int:
    """Where the histograms end: at everyone or, among many candidates, at the largest size seen."""
    seen = max((size for row in result for size in row.distribution), default=0)
    return max(seen, min(_MOST_BARS - 1, max(row.candidates for row in result)))


def _histogram(row: Row, top: int) -> str:
    """A bar for each size from 0 up, or for each run of sizes if there are many."""
    run = -(-(top + 1) // _MOST_BARS)
    heights = [0] * (top // run + 1)
    for size, count in row.distribution.items():
        heights[size // run] += count
    return "".join(_BARS[(count * len(_BARS) - 1) // max(heights)] if count else "·" for count in heights)


def _table(result: Sizes) -> list[list[str]]:
    keys = list(varying(result.rows))
    # A sweep of a single value has no column, so the spec must show it.
    names = [row.series if row.parameters.keys() <= {"p", *keys} else row.rule for row in result]
    body = [
        [printable(cell) for cell in (name, *(shown(coordinates(row).get(key)) for key in keys))]
        + _figures(row)
        for name, row in zip(names, result, strict=True)
    ]
    return [["rule", *map(printable, keys), *_FIGURES], *body]


def _notes(result: Sizes) -> list[str]:
    keys = varying(result.rows)
    failures: dict[str, list[Row]] = {}
    for row in result:
        if row.error:
            failures.setdefault(row.error, []).append(row)
    notes = []
    for error, (first, *others) in failures.items():
        where = ", ".join(phrase(key, value) for key, value in coordinates(first).items() if key in keys)
        more = f" and in {counted(len(others), 'more row')}" if others else ""
        notes.append(printable(f"At {where}{more}: {error}" if where else error))
    if any(row.ties is None and not row.error for row in result):
        notes.append("?: a limit was reached before it was known whether some election has a tie.")
    return notes


def aligned(table: list[list[str]]) -> list[str]:
    """Names to the left and figures to the right. A name that leaves them no room gets a line of its own."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    room = max(0, WIDTH - sum(width + 2 for width in widths[1:]))
    first = max((len(name) for name, *_ in table if len(name) <= room), default=0)
    lines, heading = [], None
    for name, *cells in table:
        if len(name) > first:
            lines += textwrap.wrap(name, WIDTH) if name != heading else []
        heading = name
        rest = "".join(f"  {cell:>{width}}" for cell, width in zip(cells, widths[1:], strict=True))
        lines.append(f"{name if len(name) <= first else '':<{first}}{rest}".rstrip())
    return lines


def sizes_text(result: Sizes) -> str:
    blocks = [textwrap.fill(_caption(result), WIDTH), "\n".join(aligned(_table(result)))]
    measured = [row for row in result if row.distribution]
    if measured and not varying(result.rows):
        top = _top(result)
        bars = [[printable(row.rule), _histogram(row, top)] for row in measured]
        ends = f"0{top:>{len(bars[0][1]) - 1}}"
        blocks.append("\n".join(aligned([["distribution of sizes", ends], *bars])))
    blocks += [textwrap.fill(note, WIDTH, subsequent_indent="  ") for note in _notes(result)]
    return "\n\n".join(blocks)


def sizes_html(result: Sizes) -> str:
    def line(tag: str, cells: list[str], bars: str) -> str:
        plain = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
        return f'<tr>{plain}<{tag} style="font-family:monospace;text-align:left">{bars}</{tag}></tr>'

    head, *body = _table(result)
    top = _top(result)
    rows = [line("th", head, f"sizes 0 to {top:,}")]
    for cells, row in zip(body, result, strict=True):
        rows.append(line("td", cells, _histogram(row, top) if row.distribution else ""))
    notes = "".join(f"<p>{escape(note)}</p>" for note in _notes(result))
    # MathJax would otherwise typeset a name that holds dollar signs.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<table><caption>{escape(_caption(result))}</caption>{''.join(rows)}</table>{notes}</div>"
    )
