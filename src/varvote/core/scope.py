"""How much of an axiom's changes one trial goes through.

A *trial* is one axiom on one starting election. The driver puts a `Scope` in force for its duration, and the
collections of `varvote.changes` consult it. A rule never sees one, since `Rule.__call__` lifts it.

A scope offers three shortcuts. Each drops items from a loop, which is sound only where every item is a case
of its own, so they are for axioms that promise this (`casewise`):

- `limit` samples a large collection. A violation in the sample is a violation. Finding none settles nothing,
  which `sampled` records.
- `interchangeable` lets one voter stand for all who cast the same ballot. The changed elections that are left
  out are reorderings of those that are kept, so nothing is lost for an anonymous rule.
- `closed` offers only two generators of the permutations. If the outcome follows both on every election of a
  shape, it follows their products, which are all the permutations.

Any other axiom gets whole collections. `limit` then sets how many steps it may take before it is stopped.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import IntEnum
from types import CodeType, FrameType
from typing import Any, NamedTuple

from varvote.core.errors import Interruption

ELECTION_STEPS = 256
"""The steps that it costs to build a changed election, or to ask the rule about one. A plain item is one."""


class Demand(IntEnum):
    """What an axiom's changes cost, from which a search decides how far it can take the axiom."""

    NONE = 0
    FLIPS = 1  # few, and of the same shape, so their outcomes are mostly known already
    NO_LARGER = 2  # more of them, but their outcomes are mostly known too
    LARGER = 3  # each needs a new call of the rule
    BALLOTS = 4  # 2^m for each voter


class Aim(NamedTuple):
    """What a sample of changes starts with, on top of its limit. It never affects a complete collection."""

    voters: tuple[int, ...] = ()
    candidates: tuple[int, ...] = ()
    ballots: tuple[int, ...] = ()
    """Masks that a voter might cast instead."""
    splits: tuple[int, ...] = ()
    """For each k, the first k voters against the rest."""


NO_AIM = Aim()


class OutOfSteps(Interruption):
    """Stops an axiom that has taken all the steps that its scope allows."""


@dataclass(slots=True)
class Scope:
    """What a trial may leave out, and afterwards what it did. One scope may serve many trials in turn."""

    # Set by whoever asks for the trial
    limit: int | None = None
    """At most this many changes of one kind; more are sampled. A larger limit extends the same sample."""
    seed: int = 0
    interchangeable: bool = False
    """The rule passed anonymity, so one voter stands for all who cast that ballot."""
    closed: bool = False
    """Every renaming of the election is a starting election too, so generators of the renamings suffice."""
    cache: dict[object, Any] | None = None
    """Changes already built, to share between rules and axioms. Replace it when anything else is changed."""
    aim: Aim = NO_AIM
    without_changes: bool = False
    """Stop at the first changed election, to settle the axioms that need none before time runs short."""

    # Set by the driver
    casewise: bool = False
    """The axiom under way has made the promise that allows the shortcuts."""
    steps_left: float = math.inf
    root: FrameType | None = None
    """The frame whose yields are the axiom's findings."""
    rule: object = None
    """The function that the axiom was given as its rule."""

    # Set during a trial
    sampled: bool = False
    """Whether any change was left out."""
    widest: float = 0
    """The size of the largest collection that was sampled: infinite if it is beyond counting."""
    demand: int = Demand.NONE
    """The costliest kind of change asked for so far."""
    last_violation: list[tuple[CodeType, int]] | None = None
    """Where the latest `Violation` was made, innermost caller first, to notice one that is never yielded."""

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise OutOfSteps


current: ContextVar[Scope | None] = ContextVar("varvote_scope", default=None)


@contextmanager
def within(scope: Scope) -> Iterator[Scope]:
    """Put the scope in force. To run an axiom, use the driver instead, which also sets the scope up."""
    token = current.set(scope)
    try:
        yield scope
    finally:
        current.reset(token)
