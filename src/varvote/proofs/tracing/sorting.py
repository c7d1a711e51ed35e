"""`sorted`, `max` and `min`.

Bare numbers are sorted without any decision: the k-th of them is a term (see `symbolic.terms`). Where the
order carries something else along, such as candidates sorted by their scores, there is a path for each order,
and ties fall exactly as in Python.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from varvote.proofs.symbolic import terms
from varvote.proofs.symbolic.formulas import TRUE, Formula, all_of, any_of
from varvote.proofs.symbolic.terms import ONE, ZERO, not_negative
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.cells import merged
from varvote.proofs.tracing.comparing import is_set, less, natively, truth
from varvote.proofs.tracing.containers import ListValue, is_plain
from varvote.proofs.tracing.loops import (
    Before,
    Item,
    Items,
    arrangement,
    collected,
    each,
    from_items,
    items_of,
    spelled_out,
    unknown_order,
)
from varvote.proofs.tracing.paths import NOTHING, Path
from varvote.proofs.tracing.refusals import Refusal, RuleFails, TooMuchWork, Unreachable

Key = Callable[[Any], Any] | None
_MOST_ORDERED = 6  # more elements have too many orders to try, unless they are the candidates


def _comparable(path: Path, key: Any) -> Any:
    """The key, if keys of its kind have a total order. A list becomes a tuple that starts with a mark."""
    if is_set(key):
        raise Refusal("sorts sets, which have no total order", "Sort by key=sorted or key=len.")
    if type(key) is ListValue:
        key = ("list", *spelled_out(path, key))
    elif type(key) is tuple:
        key = ("tuple", *key)
    else:
        return key
    return tuple(_comparable(path, part) for part in key)


def _keyed(path: Path, iterable: Any, key: Key) -> tuple[Items, list[Any]]:
    """The elements, and their keys."""
    pairs = ListValue(path)

    def pair(value: Any) -> None:
        pairs.append(path, (value, _comparable(path, value if key is None else key(value))))

    each(path, iterable, pair)
    items, is_ordered = items_of(path, pairs)
    values = [item._replace(value=item.value[0]) for item in items]
    return Items(values, is_ordered), [item.value[1] for item in items]


def _precedence(path: Path, keys: Sequence[Any], falling: bool, is_ordered: bool) -> Before:
    """Whether element i ends up before element j. Equal keys keep their order."""
    was_before = None if is_ordered else unknown_order(path, len(keys))

    @cache
    def before(i: int, j: int) -> Formula:
        if i > j:
            return ~before(j, i)
        first, second = (keys[j], keys[i]) if falling else (keys[i], keys[j])
        not_after = ~less(path, second, first)
        return not_after if was_before is None else less(path, first, second) | (not_after & was_before(i, j))

    return before


def _are_bare_numbers(values: Sequence[Any]) -> bool:
    """Whether they can be ranked as terms, in which it is never seen which of two equal values was taken."""
    return all(map(amounts.is_quantity, values))


def _note_close_floats(path: Path, values: Sequence[Any]) -> None:
    if amounts.kind_of_one(values) == amounts.FLOAT:
        path.search.uses_floats = True


def _ranked(path: Path, values: Sequence[Any], places: Sequence[int]) -> list[Any]:
    tops, bottom, _ = amounts.over_one_bottom(values)
    _note_close_floats(path, values)
    return [amounts.made(terms.ranked(tops, place), bottom, amounts.kind_of_one(values)) for place in places]


def sorted_list(path: Path, iterable: Any, key: Key, reverse: Any) -> ListValue:
    if not (amounts.is_whole(reverse) or type(reverse) in (bool, Formula)):
        raise RuleFails("reverse must be true or false")
    falling = path.branch(truth(path, reverse))
    found, keys = _keyed(path, collected(path, iterable), key)
    items = found.items
    if any(item.times is not ONE for item in items):
        return _in_runs(path, items, key, falling)
    if all(map(is_plain, keys)) and (found.is_ordered or len(set(keys)) == len(keys)):
        order = natively(sorted, range(len(keys)), key=keys.__getitem__, reverse=falling)
        return from_items(path, [items[place] for place in order])
    is_rankable = key is None and len(items) <= terms.MOST_RANKED and _are_bare_numbers(found.values)
    if len(items) > max(path.search.m, _MOST_ORDERED) and not is_rankable:
        raise TooMuchWork
    there = [place for place, item in enumerate(items) if path.branch(item.present)]
    values, keys = [items[place].value for place in there], [keys[place] for place in there]
    if key is None and 0 < len(values) <= terms.MOST_RANKED and _are_bare_numbers(values):
        places = range(len(values))
        return ListValue(path, _ranked(path, values, places if falling else places[::-1]))
    order = arrangement(path, len(keys), _precedence(path, keys, falling, found.is_ordered))
    return ListValue(path, [values[place] for place in order])


def _in_runs(path: Path, items: Sequence[Item], key: Key, falling: bool) -> ListValue:
    """One whole number for each voter, such as the ballot's length, as runs of equal numbers."""
    if key is not None or any(type(item.value) is not int for item in items):
        raise Refusal("sorts the ballots", "Count the voters of each kind, from election.tally.")
    lengths = dict.fromkeys(sorted((item.value for item in items), reverse=falling), ZERO)
    for item in items:
        lengths[item.value] += terms.only_if(item.present, item.times)
    return from_items(path, [Item(not_negative(run - 1), value, run) for value, run in lengths.items()])


