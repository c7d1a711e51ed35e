"""Puts formulas to z3, within an amount of work that no clock affects."""

from __future__ import annotations

import importlib.util
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from varvote.core.errors import InputError
from varvote.core.limits import seconds_left
from varvote.proofs.symbolic.elections import check_time
from varvote.proofs.symbolic.formulas import FALSE, Formula, TooLarge
from varvote.proofs.symbolic.scripts import Script

_LONGEST_WAIT = 4_000_000  # seconds; z3 counts milliseconds in 32 bits
_MOST_WORK = 4_000_000_000  # for one try, for the same reason
_FIRST_TRY = 16_000_000
_ENGINES = 2, 6  # z3's two exact simplex solvers; each is at times far faster than the other
_WORK_TO_WRITE = 500  # building and writing one part of a formula takes as long as this much of z3's work


def require_z3() -> None:
    if importlib.util.find_spec("z3") is None:
        raise InputError("This needs the z3 solver, which is missing. Install it with: pip install z3-solver")


def satisfiable(solver: Any, *assumptions: Any) -> bool | None:
    """None if z3 gave up. Raises `LimitReached` at the time limit."""
    check_time()
    solver.set("timeout", int(1000 * min(seconds_left(), _LONGEST_WAIT)) + 10)
    answer = str(solver.check(*assumptions))
    if answer not in ("sat", "unsat"):
        check_time()
        if "keyboard" in solver.reason_unknown():
            raise KeyboardInterrupt
        return None
    return answer == "sat"


class Solver:
    """One context of z3. `work`, unless 0, limits all its questions together, in z3's own units."""

    def __init__(self, work: int = 0) -> None:
        import z3

        self._z3, self._context = z3, z3.Context()
        self.work = work
        self.spent = 0
        self._counted = 0

    def solve(self, formulas: Sequence[Formula], briefly: bool = False) -> dict[str, int] | None:
        """The whole unknowns in a solution of all the formulas, or None if there is no solution.

        Raises `TooLarge` when the work is used up, or with `briefly`, after one short try.
        """
        if FALSE in formulas:
            return None
        script = Script(formulas, reserves=False)
        self.spent += _WORK_TO_WRITE * script.size
        for engine, work in islice(self._tries(), 1 if briefly else None):
            answer, solver = self._ask(script, engine, work)
            if answer and not script.complete:  # the facts in reserve may rule this solution out
                script = Script(formulas)
                answer, solver = self._ask(script, engine, work)
            if answer is not None:
                return self._values(solver.model()) if answer else None
        raise TooLarge("The solver reached its limit of work.")

    def _tries(self) -> Iterator[tuple[int, int]]:
        """The engines take turns, with more work each round, so the luckier one decides the cost."""
        work = _FIRST_TRY
        while True:
            for engine in _ENGINES:
                if self.work and self.spent >= self.work:
                    return
                yield engine, min(work, self.work - self.spent) if self.work else work
            if work == _MOST_WORK:
                return
            work = min(4 * work, _MOST_WORK)

    def _ask(self, script: Script, engine: int, work: int) -> tuple[bool | None, Any]:
        solver = self._z3.SimpleSolver(ctx=self._context)
        # Long numbers make each unit of work slower, as the bounds of a root or a float's digits do.
        weight = 1 + max(0, script.longest_factor.bit_length() - 8) ** 2 // 8
        solver.set("rlimit", work // weight + 1, "arith.solver", engine)
        solver.from_string(str(script))
        answer = satisfiable(solver)
        # z3's count runs on from one question to the next, and wraps round at 32 bits.
        count = int(solver.statistics().get_key_value("rlimit count"))
        self.spent += weight * ((count - self._counted) % (1 << 32)) + 1
        self._counted = count
        return answer, solver

    def _values(self, model: Any) -> dict[str, int]:
        # Reading the model as text is several times quicker than through z3's objects.
        found = re.findall(r"\(define-fun (\S+) \(\) Int\s+(\d+)\)", model.sexpr())
        return {name: int(value) for name, value in found}
