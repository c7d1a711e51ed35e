"""Many ties held as one integer answer as the listed ones do."""

import operator
import random
from itertools import product

from varvote import Outcome
from varvote.core.outcome import plain
from varvote.solvers.tiny.bitsets import outcome_of


def test_many_ties_behave_as_a_list_of_them():
    rng = random.Random(0)
    some = frozenset(s | 4 for s in rng.sample(range(512), 300))
    families = [some, frozenset(s for s in some if s & 1), frozenset(sorted(some)[:5]), frozenset(range(256))]
    pairs = [(outcome_of(9, sum(1 << s for s in masks)), plain(masks)) for masks in families]
    for packed, listed in pairs:
        for name in ("always", "ever", "least_size", "greatest_size", "tied"):
            assert getattr(packed, name) == getattr(listed, name)
        assert packed.first(7) == listed.first(7) and packed.first(999) == listed.first(999)
        assert packed.one() == listed.one() and hash(packed) == hash(listed)
        for name, index in product(("holding", "lacking", "of_size"), (0, 2, 4, 12)):
            assert list(getattr(packed, name)(index)) == list(getattr(listed, name)(index))
    pairs.append((Outcome.choosing([], range(8)),) * 2)
    for (a, plain_a), (b, plain_b) in product(pairs, repeat=2):
        for ask in (operator.le, operator.eq, Outcome.outside, lambda x, y: list(x & y)):
            assert ask(a, b) == ask(a, plain_b) == ask(plain_a, b) == ask(plain_a, plain_b)
