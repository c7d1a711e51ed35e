"""Exact winners for rules that optimise over all committees."""

from varvote.solvers.choice import best_committees, greedy_covers, smallest_covers
from varvote.solvers.distances import minimax_committees, nearer_committee
from varvote.solvers.groups import VoterGroups
from varvote.solvers.lazy import check_time
from varvote.solvers.objectives import Agreement, NetApproval, Objective, Thiele, Threshold
from varvote.solvers.steps import follow_ties

__all__ = [
    "Agreement",
    "NetApproval",
    "Objective",
    "Thiele",
    "Threshold",
    "VoterGroups",
    "best_committees",
    "check_time",
    "follow_ties",
    "greedy_covers",
    "minimax_committees",
    "nearer_committee",
    "smallest_covers",
]
