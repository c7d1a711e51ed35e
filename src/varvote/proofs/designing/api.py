"""Whether any anonymous rule that returns one committee has a set of axioms, up to a size."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import AxiomLike, default_rules, resolve_axioms
from varvote.core.display import present
from varvote.core.errors import InputError, LimitReached, VarvoteError
from varvote.core.files import write_atomically
from varvote.core.limits import seconds_left
from varvote.core.limits import time_limit as within_seconds
from varvote.core.text import counted
from varvote.proofs.designing.argument import Steps, argue, exclusions
from varvote.proofs.designing.argument_json import argument_json
from varvote.proofs.designing.fitting import Fit, fit
from varvote.proofs.designing.table_file import table_source
from varvote.proofs.designing.table_search import TableSearch
from varvote.proofs.designing.tables import Ban, Key, Work, shapes_within
from varvote.proofs.proving.settle import MOST_CANDIDATES, check_count, supervision
from varvote.proofs.symbolic.solver import require_z3
from varvote.search.elections.enumeration import Kind, Shape, how_many
from varvote.workers.faults import Fault
from varvote.workers.pool import open_pool

_MOST_VOTERS = 200
_MOST_ELECTIONS = 100_000


@dataclass(frozen=True)
class Design:
    """What `design` established."""

    axioms: tuple[str, ...]
    candidates: int
    voters: int
    possible: bool | None = None
    """None if a limit was reached first."""
    conflict: tuple[str, ...] = ()
    """Axioms that no rule of the class has all together."""
    minimal: bool = False
    """Without any one of the conflict's axioms, the rest are possible up to this size."""
    fits: tuple[str, ...] = ()
    """The catalogue's rules that are in the class and have the axioms."""
    fits_with_ties: tuple[str, ...] = ()
    """Those that have the axioms, but are outside the class because they can tie."""
    unchecked: tuple[str, ...] = ()
    """Those that failed, or for which the time ran out."""
    reason: str | None = None
    """What a limit cut short."""
    _argument: Steps = field(default_factory=list, repr=False)
    _table: dict[Key, int] = field(default_factory=dict, repr=False)

    @property
    def scope(self) -> str:
        size = f"{counted(self.candidates, 'candidate')} and {counted(self.voters, 'voter')}"
        return f"anonymous rules that return one committee, on every starting election with up to {size}"

    def source(self) -> str:
        """The table that was found, as the text of a rule file."""
        if not self.possible:
            raise InputError("No rule was found, so there is no table to save.")
        return table_source(self._table, self.axioms, Shape(self.candidates, self.voters))

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        check_destination(path, overwrite)
        write_atomically(path, self.source())

    def to_json(self) -> dict[str, Any]:
        public = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        listed = {key: list(value) if isinstance(value, tuple) else value for key, value in public.items()}
        return {"format": 1, **listed, "scope": self.scope, "argument": argument_json(self._argument)}

    def __str__(self) -> str:
        return str(present("design_text", self))


def check_destination(path: str | os.PathLike[str], overwrite: bool) -> None:
    if not os.fspath(path).endswith(".py") or os.path.isdir(path):
        raise InputError(
            f"A table is saved as a rule file, and {path} cannot be one. Use a name like table.py."
        )
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or replace it with --force (overwrite=True).")


def _fewest_axioms(
    search: TableSearch, axioms: Sequence[Axiom], bans: list[Ban]
) -> tuple[list[Axiom], list[Ban], bool]:
    conflict, minimal = list(axioms), True
    for spare in reversed(axioms):
        rest = [axiom for axiom in conflict if axiom is not spare]
        try:
            with within_seconds(max(0, seconds_left() / 2)):
                possible, attempt = search.attempt(rest)
        except LimitReached:
            minimal = False
            continue
        if not possible:
            conflict, bans = rest, list(attempt.bans.values())
    return conflict, bans, minimal


