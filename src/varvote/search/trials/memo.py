"""Asks a rule only once for elections that it cannot tell apart.

Where a symmetry is assumed, the rule is asked about one fixed representative, so that an answer never
depends on what was asked before.
"""

import gc
import sys
from collections import defaultdict
from functools import lru_cache
from itertools import chain, groupby, permutations, product
from math import factorial, prod
from typing import Any

from varvote.core.axiom import RuleFunction
from varvote.core.bits import BYTE, moving_table
from varvote.core.election import Election, from_masks, voter_masks
from varvote.core.internal import given_names, listed_masks, run_counts, run_masks
from varvote.core.outcome import Outcome, forget_shared
from varvote.search.elections.enumeration import with_scores
from varvote.workers.guard import Guard

Store = dict[Any, Outcome]
Table = defaultdict[Any, dict[int, Outcome]]
"""Each rule's outcome, by slot. An election keeps its row, so that all rules share one look-up."""
_FEW_VOTERS = 200
_ORDERS_TRIED = 6
_KEPT_TIES = 64  # a longer list, or a solver's state, takes more memory than it saves time
_MOST_OBJECTS = 3_000_000


def memoised(guard: Guard, key: Any = None) -> RuleFunction:
    """Assumes nothing: an answer given without a look at the ballots is the answer for those scores."""
    by_scores: Store = {}
    by_ballots: Store = {}

    def outcome_of(election: Election) -> Outcome:
        if guard.read_ballots:
            store = by_ballots
            name = (
                key(election)
                if key
                else (election.n_candidates, run_masks(election), run_counts(election), given_names(election))
            )
        else:
            store, name = by_scores, election._score_key or _score_key(election)
        outcome = store.get(name)
        if outcome is None:
            outcome = store[name] = guard(election)
        return outcome

    return outcome_of


def _score_key(election: Election) -> object:
    election._score_key = (given_names(election), election.n_voters, *(election._scores or election.scores))
    return election._score_key


@lru_cache(maxsize=1 << 16)
def _by_falling_score(scores: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(sorted(range(len(scores)), key=scores.__getitem__, reverse=True))


def by_sorted_scores(guard: Guard, table: Table) -> RuleFunction:
    """For a neutral rule that reads only scores. If it turns out to read more, the guard shows it."""
    slot = guard.slot

    def outcome_of(election: Election) -> Outcome:
        row: dict[int, Outcome] | None = election._score_row
        if row is None:
            if election.n_voters > _FEW_VOTERS or given_names(election):
                return guard(election)
            row = election._score_row = table[election.n_voters, election._scores or election.scores]
        outcome = row.get(slot)
        if outcome is None:
            falling = tuple(sorted(election.scores, reverse=True))
            sorted_row = table[election.n_voters, falling]
            sorted_outcome = sorted_row.get(slot)
            if sorted_outcome is None:
                sorted_outcome = guard(with_scores(falling, election.n_voters))
            outcome = sorted_outcome.renamed(_by_falling_score(election.scores))
            if not guard.read_ballots:
                sorted_row[slot], row[slot] = sorted_outcome, outcome
        return outcome

    return outcome_of


def _renaming_table(order: tuple[int, ...]) -> bytes:
    """Moves candidate `order[i]` to place i."""
    return moving_table(tuple(map(order.index, range(len(order)))))


@lru_cache(maxsize=1 << 16)
def _orders_by_score(scores: tuple[int, ...]) -> list[tuple[bytes, tuple[int, ...]]]:
    """The ways to put the candidates in falling order of score; just one if they are many."""
    order = _by_falling_score(scores)
    ties = [tuple(tie) for _, tie in groupby(order, key=scores.__getitem__)]
    if prod(factorial(len(tie)) for tie in ties) > _ORDERS_TRIED:
        return [(_renaming_table(order), order)]
    orders = (tuple(chain(*pieces)) for pieces in product(*map(permutations, ties)))
    return [(_renaming_table(order), order) for order in orders]


def _representative(election: Election) -> tuple[tuple[int, ...], tuple[int, ...] | None]:
    """m and the ballots of a renamed election that its renamings share, and the order that gives it."""
    masks = run_masks(election) if election.n_voters == len(run_masks(election)) else voter_masks(election)
    if election.n_candidates > BYTE:
        return (election.n_candidates, *sorted(masks)), None
    packed, orders = bytes(masks), _orders_by_score(election._scores or election.scores)
    if len(orders) == 1:
        return (election.n_candidates, *sorted(packed.translate(orders[0][0]))), orders[0][1]
    ballots, order = min([(sorted(packed.translate(table)), order) for table, order in orders])
    return (election.n_candidates, *ballots), order


def by_renaming(guard: Guard, table: Table, neutral: bool) -> RuleFunction:
    """For an anonymous rule, which may be neutral too."""
    slot = guard.slot

    def outcome_of(election: Election) -> Outcome:
        found: Any = election._class_row if neutral else None
        if found is None:
            if election.n_voters > _FEW_VOTERS or given_names(election):
                return guard(election)
            name, order = (
                _representative(election)
                if neutral
                else ((election.n_candidates, *sorted(voter_masks(election))), None)
            )
            found = table[name], order, name
            if neutral:
                election._class_row = found
        row, order, name = found
        outcome: Outcome | None = row.get(slot)
        if outcome is None:
            outcome = guard(from_masks(name[0], name[1:]))
            if type(outcome) is Outcome and len(listed_masks(outcome)) <= _KEPT_TIES:
                row[slot] = outcome
        if order is None:
            return outcome
        return outcome.renamed(order)

    return outcome_of


class Memory:
    """The outcomes that a worker keeps from one part of a run to the next."""

    def __init__(self) -> None:
        self.table: Table = defaultdict(dict)
        self._baseline = sys.getallocatedblocks()

    def trim(self) -> None:
        """Forget everything once it takes a few hundred megabytes. No result depends on what is kept."""
        if sys.getallocatedblocks() - self._baseline > _MOST_OBJECTS:
            self.table.clear()
            forget_shared()
            # The solvers' caches keep a few outcomes, whose remembered relatives would keep all the rest.
            for outcome in [found for found in gc.get_objects() if type(found) is Outcome]:
                vars(outcome).pop("_answers", None)
            gc.collect()
            self._baseline = sys.getallocatedblocks()


@lru_cache(maxsize=1)
def memory_of(run: str) -> Memory:
    return Memory()
