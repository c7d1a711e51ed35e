"""Anonymous rules that return one committee, as tables, and what axioms forbid in them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import permutations
from typing import NamedTuple

from varvote.core.axiom import Axiom, RuleFunction, Violation
from varvote.core.catalogue import is_shipped
from varvote.core.election import Election, as_code, from_masks, voter_masks
from varvote.core.errors import LimitReached, VarvoteError
from varvote.core.internal import function_of, run_masks
from varvote.core.outcome import Outcome, plain
from varvote.core.scope import Scope
from varvote.proofs.symbolic.elections import check_time
from varvote.search.elections.enumeration import Shape
from varvote.search.trials.driver import axiom_fault, try_axiom
from varvote.workers.faults import describe

Key = tuple[int, tuple[int, ...]]
"""An election without the order of its voters: the number of candidates, and the sorted ballots."""
Entry = tuple[Key, int]
"""An election and the committee that it elects."""
Lookup = Callable[[Key], int]

_MOST_TABLES = 100_000


class Ban(NamedTuple):
    """Entries that no table with the axiom holds all together."""

    axiom: Axiom
    entries: tuple[Entry, ...]
    start: Election
    explanation: str


def key_of(election: Election) -> Key:
    return election.n_candidates, tuple(sorted(voter_masks(election)))


def size_of(key: Key) -> tuple[object, ...]:
    return Shape(key[0], len(key[1])).rank, sum(map(int.bit_count, key[1])), key


def shapes_within(limit: Shape) -> list[Shape]:
    shapes = (Shape(m + 1, n + 1) for m in range(limit.candidates) for n in range(limit.voters))
    return sorted(shapes, key=lambda shape: shape.rank)


def orderings(key: Key) -> Iterator[Election]:
    """The election under each order of its voters, the sorted one first."""
    m, masks = key
    if len(masks) <= 4:
        yield from (from_masks(m, order) for order in dict.fromkeys(permutations(masks)))
        return
    for first in dict.fromkeys(masks):
        at = masks.index(first)
        for rest in orderings((m, masks[:at] + masks[at + 1 :])):
            yield from_masks(m, (first, *run_masks(rest)))


@cache
def _only(committee: int) -> Outcome:
    return plain(frozenset([committee]))


def findings(
    axiom: Axiom, rule: RuleFunction, start: Election, scope: Scope, most: int | None
) -> list[Violation]:
    """Up to that many violations, among all of the axiom's changes and never a sample."""
    check_time()
    try:
        trial = try_axiom(axiom, rule, start, scope, most)
    except (Exception, SystemExit) as error:
        what = describe(axiom.name, function_of(axiom), axiom_fault(error, start))
        raise VarvoteError(f"The axiom {what} That was on {as_code(start)}.") from None
    if trial.limit_reached is not None:
        raise trial.limit_reached
    if trial.sampled:
        raise LimitReached(f"{axiom.name} makes too many changes to try them all.")
    return trial.violations


def scope_for(axiom: Axiom, closed: bool = False) -> Scope:
    shipped = is_shipped(axiom)
    return Scope(interchangeable=shipped, closed=closed and shipped, cache={})


class Work:
    """Counts the examinations of a search, and stops it at a number that no machine's speed changes."""

    def __init__(self, allowed: int | None = None) -> None:
        self.allowed = allowed
        self.spent = 0

    def spend(self) -> None:
        if self.spent == self.allowed:
            raise LimitReached(f"The question was still open after {self.spent:,} steps.")
        self.spent += 1


class Examination:
    """An axiom on one starting election, against any table."""

    def __init__(self, axiom: Axiom, start: Election, work: Work, closed: bool = False) -> None:
        self._work = work
        self._axiom, self._start, self._scope = axiom, start, scope_for(axiom, closed)
        self.consulted: dict[Key, int] = {}
        """What the last call read of the table, in order."""

    def _violations(self, table: Lookup, most: int | None) -> list[Violation]:
        self._work.spend()
        consulted = self.consulted = {}

        def rule(election: Election) -> Outcome:
            key = key_of(election)
            committee = consulted.get(key)
            if committee is None:
                committee = consulted[key] = table(key)
            return _only(committee)

        return findings(self._axiom, rule, self._start, self._scope, most)

    def _ban(self, violation: Violation, keys: Iterable[Key]) -> Ban:
        entries = tuple((key, self.consulted[key]) for key in sorted(set(keys)))
        return Ban(self._axiom, entries, self._start, violation.explanation)

    def cited_bans(self, table: Lookup) -> list[Ban]:
        """Right only if each violation cites all that it rests on."""
        found = self._violations(table, None)
        return [self._ban(one, (key_of(cited.election) for cited in one.cited)) for one in found]

    def safe_bans(self, table: Lookup) -> list[Ban]:
        """Right for any axiom: all that it read on the way to its first violation."""
        return [self._ban(one, self.consulted) for one in self._violations(table, 1)]


def confirmed(ban: Ban, work: Work) -> bool:
    """Whether the axiom is violated whatever else the table holds. False if too many tables remain."""
    examination, fixed = Examination(ban.axiom, ban.start, work), dict(ban.entries)
    free: dict[Key, int] = {}
    for _ in range(_MOST_TABLES):
        if not examination.safe_bans(lambda key: fixed[key] if key in fixed else free.setdefault(key, 0)):
            return False
        # Depth first: the entry that was read last takes its next value.
        while free:
            key, committee = free.popitem()
            if committee + 1 < 1 << key[0]:
                free[key] = committee + 1
                break
        else:
            return True
    return False
