"""Integer programs through PuLP 3 or 4, solved by HiGHS."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from varvote.core.limits import seconds_left
from varvote.solvers.lazy import check_time

Linear = Any
"""A PuLP variable or expression."""


class Answer(NamedTuple):
    found: bool
    """Whether the variables hold a solution."""
    finished: bool
    """Whether that solution is optimal, or there is none."""
    floor: float
    """No solution is below this whole number."""


@cache
def _solver_type() -> Any:
    import pulp

    class Punctual(pulp.HiGHS):  # type: ignore[misc]
        """Sets the time limit last, as handing a large model over takes seconds."""

        def callSolver(self, lp: Any, **options: Any) -> None:
            lp.solverModel.setOptionValue("time_limit", max(seconds_left(), 0.0))
            super().callSolver(lp, **options)

    return Punctual


class Model:
    def __init__(self) -> None:
        import pulp

        self._pulp = pulp
        self._problem = pulp.LpProblem("committee", pulp.LpMinimize)
        self._made = 0

    def variable(self, least: int, most: int) -> Linear:
        self._made += 1
        return self._problem.add_variable(f"x{self._made:07}", least, most, "Integer")

    def sum(self, terms: Iterable[Linear]) -> Linear:
        return self._pulp.lpSum(terms)

    def require(self, constraint: Any) -> None:
        self._problem += constraint

    def at_most(self, table: Sequence[int], argument: Linear, least: int, most: int) -> Linear:
        """An expression that can reach `table[argument]` and no more, for an argument within the range."""
        steps = [after - before for before, after in pairwise(table[least : most + 1])]
        pieces = [(slope, len(list(run))) for slope, run in groupby(steps)]
        if len(pieces) < 2:
            return table[least] + sum(steps[:1]) * (argument - least)
        used = [self.variable(0, length) for _, length in pieces]
        self.require(self.sum(used) + least == argument)
        # Falling slopes are filled in order of their own accord. Others have to be made to.
        if steps != sorted(steps, reverse=True):
            for (earlier, (_, full)), (later, (_, room)) in pairwise(zip(used, pieces, strict=True)):
                begun = self.variable(0, 1)
                self.require(earlier >= full * begun)
                self.require(later <= room * begun)
        return table[least] + self.sum(slope * part for (slope, _), part in zip(pieces, used, strict=True))

    def minimise(self, objective: Linear) -> Answer:
        """The objective must take whole values."""
        check_time()
        pulp, problem = self._pulp, self._problem
        # The two versions treat a constant, and an objective without variables, differently.
        constant = self.sum([objective]).constant
        problem.setObjective(objective - constant + self.variable(0, 0))
        result = problem.solve(_solver_type()(msg=False, gapRel=0, gapAbs=0))
        if hasattr(result, "has_solution"):  # PuLP 4
            found, optimal = result.has_solution, result.status == pulp.LpSolveStatus.Optimal
            infeasible = result.status == pulp.LpSolveStatus.Infeasible
        else:  # PuLP 3 gives the status Optimal at a time limit too
            optimal = problem.sol_status == pulp.LpSolutionOptimal
            found = optimal or problem.sol_status == pulp.LpSolutionIntegerFeasible
            infeasible = problem.sol_status == pulp.LpSolutionInfeasible
        if infeasible:
            return Answer(False, True, math.inf)
        info = problem.solverModel.getInfo()
        # A count of -1 means that the search never began, and the bound is only a default.
        known = info.mip_node_count >= 0 and math.isfinite(info.mip_dual_bound)
        return Answer(
            found, optimal, math.ceil(info.mip_dual_bound + constant - 0.25) if known else -math.inf
        )

    @staticmethod
    def value(variable: Linear) -> int:
        return round(variable.varValue or 0)
