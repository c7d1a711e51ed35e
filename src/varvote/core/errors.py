"""The errors that varvote raises on purpose. Each message names the cause and the fix."""

from collections.abc import Iterable
from difflib import get_close_matches


class VarvoteError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(VarvoteError, ValueError):
    """A wrong call or unreadable input."""


class RuleError(VarvoteError):
    """A rule did not give a usable answer."""


class UnreadableAnswer(RuleError):
    """What a rule returned is no committee, or no score."""

    def __init__(self, phrase: str, rule_name: str = "") -> None:
        super().__init__(phrase, rule_name)
        self.phrase = phrase
        """What follows the rule's name in the message."""
        self.rule_name = rule_name

    def blame(self, rule_name: str) -> None:
        """Name the rule, unless one that it called is named already."""
        self.rule_name = self.rule_name or rule_name
        self.args = self.phrase, self.rule_name

    def __str__(self) -> str:
        return f"{self.rule_name} {self.phrase}"


class LimitReached(VarvoteError):
    """The exact answer was not reached within a time or size limit."""


class OutOfTime(LimitReached):
    """The time limit passed. More time could settle the question, unlike with the other limits."""


class TooManyTies(LimitReached):
    """The tied committees are too many to list."""


class TooManyChanges(LimitReached):
    """The changes of an election, or the steps of an axiom, are too many to go through."""


class Interruption(BaseException):
    """Ends a user's function from outside. It is no `Exception`, so that the function cannot swallow it."""


def unknown(kind: str, given: str, known: Iterable[str], otherwise: str = "") -> InputError:
    """The error for a mistyped name, with the nearest right one."""
    names = list(known)
    by_folded = {name.casefold(): name for name in names}
    folded = given.casefold().replace("_", "-")
    near = get_close_matches(folded, by_folded, n=1, cutoff=0.5)
    near = near or [name for name in by_folded if folded and folded in name]
    parts = [f"Unknown {kind} {given!r}."]
    if near:
        parts.append(f"Did you mean {by_folded[near[0]]!r}?")
    more = ", …" if len(names) > 20 else "."
    parts.append(otherwise or f"Allowed: {', '.join(names[:20])}{more}")
    return InputError(" ".join(parts))
