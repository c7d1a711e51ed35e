"""Finds a large group of voters who are unanimous, for or against, on many candidates.

This is NP-hard, so the search has a fixed amount of work, and raises `LimitReached` when that is spent. It
takes one stance (a candidate, for or against) at a time. Only stances that enough of the group share are
kept, and a group that leaves too few of those is given up.
"""

from __future__ import annotations

from typing import NamedTuple

from varvote import LimitReached
from varvote.solvers import VoterGroups, check_time

_MOST_STANCES_COUNTED = 200_000


class Stance(NamedTuple):
    size: int
    candidate: int
    voters: int
    """Those of the group at hand who take this stance."""


def _shared_by_enough(groups: VoterGroups, stances: list[Stance], group: int, least: int) -> list[Stance]:
    """The stances that `least` of the group take, the most widely held last."""
    narrowed = (Stance(groups.size(voters & group), c, voters & group) for _, c, voters in stances)
    return sorted(stance for stance in narrowed if stance.size >= least)


def unanimous_group(groups: VoterGroups, among: int, least: int, candidates: int) -> int | None:
    """A group of at least `least` voters, within `among`, that is unanimous on that many candidates."""
    stances = []
    for c, approvers in enumerate(groups.approvers):
        stances += [Stance(0, c, approvers), Stance(0, c, groups.everyone & ~approvers)]
    # Each entry is a group, how many more stances it needs, and the stances that are still to be tried.
    stack = [(among, candidates, _shared_by_enough(groups, stances, among, least))]
    counted = 0
    while stack:
        group, needed, untried = stack.pop()
        # A stance that the whole group takes costs it nobody.
        while untried and untried[-1].voters == group:
            untried.pop()
            needed -= 1
        if needed <= 0:
            return group
        if len({stance.candidate for stance in untried}) < needed:
            continue
        counted += len(untried)
        if counted > _MOST_STANCES_COUNTED:
            raise LimitReached("There are too many groups of voters to look through them all.")
        check_time()
        # The least held stance is tried first, as it leaves the least to search, and is then set aside.
        narrower = untried[0].voters
        stack.append((group, needed, [stance for stance in untried if stance.voters != narrower]))
        stack.append((narrower, needed, _shared_by_enough(groups, untried, narrower, least)))
    return None
