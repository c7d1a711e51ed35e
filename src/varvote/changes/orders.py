"""Permutations of the voters and of the candidates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from math import factorial
from random import Random

from varvote.changes.offering import offer
from varvote.changes.spaces import Space
from varvote.core import edits
from varvote.core.axiom import Change
from varvote.core.election import Election, from_masks, voter_masks
from varvote.core.internal import given_names, run_counts, run_masks
from varvote.core.scope import Demand, Scope

_COUNTABLE = 20  # the first 20! orderings move only this many things, and nobody gets beyond those
_SHUFFLED_SINGLY = 64  # more voters are shuffled in runs, which keeps the election compact


def _orderings(scope: Scope, name: str, length: int, change: Callable[[list[int]], Change]) -> Space[Change]:
    """Every ordering but the given one. `change` gets the new order of the first `_COUNTABLE` things."""
    given = list(range(min(length, _COUNTABLE)))
    if scope.casewise and scope.closed and length <= _COUNTABLE:
        exchange, rotation = [1, 0, *given[2:]], [*given[1:], 0]
        generators = [exchange, rotation][: length - 1]
        return Space(name, len(generators), lambda number: change(generators[number]))

    def at(number: int) -> Change:
        rest, order, rank = list(given), [], number + 1  # rank 0 would be the given order
        while rest:
            rank, place = divmod(rank, len(rest))
            order.append(rest.pop(place))
        return change(order)

    return Space(name, factorial(length) - 1 if length <= _COUNTABLE else None, at)


def reorderings(election: Election) -> Sequence[Change]:
    """Every other order of the voters. There are none if all cast the same ballot.

    >>> [change.election for change in reorderings(Election([{0}, {1}], candidates=2))]
    [Election([{1}, {0}], candidates=2)]
    """
    return offer(_reorderings, Demand.NO_LARGER, election)


def _reorderings(scope: Scope, election: Election) -> Space[Change]:
    n = election.n_voters

    def reordered(runs: list[tuple[int, int]]) -> Change:
        masks, counts = zip(*runs, strict=True)
        changed = from_masks(election.n_candidates, masks, counts, given_names(election), election.scores)
        return Change(changed, "the voters come in the order shown")

    def change(order: list[int]) -> Change:
        if len(order) == n:
            masks = tuple(map(voter_masks(election).__getitem__, order))
            changed = from_masks(election.n_candidates, masks, None, given_names(election), election.scores)
            return Change(
                changed, lambda: "the voters come in the order " + ", ".join(str(v + 1) for v in order)
            )
        leading, rest = _single_voters_first(election, len(order))
        return reordered([(leading[voter], 1) for voter in order] + rest)

    def draw(random: Random) -> Change:
        if n <= _SHUFFLED_SINGLY:
            runs = [(mask, 1) for mask in voter_masks(election)]
        else:
            runs = []
            for mask, count in zip(run_masks(election), run_counts(election), strict=True):
                cut = random.choice([0, 1, random.randrange(count)])
                runs += [(mask, piece) for piece in (cut, count - cut) if piece]
        random.shuffle(runs)
        return reordered(runs)

    length = n if len(set(run_masks(election))) > 1 else 1
    space = _orderings(scope, "orders of the voters", length, change)
    if space.size is None:
        space.draw = draw
    return space


def _single_voters_first(election: Election, voters: int) -> tuple[Sequence[int], list[tuple[int, int]]]:
    """The ballots of the first so many voters, and the others as runs."""
    leading: list[int] = []
    rest = []
    for mask, count in zip(run_masks(election), run_counts(election), strict=True):
        taken = min(count, voters - len(leading))
        leading += [mask] * taken
        if count > taken:
            rest.append((mask, count - taken))
    return leading, rest


def renamings(election: Election) -> Sequence[Change]:
    """Every way for the candidates to trade their approvals: c's go to `change.new_index[c]`.

    >>> [(change.election, change.new_index) for change in renamings(Election([{0}], candidates=2))]
    [(Election([{1}], candidates=2), (1, 0))]
    """
    return offer(_renamings, Demand.NO_LARGER, election)


def _renamings(scope: Scope, election: Election) -> Space[Change]:
    m = election.n_candidates

    def change(leading: list[int]) -> Change:
        new_index = (*leading, *range(len(leading), m))

        def words() -> str:
            moved = (c for c in range(m) if new_index[c] != c)
            listed = list(islice(moved, _COUNTABLE + 1))
            moves = ", ".join(f"{election.label(c)}→{election.label(new_index[c])}" for c in listed)
            return "the candidates are permuted " + ("as shown" if len(listed) > _COUNTABLE else moves)

        return Change(edits.permuted(election, new_index), words, new_index=new_index)

    space = _orderings(scope, "permutations of the candidates", m, change)
    if space.size is None:
        space.draw = lambda random: change(random.sample(range(m), m))
    return space
