"""Turns a violation on a large election into one that a person can read. Runs in a worker."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from varvote.core.axiom import Axiom, RuleFunction, Violation
from varvote.core.bits import mask_of
from varvote.core.election import Election, from_masks, mask_tally, merge_runs
from varvote.core.errors import LimitReached
from varvote.core.internal import is_casewise, run_counts, run_masks
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.core.scope import Aim
from varvote.search.elections.enumeration import Shape, shape_of
from varvote.search.trials.driver import Witness, first_violation
from varvote.search.trials.memo import memoised
from varvote.search.trials.reducing import PLAINER, SMALLER, Draft, Moves, fewer_approvals, reduced
from varvote.workers.guard import Guard

ALL_CHANGES = 600
"""A limit under which a counterexample of readable size has all of its flips tried."""
_FEW_CHANGES, _SOME_CHANGES = 2, 48
_SMALL = 60  # candidates times blocs, up to which each test can afford more than the aimed changes
_WORK = 6_000_000


def aimed_at(violation: Violation) -> tuple[Election, Aim]:
    """The starting election and the aim with which a small sample of changes shows this violation again."""
    start, *changes = (cited.change for cited in violation.cited)
    election, n = start.election, start.election.n_voters
    if len(changes) == 2 and sum(change.election.n_voters for change in changes) == n:
        # An aim can only cut the voters in two, so the groups are put one after the other.
        one, other = (change.election for change in changes)
        if one.n_candidates == other.n_candidates == election.n_candidates:
            masks, counts = run_masks(one) + run_masks(other), run_counts(one) + run_counts(other)
            return from_masks(one.n_candidates, masks, counts), Aim(splits=(one.n_voters,))
    voters = [change.voter for change in changes if 0 <= change.voter < n]
    candidates = [change.candidate for change in changes if change.candidate >= 0]
    ballots = [
        mask_of(change.election.ballots[change.voter])
        for change in changes
        if 0 <= change.voter < n == change.election.n_voters and change.candidate < 0
    ]
    return election, Aim(tuple(voters), tuple(candidates), tuple(ballots))


class _Shrinker:
    """Keeps the smallest witness so far, and stops after an amount of work."""

    def __init__(self, rule: RuleFunction, axiom: Axiom, witness: Witness, price: Callable[[Election], int]):
        self.rule = rule
        self.axiom = axiom
        self.best = witness
        self.price = price
        self.spent = 0

    def _ask(self, election: Election) -> Outcome:
        self.spent += self.price(election)
        return self.rule(election)

    def shows(self, witness: Witness) -> Violation | None:
        with suppress(Exception):  # a user's axiom that fails here leaves the witness as it was
            if violation := first_violation(self.axiom, self._ask, witness):
                self.best = witness
                return violation
        return None

    def test(self, limit: int, draft: Draft) -> Draft | None:
        if not is_casewise(self.axiom):  # it has no use for an aim, and needs room for whole collections
            limit = max(limit, self.best.limit or ALL_CHANGES)
        witness = Witness(draft.election(), limit, self.best.seed, interchangeable=True, aim=draft.aim())
        violation = self.shows(witness)
        return None if violation is None else self.aimed(violation, draft)

    def aimed(self, violation: Violation, draft: Draft) -> Draft:
        election, aim = aimed_at(violation)
        if aim == Aim():  # the violation cites no single voter or candidate, so the old aim may still help
            return draft
        if election != self.best.election:
            regrouped = Witness(election, _FEW_CHANGES, interchangeable=True, aim=aim)
            if self.shows(regrouped) is None:
                return draft
        return Draft.of(election, aim)

    def run(self, moves: Sequence[Moves], work: int) -> None:
        violation = self.shows(self.best)
        if violation is None:
            return
        draft = self.aimed(violation, Draft.of(self.best.election, self.best.aim))
        draft = reduced(draft, partial(self.test, _FEW_CHANGES), moves, lambda: self.spent > work)
        # With more changes tried, another violation may show on an election that the aimed one cannot reach.
        if draft.m * len(draft.blocs) <= _SMALL:
            end = self.spent + work // 4
            reduced(draft, partial(self.test, _SOME_CHANGES), moves, lambda: self.spent > end)


def _plain_price(election: Election) -> int:
    return 500 + 10 * election.n_candidates * len(run_masks(election))


def shrunk(
    rule: RuleFunction,
    axiom: Axiom,
    witness: Witness,
    price: Callable[[Election], int] = _plain_price,
    work: int = _WORK,
    moves: Sequence[Moves] = (*SMALLER, *PLAINER),
) -> Witness:
    """A smaller witness, from which the moves lead no further, unless the work ran out first.

    `price` gives the cost of one call of the rule, in the units of `work`.
    """
    shrinker = _Shrinker(rule, axiom, witness, price)
    shrinker.run(moves, work)
    best = shrinker.best
    m, tally = best.election.n_candidates, mask_tally(best.election)
    in_order = from_masks(m, *merge_runs(run_masks(best.election), run_counts(best.election)))
    # Best of all is a witness that needs no sample, since anyone can replay it from the election alone.
    plainest_first = [Witness(in_order, ALL_CHANGES, aim=best.aim), best._replace(election=in_order)]
    if len(tally) < len(run_masks(in_order)):
        plainest_first.insert(0, Witness(from_masks(m, tuple(tally), tuple(tally.values())), ALL_CHANGES))
    return next(filter(shrinker.shows, plainest_first), best)


def shrink(slot: int, rule: Rule, axiom: Axiom, witness: Witness, smallest_shape: bool) -> Witness:
    """`shrunk`, as a job. If the witness has the smallest shape there is, only approvals are deleted."""
    ask = memoised(Guard(rule, slot))
    if not smallest_shape:
        return shrunk(ask, axiom, witness)
    shrinker = _Shrinker(ask, axiom, witness, _plain_price)
    shrinker.shows(Witness(witness.election, ALL_CHANGES))

    def test(draft: Draft) -> Draft | None:
        return draft if shrinker.shows(Witness(draft.election(), ALL_CHANGES)) else None

    everyone = Aim(voters=tuple(range(witness.election.n_voters)))  # so that each voter is a bloc
    reduced(Draft.of(witness.election, everyone), test, [fewer_approvals], lambda: shrinker.spent > _WORK)
    return shrinker.best


def provoke_smaller(slot: int, rule: Rule, election: Election) -> None:
    """Faults on the smallest leading part of the election that makes the rule misbehave, if any does.

    Going upwards means that a hang is waited for only once.
    """
    guard, whole = Guard(rule, slot), shape_of(election)
    shapes = [Shape(m, n) for m in range(1, whole.candidates + 1) for n in range(1, whole.voters + 1)]
    for m, n in sorted(shapes, key=lambda shape: shape.rank)[:-1]:
        with suppress(LimitReached):
            guard.twice(Election([{c for c in ballot if c < m} for ballot in election.ballots[:n]], m))
