"""A study of violation rates in words and tables, for a terminal and for a notebook.

The answer comes first. Then come the pairs of a rule and an axiom that showed a violation, commonest first,
and the other pairs by name only. Where even that is too long, a terminal gets one line for each axiom and
for each rule, and a notebook a shaded grid.
"""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from varvote.core.text import counted
from varvote.experiments.results import RateRow, Rates
from varvote.reporting.studies.axes import coordinates, grouped, position, shared_setting, shown, varying
from varvote.reporting.studies.layout import Table, aligned, error_notes, html_block, html_cell, paragraph
from varvote.reporting.wording.rates import frequency, percent, percent_range

_MOST_LINES = 60
_NAMED_IN_LEAD = 3
_OFTEN, _SOMETIMES = 0.5, 0.05


class Pair(NamedTuple):
    """One rule against one axiom, with a row for each point of the sweep."""

    rule: str
    axiom: str
    rows: list[RateRow]

    @property
    def worst(self) -> RateRow:
        return max(self.rows, key=lambda row: -1 if row.rate is None else row.rate)

    @property
    def rate(self) -> float:
        """The highest over the sweep."""
        return self.worst.rate or 0

    @property
    def failed(self) -> bool:
        return any(row.error for row in self.rows)


def pairs_of(rows: Sequence[RateRow]) -> list[Pair]:
    keys = {"p", *varying(rows)}

    def names(row: RateRow) -> tuple[str, str]:
        # A sweep of a single value has no column, so the specs must show it.
        return (row.series, row.axiom_series) if row.parameters.keys() <= keys else (row.rule, row.axiom)

    return [Pair(rule, axiom, group) for (rule, axiom), group in grouped(rows, names).items()]


def label(row: RateRow, decimals: int = 1) -> str:
    if row.error:
        return "failed"
    if row.untested:
        return "untested"
    return frequency({"rate": row.rate, "samples": row.samples, "lower_bound": row.lower_bound}, decimals)


def _rules(pairs: Iterable[Pair]) -> list[str]:
    return list(dict.fromkeys(pair.rule for pair in pairs))


def _axioms(pairs: Iterable[Pair]) -> list[str]:
    return list(dict.fromkeys(pair.axiom for pair in pairs))


def _commonest_first(pairs: Iterable[Pair]) -> list[Pair]:
    return sorted(pairs, key=lambda pair: -pair.rate)


def _lead(pairs: Sequence[Pair]) -> str:
    """The answer, in a sentence or two."""
    measured = [pair for pair in pairs if pair.worst.samples]
    if not measured:
        return "No rate could be measured."
    if len(pairs) == 1:
        return _one_pair(pairs[0])
    seen = _commonest_first(pair for pair in measured if pair.rate)
    often = sum(pair.rate >= _OFTEN for pair in seen)
    if len(_rules(pairs)) == 1:
        found = f"{pairs[0].rule} was seen to fail {len(seen)} of {counted(len(measured), 'axiom')}"
        names = [pair.axiom for pair in seen]
    elif len(_axioms(pairs)) == 1:
        found = f"{len(seen)} of {counted(len(measured), 'rule')} failed {pairs[0].axiom} in some election"
        names = [pair.rule for pair in seen]
    else:
        found = f"Violations were seen for {len(seen):,} of {len(measured):,} pairs of a rule and an axiom"
        names = [f"{pair.rule} on {pair.axiom}" for pair in seen]
    if not seen:
        return f"{found}."
    if often > _NAMED_IN_LEAD:  # to name a few of many near 100% would single them out unfairly
        return f"{found}, {often:,} of them in at least half of the elections."
    up_to = "up to " if any(len(pair.rows) > 1 for pair in seen) else ""
    worst = [f"{name} ({up_to}{label(pair.worst)})" for name, pair in zip(names, seen, strict=True)]
    return f"{found}. Most often: {', '.join(worst[:_NAMED_IN_LEAD])}."


def _one_pair(pair: Pair) -> str:
    worst = pair.worst
    assert worst.interval is not None
    interval = f"95% interval {percent_range(*worst.interval)}"
    if not pair.rate:
        elections = counted(sum(row.samples for row in pair.rows), "random election")
        unseen = f"{pair.rule} was not seen to fail {pair.axiom} in {elections}"
        if all(row.untested for row in pair.rows):
            return f"{unseen}, but the axiom's premise never arose in them."
        if any(row.lower_bound for row in pair.rows):
            return f"{unseen}, but not every change was tried."
        return f"{unseen} ({interval})." if len(pair.rows) == 1 else f"{unseen}."
    share = label(worst).replace("≥", "at least")
    fails = f"{pair.rule} fails {pair.axiom}"
    if len(pair.rows) == 1:
        return f"{fails} in {share} of random elections ({interval})."
    where = position(worst, varying(pair.rows))
    return f"{fails} most often at {where}: in {share} of random elections ({interval})."


def _caption(result: Rates) -> str:
    samples = max(row.samples for row in result)
    drawn = f" {counted(samples, 'election')} a row, seed {result.seed}." if samples else ""
    return f"Share of elections from which a violation starts: {shared_setting(result.rows)}.{drawn}"


def _naming_columns(pairs: Sequence[Pair]) -> list[str]:
    """The lead has named a rule or an axiom that is the only one, so it needs no column."""
    if len(_axioms(pairs)) == 1:
        return ["rule"]
    return ["axiom"] if len(_rules(pairs)) == 1 else ["rule", "axiom"]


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
    chosen = _commonest_first(pair for pair in pairs if every_row or pair.rate or pair.failed)
    if len(_axioms(pairs)) == 1:
        return chosen
    rules = _rules(pairs)
    return sorted(chosen, key=lambda pair: rules.index(pair.rule))


