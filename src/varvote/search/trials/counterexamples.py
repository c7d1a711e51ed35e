"""Turns a witness into a counterexample, verified afresh."""

from __future__ import annotations

from varvote.core.axiom import Axiom, RuleFunction, Violation
from varvote.core.catalogue import installed
from varvote.core.definition import Definition
from varvote.core.election import as_code
from varvote.core.errors import TooManyChanges
from varvote.core.internal import function_of, given_values, reloader_of, variable_name
from varvote.core.rule import Rule
from varvote.core.scope import Demand, Scope
from varvote.search.cells import Counterexample, Step
from varvote.search.trials.driver import Witness, try_axiom

_LISTED_WINNERS = 64
_REPLAYED_VOTERS = 20_000


def verified(
    rule: Rule, axiom: Axiom, witness: Witness, minimal: bool, ask: RuleFunction | None = None
) -> Counterexample | None:
    """Run the axiom again with nothing remembered. None if it shows no violation."""
    scope = witness.scope()
    trial = try_axiom(axiom, ask or rule, witness.election, scope)
    if not trial.violations:
        if trial.limit_reached is not None and not isinstance(trial.limit_reached, TooManyChanges):
            raise trial.limit_reached
        return None
    [violation] = trial.violations
    sampling = witness.sampling() if trial.sampled else None
    code = _code(rule, axiom, violation, exhaustive=sampling is None and _is_quick_to_replay(witness, scope))
    return Counterexample(
        witness.election, violation.explanation, minimal, steps_of(violation), code, sampling
    )


def _is_quick_to_replay(witness: Witness, scope: Scope) -> bool:
    """Outside a search no voter stands for another, so a few changes here may be countless there."""
    return scope.demand == Demand.NONE or witness.election.n_voters <= _REPLAYED_VOTERS


def steps_of(violation: Violation) -> tuple[Step, ...]:
    """The elections that it cites, each with its first few winners."""
    steps = []
    for change, outcome in violation.cited:
        winners, complete = outcome.first(_LISTED_WINNERS)
        steps.append(
            Step(
                str(change), change.election, change.labels or change.election.names, tuple(winners), complete
            )
        )
    return tuple(steps)


def _is_installed(definition: Definition) -> bool:
    known = installed(type(definition)).get(definition.name)
    return known is not None and function_of(known) is function_of(definition)


def has_spec(definition: Definition) -> bool:
    """Whether its spec alone finds it again."""
    is_findable = reloader_of(definition) is not None or _is_installed(definition)
    takes_a_function = any(map(callable, given_values(definition).values()))
    is_numbered = "#" in definition.spec[-3:]  # to tell it from another of the same name
    return is_findable and not takes_a_function and not is_numbered


def _name_in_code(name: str) -> str:
    return name if name.isidentifier() else "your_function"


def _expression(definition: Definition, getter: str) -> str:
    """Python that gives the definition."""
    if has_spec(definition):
        return f"{getter}({definition.spec!r})"
    words = [repr(definition.name) if _is_installed(definition) else _name_in_code(variable_name(definition))]
    for key, value in given_values(definition).items():
        shown = _name_in_code(getattr(value, "__name__", "")) if callable(value) else repr(str(value))
        words.append(f"{key}={shown}")
    return f"{getter}({', '.join(words)})"


def _code(rule: Rule, axiom: Axiom, violation: Violation, exhaustive: bool) -> str:
    """Python to paste. It runs the axiom too, unless the violation is one among too many changes."""
    changed = len(violation.cited) - 1
    names = (
        ["election", "changed"]
        if changed == 1
        else ["election", *(f"changed_{i + 1}" for i in range(changed))]
    )
    lines = [
        "from varvote import Election, get_axiom, get_rule"
        if exhaustive
        else "from varvote import Election, get_rule",
        f"rule = {_expression(rule, 'get_rule')}",
    ]
    for name, citation in zip(names, violation.cited, strict=True):
        lines.append(f"{name} = {as_code(citation.election)}")
    lines.append(f"print({', '.join(f'rule({name})' for name in names)})")
    if exhaustive:
        lines.append(f"print(next({_expression(axiom, 'get_axiom')}.violations(rule, election)))")
    return "\n".join(lines)
