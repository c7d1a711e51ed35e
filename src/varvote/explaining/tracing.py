"""Runs a rule on traced scores, and makes sure that it cannot tell them from whole numbers.

A rule could tell by asking for a score's type or identity, or by catching the error of an operation that a
`Traced` lacks. So each function that runs is inspected first. It may name only values and built-ins that are
known to be harmless, and may not catch, import, match a class or test identity. Anything else gives up.
"""

from __future__ import annotations

import builtins
import dis
import fractions
import itertools
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import CodeType, FrameType, FunctionType, GeneratorType
from typing import Any

from varvote import core
from varvote.core.election import Election, from_masks
from varvote.core.internal import given_names, run_counts, run_masks
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.explaining.traced import Condition, Traced, Untraceable, in_order, traced_scores

_HARMLESS = [
    abs, all, any, bool, dict, enumerate, filter, frozenset, len, list, map, next, range, reversed, set, sum,
    tuple, zip, fractions.Fraction, Outcome, math, math.ceil, math.floor, itertools, itertools.accumulate,
    itertools.pairwise,
]  # fmt: skip
_PLAIN_TYPES = (int, float, bool, str, type(None), range, fractions.Fraction, Traced, Election, Outcome)
_REFUSED_STEPS = {"PUSH_EXC_INFO", "IMPORT_NAME", "MATCH_CLASS", "LOAD_BUILD_CLASS", "LOAD_NAME"}


def conditions_for(rule: Rule, election: Election, outcome: Outcome) -> set[Condition] | None:
    """Conditions on the scores under which the outcome stays this one. None if the rule cannot be followed.

    The rule must have given that outcome on this election without reading its ballots.
    """
    noted: set[Condition] = set()
    scores: Any = traced_scores(election.scores, noted)
    masks, counts = run_masks(election), run_counts(election)
    traced = from_masks(election.n_candidates, masks, counts, given_names(election), scores)
    try:
        with _ordering_lazily(), _inspecting():
            again = rule(traced)
        return noted if again == outcome else None
    except (Untraceable, Exception):
        return None


@contextmanager
def _inspecting() -> Iterator[None]:
    def on_event(frame: FrameType, event: str, _: object) -> None:
        if event == "call" and not _is_trusted(frame):
            _inspect(frame)

    earlier = sys.getprofile()
    sys.setprofile(on_event)
    try:
        yield
    finally:
        sys.setprofile(earlier)


def _is_trusted(frame: FrameType | None) -> bool:
    """The standard library is trusted as far as its caller is."""
    while frame is not None:
        file = frame.f_code.co_filename
        if _is_own(file):
            return True
        makes_named_tuple = frame.f_globals.get("_tuple_new") is tuple.__new__
        if not (_is_standard(file) or makes_named_tuple):
            break
        frame = frame.f_back
    return False


@lru_cache(maxsize=256)
def _is_own(file: str) -> bool:
    """These files do look at types, but only to refuse a `Traced` or to hand an operation over to it."""
    return file == fractions.__file__ or Path(file).parent in (
        Path(core.__file__).parent,
        Path(__file__).parent,
    )


@lru_cache(maxsize=256)
def _is_standard(file: str) -> bool:
    library = Path(fractions.__file__).parent
    return file.startswith("<frozen ") or Path(file).parent in (library, library / "collections")


def _inspect(frame: FrameType) -> None:
    """At the start of a call, the locals are its arguments and the variables of its closure."""
    named = [frame.f_globals.get(name, frame.f_builtins.get(name)) for name in _global_names(frame.f_code)]
    # A comprehension's argument, named ".0", is an iterator that inspected code has made.
    own = [value for name, value in frame.f_locals.items() if name != ".0"]
    if not all(map(_is_harmless, [*named, *own])):
        raise Untraceable


@lru_cache(maxsize=256)
def _global_names(code: CodeType) -> list[str]:
    """The global names that the code reads. Gives up on any step that could tell a `Traced` from a number."""
    steps = list(dis.get_instructions(code))
    for before, step in itertools.pairwise(steps):
        is_none = before.opname == "LOAD_CONST" and before.argval is None and not step.is_jump_target
        if step.opname in _REFUSED_STEPS or (step.opname == "IS_OP" and not is_none):
            raise Untraceable
    if any(name.startswith("__") for name in code.co_names):
        raise Untraceable
    return [step.argval for step in steps if step.opname == "LOAD_GLOBAL"]


def _is_harmless(value: Any) -> bool:
    if type(value) in _PLAIN_TYPES or any(value is known for known in _HARMLESS):
        return True
    if type(value) is dict:
        return all(map(_is_harmless, value.items()))
    if type(value) in (list, tuple, set, frozenset):
        return all(map(_is_harmless, value))
    # Python code is inspected when it runs.
    if isinstance(value, Rule | GeneratorType):
        return True
    return type(value) is FunctionType and not vars(value)


@contextmanager
def _ordering_lazily() -> Iterator[None]:
    """Replaces `sorted`, `max` and `min`. On anything but traced values they work as before."""
    real: dict[str, Callable[..., Any]] = {"sorted": sorted, "max": max, "min": min}

    def lazy_sorted(values: Any, /, **options: Any) -> Any:
        listed = list(values)
        ordered = None if options.keys() - {"reverse"} else in_order(listed)
        if ordered is None:
            return real["sorted"](listed, **options)
        return ordered[::-1] if options.get("reverse") else ordered

    def extreme(name: str, place: int) -> Callable[..., Any]:
        def lazy_extreme(*values: Any, **options: Any) -> Any:
            if len(values) != 1:
                return real[name](*values, **options)
            listed = list(values[0])
            ordered = None if "key" in options else in_order(listed)
            return real[name](listed, **options) if ordered is None else ordered[place]

        return lazy_extreme

    vars(builtins).update(sorted=lazy_sorted, max=extreme("max", -1), min=extreme("min", 0))
    try:
        yield
    finally:
        vars(builtins).update(real)
