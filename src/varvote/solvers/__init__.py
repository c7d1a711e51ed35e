"""Exact winners, with all their ties, for rules that optimise over committees or proceed step by step.

- A rule that maximises a sum over the voters calls `best_committees` with an objective: a `Threshold`, a
  `NetApproval`, a `Thiele` or an `Agreement`.
- One that covers the ballots calls `smallest_covers` or `greedy_covers`.
- A rule or an axiom about distance calls `minimax_committees` or `nearer_committee`.
- A step-by-step rule calls `follow_ties`, and may count with `VoterGroups`.

Design. The public functions only choose a method, by the size of the election: `tiny` packs every committee
into one integer, `scans` goes through them all with numpy, and `wide` uses bounds and integer programs. numpy
and PuLP load only where they are used. Inside the package, a committee or a ballot is a bit mask, `hits` is
the number of members whom a voter approves, and objectives are tables of whole numbers (`worths`).

Invariants. Every method gives the same winners, and is tested against the plain definitions. Winners and ties
are decided in integers. A method that cannot list its ties at once returns a `lazy.Solved`, which finds them
when a question needs them. Whatever is not known exactly raises `LimitReached`, except through `one()` and
`first()`, which say how much is known.
"""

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
