"""The attributes of traced values that a rule may read. Any other is refused."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from varvote.core.outcome import Outcome
from varvote.proofs.symbolic.formulas import any_of
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import as_truth_value
from varvote.proofs.tracing.comparing import (
    contains,
    equal,
    holds_where,
    is_dict,
    is_set,
    is_subset,
    natively,
)
from varvote.proofs.tracing.containers import ListValue, Table, is_plain
from varvote.proofs.tracing.dicts import COUNTER_METHODS, DICT_METHODS
from varvote.proofs.tracing.library import CLASS_METHODS
from varvote.proofs.tracing.loops import collected, each, items_of, spelled_out
from varvote.proofs.tracing.operators import (
    change_set,
    checked,
    frozen_if_known,
    inherit_disorder,
    new_set,
    set_operation,
)
from varvote.proofs.tracing.outcomes import ElectionValue, is_outcome
from varvote.proofs.tracing.paths import Path
from varvote.proofs.tracing.refusals import RuleFails, unsupported
from varvote.proofs.tracing.routines import Routine
from varvote.proofs.tracing.sorting import sorted_list
from varvote.proofs.tracing.subscripts import index_of, rebuild, subscript


def _count(path: Path, sequence: Any, value: Any, /) -> Any:
    counts = [
        amounts.only_if(
            holds_where(path, item.present, partial(equal, path, item.value, value)), 1, item.times
        )
        for item in items_of(path, sequence).items
    ]
    return reduce(amounts.add, counts, 0)


def _index(path: Path, sequence: Any, value: Any, /) -> int:
    for place, element in enumerate(spelled_out(path, sequence)):
        if path.branch(equal(path, element, value)):
            return place
    raise RuleFails("a value is not in the list")


def _sort(path: Path, sequence: ListValue, /, *, key: Any = None, reverse: Any = False) -> None:
    sequence.alter(path)
    unsorted = collected(path, sequence)
    sequence.replace(path, [])  # as in Python, where a key function could notice it
    result = sorted_list(path, unsorted, key, reverse)
    if sequence.slots:
        raise RuleFails("a list changes while it is sorted")
    sequence.replace(path, spelled_out(path, result))


def _pop(path: Path, sequence: ListValue, index: Any = -1, /) -> Any:
    place = index_of(path, index)
    return rebuild(path, sequence, lambda values: values.pop(place))


def _insert(path: Path, sequence: ListValue, index: Any, value: Any, /) -> None:
    place = index_of(path, index)
    rebuild(path, sequence, lambda values: values.insert(place, value))


def _remove(path: Path, sequence: ListValue, value: Any, /) -> None:
    rebuild(path, sequence, lambda values: values.pop(_index(path, tuple(values), value)))


_SEQUENCE_METHODS: dict[str, Callable[..., Any]] = {
    "__getitem__": subscript,
    "count": _count,
    "index": _index,
}
LIST_METHODS: dict[str, Callable[..., Any]] = _SEQUENCE_METHODS | {
    "append": lambda path, sequence, value, /: sequence.append(path, value),
    "clear": lambda path, sequence, /: rebuild(path, sequence, list.clear),
    "copy": lambda path, sequence, /: collected(path, sequence),
    "extend": lambda path, sequence, more, /: each(path, more, partial(sequence.append, path)),
    "insert": _insert,
    "pop": _pop,
    "remove": _remove,
    "reverse": lambda path, sequence, /: rebuild(path, sequence, list.reverse),
    "sort": _sort,
}


def _as_set(path: Path, iterable: Any) -> Any:
    if is_set(iterable):
        return iterable
    with path.without_effects():  # Python may stop reading it early
        return new_set(path, "frozenset", iterable)


def _copy_set(path: Path, members: Any, /) -> Any:
    return members if type(members) is frozenset else new_set(path, members.kind, members)


def _combined(operation: Any, path: Path, members: Any, /, *others: Any) -> Any:
    if operation is operator.xor and len(others) != 1:
        raise RuleFails("symmetric_difference takes one set")
    sets = [_as_set(path, other) for other in others]
    return (
        reduce(partial(set_operation, path, operation), sets, members) if sets else _copy_set(path, members)
    )


def _combined_with_all(operation: Any, path: Path, members: Any, others: Any) -> Any:
    """`members.union(*others)`, which needs no order of the others."""
    listed = collected(path, others)
    result = Table(path, "frozenset" if type(members) is frozenset else members.kind)
    change_set(path, operator.or_, result, members)
    inherit_disorder(result, members)
    each(path, listed, lambda other: change_set(path, operation, result, _as_set(path, other)))
    return frozen_if_known(result)


def _changed(operation: Any, path: Path, members: Table, /, *others: Any) -> None:
    for other in others:
        change_set(path, operation, members, other if operation is operator.or_ else _as_set(path, other))


def _is_disjoint(path: Path, members: Any, other: Any, /) -> Any:
    others = _as_set(path, other)
    shared = (item.present & contains(path, others, item.value) for item in items_of(path, members).items)
    return as_truth_value(~any_of(shared))


def _remove_member(path: Path, members: Table, value: Any, /) -> None:
    path.require(members.holds(path, value), "a set lacks the member to remove")
    members.discard(path, value)


def _pop_member(path: Path, members: Table, /) -> Any:
    there = [item.value for item in items_of(path, members).items if path.branch(item.present)]
    if len(there) != 1:
        raise unsupported(
            "pop on a set, which takes any member", "Take min(...) of the set, and remove that."
        )
    members.discard(path, there[0])
    return there[0]


_FROZENSET_METHODS: dict[str, Callable[..., Any]] = {
    "__contains__": lambda path, members, value, /: as_truth_value(contains(path, members, value)),
    "copy": _copy_set,
    "difference": partial(_combined, operator.sub),
    "intersection": partial(_combined, operator.and_),
    "isdisjoint": _is_disjoint,
    "issubset": lambda path, one, other, /: as_truth_value(is_subset(path, one, _as_set(path, other))),
    "issuperset": lambda path, one, other, /: as_truth_value(is_subset(path, _as_set(path, other), one)),
    "symmetric_difference": partial(_combined, operator.xor),
    "union": partial(_combined, operator.or_),
}
SET_METHODS: dict[str, Callable[..., Any]] = _FROZENSET_METHODS | {
    "add": lambda path, members, value, /: members.add(path, value),
    "clear": lambda path, members, /: change_set(path, operator.and_, members, frozenset()),
    "difference_update": partial(_changed, operator.sub),
    "discard": lambda path, members, value, /: members.discard(path, value),
    "intersection_update": partial(_changed, operator.and_),
    "pop": _pop_member,
    "remove": _remove_member,
    "update": partial(_changed, operator.or_),
}
_SPREADABLE = {"difference": operator.sub, "intersection": operator.and_, "union": operator.or_}
_PLAIN_METHODS = {
    int: {"bit_count", "bit_length"},
    float: {"is_integer"},
    Fraction: {"limit_denominator"},
    str: {"endswith", "lower", "startswith", "strip", "upper"},
}
_OUTCOME_FACTS = {"always", "ever", "greatest_size", "least_size", "tied"}
_OUTCOME_METHODS = {"count", "largest", "one", "smallest"}


def _methods_of(value: Any) -> dict[str, Callable[..., Any]]:
    if type(value) is ListValue:
        return {"list": LIST_METHODS, "ballots": _SEQUENCE_METHODS}.get(value.kind, {})
    if type(value) in (tuple, range):
        return _SEQUENCE_METHODS
    if is_set(value):
        return SET_METHODS if type(value) is Table and value.kind == "set" else _FROZENSET_METHODS
    if is_dict(value):
        return COUNTER_METHODS if value.kind == "Counter" else DICT_METHODS
    return {}


def _plain_call(method: Callable[..., Any], /, *arguments: Any) -> Any:
    if not all(map(is_plain, arguments)):
        raise unsupported("a count in a method of a plain value")
    return checked(natively(method, *arguments))


def attribute(path: Path, value: Any, name: str) -> Any:
    if type(value) is ElectionValue:
        return value.attribute(name)
    if (method := _methods_of(value).get(name)) is not None:
        routine = Routine(partial(method, path, value))
        if is_set(value) and name in _SPREADABLE:
            routine.on_spread = partial(_combined_with_all, _SPREADABLE[name], path, value)
        return routine
    if type(value) is Routine and (id(value.real), name) in CLASS_METHODS:
        return Routine(partial(CLASS_METHODS[id(value.real), name], path))
    if type(value) in (int, Fraction) and name in ("numerator", "denominator"):
        return getattr(value, name)
    if name in _PLAIN_METHODS.get(type(value), ()):
        return Routine(partial(_plain_call, getattr(value, name)))
    if is_outcome(value) and name in _OUTCOME_FACTS | _OUTCOME_METHODS:
        outcome = Outcome(spelled_out(path, value))
        if not outcome:
            raise RuleFails("an Outcome has no committee")
        found = getattr(outcome, name)
        return found if name in _OUTCOME_FACTS else Routine(partial(_plain_call, found))
    raise unsupported(f".{name}")
