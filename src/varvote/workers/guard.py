"""Calls a rule so that whatever it does wrong becomes a `Fault`."""

from __future__ import annotations

import contextlib
import sys
import traceback
from types import FrameType
from typing import Any, NoReturn

from varvote.core.election import Election
from varvote.core.errors import Interruption, LimitReached, OutOfTime, UnreadableAnswer, VarvoteError
from varvote.core.internal import function_of
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.core.watching import copy_for_rule, is_altered, is_unread
from varvote.workers import printing
from varvote.workers.faults import Fault, Faulted, Frames
from varvote.workers.whereabouts import RULE, put_up, take_down


class Guard:
    """A rule that gets a copy of each election, and raises `Faulted` instead of anything else.

    `LimitReached` passes through: it is an honest answer. `slot` is the rule's place among those of its job,
    by which a hang or a crash is laid to it.
    """

    def __init__(self, rule: Rule, slot: int = 0) -> None:
        self.rule = rule
        self.slot = slot
        self.read_ballots = False
        """False while every answer so far came from the scores and the number of voters alone."""
        self.printed: list[str] = []
        """The first lines that the rule printed in a pool's job."""

    def __call__(self, election: Election) -> Outcome:
        copy = copy_for_rule(election, not self.read_ballots)
        if printing.pending:  # an axiom's
            printing.pending.clear()
        put_up(RULE, self.slot, election)
        try:
            outcome = self.rule(copy)
        except (LimitReached, KeyboardInterrupt, Interruption):
            # Whether there is an answer at all may have depended on the ballots.
            self.read_ballots = not is_unread(copy)
            raise
        except BaseException as error:
            self._fail_with(error, election)
        finally:
            take_down(RULE)
            if printing.pending:
                printing.take_printed(self.printed)
        if is_altered(copy, election):
            self._fail("altered", "altered its election. Work on a copy of what you need.", election)
        if not self.read_ballots:
            # A solver's outcome is lazy, and may read the ballots later.
            self.read_ballots = not is_unread(copy) or type(outcome) is not Outcome
        return outcome

    def twice(self, election: Election) -> Outcome:
        """The outcome, after a second call has given the same."""
        return self.again(election, self(election))

    def again(self, election: Election, first: Outcome) -> Outcome:
        second = self(election)
        if first != second:
            answers = f"gave {_shown(election, first)} and then {_shown(election, second)}"
            advice = "Return all tied committees instead of choosing."
            self._fail("inconsistent", f"{answers} for the same election. {advice}", election)
        return first

    def _fail(self, kind: str, message: str, election: Election, frames: Frames = ()) -> NoReturn:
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

    def _return_line(self, election: Election) -> Frames:
        """A bad answer leaves no traceback in the rule, so call it again and see where it returns."""
        code = getattr(function_of(self.rule), "__code__", None)
        found = []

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


class ExactGuard(Guard):
    """Takes a committee that a solver has not proved for no answer, since no verdict may rest on a guess."""

    def __call__(self, election: Election) -> Outcome:
        outcome = super().__call__(election)
        if not outcome.optimal:
            raise OutOfTime("The solver did not prove a winner in time.")
        return outcome


def _shown(election: Election, outcome: Outcome) -> str:
    committees, complete = outcome.first(3)
    return " or ".join(map(election.label, committees)) + ("" if complete else " or …")
