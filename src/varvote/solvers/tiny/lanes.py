"""Every committee of a few candidates at once, in the bits and lanes of Python integers.

A lane is a fixed run of bytes within an integer, one for each committee. Adding two such integers adds every
lane, so long as none overflows. Each ballot's integer is remembered, and an election is then just their sum.
"""

from array import array
from collections.abc import Iterable
from functools import cache, lru_cache, reduce
from itertools import compress, count
from operator import and_, mul, or_
from sys import byteorder

from varvote.core.bits import indices, members
from varvote.core.election import Election
from varvote.core.internal import ordered_masks, run_counts, run_masks
from varvote.core.outcome import Outcome, plain
from varvote.solvers.objectives import Objective
from varvote.solvers.tiny.bitsets import committees_in, holders, layers
from varvote.solvers.worths import Worths, worths_of

LANE_CANDIDATES = 8
COVER_CANDIDATES = 13
_BYTES = bytes(range(256))
# For `bytes.translate`: the table that turns one value into 1, and all others into 0.
_ONLY = [bytes(value) + b"\1" + bytes(255 - value) for value in range(256)]


def _packed(lanes: Iterable[int], code: str = "B") -> int:
    return int.from_bytes(array(code, lanes).tobytes(), byteorder)


class _Lanes(dict[int, int]):
    """For each ballot, its worth for every committee, raised so that none is negative."""

    def __init__(self, worths: Worths, code: str) -> None:
        self.worths = worths
        self.code = code
        width = array(code).itemsize
        self.length = width * 2**worths.m
        self.capacity = (256**width - 2) // worths.span
        """The most voters whose sum stays inside a lane."""
        self.start = _packed([s.bit_count() >= worths.least_size for s in range(1 << worths.m)], code)
        """A head start of 1 for the committees that may compete, so that no other can tie with them."""

    def __missing__(self, ballot: int) -> int:
        of, approved = self.worths.of, ballot.bit_count()
        lanes = [of((s & ballot).bit_count(), s.bit_count(), approved) for s in range(1 << self.worths.m)]
        floor = min(lanes)
        self[ballot] = packed = _packed([worth - floor for worth in lanes], self.code)
        return packed


@lru_cache(maxsize=128)
def _lanes(objective: Objective, m: int, code: str) -> _Lanes:
    return _Lanes(worths_of(objective, m), code)


@lru_cache(maxsize=1 << 12)
def _flagged(flags: bytes) -> Outcome:
    return plain(frozenset(compress(count(), flags)))


def best_in_lanes(election: Election, objective: Objective) -> Outcome | None:
    """The committees with the highest total, or None if the totals would overflow the widest lanes."""
    masks, n = run_masks(election), election.n_voters
    lanes = _lanes(objective, election.n_candidates, "B")
    if n > lanes.capacity:
        lanes = _lanes(objective, election.n_candidates, "I")
        if n > lanes.capacity:
            return None
    worths = map(lanes.__getitem__, masks)
    total = sum(worths if n == len(masks) else map(mul, worths, run_counts(election)), lanes.start)
    data = total.to_bytes(lanes.length, byteorder)
    if lanes.code == "I":
        totals = array("I", data).tolist()
        return _flagged(bytes(map(max(totals).__eq__, totals)))
    # Deleting the absent values from all values leaves the present ones, in order.
    best = max(data) if len(data) <= 32 else _BYTES.translate(None, _BYTES.translate(None, data))[-1]
    return _flagged(data.translate(_ONLY[best]))


class _Meeting(dict[int, int]):
    """For each ballot, the committees that meet it. An empty ballot asks for nothing."""

    def __init__(self, m: int) -> None:
        self.m = m
        self[0] = (1 << (1 << m)) - 1

    def __missing__(self, ballot: int) -> int:
        self[ballot] = meeting = reduce(or_, map(holders(self.m).__getitem__, indices(ballot)))
        return meeting


_meeting = cache(_Meeting)


@lru_cache(maxsize=1 << 12)
def _layer_outcome(bits: int) -> Outcome:
    return plain(committees_in(bits))


def covers_in_bits(m: int, ballots: Iterable[int]) -> Outcome:
    """The smallest committees that meet every non-empty ballot."""
    meeting = _meeting(m)
    covers = reduce(and_, map(meeting.__getitem__, ballots), meeting[0])
    for layer in layers(m):
        if covers & layer:
            break
    return _layer_outcome(covers & layer)


class _Gains(dict[int, int]):
    """For each ballot, a byte for each committee and candidate: would adding the candidate cover it?"""

    def __init__(self, m: int) -> None:
        self.m = m

    def __missing__(self, ballot: int) -> int:
        row, covered = bytes([(ballot >> c) & 1 for c in range(self.m)]), bytes(self.m)
        self[ballot] = packed = _packed(
            b"".join([covered if s & ballot else row for s in range(1 << self.m)])
        )
        return packed


_gains = cache(_Gains)


@lru_cache(maxsize=1 << 15)
def _leaders(gains: bytes) -> tuple[int, ...]:
    """The bits of the candidates with the highest gain, the lowest index last; none if nobody gains."""
    best = max(gains)
    if not best:
        return ()
    return tuple(reversed([1 << c for c, gain in enumerate(gains) if gain == best]))


def greedy_in_lanes(election: Election) -> Outcome:
    """Every committee that the greedy cover reaches. A gain must fit a byte: at most 255 voters."""
    m, masks = election.n_candidates, run_masks(election)
    rows = map(_gains(m).__getitem__, masks)
    total = sum(rows if election.n_voters == len(masks) else map(mul, rows, run_counts(election)))
    gains = total.to_bytes(m * 2**m, byteorder)
    found, seen, stack = [], set(), [0]
    while stack:
        committee = stack.pop()
        if committee not in seen:
            seen.add(committee)
            leaders = _leaders(gains[committee * m : committee * m + m])
            for bit in leaders:
                stack.append(committee | bit)
            if not leaders:
                found.append(committee)
    return with_preferred(found[0], frozenset(found))


class _WithPreferred(Outcome):
    """Listed ties, of which `one()` is a given committee."""

    def __init__(self, preferred: int, masks: frozenset[int]) -> None:
        self._preferred = preferred
        self._masks = masks
        self._blocks = ()

    def one(self) -> frozenset[int]:
        return members(self._preferred)


@lru_cache(maxsize=1 << 12)
def with_preferred(preferred: int, masks: frozenset[int]) -> Outcome:
    outcome = plain(masks)
    return outcome if ordered_masks(outcome)[0] == preferred else _WithPreferred(preferred, masks)
