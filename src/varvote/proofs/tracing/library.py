"""The functions of Python and its standard library that a trace can follow.

Each stands for one real object, found by identity, and accepts no more than the real one does. Whatever is
not in `MODELS` is refused, so an unknown count never reaches code that could look at it unseen.
"""

from __future__ import annotations

import builtins
import collections
import functools
import heapq
import itertools
import math
import operator
import statistics
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from types import BuiltinFunctionType
from typing import Any

from varvote.core.outcome import Outcome
from varvote.proofs.tracing import amounts, arithmetic, iterating, outcomes
from varvote.proofs.tracing.amounts import as_truth_value
from varvote.proofs.tracing.comparing import equal, less, natively, truth
from varvote.proofs.tracing.containers import ListValue, is_plain
from varvote.proofs.tracing.dicts import dict_from_keys, new_counter, new_defaultdict, new_dict
from varvote.proofs.tracing.loops import collected, spelled_out
from varvote.proofs.tracing.operators import binary, checked, length, new_set
from varvote.proofs.tracing.paths import NOTHING, Path
from varvote.proofs.tracing.refusals import Refusal, RuleFails, unsupported
from varvote.proofs.tracing.routines import Routine
from varvote.proofs.tracing.sorting import extreme, sorted_list
from varvote.proofs.tracing.subscripts import subscript
from varvote.solvers import check_time, follow_ties


def _extreme(highest: bool, path: Path, /, *values: Any, key: Any = None, default: Any = NOTHING) -> Any:
    if len(values) != 1 and default is not NOTHING:
        raise RuleFails("max and min take a default only with a collection")
    return extreme(path, values[0] if len(values) == 1 else values, key, highest, default)


def _sorted(path: Path, iterable: Any, /, *, key: Any = None, reverse: Any = False) -> ListValue:
    return sorted_list(path, iterable, key, reverse)


def _first_few(falling: bool, path: Path, /, n: Any, iterable: Any, key: Any = None) -> Any:
    if not amounts.is_whole(n) or path.possible(less(path, n, 1)):
        raise unsupported("nlargest or nsmallest of none", "Use a slice of sorted(...).")
    return subscript(path, sorted_list(path, iterable, key, falling), slice(n))


def _range(path: Path, /, *bounds: Any) -> Any:
    return natively(range, *(amounts.definite(path, bound) for bound in bounds))


def _isinstance(path: Path, value: Any, kinds: Any, /) -> bool:
    wanted = kinds if type(kinds) is tuple else (kinds,)
    if not is_plain(value) or not all(
        type(kind) is Routine and isinstance(kind.real, type) for kind in wanted
    ):
        raise Refusal("asks for the type of a value", "Leave that test out: counts are always ints.")
    return isinstance(value, tuple(kind.real for kind in wanted))


def _text(path: Path, value: Any = "", /) -> str:
    if not is_plain(value) or type(value) in (tuple, frozenset):
        raise unsupported("a count or a collection as text", "Compare numbers as numbers.")
    return str(value)


def _on_plain_numbers(function: Callable[..., Any], path: Path, /, *numbers: Any) -> Any:
    """A function of `math` that has no traced form."""
    for number in numbers:
        if type(number) is amounts.Amount and not (amounts.is_whole(number) and number.is_bounded):
            advice = "Compare counts with fixed multiples of one another."
            raise unsupported(f"math.{function.__name__} of a count", advice)
    known = [amounts.definite(path, number) for number in numbers]
    if not all(amounts.is_number(number) and abs(number) <= 100_000 for number in known):
        raise RuleFails("a number of moderate size is needed")
    return checked(natively(function, *known))


def _item_getter(path: Path, first: Any, /, *more: Any) -> Routine:
    def get(collection: Any, /) -> Any:
        found = tuple(subscript(path, collection, index) for index in (first, *more))
        return found if more else found[0]

    return Routine(get)


def partial_call(path: Path, function: Any, /, *given: Any, **options: Any) -> Routine:
    if not callable(function):
        raise RuleFails("partial needs a function")
    return Routine(lambda *more, **others: function(*given, *more, **(options | others)))


def _print(path: Path, /, *values: Any) -> None:
    """Printing cannot change the winners."""


def _operator(operation: Any, path: Path, one: Any, other: Any, /) -> Any:
    return binary(path, operation, one, other)


