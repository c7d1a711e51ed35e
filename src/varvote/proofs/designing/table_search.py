"""The solver proposes a table, the ordinary axioms find its violations, and those are banned."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement
from random import Random

from varvote.core.axiom import Axiom
from varvote.core.bits import mask_of
from varvote.core.catalogue import default_rules, is_shipped
from varvote.core.election import from_masks
from varvote.core.rule import Rule
from varvote.proofs.designing.proposer import Proposer, new_context
from varvote.proofs.designing.tables import (
    Ban,
    Entry,
    Examination,
    Key,
    Lookup,
    Work,
    confirmed,
    orderings,
    shapes_within,
    size_of,
)
from varvote.search.elections.enumeration import Shape

_SMALL = 200  # elections of one shape; up to here, the choice of a first table costs more than it saves
_TINY = 20  # elections; most conflicts show in shapes this small
_TRIALS = 20, 60, 400  # elections on which first tables compete, the best going on to the next number
_WIDEST_VARIED = 6


def keys_of(shape: Shape) -> list[Key]:
    ballots = combinations_with_replacement(range(1 << shape.candidates), shape.voters)
    return [(shape.candidates, masks) for masks in ballots]


def _nobody(key: Key) -> int:
    return 0


def _tie_broken(rule: Rule) -> Lookup:
    return cache(lambda key: mask_of(rule(from_masks(*key)).one()))


class TableAttempt:
    """One table on its way to having the axioms. With `only`, no other elections count."""

    def __init__(
        self,
        search: TableSearch,
        axioms: Sequence[Axiom],
        default: Lookup,
        only: Collection[Key] | None = None,
    ) -> None:
        self._search, self._axioms, self._default, self._only = search, axioms, default, only
        self._proposer = Proposer(default, search.context)
        self._changed: dict[Key, int] = {}
        self._readers: defaultdict[Key, dict[tuple[Key, Axiom], None]] = defaultdict(dict)
        self._varied: set[tuple[Entry, Axiom]] = set()
        self.bans: dict[tuple[Entry, ...], Ban] = {}

    def committee(self, key: Key) -> int:
        found = self._changed.get(key)
        return self._default(key) if found is None else found

    def extend(self, starts: Iterable[Key]) -> bool:
        """Make the table have the axioms on these starting elections too. False if no table can."""
        due = {(key, axiom): None for key in starts for axiom in self._axioms}
        while due:
            fresh, violated = [], False
            for key, axiom in due:
                for ban in self._examine(key, axiom):
                    violated = True
                    if self.bans.setdefault(ban.entries, ban) is ban:
                        fresh.append(ban)
            if not violated:
                break
            assert fresh, "the solver's table breaks a ban that it was given"
            proposal = self._proposer.propose(fresh)
            if proposal is None:
                return False
            moved = sorted({key for key, _ in proposal.items() ^ self._changed.items()})
            self._changed = proposal
            # Only an examination that read a changed entry can end otherwise, and each violated one did.
            due = {reader: None for key in moved for reader in self._readers[key]}
            assert moved, "the solver's table breaks a ban that it was given"
        return True

    def _examine(self, key: Key, axiom: Axiom) -> list[Ban]:
        safe = axiom in self._search.distrusted
        for start in [from_masks(*key)] if is_shipped(axiom) else orderings(key):
            examination = Examination(axiom, start, self._search.work, closed=self._only is None)
            found = self._relevant(
                examination.safe_bans(self.committee) if safe else examination.cited_bans(self.committee)
            )
            for read in examination.consulted:
                self._readers[read][key, axiom] = None
            if found:
                return found if safe else found + self._relevant(self._vary(examination, key, axiom))
        return []

    def _relevant(self, bans: Iterable[Ban]) -> list[Ban]:
        only = self._only
        return [ban for ban in bans if only is None or all(key in only for key, _ in ban.entries)]

    def _vary(self, examination: Examination, key: Key, axiom: Axiom) -> Iterator[Ban]:
        """The bans of similar tables, each of which would otherwise take a round to find."""
        own, alone = self.committee(key), len(examination.consulted) == 1
        widest = max(m for m, _ in examination.consulted)
        if ((key, own), axiom) in self._varied or widest > _WIDEST_VARIED:
            return
        self._varied.add(((key, own), axiom))
        for other in range(1 << widest):

            def table(read: Key, other: int = other) -> int:
                if read == key and not alone:
                    return own
                everyone = (1 << read[0]) - 1
                return other & everyone

            yield from examination.cited_bans(table)


class TableSearch:
    """Looks for tables on every election up to a size, for one set of axioms after another."""

    def __init__(self, limit: Shape, work: Work | None = None) -> None:
        self.limit = limit
        self.work = work or Work()
        self.context = new_context()
        self.distrusted: set[Axiom] = set()
        """Axioms whose violations may rest on more than they cite."""
        self._levels = [keys_of(shape) for shape in shapes_within(limit)]
        self._familiar: list[Lookup] = []

    def attempt(self, axioms: Sequence[Axiom]) -> tuple[bool, TableAttempt]:
        """Whether a table has the axioms. Small elections come first, which keeps an argument short."""
        attempt = TableAttempt(self, axioms, _nobody)
        if max(map(len, self._levels)) <= _SMALL:
            return all(map(attempt.extend, self._levels)), attempt
        if not all(attempt.extend(level) for level in self._levels if len(level) <= _TINY):
            return False, attempt
        attempt = TableAttempt(self, axioms, self._nearest(axioms))
        return all(map(attempt.extend, self._levels)), attempt

    def stands(self, bans: Iterable[Ban]) -> bool:
        """Whether each ban holds against every table, so that an impossibility may rest on them.

        So far a user's violations were taken to cite all that they rest on. If one did not, its axiom is
        distrusted, and the next attempt bans all that the axiom read.
        """
        for ban in bans:
            is_safe = is_shipped(ban.axiom) or ban.axiom in self.distrusted
            if not is_safe and not confirmed(ban, self.work):
                self.distrusted.add(ban.axiom)
                return False
        return True

    def table(self, attempt: TableAttempt) -> dict[Key, int]:
        return {key: attempt.committee(key) for level in sorted(self._levels) for key in level}

    def _nearest(self, axioms: Sequence[Axiom]) -> Lookup:
        """A first table with few violations. The choice affects only the time taken and the table found."""
        self._familiar = self._familiar or [
            *(_tie_broken(rule) for rule in default_rules() if is_shipped(rule)),
            _nobody,
            lambda key: (1 << key[0]) - 1,
        ]
        tables = self._familiar
        for keys in self._trials():
            examinations = [
                Examination(axiom, from_masks(*key), self.work, closed=True)
                for key in keys
                for axiom in axioms
            ]
            failures = {
                table: sum(len(examination.safe_bans(table)) for examination in examinations)
                for table in tables
            }
            tables = sorted(tables, key=failures.__getitem__)[: max(4, list(failures.values()).count(0))]
        return tables[0]

    def _trials(self) -> Iterator[list[Key]]:
        random = Random(0)
        for drawn in _TRIALS:
            yield [random.choice(random.choice(self._levels)) for _ in range(drawn)]

    def _in_range(self, key: Key) -> bool:
        return key[0] <= self.limit.candidates and len(key[1]) <= self.limit.voters

    def fewest_elections(self, axioms: Sequence[Axiom], bans: list[Ban]) -> list[Ban]:
        """Bans that no table avoids, on elections none of which can be left out."""
        kept = Proposer(_nobody, self.context).core(bans)
        for spare in sorted(kept, key=size_of, reverse=True):
            if spare in kept:
                rest = kept - {spare}
                attempt = TableAttempt(self, axioms, _nobody, only=rest)
                if not attempt.extend(sorted(filter(self._in_range, rest))):
                    bans = list(attempt.bans.values())
                    kept = Proposer(_nobody, self.context).core(bans)
        return [ban for ban in bans if all(key in kept for key, _ in ban.entries)]
