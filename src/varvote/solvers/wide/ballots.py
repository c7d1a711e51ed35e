"""The distinct ballots of a large election as a sparse matrix, in exact integers."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from varvote.core.bits import indices
from varvote.solvers.worths import Tally, Worths

if TYPE_CHECKING:
    from varvote.solvers.worths import Array

PRECISION = 60
"""Bounds are worked out in this fraction of a worth, and rounded upward."""
_CHUNK = 1 << 19  # bytes unpacked at a time


class Ballots:
    """Arrays here have an entry for each distinct ballot, in the order of the tally."""

    def __init__(self, worths: Worths, tally: Tally) -> None:
        m = worths.m
        self.worths, self.tally, self.m = worths, tally, m
        self.reach = worths.span * sum(tally.values())
        """No two totals differ by more."""
        self.kind = np.int64 if self.reach * PRECISION * (m + 2) < 2**62 else object
        self.counts = np.array(list(tally.values()), self.kind)
        self.approved = np.array([ballot.bit_count() for ballot in tally])
        """How many candidates each ballot approves."""
        self.lengths, self.length_of = np.unique(self.approved, return_inverse=True)
        """The lengths that occur, and each ballot's place among them."""
        masks, width = list(tally), (m + 7) // 8
        step, pieces = max(1, _CHUNK // width), []
        for at in range(0, len(masks), step):
            data = b"".join([mask.to_bytes(width, "little") for mask in masks[at : at + step]])
            rows = np.frombuffer(data, np.uint8).reshape(-1, width)
            columns = np.unpackbits(rows, axis=1, count=m, bitorder="little").T
            candidates, voters = columns.nonzero()
            pieces.append(np.array([candidates, voters + at], np.int32))
        candidates, voters = np.concatenate(pieces, axis=1)
        # The approvers of all candidates end to end, and where each candidate's begin.
        self._voters = voters[np.argsort(candidates, kind="stable")].astype(np.intp)
        self._starts = np.concatenate([[0], np.bincount(candidates, minlength=m).cumsum()])
        (self._with_approvers,) = np.diff(self._starts).nonzero()

    def approvers(self, candidate: int) -> Array:
        """The places of the ballots that approve the candidate."""
        voters: Array = self._voters[self._starts[candidate] : self._starts[candidate + 1]]
        return voters

    def by_candidate(self, weights: Array) -> Array:
        """For each candidate, the sum of the weights of the ballots that approve it."""
        sums = np.zeros(self.m, self.kind)
        if len(self._with_approvers):
            sums[self._with_approvers] = np.add.reduceat(
                weights.take(self._voters), self._starts[self._with_approvers]
            )
        return sums

    def hits(self, committee: int) -> Array:
        """For each ballot, the number of members that it approves."""
        hits = np.zeros(len(self.counts), np.intp)
        for candidate in indices(committee):
            hits[self.approvers(candidate)] += 1
        return hits

    def distances(self, committee: int) -> Array:
        """For each ballot, the number of candidates in just one of it and the committee."""
        distances: Array = self.approved + committee.bit_count() - 2 * self.hits(committee)
        return distances

    def worth(self, hits: Array, size: int) -> Array:
        """What a committee with these hits is worth to all the voters of each ballot."""
        worth: Array = self.worths.of_each(hits, size, self.approved) * self.counts
        return worth

    def total(self, committee: int) -> int:
        """The committee's exact worth to all the voters."""
        return int(self.worth(self.hits(committee), committee.bit_count()).sum())

    def table(self, size: int) -> Array:
        """The worth at this size for each length of ballot and number of hits. More hits never lower it."""
        lengths = self.lengths[:, None]
        hits = np.arange(min(size, self.lengths[-1]) + 1)
        possible = np.clip(hits, size - self.m + lengths, lengths)
        return self.worths.of_each(possible, size, lengths).astype(self.kind)

    def types(self) -> list[int]:
        """The sets of candidates that have the same approvers."""
        types: dict[bytes, int] = {}
        for candidate in range(self.m):
            key = self.approvers(candidate).tobytes()
            types[key] = types.get(key, 0) | (1 << candidate)
        return list(types.values())