def extreme(path: Path, iterable: Any, key: Key, highest: bool, default: Any = NOTHING) -> Any:
    """`max` or `min`."""
    found, keys = _keyed(path, iterable, key)
    choose = partial(_extreme, path, found, keys, key is None, highest)
    anything = any_of(item.present for item in found.items)
    if default is NOTHING:
        path.require(anything, "it takes the max or min of nothing")
        return choose()
    best = path.when(anything, choose)
    return default if best is NOTHING else merged(path, anything, best, default)


def _extreme(path: Path, found: Items, keys: Sequence[Any], is_own_key: bool, highest: bool) -> Any:
    items = found.items
    if not items:
        raise Unreachable
    is_certain = all(item.present is TRUE for item in items)
    if is_certain and all(map(is_plain, keys)) and (found.is_ordered or len(set(keys)) == len(keys)):
        return items[natively(max if highest else min, range(len(keys)), key=keys.__getitem__)].value
    if is_own_key and _are_bare_numbers(keys):
        if is_certain and len(keys) <= terms.MOST_RANKED:
            return _ranked(path, keys, [0 if highest else len(keys) - 1])[0]
        if is_certain:
            tops, bottom, _ = amounts.over_one_bottom(keys)
            sign = 1 if highest else -1
            _note_close_floats(path, keys)
            best = terms.highest([top * sign for top in tops]) * sign
            return amounts.made(best, bottom, amounts.kind_of_one(keys))
        return _extreme_number(path, items, highest)
    before = _precedence(path, keys, highest, found.is_ordered)
    firsts = [
        item.present & all_of(~other.present | before(i, j) for j, other in enumerate(items) if j != i)
        for i, item in enumerate(items)
    ]
    chosen = path.select([*firsts, ~any_of(item.present for item in items)])
    if chosen == len(items):
        raise Unreachable
    return items[chosen].value


def _extreme_number(path: Path, items: Sequence[Item], highest: bool) -> Any:
    values = [item.value for item in items]
    tops, bottom, _ = amounts.over_one_bottom(values)
    _note_close_floats(path, values)
    # Many ballots share one value, such as their length, and then one piece does for them all.
    offered: dict[object, tuple[Formula, Any]] = {}
    for item, top in zip(items, tops, strict=True):
        earlier = offered.get(top.key())
        offered[top.key()] = (item.present if earlier is None else item.present | earlier[0]), top
    sign = 1 if highest else -1
    pieces = [
        (
            present
            & all_of(~there | not_negative((top - rival) * sign) for there, rival in offered.values()),
            top,
        )
        for present, top in offered.values()
    ]
    nothing = ~any_of(item.present for item in items)
    return amounts.made(terms.choice([*pieces, (nothing, ZERO)]), bottom, amounts.kind_of_one(values))
