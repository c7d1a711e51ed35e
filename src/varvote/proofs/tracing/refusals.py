"""Why a rule cannot be traced, and how to rewrite it."""

from __future__ import annotations

import linecache
from pathlib import PurePath
from typing import NamedTuple

from varvote.core.election import Election


class Place(NamedTuple):
    file: str
    line: int

    @property
    def text(self) -> str:
        return linecache.getline(self.file, self.line).strip()

    def __str__(self) -> str:
        return f"{PurePath(self.file).name}, line {self.line}" + (f": {self.text}" if self.text else "")


class Refusal(Exception):
    """The trace met something that is not known to be safe. It counts only if some election gets there."""

    def __init__(self, what: str, advice: str) -> None:
        super().__init__(what)
        self.what = what
        """A phrase that follows the rule's name, such as "uses try"."""
        self.advice = advice
        self.place: Place | None = None
        """The line in the rule's own file."""
        self.within: Place | None = None
        """The very line, which may be in another file."""
        self.election: Election | None = None
        """One that gets there. It is set once that is established."""


class RuleFails(Refusal):
    """The rule itself seems to raise an error here. Running it on the election will tell."""

    def __init__(self, how: str) -> None:
        super().__init__(f"may fail here ({how})", "Handle that case before this line.")


class Unreachable(Refusal):
    """No election on this path gets here, so the branch is abandoned."""

    def __init__(self) -> None:
        super().__init__("has a branch that the proof lost track of", "Simplify the conditions around it.")


class TooMuchWork(Exception):
    """The trace outgrew its budget. That casts no doubt on smaller numbers of candidates."""

    place: Place | None = None


PLAIN_PYTHON = (
    "Use whole numbers, fractions, lists, sets, dicts and plain functions, with sum, max and sorted."
)


def unsupported(what: str, advice: str = PLAIN_PYTHON) -> Refusal:
    return Refusal(f"uses {what}, which a proof cannot follow", advice)


def not_linear() -> Refusal:
    return Refusal(
        "multiplies or divides one count of voters by another, which the solver cannot decide",
        "Compare counts with fixed multiples of one another, as in 4 * score >= 3 * n.",
    )


class KeepsState(Refusal):
    def __init__(self) -> None:
        super().__init__(
            "changes something that outlives the call, so its answer may depend on earlier calls",
            "Keep everything that changes in the function's own variables, and copy what you need to change.",
        )


def reads_order() -> Refusal:
    return Refusal(
        "may depend on the order of the ballots, or of a set or dict that has no fixed order",
        "In such a loop only add to totals (votes[c] += count, with a Counter), or use sum, max, any or "
        "all. Break ties by the candidates' numbers.",
    )
