"""The greedy cover, under every way of breaking its ties."""

from collections.abc import Iterator

from varvote.core.bits import indices
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.solvers.groups import VoterGroups
from varvote.solvers.lazy import Part, Solution, check_time, too_many
from varvote.solvers.tiny.lanes import COVER_CANDIDATES

_MOST_STATES = 1_000_000


class Greedy(Solution):
    """The committees that the greedy cover reaches. `committee` is the run that prefers low indices."""

    def __init__(self, election: Election) -> None:
        groups = VoterGroups(election)
        self._approvers, self._everyone, self._size = groups.approvers, groups.everyone, groups.size
        self.committee, uncovered = 0, self._everyone
        while True:
            gains = self._gains(uncovered)
            if not (best := max(gains)):
                break
            leader = gains.index(best)
            self.committee |= 1 << leader
            uncovered &= ~self._approvers[leader]

    def _gains(self, uncovered: int) -> list[int]:
        size = self._size
        return [size(voters & uncovered) for voters in self._approvers]

    def runs(self, within: int = -1) -> Iterator[int]:
        """Each reachable committee once, the run that prefers low indices first.

        Only candidates in the mask `within` are taken.
        """
        approvers, seen, stack = self._approvers, set(), [(0, self._everyone)]
        while stack:
            committee, uncovered = stack.pop()
            if committee in seen:
                continue
            seen.add(committee)
            if len(seen) % 256 == 0 and len(approvers) > COVER_CANDIDATES:
                check_time()
                if len(seen) > _MOST_STATES:
                    raise too_many()
            gains = self._gains(uncovered)
            if not (best := max(gains)):
                yield committee
                continue
            # Leaders who share no uncovered voter can join in any order, and the first leader stays one
            # until it or a rival joins. So only those need to be tried now.
            contested = approvers[gains.index(best)] & uncovered
            rivals = [c for c, gain in enumerate(gains) if gain == best and approvers[c] & contested]
            for c in reversed(rivals):
                if within & (1 << c):
                    stack.append((committee | (1 << c), uncovered & ~approvers[c]))

    def wins(self, committee: int) -> bool:
        return committee in self.runs(committee)

    def ties(self, size: int | None) -> Iterator[Part]:
        return (committee for committee in self.runs() if size in (None, committee.bit_count()))

    def extreme(self, pick: str) -> tuple[int, bool]:
        sign = 1 if pick == "smallest" else -1
        best = self.committee
        try:
            for run in self.runs():
                best = min(
                    best, run, key=lambda committee: (sign * committee.bit_count(), indices(committee))
                )
        except LimitReached:
            return best, False
        return best, True
