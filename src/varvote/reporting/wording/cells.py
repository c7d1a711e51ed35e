"""Cells in plain words. Every format builds on these sentences, so that none claims more than another."""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Sequence
from typing import Any

from varvote.core.bits import members
from varvote.core.election import as_code, merge_runs, set_label
from varvote.core.internal import run_counts, run_masks
from varvote.core.text import counted, printable
from varvote.reporting.wording.cautions import cell_cautions, rule_cautions
from varvote.reporting.wording.proof_evidence import proof_sentences
from varvote.search.cells import Cell, Counterexample, Step, election_from_json

WIDTH = 79
_SHOWN_WINNERS = 8
_SPELLED_VOTERS = 8  # with more voters than this, equal ballots in a row are counted
_GLUE = "\xa0"  # holds a set together when a line is wrapped
_RENAMED = {"anonymous": "voters", "neutral": "candidates"}


def wrapped(text: str, indent: str = "", hanging: str | None = None) -> str:
    """The text within `WIDTH` columns. `hanging` indents the lines after the first."""
    lines = textwrap.fill(
        printable(text),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent if hanging is None else hanging,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace(_GLUE, " ")


def set_text(candidates: Collection[int], names: Sequence[str]) -> str:
    """The names in braces, with long runs abbreviated as in {a, …, p}."""
    return set_label([names[c] for c in sorted(candidates)])


def ballots_text(step: Step) -> str:
    """The ballots in the voters' order, such as "51×{a} 49×{}"."""
    election, shown = step.election, []
    for mask, count in zip(*merge_runs(run_masks(election), run_counts(election)), strict=True):
        ballot = set_text(members(mask), step.names)
        if count == 1 or (election.n_voters <= _SPELLED_VOTERS and "…" not in ballot):
            shown += [ballot] * count
        else:
            shown.append(f"{count:,}×{ballot}")
    return " ".join(shown)


def winners_text(step: Step) -> str:
    """The tied committees. An abbreviated one comes with its size, which its letters do not show."""
    shown = []
    for committee in step.winners[:_SHOWN_WINNERS]:
        names = set_text(committee, step.names)
        shown.append(f"{names} ({len(committee):,} members)" if "…" in names else names)
    if not step.complete or len(step.winners) > _SHOWN_WINNERS:
        shown.append("… (cut off)")
    return " or ".join(shown)


def size_text(found: Counterexample) -> str:
    """The size of a counterexample, and whether a smaller one can exist."""
    shape = f"{counted(found.candidates, 'candidate')}, {counted(found.election.n_voters, 'voter')}"
    if not found.minimal:
        return f"{shape}; a smaller one may exist"
    assumed = []
    if whom := _renamed(found.assumes):
        assumed.append(f"the order of the {whom} does not matter")
    if "scores" in found.assumes:
        assumed.append("scores alone decide")
    assuming = f", assuming that {' and that '.join(assumed)}" if assumed else ""
    return f"{shape}; no smaller election shows it{assuming}"


def _renamed(assumptions: Collection[str]) -> str:
    return " and ".join(whom for assumption, whom in _RENAMED.items() if assumption in assumptions)


def counterexample_text(found: Counterexample, code: bool = True) -> str:
    """The explanation, each election with its winners, and if wanted the code to paste."""
    lines = [wrapped(found.explanation)]
    for place, step in enumerate(found.steps):
        heading = f"Change: {step.change}" if place else f"Election ({size_text(found)})"
        lines.append(wrapped(heading, "  ", "    "))
        for label, text in ("ballots", ballots_text(step)), ("winners", winners_text(step)):
            lines.append(wrapped(text.replace(", ", "," + _GLUE), f"    {label}  ", " " * 13))
    if code and found.code:
        lines.append("  To run it (a is 0, b is 1, …):")
        lines += [f"    {printable(line)}" for line in found.code.split("\n")]
    return "\n".join(lines)


def scope_text(evidence: dict[str, Any]) -> str:
    """What was searched."""
    parts = _exhaustive_parts(evidence)
    if drawn := evidence.get("random_elections"):
        m, n = evidence["random_max_candidates"], evidence["random_max_voters"]
        reach = f"{counted(m, 'candidate')} and {counted(n, 'voter')}"
        part = f"{counted(drawn, 'random election')} of up to {reach}"
        if sampled := evidence["random_sampled"]:
            part += f", with the changes sampled on {sampled:,}"
        parts.append(part)
    sentences = [f"Searched: {'; '.join(parts) or 'nothing that the rule could answer'}."]
    if too_costly := evidence.get("too_costly"):
        sentences.append(f"With more {' or '.join(too_costly)}, one case took too much work.")
    if evidence.get("by_scores"):
        sentences.append("The rule read only scores, so one small election stood for all with its scores.")
    return " ".join(sentences)


def _exhaustive_parts(evidence: dict[str, Any]) -> list[str]:
    size, parts = evidence.get("complete_to") or 0, []
    if size:
        assumed = set(evidence.get("assumes", ())) - set(evidence.get("assumed_wrongly", ()))
        whom = _renamed(assumed)
        parts.append(f"every election with m + n ≤ {size}" + (f" (up to renaming {whom})" if whom else ""))
    thin = [shape for shape in evidence.get("shapes", ()) if shape["candidates"] + shape["max_voters"] > size]
    if thin:
        shapes = ", ".join(f"{shape['candidates']}×{shape['max_voters']}" for shape in thin)
        parts.append(f"{'also all' if size else 'all elections'} up to {shapes} (candidates × voters)")
    if partial := evidence.get("partial_elections"):
        parts.append(f"{counted(partial, 'further election')} that cover no shape in full")
    return parts


def evidence_sentences(cell: Cell) -> list[str]:
    """Why a cell that is not violated says what it says."""
    evidence = cell.evidence
    sentences = [*proof_sentences(cell), scope_text(evidence)]
    if cases := evidence.get("premise_cases"):
        elections = counted(evidence["premise_elections"], "election")
        sentences.append(f"The premise arose {counted(cases, 'time')}, in {elections}.")
    else:
        sentences.append("The premise never arose: the axiom yielded neither HELD nor a violation.")
    if "remark" in evidence:
        sentences.append(evidence["remark"])
    return sentences


def error_sentences(error: dict[str, Any]) -> list[str]:
    """What went wrong, on which line, and on which election."""
    sentences = [error["message"]]
    if error.get("file"):
        sentences.append(f"At {error['file']}, line {error['line']}: {error['source']}")
    if where := error.get("election"):
        smallest = "the smallest election that shows it" if where["minimal"] else "a smaller one may exist"
        sentences.append(f"On {as_code(election_from_json(where))} ({smallest})")
    return sentences


def cell_text(cell: Cell, code: bool = True, cautions: bool = True) -> str:
    """The whole cell. Leave out `cautions` where they are shown once for the rule."""
    lines = [printable(f"{cell.rule} × {cell.axiom}: {cell.verdict}")]
    if cell.counterexample is not None:
        lines.append(counterexample_text(cell.counterexample, code))
    else:
        sentences = error_sentences(cell.error) if cell.error else evidence_sentences(cell)
        lines += [wrapped(sentence, "  ", "    ") for sentence in sentences]
    if cautions:
        warnings = [*cell_cautions(cell), *rule_cautions([cell])]
        lines += [wrapped(f"Caution: {warning}", "  ", "    ") for warning in warnings]
    return "\n".join(lines)
