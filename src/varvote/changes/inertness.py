"""Whether one pass of a loop can leave a trace in a value that the loop uses. In doubt, it can."""

from __future__ import annotations

import dis
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache
from numbers import Number
from types import BuiltinFunctionType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from varvote.core.axiom import Change
from varvote.core.definition import Definition
from varvote.core.election import Election
from varvote.core.outcome import Outcome

_UNCHANGING = (
    Number, str, bytes, range, frozenset, type(None), Enum, type, ModuleType,
    MappingProxyType, Election, Outcome, Change, Definition,
)  # fmt: skip


def is_inert(value: Any, rule: object, only_read: bool = False, depth: int = 3) -> bool:
    """`rule` is the axiom's rule. `only_read` says that the loop does nothing but read the value itself."""
    if value is rule or isinstance(value, _UNCHANGING):
        return True
    if isinstance(value, BuiltinFunctionType):  # unless it is a method, such as a list's `append`
        return isinstance(value.__self__, _UNCHANGING)
    if depth == 0:
        return False
    parts: Iterable[Any]
    if isinstance(value, tuple) or (only_read and type(value) in (list, set)):
        parts = value
    elif only_read and isinstance(value, dict):
        parts = value.values()
    elif isinstance(value, FunctionType):
        return _is_inert_function(value, rule, depth)
    else:
        # The ballots of a large election, or a collection.
        return isinstance(value, Sequence) and not hasattr(value, "__setitem__")
    return all(is_inert(part, rule, depth=depth - 1) for part in parts)


def _is_inert_function(function: FunctionType, rule: object, depth: int) -> bool:
    code = function.__code__
    if _sets_outer_variables(code):
        return False
    try:
        held = [cell.cell_contents for cell in function.__closure__ or ()]
    except ValueError:  # a variable that is not set yet
        return False
    used = [function.__globals__.get(name) for name in code.co_names]
    if any(isinstance(value, list | set | dict) for value in used):
        return False
    return all(is_inert(value, rule, depth=depth - 1) for value in (*held, *(function.__defaults__ or ())))


@lru_cache(maxsize=256)
def _sets_outer_variables(code: CodeType) -> bool:
    return any(
        step.opname == "STORE_GLOBAL" or (step.opname == "STORE_DEREF" and step.argval in code.co_freevars)
        for step in dis.get_instructions(code)
    )
