"""Exact winners for rules that optimise over all committees."""

from varvote.solvers.objectives import NetApproval, Threshold
from varvote.solvers.small import best_committees, greedy_covers, smallest_covers

__all__ = ["NetApproval", "Threshold", "best_committees", "greedy_covers", "smallest_covers"]
