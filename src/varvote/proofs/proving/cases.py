"""The ways in which an axiom can fail, worked out once for all rules.

An axiom's encoding runs against stand-ins for "this committee wins that election". A rule's own conditions
are put in later, and only into the cases that are kept.

For a rule that has been *proved* neutral, a stand-in is the same however the candidates are numbered. Two
shortcuts then follow from comparing formulas alone, with nothing assumed of the axiom:

- A case is dropped if renaming the candidates in a kept case gives the very same formula. Both then have a
  solution with as many voters, or neither has.
- If exchanging two candidates leaves a case as it is, the first may be taken to have at least the score of
  the second.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import combinations

from varvote.proofs.symbolic.elections import (
    DIGITS,
    Candidates,
    Conditions,
    SymbolicElection,
    SymbolicOutcome,
    SymbolicRule,
    check_time,
    subsets,
)
from varvote.proofs.symbolic.formulas import (
    FALSE,
    TRUE,
    Formula,
    Linear,
    all_of,
    any_of,
    condition,
    conjuncts,
    own_formulas,
    shared,
)
from varvote.proofs.symbolic.substitution import Substitution
from varvote.proofs.symbolic.terms import sort_key

Encoding = Callable[[SymbolicRule, SymbolicElection], Conditions]
_MOST_PARTS = 400


class Asked:
    """An election on which the axiom asks for the rule's outcome. Equal ones are one object."""

    def __init__(self, election: SymbolicElection, key: object, twins: Sequence[int]) -> None:
        self.election = election
        self.key = key
        self._twins = twins
        """Each c whom a neutral rule cannot tell from c + 1."""

    def wins(self, committee: Iterable[int]) -> Formula:
        members = set(committee)
        while movable := [c for c in self._twins if c + 1 in members and c not in members]:
            members ^= {movable[0], movable[0] + 1}
        parts = self, frozenset(members)
        return shared(parts, "wins", parts)


class _StandIn:
    """A rule of which only two things are known: whether it reads the ballots, and whether it is neutral."""

    def __init__(self, reads_ballots: bool, neutral: bool) -> None:
        self._reads_ballots, self._neutral = reads_ballots, neutral
        self._placed: dict[object, tuple[Asked, list[int]]] = {}
        self._outcomes: dict[object, SymbolicOutcome] = {}
        self.sizes: set[int] = set()

    def __call__(self, election: SymbolicElection) -> SymbolicOutcome:
        key, m = self._key(election), election.n_candidates
        if key not in self._outcomes:
            self.sizes.add(m)
            asked, places = self.place(election, key)
            wins = {committee: asked.wins(places[c] for c in committee) for committee in subsets(m)}
            self._outcomes[key] = SymbolicOutcome(wins, m)
        return self._outcomes[key]

    def _key(self, election: SymbolicElection) -> object:
        key = election.n_voters.key(), *(score.key() for score in election.scores)
        if not self._reads_ballots:
            return key
        cast = ((ballot, count) for ballot, count in election.tally.items() if count.terms or count.constant)
        return key, frozenset((ballot, count.key()) for ballot, count in cast)

    def place(self, election: SymbolicElection, key: object = None) -> tuple[Asked, list[int]]:
        """The election with its candidates in a standard order, and each candidate's place in that order."""
        key = key or self._key(election)
        if key not in self._placed:
            check_time()
            if not self._reads_ballots:
                election = SymbolicElection({}, election.scores, election.n_voters, DIGITS)
            order = list(election.candidates)
            if self._neutral:
                order.sort(key=lambda c: sort_key(election.scores[c]))
            if order == list(election.candidates):
                self._placed[key] = Asked(election, key, self._twins(election, key)), order
            else:
                asked, _ = self.place(election.drawn_from(order))
                self._placed[key] = asked, [order.index(c) for c in election.candidates]
        return self._placed[key]

    def _twins(self, election: SymbolicElection, key: object) -> list[int]:
        m, scores = election.n_candidates, election.scores
        level = [c for c in range(m - 1) if self._neutral and scores[c].key() == scores[c + 1].key()]
        return [c for c in level if self._key(election.drawn_from(exchange(m, c, c + 1))) == key]

    def renaming(self, order: Sequence[int]) -> Substitution:
        """Gives each candidate c the unknowns of `order[c]`."""
        values: dict[str, Linear] = {}
        for prefix in ("", "group_"):  # the starting election, and the group of `split`
            unknown = SymbolicElection.unknown(len(order), prefix=prefix)
            values |= {prefix + name: value for name, value in unknown.drawn_from(order).by_name().items()}

        @cache
        def moved(asked: Asked) -> tuple[Asked, list[int]]:
            old = asked.election
            tally = {ballot: rename.linear(count) for ballot, count in old.tally.items()}
            scores = list(map(rename.linear, old.scores))
            return self.place(SymbolicElection(tally, scores, rename.linear(old.n_voters), DIGITS))

        def wins(asked: Asked, committee: Candidates) -> Formula:
            image, places = moved(asked)
            return image.wins(places[c] for c in committee)

        rename = Substitution(values, wins)
        return rename


