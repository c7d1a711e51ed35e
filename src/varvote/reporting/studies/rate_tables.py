"""A study of violation rates in words and tables, for a terminal and for a notebook.

The answer comes first. Then come the pairs of a rule and an axiom that showed a violation, commonest first,
and the other pairs by name only. Where even that is too long, a terminal gets one line for each axiom and
for each rule, and a notebook a shaded grid.
"""

from __future__ import annotations

import statistics
from collections.abc import Sequence

from varvote.experiments.results import Rates
from varvote.reporting.studies.axes import coordinates, shown, varying
from varvote.reporting.studies.layout import Table, aligned, html_block, html_cell, paragraph
from varvote.reporting.studies.rate_pairs import (
    OFTEN,
    UNSEEN_MARKS,
    Pair,
    axioms_in,
    commonest_first,
    label,
    pairs_of,
    rules_in,
    unseen_mark,
)
from varvote.reporting.studies.rate_sentences import caption, cautions, example_notes, lead, unseen_notes
from varvote.reporting.wording.rates import percent, percent_range

_MOST_LINES = 60
_SOMETIMES = 0.05


def _naming_columns(pairs: Sequence[Pair]) -> list[str]:
    """The lead has named a rule or an axiom that is the only one, so it needs no column."""
    if len(axioms_in(pairs)) == 1:
        return ["rule"]
    return ["axiom"] if len(rules_in(pairs)) == 1 else ["rule", "axiom"]


def _listing(pairs: Sequence[Pair], naming: Sequence[str], keys: Sequence[str]) -> Table:
    table = [[*naming, *keys, "rate", "95% interval"]]
    for pair in pairs:
        names = [getattr(pair, column) for column in naming]
        for row in pair.rows:
            interval = "" if row.interval is None or row.untested else percent_range(*row.interval)
            place = [shown(coordinates(row).get(key)) for key in keys]
            table.append([*names, *place, label(row), interval])
    return table


def _listed(pairs: Sequence[Pair], every_row: bool) -> list[Pair]:
    """The pairs that get lines in the table: rule by rule, or commonest first if there is one axiom."""
    chosen = commonest_first(pair for pair in pairs if every_row or pair.rate or pair.has_error)
    if len(axioms_in(pairs)) == 1:
        return chosen
    rules = rules_in(pairs)
    return sorted(chosen, key=lambda pair: rules.index(pair.rule))


def _by_axiom(pairs: Sequence[Pair]) -> Table:
    lines = []
    for axiom in axioms_in(pairs):
        column = [pair for pair in pairs if pair.axiom == axiom and pair.worst.samples]
        seen = [pair for pair in column if pair.rate]
        if seen:
            rates = [pair.rate for pair in seen]
            bound = "≥ " if any(pair.worst.lower_bound for pair in seen) else ""
            figures = [
                bound + percent(rate, 0) for rate in (min(rates), statistics.median(rates), max(rates))
            ]
        else:
            untested = column and all(row.untested for pair in column for row in pair.rows)
            figures = ["untested" if untested else "", "", ""]
        lines.append((len(seen), [axiom, f"{len(seen)} of {len(column)}", *figures]))
    lines.sort(key=lambda line: -line[0])
    return [["axiom", "rules seen to fail", "lowest", "median", "highest"], *(cells for _, cells in lines)]


def _by_rule(pairs: Sequence[Pair]) -> Table:
    table = [["axioms that the rule fails in", "≥ 50%", "5–50%", "< 5%", "not seen"]]
    for rule in rules_in(pairs):
        rates = [pair.rate for pair in pairs if pair.rule == rule and pair.worst.samples]
        bands = (
            sum(rate >= OFTEN for rate in rates),
            sum(_SOMETIMES <= rate < OFTEN for rate in rates),
            sum(0 < rate < _SOMETIMES for rate in rates),
            rates.count(0),
        )
        table.append([rule, *map(str, bands)])
    return table


def _too_long(pairs: Sequence[Pair]) -> bool:
    lines = sum(len(pair.rows) for pair in _listed(pairs, every_row=False))
    several = len(rules_in(pairs)) > 1 and len(axioms_in(pairs)) > 1
    return several and (lines > _MOST_LINES or len(pairs) > 3 * _MOST_LINES)


def rate_study_text(result: Rates, every_row: bool = False) -> str:
    """`every_row` lists them all, however many they are."""
    pairs, keys = pairs_of(result.rows), list(varying(result.rows))
    blocks = [paragraph(lead(pairs)), paragraph(caption(result))]
    every_row = every_row or len(pairs) == 1
    notes = example_notes(pairs)
    if not every_row and _too_long(pairs):
        blocks += [aligned(_by_axiom(pairs)), aligned(_by_rule(pairs))]
        notes.append(
            "Lowest, median and highest are among the rules that were seen to fail."
            + (" Each pair counts with its highest rate in the sweep." if keys else "")
            + " For every pair, name one rule or axiom, or ask for CSV, JSON, a plot or --verbose."
        )
    else:
        listed = _listed(pairs, every_row)
        if listed and len(result) > 1:
            naming = _naming_columns(pairs)
            blocks.append(aligned(_listing(listed, naming, keys), text_columns=range(len(naming))))
        if not every_row:
            notes += unseen_notes(pairs)
    return "\n\n".join(blocks + [paragraph(note, "  ") for note in notes + cautions(result)])


def _shade(rate: float | None) -> str:
    """See-through, so that it suits a light notebook and a dark one."""
    return f"background:rgba(213,94,0,{0.1 + 0.6 * rate:.2f})" if rate else ""


def _html_grid(pairs: Sequence[Pair]) -> list[list[str]]:
    upright = "writing-mode:vertical-rl;transform:rotate(180deg);text-align:left;white-space:nowrap"
    lines = [[html_cell("th", ""), *(html_cell("th", axiom, upright) for axiom in axioms_in(pairs))]]
    for rule in rules_in(pairs):
        cells = [html_cell("th", rule, "white-space:nowrap")]
        for pair in pairs:
            if pair.rule == rule:
                text = unseen_mark(pair.worst) or label(pair.worst, 0)
                hint = f"{rule}, {pair.axiom}: {label(pair.worst)}"
                cells.append(html_cell("td", text, f"white-space:nowrap;{_shade(pair.rate)}", hint))
        lines.append(cells)
    return lines


def rate_study_html(result: Rates) -> str:
    pairs, keys = pairs_of(result.rows), list(varying(result.rows))
    if _too_long(pairs):
        lines = _html_grid(pairs)
        notes = [UNSEEN_MARKS + (" Each cell shows its highest rate in the sweep." if keys else "")]
    else:
        listed = _listed(pairs, every_row=len(pairs) == 1)
        header, *body = _listing(listed, _naming_columns(pairs), keys)
        lines = [[html_cell("th", cell) for cell in header]] if body else []
        rows = (row for pair in listed for row in pair.rows)
        for (*names, rate, interval), row in zip(body, rows, strict=True):
            figures = [html_cell("td", rate, _shade(row.rate)), html_cell("td", interval)]
            lines.append([*(html_cell("td", name) for name in names), *figures])
        notes = example_notes(pairs) if len(pairs) == 1 else unseen_notes(pairs)
    return html_block(lead(pairs), caption(result), lines, notes + cautions(result))
