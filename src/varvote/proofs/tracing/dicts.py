"""The traced forms of `dict`, `Counter` and `defaultdict`, and of their methods."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from varvote.proofs.tracing import amounts, arithmetic
from varvote.proofs.tracing.cells import merged
from varvote.proofs.tracing.comparing import is_dict, less
from varvote.proofs.tracing.containers import Table, View
from varvote.proofs.tracing.loops import each, spelled_out
from varvote.proofs.tracing.paths import NOTHING, Path
from varvote.proofs.tracing.refusals import RuleFails, unsupported
from varvote.proofs.tracing.routines import Routine
from varvote.proofs.tracing.sorting import sorted_list
from varvote.proofs.tracing.subscripts import subscript


def _set_all(path: Path, table: Table, source: Any = (), /, **named: Any) -> None:
    """`dict.update`."""

    def put(pair: Any) -> None:
        parts = spelled_out(path, pair)
        if len(parts) != 2:
            raise RuleFails("a dict is made of pairs")
        table.set(path, *parts)

    each(path, View(source, "items") if is_dict(source) else source, put)
    each(path, tuple(named.items()), put)


def _count_all(sign: int, path: Path, table: Table, source: Any = None, /) -> None:
    """`Counter.update`, or `subtract` if the sign is -1."""

    def count(key: Any, step: Any = 1) -> None:
        slot = table.slot(path, key)
        if not (amounts.is_quantity(step) and slot.holds_number(path)):
            raise unsupported("a Counter of something other than numbers")
        slot.add(path, step, sign)
        table.enter(path, slot)

    if is_dict(source):
        each(path, View(source, "items"), lambda pair: count(*pair))
    elif source is not None:
        each(path, source, count)


def new_dict(path: Path, source: Any = (), /, **named: Any) -> Table:
    table = Table(path, "dict")
    _set_all(path, table, source, **named)
    return table


def dict_from_keys(path: Path, keys: Any, value: Any = None, /) -> Table:
    table = Table(path, "dict")
    each(path, keys, lambda key: table.set(path, key, value))
    return table


def new_counter(path: Path, source: Any = None, /) -> Table:
    table = Table(path, "Counter")
    _count_all(1, path, table, source)
    return table


def new_defaultdict(path: Path, factory: Any, source: Any = (), /) -> Table:
    if type(factory) is not Routine or factory.real not in (int, float, Fraction, list, set):
        raise unsupported("such a defaultdict", "Use int, float, Fraction, list or set as its factory.")
    table = Table(path, "defaultdict", int if factory.real is int else factory)
    _set_all(path, table, source)
    return table


def _copy(path: Path, table: Table, /) -> Table:
    twin = Table(path, "dict" if table.kind == "tally" else table.kind, table.blank)
    _set_all(path, twin, table)
    return twin


def _get(path: Path, table: Table, key: Any, default: Any = None, /) -> Any:
    slot = table.slot(path, key)
    if table.blank is int and type(default) is int and default == 0:
        return slot.load(path)  # which is 0 wherever the key is absent
    present = table.holds(path, key)
    value = path.when(present, partial(slot.load, path))
    return default if value is NOTHING else merged(path, present, value, default)


def _pop(path: Path, table: Table, key: Any, default: Any = NOTHING, /) -> Any:
    if default is NOTHING:
        path.require(table.holds(path, key), "a key is missing")
        value = table.slot(path, key).load(path)
    else:
        value = _get(path, table, key, default)
    table.discard(path, key)
    return value


def _set_default(path: Path, table: Table, key: Any, default: Any = None, /) -> Any:
    path.when(~table.holds(path, key), partial(table.set, path, key, default))
    return table.slot(path, key).load(path)


def _most_common(path: Path, table: Table, /, n: Any = None) -> Any:
    ranking = sorted_list(path, View(table, "items"), lambda pair: pair[1], True)
    if n is None:
        return ranking
    path.require(less(path, -1, n), "most_common gets a negative number")
    return subscript(path, ranking, slice(n))


DICT_METHODS: dict[str, Callable[..., Any]] = {
    "__getitem__": subscript,
    "copy": _copy,
    "get": _get,
    "items": lambda path, table, /: View(table, "items"),
    "keys": lambda path, table, /: View(table, "keys"),
    "pop": _pop,
    "setdefault": _set_default,
    "update": _set_all,
    "values": lambda path, table, /: View(table, "values"),
}
COUNTER_METHODS: dict[str, Callable[..., Any]] = DICT_METHODS | {
    "most_common": _most_common,
    "subtract": partial(_count_all, -1),
    "total": lambda path, table, /: arithmetic.total(path, View(table, "values")),
    "update": partial(_count_all, 1),
}
