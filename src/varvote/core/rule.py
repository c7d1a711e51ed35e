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
    """A voting rule. Call it on an `Election` to get an `Outcome`. Make one with `@rule`.

    Beside its own parameters, every rule has `pick`: `"all"`, or `"smallest"` or `"largest"` to keep only
    the winning committees of that size.
    """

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
        if variants is None:
            variants = [] if self._incomplete else [""]
        self._variants = tuple(variants)

    @property
    def title(self) -> str:
        """Its name in words, which says so if only the smallest or the largest winners are kept."""
        return super().title + ("" if self.pick == "all" else f", {self.pick} winners")

    def _set(self, values: dict[str, Any]) -> None:
        values = dict(values)
        self.pick = values.pop("pick", self.pick)
        if self.pick not in PICKS:
            raise unknown("pick", str(self.pick), PICKS)
        self.arguments = {**self.arguments, **self._parameters.read(self.name, values, also=("pick",))}

    def __call__(self, election: Election) -> Outcome:
        """The tied winning committees. Raises `RuleError` if the function returns something else."""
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
    """Make a rule of a function from an election to its winners. Write `@rule` or `@rule(...)`.

    The function returns one committee (a collection of candidates' indices or names, possibly empty), several
    tied committees (a collection of those), or an `Outcome`. The first paragraph of its docstring is the
    rule's definition. Its further arguments are the rule's parameters, which a spec can set.

    Args:
        name: Its name in specs and reports. By default, the function's, with hyphens.
        source: Where it was published.
        complexity: How hard its winners are to compute, in a few words.
        parameters: For each parameter that needs one, a reader from `varvote.parameters` to check its value.
        variants: The settings that a report shows by default, such as `["", "q=0.5"]`.
        affordable: A function of the election and the parameters that says whether the rule is likely to
            answer at once. Where it is not, `elect` and `audit` skip the rule unless it was asked for.
        title: Its name in words, for tables and pages. By default it is made from `name`.
        matters: A plain sentence on when it matters.
        note: What its name means elsewhere, if that differs. Each of these three is text, or a function that
            takes the parameters by keyword and gives the text.

    Returns:
        A `Rule`. Call it on an `Election` to get an `Outcome`.

    Examples:
        >>> @rule(title="Near the top")
        ... def near_the_top(election, margin=1):
        ...     top = max(election.scores)
        ...     return {c for c, score in enumerate(election.scores) if score >= top - margin}
        >>> election = Election([{0, 1}, {0}], candidates=3)
        >>> near_the_top(election), near_the_top.using(margin=0)(election)
        (Outcome([{0, 1}]), Outcome([{0}]))
    """
    if function is None:
        return lambda function: Rule(function, **options)
    if not callable(function):
        raise InputError(f"@rule decorates a function. To set a name, write @rule(name={function!r}).")
    return Rule(function, **options)
