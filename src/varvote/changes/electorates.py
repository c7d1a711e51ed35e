"""Changes to who votes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from operator import sub
from random import Random

from varvote.changes.offering import offer, offer_one
from varvote.changes.spaces import Space
from varvote.core import edits
from varvote.core.axiom import Change
from varvote.core.election import Election, from_masks, merge_runs
from varvote.core.errors import InputError
from varvote.core.internal import given_names, run_counts, run_masks
from varvote.core.scope import Demand, Scope

_COUNTABLE = 40  # the splits of more voters, or of more runs, are beyond counting
_EVENLY_SAMPLED = 4096


def newcomer(election: Election, ballot: Iterable[int]) -> Change:
    """One more voter, last in order, casts this ballot.

    >>> newcomer(Election([{0}], candidates=2), {1}).election
    Election([{0}, {1}], candidates=2)
    """
    return offer_one(_newcomer, Demand.LARGER, election, frozenset(ballot))


def _newcomer(election: Election, ballot: frozenset[int]) -> Change:
    changed = edits.with_newcomer(election, edits.checked_ballot(election, ballot))
    return Change(changed, lambda: f"a new voter casts {election.label(ballot)}", election.n_voters)


def copies(election: Election, times: int) -> Change:
    """The whole electorate, that many times over.

    >>> copies(Election([{0}, {1}], candidates=2), 2).election
    Election([{0}, {1}, {0}, {1}], candidates=2)
    """
    return offer_one(_copies, Demand.LARGER, election, times)


def _copies(election: Election, times: int) -> Change:
    if times < 1:
        raise InputError(f"An electorate is taken 1 or more times, not {times!r}.")
    return Change(edits.repeated(election, times), f"the electorate is taken {times} times")


def lone_support(election: Election, score: int) -> Change:
    """The first `score` voters approve only the first candidate, and the rest nobody.

    >>> lone_support(Election([{1}, {1}], candidates=2), 1).election
    Election([{0}, set()], candidates=2)
    """
    return offer_one(_lone_support, Demand.NO_LARGER, election, score)


def _lone_support(election: Election, score: int) -> Change:
    if not 0 <= score <= election.n_voters:
        raise InputError(f"A score here is from 0 to {election.n_voters}, not {score!r}.")
    masks, counts = merge_runs((1, 0), (score, election.n_voters - score))
    return Change(
        from_masks(election.n_candidates, masks, counts, given_names(election)),
        lambda: f"{election.label(0)} has score {score} and nobody else is approved",
    )


def splits(election: Election) -> Sequence[tuple[Change, Change]]:
    """Every way to put the voters in two non-empty groups, each in its old order, as a pair of changes.

    A split comes once, not also with its groups exchanged.

    >>> [(one.election.scores, other.election.scores) for one, other in splits(Election([{0}, {1}], 2))]
    [((1, 0), (0, 1))]
    """
    return offer(_splits, Demand.NO_LARGER, election)


def _splits(scope: Scope, election: Election) -> Space[tuple[Change, Change]]:
    masks, counts = merge_runs(run_masks(election), run_counts(election))
    in_runs = from_masks(election.n_candidates, masks, counts, given_names(election))
    n = election.n_voters

    def groups(taken: list[int]) -> tuple[Change, Change]:
        """One group takes that many voters of each run."""
        return (
            Change(edits.with_counts(in_runs, taken), "one group votes alone"),
            Change(edits.with_counts(in_runs, list(map(sub, counts, taken))), "the other group votes alone"),
        )

    def by_voters(number: int) -> tuple[Change, Change]:
        taken, chosen = [], number + 1  # a bit for each voter
        for count in counts:
            later = chosen >> count
            taken.append(chosen.bit_count() - later.bit_count())
            chosen = later
        return groups(taken)

    def by_runs(number: int) -> tuple[Change, Change]:
        taken, rank = [], number + 1  # a digit for each run
        for count in counts:
            rank, take = divmod(rank, count + 1)
            taken.append(take)
        return groups(taken)

    def draw(random: Random) -> tuple[Change, Change]:
        """Halves, smaller shares and single voters, taken evenly from the runs or unevenly."""
        while True:
            share = random.choice([0.5, random.random() / 2, 1 / n])
            spread = random.choice([0, 1])
            taken = []
            for count in counts:
                expected = count * share * (1 + spread * random.uniform(-1, 1))
                taken.append(min(count, int(expected + random.random())))
            if 0 < sum(taken) < n:
                return groups(taken)

    def leading(voters: int) -> tuple[Change, Change]:
        taken = []
        for count in counts:
            taken.append(min(count, voters))
            voters -= taken[-1]
        return groups(taken)

    # A number and its mirror image are the same split, so the first half of the numbers is all of them.
    if scope.casewise:
        # Which voters of a run are taken makes no difference to the two elections, whatever the rule.
        at, size = by_runs, (prod(c + 1 for c in counts) - 1) // 2 if len(counts) <= _COUNTABLE else None
    else:
        at, size = by_voters, (1 << n - 1) - 1 if n <= _COUNTABLE else None
    return Space(
        "splits of the voters",
        size,
        at,
        draw if size is None or size > _EVENLY_SAMPLED else None,
        lambda: (leading(voters) for voters in scope.aim.splits if 0 < voters < n),
    )
