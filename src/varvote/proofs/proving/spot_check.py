"""Compares a rule with its encoding on some elections, before a proof rests on the encoding."""

from __future__ import annotations

from functools import cache
from random import Random

from varvote.core.election import Election, as_code, from_masks
from varvote.core.errors import LimitReached
from varvote.core.rule import Rule
from varvote.proofs.symbolic.elections import SymbolicElection, encoded
from varvote.proofs.symbolic.formulas import TRUE
from varvote.workers.guard import Guard


@cache
def samples(m: int) -> tuple[Election, ...]:
    """Every single ballot, which shows a ballot score all of its arguments, and some larger elections."""
    random = Random(m)
    drawn = (tuple(random.randrange(1 << m) for _ in range(n)) for n in (2, 2, 3, 3, 4, 4, 5, 6, 7, 8))
    return tuple(from_masks(m, masks) for masks in [*((mask,) for mask in range(1 << m)), *drawn])


class CheckedRule:
    """A guarded rule, and the numbers of candidates at which its encoding has been compared with it."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.guard = Guard(rule)
        self.ask = self.guard.twice
        self._checked: set[int] = set()

    def check(self, m: int) -> None:
        if m in self._checked:
            return
        encoding = encoded(self.rule)
        for election in samples(m):
            outcome = self.ask(election)
            wins = encoding(SymbolicElection.known(election)).wins
            if any(condition is not (TRUE if c in outcome else ~TRUE) for c, condition in wins.items()):
                raise LimitReached(f"{self.rule.name} and its encoding disagree on {as_code(election)}.")
        self._checked.add(m)
