"""The ballots of a large electorate, as a sequence that takes no memory for each voter."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, repeat
from typing import overload

from varvote.core.bits import members


class BallotSequence(Sequence[frozenset[int]]):
    """`counts[i]` voters in a row cast `masks[i]`. It equals the tuple of the same ballots."""

    def __init__(self, masks: tuple[int, ...], counts: tuple[int, ...]) -> None:
        self._masks = masks
        self._counts = counts
        self._ends = list(accumulate(counts))

    def __len__(self) -> int:
        return self._ends[-1]

    @overload
    def __getitem__(self, index: int) -> frozenset[int]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[frozenset[int]]: ...
    def __getitem__(self, index: int | slice) -> frozenset[int] | Sequence[frozenset[int]]:
        if isinstance(index, slice):
            return tuple(self[voter] for voter in range(len(self))[index])
        return members(self._masks[bisect_right(self._ends, range(len(self))[index])])

    def __iter__(self) -> Iterator[frozenset[int]]:
        return chain.from_iterable(map(repeat, map(members, self._masks), self._counts))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | BallotSequence):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return f"<{len(self):,} ballots: {', '.join(map(repr, islice(self, 3)))}, …>"
