"""Adds and withdraws approvals on the real ballots. Equal ballots stay in runs, so millions cost little."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from random import Random
from typing import NamedTuple

from varvote.core.election import Election, from_masks
from varvote.core.internal import given_names, run_counts, run_masks

Shifts = Mapping[int, int]
"""For some candidates, how many approvals they gain, or lose if negative."""


class Flip(NamedTuple):
    """Some voters in a row, who all cast one ballot, add or withdraw their approval of a candidate."""

    first_voter: int
    voters: int
    candidate: int
    added: bool


def size_of(shifts: Shifts) -> int:
    return sum(map(abs, shifts.values()))


def shifted(scores: Sequence[int], shifts: Shifts) -> tuple[int, ...]:
    changed = list(scores)
    for candidate, shift in shifts.items():
        changed[candidate] += shift
    return tuple(changed)


def nested_election(like: Election, scores: tuple[int, ...]) -> Election:
    """The simplest election with these scores: each candidate is approved by the first so many voters."""
    at_level: defaultdict[int, int] = defaultdict(int)
    for candidate, score in enumerate(scores):
        at_level[score] |= 1 << candidate
    masks, counts = [], []
    ballot = (1 << len(scores)) - 1
    for low, high in pairwise(sorted({0, like.n_voters, *at_level})):
        ballot &= ~at_level[low]
        masks.append(ballot)
        counts.append(high - low)
    return from_masks(len(scores), tuple(masks), tuple(counts), given_names(like), scores)


class Editor:
    """Chooses the voters who make a change, and builds the changed election.

    Which voters change matters to a rule that reads ballots, so there are several numbered *queues*: orders
    in which the voters are asked. The first few are those that tend to matter, and the rest are random.
    """

    CHOSEN_QUEUES = 6

    def __init__(self, election: Election, committee: int, seed: int) -> None:
        """`committee` is the bit mask of a winner, by which the voters are sorted."""
        self._election, self._committee, self._seed = election, committee, seed
        self._masks, self._counts = run_masks(election), run_counts(election)
        self._starts = [0, *accumulate(self._counts)]
        self._queues: dict[int, list[int]] = {}

    def flips(self, shifts: Shifts, queue: int) -> list[Flip]:
        """The first voters in that queue who can make each shift."""
        if queue not in self._queues:
            self._queues[queue] = self._sorted_runs(queue)
        found = []
        for candidate, shift in shifts.items():
            wanted, added = abs(shift), shift > 0
            for run in self._queues[queue]:
                if not wanted:
                    break
                if bool(self._masks[run] >> candidate & 1) != added:
                    taken = min(wanted, self._counts[run])
                    found.append(Flip(self._starts[run], taken, candidate, added))
                    wanted -= taken
        return found

    def _sorted_runs(self, queue: int) -> list[int]:
        committee, random = self._committee, Random(f"{self._seed}/{queue}")
        rivals = random.getrandbits(self._election.n_candidates)

        def place(run: int) -> tuple[float, ...]:
            ballot = self._masks[run]
            winners, length = (ballot & committee).bit_count(), ballot.bit_count()
            match queue:
                case 0:  # the order of the file
                    return (run,)
                case 1:  # those with no winner, blank ballots first
                    return winners, length
                case 2:  # those with only one winner, who depend on that one
                    return abs(winners - 1), -length
                case 3:  # those who agree least with the result
                    return (-(ballot ^ committee).bit_count(),)
                case 4:  # those who agree most
                    return ((ballot ^ committee).bit_count(),)
                case 5:
                    return (-run,)
            # Like-minded voters come together in every other random queue.
            likeness = (ballot & rivals).bit_count() if queue % 2 else 0
            return likeness, random.random()

        return sorted(range(len(self._masks)), key=place)

    def flip(self, voter: int, candidate: int) -> Flip:
        """One voter's change of mind about one candidate."""
        return Flip(voter, 1, candidate, added=not self.ballot(voter) >> candidate & 1)

    def ballot(self, voter: int) -> int:
        return self._masks[self._run_of(voter)]

    def _run_of(self, voter: int) -> int:
        return bisect_right(self._starts, voter) - 1

    def applied(self, flips: Iterable[Flip]) -> Election:
        """The election after these flips, with every voter in the same place."""
        scores = list(self._election.scores)
        by_run: defaultdict[int, list[Flip]] = defaultdict(list)
        for flip in flips:
            by_run[self._run_of(flip.first_voter)].append(flip)
            scores[flip.candidate] += flip.voters if flip.added else -flip.voters
        masks: list[int] = []
        counts: list[int] = []
        copied = 0
        for run in sorted(by_run):
            masks += self._masks[copied:run]
            counts += self._counts[copied:run]
            for ballot, count in self._pieces(run, by_run[run]):
                masks.append(ballot)
                counts.append(count)
            copied = run + 1
        masks += self._masks[copied:]
        counts += self._counts[copied:]
        return from_masks(
            len(scores), tuple(masks), tuple(counts), given_names(self._election), tuple(scores)
        )

    def _pieces(self, run: int, flips: list[Flip]) -> Iterable[tuple[int, int]]:
        """The run's new ballots with their counts. A flip toggles its candidate where it starts and ends."""
        toggles = {self._starts[run]: 0, self._starts[run + 1]: 0}
        for flip in flips:
            for edge in (flip.first_voter, flip.first_voter + flip.voters):
                toggles[edge] = toggles.get(edge, 0) ^ 1 << flip.candidate
        ballot = self._masks[run]
        for start, end in pairwise(sorted(toggles)):
            ballot ^= toggles[start]
            yield ballot, end - start
