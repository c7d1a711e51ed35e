"""A first look at a rule: whether it works at all, what it costs, and how it answers."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from functools import partial
from random import Random
from typing import NamedTuple

from varvote.core.election import from_masks
from varvote.core.errors import LimitReached
from varvote.core.rule import Rule
from varvote.search.elections.enumeration import Kind, elections_of, shapes_of_size
from varvote.search.engine.efforts import RUNGS
from varvote.workers.cost import lines_run
from varvote.workers.guard import Guard

PROBED_SIZE = 5
_CHEAP_LINES = 100_000  # a few milliseconds


class Probe(NamedTuple):
    read_ballots: bool
    rungs: int
    """On how many of the rungs the rule is cheap."""
    behaviour: str
    """A digest of its answers, which shows an edit to something that the rule loads."""


def probe(slot: int, rule: Rule) -> Probe:
    guard, digest = Guard(rule, slot), hashlib.sha256()
    for size in range(2, PROBED_SIZE + 1):
        for shape in shapes_of_size(size):
            for election in elections_of(Kind.LABELLED, shape):
                with suppress(LimitReached):
                    digest.update(repr(guard.twice(election)).encode())
    rungs, random = 0, Random(0)
    for rung in RUNGS:
        m, n = rung.max_candidates, rung.max_voters
        masks = tuple(random.getrandbits(m) for _ in range(n))
        try:
            # The first call fills the rule's own caches, so that the count does not depend on earlier jobs.
            digest.update(repr(guard(from_masks(m, masks[::-1]))).encode())
            if lines_run(partial(guard, from_masks(m, masks)), _CHEAP_LINES) is None:
                break
        except LimitReached:
            break
        rungs += 1
    return Probe(guard.read_ballots, rungs, digest.hexdigest())
