"""What a cell may claim from the solver's work, and the words for it."""

from varvote.core.text import counted
from varvote.search.cells import Cell


def is_proved(cell: Cell) -> bool:
    return cell.verdict == "holds" and cell.evidence.get("proof", {}).get("verdict") == "proved"


def proof_sentences(cell: Cell) -> list[str]:
    evidence, sentences = cell.evidence, []
    proof = evidence.get("proof", {})
    if proof.get("verdict") == "proved":
        scope = f"for any number of voters, with up to {counted(proof['candidates'], 'candidate')}"
        sentences.append(
            f"Proved {scope}." if cell.verdict == "holds" else f"The solver found no violation {scope}."
        )
    elif proof:
        sentences.append(f"Not proved: {proof.get('reason', 'unknown')}".rstrip(".") + ".")
    return sentences
