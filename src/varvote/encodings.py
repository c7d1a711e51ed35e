"""The types that an encoding works with: see `Rule.encoding` and `Axiom.encoding`."""

from varvote.proofs.symbolic.elections import (
    Candidates,
    Conditions,
    SymbolicElection,
    SymbolicOutcome,
    SymbolicRule,
    Winners,
)
from varvote.proofs.symbolic.formulas import Formula, Linear

__all__ = [
    "Candidates",
    "Conditions",
    "Formula",
    "Linear",
    "SymbolicElection",
    "SymbolicOutcome",
    "SymbolicRule",
    "Winners",
]
