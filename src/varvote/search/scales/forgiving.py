"""Numbers on which rounding has no effect, for running a rule as its author meant it.

A `Whole` is an integer and a `Forgiving` is a float, and arithmetic on them gives more of them. Two of them
that differ only as much as rounding could explain count as equal. Unlike fractions they survive roots,
logarithms and plain floats, so a rule runs on them unchanged.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

_TOLERANCE = 1e-13  # hundreds of times the error of one operation, and far below any real difference of votes


class Forgiveness:
    """Counts the times that rounding was undone. If it stays the same, a rule ran as it always does."""

    times = 0


def all_but_equal(one: Any, other: Any) -> bool:
    return bool(one != other and math.isclose(one, other, rel_tol=_TOLERANCE))


def _forgives(one: Any, other: Any) -> bool:
    close = all_but_equal(one, other)
    Forgiveness.times += close
    return close


class Whole(int):
    """An integer whose quotients are forgiving."""


class Forgiving(float):
    """A float that ignores rounding."""

    def __hash__(self) -> int:
        return hash(float(f"{self:.10g}"))


def forgiving(value: Any) -> Any:
    """The number as a `Whole` or a `Forgiving`. Anything else is left as it is."""
    if type(value) is int:
        return Whole(value)
    if not isinstance(value, float):
        return value
    # 7.000000000000001 becomes 7.0, for the sake of `ceil`, `int` and whatever else cannot be intercepted.
    short = float(f"{value:.9g}")
    return Forgiving(short if _forgives(float(value), short) else value)


def plain(value: Any) -> Any:
    if isinstance(value, Whole):
        return int(value)
    return float(value) if isinstance(value, Forgiving) else value


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool) -> Callable[[Any, Any], Any]:
    def method(own: Any, other: Any) -> Any:
        left, right = (plain(other), plain(own)) if reflected else (plain(own), plain(other))
        result = operation(left, right)
        if isinstance(result, float):
            cancelled = {operator.sub: right, operator.add: -right}.get(operation)
            if cancelled is not None and _forgives(left, cancelled):
                result = 0.0
            elif operation is operator.floordiv and right:
                result = float(math.floor(forgiving(left / right)))
        return forgiving(result)

    return method


def _comparison(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def method(own: Forgiving, other: Any) -> Any:
        if isinstance(other, int | float) and _forgives(float(own), plain(other)):
            return operation(0, 0)
        return operation(float(own), plain(other))

    return method


def _unary(operation: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda own: forgiving(operation(plain(own)))


for _kind in (Whole, Forgiving):
    for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow"):
        setattr(_kind, f"__{_name}__", _arithmetic(getattr(operator, _name), reflected=False))
        setattr(_kind, f"__r{_name}__", _arithmetic(getattr(operator, _name), reflected=True))
    for _name in ("neg", "abs"):
        setattr(_kind, f"__{_name}__", _unary(getattr(operator, _name)))
for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    setattr(Forgiving, f"__{_name}__", _comparison(getattr(operator, _name)))
