"""Leaves out cases that are other cases with the candidates renamed.

Nothing is assumed of the rule or the axiom: a case is left out only if renaming the unknowns of another
gives the very same formula. Both then have a solution with as many voters, or neither has.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from varvote.proofs.symbolic.elections import check_time, subsets
from varvote.proofs.symbolic.formulas import Formula, Linear, all_of, knowing


def _renaming(order: Sequence[int]) -> Callable[[Formula], Formula]:
    ballots = subsets(len(order))
    # The last part of a name says which count or score it is about; see `SymbolicElection.unknown`.
    moved = {f"s{c}": f"s{to}" for c, to in enumerate(order)}
    moved |= {f"x{i}": f"x{ballots.index(frozenset(order[c] for c in b))}" for i, b in enumerate(ballots)}

    @cache
    def new_name(name: str) -> str:
        prefix, joint, last = name.rpartition("_")
        return prefix + joint + moved.get(last, last)

    @cache
    def renamed(formula: Formula) -> Formula:
        if formula.kind == "atom":
            terms, constant = formula.parts
            return Linear({new_name(name): factor for name, factor in terms}, constant) >= 0
        parts = list(map(renamed, formula.parts))
        if formula.kind == "not":
            return ~parts[0]
        return all_of(parts) if formula.kind == "and" else knowing(*parts, reserve=formula.kind == "reserve")

    return renamed


def distinct(cases: Sequence[Formula], m: int) -> list[Formula]:
    if m < 3 or len(cases) < 2:
        return list(cases)
    renamings = _renaming([1, 0, *range(2, m)]), _renaming([*range(1, m), 0])
    kept, waiting = [], set(cases)
    for case in cases:
        if case in waiting:
            kept.append(case)
            waiting.remove(case)
            alike = [case]
            while alike:
                check_time()
                source = alike.pop()
                images = {renaming(source) for renaming in renamings} & waiting
                waiting -= images
                alike += images
    return kept
