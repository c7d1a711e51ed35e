"""The traced forms of lists, sets, dicts and iterators. Each element has a condition for being there.

Tuples, ranges and frozensets of known values stay as they are, since they cannot change.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterable
from typing import Any

from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula, Linear, all_of, any_of
from varvote.proofs.symbolic.terms import ONE
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import WHOLE, Amount, as_formula, is_number, is_unknown
from varvote.proofs.tracing.cells import ALTER, GROW, READ, SHRINK, Cell, Changing
from varvote.proofs.tracing.paths import Path
from varvote.proofs.tracing.refusals import RuleFails, reads_order, unsupported

Body = Callable[[Any], object]
SETS = ("set", "frozenset")
_SMALLEST_HASH_TABLE = 8


class Slot(Cell):
    """An element. It is there `times` times where `present` holds."""

    __slots__ = ("entered", "key", "present", "times", "was_removed")

    def __init__(self, owner: Changing, value: Any, present: Formula, times: Linear = ONE) -> None:
        self.born, self.guard, self.value = owner.born, owner.guard, value
        self.present, self.times, self.was_removed = present, times, False
        self.key: Any = None
        self.entered = 0


class Collection(Changing):
    """As a place in a `Ledger`, it stands for which elements there are and for their order."""

    __slots__ = ("is_ordered", "kind", "slots", "version")

    def __init__(self, path: Path, kind: str) -> None:
        self.born, self.guard, self.kind = path.tick(), path.guard, kind
        self.slots: list[Slot] = []
        self.is_ordered = True
        """False if the real order is not known to be that of the slots."""
        self.version = 0

    def listed(self, path: Path) -> list[Slot]:
        if path.ledgers:
            self.note(path, READ)
        return [slot for slot in self.slots if slot.present is not FALSE]

    def alter(self, path: Path) -> None:
        """Prepares a change that cannot be merged with the state before it."""
        self.note(path, ALTER)
        path.commit(self.guard)
        self.version += 1


class ListValue(Collection):
    __slots__ = ()

    def __init__(self, path: Path, values: Iterable[Any] = (), kind: str = "list") -> None:
        super().__init__(path, kind)
        self.slots = [Slot(self, value, TRUE) for value in values]

    def replace(self, path: Path, values: Iterable[Any]) -> None:
        """Gives it these elements instead. `alter` must come first."""
        for slot in self.slots:
            slot.note(path, ALTER)
        self.slots = [Slot(self, value, TRUE) for value in values]
        self.is_ordered = True

    def append(self, path: Path, value: Any) -> None:
        self.note(path, GROW)
        self.version += 1
        self.slots.append(Slot(self, value, path.relative(self.guard), self.repeats(path)))


class Table(Collection):
    """A set, frozenset, dict, Counter or defaultdict. A key that is absent has the value of `blank()`."""

    __slots__ = ("_by_key", "_has_unknown_keys", "blank", "has_unsure_keys")

    def __init__(self, path: Path, kind: str, blank: Callable[[], Any] = int) -> None:
        super().__init__(path, kind)
        self.blank = blank
        self._by_key: dict[Any, Slot] = {}
        self._has_unknown_keys = False
        self.has_unsure_keys = False
        """Set on a defaultdict that was read, and so grew, in code that Python may not have run."""

    def slot(self, path: Path, key: Any) -> Slot:
        """The slot for this key, which need not be present."""
        key = as_key(path, key)
        is_known = is_plain(key)
        if is_known and not self._has_unknown_keys:
            found = self._by_key.get(key)
        else:
            # Deciding every equality is what makes hashing a count safe.
            found = next((slot for slot in self.slots if path.decide(same_key(path, key, slot.key))), None)
        if found is None:
            found = Slot(self, self._blank(path), FALSE)
            found.key = key
            self.slots.append(found)
            if is_known:
                self._by_key[key] = found
            else:
                self._has_unknown_keys = True
        elif _kinds(found.key) != _kinds(key):
            raise unsupported(
                "equal keys of different types, such as 1 and 1.0", "Use one type for all keys."
            )
        return found

    def _blank(self, path: Path) -> Any:
        value = self.blank()
        if isinstance(value, Changing):  # as if it had been there, empty, from the start
            value.born, value.guard = self.born, self.guard
        return value

    def holds(self, path: Path, key: Any) -> Formula:
        key = as_key(path, key)
        if not is_plain(key) or self._has_unknown_keys or self.kind == "defaultdict":
            return any_of(slot.present & same_key(path, key, slot.key) for slot in self.listed(path))
        if self.kind not in SETS:
            slot = self.slot(path, key)
            slot.note(path, READ)
            return slot.present
        self.note(path, READ)
        return self._by_key[key].present if key in self._by_key else FALSE

    def enter(self, path: Path, slot: Slot) -> None:
        """Makes the slot's key present, at the end if it was absent."""
        if path.reduced(slot.present) is TRUE:
            if path.ledgers and slot.entered >= path.ledgers[0].began:
                self.note(path, GROW)  # in another order of the turns, this one would have entered it
            return
        self.note(path, GROW)
        slot.entered = path.clock
        self.version += 1
        if self.kind in SETS:
            self.is_ordered &= not slot.was_removed and _has_own_place(slot.key)
        elif slot is not self.slots[-1]:
            if slot.present is not FALSE and path.ledgers:
                self.is_ordered = False
            elif not path.decide(slot.present):
                self.slots.remove(slot)
                self.slots.append(slot)
        slot.present |= path.relative(self.guard)

    def add(self, path: Path, key: Any) -> None:
        self.enter(path, self.slot(path, key))

    def set(self, path: Path, key: Any, value: Any) -> None:
        slot = self.slot(path, key)
        slot.store(path, value)
        self.enter(path, slot)

    def discard(self, path: Path, key: Any) -> None:
        slot = self.slot(path, key)
        self.note(path, SHRINK if self.kind in SETS else ALTER)
        self.version += 1
        if self.kind not in SETS:
            slot.store(path, self._blank(path))
        slot.was_removed |= slot.present is not FALSE
        slot.present &= ~path.relative(self.guard)

    def listed(self, path: Path) -> list[Slot]:
        if self.has_unsure_keys:
            raise unsupported("the keys of a defaultdict that a generator has read", "Use a Counter instead.")
        slots = super().listed(path)
        return sorted(slots, key=lambda slot: slot.key) if self.kind in SETS and self.is_ordered else slots


