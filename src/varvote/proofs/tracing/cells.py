"""Variables and other places that can change, under a guard and in loops whose order is unknown.

A store under a guard keeps the old value beside the new one, and the two are merged when they are read.

The order of `election.tally` and of `election.ballots` is the voters' order, of which a proof knows nothing.
Such a loop is run in one order while a `Ledger` notes what each turn touches. The result stands for every
order if each place that two turns share is only read, only added to, or always set before it is read. In the
last case its value is unknown afterwards, unless every turn stores the same.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula, Linear, any_of
from varvote.proofs.symbolic.terms import ONE, NotLinear, product
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import Amount, as_formula, as_truth_value, is_number, is_unknown
from varvote.proofs.tracing.paths import NOTHING, Exit, Path
from varvote.proofs.tracing.refusals import KeepsState, Refusal, RuleFails, Unreachable, unsupported

UNSET: Any = object()
OUTSIDE = -1
"""The time of birth of what the rule did not make, and so may not change."""
# What a turn can do to a place. Each but ALTER commutes with itself.
READ, STORE, ADD, RAISE, LOWER = "read", "store", "add", "raise", "lower"
GROW, SHRINK, ALTER = "grow", "shrink", "alter"


class Either(NamedTuple):
    condition: Formula
    then: Any
    otherwise: Any


class OrderMatters(Exception):
    """A value left by an unordered loop was read. The trace starts again, trying each order of that loop."""


class _Leftover(NamedTuple):
    """Stands for a value that depends on the order of this loop."""

    loop: Any


def is_same(one: Any, other: Any) -> bool:
    """Whether two values cannot be told apart in any election."""
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if type(one) is Amount:
        return bool(one.key() == other.key())
    if type(one) is tuple:
        return len(one) == len(other) and all(map(is_same, one, other))
    return (
        (is_number(one) or type(one) in (str, frozenset)) and not is_unknown(one) and repr(one) == repr(other)
    )


def merged(path: Path, condition: Formula, then: Any, otherwise: Any) -> Any:
    """One value for both cases, or else the value of the case that this path takes."""
    if then is NOTHING or otherwise is NOTHING:
        if then is otherwise:
            raise Unreachable
        return otherwise if then is NOTHING else then
    if is_same(then, otherwise):
        return then
    truths = [type(value) in (bool, Formula) for value in (then, otherwise)]
    if all(truths):
        return as_truth_value((condition & as_formula(then)) | (~condition & as_formula(otherwise)))
    is_finite = not (amounts.is_infinite(then) or amounts.is_infinite(otherwise))
    if is_number(then) and is_number(otherwise) and is_finite and not any(truths):
        try:
            return amounts.either(condition, then, otherwise)
        except NotLinear:
            pass
    return then if path.branch(condition) else otherwise


def resolved(path: Path, value: Any) -> Any:
    while type(value) is Either:
        condition = path.reduced(value.condition)
        if condition is not TRUE and condition is not FALSE:
            return _both(path, condition, value.then, value.otherwise)
        value = value.then if condition is TRUE else value.otherwise
    if value is UNSET:
        raise RuleFails("a variable has no value yet")
    if type(value) is _Leftover:
        if path.possible(TRUE):
            raise OrderMatters(value.loop)
        raise Unreachable
    return value


def alternatives(path: Path, value: Any) -> list[tuple[Formula, Any]]:
    """Each value that it can be, unmerged, with its condition."""
    found, otherwise = [], TRUE
    while type(value) is Either and otherwise is not FALSE:
        condition = path.reduced(value.condition)
        found.append((otherwise & condition, value.then))
        otherwise, value = otherwise & ~condition, value.otherwise
    return [(condition, one) for condition, one in [*found, (otherwise, value)] if condition is not FALSE]


def _both(path: Path, condition: Formula, then: Any, otherwise: Any) -> Any:
    first = path.when(condition, lambda: resolved(path, then))
    return merged(path, condition, first, path.when(~condition, lambda: resolved(path, otherwise)))


class Changing:
    """Anything that can change. It exists only where the guard of its birth holds."""

    __slots__ = ("born", "guard")

    def __init__(self, born: int, guard: Formula) -> None:
        self.born, self.guard = born, guard

    def note(self, path: Path, use: str, value: Any = None) -> None:
        if use != READ:
            if self.born == OUTSIDE:
                raise KeepsState()
            if self.born in path.born_per_voter:
                raise unsupported("a list, set or dict for each voter", "Work with election.tally instead.")
            if self.born < path.untouchable_before:
                raise Refusal("changes a variable from within a generator", "Use a plain for loop instead.")
        for ledger in path.ledgers:
            ledger.note(path, self, use, value)

    def repeats(self, path: Path) -> Linear:
        """For how many voters the present addition to this counts."""
        times = ONE
        for ledger in path.ledgers:
            if ledger.times is not ONE and self.born < ledger.turn_began and not ledger.is_own(path, self):
                times = product(times, ledger.times)
        return times


class Cell(Changing):
    __slots__ = ("value",)

    def __init__(self, born: int, guard: Formula, value: Any = UNSET) -> None:
        self.born, self.guard, self.value = born, guard, value

    def load(self, path: Path) -> Any:
        if path.ledgers:
            self.note(path, READ)
        return resolved(path, self.value)

    def store(self, path: Path, value: Any) -> None:
        self.note(path, STORE, value)
        self.put(path, value)

    def put(self, path: Path, value: Any) -> None:
        condition, old = path.relative(self.guard), self.value
        if type(old) is Either and old.condition is condition:
            old = old.otherwise
        self.value = value if condition is TRUE else Either(condition, value, old)

    def holds_number(self, path: Path) -> bool:
        """Whether `add` applies: the value here is a number without any decision, and not a truth value."""
        value = self.value
        if type(value) is Either and path.reduced(value.condition) is TRUE:
            value = value.then
        return amounts.is_quantity(value)

    def _change(self, path: Path, compute: Callable[[Formula, Any], Any]) -> Any:
        """Replaces the number by `compute(condition, old)`, which is the old one where the condition
        fails."""
        whole, condition = self.value, path.relative(self.guard)
        if type(whole) is Either:
            new = compute(path.relative(whole.condition, condition), whole.then)
            self.value = whole._replace(then=new)
        else:
            new = self.value = compute(condition, whole)
        return new

    def add(self, path: Path, step: Any, sign: int = 1) -> None:
        """Adds without reading, which is what lets the turns of a loop come in any order."""
        times = self.repeats(path)
        self.note(path, ADD)

        def added(condition: Formula, old: Any) -> Any:
            if condition is TRUE and times is ONE and not is_unknown(old) and not is_unknown(step):
                return old + step if sign > 0 else old - step
            return amounts.add(old, amounts.only_if(condition, step, times), sign)

        is_float = amounts.amount(self._change(path, added)).kind == amounts.FLOAT
        if is_float and any(ledger.is_loop and not ledger.is_own(path, self) for ledger in path.ledgers):
            path.search.uses_floats = path.search.adds_floats_in_order = True

    def improve(self, path: Path, rival: Any, upwards: bool) -> None:
        """Keeps the higher of the two numbers, or the lower, likewise without reading."""
        self.note(path, RAISE if upwards else LOWER)

        def better(condition: Formula, old: Any) -> Any:
            pair = (old, rival) if upwards else (rival, old)
            return amounts.either(condition & amounts.compare(path, operator.lt, *pair), rival, old)

        self._change(path, better)


@dataclass
class _Record:
    last_turn: int = -1
    turns: int = 0
    uses: set[str] = field(default_factory=set)
    stores: list[tuple[Formula, Any]] = field(default_factory=list)
    set_under: Formula | None = None
    """The guard under which the present turn has set it."""
    is_constant: bool = True


class Ledger:
    """What each turn of one unordered loop touches."""

    def __init__(self, path: Path, is_loop: bool = True) -> None:
        self.is_loop, self.began = is_loop, path.tick()
        self._records: dict[Changing, _Record] = {}
        self.turn_began, self.times = 0, ONE

    def begin_turn(self, path: Path, times: Linear = ONE) -> None:
        """A turn that stands for `times` equal turns."""
        if self.times is not ONE:
            path.born_per_voter.update(range(self.turn_began, path.clock + 1))
        self.turn_began, self.times = path.tick(), times

    def is_own(self, path: Path, place: Changing) -> bool:
        """Whether the present turn has set the place, so that no other turn's value is in it."""
        record = self._records.get(place)
        if record is None or record.last_turn != self.turn_began or record.set_under is None:
            return False
        return path.reduced(record.set_under) is TRUE

    def note(self, path: Path, place: Changing, use: str, value: Any) -> None:
        record = self._records.get(place)
        if record is None:
            record = self._records[place] = _Record()
        if record.last_turn != self.turn_began:
            record.last_turn, record.set_under = self.turn_began, None
            is_repeated = self.times is not ONE and place.born < self.turn_began
            record.turns += 2 if is_repeated else 1
        is_own = self.is_own(path, place)
        if use == STORE:
            record.stores.append((path.guard, value))
            if not is_own:
                record.set_under = path.guard
        elif is_own:
            record.is_constant &= use == READ
            return
        record.uses.add(use)

    def _shared(self) -> list[tuple[Changing, _Record]]:
        return [(place, record) for place, record in self._records.items() if record.turns > 1]

    def only_reads_are_shared(self) -> bool:
        return all(record.uses == {READ} for _, record in self._shared())

    def close(self, path: Path, loop: Any, exits: Sequence[Exit]) -> list[Changing]:
        """Raises `OrderMatters` unless all orders agree. Gives the collections whose order is now unknown."""
        self.begin_turn(path)
        shared = self._shared()
        is_mixed = any(len(record.uses) > 1 or ALTER in record.uses for _, record in shared)
        if is_mixed or any(
            one.kind != exits[0].kind or not is_same(one.value, exits[0].value) for one in exits
        ):
            raise OrderMatters(loop)
        for place, record in shared:
            if STORE in record.uses and not _stores_one_value(record):
                assert isinstance(place, Cell)
                place.put(path, _Leftover(loop))
        if exits:
            self._close_early(path, loop, exits)
        return [place for place, record in shared if GROW in record.uses]

    def _close_early(self, path: Path, loop: Any, exits: Sequence[Exit]) -> None:
        """Where the loop was left, it is unknown which turns ran. Only a flag set on the way out is
        certain."""
        ways_out = {one.guard for one in exits}
        left = any_of(path.relative(path.guard, guard) for guard in ways_out)
        for place, record in self._records.items():
            if record.uses <= {READ} or place.born > self.began:
                continue
            is_flag = record.uses == {STORE} and {guard for guard, _ in record.stores} == ways_out
            if is_flag and _stores_one_value(record):
                continue
            if not isinstance(place, Cell):
                raise OrderMatters(loop)
            path.when(left, partial(place.put, path, _Leftover(loop)))


def _stores_one_value(record: _Record) -> bool:
    return record.is_constant and all(is_same(value, record.stores[0][1]) for _, value in record.stores)
