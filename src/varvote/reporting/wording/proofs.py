"""The answer of `prove` in plain words."""

from varvote.core.text import counted
from varvote.proofs.proving.settle import Proof
from varvote.reporting.wording.cells import counterexample_text, wrapped


def proof_text(proof: Proof) -> str:
    head, sentences = wrapped(f"{proof.rule} × {proof.axiom}: {proof.verdict}"), [proof.scope, proof.reason]
    if proof.verdict == "proved":
        sentences.append("Nothing follows for more candidates.")
    if found := proof.counterexample:
        size = f"{counted(found.candidates, 'candidate')} and {counted(found.election.n_voters, 'voter')}"
        fewest = (
            "the fewest for that many candidates" if proof.fewest_voters else "though fewer voters may do"
        )
        sentences.append(f"Violated with {size}, {fewest}.")
    lines = [head, *(wrapped(sentence, "  ", "    ") for sentence in sentences if sentence)]
    return "\n".join(lines) + (f"\n\n{counterexample_text(found)}" if found else "")
