"""An approval election."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, groupby, repeat
from numbers import Integral
from operator import attrgetter, mul
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from varvote.core.ballot_sequence import BallotSequence
from varvote.core.bits import BYTE, SHORTEST_RUN, indices, members, set_code
from varvote.core.display import present
from varvote.core.errors import InputError, unknown

MAX_CANDIDATES = 1_000_000


def default_name(candidate: int) -> str:
    """a, b, …, z, aa, ab, …"""
    name = ""
    while candidate >= 0:
        name = chr(ord("a") + candidate % 26) + name
        candidate = candidate // 26 - 1
    return name


def _place_in_alphabet(name: str) -> int | None:
    """The candidate who has this default name, if it is one of up to three letters."""
    if not (0 < len(name) <= 3 and name.isascii() and name.isalpha() and name.islower()):
        return None
    place = 0
    for letter in name:
        place = 26 * place + ord(letter) - ord("a") + 1
    return place - 1


def set_label(names: Sequence[str]) -> str:
    """The names in braces. Five or more default names in a row are shortened.

    >>> set_label(["a", "c", "d", "e", "f", "g", "Zoe"])
    '{a, c, …, g, Zoe}'
    """

    def offset(entry: tuple[int, str]) -> int | None:
        """Along a run, a name's place in the alphabet and its place in the list differ by a constant."""
        place = _place_in_alphabet(entry[1])
        return None if place is None else place - entry[0]

    shown = []
    for constant, entries in groupby(enumerate(names), offset):
        run = [name for _, name in entries]
        shown += [run[0], "…", run[-1]] if constant is not None and len(run) >= SHORTEST_RUN else run
    return "{" + ", ".join(shown) + "}"


