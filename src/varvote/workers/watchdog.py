"""Stops an axiom that loops, from inside the process, so that the rest of the job goes on.

A thread looks at the whereabouts ten times a second. Looks that find the same trial under way, and no rule
running, add up to the axiom's own time. Looks are counted, not seconds, so that a suspended machine does not
seem to hang. Past the limit, the thread raises `Overdue` in the axiom. That cannot reach code that is stuck
in C, which the supervising process ends a little later.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from varvote.core.errors import Interruption
from varvote.workers import whereabouts

_LOOK = 0.1
_REPEATED_SHARE = 0.2  # of the limit, for an axiom that has looped already, and may for each rule


class Overdue(Interruption):
    """Raised in an axiom that has run for too long."""


class _Watchdog(threading.Thread):
    def __init__(self, seconds: float) -> None:
        super().__init__(daemon=True)
        self.seconds = seconds
        self.dismissed = threading.Event()
        self._watched = threading.get_ident()
        self._looped: set[int | str] = set()

    def run(self) -> None:
        serial, spent, allowed = -1, 0.0, self.seconds
        while not self.dismissed.wait(_LOOK):
            trial = whereabouts.read(whereabouts.board, whereabouts.AXIOM)
            if trial is None or whereabouts.board[whereabouts.RULE] or self._is_debugged():
                continue
            if trial.serial != serial:
                serial, spent = trial.serial, 0.0
                allowed = self.seconds * (_REPEATED_SHARE if trial.who in self._looped else 1)
            spent += _LOOK
            if spent > max(allowed, 2 * _LOOK):
                self._looped.add(trial.who)
                self._interrupt()

    def _is_debugged(self) -> bool:
        """A person at a debugger's prompt may take as long as they like."""
        debugger = getattr(sys.modules.get("bdb"), "Bdb", None)
        frame = sys._current_frames().get(self._watched)
        while debugger is not None and frame is not None:
            if isinstance(getattr(frame.f_trace, "__self__", None), debugger):
                return True
            frame = frame.f_back
        return False

    def _interrupt(self) -> None:
        import ctypes  # a signal would reach only the main thread, and not on Windows

        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self._watched), ctypes.py_object(Overdue))


@contextmanager
def axioms_stopped_after(seconds: float | None) -> Iterator[None]:
    """Meanwhile, `try_axiom` in this thread gives each trial that long, not counting the rule's calls."""
    if seconds is None:
        yield
        return
    watchdog = _Watchdog(seconds)
    watchdog.start()
    try:
        yield
    finally:
        watchdog.dismissed.set()
