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
    """An election derived from the starting one, with words for how."""

    election: Election
    words: str | Callable[[], str]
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
        """The raw findings: `HELD` or a `Violation` for each case in which the premise arose."""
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
        """Each violation that starts from this election, with the outcomes that it cites."""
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
    """Make an axiom of a function `(rule, election)` that yields `HELD` or a `Violation` for each case.

    `scores_suffice` promises that, for a rule that reads only scores, two elections with the same number
    of voters and the same scores get the same verdict; the search then tries one of them. `symmetry`
    marks the axiom whose passing lets the search rename voters, or candidates.
    """
    if function is None:
        return lambda function: Axiom(function, **options)
    if not callable(function):
        raise InputError(f"@axiom decorates a function. To set a name, write @axiom(name={function!r}).")
    return Axiom(function, **options)
