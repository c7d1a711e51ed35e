"""What a reader must know before quoting a cell, and what to try about it.

An ordinary rule gets no caution. Each one rests on a key of the evidence, which older reports lack.
"""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from varvote.core.text import counted
from varvote.search.cells import Cell
from varvote.search.scales.amounts import MOST_GIVEN

_SHOWN_LINES = 4
_RENAMED = {"anonymous": "the order of the voters", "neutral": "the order of the candidates"}


def rule_cautions(cells: Iterable[Cell]) -> list[str]:
    """Why the ticks in one rule's cells may be worth less than they seem, a few sentences for each reason."""
    ticks = [cell.evidence for cell in cells if cell.verdict in ("holds", "untested")]
    unseen = next((evidence["unseen"] for evidence in ticks if "unseen" in evidence), None)
    cautions = _unseen_cautions(unseen) if unseen else []
    broken = {assumption for evidence in ticks for assumption in evidence.get("assumed_wrongly", ())}
    for assumption in sorted(broken):
        cautions.append(
            f"The search of small elections ignored {_RENAMED[assumption]}, which made no difference in any "
            "that it compared. In a larger election it does, so the rule is not "
            f"{assumption}, and its ticks cover small elections in one order only."
        )
    return cautions


def cell_cautions(cell: Cell) -> list[str]:
    """Why this violation may be a fact about the code, and not about the rule that was meant."""
    rounding = cell.evidence.get("rounding")
    if cell.verdict != "violated" or not rounding:
        return []
    if rounding["certain"]:
        cause = "This counterexample comes from the rounding of floats: without rounding it vanishes."
    else:
        cause = "This counterexample may come from the rounding of floats: two of them are all but equal."
    mends = [
        f"In {_place(line)}, write `{line['mend']}`."
        for line in rounding["lines"][:_SHOWN_LINES]
        if line["mend"]
    ]
    if not mends:
        mends = ['Write `Fraction(a, b)` for `a / b` and `Fraction("0.1")` for `0.1`; square away any roots.']
    advice = "Use exact numbers (`from fractions import Fraction`) and check again before you quote it."
    return [" ".join([cause, advice, *mends])]


def _place(line: dict[str, Any]) -> str:
    return f"{PurePath(line['file']).name}, line {line['line']}"


def _unseen_cautions(unseen: dict[str, Any]) -> list[str]:
    reach = f"{counted(unseen['candidates'], 'candidate')} and {counted(unseen['voters'], 'voter')}"
    larger = "Search at your own size with --candidates and --voters"
    cautions = []
    if always := unseen.get("always"):
        cautions.append(
            f"{always.capitalize()} won in every election tried, with up to {reach}, "
            f"so the ticks say next to nothing. {larger}."
        )
    for entry in unseen.get("numbers", ()):
        number = entry["number"]
        cautions.append(
            f"The number {number:,}{_whereabouts(entry)} never made a difference, with up to {reach}. "
            "If it is a cap or a quorum, the ticks say nothing of elections where it binds. "
            f"Try {_flags_for(number)}."
        )
    if lines := unseen.get("lines"):
        shown = [f"{_place(line)}: `{line['source']}`" for line in lines[:_SHOWN_LINES]]
        if len(lines) > _SHOWN_LINES:
            shown.append(f"and {len(lines) - _SHOWN_LINES} more")
        what, them = ("A line", "it") if len(lines) == 1 else (f"{len(lines)} lines", "them")
        cautions.append(
            f"{what} of the rule never ran, with up to {reach}, so the ticks say nothing of {them} "
            f"({'; '.join(shown)}). {larger}, or give `report --include` an election that reaches {them}."
        )
    return cautions


def _whereabouts(number: dict[str, Any]) -> str:
    if number.get("name"):
        return f" ({number['name']})"
    return f" ({_place(number)}: `{number['source']}`)" if number.get("source") else ""


def _flags_for(number: int) -> str:
    by_voters = f"--voters {2 * number + 2}"
    if number + 2 > MOST_GIVEN.candidates:
        return by_voters
    return f"--candidates {number + 2} if it counts candidates, or {by_voters} if it counts votes"
