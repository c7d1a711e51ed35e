"""The election that stands for another up to renaming, and random renamings to test that with."""

from __future__ import annotations

from functools import lru_cache
from itertools import chain, groupby, permutations, product
from math import factorial, prod
from random import Random

from varvote.core.bits import BYTE, moving_table
from varvote.core.edits import permuted
from varvote.core.election import Election, from_masks, voter_masks
from varvote.search.elections.enumeration import Kind

Order = tuple[int, ...]
"""Candidate i of the representative is candidate `order[i]` of the election."""
Key = tuple[int, ...]

_ORDERS_TRIED = 6


def sorted_key(election: Election) -> Key:
    """The number of candidates, and then the ballots without their order."""
    return election.n_candidates, *sorted(voter_masks(election))


def representative_key(kind: Kind, election: Election) -> tuple[Key, Order | None]:
    """What `representative` needs, and the order that leads back from it, unless no candidate moves.

    Renamings of one election nearly always get one key. Where they do not, time is lost and nothing else.
    """
    m = election.n_candidates
    if kind is Kind.SORTED_SCORES:
        key, order = (election.n_voters, *sorted(election.scores, reverse=True)), _falling(election.scores)
    elif kind is Kind.MULTISETS or m > BYTE:
        return sorted_key(election), None
    else:
        packed = bytes(voter_masks(election))
        renamed = [(sorted(packed.translate(table)), order) for table, order in _orders(election.scores)]
        ballots, order = min(renamed)
        key = m, *ballots
    return key, None if order == tuple(range(m)) else order


def representative(kind: Kind, key: Key) -> Election:
    if kind is not Kind.SORTED_SCORES:
        return from_masks(key[0], key[1:])
    # Voters who approve the top 0, 1, …, m candidates, as many of each as gives these falling scores.
    masks, counts = [], []
    for size, (higher, lower) in enumerate(zip(key, (*key[1:], 0), strict=True)):
        if higher > lower:
            masks.append((1 << size) - 1)
            counts.append(higher - lower)
    return from_masks(len(key) - 1, tuple(masks), tuple(counts), scores=key[1:])


def _falling(scores: tuple[int, ...]) -> Order:
    return tuple(sorted(range(len(scores)), key=scores.__getitem__, reverse=True))


@lru_cache(maxsize=1 << 15)
def _orders(scores: tuple[int, ...]) -> list[tuple[bytes, Order]]:
    """The ways to put the candidates in falling order of score, or just one if they are many.

    Each comes with the table that moves the bits of a ballot accordingly.
    """
    orders = [_falling(scores)]
    ties = [tuple(tie) for _, tie in groupby(orders[0], key=scores.__getitem__)]
    if prod(factorial(len(tie)) for tie in ties) <= _ORDERS_TRIED:
        orders = [tuple(chain(*pieces)) for pieces in product(*map(permutations, ties))]
    return [(moving_table(tuple(map(order.index, range(len(order))))), order) for order in orders]


def renamed_at_random(election: Election, random: Random, candidates: bool = True) -> Election:
    """The voters in a random order, and the candidates too unless `candidates` is false."""
    m, masks = election.n_candidates, voter_masks(election)
    shuffled = from_masks(m, tuple(random.sample(masks, len(masks))))
    return permuted(shuffled, random.sample(range(m), m)) if candidates else shuffled


def dealt_at_random(election: Election, random: Random, candidates: bool = True) -> Election:
    """The same scores from other voters, and for other candidates unless `candidates` is false."""
    m, n = election.n_candidates, election.n_voters
    masks = [0] * n
    for candidate, score in enumerate(random.sample(election.scores, m) if candidates else election.scores):
        for voter in random.sample(range(n), score):
            masks[voter] |= 1 << candidate
    return from_masks(m, tuple(masks))
