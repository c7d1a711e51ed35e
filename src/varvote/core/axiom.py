"""The one interface of every axiom."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from itertools import islice
from traceback import walk_stack
from types import GeneratorType
from typing import Any, Final, Literal, NamedTuple, overload

from varvote.core.definition import Definition, F, Words
from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.core.outcome import Outcome
from varvote.core.parameters import Reader
from varvote.core.scope import current

RuleFunction = Callable[[Election], Outcome]
_NOTED_CALLERS = 4


class _Held(Enum):
    HELD = "held"


HELD: Final = _Held.HELD
"""An axiom yields this each time its premise arose and its conclusion held."""


@dataclass(slots=True)
class Change:
    """An election derived from the starting one, with words for how. `str(change)` gives the words.

    >>> str(Change(Election([{0}], candidates=1), "the second voter stays away"))
    'the second voter stays away'
    """

    election: Election
    """The changed election."""
    words: str | Callable[[], str]
    """A phrase that fits after "after", or a function that gives one when it is needed."""
    voter: int = -1
    """The voter whose ballot changed, if any."""
    candidate: int = -1
    """The candidate who was flipped, removed or copied, if any."""
    new_index: tuple[int, ...] = ()
    """Where each candidate went, if they moved."""
    labels: tuple[str, ...] | None = None
    """Names to show for the candidates, where they differ from the election's."""

    def __str__(self) -> str:
        return self.words() if callable(self.words) else self.words


class Citation(NamedTuple):
    """An election that a violation rests on, and the rule's outcome there."""

    change: Change
    outcome: Outcome

    @property
    def election(self) -> Election:
        return self.change.election


class Violation:
    """One failure of an axiom: a sentence, and every changed election that it rests on.

    `Axiom.violations` fills `cited` with the starting election and those, each with its outcome.

    Args:
        explanation: One sentence on what went wrong.
        *changes: Each changed election that it rests on, as a `Change` or a plain `Election`.

    Examples:
        >>> Violation("The empty committee wins.").explanation
        'The empty committee wins.'
    """

    def __init__(self, explanation: str, *changes: Change | Election) -> None:
        if not isinstance(explanation, str) or not all(isinstance(c, Change | Election) for c in changes):
            raise InputError(
                "Write Violation(sentence, *changes), where each change is a Change or an Election."
            )
        self.explanation = explanation
        self.changes = tuple(
            c if isinstance(c, Change) else Change(c, "the changed election") for c in changes
        )
        self.cited: tuple[Citation, ...] = ()
        if (scope := current.get()) is not None:
            callers = islice(walk_stack(sys._getframe(1)), _NOTED_CALLERS)
            scope.last_violation = [(frame.f_code, line) for frame, line in callers]

    def __repr__(self) -> str:
        return f"Violation({self.explanation!r})"


Finding = Violation | _Held
Findings = Iterator[Finding]
"""What an axiom's function returns."""