class Election:
    """Candidates, and the voters' approval ballots in order. Immutable.

    Repeated ballots are stored with a count, so millions of voters can take kilobytes.

    Args:
        ballots: One collection for each voter, of candidates' indices or names. It may be empty.
        candidates: Their number, in which case they are called a, b, c, …, or their names.
        counts: How many voters in a row cast each ballot. By default, one.

    Examples:
        >>> election = Election([{0, 1}, {1}, set()], candidates=3)
        >>> election.n_voters, election.scores, election.names
        (3, (1, 2, 0), ('a', 'b', 'c'))
        >>> Election([{"Ann"}, {"Ann", "Bo"}], ["Ann", "Bo"], counts=[900, 100]).scores
        (1000, 100)
    """

    # Voters are stored as runs: _counts[i] voters in a row cast _masks[i]. Equal neighbours need
    # not be merged. Everything after _names is derived on first use.
    __slots__ = ("_ballots", "_counts", "_m", "_masks", "_n", "_names", "_scores", "_tally")
    _m: int
    _n: int
    _masks: tuple[int, ...]
    _counts: tuple[int, ...]
    _names: tuple[str, ...] | None
    _scores: tuple[int, ...] | None
    _ballots: Sequence[frozenset[int]] | None
    _tally: Mapping[frozenset[int], int] | None

    def __init__(
        self,
        ballots: Iterable[Iterable[int | str]],
        candidates: int | Iterable[str],
        counts: Iterable[int] | None = None,
    ) -> None:
        m, names = _read_candidates(candidates)
        masks = _read_ballots(ballots, m, names)
        masks, repeats = merge_runs(masks, _read_counts(counts, len(masks)))
        if not masks:
            raise InputError("An election needs at least one voter. An empty ballot, set(), is allowed.")
        built = from_masks(m, masks, repeats, names)
        for slot in Election.__slots__:
            setattr(self, slot, getattr(built, slot))

    if TYPE_CHECKING:

        @property
        def n_voters(self) -> int: ...
        @property
        def n_candidates(self) -> int: ...

    else:  # the search reads these millions of times, and an attrgetter costs no Python call
        n_voters = property(attrgetter("_n"), doc="The number of voters, n.")
        n_candidates = property(attrgetter("_m"), doc="The number of candidates, m.")

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each candidate, by index."""
        return self._names or tuple(map(default_name, range(self._m)))

    @property
    def scores(self) -> tuple[int, ...]:
        """The number of approvals of each candidate."""
        if self._scores is None:
            self._scores = _scores_of(self)
        return self._scores

    @property
    def ballots(self) -> Sequence[frozenset[int]]:
        """One frozenset of candidates for each voter, in order."""
        if self._ballots is None:
            if self._n <= 1000:
                self._ballots = tuple(map(members, voter_masks(self)))
            else:
                self._ballots = BallotSequence(self._masks, self._counts)
        return self._ballots

    @property
    def tally(self) -> Mapping[frozenset[int], int]:
        """Each distinct ballot with the number of voters who cast it."""
        if self._tally is None:
            self._tally = MappingProxyType({members(b): count for b, count in mask_tally(self).items()})
        return self._tally

    def label(self, candidates: int | Iterable[int]) -> str:
        """A candidate's name, or a set's names in braces, for a sentence.

        >>> Election([{0}], ["Ann", "Bo"]).label({0, 1})
        '{Ann, Bo}'
        """
        if isinstance(candidates, Iterable):
            return set_label([self.label(candidate) for candidate in sorted(candidates)])
        return self._names[candidates] if self._names else default_name(candidates)

    def _identity(self) -> tuple[object, ...]:
        return self._m, merge_runs(self._masks, self._counts)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Election):
            return NotImplemented
        same_names = self._names == other._names or self.names == other.names
        return same_names and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        return from_masks, (self._m, self._masks, self._counts, self._names, self._scores)

    def __repr__(self) -> str:
        if len(self._masks) > 200:
            return f"<Election of {self._n:,} voters and {self._m:,} candidates>"
        return as_code(self)

    def _repr_html_(self) -> str:
        return str(present("election_html", self))


_BYTE_FOR_EACH = [sum(1 << 8 * candidate for candidate in indices(mask)) for mask in range(1 << BYTE)]
"""For each narrow ballot, a number with a byte for each candidate, so that one sum adds up all the scores."""


def _scores_of(election: Election) -> tuple[int, ...]:
    m, masks, counts = election._m, election._masks, election._counts
    if m <= BYTE and election._n < 256:
        return tuple(sum(map(mul, map(_BYTE_FOR_EACH.__getitem__, masks), counts)).to_bytes(m, "little"))
    totals = [0] * m
    for mask, count in zip(masks, counts, strict=True):
        for candidate in indices(mask):
            totals[candidate] += count
    return tuple(totals)


_blank = object.__new__


def from_masks(
    m: int,
    masks: tuple[int, ...],
    counts: tuple[int, ...] | None = None,
    names: tuple[str, ...] | None = None,
    scores: tuple[int, ...] | None = None,
) -> Election:
    """Build an election without checking: at least one mask, each below 2**m, and positive counts."""
    election = _blank(Election)
    election._m, election._masks, election._names = m, masks, names
    election._counts = counts or (1,) * len(masks)
    election._n = sum(counts) if counts else len(masks)
    election._scores = scores
    election._ballots = election._tally = None
    return election


def merge_runs(masks: Iterable[int], counts: Iterable[int]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Join equal neighbours and drop runs of no voters."""
    kept: list[int] = []
    sizes: list[int] = []
    for mask, count in zip(masks, counts, strict=True):
        if kept and kept[-1] == mask:
            sizes[-1] += count
        elif count:
            kept.append(mask)
            sizes.append(count)
    return tuple(kept), tuple(sizes)


def voter_masks(election: Election) -> tuple[int, ...]:
    """One mask for each voter."""
    if election._n == len(election._masks):
        return election._masks
    return tuple(chain.from_iterable(map(repeat, election._masks, election._counts)))


