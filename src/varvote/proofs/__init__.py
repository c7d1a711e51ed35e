"""Exact answers from the z3 solver: proofs for any number of voters, and whether a rule can exist."""

from varvote.proofs.designing.api import design
from varvote.proofs.proving.settle import prove

__all__ = ["design", "prove"]
