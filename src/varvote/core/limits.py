"""A deadline that reaches solvers and axioms without passing through a rule's signature."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from varvote.core.errors import InputError

_deadline: ContextVar[float] = ContextVar("varvote_deadline", default=math.inf)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make solvers stop after that long, with the best committee so far. An outer limit still applies."""
    if seconds is not None and not seconds >= 0:
        raise InputError(f"A time limit is a number of seconds, 0 or more, not {seconds!r}.")
    token = _deadline.set(min(_deadline.get(), math.inf if seconds is None else time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    """Infinite without a limit, and negative once it has passed."""
    return _deadline.get() - time.monotonic()
