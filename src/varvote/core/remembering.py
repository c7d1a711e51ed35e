"""Lets an outcome remember its answers, since a search asks a few shared outcomes the same things very often.

Answers are often outcomes with answers of their own, so one outcome that stays alive, in a solver's cache
say, could keep millions. This module therefore owns every table that is in use, and can empty them all.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_MOST_ANSWERS, _MOST_TABLES = 2000, 1 << 16
_tables: list[dict[object, Any]] = []


class Remembering:
    """An immutable object with a table of its answers."""

    @cached_property
    def _answers(self) -> dict[object, Any]:
        return {}

    def _remember(self, key: object, answer: object) -> None:
        if len(self._answers) >= _MOST_ANSWERS:
            self._answers.clear()
        if not self._answers:
            if len(_tables) >= _MOST_TABLES:
                forget_answers()
            _tables.append(self._answers)
        self._answers[key] = answer

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_answers"}


R = TypeVar("R", bound=Remembering)


def forget_answers() -> None:
    while _tables:
        _tables.pop().clear()


def remembered(method: Callable[Concatenate[R, P], T]) -> Callable[Concatenate[R, P], T]:
    """Keeps the method's answers in the object's table."""

    @wraps(method)
    def remembering(self: R, /, *args: P.args, **kwargs: P.kwargs) -> T:
        if kwargs:
            return method(self, *args, **kwargs)
        key = (method, args)
        try:
            answer: T | None = self._answers.get(key)
        except TypeError:  # a list or a set as the argument
            return method(self, *args, **kwargs)
        if answer is None:
            answer = method(self, *args, **kwargs)
            self._remember(key, answer)
        return answer

    return remembering
