"""The sentences around a table of rates: the answer before it, and what was not found after it."""

from __future__ import annotations

from collections.abc import Sequence

from varvote.core.text import counted
from varvote.experiments.results import Rates
from varvote.reporting.studies.axes import position, shared_setting, varying
from varvote.reporting.studies.layout import error_notes
from varvote.reporting.studies.rate_pairs import OFTEN, Pair, axioms_in, commonest_first, label, rules_in
from varvote.reporting.wording.rates import percent_range

_NAMED_IN_LEAD = 3


def lead(pairs: Sequence[Pair]) -> str:
    """The answer, in a sentence or two."""
    measured = [pair for pair in pairs if pair.worst.samples]
    if not measured:
        return "No rate could be measured."
    if len(pairs) == 1:
        return _one_pair(pairs[0])
    seen = commonest_first(pair for pair in measured if pair.rate)
    often = sum(pair.rate >= OFTEN for pair in seen)
    if len(rules_in(pairs)) == 1:
        found = f"{pairs[0].rule} was seen to fail {len(seen)} of {counted(len(measured), 'axiom')}"
        names = [pair.axiom for pair in seen]
    elif len(axioms_in(pairs)) == 1:
        found = f"{len(seen)} of {counted(len(measured), 'rule')} failed {pairs[0].axiom} in some election"
        names = [pair.rule for pair in seen]
    else:
        found = f"Violations were seen for {len(seen):,} of {len(measured):,} pairs of a rule and an axiom"
        names = [f"{pair.rule} on {pair.axiom}" for pair in seen]
    if not seen:
        return f"No violation was seen, for any of {counted(len(measured), 'pair')} of a rule and an axiom."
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


def caption(result: Rates) -> str:
    samples = max(row.samples for row in result)
    drawn = f" {counted(samples, 'election')} a row, seed {result.seed}." if samples else ""
    return f"Share of elections from which a violation starts: {shared_setting(result.rows)}.{drawn}"


def example_notes(pairs: Sequence[Pair]) -> list[str]:
    example = pairs[0].worst.example
    return [f"For example: {example.explanation}"] if len(pairs) == 1 and example else []


def unseen_notes(pairs: Sequence[Pair]) -> list[str]:
    """The pairs without a violation, sorted by how much that says."""
    kinds: dict[str, list[Pair]] = {}
    for pair in pairs:
        if pair.rate or pair.has_error:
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
        if len(axioms_in(pairs)) == 1:
            names = ", ".join(rules_in(unseen))
        elif len(rules_in(pairs)) == 1:
            names = ", ".join(axioms_in(unseen))
        else:
            by_rule = ((rule, axioms_in(p for p in unseen if p.rule == rule)) for rule in rules_in(unseen))
            names = "; ".join(f"{rule} on {', '.join(axioms)}" for rule, axioms in by_rule)
        notes.append(f"{heading}: {names}.")
    return notes


def cautions(result: Rates) -> list[str]:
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
