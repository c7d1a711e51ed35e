"""Specs (`name:key=value,key=value`) and the parameters of rules and axioms."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from varvote.core.errors import InputError, unknown

Reader = Callable[[Any], Any]
"""Turns a spec's text or a Python value into the argument, or raises ValueError saying what is allowed."""

_NUMBER = re.compile(r"[+-]?(\d{1,50}/\d{1,50}|(\d{1,50}\.?\d{0,50}|\.\d{1,50})(e[+-]?\d{1,2})?)", re.I)


class MissingParameters(InputError):
    """A spec leaves out parameters that have no default."""

    def __init__(self, message: str, names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.names = tuple(names)


def exact(value: Any) -> Fraction:
    """Read a number without rounding it.

    Args:
        value: a number, or its text as a decimal, a fraction or a percentage. A float counts as the
            decimal that it prints as, so 0.9 is 9/10.

    Returns:
        The number. Anything else raises ValueError, with words for what is allowed.

    >>> exact(0.9), exact("9/10"), exact("12.5%")
    (Fraction(9, 10), Fraction(9, 10), Fraction(1, 8))
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Real | Decimal):
        text = str(value).strip()
        digits = text.removesuffix("%").rstrip()
        if _NUMBER.fullmatch(digits):
            with suppress(ZeroDivisionError):
                return Fraction(digits) / 100 if _is_percentage(text) else Fraction(digits)
    raise ValueError("a number, such as 0.9, 9/10 or 90%")


def _is_percentage(value: Any) -> bool:
    return isinstance(value, str) and value.rstrip().endswith("%")


def proportion(value: Any) -> Fraction:
    """Read an exact number from 0 to 1.

    Args:
        value: anything that `exact` reads.

    Returns:
        The number. Anything else raises ValueError, with words for what is allowed.

    >>> proportion("25%")
    Fraction(1, 4)
    """
    with suppress(ValueError):
        if 0 <= (number := exact(value)) <= 1:
            return number
    raise ValueError("a number from 0 to 1, such as 0.9, 9/10 or 90%")


def positive_whole(value: Any) -> int:
    """Read a count of 1 or more.

    Args:
        value: anything that `exact` reads, but a percentage: whoever writes size=100% does not mean 1.

    Returns:
        The count. Anything else raises ValueError, with words for what is allowed.

    >>> positive_whole("3")
    3
    """
    with suppress(ValueError):
        number = exact(value)
        if number.denominator == 1 and number >= 1 and not _is_percentage(value):
            return int(number)
    raise ValueError("a whole number, 1 or more")


def _guess(value: Any) -> Any:
    """For a parameter without a reader: numbers become exact, true and false booleans."""
    if not isinstance(value, str):
        return value
    try:
        number = exact(value)
    except ValueError:
        return {"true": True, "false": False}.get(value.lower(), value)
    return int(number) if number.denominator == 1 else number


def _reader_like(default: Any) -> Reader:
    if isinstance(default, bool) or not isinstance(default, Real):
        return _guess

    def number(value: Any) -> Any:
        exact(value)
        return _guess(value)

    return number


def split_spec(spec: str) -> tuple[str, dict[str, str]]:
    """An item without `=` continues the value before it, which is how a table is written: `f=0,4`."""
    name, colon, rest = spec.strip().partition(":")
    values: dict[str, str] = {}
    key = None
    for item in rest.split(",") if colon else ():
        if "=" in item:
            key, _, value = (part.strip() for part in item.partition("="))
            if key in values:
                raise InputError(f"{spec!r} sets {key} twice. Set it once.")
            values[key] = value
        elif key is None:
            raise InputError(
                f"Cannot read {spec!r}. Write name or name:key=value,key=value, as in csa:q=0.9."
            )
        else:
            values[key] += "," + item.strip()
    return name.strip(), values


def join_spec(name: str, values: Mapping[str, Any]) -> str:
    def shown(value: Any) -> str:
        if callable(value):
            return str(getattr(value, "__name__", "function"))
        return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)

    return name + (":" if values else "") + ",".join(f"{key}={shown(v)}" for key, v in values.items())


class Parameters:
    """The arguments that a function takes after its leading fixed ones."""

    def __init__(self, function: Callable[..., Any], leading: tuple[str, ...], readers: Mapping[str, Reader]):
        found = list(inspect.signature(function).parameters.values())
        positional = [p for p in found if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
        if len(positional) < len(leading) and not any(p.kind is p.VAR_POSITIONAL for p in found):
            name = getattr(function, "__name__", "the function")
            raise InputError(f"{name} must start with these arguments: def {name}({', '.join(leading)}).")
        own = [p for p in found[len(leading) :] if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
        self.defaults = {p.name: p.default for p in own if p.default is not p.empty}
        self.readers = {p.name: readers.get(p.name) or _reader_like(p.default) for p in own}

    def read(self, owner: str, values: Mapping[str, Any], also: tuple[str, ...] = ()) -> dict[str, Any]:
        arguments = {}
        for key, value in values.items():
            if key not in self.readers:
                known = [*self.readers, *also]
                raise unknown(f"{owner} parameter", key, known, "" if known else "It takes none.")
            try:
                arguments[key] = self.readers[key](value)
            except ValueError as allowed:
                raise InputError(f"{join_spec(owner, {key: value})}: {key} must be {allowed}.") from None
        return arguments

    def missing(self, arguments: Mapping[str, Any]) -> list[str]:
        return [key for key in self.readers if key not in arguments and key not in self.defaults]

    def allowed(self, key: str) -> str:
        try:
            self.readers[key](None)
        except ValueError as allowed:
            return str(allowed)
        return "any value"

    def require(self, owner: str, arguments: Mapping[str, Any]) -> None:
        if missing := self.missing(arguments):
            wanted = " and ".join(f"{key} ({self.allowed(key)})" for key in missing)
            example = join_spec(owner, dict.fromkeys(missing, "…"))
            raise MissingParameters(f"{owner} needs {wanted}. Write {example}", missing)
