"""Turns a witness into a counterexample, verified afresh."""

from __future__ import annotations

from varvote.core.axiom import Axiom, RuleFunction, Violation
from varvote.core.catalogue import installed
from varvote.core.definition import Definition
from varvote.core.election import as_code
from varvote.core.errors import TooManyChanges
from varvote.core.internal import function_of, given_values, reloader_of, variable_name
from varvote.core.rule import Rule
from varvote.search.cells import Counterexample, Step
from varvote.search.trials.driver import Witness, try_axiom

_LISTED_WINNERS = 64


def verified(
    rule: Rule, axiom: Axiom, witness: Witness, minimal: bool, ask: RuleFunction | None = None
) -> Counterexample | None:
    """Run the axiom again with nothing remembered. None if it shows no violation."""
    trial = try_axiom(axiom, ask or rule, witness.election, witness.scope())
    if not trial.violations:
        if trial.limit_reached is not None and not isinstance(trial.limit_reached, TooManyChanges):
            raise trial.limit_reached
        return None
    [violation] = trial.violations
    sampling = witness.sampling() if trial.sampled else None
    code = _code(rule, axiom, violation, exhaustive=sampling is None)
    return Counterexample(
        witness.election, violation.explanation, minimal, steps_of(violation), code, sampling
    )


def steps_of(violation: Violation) -> tuple[Step, ...]:
    steps = []
    for change, outcome in violation.cited:
        winners, complete = outcome.first(_LISTED_WINNERS)
        steps.append(
            Step(
                str(change), change.election, change.labels or change.election.names, tuple(winners), complete
            )
        )
    return tuple(steps)


def has_spec(definition: Definition) -> bool:
    """Whether its spec alone finds it again."""
    known = installed(type(definition)).get(definition.name)
    findable = reloader_of(definition) is not None or (
        known is not None and function_of(known) is function_of(definition)
    )
    return (
        findable
        and not any(map(callable, given_values(definition).values()))
        and "#" not in definition.spec[-3:]
    )


def _expression(definition: Definition, getter: str) -> str:
    if has_spec(definition):
        return f"{getter}({definition.spec!r})"
    name = variable_name(definition) if variable_name(definition).isidentifier() else "your_function"
    known = installed(type(definition)).get(definition.name)
    target = (
        repr(definition.name) if known is not None and function_of(known) is function_of(definition) else name
    )
    given = "".join(
        f", {key}={getattr(v, '__name__', 'your_function') if callable(v) else repr(str(v))}"
        for key, v in given_values(definition).items()
    )
    return f"{getter}({target}{given.replace('<lambda>', 'your_function')})"


def _code(rule: Rule, axiom: Axiom, violation: Violation, exhaustive: bool) -> str:
    names = [
        "election",
        *(
            ["changed"]
            if len(violation.cited) == 2
            else [f"changed_{i}" for i in range(1, len(violation.cited))]
        ),
    ]
    lines = [
        f"from varvote import Election, {'get_axiom, ' if exhaustive else ''}get_rule",
        f"rule = {_expression(rule, 'get_rule')}",
    ]
    lines += [
        f"{name} = {as_code(cited.election)}" for name, cited in zip(names, violation.cited, strict=True)
    ]
    lines.append(f"print({', '.join(f'rule({name})' for name in names)})")
    if exhaustive:
        lines.append(f"print(next({_expression(axiom, 'get_axiom')}.violations(rule, election)))")
    return "\n".join(lines)
