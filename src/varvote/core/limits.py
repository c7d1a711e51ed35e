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
    """Within the block, solvers stop after that long, with the best committee so far.

    Such an outcome has `optimal` false. A loop over `varvote.changes` raises `LimitReached` instead.

    Args:
        seconds: Counted from now, or None for no further limit. An outer limit still applies.

    Examples:
        >>> from varvote import Election, get_rule
        >>> with time_limit(10):
        ...     get_rule("mrc")(Election([{0}, {0, 1}], candidates=2)).optimal
        True
    """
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
