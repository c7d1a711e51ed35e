"""Cells in plain words. Every format builds on these sentences, so that none claims more than another."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

from varvote.core.election import Election, as_code
from varvote.core.text import counted, printable
from varvote.reporting.wording.proof_evidence import proof_sentences

if TYPE_CHECKING:
    from varvote.search.cells import Cell, Counterexample, Step

WIDTH = 79
_SHOWN_WINNERS = 8
_GLUE = "\xa0"  # holds a set together when a line is wrapped


def wrapped(text: str, indent: str = "", hanging: str | None = None) -> str:
    lines = textwrap.fill(
        printable(text),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent if hanging is None else hanging,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace(_GLUE, " ")


def set_text(candidates: Iterable[int], names: Sequence[str]) -> str:
    return "{" + ", ".join(names[c] for c in sorted(candidates)) + "}"


def ballots_text(step: Step) -> str:
    """In the voters' order."""
    shown = [set_text(ballot, step.names) for ballot in step.election.ballots]
    if len(shown) > 8:
        runs = ((ballot, len(list(run))) for ballot, run in groupby(shown))
        shown = [ballot if times == 1 else f"{times}×{ballot}" for ballot, times in runs]
    return " ".join(shown)


def winners_text(step: Step) -> str:
    shown = " or ".join(set_text(committee, step.names) for committee in step.winners[:_SHOWN_WINNERS])
    return shown if step.complete and len(step.winners) <= _SHOWN_WINNERS else f"{shown} or … (cut off)"


def size_text(found: Counterexample) -> str:
    shape = f"{counted(found.candidates, 'candidate')}, {counted(found.election.n_voters, 'voter')}"
    return f"{shape}; " + ("no smaller election shows it" if found.minimal else "a smaller one may exist")


def counterexample_text(found: Counterexample, code: bool = True) -> str:
    lines = [wrapped(found.explanation)]
    for place, step in enumerate(found.steps):
        lines.append(
            wrapped(f"Change: {step.change}" if place else f"Election ({size_text(found)})", "  ", "    ")
        )
        for label, text in ("ballots", ballots_text(step)), ("winners", winners_text(step)):
            lines.append(wrapped(text.replace(", ", "," + _GLUE), f"    {label}  ", " " * 13))
    if code and found.code:
        lines += [
            "  To run it (a is 0, b is 1, …):",
            *(f"    {printable(line)}" for line in found.code.split("\n")),
        ]
    return "\n".join(lines)


def scope_text(evidence: dict[str, Any]) -> str:
    """What was searched."""
    size, parts = evidence.get("complete_to") or 0, []
    if size:
        assumes = evidence.get("assumes", [])
        renamed = {"anonymous": "voters", "neutral": "candidates"}
        whom = " and ".join(renamed[assumption] for assumption in assumes)
        parts.append(f"every election with m + n ≤ {size}" + (f" (up to renaming {whom})" if whom else ""))
    beyond = [s for s in evidence.get("shapes", []) if s["candidates"] + s["max_voters"] > size]
    if beyond:
        shapes = ", ".join(f"{s['candidates']}×{s['max_voters']}" for s in beyond)
        parts.append(f"{'also all' if size else 'all elections'} up to {shapes} (candidates × voters)")
    if partial := evidence.get("partial_elections"):
        parts.append(f"{counted(partial, 'further election')} that cover no shape in full")
    if drawn := evidence.get("random_elections"):
        reach = f"{evidence['random_max_candidates']} candidates and {evidence['random_max_voters']} voters"
        sampled = (
            f", with the changes sampled on {evidence['random_sampled']:,}"
            if evidence["random_sampled"]
            else ""
        )
        parts.append(f"{counted(drawn, 'random election')} of up to {reach}{sampled}")
    by_scores = " The rule read only scores, so one election stood for all with its scores." * bool(
        evidence.get("by_scores")
    )
    return f"Searched: {'; '.join(parts) or 'nothing that the rule could answer'}.{by_scores}"


def evidence_sentences(cell: Cell) -> list[str]:
    """Why a cell that is not violated says what it says."""
    evidence, sentences = cell.evidence, proof_sentences(cell)
    sentences.append(scope_text(evidence))
    if cases := evidence.get("premise_cases"):
        elections = counted(evidence["premise_elections"], "election")
        sentences.append(f"The premise arose {counted(cases, 'time')}, in {elections}.")
    else:
        sentences.append("The premise never arose: the axiom yielded neither HELD nor a violation.")
    return sentences + ([evidence["remark"]] if "remark" in evidence else [])


def error_sentences(error: dict[str, Any]) -> list[str]:
    sentences = [error["message"]]
    if error.get("file"):
        sentences.append(f"At {error['file']}, line {error['line']}: {error['source']}")
    if where := error.get("election"):
        smallest = "the smallest election that shows it" if where["minimal"] else "a smaller one may exist"
        sentences.append(f"On {as_code(Election(where['ballots'], where['candidates']))} ({smallest})")
    return sentences


def cell_text(cell: Cell, code: bool = True) -> str:
    head = printable(f"{cell.rule} × {cell.axiom}: {cell.verdict}")
    if cell.counterexample is not None:
        return f"{head}\n{counterexample_text(cell.counterexample, code)}"
    sentences = error_sentences(cell.error) if cell.error else evidence_sentences(cell)
    return "\n".join([head, *(wrapped(sentence, "  ", "    ") for sentence in sentences)])