def mask_tally(election: Election) -> dict[int, int]:
    """Each distinct ballot, as a mask, with the number of voters who cast it."""
    tally: dict[int, int] = {}
    for mask, count in zip(election._masks, election._counts, strict=True):
        tally[mask] = tally.get(mask, 0) + count
    return tally


def as_code(election: Election) -> str:
    """Python that builds this election."""
    masks, counts = merge_runs(election._masks, election._counts)
    if election._n <= 12:
        masks, counts = voter_masks(election), (1,)
    candidates = list(election._names) if election._names else election._m
    repeats = f", counts={list(counts)}" if max(counts) > 1 else ""
    return f"Election([{', '.join(map(set_code, masks))}], candidates={candidates!r}{repeats})"


def is_whole(value: object) -> bool:
    """Whether it is an integer of any type, numpy's included, other than a boolean."""
    return isinstance(value, Integral) and not isinstance(value, bool)


def _read_candidates(candidates: Any) -> tuple[int, tuple[str, ...] | None]:
    if is_whole(candidates):
        m, names = int(candidates), None
    elif isinstance(candidates, Iterable) and not isinstance(candidates, str | bytes | set | frozenset):
        names = tuple(map(str, candidates))
        m = len(names)
    else:
        raise InputError(
            f"candidates must be their number or a list of names, such as 3 or ['Ann', 'Bo'], "
            f"not {candidates!r}."
        )
    if not 1 <= m <= MAX_CANDIDATES:
        raise InputError(f"An election needs from 1 to {MAX_CANDIDATES:,} candidates, not {m:,}.")
    return m, names


def _read_counts(counts: Iterable[int] | None, ballots: int) -> Iterable[int]:
    if counts is None:
        return repeat(1, ballots)
    given = list(counts) if isinstance(counts, Iterable) else []
    if len(given) != ballots or not all(is_whole(count) and count >= 0 for count in given):
        raise InputError(f"counts must hold one whole number, 0 or more, for each of the {ballots} ballots.")
    return map(int, given)


_MATRIX_HINT = "For a 0/1 matrix, a data frame or a file, use varvote.read(...)."


def _read_ballots(ballots: Any, m: int, names: tuple[str, ...] | None) -> tuple[int, ...]:
    is_table = getattr(ballots, "ndim", 1) != 1
    if is_table or isinstance(ballots, str | bytes | Mapping) or not isinstance(ballots, Iterable):
        raise InputError(f"ballots must be a list of sets of candidates, one for each voter. {_MATRIX_HINT}")
    masks = []
    for voter, ballot in enumerate(ballots, 1):
        if isinstance(ballot, str | bytes | Mapping) or not isinstance(ballot, Iterable):
            raise InputError(f"Ballot {voter} is {ballot!r}. Write a set of candidates, such as {{0, 2}}.")
        mask = 0
        for entry in ballot:
            try:
                is_plain = type(entry) is int and 0 <= entry < m
                bit = 1 << (entry if is_plain else candidate_index(entry, m, names))
            except InputError as error:
                raise InputError(f"Ballot {voter}: {error}") from None
            if mask & bit:
                raise InputError(f"Ballot {voter} lists {entry!r} twice. List it once. {_MATRIX_HINT}")
            mask |= bit
        masks.append(mask)
    return tuple(masks)


def candidate_index(entry: Any, m: int, names: tuple[str, ...] | None) -> int:
    """The index that a user's number or name stands for."""
    if is_whole(entry):
        if not 0 <= entry < m:
            raise InputError(
                f"Unknown candidate {entry}. With {m} candidates, use an index from 0 to {m - 1}."
            )
        return int(entry)
    if not isinstance(entry, str):
        raise InputError(f"{entry!r} is no candidate. Use an index from 0 to {m - 1} or a name.")
    known = names or tuple(map(default_name, range(m)))
    if entry not in known:
        raise unknown("candidate", entry, known)
    if known.count(entry) > 1:
        raise InputError(f"Several candidates are named {entry!r}. Use an index from 0 to {m - 1}.")
    return known.index(entry)
