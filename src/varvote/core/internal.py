"""What the rest of the framework may know of the core's objects, beyond their public attributes.

Users never need these, and they may change in any release. They are functions, not attributes, so that they
stay off the public classes. Those on hot paths are `attrgetter`s, which cost no Python call.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import Any, TypeVar

from varvote.core.axiom import Axiom, Finding, RuleFunction, Violation
from varvote.core.ballot_score import _BestTotal
from varvote.core.blocks import Block
from varvote.core.definition import Definition
from varvote.core.election import Election
from varvote.core.outcome import Outcome
from varvote.core.parameters import Parameters
from varvote.core.rule import Rule

D = TypeVar("D", bound=Definition)

# An election is stored as runs: `run_counts[i]` voters in a row cast the bit mask `run_masks[i]`.
run_masks: Callable[[Election], tuple[int, ...]] = attrgetter("_masks")
run_counts: Callable[[Election], tuple[int, ...]] = attrgetter("_counts")
known_scores: Callable[[Election], tuple[int, ...] | None] = attrgetter("_scores")
"""None until they are first asked for."""
given_names: Callable[[Election | Outcome], tuple[str, ...] | None] = attrgetter("_names")
"""None where the candidates are just a, b, c, …"""

# An outcome is the disjoint union of its listed committees, as bit masks, and its blocks.
listed_masks: Callable[[Outcome], frozenset[int]] = attrgetter("_masks")
ordered_masks: Callable[[Outcome], list[int]] = attrgetter("_ordered")
listed_committees: Callable[[Outcome], tuple[frozenset[int], ...]] = attrgetter("_listed")
blocks_of: Callable[[Outcome], tuple[Block, ...]] = attrgetter("_blocks")

function_of: Callable[[Definition], Callable[..., Any]] = attrgetter("_function")
"""The function that was decorated."""
variable_name: Callable[[Definition], str] = attrgetter("_attribute")
"""What that function is called in its own module."""
parameters_of: Callable[[Definition], Parameters] = attrgetter("_parameters")
given_values: Callable[[Definition], Mapping[str, Any]] = attrgetter("_given")
"""The parameters that were set, as they were written, without the defaults."""
attached_forms: Callable[[Definition], Mapping[str, Callable[..., Any]]] = attrgetter("_forms")
"""The functions attached with `.batch`, `.encoding` and `.remark`, by those names."""

reloader_of: Callable[[Definition], tuple[Any, ...] | None] = attrgetter("_reload")
"""For a definition from a user's file: the function that loads it again, and that function's arguments."""

symmetry_of: Callable[[Axiom], str | None] = attrgetter("_symmetry")
scores_suffice: Callable[[Axiom], bool] = attrgetter("_scores_suffice")
is_casewise: Callable[[Axiom], bool] = attrgetter("_casewise")
"""Whether it promises that each item of its loops is a case of its own, and that it has no favourites."""


def form_of(definition: Definition, form: str) -> Callable[..., Any] | None:
    """An attached function with the definition's parameters filled in, if it has one of that name."""
    return definition._form(form)


def with_spec(definition: D, spec: str) -> D:
    """A copy that reports show under this spec."""
    return definition._as(spec)


def ballot_score_of(rule: Definition) -> Callable[..., Any] | None:
    """The score of a rule made with `@ballot_score`, and None for any other rule."""
    function = rule._function
    return function._score if type(function) is _BestTotal else None


def is_affordable(rule: Rule, election: Election) -> bool | None:
    """Whether the rule expects to answer the election at once. None if it does not say."""
    return None if rule._affordable is None else bool(rule._affordable(election, **rule.arguments))


def yielded_by(axiom: Axiom, rule: RuleFunction, election: Election) -> Iterable[Finding]:
    """Faster than calling the axiom, for one that is known to return none of its findings."""
    if axiom.arguments or axiom._incomplete:
        return axiom(rule, election)
    findings: Iterable[Finding] = axiom._function(rule, election)
    return findings


def cited(axiom: Axiom, finding: object, rule: RuleFunction, election: Election) -> Violation:
    """The violation with the outcomes that it rests on. Any other finding is an `InputError`."""
    return axiom._cite(finding, rule, election)


def committee_at(outcome: Outcome, number: int) -> frozenset[int]:
    """Random access, for sampling. With blocks, the order is not that of iteration."""
    return outcome._nth(number)


def picked(outcome: Outcome, pick: str) -> Outcome:
    """All the winners of the least ("smallest") or the greatest ("largest") size."""
    return outcome._picked(pick)
