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
from varvote.search.elections.enumeration import Kind, Shape, elections_of, shapes_of_size
from varvote.workers.cost import lines_run
from varvote.workers.guard import Guard

PROBED_SIZE = 5
PRICED_SHAPES = (Shape(5, 10), Shape(7, 14), Shape(5, 40), Shape(9, 24), Shape(12, 40))
"""A rule is tried on these in order, for as long as it stays cheap."""
_CHEAP_LINES = 100_000  # a few milliseconds


class Probe(NamedTuple):
    read_ballots: bool
    cheap_shapes: int
    """On how many of the priced shapes the rule is cheap."""
    behaviour: str
    """A digest of its answers, which shows an edit to something that the rule loads."""
    printed: list[str]


def probe(rule: Rule) -> Probe:
    """Runs in a worker."""
    guard, digest = Guard(rule), hashlib.sha256()
    for size in range(2, PROBED_SIZE + 1):
        for shape in shapes_of_size(size):
            for election in elections_of(Kind.LABELLED, shape):
                with suppress(LimitReached):
                    digest.update(repr(guard.twice(election)).encode())
    cheap, random = 0, Random(0)
    with suppress(LimitReached):
        for m, n in PRICED_SHAPES:
            masks = tuple(random.getrandbits(m) for _ in range(n))
            # The first call fills the rule's own caches, so that the count does not depend on earlier jobs.
            digest.update(repr(guard(from_masks(m, masks[::-1]))).encode())
            if lines_run(partial(guard, from_masks(m, masks)), _CHEAP_LINES) is None:
                break
            cheap += 1
    return Probe(guard.read_ballots, cheap, digest.hexdigest(), guard.printed)