def _has_own_place(key: Any) -> bool:
    """CPython keeps each of 0 to 7 at that place in a set, so a set of only those lists them in order."""
    return type(key) is int and 0 <= key < _SMALLEST_HASH_TABLE and sys.implementation.name == "cpython"


def is_orderly(members: Iterable[Any]) -> bool:
    """Whether a real set lists its members in rising order, as would any set that is built from it."""
    listed = list(members)
    return all(map(_has_own_place, listed)) and listed == sorted(listed)


class View:
    """The keys, values or items of a dict."""

    def __init__(self, table: Table, part: str) -> None:
        self.table, self.part = table, part


class Stream(Changing):
    """An iterator. It hands all its elements to one consumer, and refuses a second."""

    __slots__ = ("_feed",)

    def __init__(self, path: Path, feed: Callable[[Body, bool], object]) -> None:
        super().__init__(path.tick(), path.guard)
        self._feed: Callable[[Body, bool], object] | None = feed

    def close(self) -> None:
        self._feed = None

    def drain(self, path: Path, body: Body, in_order: bool) -> None:
        feed, self._feed = self._feed, None
        if feed is None:
            raise unsupported("an iterator more than once", "Turn it into a list first.")
        for ledger in path.ledgers:
            ledger.note(path, self, ALTER, None)
        feed(body, in_order)


def is_plain(value: Any) -> bool:
    """Whether it is an ordinary value that cannot change and does not depend on the election."""
    if type(value) is tuple:
        return all(map(is_plain, value))
    return (
        value is None
        or type(value) in (str, frozenset, range)
        or (is_number(value) and not is_unknown(value))
    )


def as_key(path: Path, value: Any) -> Any:
    """The value as a key of a set or a dict. Only a count may stay unknown."""
    if is_plain(value):
        return value
    if type(value) is tuple:
        return tuple(as_key(path, part) for part in value)
    if type(value) is Amount and not (value.kind == WHOLE and value.is_bounded):
        return value
    if is_unknown(value):
        return amounts.definite(path, value)
    if type(value) is Table and value.kind == "frozenset":
        members = [slot.key for slot in value.listed(path) if path.branch(slot.present)]
        if not all(map(is_plain, members)):
            raise unsupported("a frozenset of counts as a key", "Use a sorted tuple instead.")
        if len(members) > 1 and not value.is_ordered and all(map(_has_own_place, members)):
            raise reads_order()
        return frozenset(members)
    raise RuleFails("it needs a value that can be hashed")


def same_key(path: Path, one: Any, other: Any) -> Formula:
    if is_number(one) and is_number(other):
        return amounts.compare(path, operator.eq, one, other)
    if type(one) is tuple and type(other) is tuple and len(one) == len(other):
        return all_of(same_key(path, first, second) for first, second in zip(one, other, strict=True))
    return as_formula(is_plain(one) and is_plain(other) and one == other)


def _kinds(key: Any) -> object:
    """Equal for keys that are equal and also of one type."""
    if type(key) is tuple:
        return tuple(map(_kinds, key))
    if type(key) is frozenset:
        return frozenset(map(_kinds, key))
    kind = key.kind if type(key) is Amount else amounts.KINDS.get(type(key))
    return kind, type(key) is bool