def exchange(m: int, one: int, other: int) -> list[int]:
    order = list(range(m))
    order[one], order[other] = other, one
    return order


def generators(m: int) -> list[list[int]]:
    """Orders of m candidates from which repeating and combining makes every other."""
    return [exchange(m, 0, 1), [*range(1, m), 0]][: m - 1] if m > 1 else []


class Cases:
    """The cases of an axiom with m candidates, for every rule of one kind.

    The axiom is violated exactly when one of `formulas` has a solution. `sizes` holds the numbers of
    candidates in the elections that it asks about.
    """

    def __init__(self, encoding: Encoding, m: int, reads_ballots: bool, neutral: bool) -> None:
        self._m, self._neutral = m, neutral
        self._stand_in = _StandIn(reads_ballots, neutral)
        self._parts: dict[Formula, list[Formula]] = {}
        with own_formulas():
            cases = _merged(map(condition, encoding(self._stand_in, SymbolicElection.unknown(m))))
            if neutral:
                cases = _distinct(cases, list(map(self._stand_in.renaming, generators(m))))
            self._unsorted = dict(zip(self._sorted(cases), cases, strict=True))
        self.formulas = list(self._unsorted)
        self.sizes = frozenset(self._stand_in.sizes)

    def _exchanges(self) -> dict[tuple[int, int], Substitution]:
        pairs = combinations(range(self._m), 2) if self._neutral else ()
        return {pair: self._stand_in.renaming(exchange(self._m, *pair)) for pair in pairs}

    def _sorted(self, cases: Sequence[Formula]) -> list[Formula]:
        """The exchanges that fix a case divide the candidates into classes, and each class can be sorted."""
        exchanges, scores = self._exchanges(), SymbolicElection.unknown(self._m).scores
        return [
            case
            & all_of(scores[a] >= scores[b] for (a, b), renamed in exchanges.items() if renamed(case) is case)
            for case in cases
        ]

    def parts(self, case: Formula) -> list[Formula]:
        """Smaller cases that together do for this one, for when the solver finds it hard.

        "Some committee wins both groups" becomes a case for each committee. Each then holds only a few of the
        rule's comparisons, and most are renamings of one another.
        """
        if case not in self._parts:
            with own_formulas():
                whole = self._stand_in.renaming(range(self._m))(self._unsorted[case])
                fixing = [renamed for renamed in self._exchanges().values() if renamed(whole) is whole]
                self._parts[case] = self._sorted(_distinct(_alternatives(whole), fixing))
        return self._parts[case]


def _alternatives(formula: Formula) -> list[Formula]:
    """Formulas of which one holds exactly when this does: its choices between winners, multiplied out."""
    if not _asks_rule(formula) or formula.kind == "wins" or (~formula).kind == "wins":
        return [formula]
    if formula.kind == "not":
        return [one for part in conjuncts(~formula) for one in _alternatives(~part)]
    found = [TRUE]
    for part in formula.parts:
        options = _alternatives(part)
        if len(found) * len(options) > _MOST_PARTS:
            return [formula]
        found = [all_of([*conjuncts(one), *conjuncts(option)]) for one in found for option in options]
    return [one for one in dict.fromkeys(found) if one is not FALSE]


def _asks_rule(formula: Formula) -> bool:
    return formula.kind == "wins" or (formula.kind in ("and", "not") and any(map(_asks_rule, formula.parts)))


def _merged(cases: Iterable[Formula]) -> list[Formula]:
    """Joins the cases `premise & failure` that share their failure."""
    premises: dict[Formula, list[Formula]] = {}
    for case in cases:
        check_time()
        *premise, failure = conjuncts(case) or [case]
        premises.setdefault(failure, []).append(all_of(premise))
    return [any_of(found) & failure for failure, found in premises.items() if failure is not FALSE]


def _distinct(cases: Sequence[Formula], renamings: Sequence[Substitution]) -> list[Formula]:
    kept, waiting = [], set(cases)
    for case in cases:
        if case not in waiting:
            continue
        kept.append(case)
        waiting.remove(case)
        alike = [case]
        while alike:
            source = alike.pop()
            images = [image for renaming in renamings if (image := renaming(source)) in waiting]
            waiting.difference_update(images)
            alike += images
    return kept
