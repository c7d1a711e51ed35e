"""The changes that axioms make to an election.

Each function here gives all changes of its kind. When a search or an audit cannot afford them all, it
gets a sample instead and says so in its evidence, so an axiom never has to think about size.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from math import factorial, prod
from random import Random
from typing import Any, Concatenate, ParamSpec, TypeVar

from varvote.core import edits
from varvote.core.axiom import Change
from varvote.core.bits import mask_of, members
from varvote.core.election import Election, from_masks, merge_runs, voter_masks
from varvote.core.errors import LimitReached
from varvote.core.internal import given_names, run_counts, run_masks
from varvote.core.outcome import Outcome
from varvote.core.scope import Demand, Scope, Space, current

__all__ = [
    "Change", "additions", "adoptions", "clonings", "complement", "copies", "each", "flips", "lone_support",
    "misreports", "newcomer", "removal", "renamings", "reorderings", "shared", "splits",
    "unapproved_candidate", "voters", "winners", "withdrawals",
]  # fmt: skip

P = ParamSpec("P")
T = TypeVar("T")

_COUNTABLE = 20  # the orderings or splits of more things than this are only drawn at random
_Builder = Callable[Concatenate[Election, P], T]
_Voter = tuple[int, int, int]  # index, run, place within the run


def _shared(demand: int) -> Callable[[_Builder[P, T]], _Builder[P, T]]:
    def decorate(build: _Builder[P, T]) -> _Builder[P, T]:
        @wraps(build)
        def once(election: Election, /, *args: P.args, **kwargs: P.kwargs) -> T:
            scope = current.get()
            if scope is None or scope.cache is None:
                if scope is not None and scope.unchanging and demand > Demand.NONE:
                    raise LimitReached("A changed election has to wait.")
                return build(election, *args, **kwargs)
            if demand > scope.demand:
                scope.demand = demand
            key = (build, id(election), args, *kwargs.items()) if kwargs else (build, id(election), args)
            try:
                entry = scope.cache.get(key)
            except TypeError:  # a plain set as the argument
                return build(election, *args, **kwargs)
            if entry is None:
                earlier, scope.sampled = scope.sampled, False
                # The entry holds the election, so that its id cannot pass to another.
                entry = scope.cache[key] = (build(election, *args, **kwargs), scope.sampled, election)
                scope.sampled = earlier
            if entry[1]:
                scope.sampled = True
            built: T = entry[0]
            return built

        return once

    return decorate


def shared(function: _Builder[P, T]) -> _Builder[P, T]:
    """Decorates a function of an election, so that a search computes it once for all of its rules."""
    return _shared(Demand.NONE)(function)


def _scope() -> Scope:
    return current.get() or Scope()


def _select(name: str, space: Space[T]) -> Iterable[T]:
    scope = _scope()
    items, sampled = scope.select(name, space)
    scope.sampled |= sampled
    return _kept(items)


def _kept(items: Iterable[T]) -> Iterable[T]:
    return items if _scope().cache is None else list(items)


def each(items: Sequence[T]) -> Iterable[T]:
    """The items, or a sample where they are too many. For loops of your own that grow with the election."""
    scope = current.get()
    if scope is not None and scope.cache is not None and len(items) <= (scope.limit or len(items)):
        return items
    return _select("cases", Space(len(items), items.__getitem__))


def winners(outcome: Outcome) -> Iterable[frozenset[int]]:
    """The winning committees."""
    scope = current.get()
    if scope is not None and scope.cache is not None and outcome.count() <= (scope.limit or outcome.count()):
        return outcome
    return _select("winning committees", Space(outcome.count(), outcome._nth))


def _voter_space(election: Election, lacking: int = 0) -> Space[_Voter]:
    """The voters who approve nobody in `lacking`; one for each ballot if they are interchangeable."""
    if not _scope().interchangeable and not lacking:
        return Space(election.n_voters, lambda voter: (voter, *edits.locate(election, voter)))
    firsts, start, seen = [], 0, set()
    for run, (mask, count) in enumerate(zip(run_masks(election), run_counts(election), strict=True)):
        if not mask & lacking and mask not in seen:
            firsts.append((start, run, 0))
            if _scope().interchangeable:
                seen.add(mask)
        start += count
    if _scope().interchangeable:
        return Space(len(firsts), firsts.__getitem__)
    sizes = tuple(run_counts(election)[run] for _, run, _ in firsts)
    among = from_masks(1, (0,) * len(sizes), sizes)

    def at(index: int) -> _Voter:
        which, place = edits.locate(among, index)
        return firsts[which][0] + place, firsts[which][1], place

    return Space(sum(sizes), at)


@_shared(Demand.NONE)
def voters(election: Election) -> Iterable[tuple[int, frozenset[int]]]:
    """Each voter's index and ballot."""
    found = _select("voters", _voter_space(election))
    return _kept((voter, members(run_masks(election)[run])) for voter, run, _ in found)