_BUILTINS: dict[str, Callable[..., Any]] = {
    "abs": arithmetic.absolute,
    "all": iterating.all_true,
    "any": iterating.any_true,
    "bool": lambda path, value=False, /: as_truth_value(truth(path, value)),
    "dict": new_dict,
    "divmod": arithmetic.quotient_and_remainder,
    "enumerate": iterating.numbered,
    "filter": iterating.filtered,
    "float": arithmetic.as_float,
    "frozenset": lambda path, iterable=(), /: new_set(path, "frozenset", iterable),
    "int": arithmetic.as_int,
    "isinstance": _isinstance,
    "iter": iterating.iterator,
    "len": length,
    "list": lambda path, iterable=(), /: collected(path, iterable),
    "map": iterating.mapped,
    "max": partial(_extreme, True),
    "min": partial(_extreme, False),
    "next": iterating.first,
    "pow": partial(_operator, operator.pow),
    "print": _print,
    "range": _range,
    "reversed": iterating.backwards,
    "round": arithmetic.nearest,
    "set": lambda path, iterable=(), /: new_set(path, "set", iterable),
    "sorted": _sorted,
    "str": _text,
    "sum": arithmetic.total,
    "tuple": lambda path, iterable=(), /: tuple(spelled_out(path, iterable)),
    "zip": iterating.zipped,
}
_PLAIN_MATH = [
    "comb",
    "exp",
    "factorial",
    "gcd",
    "isqrt",
    "lcm",
    "log",
    "log10",
    "log2",
    "perm",
    "pow",
    "sqrt",
]
_OPERATORS = ["add", "and_", "floordiv", "mod", "mul", "or_", "sub", "truediv", "xor"]
_BY_MODULE: dict[Any, dict[str, Any]] = {
    builtins: _BUILTINS,
    collections: {"Counter": new_counter, "defaultdict": new_defaultdict},
    functools: {"partial": partial_call, "reduce": iterating.reduced},
    heapq: {"nlargest": partial(_first_few, True), "nsmallest": partial(_first_few, False)},
    itertools: {
        "accumulate": iterating.accumulated,
        "chain": lambda path, /, *iterables: iterating.chained(path, iterables),
        "combinations": partial(iterating.selections, itertools.combinations),
        "groupby": iterating.grouped,
        "islice": iterating.sliced,
        "pairwise": iterating.neighbours,
        "permutations": partial(iterating.selections, itertools.permutations),
        "product": iterating.crossed,
        "takewhile": iterating.while_true,
    },
    math: {
        "ceil": partial(arithmetic.whole, "ceil"),
        "floor": partial(arithmetic.whole, "floor"),
        "fsum": arithmetic.float_total,
        "isclose": arithmetic.is_close,
        "trunc": partial(arithmetic.whole, "trunc"),
        **{name: partial(_on_plain_numbers, getattr(math, name)) for name in _PLAIN_MATH},
    },
    operator: {
        "itemgetter": _item_getter,
        "eq": lambda path, one, other, /: as_truth_value(equal(path, one, other)),
        "ge": lambda path, one, other, /: as_truth_value(less(path, other, one, or_equal=True)),
        "gt": lambda path, one, other, /: as_truth_value(less(path, other, one)),
        "le": lambda path, one, other, /: as_truth_value(less(path, one, other, or_equal=True)),
        "lt": lambda path, one, other, /: as_truth_value(less(path, one, other)),
        "neg": arithmetic.negative,
        **{name: partial(_operator, getattr(operator, name)) for name in _OPERATORS},
    },
    statistics: {
        "fmean": arithmetic.float_mean,
        "mean": arithmetic.mean,
        "median": arithmetic.median,
        "median_high": partial(arithmetic.middle, 1),
        "median_low": partial(arithmetic.middle, 0),
    },
}


def _is_genuine(real: Any, module: Any, name: str) -> bool:
    """False for something that was put in the library's place before this module was loaded."""
    code = getattr(real, "__code__", None)
    if code is not None:
        return real.__globals__ is vars(module) and code.co_name == name
    origin = getattr(real, "__module__", "").lstrip("_")
    return type(real) in (type, BuiltinFunctionType) and (origin, real.__name__) == (module.__name__, name)


MODELS: dict[int, tuple[Any, Callable[..., Any]]] = {
    id(real): (real, model)
    for module, models in _BY_MODULE.items()
    for name, model in models.items()
    if _is_genuine(real := getattr(module, name), module, name)
}
"""By the real object's id: that object, and its traced form, which takes the path first."""
MODELS[id(Fraction)] = Fraction, arithmetic.fraction
MODELS[id(follow_ties)] = follow_ties, outcomes.followed_ties
MODELS[id(check_time)] = check_time, lambda path, /: None
MODELS[id(Outcome)] = Outcome, outcomes.outcome_of

CLASS_METHODS: dict[tuple[int, str], Callable[..., Any]] = {
    (id(Outcome), "choosing"): outcomes.choosing,
    (id(Outcome), "top"): outcomes.top,
    (id(dict), "fromkeys"): dict_from_keys,
    (id(itertools.chain), "from_iterable"): iterating.chained,
}
