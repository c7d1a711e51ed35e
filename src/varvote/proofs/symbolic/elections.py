"""What encodings work with: an election whose ballot counts are unknown, and its outcome.

A rule's encoding maps committees to the condition under which each wins; one that it leaves out never
wins. An axiom's encoding yields conditions, and the axiom is violated exactly when one of them is true.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from varvote.core.election import Election
from varvote.core.errors import OutOfTime
from varvote.core.limits import seconds_left
from varvote.proofs.symbolic.formulas import (
    FALSE,
    Formula,
    Linear,
    Number,
    all_of,
    any_of,
    condition,
    linear,
    total,
    unknown,
    weighted,
)
from varvote.proofs.symbolic.radicals import Radical, are_highest, over_power
from varvote.proofs.symbolic.terms import highest

Candidates = frozenset[int]
Winners = Mapping[Candidates, Formula | bool]
Conditions = Iterator[Formula]
SymbolicRule = Callable[["SymbolicElection"], "SymbolicOutcome"]
DIGITS = 4


@cache
def subsets(m: int) -> tuple[Candidates, ...]:
    return tuple(frozenset(chosen) for size in range(m + 1) for chosen in combinations(range(m), size))


@cache
def count_name(ballot: Candidates) -> str:
    """The unknown for the number of voters who cast this ballot: x02 for {0, 2}, and x for the empty one."""
    return "x" + "".join(map(str, sorted(ballot)))


def check_time() -> None:
    if seconds_left() < 0:
        raise OutOfTime("The time limit passed.")


class Flip(NamedTuple):
    possible: Formula
    """Some voter casts the ballot."""
    ballot: Candidates
    candidate: int
    election: SymbolicElection


class SymbolicElection:
    """An election with a known number of candidates, in which every count is a linear expression.

    `tally` maps ballots to their counts, which may be 0. `committees` lists every set of candidates, smaller
    ones first. `all` and `any` join conditions.
    """

    all = staticmethod(all_of)
    any = staticmethod(any_of)

    def __init__(
        self, tally: Mapping[Candidates, Linear], scores: Sequence[Linear], voters: Linear, digits: int
    ) -> None:
        # The scores and the number of voters follow from the tally. As unknowns of their own, they keep
        # the formulas of rules that read nothing else short, and equal for changes with the same effect.
        self.tally = tally
        self.scores = tuple(scores)
        self.n_voters = voters
        self.n_candidates = len(scores)
        self.candidates = range(len(scores))
        self.everyone = frozenset(self.candidates)
        self.committees = subsets(len(scores))
        self._digits = digits

    @staticmethod
    def unknown(m: int, digits: int = DIGITS, prefix: str = "") -> SymbolicElection:
        """Any election with m candidates, provided that `valid` holds."""
        tally = {ballot: unknown(prefix + count_name(ballot)) for ballot in subsets(m)}
        scores = [unknown(f"{prefix}s{c}") for c in range(m)]
        return SymbolicElection(tally, scores, unknown(f"{prefix}n"), digits)

    @staticmethod
    def known(election: Election) -> SymbolicElection:
        tally = {ballot: linear(count) for ballot, count in election.tally.items()}
        return SymbolicElection(tally, list(map(linear, election.scores)), linear(election.n_voters), DIGITS)

    @property
    def valid(self) -> Formula:
        counted = (self.scores[c] == self.gain(c, frozenset()) for c in self.candidates)
        natural = (count >= 0 for count in self.tally.values())
        return all_of([self.n_voters >= 1, self.n_voters == total(self.tally.values()), *counted, *natural])

    @property
    def valid_scores(self) -> Formula:
        """What `valid` says of the scores and the number of voters. Any such scores have an election."""
        return all_of([self.n_voters >= 1, *(score <= self.n_voters for score in self.scores)])

    def by_name(self) -> dict[str, Linear]:
        """Its quantities, under the names that they have in `unknown(m)`."""
        counts = {count_name(ballot): self.tally.get(ballot, linear(0)) for ballot in self.committees}
        return {"n": self.n_voters, **{f"s{c}": score for c, score in enumerate(self.scores)}, **counts}

    # Quantities

    def gain(self, candidate: int, committee: Candidates) -> Linear:
        """The number of voters who approve the candidate and none of the committee."""
        return total(n for ballot, n in self.tally.items() if candidate in ballot and not ballot & committee)

    def uncovered(self, committee: Candidates) -> Formula:
        """Some non-empty ballot holds none of the committee."""
        return any_of(count >= 1 for ballot, count in self.tally.items() if ballot and not ballot & committee)

    def approvals(self, candidates: Iterable[int]) -> Linear:
        return total(self.scores[c] for c in candidates)

    def over_power(self, value: Linear, base: int, exponent: Fraction) -> Radical:
        """value / base^exponent."""
        return over_power(value, base, exponent, self._digits)

    def ahead(self, committee: Candidates, margin: int) -> Formula:
        """Every member's score exceeds every other candidate's by at least the margin."""
        scores = self.scores
        return all_of(scores[a] - scores[b] >= margin for a in committee for b in self.everyone - committee)

    # Ways to win

    def choosing(self, must: Sequence[Formula], may: Sequence[Formula] | None = None) -> Winners:
        """The committees of all who must win and only those who may; by default these are the same."""
        may = must if may is None else may
        return {
            committee: all_of(may[c] if c in committee else ~must[c] for c in self.candidates)
            for committee in self.committees
        }

    def best(self, values: Mapping[Candidates, Any]) -> Winners:
        """Of these committees, those with the highest value."""
        if values and all(type(value) is Linear for value in values.values()):
            # Comparing every pair would leave the solver to rediscover that some value is the highest.
            top = highest(list(values.values()))
            return {committee: value >= top for committee, value in values.items()}
        if all(type(value) is Radical for value in values.values()):
            return dict(zip(values, are_highest(list(values.values())), strict=True))
        return {
            committee: all_of(value >= rival for rival in values.values() if rival is not value)
            for committee, value in values.items()
        }

    def best_total(self, worth: Callable[[Candidates, Candidates], Number], least_size: int = 0) -> Winners:
        """The committees with the highest sum of worth(ballot, committee) over the voters."""
        return self.best(
            {
                committee: weighted((worth(ballot, committee), count) for ballot, count in self.tally.items())
                for committee in self.committees
                if len(committee) >= least_size
            }
        )

    # Changes

    def adding(self, ballot: Candidates, voters: Linear | int = 1) -> SymbolicElection:
        tally = {**self.tally, ballot: self.tally.get(ballot, linear(0)) + voters}
        scores = [score + voters if c in ballot else score for c, score in enumerate(self.scores)]
        return SymbolicElection(tally, scores, self.n_voters + voters, self._digits)

    def recast(self, old: Candidates, new: Candidates) -> SymbolicElection:
        """One voter casts another ballot. It is an election only where `tally[old] >= 1`."""
        return self.adding(old, -1).adding(new)

    def flips(self) -> Iterator[Flip]:
        for ballot, count in self.tally.items():
            for c in self.candidates:
                yield Flip(count >= 1, ballot, c, self.recast(ballot, ballot ^ {c}))

    def additions(self) -> Iterator[Flip]:
        return (flip for flip in self.flips() if flip.candidate not in flip.ballot)

    def withdrawals(self) -> Iterator[Flip]:
        return (flip for flip in self.flips() if flip.candidate in flip.ballot)

    def copies(self, times: int) -> SymbolicElection:
        tally = {ballot: count * times for ballot, count in self.tally.items()}
        return SymbolicElection(tally, [s * times for s in self.scores], self.n_voters * times, self._digits)

    def complement(self) -> SymbolicElection:
        tally = {self.everyone - ballot: count for ballot, count in self.tally.items()}
        return SymbolicElection(tally, [self.n_voters - s for s in self.scores], self.n_voters, self._digits)

    def drawn_from(self, origins: Sequence[int | None]) -> SymbolicElection:
        """Candidate c has the approvers that `origins[c]` has here, or none."""
        tally: dict[Candidates, Linear] = {}
        for ballot, count in self.tally.items():
            moved = _drawn(ballot, origins)
            tally[moved] = count + tally.get(moved, 0)
        scores = [linear(0) if origin is None else self.scores[origin] for origin in origins]
        return SymbolicElection(tally, scores, self.n_voters, self._digits)

    def lone_support(self, score: Linear) -> SymbolicElection:
        """That many of the voters approve only the first candidate, and the rest nobody."""
        blank = SymbolicElection({}, [linear(0)] * self.n_candidates, linear(0), self._digits)
        return blank.adding(frozenset(), self.n_voters - score).adding(frozenset([0]), score)

    def some_number(self, name: str) -> Linear:
        """A whole number, 0 or more, that the solver may choose."""
        return unknown(f"some_{name}")

    def split(self) -> tuple[Formula, SymbolicElection, SymbolicElection]:
        """Two groups that the solver may choose, with the condition that they split the voters."""
        one = SymbolicElection.unknown(self.n_candidates, self._digits, "group_")
        tally = {ballot: self.tally.get(ballot, 0) - count for ballot, count in one.tally.items()}
        scores = [whole - part for whole, part in zip(self.scores, one.scores, strict=True)]
        other = SymbolicElection(tally, scores, self.n_voters - one.n_voters, self._digits)
        return one.valid & other.valid, one, other


def _drawn(candidates: Candidates, origins: Sequence[int | None]) -> Candidates:
    return frozenset([c for c, origin in enumerate(origins) if origin in candidates])


def values_of(election: Election) -> dict[str, int]:
    """The values that the unknowns of `SymbolicElection.unknown` have in this election."""
    values = {count_name(ballot): count for ballot, count in election.tally.items()}
    return {"n": election.n_voters, **{f"s{c}": score for c, score in enumerate(election.scores)}, **values}


def election_of(values: Mapping[str, int], m: int) -> Election:
    """The election with these ballot counts. Without any, one that has these scores and few distinct
    ballots."""
    tally = {ballot: values.get(count_name(ballot), 0) for ballot in subsets(m)}
    if any(tally.values()):
        return Election(list(tally), m, list(tally.values()))
    scores = [values.get(f"s{c}", 0) for c in range(m)]
    levels = sorted({0, *scores, values["n"]})
    ballots = [[c for c in range(m) if scores[c] >= level] for level in levels[1:]]
    return Election(ballots, m, [high - low for low, high in pairwise(levels)])


class SymbolicOutcome:
    """For each committee, the condition under which it wins."""

    def __init__(self, wins: Winners, m: int) -> None:
        self.wins = {committee: condition(wins.get(committee, FALSE)) for committee in subsets(m)}
        self._m = m

    def _among(self, test: Callable[[Candidates, int], bool], cases: int) -> list[Formula]:
        return [any_of(wins for c, wins in self.wins.items() if test(c, case)) for case in range(cases)]

    @cached_property
    def ever(self) -> list[Formula]:
        return self._among(lambda committee, c: c in committee, self._m)

    @cached_property
    def always(self) -> list[Formula]:
        return [~lacking for lacking in self._among(lambda committee, c: c not in committee, self._m)]

    @cached_property
    def has_size(self) -> list[Formula]:
        return self._among(lambda committee, size: len(committee) == size, self._m + 1)

    def least_size_within(self, size: int) -> Formula:
        return any_of(self.has_size[: max(0, size + 1)])

    def outranks(self, candidate: int, other: SymbolicOutcome, rival: int) -> Formula:
        """The candidate's status here is higher than the rival's in the other outcome."""
        return (self.ever[candidate] & ~other.ever[rival]) | (self.always[candidate] & ~other.always[rival])

    def differences(self, expected: Winners) -> Conditions:
        """For each committee, that it wins in just one of the two."""
        return (wins ^ expected.get(committee, FALSE) for committee, wins in self.wins.items())

    def drawn_from(self, origins: Sequence[int | None]) -> Winners:
        """The same committees, each holding c where it held `origins[c]`."""
        moved: dict[Candidates, Formula] = {}
        for committee, wins in self.wins.items():
            image = _drawn(committee, origins)
            moved[image] = wins | moved.get(image, FALSE)
        return moved

    def picked(self, pick: str) -> SymbolicOutcome:
        if pick == "all":
            return self
        sizes = self.has_size
        beaten = [any_of(sizes[:k] if pick == "smallest" else sizes[k + 1 :]) for k in range(len(sizes))]
        return SymbolicOutcome({c: wins & ~beaten[len(c)] for c, wins in self.wins.items()}, self._m)
