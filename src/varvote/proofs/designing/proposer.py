"""Asks z3 for a table that avoids every ban."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from varvote.core.errors import LimitReached
from varvote.proofs.designing.tables import Ban, Entry, Key, Lookup
from varvote.proofs.symbolic.solver import satisfiable

_TRUE = re.compile(r"define-fun v(\d+)_(\d+) \(\) Bool\s+true")


def new_context() -> Any:
    """z3's choices depend on all that its context has seen, so each search has its own."""
    import z3

    return z3.Context()


class Proposer:
    """Each unknown says whether one candidate's place in one election differs from the default table. The
    solver tries false first, so it stays near that table."""

    def __init__(self, default: Lookup, context: Any) -> None:
        import z3

        self._z3, self._context, self._default = z3, context, default
        self._solver = z3.SolverFor("QF_FD", ctx=context)
        self._places: dict[Key, int] = {}
        self._avoided: dict[Entry, str] = {}

    def _avoid(self, entry: Entry) -> str:
        text = self._avoided.get(entry)
        if text is None:
            key, committee = entry
            place, changed = self._places.setdefault(key, len(self._places)), committee ^ self._default(key)
            literals = (f"(not v{place}_{c})" if changed >> c & 1 else f"v{place}_{c}" for c in range(key[0]))
            text = self._avoided[entry] = " ".join(literals)
        return text

    def _assert(self, bans: Sequence[Ban], switched: bool) -> None:
        """With `switched`, a ban applies only while the switch of each of its elections is on.

        The clauses go in as text, which z3 parses far faster than its Python API builds them.
        """
        clauses = []
        for ban in bans:
            literals = list(map(self._avoid, ban.entries))
            if switched:
                literals += [f"(not on{self._places[key]})" for key, _ in ban.entries]
            clauses.append(f"(or false {' '.join(literals)})")
        places = {self._places[key]: key[0] for ban in bans for key, _ in ban.entries}
        names = [f"v{place}_{c}" for place, m in places.items() for c in range(m)]
        if switched:
            names += [f"on{place}" for place in places]
        script = "".join(f"(declare-const {name} Bool)" for name in names)
        script += f"(assert (and true {' '.join(clauses)}))"
        self._solver.add(self._z3.parse_smt2_string(script, ctx=self._context))

    def _check(self, *assumptions: Any) -> bool:
        answer = satisfiable(self._solver, *assumptions)
        if answer is None:
            raise LimitReached("The solver gave up.")
        return answer

    def propose(self, bans: Sequence[Ban]) -> dict[Key, int] | None:
        """Where a table that avoids these bans and all earlier ones differs from the default, if one does."""
        self._assert(bans, switched=False)
        if not self._check():
            return None
        keys, table = list(self._places), dict[Key, int]()
        for place, candidate in _TRUE.findall(self._solver.model().sexpr()):
            key = keys[int(place)]
            differing = 1 << int(candidate)
            table[key] = table.get(key, self._default(key)) ^ differing
        return table

    def core(self, bans: Sequence[Ban]) -> set[Key]:
        """Of bans that no table avoids, some elections on which that is so already."""
        self._assert(bans, switched=True)
        keys = list(self._places)
        places: Iterable[int] = range(len(keys))
        for _ in range(3):  # a core of a core is often smaller, and later rounds seldom are
            solvable = self._check(*(self._z3.Bool(f"on{place}", self._context) for place in places))
            assert not solvable
            places = sorted(int(switch.decl().name()[2:]) for switch in self._solver.unsat_core())
        return {keys[place] for place in places}
