"""Elections derived from other elections. Large electorates stay in runs."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import compress
from operator import add

from varvote.core.bits import BYTE, indices, mask_of, moving_table
from varvote.core.election import Election, candidate_index, from_masks, merge_runs


def checked_ballot(election: Election, candidates: frozenset[int]) -> int:
    """The mask of a set that an axiom gave, which must not reach beyond the election's candidates."""
    mask = 0
    for entry in candidates:
        is_plain = type(entry) is int and 0 <= entry < election._m
        mask |= 1 << (entry if is_plain else candidate_index(entry, election._m, election._names))
    return mask


def _rescored(election: Election, old: int, new: int) -> tuple[int, ...]:
    """The scores after one voter has gone from the ballot `old` to `new`."""
    scores = election._scores or election.scores
    if election._m <= BYTE:
        return tuple(map(add, scores, _score_steps(old, new)))
    moved = list(scores)
    for candidate in indices(old ^ new):
        moved[candidate] += 1 if (new >> candidate) & 1 else -1
    return tuple(moved)


@lru_cache(maxsize=1 << 14)
def _score_steps(old: int, new: int) -> tuple[int, ...]:
    return tuple(((new >> candidate) & 1) - ((old >> candidate) & 1) for candidate in range(BYTE))


def with_ballot(election: Election, run: int, place: int, ballot: int) -> Election:
    """The voter at that place of that run casts this ballot instead."""
    masks, counts = list(election._masks), election._counts
    old, size = masks[run], counts[run]
    masks[run] = ballot
    if size > 1:
        masks[run : run + 1], sizes = merge_runs((old, ballot, old), (place, 1, size - place - 1))
        counts = counts[:run] + sizes + counts[run + 1 :]
    return from_masks(election._m, tuple(masks), counts, election._names, _rescored(election, old, ballot))


def with_newcomer(election: Election, ballot: int) -> Election:
    masks, counts = (*election._masks, ballot), (*election._counts, 1)
    return from_masks(election._m, masks, counts, election._names, _rescored(election, 0, ballot))


def with_counts(election: Election, counts: Sequence[int]) -> Election:
    """Keep that many voters of each run."""
    masks = tuple(compress(election._masks, counts))
    return from_masks(election._m, masks, tuple(filter(None, counts)), election._names)


def repeated(election: Election, times: int) -> Election:
    scores = tuple([score * times for score in election.scores])
    return from_masks(election._m, election._masks * times, election._counts * times, election._names, scores)


def _mapped(
    election: Election, move: Callable[[int], int], scores: Sequence[int], names: tuple[str, ...] | None
) -> Election:
    return from_masks(len(scores), tuple(map(move, election._masks)), election._counts, names, tuple(scores))


def complemented(election: Election) -> Election:
    everyone = (1 << election._m) - 1
    return _mapped(election, everyone.__xor__, [election._n - s for s in election.scores], election._names)


def permuted(election: Election, new_index: Sequence[int]) -> Election:
    """The approvals move; the names stay where they are."""
    scores = [0] * election._m
    for candidate, score in enumerate(election.scores):
        scores[new_index[candidate]] = score
    if election._m <= BYTE:
        return _mapped(election, moving_table(tuple(new_index)).__getitem__, scores, election._names)
    return _mapped(
        election, lambda mask: mask_of([new_index[c] for c in indices(mask)]), scores, election._names
    )


def without_candidate(election: Election, candidate: int) -> Election:
    below = (1 << candidate) - 1
    scores, names = election.scores, election._names
    return _mapped(
        election,
        lambda mask: (mask & below) | ((mask >> 1) & ~below),
        scores[:candidate] + scores[candidate + 1 :],
        names[:candidate] + names[candidate + 1 :] if names else None,
    )


def with_candidate(election: Election, copy_of: int | None) -> Election:
    """One more candidate, last in order: a copy of another, or one whom nobody approves."""
    m, names = election._m, election._names
    if copy_of is None:
        return _mapped(election, int, (*election.scores, 0), names and (*names, "new candidate"))
    return _mapped(
        election,
        lambda mask: mask | (((mask >> copy_of) & 1) << m),
        (*election.scores, election.scores[copy_of]),
        names and (*names, f"copy of {names[copy_of]}"),
    )
