"""Truth, equality, order and membership of traced values. Each gives a `Formula`."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula, all_of, any_of
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import as_formula, is_number
from varvote.proofs.tracing.containers import SETS, Collection, ListValue, Stream, Table, View, is_plain
from varvote.proofs.tracing.loops import items_of, spelled_out
from varvote.proofs.tracing.paths import NOTHING, Path
from varvote.proofs.tracing.refusals import RuleFails, unsupported


def natively(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Calls real Python code, which must be free of side effects, on plain values."""
    try:
        return function(*arguments, **options)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise RuleFails(f"{type(error).__name__}: {error}") from None


def truth(path: Path, value: Any) -> Formula:
    if type(value) is Formula:
        return value
    if is_plain(value) or type(value) is tuple:
        return as_formula(bool(value))
    if is_number(value):
        return ~amounts.compare(path, operator.eq, value, 0)
    owner = value.table if type(value) is View else value
    if isinstance(owner, Collection):
        return any_of(slot.present for slot in owner.listed(path))
    if callable(value):
        return TRUE
    raise unsupported("the truth value of an iterator or an object", "Compare something explicit.")


def holds_where(path: Path, condition: Formula, test: Callable[[], Formula]) -> Formula:
    """The condition and the test, which is made only where the condition holds."""
    result = path.when(condition, test)
    return FALSE if result is NOTHING else condition & result


def is_set(value: Any) -> bool:
    return type(value) is frozenset or (type(value) is Table and value.kind in SETS)


def is_dict(value: Any) -> bool:
    return type(value) is Table and value.kind not in SETS


def is_list(value: Any) -> bool:
    return type(value) is ListValue and value.kind == "list"


def _sequence_kind(value: Any) -> str | None:
    if type(value) is tuple:
        return "tuple"
    return "list" if is_list(value) else None


def _is_comparable(value: Any) -> bool:
    return is_plain(value) or is_number(value) or is_set(value) or _sequence_kind(value) is not None


def equal(path: Path, one: Any, other: Any) -> Formula:
    if is_number(one) and is_number(other):
        return amounts.compare(path, operator.eq, one, other)
    if is_plain(one) and is_plain(other):
        return as_formula(one == other)
    if not (_is_comparable(one) and _is_comparable(other)):
        raise unsupported("== on dicts, iterators or objects", "Compare their parts.")
    if is_set(one) and is_set(other):
        return is_subset(path, one, other) & is_subset(path, other, one)
    if _sequence_kind(one) is None or _sequence_kind(one) != _sequence_kind(other):
        return FALSE
    first, second = spelled_out(path, one), spelled_out(path, other)
    return all_of(map(partial(equal, path), first, second)) if len(first) == len(second) else FALSE


def less(path: Path, one: Any, other: Any, or_equal: bool = False) -> Formula:
    relation = operator.le if or_equal else operator.lt
    if is_number(one) and is_number(other):
        return amounts.compare(path, relation, one, other)
    if is_plain(one) and is_plain(other):
        return as_formula(natively(relation, one, other))
    if is_set(one) and is_set(other):
        within = is_subset(path, one, other)
        return within if or_equal else within & ~is_subset(path, other, one)
    if _sequence_kind(one) is None or _sequence_kind(one) != _sequence_kind(other):
        raise RuleFails("it compares values of different types")
    return _less_in_turn(path, spelled_out(path, one), spelled_out(path, other), or_equal)


def _less_in_turn(path: Path, one: Sequence[Any], other: Sequence[Any], or_equal: bool) -> Formula:
    """The first pair that differs decides."""
    path.search.spend(5)
    if not one or not other:
        return as_formula(len(one) <= len(other) if or_equal else len(one) < len(other))
    if not (is_number(one[0]) and is_number(other[0])):
        same = equal(path, one[0], other[0])
        first = holds_where(path, ~same, lambda: less(path, one[0], other[0], or_equal))
        return first | holds_where(path, same, lambda: _less_in_turn(path, one[1:], other[1:], or_equal))
    below, at_most = less(path, one[0], other[0]), less(path, one[0], other[0], or_equal=True)
    later = holds_where(path, at_most & ~below, lambda: _less_in_turn(path, one[1:], other[1:], or_equal))
    # A score followed by a candidate's number is the usual key, and comes down to one comparison.
    return at_most if later is at_most & ~below else below | later


def contains(path: Path, collection: Any, value: Any) -> Formula:
    if type(collection) is View and collection.part == "keys":
        collection = collection.table
    if type(collection) is Table:
        return collection.holds(path, value)
    if is_plain(collection) and is_plain(value):
        return as_formula(natively(operator.contains, collection, value))
    if type(collection) is range and collection.step == 1 and amounts.is_whole(value):
        return less(path, collection.start - 1, value) & less(path, value, collection.stop)
    if type(collection) is str or (type(collection) is frozenset and not _can_be_member(value)):
        raise RuleFails("it looks for a value of the wrong type")
    if type(collection) is ListValue and collection.kind == "outcome" and not is_set(value):
        raise unsupported("`in` on an Outcome for something other than a set", "Ask for set(...) instead.")
    if type(collection) is Stream:
        with path.without_effects():
            items = items_of(path, collection).items
    else:
        items = items_of(path, collection).items
    return any_of(holds_where(path, item.present, partial(equal, path, item.value, value)) for item in items)


def _can_be_member(value: Any) -> bool:
    if type(value) is tuple:
        return all(map(_can_be_member, value))
    return is_plain(value) or is_number(value) or (type(value) is Table and value.kind == "frozenset")


def is_subset(path: Path, one: Any, other: Any) -> Formula:
    items = items_of(path, one).items
    return all_of(~item.present | contains(path, other, item.value) for item in items)
