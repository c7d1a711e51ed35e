"""What a proof established, and what it rests on."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from varvote.core.display import present
from varvote.search.cells import Counterexample


@dataclass(frozen=True)
class Proof:
    """What `prove` established. `proved` covers `candidates` and fewer, with any number of voters."""

    rule: str
    axiom: str
    verdict: Literal["proved", "violated", "unknown"]
    candidates: int
    """As asked."""
    proved_to: int = 0
    """The axiom is proved for this many candidates and fewer, whatever the verdict."""
    counterexample: Counterexample | None = None
    fewest_voters: bool = False
    """No counterexample with as many candidates has fewer voters."""
    reason: str | None = None
    """Why the verdict is `unknown`."""
    details: dict[str, Any] = field(default_factory=dict)
    """What a reader should know before quoting it. Each key is there only if it applies.

    - `basis`: "trace" of the rule's code, its hand-written "encoding", its "ballot score", or, for anonymity,
      its "text".
    - `doubt`: more than a lack of work or time stopped the proof, so the axiom may well fail further on.
    - `exact_arithmetic`: the rule has floats, and the proof is about the fractions that they stand for.
    - `floats_differ`: an election on which the floats decide otherwise, with the winners under `floats` and
      under `exact` arithmetic.
    - `unreached`: parts of the rule that play no part with so few candidates: `file`, `line`, `source`,
      `what`.
    """

    @property
    def scope(self) -> str | None:
        if not self.proved_to:
            return None
        reach = "1 candidate" if self.proved_to == 1 else f"up to {self.proved_to} candidates"
        arithmetic = ", in exact arithmetic" if self.details.get("exact_arithmetic") else ""
        return f"Proved for {reach} and any number of voters{arithmetic}."

    def to_json(self) -> dict[str, Any]:
        found = self.counterexample
        return {
            "format": 1,
            "rule": self.rule,
            "axiom": self.axiom,
            "verdict": self.verdict,
            "candidates": self.candidates,
            "proved_to": self.proved_to,
            "scope": self.scope,
            "reason": self.reason,
            "counterexample": found and found.to_json() | {"fewest_voters": self.fewest_voters},
            **self.details,
        }

    def __str__(self) -> str:
        return str(present("proof_text", self))
