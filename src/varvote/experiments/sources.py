"""Endless numbered sequences of random elections.

Election number i depends only on the seed, the setting and i. So any process can draw any stretch, and
every rule meets the same elections, whether it reads their scores or their ballots.
"""

from __future__ import annotations

import inspect
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from varvote.core.election import Election, from_masks, mask_tally
from varvote.core.errors import InputError, LimitReached
from varvote.core.internal import function_of, given_names
from varvote.experiments.cultures import Culture, Flags, impartial

Scores = NDArray[np.int64]

MOST_APPROVALS = 20_000_000
"""The most voters times candidates for which ballots are drawn one by one."""
_BLOCK_CELLS = 1 << 18
_BLOCK_ELECTIONS = 100
_VOTERS_IN_ORDER = 10_000


class Source(ABC):
    """Draws elections in blocks, each from a generator that its number seeds."""

    def __init__(self, voters: int, candidates: int, seed: int, cells: int) -> None:
        """`cells` is the work of drawing one election's scores."""
        self.voters, self.candidates, self.seed, self.cells = voters, candidates, seed, cells
        self.block = max(1, min(_BLOCK_ELECTIONS, _BLOCK_CELLS // cells))
        """How many elections are drawn at a time, from one generator."""

    def scores(self, start: int, stop: int) -> Scores:
        """A row for each election from number `start` up to `stop`."""
        drawn = np.concatenate([self._scores(block) for block in self._blocks(start, stop)])
        skipped = start % self.block
        return drawn[skipped : skipped + stop - start]

    def elections(self, start: int, stop: int) -> Iterator[Election]:
        """The same elections as `scores` describes, with their ballots."""
        first, *later = self._blocks(start, stop)
        rest = (election for block in later for election in self._elections(block, 0))
        return islice(chain(self._elections(first, start % self.block), rest), stop - start)

    def whole_blocks(self, elections: int) -> int:
        """About that many elections, but in whole blocks, so that none is drawn twice."""
        return max(1, elections // self.block) * self.block

    def _blocks(self, start: int, stop: int) -> range:
        return range(start // self.block, (stop - 1) // self.block + 1)

    def _rng(self, *place: int) -> Generator:
        key = (self.voters, self.candidates, *place)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    @abstractmethod
    def _scores(self, block: int) -> Scores: ...

    @abstractmethod
    def _elections(self, block: int, skipped: int) -> Iterator[Election]: ...


def _election(approvals: Flags) -> Election:
    m = approvals.shape[1]
    if m < 64:  # a ballot fits a machine word
        masks = (approvals @ (1 << np.arange(m))).tolist()
    else:
        masks = [int.from_bytes(row, "little") for row in np.packbits(approvals, 1, "little")]
    return from_masks(m, tuple(masks), scores=tuple(approvals.sum(axis=0).tolist()))


def _too_large(voters: int, candidates: int) -> str:
    return (
        f"{voters:,} ballots on {candidates:,} candidates are too many to draw one by one. "
        f"Keep voters × candidates within {MOST_APPROVALS:,}."
    )


class Impartial(Source):
    """Scores first, which are binomial, and only on demand the voters who gave them."""

    def __init__(self, p: float, voters: int, candidates: int, seed: int) -> None:
        super().__init__(voters, candidates, seed, candidates)
        self._p = p

    def _scores(self, block: int) -> Scores:
        return self._rng(block).binomial(self.voters, self._p, (self.block, self.candidates))

    def _elections(self, block: int, skipped: int) -> Iterator[Election]:
        if self.voters * self.candidates > MOST_APPROVALS:
            raise LimitReached(_too_large(self.voters, self.candidates))
        for place, scores in enumerate(self._scores(block)[skipped:], skipped):
            approvers = np.arange(self.voters) < scores[:, None]
            yield _election(self._rng(block, place).permuted(approvers, axis=1).T)


class Drawn(Source):
    """Any other built-in culture, ballot by ballot."""

    def __init__(self, culture: Culture, voters: int, candidates: int, seed: int) -> None:
        if voters * candidates > MOST_APPROVALS:
            raise InputError(_too_large(voters, candidates))
        super().__init__(voters, candidates, seed, voters * candidates)
        self._culture = culture

    def _approvals(self, block: int) -> Flags:
        return self._culture(self._rng(block), (self.block, self.voters, self.candidates))

    def _scores(self, block: int) -> Scores:
        scores: Scores = self._approvals(block).sum(axis=1, dtype=np.int64)
        return scores

    def _elections(self, block: int, skipped: int) -> Iterator[Election]:
        return map(_election, self._approvals(block)[skipped:])


def from_culture(culture: Culture, voters: int, candidates: int, seed: int) -> Source:
    if function_of(culture) is function_of(impartial):
        return Impartial(float(culture.arguments["p"]), voters, candidates, seed)
    return Drawn(culture, voters, candidates, seed)


class Resampled(Source):
    """Voters drawn with replacement from a real election."""

    def __init__(self, election: Election, voters: int, seed: int) -> None:
        tally, m = mask_tally(election), election.n_candidates
        self._names, self._masks = given_names(election), tuple(tally)
        self._shares = np.array([count / election.n_voters for count in tally.values()])
        # A large electorate is drawn as a count for each distinct ballot, whatever its size.
        self._grouped = voters > max(_VOTERS_IN_ORDER, len(tally))
        # Eight candidates to a byte, since a city's file has tens of thousands of distinct ballots.
        width = (m + 7) // 8
        packed = b"".join(mask.to_bytes(width, "little") for mask in tally)
        self._packed = np.frombuffer(packed, np.uint8).reshape(-1, width)
        super().__init__(voters, m, seed, (len(tally) if self._grouped else voters) + m)

    def _draws(self, block: int) -> Scores:
        """For each election, the count of each distinct ballot if grouped, or else each voter's ballot."""
        if self._grouped:
            return self._rng(block).multinomial(self.voters, self._shares, self.block)
        return self._rng(block).choice(len(self._shares), (self.block, self.voters), p=self._shares)

    def _totals(self, draw: Scores) -> Scores:
        counts = draw if self._grouped else np.bincount(draw)
        (cast,) = counts.nonzero()
        approvals = np.unpackbits(self._packed[cast], axis=1, count=self.candidates, bitorder="little")
        totals: Scores = np.einsum("b,bc->c", counts[cast], approvals, dtype=np.int64)
        return totals

    def _scores(self, block: int) -> Scores:
        return np.array([self._totals(draw) for draw in self._draws(block)])

    def _elections(self, block: int, skipped: int) -> Iterator[Election]:
        for draw in self._draws(block)[skipped:]:
            cast = draw.nonzero()[0] if self._grouped else draw
            counts = tuple(draw[cast].tolist()) if self._grouped else None
            masks = tuple(map(self._masks.__getitem__, cast.tolist()))
            yield from_masks(self.candidates, masks, counts, self._names, tuple(self._totals(draw).tolist()))


def takes(function: Callable[..., Any], key: str) -> bool:
    """Whether the function accepts this keyword."""
    try:
        inspect.signature(function).bind_partial(**{key: None})
    except (TypeError, ValueError):
        return False
    return True


@contextmanager
def _seeded_globally(seed: int) -> Iterator[None]:
    states = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])


class Sampled(Source):
    """Elections from a user's `sampler(voters, candidates, seed=...)`."""

    def __init__(self, sampler: Callable[..., Any], voters: int, candidates: int, seed: int) -> None:
        if voters * candidates > MOST_APPROVALS:
            raise InputError(_too_large(voters, candidates))
        # A sampler in plain Python takes about a hundred times as long as numpy does.
        super().__init__(voters, candidates, seed, 100 * voters * candidates)
        self._sampler, self._takes_seed = sampler, takes(sampler, "seed")
        self.function = sampler.func if isinstance(sampler, partial) else sampler
        """The user's own, without the parameters that were set."""

    def _scores(self, block: int) -> Scores:
        return np.array([election.scores for election in self._elections(block, 0)], np.int64)

    def _elections(self, block: int, skipped: int) -> Iterator[Election]:
        return map(self._sample, self._rng(block).integers(1 << 32, size=self.block)[skipped:].tolist())

    def _sample(self, seed: int) -> Election:
        n, m = self.voters, self.candidates
        try:
            if self._takes_seed:
                ballots = self._sampler(n, m, seed=seed)
            else:
                with _seeded_globally(seed):
                    ballots = self._sampler(n, m)
            election = _read_sample(ballots, m)
        except (Exception, SystemExit) as error:
            raise InputError(
                f"The sampler failed for {n:,} voters and {m:,} candidates ({type(error).__name__}: {error}) "
                "It must return a set of candidates for each voter; functools.partial sets its parameters."
            ) from None
        if (election.n_voters, election.n_candidates) != (n, m):
            raise InputError(
                f"The sampler gave {election.n_voters:,} voters and {election.n_candidates:,} candidates "
                f"when asked for {n:,} and {m:,}. Its first two arguments must be those numbers."
            )
        return election

    def check_seeded(self) -> None:
        """Rules in different jobs meet the same elections only if the seed decides them."""
        if any(self._sample(seed) != self._sample(seed) for seed in range(3)):
            raise InputError(
                "The sampler gave two different elections for one seed. "
                "Give it an argument called seed, and draw all of its randomness from that."
            )


def _read_sample(ballots: Any, m: int) -> Election:
    if isinstance(ballots, Election):
        return ballots
    if isinstance(ballots, np.ndarray) and ballots.dtype == np.bool_ and ballots.ndim == 2 and ballots.size:
        return _election(ballots)
    return Election(ballots, m)
