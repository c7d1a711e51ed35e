"""Groups of voters as the bits of an integer, so that `&` intersects thousands of them at once."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, repeat

from varvote.core.bits import indices, members
from varvote.core.election import Election
from varvote.core.internal import run_counts, run_masks

_FEW_DIGITS = 48
_CHUNK = 1 << 22  # digits transposed at a time


def transposed(rows: Sequence[int], width: int) -> list[int]:
    """For each bit below `width`, the set of the rows that have it."""
    columns = [0] * width
    if len(rows) * width <= _FEW_DIGITS:
        for place, row in enumerate(rows):
            for column in indices(row):
                columns[column] |= 1 << place
        return columns
    step = max(1, _CHUNK // width)
    # For more, slicing a string of binary digits is far quicker than testing the bits one by one.
    for start in range(0, len(rows), step):
        digits = "".join(map(format, reversed(rows[start : start + step]), repeat(f"0{width}b")))
        columns = [old | int(digits[width - 1 - c :: width], 2) << start for c, old in enumerate(columns)]
    return columns


def _counted_size(planes: Sequence[int], group: int) -> int:
    """`planes[i]` holds the ballots whose count has the binary digit i."""
    return sum([(group & plane).bit_count() << digit for digit, plane in enumerate(planes)])


class VoterGroups:
    """The voters of an election, for rules and axioms that reason about groups of them.

    A group is an integer, and 0 is nobody. Combine groups with `&`, `|` and `& ~`, and count them only with
    `size`: in a large electorate, one bit stands for a whole run of voters who cast the same ballot.

    Args:
        election: whose voters these are.

    >>> groups = VoterGroups(Election([{0, 1}, {1}], candidates=2, counts=[5_000_000, 3]))
    >>> groups.size(groups.approvers[1] & ~groups.approvers[0])
    3
    """

    everyone: int
    """The group of all voters."""
    approvers: list[int]
    """For each candidate, the group that approves it."""
    size: Callable[[int], int]
    """The number of voters in a group."""

    def __init__(self, election: Election) -> None:
        ballots, counts = run_masks(election), run_counts(election)
        self.size = int.bit_count
        if election.n_voters > 4 * len(ballots) + 2000:
            self.size = partial(_counted_size, transposed(counts, max(counts).bit_length()))
        elif election.n_voters > len(ballots):
            ballots = tuple(chain.from_iterable(map(repeat, ballots, counts)))
        self._ballots = ballots
        self.everyone = (1 << len(ballots)) - 1
        self.approvers = transposed(ballots, election.n_candidates)

    def whose_ballot(self, passes: Callable[[frozenset[int]], bool]) -> int:
        """The group of the voters whose ballot passes this test."""
        digits = ["1" if passes(members(ballot)) else "0" for ballot in reversed(self._ballots)]
        return int("".join(digits), 2)

    def clones(self) -> list[list[int]]:
        """The candidates, sorted into lists of those who have the same approvers."""
        by_approvers: dict[int, list[int]] = {}
        for candidate, approvers in enumerate(self.approvers):
            by_approvers.setdefault(approvers, []).append(candidate)
        return list(by_approvers.values())