def _reballot(election: Election, who: _Voter, ballot: int, candidate: int = -1) -> Change:
    voter, run, place = who

    def words() -> str:
        if candidate < 0:
            old, new = election.label(members(run_masks(election)[run])), election.label(members(ballot))
            return f"voter {voter + 1} casts {new} instead of {old}"
        verb = "also approves" if ballot >> candidate & 1 else "no longer approves"
        return f"voter {voter + 1} {verb} {election.label(candidate)}"

    return Change(edits.with_ballot(election, run, place, ballot), words, voter, candidate)


@_shared(Demand.FLIPS)
def flips(election: Election) -> Iterable[Change]:
    """One voter adds or withdraws one approval."""
    who, m = _voter_space(election), election.n_candidates

    def at(index: int) -> Change:
        voter, candidate = who.at(index // m), index % m
        return _reballot(election, voter, run_masks(election)[voter[1]] ^ 1 << candidate, candidate)

    return _select("flips", Space((who.size or 0) * m, at))


@_shared(Demand.FLIPS)
def additions(election: Election) -> Iterable[Change]:
    """One voter approves one more candidate."""
    return _kept(c for c in flips(election) if c.election.scores[c.candidate] > election.scores[c.candidate])


@_shared(Demand.FLIPS)
def withdrawals(election: Election) -> Iterable[Change]:
    """One voter withdraws one approval."""
    return _kept(c for c in flips(election) if c.election.scores[c.candidate] < election.scores[c.candidate])


@_shared(Demand.NO_LARGER)
def adoptions(election: Election, committee: frozenset[int]) -> Iterable[Change]:
    """A voter who approved none of the committee adds all of it."""
    added = mask_of(committee)
    found = _select("voters", _voter_space(election, lacking=added)) if added else ()
    return _kept(_reballot(election, who, run_masks(election)[who[1]] | added) for who in found)


@_shared(Demand.BALLOTS)
def misreports(election: Election, voter: int) -> Iterable[Change]:
    """The voter casts any other ballot."""
    run, place = edits.locate(election, voter)
    m, truth = election.n_candidates, run_masks(election)[run]

    def at(index: int) -> Change:
        return _reballot(election, (voter, run, place), truth ^ index + 1)

    def draw(random: Random) -> Change:
        # Among many candidates, small lies and lies by omission matter most, and chance would miss them.
        anything = random.randrange(1, 1 << m)
        few = mask_of(random.sample(range(m), random.randint(1, 3)))
        return at((random.choice([anything, few, anything & truth]) or few) - 1)

    return _select(f"ballots of voter {voter + 1}", Space((1 << m) - 1, at, draw if m > 8 else None))


@_shared(Demand.LARGER)
def newcomer(election: Election, ballot: frozenset[int]) -> Change:
    """One more voter, last in order, casts this ballot."""
    changed = edits.with_newcomer(election, mask_of(ballot))
    return Change(changed, lambda: f"a new voter casts {election.label(ballot)}", election.n_voters)


@_shared(Demand.LARGER)
def copies(election: Election, times: int) -> Change:
    """The whole electorate, that many times over."""
    return Change(edits.repeated(election, times), f"the electorate is taken {times} times")


@_shared(Demand.NO_LARGER)
def complement(election: Election) -> Change:
    """Every voter approves exactly the others."""
    return Change(edits.complemented(election), "every ballot is complemented")


@_shared(Demand.NO_LARGER)
def lone_support(election: Election, score: int) -> Change:
    """The first `score` voters approve only the first candidate, and the rest nobody."""
    masks, counts = merge_runs((1, 0), (score, election.n_voters - score))
    return Change(
        from_masks(election.n_candidates, masks, counts, given_names(election)),
        lambda: f"{election.label(0)} has score {score} and nobody else is approved",
    )


@_shared(Demand.NO_LARGER)
def removal(election: Election, candidate: int) -> Change:
    """The candidate leaves, and those after it move up."""
    names = election.names
    return Change(
        edits.without_candidate(election, candidate),
        lambda: f"{election.label(candidate)} is removed",
        candidate=candidate,
        new_index=tuple(c - (c > candidate) for c in range(election.n_candidates)),
        labels=names[:candidate] + names[candidate + 1 :],
    )


@_shared(Demand.LARGER)
def unapproved_candidate(election: Election) -> Change:
    """One more candidate, last in order, whom nobody approves."""
    changed = edits.with_candidate(election, None)
    return Change(changed, lambda: f"{changed.label(election.n_candidates)} is added, approved by nobody")


@_shared(Demand.LARGER)
def clonings(election: Election) -> Iterable[Change]:
    """One more candidate, last in order, with the approvers of another."""

    def at(original: int) -> Change:
        changed = edits.with_candidate(election, original)
        clone = changed.label(election.n_candidates)
        words = f"{clone} is added, with the approvers of {election.label(original)}"
        return Change(changed, words, candidate=original)

    return _select("clones", Space(election.n_candidates, at))


def _orderings(length: int, change: Callable[[list[int]], Change]) -> Space[Change]:
    """Every ordering but the given one."""
    given = list(range(length))
    if _scope().closed:
        generators = [[1, 0, *given[2:]], [*given[1:], 0]][: length - 1]
        return Space(len(generators), lambda index: change(generators[index]))

    def at(index: int) -> Change:
        rest, order, rank = list(given), [], index + 1
        while rest:
            rank, place = divmod(rank, len(rest))
            order.append(rest.pop(place))
        return change(order)

    if length <= _COUNTABLE:
        return Space(factorial(length) - 1, at)
    return Space(None, at, lambda random: change(random.sample(given, length)))


def _listed(items: Iterable[Any], length: int, otherwise: str) -> str:
    return ", ".join(map(str, items)) if length <= _COUNTABLE else otherwise


@_shared(Demand.NO_LARGER)
def reorderings(election: Election) -> Iterable[Change]:
    """The same ballots in another order."""
    m, n = election.n_candidates, election.n_voters
    # A large electorate is shuffled in runs, which keeps it compact.
    masks, counts = (
        (voter_masks(election), (1,) * n) if n <= 5000 else (run_masks(election), run_counts(election))
    )
    if len(set(masks)) == 1:
        return ()

    def change(order: list[int]) -> Change:
        moved = tuple([masks[i] for i in order]), tuple([counts[i] for i in order])
        return Change(
            from_masks(m, *moved, given_names(election), election.scores),
            lambda: "the voters come in the order " + _listed((i + 1 for i in order), n, "shown"),
        )

    space = _orderings(len(masks), change)
    _scope().sampled |= len(masks) < n
    return _select("orders of the voters", space)


@_shared(Demand.NO_LARGER)
def renamings(election: Election) -> Iterable[Change]:
    """The candidates trade their approvals: c's go to `change.new_index[c]`."""

    def change(order: list[int]) -> Change:
        def words() -> str:
            moves = (f"{election.label(c)}→{election.label(to)}" for c, to in enumerate(order) if c != to)
            return "the candidates are permuted " + _listed(moves, len(order), "at random")

        return Change(edits.permuted(election, order), words, new_index=tuple(order))

    return _select("permutations of the candidates", _orderings(election.n_candidates, change))


@_shared(Demand.NO_LARGER)
def splits(election: Election) -> Iterable[tuple[Change, Change]]:
    """The voters in two non-empty groups, each in its old order."""
    whole = election
    if _scope().interchangeable:
        whole = from_masks(
            election.n_candidates,
            *merge_runs(run_masks(election), run_counts(election)),
            given_names(election),
        )
    elif election.n_voters <= 5000:
        whole = from_masks(election.n_candidates, voter_masks(election), None, given_names(election))
    else:
        _scope().sampled = True
    counts = run_counts(whole)

    def groups(taken: list[int]) -> tuple[Change, Change]:
        left = [count - take for count, take in zip(counts, taken, strict=True)]
        return (
            Change(edits.with_counts(whole, taken), "one group votes alone"),
            Change(edits.with_counts(whole, left), "the other group votes alone"),
        )

    def at(index: int) -> tuple[Change, Change]:
        taken, rank = [], index + 1
        for count in counts:
            rank, take = divmod(rank, count + 1)
            taken.append(take)
        return groups(taken)

    def draw(random: Random) -> tuple[Change, Change]:
        while True:
            share, spread = (
                random.choice([0.5, random.random() / 2, 1 / whole.n_voters]),
                random.choice([0, 1]),
            )
            shares = (share * (1 + spread * random.uniform(-1, 1)) for _ in counts)
            taken = [min(c, int(c * s + random.random())) for c, s in zip(counts, shares, strict=True)]
            if 0 < sum(taken) < whole.n_voters:
                return groups(taken)

    # Rank r and its mirror are the same split, so the first half is all of them.
    size = (prod(count + 1 for count in counts) - 1) // 2 if len(counts) <= 2 * _COUNTABLE else None
    return _select("splits of the voters", Space(size, at, draw if size is None or size > 4096 else None))
