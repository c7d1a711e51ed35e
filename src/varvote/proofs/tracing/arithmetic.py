"""The traced forms of the library's functions on numbers. On plain numbers, each calls the real one."""

from __future__ import annotations

import math
import operator
from fractions import Fraction
from functools import reduce
from typing import Any

from varvote.proofs.symbolic.formulas import Formula
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import FLOAT, FRACTION, amount, as_truth_value, is_number, made
from varvote.proofs.tracing.cells import merged
from varvote.proofs.tracing.comparing import equal, less, natively
from varvote.proofs.tracing.containers import is_plain
from varvote.proofs.tracing.loops import collected, items_of
from varvote.proofs.tracing.operators import binary, checked, length
from varvote.proofs.tracing.paths import Path
from varvote.proofs.tracing.refusals import RuleFails, unsupported
from varvote.proofs.tracing.sorting import extreme, sorted_list
from varvote.proofs.tracing.subscripts import subscript


def _of_kind(value: Any, kind: int) -> Any:
    number = amount(value)
    return made(number.top, number.bottom, kind)


def negative(path: Path, value: Any, /) -> Any:
    return natively(operator.neg, value) if is_plain(value) else amounts.add(0, value, -1)


def absolute(path: Path, value: Any, /) -> Any:
    if is_plain(value):
        return natively(abs, value)
    number = amounts.add(0, value)
    return merged(path, less(path, number, 0), negative(path, number), number)


def as_int(path: Path, value: Any = 0, /) -> Any:
    return natively(int, value) if is_plain(value) else amounts.round_to_whole(path, value, "trunc")


def as_float(path: Path, value: Any = 0.0, /) -> Any:
    return checked(natively(float, value)) if is_plain(value) else _of_kind(value, FLOAT)


def whole(how: str, path: Path, value: Any, /) -> Any:
    """`math.floor`, `ceil` or `trunc`."""
    return (
        natively(getattr(math, how), value) if is_plain(value) else amounts.round_to_whole(path, value, how)
    )


def nearest(path: Path, /, number: Any, ndigits: Any = None) -> Any:
    """`round`."""
    if is_plain(number) and is_plain(ndigits):
        return natively(round, number, ndigits)
    if ndigits is None:
        return amounts.round_to_whole(path, number, "nearest")
    if type(ndigits) is not int or abs(ndigits) > 12:
        raise unsupported("round with such a number of digits")
    scale = Fraction(10) ** ndigits
    rounded = amounts.round_to_whole(path, amounts.multiply(number, scale), "nearest")
    return _of_kind(amounts.multiply(rounded, 1 / scale), amount(number).kind)


def quotient_and_remainder(path: Path, one: Any, other: Any, /) -> tuple[Any, Any]:
    if not (is_number(one) and is_number(other)):
        raise RuleFails("divmod needs numbers")
    return binary(path, operator.floordiv, one, other), binary(path, operator.mod, one, other)


def fraction(path: Path, /, numerator: Any = 0, denominator: Any = None) -> Any:
    if is_plain(numerator) and is_plain(denominator):
        return natively(Fraction, numerator, denominator)
    parts = numerator, 1 if denominator is None else denominator
    if any(amount(part).kind == FLOAT for part in parts):
        raise unsupported("a Fraction of a float", "Write Fraction(a, b) with whole numbers.")
    return _of_kind(amounts.divide(path, *parts, whole_gives=FRACTION), FRACTION)


def total(path: Path, iterable: Any, /, start: Any = 0) -> Any:
    """`sum`."""
    found = items_of(path, iterable)
    if not all(map(is_number, [start, *found.values])):
        raise unsupported("sum on something other than numbers", "Use a comprehension with two for clauses.")
    if found.is_definite and found.is_ordered and all(map(is_plain, [start, *found.values])):
        return checked(sum(found.values, start))
    if type(start) is not int and amount(start).kind == amounts.WHOLE and not amounts.is_whole(start):
        raise unsupported("a truth value as the start of a sum")
    parts = [amounts.only_if(item.present, item.value, item.times) for item in found.items]
    result = reduce(amounts.add, parts, start)
    if not found.is_ordered and amount(result).kind == FLOAT:
        path.search.uses_floats = path.search.adds_floats_in_order = True
    return result


def float_total(path: Path, iterable: Any, /) -> Any:
    """`math.fsum`."""
    return _of_kind(total(path, iterable), FLOAT)


def float_mean(path: Path, /, data: Any) -> Any:
    """`statistics.fmean`."""
    values = collected(path, data)
    return amounts.divide(path, float_total(path, values), length(path, values))


def mean(path: Path, /, data: Any) -> Any:
    values = collected(path, data)
    return amounts.divide(path, total(path, values), length(path, values))


def _middle_two(path: Path, data: Any) -> tuple[Any, Any, Formula]:
    """The low and the high median, and whether they are one element."""
    values = sorted_list(path, data, None, False)
    size = length(path, values)
    path.require(less(path, 0, size), "it takes the median of nothing")
    low, high = (binary(path, operator.floordiv, end, 2) for end in (amounts.add(size, -1), size))
    return subscript(path, values, low), subscript(path, values, high), equal(path, low, high)


def middle(which: int, path: Path, /, data: Any) -> Any:
    """`statistics.median_low` if `which` is 0, and `median_high` if it is 1."""
    return _middle_two(path, data)[which]


def median(path: Path, /, data: Any) -> Any:
    low, high, is_one = _middle_two(path, data)
    between = path.when(
        ~is_one, lambda: binary(path, operator.truediv, binary(path, operator.add, low, high), 2)
    )
    return merged(path, is_one, path.when(is_one, lambda: low), between)


def is_close(path: Path, /, a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0.0) -> Any:
    if not (is_plain(rel_tol) and is_plain(abs_tol)):
        raise unsupported("a tolerance that depends on the election")
    natively(math.isclose, 0, 0, rel_tol=rel_tol, abs_tol=abs_tol)
    if is_plain(a) and is_plain(b):
        return natively(math.isclose, a, b, rel_tol=rel_tol, abs_tol=abs_tol)
    slack = [amounts.multiply(absolute(path, value), float(rel_tol)) for value in (a, b)]
    distance = absolute(path, amounts.add(a, b, -1))
    return as_truth_value(~less(path, extreme(path, (*slack, abs_tol), None, True), distance))
