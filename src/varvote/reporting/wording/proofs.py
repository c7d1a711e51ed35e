"""The answer of `prove` in plain words."""

from varvote.core.text import counted
from varvote.proofs.proving.proof import Proof
from varvote.reporting.wording.cells import counterexample_text, wrapped
from varvote.reporting.wording.proof_evidence import detail_sentences


def proof_text(proof: Proof) -> str:
    head, sentences = wrapped(f"{proof.rule} × {proof.axiom}: {proof.verdict}"), [proof.scope, proof.reason]
    if proof.verdict == "proved":
        sentences.append("Nothing follows for more candidates.")
    if proof.verdict != "violated":
        sentences += detail_sentences(proof.details, proof.proved_to)
    if found := proof.counterexample:
        size = f"{counted(found.candidates, 'candidate')} and {counted(found.election.n_voters, 'voter')}"
        fewest = (
            "the fewest for that many candidates" if proof.fewest_voters else "though fewer voters may do"
        )
        sentences.append(f"Violated with {size}, {fewest}.")
        if proof.details.get("from_rounding"):
            sentences.append(
                "This comes from the rounding of floats: in exact arithmetic there is no violation "
                "with that many candidates. Write Fraction(a, b) for a / b."
            )
    lines = [head, *(wrapped(sentence, "  ", "    ") for sentence in sentences if sentence)]
    return "\n".join(lines) + (f"\n\n{counterexample_text(found)}" if found else "")
