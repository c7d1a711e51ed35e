"""Going through a collection whose elements may be absent, repeated, or in an unknown order.

Where the order is unknown and does matter, a few elements are tried in every order. The order is then given
by unknowns of its own, and the trace is accepted only if the winners turn out not to depend on them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula, Linear, all_of, unknown
from varvote.proofs.symbolic.terms import ONE
from varvote.proofs.tracing.cells import Ledger
from varvote.proofs.tracing.containers import (
    Body,
    Collection,
    ListValue,
    Slot,
    Stream,
    Table,
    View,
    is_orderly,
)
from varvote.proofs.tracing.paths import NOTHING, Path
from varvote.proofs.tracing.refusals import RuleFails, reads_order, unsupported

_MOST_ARRANGED = 5  # elements that are tried in every order
_LONGEST = 20_000
Before = Callable[[int, int], Formula]


class Item(NamedTuple):
    present: Formula
    value: Any
    times: Linear = ONE


class Items(NamedTuple):
    """What a collection holds at one moment."""

    items: list[Item]
    is_ordered: bool

    @property
    def is_definite(self) -> bool:
        """Whether each element is there exactly once."""
        return all(item.present is TRUE and item.times is ONE for item in self.items)

    @property
    def values(self) -> list[Any]:
        return [item.value for item in self.items]


def _owner(iterable: Any) -> Collection | None:
    owner = iterable.table if type(iterable) is View else iterable
    return owner if isinstance(owner, Collection) else None


def _element(path: Path, iterable: Any, slot: Slot) -> Any:
    if type(iterable) is ListValue:
        return slot.load(path)
    if type(iterable) is Table or iterable.part == "keys":
        return slot.key
    return slot.load(path) if iterable.part == "values" else (slot.key, slot.load(path))


def _readers(path: Path, iterable: Any) -> Items:
    """The elements as functions that fetch them, since a loop may change later ones."""
    if (owner := _owner(iterable)) is not None:
        found = [
            Item(present, partial(_element, path, iterable, slot), slot.times)
            for slot in owner.listed(path)
            if (present := path.reduced(slot.present)) is not FALSE
        ]
        return Items(found, owner.is_ordered)
    if type(iterable) not in (tuple, range, str, frozenset):
        raise RuleFails("it loops over something that is no collection")
    if type(iterable) is range and iterable[_LONGEST:]:
        raise unsupported("a very long range", "Loop over the candidates instead.")
    is_ordered, values = True, iterable
    if type(iterable) is frozenset:
        is_ordered = is_orderly(iterable)
        values = iterable if is_ordered else sorted(iterable, key=repr)
    return Items([Item(TRUE, partial(_same, value)) for value in values], is_ordered)


def _same(value: Any) -> Any:
    return value


def each(path: Path, iterable: Any, body: Body, in_order: bool = False) -> None:
    """Calls `body` on each element, under the condition that it is there.

    With `in_order`, the calls come in the real order even where the body's effects would not show it.
    """
    if type(iterable) is Stream:
        iterable.drain(path, body, in_order)
        return
    owner, (items, is_ordered) = _owner(iterable), _readers(path, iterable)
    version = owner and owner.version

    def turn(item: Item) -> None:
        path.search.spend(1)
        body(item.value())
        if owner is not None and owner.version != version and path.guard is not FALSE:
            raise unsupported("a collection that changes while it is looped over", "Loop over a copy of it.")

    is_repeated = any(item.times is not ONE for item in items)
    if is_repeated or (len(items) > 1 and not is_ordered):
        if not in_order and path.places[-1] not in path.search.order_sensitive:
            _in_any_order(path, items, turn)
            return
        items = _in_every_order(path, items)
    for item in items:
        if path.guard is FALSE:
            break
        path.when(item.present, partial(turn, item))


def _in_any_order(path: Path, items: Sequence[Item], turn: Callable[[Item], None]) -> None:
    loop, before, pending, ledger = path.places[-1], path.guard, len(path.exits), Ledger(path)
    path.ledgers.append(ledger)
    try:
        for item in items:
            ledger.begin_turn(path, item.times)
            path.when(item.present, partial(path.attempt, partial(turn, item)))
            path.guard = before  # any turn may come before the one that left the loop
    finally:
        path.ledgers.pop()
    for grown in ledger.close(path, loop, path.exits[pending:]):
        assert isinstance(grown, Collection)
        if grown.kind not in ("set", "frozenset"):
            grown.is_ordered = False
    path.resume(before, pending)


def unknown_order(path: Path, count: int) -> Before:
    """Whether element i comes before element j, in an order about which nothing is known."""
    path.arrangements += 1
    path.search.order_read_at = path.search.order_read_at or path.place_to_show()
    names = [f"order{path.arrangements}_{place}" for place in range(count)]
    path.search.order_unknowns.update(names)
    turns = list(map(unknown, names))
    return lambda i, j: turns[i] <= turns[j] if i < j else turns[i] < turns[j]


def _in_every_order(path: Path, items: Sequence[Item]) -> list[Item]:
    if len(items) > _MOST_ARRANGED or any(item.times is not ONE for item in items):
        raise reads_order()
    there = [item._replace(present=TRUE) for item in items if path.branch(item.present)]
    return [there[place] for place in arrangement(path, len(there), unknown_order(path, len(there)))]


def arrangement(path: Path, count: int, before: Before) -> list[int]:
    """Decides the order of that many elements, given a strict total order on them."""
    left, order = list(range(count)), []
    while left:
        firsts = [all_of(before(i, j) for j in left if j != i) for i in left]
        order.append(left.pop(path.select(firsts)))
    return order


def collected(path: Path, iterable: Any, in_order: bool = False) -> ListValue:
    """`list(iterable)`."""
    result = ListValue(path)
    each(path, iterable, partial(result.append, path), in_order)
    return result


def items_of(path: Path, iterable: Any) -> Items:
    if type(iterable) is tuple:
        return Items([Item(TRUE, value) for value in iterable], True)
    if type(iterable) is Stream:
        iterable = collected(path, iterable)
    readers, is_ordered = _readers(path, iterable)
    path.search.spend(len(readers))
    items = [item._replace(value=path.when(item.present, item.value)) for item in readers]
    return Items([item for item in items if item.value is not NOTHING], is_ordered or len(items) < 2)


def from_items(path: Path, items: Iterable[Item], is_ordered: bool = True) -> ListValue:
    result = ListValue(path)
    result.slots = [Slot(result, item.value, item.present, item.times) for item in items]
    result.is_ordered = is_ordered
    return result


def spelled_out(path: Path, iterable: Any) -> list[Any]:
    """The elements in their real order, with a path for each way in which they can be present."""
    items, is_ordered = items_of(path, iterable)
    if not is_ordered or any(item.times is not ONE for item in items):
        items = _in_every_order(path, items)
    return [item.value for item in items if path.branch(item.present)]


def opened(path: Path, iterable: Any) -> Any:
    """`iter(iterable)`. Python's iterators notice a later change of size, each in its own way."""
    owner = _owner(iterable)
    if owner is None:
        if type(iterable) not in (tuple, range, str, frozenset, Stream):
            raise RuleFails("it loops over something that is no collection")
        return iterable
    version = owner.version

    def feed(body: Body, in_order: bool) -> None:
        if owner.version != version:
            raise unsupported("a collection that changes while it is looped over", "Loop over a copy of it.")
        each(path, iterable, body, in_order)

    return Stream(path, feed)


def computed_stream(path: Path, sources: Sequence[Any], compute: Callable[..., Iterable[Any]]) -> Stream:
    """An iterator over `compute(*lists)`, such as `zip`, where the lists hold the sources' elements.

    Python would fetch them one by one between the consumer's turns. Here they are fetched first, which is the
    same provided that the consumer changes nothing that the fetching reads.
    """
    iterators = [opened(path, source) for source in sources]

    def feed(body: Body, in_order: bool) -> None:
        ledger = Ledger(path, is_loop=False)
        path.ledgers.append(ledger)
        try:
            ledger.begin_turn(path)
            with path.without_effects():
                results = tuple(compute(*(spelled_out(path, iterator) for iterator in iterators)))
            ledger.begin_turn(path)
            each(path, results, body)
        finally:
            path.ledgers.pop()
        if not ledger.only_reads_are_shared():
            raise unsupported("a collection that changes while it is looped over", "Loop over a copy of it.")

    return Stream(path, feed)