def _unseen_notes(pairs: Sequence[Pair]) -> list[str]:
    """The pairs without a violation, sorted by how much that says."""
    kinds: dict[str, list[Pair]] = {}
    for pair in pairs:
        if pair.rate or pair.failed:
            continue
        if any(row.lower_bound for row in pair.rows):
            heading = "Not seen, but not every change was tried"
        elif all(row.untested for row in pair.rows):
            heading = "Not tested, since the premise never arose"
        else:
            row = pair.rows[0]
            interval = percent_range(0, row.high or 1)
            each = " a row" if len(pair.rows) > 1 else ""
            heading = f"Not seen in {counted(row.samples, 'election')}{each} (95% interval {interval})"
        kinds.setdefault(heading, []).append(pair)
    notes = []
    for heading, unseen in sorted(kinds.items()):
        if len(_axioms(pairs)) == 1:
            names = ", ".join(_rules(unseen))
        elif len(_rules(pairs)) == 1:
            names = ", ".join(_axioms(unseen))
        else:
            by_rule = ((rule, _axioms(p for p in unseen if p.rule == rule)) for rule in _rules(unseen))
            names = "; ".join(f"{rule} on {', '.join(axioms)}" for rule, axioms in by_rule)
        notes.append(f"{heading}: {names}.")
    return notes


def _by_axiom(pairs: Sequence[Pair]) -> Table:
    lines = []
    for axiom in _axioms(pairs):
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
    for rule in _rules(pairs):
        rates = [pair.rate for pair in pairs if pair.rule == rule and pair.worst.samples]
        bands = (
            sum(rate >= _OFTEN for rate in rates),
            sum(_SOMETIMES <= rate < _OFTEN for rate in rates),
            sum(0 < rate < _SOMETIMES for rate in rates),
            rates.count(0),
        )
        table.append([rule, *map(str, bands)])
    return table


def _cautions(result: Rates) -> list[str]:
    """What a reader must know before quoting a figure."""
    notes = []
    if any(row.sampled for row in result):
        deeper = "" if result.effort == "deep" else " Effort deep tries more."
        notes.append(
            "Where an election has too many changes to try, a sample is tried. The rate is then a lower "
            f"bound (≥), and its interval allows for what may have been missed.{deeper}"
        )
    if stopped := [row for row in result if row.stopped]:
        notes.append(
            f"A limit was reached under {', '.join(dict.fromkeys(row.series for row in stopped))}, in up to "
            f"{counted(max(row.stopped for row in stopped), 'election')} a row. Those rates are lower bounds."
        )
    if any(row.samples and not row.violations and not row.untested for row in result):
        notes.append("Not seen does not mean never: `varvote check` searches for rare violations.")
    return notes + error_notes(result.rows, varying(result.rows))


def _example(pairs: Sequence[Pair]) -> list[str]:
    example = pairs[0].worst.example
    return [f"For example: {example.explanation}"] if len(pairs) == 1 and example else []


def _too_long(pairs: Sequence[Pair]) -> bool:
    lines = sum(len(pair.rows) for pair in _listed(pairs, every_row=False))
    several = len(_rules(pairs)) > 1 and len(_axioms(pairs)) > 1
    return several and (lines > _MOST_LINES or len(pairs) > 3 * _MOST_LINES)


def rate_study_text(result: Rates, every_row: bool = False) -> str:
    """`every_row` lists them all, however many they are."""
    pairs, keys = pairs_of(result.rows), list(varying(result.rows))
    blocks = [paragraph(_lead(pairs)), paragraph(_caption(result))]
    every_row = every_row or len(pairs) == 1
    notes = _example(pairs)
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
            notes += _unseen_notes(pairs)
    return "\n\n".join(blocks + [paragraph(note, "  ") for note in notes + _cautions(result)])


def _shade(rate: float | None) -> str:
    """See-through, so that it suits a light notebook and a dark one."""
    return f"background:rgba(213,94,0,{0.1 + 0.6 * rate:.2f})" if rate else ""


def _html_grid(pairs: Sequence[Pair]) -> list[list[str]]:
    upright = "writing-mode:vertical-rl;transform:rotate(180deg);text-align:left;white-space:nowrap"
    lines = [[html_cell("th", ""), *(html_cell("th", axiom, upright) for axiom in _axioms(pairs))]]
    for rule in _rules(pairs):
        cells = [html_cell("th", rule, "white-space:nowrap")]
        for pair in pairs:
            if pair.rule == rule:
                unseen = not (pair.rate or pair.worst.error or pair.worst.untested)
                text = "·" if unseen else label(pair.worst, 0)
                hint = f"{rule}, {pair.axiom}: {label(pair.worst)}"
                cells.append(html_cell("td", text, f"white-space:nowrap;{_shade(pair.rate)}", hint))
        lines.append(cells)
    return lines


def rate_study_html(result: Rates) -> str:
    pairs, keys = pairs_of(result.rows), list(varying(result.rows))
    if _too_long(pairs):
        lines = _html_grid(pairs)
        notes = ["· is not seen." + (" Each cell shows its highest rate in the sweep." if keys else "")]
    else:
        listed = _listed(pairs, every_row=len(pairs) == 1)
        header, *body = _listing(listed, _naming_columns(pairs), keys)
        lines = [[html_cell("th", cell) for cell in header]] if body else []
        rows = (row for pair in listed for row in pair.rows)
        for (*names, rate, interval), row in zip(body, rows, strict=True):
            figures = [html_cell("td", rate, _shade(row.rate)), html_cell("td", interval)]
            lines.append([*(html_cell("td", name) for name in names), *figures])
        notes = _example(pairs) if len(pairs) == 1 else _unseen_notes(pairs)
    return html_block(_lead(pairs), _caption(result), lines, notes + _cautions(result))