class Axiom(Definition):
    """A requirement on rules. Make one with `@axiom`."""

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        name: str | None = None,
        group: str = "other",
        source: str = "",
        parameters: Mapping[str, Reader] | None = None,
        scores_suffice: bool = False,
        casewise: bool = False,
        symmetry: Literal["voters", "candidates"] | None = None,
        title: Words = "",
        matters: Words = "",
        note: Words = "",
    ) -> None:
        super().__init__(function, ("rule", "election"), name, source, parameters, title, matters, note)
        self.group = group
        self._scores_suffice = scores_suffice
        self._casewise = casewise
        self._symmetry = symmetry

    def __call__(self, rule: RuleFunction, election: Election) -> Generator[Finding]:
        """All the findings: `HELD` or a `Violation` for each case in which the premise arose."""
        if self._incomplete:
            self._parameters.require(self.name, self.arguments)
        arguments = self.arguments
        findings = (
            self._function(rule, election, **arguments) if arguments else self._function(rule, election)
        )
        return self._with_returned(findings)

    def _with_returned(self, findings: Any) -> Generator[Finding]:
        """What the function yields, and then what it returns, so that no finding is lost."""
        if type(findings) is GeneratorType:
            findings = yield from findings
            if findings is None:
                return
        if findings is HELD or isinstance(findings, Violation):
            yield findings
        elif isinstance(findings, Iterable) and not isinstance(findings, str):
            yield from findings
        else:
            raise self._misread(findings)

    def violations(self, rule: RuleFunction, election: Election) -> Iterator[Violation]:
        """Each violation that starts from this election, with the outcomes that it cites.

        Every change is tried, which on a large election may take very long. `audit` takes a time limit.

        Args:
            rule: A `Rule`, or any function from an `Election` to an `Outcome`.
            election: The starting election.
        """
        for finding in self(rule, election):
            if finding is not HELD:
                yield self._cite(finding, rule, election)

    def _cite(self, finding: object, rule: RuleFunction, election: Election) -> Violation:
        if not isinstance(finding, Violation):
            raise self._misread(finding)
        changes = (Change(election, "the starting election"), *finding.changes)
        finding.cited = tuple(Citation(change, rule(change.election)) for change in changes)
        return finding

    def _misread(self, finding: object) -> InputError:
        return InputError(f"The axiom {self.name} gave {finding!r}. It must yield HELD or a Violation.")

    def remark(self, function: F) -> F:
        """Attach a function of a rule that gives a sentence to show where the axiom holds."""
        return self._attach("remark", function)

    def encoding(self, function: F) -> F:
        """Attach the form that `varvote prove` uses."""
        return self._attach("encoding", function)


@overload
def axiom(function: Callable[..., Any], /) -> Axiom: ...
@overload
def axiom(
    *,
    name: str | None = None,
    group: str = "other",
    source: str = "",
    parameters: Mapping[str, Reader] | None = None,
    scores_suffice: bool = False,
    casewise: bool = False,
    symmetry: Literal["voters", "candidates"] | None = None,
    title: Words = "",
    matters: Words = "",
    note: Words = "",
) -> Callable[[Callable[..., Any]], Axiom]: ...
def axiom(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Make an axiom of a function `(rule, election)`. Write `@axiom` or `@axiom(...)`.

    Each time its premise arises, the function yields `HELD` or a `Violation`. It takes changed elections from
    `varvote.changes`. The first paragraph of its docstring is the axiom's definition, and its further
    arguments are its parameters.

    Args:
        name: Its name in specs and reports. By default, the function's, with hyphens.
        group: The heading under which reports show it.
        source: Where it was published.
        parameters: For each parameter that needs one, a reader from `varvote.parameters` to check its value.
        casewise: A promise that each item of a `changes` collection is a case of its own, so that nothing is
            summed, counted or compared across items, and that all voters are treated alike. Its loops may
            then be sampled, and one voter may stand for all who cast that ballot.
        scores_suffice: A promise that, for a rule that reads only scores, two elections with the same number
            of voters and the same scores get the same verdict. The search then tries one of them.
        symmetry: `"voters"` or `"candidates"` for an axiom about renaming, which is searched without any.
        title: Its name in words, for tables and pages. By default it is made from `name`.
        matters: A plain sentence on when it matters.
        note: What its name means elsewhere, if that differs. Each of these three is text, or a function that
            takes the parameters by keyword and gives the text.

    Returns:
        An `Axiom`, for `check`, `report` or `audit`.

    Examples:
        >>> from varvote import get_rule
        >>> @axiom
        ... def someone_wins(rule, election):
        ...     yield HELD if rule(election).least_size else Violation("Nobody wins.")
        >>> list(someone_wins.violations(get_rule("mv"), Election([set()], candidates=2)))
        [Violation('Nobody wins.')]
    """
    if function is None:
        return lambda function: Axiom(function, **options)
    if not callable(function):
        raise InputError(f"@axiom decorates a function. To set a name, write @axiom(name={function!r}).")
    return Axiom(function, **options)
