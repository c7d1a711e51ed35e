"""Puts formulas to z3."""

from __future__ import annotations

import importlib.util
from collections.abc import Sequence
from itertools import product
from typing import Any

from varvote.core.errors import InputError, LimitReached
from varvote.core.limits import seconds_left
from varvote.proofs.symbolic.elections import check_time
from varvote.proofs.symbolic.formulas import REAL, Formula, Linear, Terms

_LONGEST_WAIT = 4_000_000  # seconds; z3 counts milliseconds in 32 bits
_TRIES = 16_000_000, 64_000_000, 256_000_000  # work for each try, before the last
_ENGINES = 2, 6  # z3's two exact simplex solvers; each is at times far faster than the other


def require_z3() -> None:
    if importlib.util.find_spec("z3") is None:
        raise InputError(
            "This needs the z3 solver, which is optional. Install it with: pip install z3-solver"
        )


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


def _number(value: int, real: bool) -> str:
    digits = f"{abs(value)}.0" if real else str(abs(value))
    return digits if value >= 0 else f"(- {digits})"


class _Script:
    """Formulas in SMT-LIB, with each shared part written once."""

    def __init__(self, formulas: Sequence[Formula], reserves: bool) -> None:
        self._reserves = reserves
        self.complete = True
        """False if facts in reserve were left out."""
        self._names: dict[Formula, str] = {}
        self._unknowns: dict[str, None] = {}
        self._lines: list[str] = []
        self._facts: dict[str, None] = {}
        self._goals = list(map(self._name, formulas))

    def __str__(self) -> str:
        declared = (
            f"(declare-const {x} {'Real' if x.startswith(REAL) else 'Int'})(assert (>= {x} 0))"
            for x in self._unknowns
        )
        return "\n".join([*declared, *self._lines, *(f"(assert {x})" for x in [*self._facts, *self._goals])])

    def _name(self, formula: Formula) -> str:
        name = self._names.get(formula)
        if name is None:
            name = self._names[formula] = self._define(formula)
        return name

    def _define(self, formula: Formula) -> str:
        if formula.kind == "atom":
            body = self._atom(*formula.parts)
        elif formula.kind == "reserve" and not self._reserves:
            self.complete = False
            return self._name(formula.parts[0])
        else:
            parts = list(map(self._name, formula.parts))
            if formula.kind == "not":
                return f"(not {parts[0]})"
            if formula.kind in ("knowing", "reserve"):
                self._facts.update(dict.fromkeys(parts[1:]))
                return parts[0]
            body = f"(and {' '.join(parts)})" if parts else "true"
        name = f"f!{len(self._lines)}"
        self._lines.append(f"(define-fun {name} () Bool {body})")
        return name

    def _atom(self, terms: Terms, constant: int) -> str:
        real, summands = any(name.startswith(REAL) for name, _ in terms), []
        for name, factor in terms:
            self._unknowns[name] = None
            value = f"(to_real {name})" if real and not name.startswith(REAL) else name
            summands.append(value if factor == 1 else f"(* {_number(factor, real)} {value})")
        left = f"(+ {' '.join(summands)})" if len(summands) > 1 else summands[0]
        return f"(>= {left} {_number(-constant, real)})"


class Solver:
    """One context of z3. `work`, unless 0, limits each try at a question in z3's own units, which no clock
    affects."""

    def __init__(self, work: int = 0) -> None:
        import z3

        self._z3, self._context, self._work = z3, z3.Context(), work

    def solve(self, formulas: Sequence[Formula], wanted: Sequence[Linear] = ()) -> list[int] | None:
        """The wanted whole unknowns in a solution of all the formulas, or None if there is no solution."""
        quick = _Script(formulas, reserves=False)
        scripts = [quick] if quick.complete else [quick, _Script(formulas, reserves=True)]
        for work in [*(work for work in _TRIES if work < self._work or not self._work), self._work]:
            for engine, script in product(_ENGINES, scripts):
                if script not in scripts:
                    continue
                solver = self._z3.SimpleSolver(ctx=self._context)
                solver.set("rlimit", work, "arith.solver", engine)
                solver.from_string(str(script))
                answer = satisfiable(solver)
                if answer is False:
                    return None
                if answer and script.complete:
                    return self._values(solver.model(), wanted)
                if answer:
                    scripts.remove(script)
        raise LimitReached("The solver reached its limit of work.")

    def _values(self, model: Any, wanted: Sequence[Linear]) -> list[int]:
        unknowns = (self._z3.Int(name, self._context) for (name,) in (value.terms for value in wanted))
        return [model.eval(x, model_completion=True).as_long() for x in unknowns]
