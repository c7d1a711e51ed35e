"""Makes a found election smaller by deleting from it. Runs in a worker."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from random import Random

from varvote.core.axiom import Axiom
from varvote.core.bits import indices
from varvote.core.election import Election, from_masks, voter_masks
from varvote.core.errors import LimitReached
from varvote.core.rule import Rule
from varvote.search.elections.enumeration import shape_of
from varvote.search.trials.driver import Witness, first_violation
from varvote.search.trials.memo import memoised
from varvote.workers.guard import Guard

_CHANGES = 600  # enough for every flip of the largest random election


def _restricted(election: Election, candidates: Sequence[int], voters: Sequence[int]) -> Election:
    masks = voter_masks(election)
    kept = (sum((masks[v] >> c & 1) << place for place, c in enumerate(candidates)) for v in voters)
    return from_masks(len(candidates), tuple(kept))


def _deletions(election: Election) -> Iterator[Election]:
    candidates, voters = range(election.n_candidates), range(election.n_voters)
    for c in candidates if election.n_candidates > 1 else ():
        yield _restricted(election, [other for other in candidates if other != c], voters)
    # Two at once keeps the parity, on which majorities depend.
    for gone in [*([v] for v in voters), *(combinations(voters, 2) if election.n_voters <= 16 else ())]:
        if len(gone) < election.n_voters:
            yield _restricted(election, candidates, [v for v in voters if v not in gone])


def _withdrawals(election: Election) -> Iterator[Election]:
    masks = voter_masks(election)
    for voter in reversed(range(len(masks))):
        for candidate in reversed(indices(masks[voter])):
            yield from_masks(
                election.n_candidates, (*masks[:voter], masks[voter] ^ 1 << candidate, *masks[voter + 1 :])
            )


def _sub_elections(election: Election) -> list[Election]:
    """Leading parts and random parts, smallest first."""
    m, n, random = election.n_candidates, election.n_voters, Random(0)
    found = []
    for keep_m in range(1, m + 1):
        for keep_n in range(1, n + (keep_m < m)):
            found.append(_restricted(election, range(keep_m), range(keep_n)))
            found.append(
                _restricted(
                    election, sorted(random.sample(range(m), keep_m)), sorted(random.sample(range(n), keep_n))
                )
            )
    return sorted(dict.fromkeys([*found, *_deletions(election)]), key=lambda smaller: shape_of(smaller).rank)


def shrink(slot: int, rule: Rule, axiom: Axiom, witness: Witness, smallest_shape: bool) -> Witness:
    """A witness from which nothing more can be deleted. If its shape is the smallest, only approvals go."""
    ask = memoised(Guard(rule, slot))

    def first_failing(elections: Iterator[Election], limit: int) -> Witness | None:
        for election in elections:
            with suppress(Exception):  # a user's axiom that fails here leaves the witness as it was
                if first_violation(axiom, ask, attempt := Witness(election, limit)) is not None:
                    return attempt
        return None

    witness = first_failing(iter([witness.election]), _CHANGES) or witness
    if not smallest_shape:
        witness = first_failing(iter(_sub_elections(witness.election)), 30) or witness
    while True:
        smaller = None if smallest_shape else first_failing(_deletions(witness.election), _CHANGES)
        smaller = smaller or first_failing(_withdrawals(witness.election), _CHANGES)
        if smaller is None:
            return first_failing(iter([witness.election]), _CHANGES) or witness
        witness = smaller


def provoke_smaller(slot: int, rule: Rule, election: Election) -> None:
    """Faults on the smallest part of the election that makes the rule misbehave, if any part does.

    Going upwards means that a hang is waited for only once.
    """
    guard = Guard(rule, slot)
    for smaller in _sub_elections(election):
        with suppress(LimitReached):
            guard.twice(smaller)
