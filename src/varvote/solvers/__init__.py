"""Exact winners for rules that optimise over all committees."""

from varvote.solvers.choice import best_committees, greedy_covers, smallest_covers
from varvote.solvers.objectives import NetApproval, Threshold

__all__ = ["NetApproval", "Threshold", "best_committees", "greedy_covers", "smallest_covers"]
