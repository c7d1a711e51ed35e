"""Rules out every change below a size by covering them with regions, for a rule that reads only scores.

One traced run shows that the rule gives the same outcome throughout a region of scores. z3 then finds scores
within reach that are in no region so far, and the rule is run there. When none are left, all is covered.
A quota takes one region, however large its margin. A rule that looks at every gap can take too many.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from varvote.explaining.edits import Shifts, nested_election, shifted
from varvote.explaining.observer import Observer, Undecided
from varvote.explaining.traced import Condition
from varvote.explaining.tracing import conditions_for

_MOST_WALLS = 400  # of one region; more would mean more regions than could be tried
_SOLVER_STEPS = 500_000  # for each question; z3 counts these alike on every machine


class Covering(NamedTuple):
    complete: bool = False
    """No change within reach alters the outcome."""
    change: Shifts | None = None
    """One that does."""


def cover(observer: Observer, reach: int, most_regions: int) -> Covering:
    """Settles, if it can, whether the scores can alter the outcome by moving at most `reach` in all."""
    real = observer.election.scores
    shifts: Shifts | None = {}
    uncovered: _Uncovered | None = None
    try:
        for _ in range(most_regions):
            if shifts is None:
                break
            scores = shifted(real, shifts)
            outcome = observer.from_scores(scores)
            if outcome is None:
                return Covering()
            if observer.differs(outcome):
                return Covering(change=shifts)
            conditions = conditions_for(observer.rule, nested_election(observer.election, scores), outcome)
            if conditions is None:
                return Covering()
            walls = _within_reach(conditions, shifts, reach)
            if len(walls) > _MOST_WALLS:
                return Covering()
            if not walls:
                return Covering(complete=True)
            uncovered = uncovered or _Uncovered(real, observer.election.n_voters, reach)
            shifts = uncovered.outside(walls)
    except Undecided:
        return Covering()
    return Covering(complete=shifts is None)


def _within_reach(conditions: Iterable[Condition], shifts: Shifts, reach: int) -> list[Condition]:
    """Those that a change within reach could break, restated from the real scores instead of the shifted."""
    walls = []
    for weights, slack in sorted(conditions):
        slack -= sum(weight * shifts.get(candidate, 0) for candidate, weight in weights)
        if slack < reach * max(abs(weight) for _, weight in weights):
            walls.append(Condition(weights, slack))
    return walls


class _Uncovered:
    """The shifts within reach that are in no region so far."""

    def __init__(self, scores: tuple[int, ...], voters: int, reach: int) -> None:
        import z3

        # A context of its own keeps the answers independent of what the worker did before.
        self._solver = z3.SimpleSolver(ctx=z3.Context())
        self._solver.set(rlimit=_SOLVER_STEPS)
        rises = z3.IntVector("rise", len(scores), self._solver.ctx)
        falls = z3.IntVector("fall", len(scores), self._solver.ctx)
        for rise, fall, score in zip(rises, falls, scores, strict=True):
            self._solver.add(rise >= 0, rise <= voters - score, fall >= 0, fall <= score)
        self._solver.add(z3.Sum([*rises, *falls]) <= reach)
        self._shifts = [rise - fall for rise, fall in zip(rises, falls, strict=True)]

    def outside(self, walls: list[Condition]) -> Shifts | None:
        """Leave out the region within these walls, and give one shift that is left, or None."""
        import z3

        broken = [
            z3.Sum([weight * self._shifts[c] for c, weight in wall.weights]) < -wall.slack for wall in walls
        ]
        self._solver.add(z3.Or(broken))
        verdict = self._solver.check()
        if verdict == z3.unsat:
            return None
        if verdict != z3.sat:
            raise Undecided
        model = self._solver.model()
        shifts = (model.eval(shift, model_completion=True).as_long() for shift in self._shifts)
        return {candidate: shift for candidate, shift in enumerate(shifts) if shift}
