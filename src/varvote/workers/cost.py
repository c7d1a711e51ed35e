"""The one cost meter: how many lines of Python a call runs.

Efforts are amounts of work, so that one seed gives one report on any machine and under any load. A clock
would break that, and a count of lines does not. Work inside C, such as a solver's, counts as one line, so
a caller keeps a generous time limit as a net underneath.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Container
from types import FrameType
from typing import Any, TypeVar

from varvote.core.errors import Interruption

T = TypeVar("T")


class _OverBudget(Interruption):
    """Ends the call that is being measured."""


def lines_run(
    call: Callable[[], object],
    most: int,
    files: Container[str] | None = None,
    seen: set[tuple[str, int]] | None = None,
) -> int | None:
    """The lines that `call()` runs, or None if they are more than `most`, in which case it is ended there.

    With `files`, only the lines of those files count. `seen` gains the file and the number of each line that
    counted, so that the same call can measure coverage.

    Whatever the call raises passes through. Imports and caches that fill on first use count too, so for a
    figure that does not depend on earlier jobs, make a similar call first.

    >>> lines_run(lambda: sum(x for x in range(10)), most=100) < 100
    True
    >>> lines_run(lambda: sum(x for x in range(10**12)), most=100) is None
    True
    """
    lines = 0

    def count(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal lines
        if files is not None and event == "call" and frame.f_code.co_filename not in files:
            return None
        lines += 1
        if lines > most:
            raise _OverBudget
        if seen is not None and event == "line":
            seen.add((frame.f_code.co_filename, frame.f_lineno))
        return count

    earlier = sys.gettrace()  # a debugger's, or a coverage tool's
    try:
        sys.settrace(count)
        call()
    except _OverBudget:
        return None
    finally:
        sys.settrace(earlier)
    # A bare `except:` in the call may have swallowed the interruption.
    return lines if lines <= most else None


def unmetered(call: Callable[[], T]) -> T:
    """Makes the call without counting its lines, for a part of a measured call that is charged otherwise."""
    meter = sys.gettrace()
    sys.settrace(None)
    try:
        return call()
    finally:
        sys.settrace(meter)