def _decide(question: Design, axioms: Sequence[Axiom]) -> Design:
    search = TableSearch(Shape(question.candidates, question.voters))
    while True:
        possible, attempt = search.attempt(axioms)
        if possible:
            return replace(question, possible=True, _table=search.table(attempt))
        conflict, bans, minimal = _fewest_axioms(search, axioms, list(attempt.bans.values()))
        argument: Steps = []
        with suppress(LimitReached):
            argument = argue(search.fewest_elections(conflict, bans))
            bans = [ban for step in exclusions(argument) for ban in step.bans]
        if not search.stands(bans):
            continue
        unfinished = "the argument was found" if minimal else "the conflict was shown to be minimal"
        return replace(
            question,
            possible=False,
            conflict=tuple(axiom.spec for axiom in conflict),
            minimal=minimal,
            reason=None if minimal and argument else f"A limit was reached before {unfinished}.",
            _argument=argument,
        )


def _answer(question: Design, axioms: Sequence[Axiom], seconds: float | None) -> Design:
    """Runs in a worker."""
    try:
        with within_seconds(seconds):
            return _decide(question, axioms)
    except LimitReached as limit:
        return replace(question, reason=str(limit))


def verdict_within(
    axioms: Sequence[Axiom], candidates: int, voters: int, work: int
) -> tuple[bool | None, int]:
    """Just whether `design` would find a rule, and the work that took. Runs in a worker.

    The answer is None if more than `work` examinations would be needed.
    """
    search = TableSearch(Shape(candidates, voters), Work(work))
    try:
        while True:
            possible, attempt = search.attempt(axioms)
            if possible or search.stands(attempt.bans.values()):
                return possible, search.work.spent
    except LimitReached:
        return None, search.work.spent


def _checked_size(candidates: int, voters: int) -> Shape:
    check_count("candidates", candidates, MOST_CANDIDATES)
    check_count("voters", voters, _MOST_VOTERS)
    limit = Shape(int(candidates), int(voters))
    elections = sum(how_many(Kind.MULTISETS, shape) for shape in shapes_within(limit))
    if elections > _MOST_ELECTIONS:
        raise InputError(
            f"That size takes a table of {counted(elections, 'election')}, and the most is "
            f"{_MOST_ELECTIONS:,}. Ask for fewer candidates or voters: a conflict there holds here too."
        )
    return limit


def design(
    axioms: AxiomLike | Iterable[AxiomLike] | None,
    candidates: int = 3,
    voters: int = 3,
    *,
    time_limit: float | None = 300,
) -> Design:
    """Decide whether an anonymous rule that returns one committee can have all of these axioms on every
    election with up to that many candidates and voters.

    Args:
        axioms: One axiom or several: names, files or functions. None stands for the catalogue's.
        candidates: The most candidates in a starting election.
        voters: The most voters in one.
        time_limit: The seconds after which the answer is unknown, or None for no limit.

    Returns:
        An answer whose `possible` is True, False or None. If it is False, `conflict` names axioms that
        no such rule has together, and printing it gives the argument. If it is True, `save(path)`
        writes the rule that was found.

    Examples:
        >>> design(["majority", "non-emptiness", "selectivity"]).conflict
        ('majority', 'selectivity')
    """
    wanted, limit, limits = resolve_axioms(axioms), _checked_size(candidates, voters), supervision(time_limit)
    require_z3()
    question = Design(tuple(axiom.spec for axiom in wanted), *limit)
    with open_pool(wanted, 1) as pool, within_seconds(time_limit):
        answer = pool.call(partial(_answer, question, wanted, time_limit), limits)
        if isinstance(answer, Fault):
            if answer.kind != "timeout":
                raise VarvoteError(f"An axiom or the solver {answer.message}")
            return replace(question, reason=f"The search {answer.message}")
        if not answer.possible:
            return answer
        found: dict[Fit, tuple[str, ...]] = {"fits": (), "fits_with_ties": (), "fails": (), "unchecked": ()}
        for rule in default_rules():
            left = max(0, seconds_left())
            result = pool.call(partial(fit, rule, wanted, limit, None if left == math.inf else left), limits)
            found["unchecked" if isinstance(result, Fault) else result] += (rule.spec,)
    return replace(
        answer, fits=found["fits"], fits_with_ties=found["fits_with_ties"], unchecked=found["unchecked"]
    )
