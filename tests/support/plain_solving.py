"""Elections for the solvers' tests, and a check of every question that an outcome answers."""

import copy
import pickle
import random

from varvote import Election


def drawn(seed, count, candidates, voters=(1, 7)):
    """Elections with clones, repeats and every density."""
    rng = random.Random(str(seed))
    for _ in range(count):
        m, p = rng.randint(*candidates), rng.choice([0, 0.15, 0.3, 0.3, 0.5, 0.5, 0.8])
        source = [rng.randrange(m) if rng.random() < 0.25 else c for c in range(m)]
        ballots = []
        for _ in range(rng.randint(*voters)):
            liked = [rng.random() < p for _ in range(m)]
            ballots += [frozenset(c for c in range(m) if liked[source[c]])] * rng.choice([1, 1, 1, 2, 3])
        yield Election(ballots, m)


def assert_is(make, winners, m):
    """Ask fresh outcomes each kind of question, so that no answer comes from an earlier list."""
    sizes = sorted(map(len, winners))
    outcome = make()
    assert outcome.optimal and outcome.one() in winners
    assert (outcome.least_size, outcome.greatest_size) == (sizes[0], sizes[-1])
    assert outcome.smallest() in winners and outcome.largest() in winners
    assert outcome.tied == (len(winners) > 1)
    for probe in [set(), {0}, {m}, set(range(m)), outcome.one(), outcome.one() ^ {m - 1}]:
        assert (probe in outcome) == (frozenset(probe) in winners)
    listed, complete = outcome.first(3)
    assert set(listed) <= winners and len(set(listed)) == min(3, len(winners))
    assert complete == (len(winners) <= 3)
    assert set(outcome.of_size(2)) == {s for s in winners if len(s) == 2}
    for pick, size in [("smallest", sizes[0]), ("largest", sizes[-1])]:
        assert set(outcome._picked(pick)) == {s for s in winners if len(s) == size}
    twin = pickle.loads(pickle.dumps(copy.copy(make())))
    assert twin.count() == len(winners)
    assert list(twin) == sorted(winners, key=lambda s: (len(s), sorted(s)))
