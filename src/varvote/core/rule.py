"""The one interface of every rule."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, overload

from varvote.core.answers import as_outcome
from varvote.core.definition import Definition, F, Words
from varvote.core.election import Election
from varvote.core.errors import InputError, UnreadableAnswer, unknown
from varvote.core.outcome import Outcome
from varvote.core.parameters import Reader
from varvote.core.scope import current

PICKS = ("all", "smallest", "largest")


class Rule(Definition):
    """A voting rule. Call it on an `Election` to get an `Outcome`. Make one with `@rule`."""

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        name: str | None = None,
        source: str = "",
        complexity: str = "",
        parameters: Mapping[str, Reader] | None = None,
        variants: Sequence[str] | None = None,
        affordable: Callable[..., bool] | None = None,
        title: Words = "",
        matters: Words = "",
        note: Words = "",
    ) -> None:
        super().__init__(function, ("election",), name, source, parameters, title, matters, note)
        if "pick" in self._parameters.readers:
            raise InputError(f"{self.name} has a parameter called pick, which every rule has. Rename it.")
        self.complexity = complexity
        self.pick = "all"
        self._affordable = affordable
        self._variants = tuple(variants if variants is not None else [] if self._incomplete else [""])

    @property
    def title(self) -> str:
        return super().title + ("" if self.pick == "all" else f", {self.pick} winners")

    def _set(self, values: dict[str, Any]) -> None:
        values = dict(values)
        self.pick = values.pop("pick", self.pick)
        if self.pick not in PICKS:
            raise unknown("pick", str(self.pick), PICKS)
        self.arguments = {**self.arguments, **self._parameters.read(self.name, values, also=("pick",))}

    def __call__(self, election: Election) -> Outcome:
        if not isinstance(election, Election):
            raise InputError(
                f"{self.spec} takes an Election, not a {type(election).__name__}. "
                "Build one with Election(ballots, candidates=...) or read(...)."
            )
        if self._incomplete:
            self._parameters.require(self.name, self.arguments)
        # A search's shortcuts are for the axiom's loops. The rule's own use of `changes` gets none of them.
        lifted = current.set(None)
        try:
            outcome = as_outcome(self._function(election, **self.arguments), election)
        except UnreadableAnswer as error:
            error.blame(self.name)
            raise
        finally:
            current.reset(lifted)
        if self.pick != "all":
            outcome = outcome._picked(self.pick)
        return outcome._named(election._names) if election._names else outcome

    def batch(self, function: F) -> F:
        """Attach a numpy form, for a rule whose winners are `Outcome.top(scores, sizes)`.

        It gets `(ranked, voters, **parameters)`, where `ranked` has one row of falling scores for each
        election, and returns booleans with one more column: whether the top 0, 1, …, m win.
        """
        return self._attach("batch", function)

    def encoding(self, function: F) -> F:
        """Attach the form that `varvote prove` uses."""
        return self._attach("encoding", function)


@overload
def rule(function: Callable[..., Any], /) -> Rule: ...
@overload
def rule(
    *,
    name: str | None = None,
    source: str = "",
    complexity: str = "",
    parameters: Mapping[str, Reader] | None = None,
    variants: Sequence[str] | None = None,
    affordable: Callable[..., bool] | None = None,
    title: Words = "",
    matters: Words = "",
    note: Words = "",
) -> Callable[[Callable[..., Any]], Rule]: ...
def rule(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Make a rule of a function from an election to its winners.

    The first paragraph of the docstring is the rule's definition. Further arguments are its parameters;
    `parameters` may give each a reader that checks its value. `variants` lists the settings that a
    report shows by default, such as `["", "q=0.5"]`.
    """
    if function is None:
        return lambda function: Rule(function, **options)
    if not callable(function):
        raise InputError(f"@rule decorates a function. To set a name, write @rule(name={function!r}).")
    return Rule(function, **options)
