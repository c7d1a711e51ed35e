"""The greedy cover, under every way of breaking its ties."""

from collections.abc import Iterator, Sequence
from itertools import chain, repeat

from varvote.core.bits import indices
from varvote.core.errors import LimitReached
from varvote.solvers.lazy import Part, Solution, check_time, too_many
from varvote.solvers.small import COVER_CANDIDATES

_MOST_STATES = 1_000_000
_CHUNK = 1 << 22  # digits transposed at a time


def transposed(rows: Sequence[int], width: int) -> list[int]:
    """For each bit below `width`, the set of the rows that have it."""
    columns, step, form = [0] * width, max(1, _CHUNK // width), f"0{width}b"
    for at in range(0, len(rows), step):
        digits = "".join(map(format, reversed(rows[at : at + step]), repeat(form)))
        columns = [old | int(digits[width - 1 - c :: width], 2) << at for c, old in enumerate(columns)]
    return columns


class Greedy(Solution):
    def __init__(self, m: int, ballots: Sequence[int], counts: Sequence[int]) -> None:
        voters = sum(counts)
        self._planes: list[int] = []
        """For each binary digit of the counts, the ballots that have it. Empty if each voter is one bit."""
        if voters > 4 * len(ballots) + 2000:
            self._planes = transposed(counts, max(counts).bit_length())
        elif voters > len(ballots):
            ballots = tuple(chain.from_iterable(map(repeat, ballots, counts)))
        self._approvers = transposed(ballots, m)
        self._everyone = (1 << len(ballots)) - 1
        self.committee, uncovered = 0, self._everyone
        while True:
            gains = self._gains(uncovered)
            if not (best := max(gains)):
                break
            leader = gains.index(best)
            self.committee |= 1 << leader
            uncovered &= ~self._approvers[leader]

    def _gains(self, uncovered: int) -> list[int]:
        if not self._planes:
            return [(voters & uncovered).bit_count() for voters in self._approvers]
        planes = [(digit, plane & uncovered) for digit, plane in enumerate(self._planes) if plane & uncovered]
        return [sum([(voters & p).bit_count() << digit for digit, p in planes]) for voters in self._approvers]

    def runs(self, within: int = -1) -> Iterator[int]:
        """Each reachable committee once, the run that prefers low indices first."""
        approvers, seen, stack = self._approvers, set(), [(0, self._everyone)]
        while stack:
            committee, uncovered = stack.pop()
            if committee in seen:
                continue
            seen.add(committee)
            if not len(seen) & 255 and len(approvers) > COVER_CANDIDATES:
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
            stack += [
                (committee | 1 << c, uncovered & ~approvers[c]) for c in rivals[::-1] if within >> c & 1
            ]

    def wins(self, committee: int) -> bool:
        return committee in self.runs(committee)

    def ties(self, size: int | None) -> Iterator[Part]:
        return (committee for committee in self.runs() if size in (None, committee.bit_count()))

    def extreme(self, pick: str) -> tuple[int, bool]:
        sign, best = 1 if pick == "smallest" else -1, self.committee
        try:
            for run in self.runs():
                if (gain := sign * (best.bit_count() - run.bit_count())) >= 0:
                    best = run if gain else min(best, run, key=indices)
        except LimitReached:
            return best, False
        return best, True
