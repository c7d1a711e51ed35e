"""The unit of work, a *part*: a stretch of the starting elections of one shape. And what comes of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from random import Random
from typing import NamedTuple

from varvote.core.election import Election
from varvote.core.rule import Rule
from varvote.search.elections.enumeration import Kind, Shape, elections_of
from varvote.search.elections.representatives import renamed_at_random
from varvote.search.trials.driver import Witness
from varvote.workers.faults import Fault

ANSWERS_AT_ALL = -1
"""In place of an axiom's index: only call the rule, to see whether it misbehaves."""


class Assumption(StrEnum):
    """What a shortcut takes for granted, in the words of the evidence."""

    ANONYMOUS = "anonymous"
    NEUTRAL = "neutral"
    SCORES = "scores"


ASSUMED_BY = {
    Kind.MULTISETS: {Assumption.ANONYMOUS},
    Kind.CLASSES: {Assumption.ANONYMOUS, Assumption.NEUTRAL},
    Kind.SCORES: {Assumption.SCORES},
    Kind.SORTED_SCORES: {Assumption.SCORES, Assumption.NEUTRAL},
}
"""For each kind, what must be true for its elections to stand for all of their shape."""


class Source(NamedTuple):
    """Where starting elections come from, and how their changes are treated."""

    kind: Kind | None
    """None for elections that the part itself holds."""
    exhaustive: bool = False
    """Whether these stand for every election of the shape."""
    limit: int | None = None
    anonymous: bool = False
    """Whether the rule's symmetries may be used on the changed elections."""
    closed: bool = False


class Part(NamedTuple):
    source: Source
    shape: Shape
    start: int
    stop: int
    seed: int
    given: tuple[Election, ...] = ()

    def elections(self) -> Iterable[Election]:
        if self.source.kind is None:
            return self.given
        found = elections_of(self.source.kind, self.shape, self.start, self.stop)
        if self.source.exhaustive:
            return found
        # Representatives are all sorted one way, which would hide what an asymmetric rule does otherwise.
        random = Random(f"{self.seed}/{self.shape}/{self.start}")
        return (renamed_at_random(election, random) for election in found)


class Entrant(NamedTuple):
    """A rule in a part, with what may be assumed of it."""

    number: int
    """Its place among the rules of the whole search."""
    rule: Rule
    axioms: Sequence[int]
    reads_ballots: bool
    neutral: bool


@dataclass(slots=True)
class Tally:
    """What one axiom met for one rule on one part."""

    elections: int = 0
    with_premise: int = 0
    cases: int = 0
    sampled: int = 0
    unanswered: int = 0
    """Elections on which the rule reached a limit before anything could be tried."""
    demand: int = 0
    has_favourites: bool = False
    """The axiom treated an election otherwise than one that was taken to stand for it."""
    witness: Witness | None = None
    error: Fault | None = None
    """The axiom itself failed."""


class Contradiction(NamedTuple):
    """An election on which the rule lacks a symmetry that it had passed."""

    assumption: Assumption
    election: Election


@dataclass
class RuleResult:
    """What one rule met on one part. After a fault or a contradiction, the tallies are void."""

    tallies: dict[int, Tally] = field(default_factory=dict)
    read_ballots: bool = False
    contradiction: Contradiction | None = None
    fault: Fault | None = None
    printed: list[str] = field(default_factory=list)
