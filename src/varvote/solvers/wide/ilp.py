"""Integer programs through PuLP 3 or 4, solved by HiGHS.

HiGHS lets each variable be a millionth away from a whole number. Times a weight of two million voters, that
is a whole voter, so it would take a total that falls one short for one that is enough. No large number is
therefore ever handed to it. A total is kept in Python's integers, and where its weights are large it is
compared digit by digit, with a carry, as in long addition. That holds for weights of any size.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from varvote.core.limits import seconds_left
from varvote.solvers.lazy import check_time

Linear = Any
"""A PuLP variable or expression."""


_SAFE_WEIGHT = 200_000
"""While the weights of a constraint add up to no more, HiGHS's tolerance moves it by less than a quarter."""
_LEAST_BASE, _GREATEST_BASE = 8, 512


class Term(NamedTuple):
    """`weight` times an expression whose values are the whole numbers from 0 to `most`."""

    weight: int
    expression: Linear
    most: int


@dataclass
class Total:
    """A constant plus terms with positive weights, all exact however large they are."""

    constant: int = 0
    terms: list[Term] = field(default_factory=list)

    def add(self, weight: int, expression: Linear, most: int) -> None:
        """Add `weight`, of either sign, times an expression with values from 0 to `most`."""
        if weight < 0:
            self.constant += weight * most
            weight, expression = -weight, most - expression
        if weight and most:
            self.terms.append(Term(weight, expression, most))

    def include(self, other: "Total", times: int = 1) -> None:
        self.constant += times * other.constant
        for weight, expression, most in other.terms:
            self.add(times * weight, expression, most)

    def common_unit(self) -> int:
        return math.gcd(*(term.weight for term in self.terms)) or 1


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

    class HighsWithDeadline(pulp.HiGHS):  # type: ignore[misc]
        """Sets the time limit last, as handing a large model over takes seconds."""

        def callSolver(self, lp: Any, **options: Any) -> None:
            lp.solverModel.setOptionValue("time_limit", max(seconds_left(), 0.0))
            super().callSolver(lp, **options)

    return HighsWithDeadline


def _divided_up(number: int, divisor: int) -> int:
    return -(-number // divisor)


class Model:
    """Whole-number variables and constraints on them. `most_nodes` limits the work of each solve."""

    def __init__(self, most_nodes: int | None = None) -> None:
        import pulp

        self._pulp = pulp
        self._problem = pulp.LpProblem("committee", pulp.LpMinimize)
        self._made = 0
        self._options = {} if most_nodes is None else {"mip_max_nodes": most_nodes}

    def variable(self, least: int, most: int) -> Linear:
        self._made += 1
        return self._problem.add_variable(f"x{self._made:07}", least, most, "Integer")

    def sum(self, terms: Iterable[Linear]) -> Linear:
        return self._pulp.lpSum(terms)

    def require(self, constraint: Any) -> None:
        self._problem += constraint

    def expression(self, total: Total) -> Linear:
        """A total whose weights are small, for use in a constraint."""
        return total.constant + self.sum(weight * expression for weight, expression, _ in total.terms)

    def at_most(self, table: Sequence[int], argument: Linear, least: int, most: int) -> Total:
        """A total that can reach `table[argument]` and no more, for an argument from `least` to `most`."""
        steps = [after - before for before, after in pairwise(table[least : most + 1])]
        pieces = [(slope, len(list(run))) for slope, run in groupby(steps)]
        total = Total(table[least])
        if len(pieces) == 1:
            total.add(steps[0], argument - least, len(steps))
        if len(pieces) < 2:
            return total
        used = [self.variable(0, length) for _, length in pieces]
        self.require(self.sum(used) + least == argument)
        # Falling slopes are filled in order of their own accord. Others have to be made to.
        if steps != sorted(steps, reverse=True):
            for (earlier, (_, full)), (later, (_, room)) in pairwise(zip(used, pieces, strict=True)):
                begun = self.variable(0, 1)
                self.require(earlier >= full * begun)
                self.require(later <= room * begun)
        for (slope, length), part in zip(pieces, used, strict=True):
            total.add(slope, part, length)
        return total

    def require_total(self, total: Total, wanted: int) -> None:
        """Require exactly that the total is at least `wanted`."""
        unit = total.common_unit()
        terms = [Term(weight // unit, expression, most) for weight, expression, most in total.terms]
        # Beyond the totals that can occur, one value of `needed` is as good as another, and may be smaller.
        ceiling = sum(term.weight * term.most for term in terms)
        needed = min(max(_divided_up(wanted - total.constant, unit), 0), ceiling + 1)
        base = min(max(_SAFE_WEIGHT // max(len(terms), 1), _LEAST_BASE), _GREATEST_BASE)
        carry, most_carried = self.variable(0, 0), 0
        while sum(term.weight for term in terms) > max(_SAFE_WEIGHT, base * len(terms)):
            check_time()
            # The lowest digits, less those of what is needed, pass on their whole multiples of the base.
            digits = self.sum(weight % base * expression for weight, expression, _ in terms if weight % base)
            most_carried = (sum(weight % base * most for weight, _, most in terms) + most_carried) // base
            passed_on = self.variable(-1, most_carried)
            self.require(digits + carry - needed % base >= base * passed_on)
            terms = [Term(weight // base, expression, most) for weight, expression, most in terms]
            carry, needed = passed_on, needed // base
        self.require(self.expression(Total(0, terms)) + carry >= needed)

    def guide(self, total: Total) -> tuple[Linear, int]:
        """An expression with small weights to maximise in the total's place, and its unit.

        The total is at most its constant plus the unit times this. With small weights it is exactly that.
        """
        unit = total.common_unit()
        weights = sum(term.weight for term in total.terms) // unit
        unit *= max(1, _divided_up(weights, _SAFE_WEIGHT))
        return self.sum(_divided_up(weight, unit) * expression for weight, expression, _ in total.terms), unit

    def minimise(self, objective: Linear) -> Answer:
        """The objective must take whole values."""
        check_time()
        pulp, problem = self._pulp, self._problem
        # The two versions treat a constant, and an objective without variables, differently.
        constant = self.sum([objective]).constant
        problem.setObjective(objective - constant + self.variable(0, 0))
        try:
            result = problem.solve(_solver_type()(msg=False, gapRel=0, gapAbs=0, **self._options))
        except KeyError:  # PuLP does not know the status with which HiGHS stops at its limit of nodes
            if problem.solverModel.getModelStatus().name != "kSolutionLimit":
                raise
            return Answer(False, False, -math.inf)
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
