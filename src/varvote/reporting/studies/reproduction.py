"""The repeated experiments of the source paper, as text, Markdown, JSON and CSV."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from varvote.core.text import counted
from varvote.experiments import paper
from varvote.experiments.reproduction import FALSE_ALARM, Comparison, Reproduction, critical_value
from varvote.experiments.results import SizeRow
from varvote.reporting.markdown_table import markdown_table
from varvote.reporting.studies.layout import Table, aligned, paragraph
from varvote.reporting.studies.spreadsheet import study_csv

_SWEEP_KEYS = ("rule", "series", "voters", "candidates", "p", "parameters", "samples", "mean", "std")
_SHOWN = {"q": (0, 0.25, 0.5, 0.75, 0.9, 1), "p": (0.05, 0.25, 0.4, 0.5, 0.6, 0.75, 0.95)}


def _sweep_json(rows: Sequence[SizeRow]) -> list[dict[str, Any]]:
    records = (row.to_json() for row in rows)
    return [{key: record[key] for key in (*_SWEEP_KEYS, "ci_low", "ci_high")} for record in records]


def _sweeps(found: Reproduction) -> dict[str, list[SizeRow]]:
    return {along: rows for along, rows in (("q", found.q_sweep), ("p", found.p_sweep)) if rows}


def _table_json(found: Reproduction) -> dict[str, Any]:
    rows = [comparison.to_json() for comparison in found.table]
    return {"format": 1, "source": paper.CITATION, "seed": found.seed, "samples": found.samples, "rows": rows}


def reproduction_json(found: Reproduction) -> dict[str, Any]:
    sweeps = {"q_sweep": _sweep_json(found.q_sweep), "p_sweep": _sweep_json(found.p_sweep)}
    return {**_table_json(found), "claims": found.claims, **sweeps}


def _setting(found: Reproduction) -> str:
    return (
        f"The experiments of {paper.CITATION}, with {counted(found.samples, 'election')} for each figure "
        f"and seed {found.seed}. Each voter approves each of {paper.CANDIDATES} candidates with "
        "probability p, which is 1/2 unless it is swept. The size is that of the smallest winning committee, "
        "but of the largest for (max), and for GreedyMRC of the one run that breaks ties by the lowest index."
    )


def _table(comparisons: Sequence[Comparison], flag: str = "DIFFERS") -> Table:
    rows = [["rule", "voters", "ours", "paper", "difference", "limit", ""]]
    for each in comparisons:
        rows.append(
            [
                each.name,
                str(each.row.voters),
                f"{each.row.mean:.2f} ± {each.row.std:.2f}",
                f"{each.paper:.2f} ± {each.paper_std:.2f}",
                f"{each.difference:+z.3f}" + (" " if each.check is each.row else "†"),
                f"{each.tolerance:.3f}",
                flag if each.differs else "agrees",
            ]
        )
    return rows


def _table_notes(comparisons: Sequence[Comparison]) -> list[str]:
    count, differing = len(comparisons), [each for each in comparisons if each.differs]
    names = "; ".join(f"{each.name} at {each.row.voters} voters" for each in differing)
    return [
        f"{count - len(differing)} of the {count} means agree with the paper"
        + (f", and {len(differing)} not: {names}." if differing else "."),
        "Figures are the mean ± the standard deviation. A mean differs if it is further from the paper's "
        f"than the limit: {critical_value(count):.2f} standard errors of the two samples together, plus "
        f"{paper.ROUNDING} for the paper's rounding. Sampling alone then flags any of the {count} with a "
        f"chance of about {FALSE_ALARM:.0%} at most. † This rule is cheap, so its difference comes from "
        f"{max(each.check.samples for each in comparisons):,} elections, which leaves less to chance.",
    ]


def _claim(claim: Mapping[str, Any]) -> str:
    if claim["claim"] == "greedy-excess":
        finding = (
            f"With {claim['voters']} voters, GreedyMRC's mean is at most {claim['paper']:.0%} above MRC's, "
            f"says the paper. Ours reaches {claim['ours']:.1%}, at p = {claim['p']:g}, where the sampling of "
            f"both sides and rounding explain {100 * claim['tolerance']:.1f} percentage points."
        )
        if claim["exceeded"]:
            finding += " Taken as exact, the bound is exceeded by more than our own sampling error."
    else:
        finding = (
            f"With {claim['voters']} voters, UV elected nobody in any of the paper's elections. It elected "
            f"somebody in {claim['ours']:,} of our {claim['samples']:,}. The exact chance is 1 in "
            f"{1 / claim['chance']:,.0f}, so {claim['chance_of_none']:.0%} of runs like the paper's see none."
        )
    return f"{'DIFFERS' if claim['differs'] else 'Within error'}: {finding}"


def _excerpt(along: str, rows: Sequence[SizeRow]) -> Table:
    means = {(row.series, row.voters, row.parameters[along]): row.mean for row in rows}
    table = [["rule", "voters", *(f"{along}={value:g}" for value in _SHOWN[along])]]
    for series in dict.fromkeys(row.series for row in rows):
        for voters in paper.ELECTORATES:
            figures = [f"{means[series, voters, value]:.2f}" for value in _SHOWN[along]]
            table.append([paper.NAMES[series], str(voters), *figures])
    return table


def _sweep_note(along: str, rows: Sequence[SizeRow]) -> str:
    values = len({row.parameters[along] for row in rows})
    return f"Mean size at {len(_SHOWN[along])} of the {values} values of {along}."


def reproduction_text(found: Reproduction) -> str:
    blocks = [paragraph(_setting(found))]
    if found.table:
        blocks += [aligned(_table(found.table)), *map(paragraph, _table_notes(found.table))]
    for along, rows in _sweeps(found).items():
        blocks.append(f"{_sweep_note(along, rows)}\n{aligned(_excerpt(along, rows))}")
    return "\n\n".join(blocks + [paragraph(_claim(claim)) for claim in found.claims])


def _markdown(table: Table) -> str:
    header, *body = table
    stripped = [[cell.strip() for cell in line] for line in body]
    return "\n".join(markdown_table(header, stripped, align="l".ljust(len(header), "r")))


def _table_markdown(found: Reproduction) -> list[str]:
    table = _table(found.table, flag="**differs**")
    table[0][-1] = "verdict"
    summary, method = _table_notes(found.table)
    specs = ", ".join(f"{printed.name} is `{printed.spec}`" for printed in paper.TABLE)
    return [summary, _markdown(table), method, f"As specs, {specs}."]


def _page(found: Reproduction) -> Iterator[str]:
    yield "# The paper's experiments, repeated"
    yield _setting(found)
    yield f"Written by `varvote reproduce --samples {found.samples} --seed {found.seed} --out DIR`."
    yield "## Mean committee sizes"
    yield from _table_markdown(found)
    yield "![Our means beside the paper's](table.png)"
    yield "Data: [table.csv](table.csv), [table.json](table.json)."
    for along, rows in _sweeps(found).items():
        yield f"## Size against {along}"
        yield f"![Mean committee size against {along}]({along}-sweep.png)"
        yield f"{_sweep_note(along, rows)} All are in [{along}-sweep.csv]({along}-sweep.csv)."
        yield _markdown(_excerpt(along, rows))
    yield "## Claims in the text"
    yield "\n".join(f"- {_claim(claim)}" for claim in found.claims)
    yield "![GreedyMRC's excess over MRC against p](greedy-excess.png)"


def reproduction_files(found: Reproduction) -> dict[str, str]:
    """Each file's name and text. A run of some parts writes only theirs, and so spoils no other's."""
    files = {}
    if found.table:
        files["table.md"] = (
            "\n\n".join(["# The paper's table", _setting(found), *_table_markdown(found)]) + "\n"
        )
        files["table.csv"] = study_csv([comparison.to_json() for comparison in found.table])
        files["table.json"] = json.dumps(_table_json(found), indent=1) + "\n"
    for along, rows in _sweeps(found).items():
        files[f"{along}-sweep.csv"] = study_csv(_sweep_json(rows))
    if found.claims:
        claims = {"format": 1, "seed": found.seed, "samples": found.samples, "claims": found.claims}
        files["claims.json"] = json.dumps(claims, indent=1) + "\n"
    if found.table and found.q_sweep and found.claims:
        files["README.md"] = "\n\n".join(_page(found)) + "\n"
    return files
