"""The traced forms of the library's iterators, and of the functions that consume them."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import partial, reduce
from operator import add
from typing import Any

from varvote.proofs.symbolic.formulas import TRUE, Formula, any_of
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import as_truth_value
from varvote.proofs.tracing.cells import Either, resolved
from varvote.proofs.tracing.comparing import equal, is_set, natively, truth
from varvote.proofs.tracing.containers import Body, Stream
from varvote.proofs.tracing.loops import computed_stream, each, opened, spelled_out
from varvote.proofs.tracing.operators import binary
from varvote.proofs.tracing.paths import NOTHING, Path, any_exit
from varvote.proofs.tracing.refusals import RuleFails, TooMuchWork
from varvote.proofs.tracing.subscripts import index_of

_MOST_RESULTS = 50_000


def _found_any(path: Path, iterable: Any, wanted: bool) -> Formula:
    """Looks at every element, where Python stops at the first that decides. That gives a simpler formula."""
    before, found = path.guard, []

    def look(value: Any) -> None:
        is_true = truth(path, value)
        found.append(path.relative(before) & (is_true if wanted else ~is_true))
        if found[-1] is TRUE and len(path.ledgers) == loops:
            path.leave("break")

    loops = len(path.ledgers)
    with path.without_effects():
        path.catch("break", partial(each, path, iterable, look))
    return any_of(found)


def any_true(path: Path, iterable: Any, /) -> Any:
    return as_truth_value(_found_any(path, iterable, True))


def all_true(path: Path, iterable: Any, /) -> Any:
    return as_truth_value(~_found_any(path, iterable, False))


def iterator(path: Path, iterable: Any, /) -> Stream:
    """`iter`."""
    source = opened(path, iterable)
    return source if type(source) is Stream else Stream(path, partial(each, path, source))


def first(path: Path, stream: Any, default: Any = NOTHING, /) -> Any:
    """`next`."""
    if type(stream) is not Stream:
        raise RuleFails("next needs an iterator")
    exits = path.catch("break", partial(each, path, stream, partial(path.leave, "break"), True))
    if default is NOTHING:
        path.require(any_exit(exits), "next finds nothing")
        if not exits:
            raise RuleFails("next finds nothing")
        default = exits.pop().value
    for taken in reversed(exits):
        default = Either(taken.guard, taken.value, default)
    return resolved(path, default)


def numbered(path: Path, /, iterable: Any, start: Any = 0) -> Stream:
    """`enumerate`."""
    if not amounts.is_whole(start):
        raise RuleFails("enumerate starts from a whole number")
    source = opened(path, iterable)

    def feed(body: Body, in_order: bool) -> None:
        before = path.guard
        earlier: list[Formula] = []

        def number(value: Any) -> None:
            place = start
            for reached in map(path.reduced, earlier):
                place = place + 1 if reached is TRUE and type(place) is int else amounts.add(place, reached)
            earlier.append(path.relative(before))
            body((place, value))

        each(path, source, number, in_order=True)

    return Stream(path, feed)


def mapped(path: Path, function: Any, iterable: Any, /, *others: Any) -> Stream:
    source = zipped(path, iterable, *others) if others else opened(path, iterable)

    def feed(body: Body, in_order: bool) -> None:
        each(path, source, lambda value: body(function(*value) if others else function(value)), in_order)

    return Stream(path, feed)


def filtered(path: Path, test: Any, iterable: Any, /) -> Stream:
    source = opened(path, iterable)

    def feed(body: Body, in_order: bool) -> None:
        def offer(value: Any) -> None:
            path.when(truth(path, value if test is None else test(value)), partial(body, value))

        each(path, source, offer, in_order)

    return Stream(path, feed)


def chained(path: Path, iterables: Any, /) -> Stream:
    source = opened(path, iterables)

    def feed(body: Body, in_order: bool) -> None:
        each(path, source, lambda inner: each(path, inner, body, in_order), in_order)

    return Stream(path, feed)


def while_true(path: Path, test: Any, iterable: Any, /) -> Stream:
    """`itertools.takewhile`."""

    def start(values: list[Any]) -> Any:
        return itertools.takewhile(lambda value: path.branch(truth(path, test(value))), values)

    return computed_stream(path, [iterable], start)


def zipped(path: Path, /, *iterables: Any, strict: Any = False) -> Stream:
    is_strict = path.branch(truth(path, strict))
    return computed_stream(path, iterables, lambda *lists: natively(tuple, zip(*lists, strict=is_strict)))


def neighbours(path: Path, iterable: Any, /) -> Stream:
    return computed_stream(path, [iterable], itertools.pairwise)


def backwards(path: Path, sequence: Any, /) -> Stream:
    if type(sequence) is Stream or is_set(sequence) or getattr(sequence, "kind", None) == "outcome":
        raise RuleFails("reversed needs a sequence")
    return computed_stream(path, [sequence], reversed)


def sliced(path: Path, iterable: Any, /, *bounds: Any) -> Stream:
    known = [index_of(path, bound) for bound in bounds]
    natively(itertools.islice, (), *known)
    return computed_stream(path, [iterable], lambda values: itertools.islice(values, *known))


def accumulated(path: Path, /, iterable: Any, func: Any = None, *, initial: Any = None) -> Stream:
    step = partial(binary, path, add) if func is None else func
    return computed_stream(
        path, [iterable], lambda values: itertools.accumulate(values, step, initial=initial)
    )


def grouped(path: Path, /, iterable: Any, key: Any = None) -> Stream:
    """`itertools.groupby`. As in Python, a group is gone once the next one has been reached."""
    source = opened(path, iterable)

    def feed(body: Body, in_order: bool) -> None:
        def groups(values: list[Any]) -> list[tuple[Any, list[Any]]]:
            found: list[tuple[Any, list[Any]]] = []
            for value in values:
                own = value if key is None else key(value)
                if not found or not path.branch(equal(path, found[-1][0], own)):
                    found.append((own, []))
                found[-1][1].append(value)
            return found

        def offer(group: tuple[Any, list[Any]]) -> None:
            members = Stream(path, partial(each, path, tuple(group[1])))
            body((group[0], members))
            members.close()

        each(path, computed_stream(path, [source], groups), offer)

    return Stream(path, feed)


def _eager(path: Path, results: Any) -> Stream:
    listed = tuple(itertools.islice(results, _MOST_RESULTS))
    if len(listed) == _MOST_RESULTS:
        raise TooMuchWork
    return iterator(path, listed)


def selections(choose: Callable[..., Any], path: Path, /, iterable: Any, r: Any = None) -> Stream:
    """`itertools.combinations` or `permutations`."""
    return _eager(path, natively(choose, spelled_out(path, iterable), index_of(path, r)))


def crossed(path: Path, /, *iterables: Any, repeat: Any = 1) -> Stream:
    """`itertools.product`."""
    lists = [spelled_out(path, iterable) for iterable in iterables]
    return _eager(path, natively(itertools.product, *lists, repeat=index_of(path, repeat)))


def reduced(path: Path, function: Any, iterable: Any, initial: Any = NOTHING, /) -> Any:
    """`functools.reduce`."""
    values = spelled_out(path, iterable)
    if initial is not NOTHING:
        values.insert(0, initial)
    if not values:
        raise RuleFails("reduce gets nothing")
    with path.without_effects():
        return reduce(function, values)
