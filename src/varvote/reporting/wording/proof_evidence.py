"""What a cell may claim from the solver's work, and the words for it.

A proof is true of the sizes that it names, but a mark is read as more. So a cell shows as proved only if
nothing is known that those sizes leave out. Otherwise it shows as searched, with the proof as a detail.
"""

from collections.abc import Mapping
from typing import Any

from varvote.core.election import as_code
from varvote.core.text import counted
from varvote.search.cells import Cell, election_from_json

_FEWEST_CANDIDATES = 3  # a proof that ran out of work before this earns no mark
_WITHIN_REACH = 6  # candidates, for a proof in minutes
_SHOWN_PLACES = 3


def is_proved(cell: Cell) -> bool:
    """Whether the cell gets the mark of a proof."""
    proof = cell.evidence.get("proof", {})
    if cell.verdict != "holds" or proof.get("verdict") != "proved":
        return False
    stopped_early = "reason" in proof and proof["candidates"] < _FEWEST_CANDIDATES
    leaves_out = any(key in proof for key in ("doubt", "floats_differ", "unreached"))
    return not (stopped_early or leaves_out or _needed_candidates(cell))


def _needed_candidates(cell: Cell) -> int | None:
    """The number of candidates at which the search saw the rule do more, if the proof does not reach it."""
    needed: int = cell.evidence.get("beyond", {}).get("candidates", 0)
    return needed if needed > cell.evidence["proof"]["candidates"] else None


def proof_sentences(cell: Cell) -> list[str]:
    """What was proved, and everything that limits it. Nothing if no proof was tried."""
    proof = cell.evidence.get("proof", {})
    if not proof:
        return []
    if proof.get("verdict") != "proved":
        return [f"Not proved: {proof.get('reason', 'unknown')}".rstrip(".") + "."]
    scope = f"for any number of voters, with up to {counted(proof['candidates'], 'candidate')}"
    sentences = [f"Proved {scope}." if cell.verdict == "holds" else f"The solver found no violation {scope}."]
    if "reason" in proof:
        sentences.append(proof["reason"])
    if needed := _needed_candidates(cell):
        advice = f" Try --prove {needed}." if needed <= _WITHIN_REACH else ""
        sentences.append(
            f"The rule does things with {needed:,} candidates that it never does with so few.{advice}"
        )
    sentences += detail_sentences(proof, proof["candidates"])
    if cell.verdict == "holds" and not is_proved(cell):
        sentences.append("It is therefore marked as searched, not as proved.")
    return sentences


def detail_sentences(details: Mapping[str, Any], proved_to: int) -> list[str]:
    """Words for the keys of `Proof.details`."""
    sentences = []
    if unreached := details.get("unreached"):
        places = [f"{one['file']}, line {one['line']} {one['what']} (`{one['source']}`)" for one in unreached]
        if len(places) > _SHOWN_PLACES:
            places[_SHOWN_PLACES:] = [f"and {len(places) - _SHOWN_PLACES} more"]
        sentences.append(
            f"The proof says nothing of a part of the rule. With up to {counted(proved_to, 'candidate')}, "
            f"{'; '.join(places)}."
        )
    if differing := details.get("floats_differ"):
        election = election_from_json(differing)
        floats, exact = (" or ".join(map(election.label, differing[key])) for key in ("floats", "exact"))
        sentences.append(
            "The proof is for exact arithmetic, and the rule's floats decide otherwise on "
            f"{as_code(election)}: they elect {floats} instead of {exact}. "
            'Write Fraction(a, b) for a / b, and Fraction("0.1") for 0.1.'
        )
    elif details.get("exact_arithmetic"):
        sentences.append(
            "The rule has floats, and the proof is for exact arithmetic. Floats and exact arithmetic gave "
            "the same winners in each borderline election that was tried."
        )
    if details.get("basis") == "encoding":
        sentences.append(
            "The proof rests on a second form of the rule, which was compared with it on samples."
        )
    return sentences
