"""The values of a sweep, read and written exactly."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Context, Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

from varvote.core.errors import InputError
from varvote.core.parameters import exact

MOST_VALUES = 10_000


def as_text(value: Any) -> str:
    """As a spec writes it: 0.29 and not 29/100, but 1/3."""
    if isinstance(value, Fraction):
        decimal = Context(prec=30).divide(Decimal(value.numerator), Decimal(value.denominator))
        return f"{decimal:f}" if Fraction(decimal) == value else str(value)
    if isinstance(value, list | tuple):
        return ",".join(map(as_text, value))
    return str(getattr(value, "__name__", "function") if callable(value) else value)


def as_plain(value: Any) -> int | float | str:
    """As JSON holds it."""
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else float(value)
    return value if type(value) is int else as_text(value)


def read_values(name: str, given: Any) -> list[Any]:
    """One value or several, each once, with numbers as fractions. Text is `a,b,c` or `first:last:step`."""
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
    # One more than is allowed shows that they are too many, even from an endless iterator.
    entries = list(islice(given, MOST_VALUES + 1)) if several else [given]
    values: dict[str | int, Any] = {}
    for entry in entries:
        for value in _expanded(name, entry):
            # Two functions may share a name, and so a text.
            values.setdefault(id(value) if callable(value) else as_text(value), value)
    if not 1 <= len(values) <= MOST_VALUES:
        raise InputError(f"Give {name} from 1 to {MOST_VALUES:,} values.")
    return list(values.values())


def _expanded(name: str, entry: Any) -> Iterator[Any]:
    if not isinstance(entry, str):
        yield _value(entry)
        return
    for part in entry.split(","):
        if ":" in part:
            yield from _range(name, part)
        else:
            yield _value(part)


def _value(given: Any) -> Any:
    with suppress(ValueError):
        # Arithmetic such as numpy's arange leaves 0.15000000000000002 where 0.15 was meant.
        return exact(f"{given:.14g}" if isinstance(given, float) else given)
    return given.strip() if isinstance(given, str) else given


def _range(name: str, text: str) -> list[Fraction]:
    lacks_step = text.count(":") == 1
    try:
        first, last, step = map(exact, (f"{text}:1" if lacks_step else text).split(":"))
    except ValueError:
        raise InputError(
            f"Cannot read {name}={text}. Write a range as first:last:step, such as 0.05:0.95:0.05."
        ) from None
    if step <= 0 or last < first:
        raise InputError(f"The range {name}={text} must rise. Write first:last:step with a step above 0.")
    if lacks_step and (last - first).denominator != 1:
        raise InputError(f"The range {name}={text} needs a step, as in 0.05:0.95:0.05.")
    if (steps := (last - first) // step) >= MOST_VALUES:
        raise InputError(f"The range {name}={text} has over {MOST_VALUES:,} values. Take a larger step.")
    return [first + at * step for at in range(steps + 1)]


def read_whole(name: str, value: Any, least: int, most: int) -> int:
    with suppress(ValueError):
        if (number := exact(value)).denominator == 1 and least <= number <= most:
            return int(number)
    raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {as_text(value)!r}.")
