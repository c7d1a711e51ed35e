"""Python's operators on traced values."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import as_formula, as_truth_value, definite, is_number
from varvote.proofs.tracing.cells import SHRINK
from varvote.proofs.tracing.comparing import contains, is_dict, is_list, is_set, natively
from varvote.proofs.tracing.containers import ListValue, Table, View, is_orderly, is_plain
from varvote.proofs.tracing.loops import Item, each, from_items, items_of, spelled_out
from varvote.proofs.tracing.paths import Path
from varvote.proofs.tracing.refusals import RuleFails, unsupported

Operator = Callable[[Any, Any], Any]
SET_OPERATORS = (operator.or_, operator.and_, operator.sub, operator.xor)
_LARGEST_FACTOR = 100_000  # of a power, a shift or a repetition, which could otherwise fill the memory


def checked(value: Any) -> Any:
    """A result of real Python code, if it is one that the trace knows."""
    if not is_plain(value) or value != value:
        raise unsupported(f"the value {value!r}", "Keep to whole numbers, fractions and finite floats.")
    return value


def binary(path: Path, operation: Operator, one: Any, other: Any) -> Any:
    if operation in SET_OPERATORS and is_set(one) and is_set(other):
        return set_operation(path, operation, one, other)
    if is_plain(one) and is_plain(other):
        _refuse_huge(operation, one, other)
        if operation is operator.mod and type(one) is str and type(other) in (tuple, frozenset):
            raise unsupported("formatted text")
        return checked(natively(operation, one, other))
    if is_number(one) and is_number(other):
        return _arithmetic(path, operation, one, other)
    if operation is operator.add and type(one) is tuple and type(other) is tuple:
        return one + other
    if operation is operator.add and is_list(one) and is_list(other):
        first, second = items_of(path, one), items_of(path, other)
        return from_items(path, first.items + second.items, first.is_ordered and second.is_ordered)
    if operation is operator.mul and is_number(one):
        one, other = other, one
    if operation is operator.mul and (is_list(one) or type(one) is tuple):
        times = definite(path, other)
        _refuse_huge(operation, (), times)
        repeated = natively(operator.mul, spelled_out(path, one), times)
        return tuple(repeated) if type(one) is tuple else ListValue(path, repeated)
    if type(one) is str:
        raise unsupported("a count as text", "Compare numbers as numbers.")
    raise unsupported("this operator on such values")


def _refuse_huge(operation: Operator, one: Any, other: Any) -> None:
    is_repetition = operation is operator.mul and not (is_number(one) and is_number(other))
    factors = (one, other) if is_repetition else (other,)
    is_huge = any(type(factor) is int and abs(factor) > _LARGEST_FACTOR for factor in factors)
    if is_huge and (is_repetition or operation in (operator.pow, operator.lshift)):
        raise unsupported("a very large power or repetition")


def _arithmetic(path: Path, operation: Operator, one: Any, other: Any) -> Any:
    if operation is operator.add or operation is operator.sub:
        return amounts.add(one, other, 1 if operation is operator.add else -1)
    if operation is operator.mul:
        return amounts.multiply(one, other)
    if operation is operator.truediv:
        return amounts.divide(path, one, other)
    if operation is operator.floordiv:
        return amounts.floor_divide(path, one, other)
    if operation is operator.mod:
        return amounts.remainder(path, one, other)
    if operation in SET_OPERATORS and {type(one), type(other)} <= {bool, Formula}:
        return as_truth_value(operation(as_formula(one), as_formula(other)))
    if all(map(_has_few_values, (one, other))):
        return binary(path, operation, definite(path, one), definite(path, other))
    if operation is operator.pow:
        return amounts.power(path, one, other)
    raise unsupported("the bits of a count", "Use // and %, as in n % 2 for n & 1.")


def _has_few_values(number: Any) -> bool:
    return type(number) is not amounts.Amount or (number.kind == amounts.WHOLE and number.is_bounded)


def new_set(path: Path, kind: str, iterable: Any) -> Any:
    """`set(iterable)` or `frozenset(iterable)`."""
    result = Table(path, kind)
    each(path, iterable, partial(result.add, path))
    inherit_disorder(result, iterable)
    return frozen_if_known(result)


def inherit_disorder(result: Table, source: Any) -> None:
    """A set that is made from another can keep that one's layout."""
    if type(source) is Table and is_set(source):
        result.is_ordered &= source.is_ordered
    elif type(source) is frozenset:
        result.is_ordered &= is_orderly(source)


def frozen_if_known(table: Table) -> Any:
    """A real frozenset, where the members are known and their order is not misstated by it."""
    slots = [slot for slot in table.slots if slot.present is not FALSE]
    if table.kind != "frozenset" or not all(slot.present is TRUE and is_plain(slot.key) for slot in slots):
        return table
    members = frozenset(slot.key for slot in slots)
    return members if table.is_ordered or not is_orderly(members) else table


def set_operation(path: Path, operation: Operator, one: Any, other: Any) -> Any:
    if type(one) is frozenset and type(other) is frozenset and is_orderly(one) and is_orderly(other):
        return operation(one, other)
    result = Table(path, "frozenset" if type(one) is frozenset else one.kind)
    each(path, one, partial(result.add, path))
    inherit_disorder(result, one)
    change_set(path, operation, result, other)
    return frozen_if_known(result)


def change_set(path: Path, operation: Operator, table: Table, other: Any) -> None:
    """`table |= other` and the like."""
    if operation is operator.or_:
        if other is not table:
            each(path, other, partial(table.add, path))
        return
    if not is_set(other):
        other = new_set(path, "set", other)
    # Removing members needs no look at which are there, so the turns of a loop can do it in any order.
    table.note(path, SHRINK)
    mine = [Item(slot.present, slot.key) for slot in table.slots if slot.present is not FALSE]
    is_shared = [contains(path, other, item.value) for item in mine]
    theirs = items_of(path, other).items if operation is operator.xor else []
    is_new = [~contains(path, table, item.value) for item in theirs]
    for item, shared in zip(mine, is_shared, strict=True):
        leaves = ~shared if operation is operator.and_ else shared
        path.when(leaves, partial(table.discard, path, item.value))
    if operation is operator.xor:
        inherit_disorder(table, other)
        for item, new in zip(theirs, is_new, strict=True):
            path.when(item.present & new, partial(table.add, path, item.value))


def in_place(path: Path, operation: Operator, one: Any, other: Any) -> Any:
    """`one += other` and the like."""
    if type(one) is Table and one.kind == "set" and operation in SET_OPERATORS and is_set(other):
        change_set(path, operation, one, other)
    elif is_list(one) and operation is operator.add:
        each(path, other, partial(one.append, path))
    elif is_list(one) or is_dict(one):
        raise unsupported("this operator on a list or a dict", "Build a new one with a comprehension.")
    else:
        return binary(path, operation, one, other)
    return one


def length(path: Path, value: Any) -> Any:
    if type(value) in (tuple, str, range, frozenset):
        return natively(len, value)
    owner = value.table if type(value) is View else value
    if type(owner) not in (ListValue, Table):
        raise RuleFails("it takes the len of something that has none")
    counts = [amounts.only_if(path.reduced(slot.present), 1, slot.times) for slot in owner.listed(path)]
    return reduce(amounts.add, counts, 0)
