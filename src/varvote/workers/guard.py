"""Calls a rule so that whatever it does wrong becomes a `Fault`."""

from __future__ import annotations

import contextlib
import io
import marshal
import mmap
import sys
import threading
import traceback
from itertools import count
from types import FrameType
from typing import Any, NoReturn

from varvote.core.election import Election, from_masks
from varvote.core.errors import Interruption, LimitReached, UnreadableAnswer, VarvoteError
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.workers.faults import Fault, Faulted

CRUMB_BYTES = 1 << 16
crumb: mmap.mmap | bytearray = bytearray(CRUMB_BYTES)
"""The call under way. In a worker this is shared memory, which the supervisor reads after a failure."""
_calls = count()


class PrintRecorder(io.TextIOWrapper):
    """Stands in for stdout, and keeps the first thing printed with the place that printed it."""

    first: tuple[str, tuple[tuple[str, int], ...]] | None = None

    def __init__(self) -> None:
        super().__init__(_Sink(), encoding="utf-8")

    def write(self, text: str) -> int:
        if PrintRecorder.first is None and text and threading.current_thread() is threading.main_thread():
            PrintRecorder.first = text, tuple((f.filename, f.lineno or 0) for f in traceback.extract_stack())
        return len(text)


class _Sink(io.BytesIO):
    def write(self, data: Any) -> int:
        return len(data)


class _Watched(Election):
    """Holds back the ballots until they are asked for, which shows whether a rule reads only scores."""

    __slots__ = ("_unread",)
    _unread: Election | None

    def __getattr__(self, name: str) -> Any:
        if name not in ("_masks", "_counts") or self._unread is None:
            raise AttributeError(f"'Election' object has no attribute {name!r}")
        self._masks, self._counts, self._unread = self._unread._masks, self._unread._counts, None
        return getattr(self, name)


_Watched.__name__ = _Watched.__qualname__ = "Election"  # as a user's error messages should call it


def _watched(election: Election) -> _Watched:
    copy = object.__new__(_Watched)
    copy._m, copy._n, copy._names, copy._scores = election._m, election._n, election._names, election.scores
    copy._ballots = copy._tally = copy._score_key = copy._score_row = copy._class_row = None
    copy._unread = election
    return copy


class Guard:
    """A rule that gets a copy of each election, and raises `Faulted` instead of anything else.

    `LimitReached` passes through: it is an honest answer.
    """

    def __init__(self, rule: Rule, slot: int = 0, may_print: bool = False) -> None:
        self.rule = rule
        self.slot = slot
        self.may_print = may_print
        self.read_ballots = False
        """False while every answer so far came from the scores and the number of voters alone."""

    def __call__(self, election: Election) -> Outcome:
        m, masks, counts, scores = election._m, election._masks, election._counts, election._scores
        watching = not self.read_ballots
        copy = _watched(election) if watching else from_masks(m, masks, counts, election._names, scores)
        fits = len(masks) <= 500 and m <= 500
        note = marshal.dumps((next(_calls), self.slot, m, masks if fits else (), counts if fits else ()))
        crumb[: len(note)] = note
        if PrintRecorder.first is not None:
            PrintRecorder.first = None
        try:
            outcome = self.rule(copy)
        except (LimitReached, KeyboardInterrupt, Interruption):
            raise
        except BaseException as error:
            self._fail_with(error, election)
        finally:
            crumb[0] = 0
        if PrintRecorder.first is not None and not self.may_print:
            text, frames = PrintRecorder.first
            advice = "It is called many thousand times, so remove the print."
            self._fail("printed", f"printed {text[:80]!r}. {advice}", election, frames)
        unread = watching and getattr(copy, "_unread", None) is not None
        if (
            copy._m != m
            or copy._n != election._n
            or (copy._scores is not None and copy._scores != election.scores)
            or (not unread and (copy._masks is not masks or copy._counts is not counts))
        ):
            self._fail("altered", "altered its election. Work on a copy of what you need.", election)
        # A solver's outcome is lazy, and may read the ballots later.
        self.read_ballots = not unread or type(outcome) is not Outcome
        return outcome

    def twice(self, election: Election) -> Outcome:
        return self.again(election, self(election))

    def again(self, election: Election, first: Outcome) -> Outcome:
        second = self(election)
        if first != second:
            answers = (
                f"gave {_shown(election, first)} and then {_shown(election, second)} for the same election"
            )
            self._fail(
                "inconsistent", f"{answers}. Return all tied committees instead of choosing.", election
            )
        return first

    def _fail(self, kind: str, message: str, election: Election, frames: Any = ()) -> NoReturn:
        raise Faulted(Fault(kind, message, election, self.slot, tuple(frames))) from None

    def _fail_with(self, error: BaseException, election: Election) -> NoReturn:
        frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        text = str(error)[:500]
        if isinstance(error, UnreadableAnswer) and error.rule_name == self.rule.name:
            self._fail("nonsense", error.phrase[:500], election, self._return_line(election))
        if isinstance(error, SystemExit):
            self._fail("exited", f"called exit({text}). Return a committee instead.", election, frames)
        name = "an error" if isinstance(error, VarvoteError) else type(error).__name__
        self._fail("raised", f"raised {name}" + (f": {text}" if text else ""), election, frames)

    def _return_line(self, election: Election) -> list[tuple[str, int]]:
        code, found = getattr(self.rule._function, "__code__", None), []

        def note_return(frame: FrameType, event: str, _: Any) -> None:
            if event == "return" and frame.f_code is code:
                found.append((frame.f_code.co_filename, frame.f_lineno))

        earlier = sys.getprofile()
        sys.setprofile(note_return)
        try:
            with contextlib.suppress(Exception, SystemExit):
                self.rule(election)
        finally:
            sys.setprofile(earlier)
        return found


def _shown(election: Election, outcome: Outcome) -> str:
    committees, complete = outcome.first(3)
    return " or ".join(map(election.label, committees)) + ("" if complete else " or …")
