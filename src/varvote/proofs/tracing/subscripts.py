"""Reading, storing and deleting by a position or a key."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from varvote.proofs.symbolic.formulas import TRUE
from varvote.proofs.symbolic.terms import ONE
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import definite
from varvote.proofs.tracing.cells import READ, UNSET, Cell, Either, resolved
from varvote.proofs.tracing.comparing import is_dict, is_list, less, natively
from varvote.proofs.tracing.containers import ListValue, Slot, Table
from varvote.proofs.tracing.loops import items_of, spelled_out
from varvote.proofs.tracing.operators import length
from varvote.proofs.tracing.paths import Path
from varvote.proofs.tracing.refusals import RuleFails, reads_order, unsupported


def index_of(path: Path, value: Any) -> Any:
    """A position or a bound of a slice, as a plain value."""
    known = definite(path, value)
    if known is not None and type(known) not in (int, bool):
        raise RuleFails("an index must be a whole number")
    return known


def list_slot(path: Path, sequence: ListValue, index: Any) -> Slot:
    slots = sequence.listed(path)
    if (len(slots) > 1 and not sequence.is_ordered) or any(slot.times is not ONE for slot in slots):
        raise reads_order()
    place = index_of(path, index)
    if place is None:
        raise RuleFails("an index must be a whole number")
    # Only as many elements are decided as it takes to get to the place.
    steps = place if place >= 0 else -place - 1
    for slot in slots if place >= 0 else reversed(slots):
        if path.branch(slot.present):
            if steps == 0:
                return slot
            steps -= 1
    raise RuleFails("an index is out of range")


def subscript(path: Path, collection: Any, index: Any) -> Any:
    if is_dict(collection):
        return _value_at(path, collection, index)
    if type(collection) is ListValue and not is_list(collection):
        raise reads_order() if collection.kind == "ballots" else RuleFails("an Outcome has no positions")
    if type(collection) is ListValue and collection.is_ordered and type(index) is not slice:
        if any(slot.times is not ONE for slot in collection.slots):
            return _in_runs(path, collection, index)
        return list_slot(path, collection, index).load(path)
    if type(collection) not in (ListValue, tuple, range, str):
        raise RuleFails("this value has no positions")
    values = spelled_out(path, collection) if type(collection) is ListValue else collection
    if type(index) is not slice:
        return natively(operator.getitem, values, index_of(path, index))
    bounds = [index_of(path, bound) for bound in (index.start, index.stop, index.step)]
    part = natively(operator.getitem, values, slice(*bounds))
    return ListValue(path, part) if type(collection) is ListValue else part


def _in_runs(path: Path, sequence: ListValue, index: Any) -> Any:
    """An element of a list with one for each voter, whose place may be a count."""
    if not amounts.is_whole(index):
        raise RuleFails("an index must be a whole number")
    size = length(path, sequence)
    place = amounts.add(index, size) if path.branch(less(path, index, 0)) else index
    path.require(less(path, -1, place) & less(path, place, size), "an index is out of range")
    found, start = UNSET, 0
    for item in items_of(path, sequence).items:
        found = Either(item.present & ~less(path, place, start), item.value, found)
        start = amounts.add(start, amounts.only_if(item.present, 1, item.times))
    return resolved(path, found)


def _value_at(path: Path, table: Table, key: Any) -> Any:
    slot = table.slot(path, key)
    if table.kind == "defaultdict" and table.born < path.untouchable_before:
        table.has_unsure_keys = True
    elif table.kind == "defaultdict":
        table.enter(path, slot)
    elif table.kind != "Counter":
        path.require(slot.present, "a key is missing")
    return slot.load(path)


def store_at(path: Path, collection: Any, index: Any, value: Any) -> None:
    if is_dict(collection):
        collection.set(path, index, value)
    elif is_list(collection) and type(index) is not slice:
        list_slot(path, collection, index).store(path, value)
    else:
        raise unsupported("an assignment to this kind of subscript", "Build a new list instead.")


def rebuild(path: Path, sequence: ListValue, change: Callable[[list[Any]], Any]) -> Any:
    """Applies a real list's method, such as `pop`, to the elements. It must not look at them."""
    sequence.alter(path)
    values = spelled_out(path, sequence)
    result = natively(change, values)
    sequence.replace(path, values)
    return result


def delete_at(path: Path, collection: Any, index: Any) -> None:
    if is_dict(collection):
        path.require(collection.holds(path, index), "a key is missing")
        collection.discard(path, index)
    elif is_list(collection) and type(index) is slice:
        bounds = slice(*(index_of(path, bound) for bound in (index.start, index.stop, index.step)))
        rebuild(path, collection, lambda values: values.__delitem__(bounds))
    elif is_list(collection):
        place = index_of(path, index)
        rebuild(path, collection, lambda values: values.__delitem__(place))
    else:
        raise RuleFails("nothing can be deleted from this value")


def total_at(path: Path, collection: Any, index: Any, absent_is_zero: bool) -> Cell | None:
    """The place of `collection[index]`, if a number there can be added to without reading it."""
    if is_list(collection) and type(index) is not slice:
        return list_slot(path, collection, index)
    if not is_dict(collection):
        return None
    slot: Slot = collection.slot(path, index)
    if collection.kind == "defaultdict" and collection.born >= path.untouchable_before:
        collection.enter(path, slot)
    if not absent_is_zero and collection.kind == "dict" and path.reduced(slot.present) is not TRUE:
        slot.note(path, READ)
        path.require(slot.present, "a key is missing")
    return slot
