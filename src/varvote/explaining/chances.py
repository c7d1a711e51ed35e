"""How often each candidate wins when as many voters are drawn again from the real ones, with replacement.

Sample number i depends only on the seed, so every rule meets the same samples, and one that has time for
fewer meets the first of them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from varvote.core.election import Election
from varvote.core.outcome import Outcome
from varvote.explaining.observer import Observer, TimeIsUp, Undecided, deciding

FEWEST_SAMPLES = 20  # a share of fewer says too little to be shown


@dataclass(frozen=True)
class Chances:
    samples: int
    seed: int
    wins: tuple[int, ...]
    """For each candidate, the samples in which it is in every winning committee."""
    wins_or_ties: tuple[int, ...]
    """And those in which it is in at least one."""


@lru_cache(maxsize=1)
def resampled_scores(election: Election, samples: int, seed: int) -> list[tuple[int, ...]]:
    """Kept for the worker's next rule, since drawing takes longer than most rules do."""
    from varvote.experiments.sources import Resampled  # numpy, which a plain `elect` does without

    return list(map(tuple, Resampled(election, election.n_voters, seed).scores(0, samples).tolist()))


def _outcomes(observer: Observer, samples: int) -> Iterator[Outcome]:
    from varvote.experiments.sources import Resampled

    election, done = observer.election, 0
    if not observer.reads_ballots:
        for scores in resampled_scores(election, samples, observer.seed):
            if (outcome := observer.from_scores(scores)) is None:
                break
            yield outcome
            done += 1
    if done < samples:
        yield from map(
            observer.on, Resampled(election, election.n_voters, observer.seed).elections(done, samples)
        )


def find_chances(observer: Observer, samples: int) -> Chances | None:
    """From that many samples, or as many as fit the time limit.

    None if they are too few, or if the rule has no answer for one: leaving out the hard samples would bias
    the rest.
    """
    wins: Counter[int] = Counter()
    wins_or_ties: Counter[int] = Counter()
    done = 0
    try:
        with suppress(TimeIsUp), deciding():
            for outcome in _outcomes(observer, samples):
                always, ever = outcome.always, outcome.ever
                wins.update(always)
                wins_or_ties.update(ever)
                done += 1
    except Undecided:
        return None
    if done < min(samples, FEWEST_SAMPLES):
        return None
    everyone = range(observer.election.n_candidates)
    return Chances(
        done, observer.seed, tuple(wins[c] for c in everyone), tuple(wins_or_ties[c] for c in everyone)
    )
