"""Who owns each swept parameter, and the copies of a rule or an axiom that a sweep makes.

A parameter may belong to the rules, the axioms or the culture. A rule or axiom takes part in the sweep only
if it has the parameter and its spec leaves it open; the others are measured once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, Generic, NamedTuple, TypeVar

from varvote.core.definition import Definition
from varvote.core.errors import InputError, unknown
from varvote.core.internal import given_values, parameters_of, with_spec
from varvote.core.parameters import MissingParameters
from varvote.core.rule import Rule
from varvote.experiments.values import as_plain, as_text

Sweep = dict[str, list[Any]]
"""Each parameter with its values."""
D = TypeVar("D", bound=Definition)


def combinations(sweep: Sweep) -> Iterator[dict[str, Any]]:
    return (dict(zip(sweep, values, strict=True)) for values in product(*sweep.values()))


def as_argument(value: Any) -> Any:
    """Numbers go in as a spec would give them, so that a sweep and a spec make the same rule."""
    return as_text(value) if isinstance(value, Fraction) else value


class Variant(NamedTuple, Generic[D]):
    """A rule or an axiom at one point of the sweep."""

    definition: D
    series: str
    """Its spec without the parameters that are swept."""
    parameters: dict[str, Any]


class Subject(NamedTuple, Generic[D]):
    """A rule or an axiom as the user named it."""

    definition: D
    fixed: frozenset[str]
    """The parameters that its spec sets."""

    @property
    def parameters(self) -> set[str]:
        own = set(parameters_of(self.definition).readers)
        return own | {"pick"} if isinstance(self.definition, Rule) else own

    def own_part(self, sweep: Sweep) -> Sweep:
        return {key: values for key, values in sweep.items() if key in self.parameters - self.fixed}

    def variants(self, sweep: Sweep, owner: str) -> Iterator[Variant[D]]:
        series = self.definition.spec
        for values in combinations(self.own_part(sweep)):
            spec = f"{series}{',' if self.fixed else ':'}{_written(values)}" if values else series
            varied = self.definition.using(**{key: as_argument(value) for key, value in values.items()})
            # A row's p is always the culture's.
            named = {f"{owner}.p" if key == "p" else key: as_plain(value) for key, value in values.items()}
            yield Variant(with_spec(varied, spec), series, named)


def _written(values: Mapping[str, Any]) -> str:
    return ",".join(f"{key}={as_text(value)}" for key, value in values.items())


def subjects(
    given: Any, sweep: Sweep, owner: str, resolve: Callable[[Any], list[D]], get: Callable[..., D]
) -> list[Subject[D]]:
    """The rules or the axioms that `given` names. The sweep may supply a parameter that a spec lacks."""
    if given is None or not sweep:
        return [Subject(found, frozenset(given_values(found))) for found in resolve(given)]
    first_values = {key.removeprefix(f"{owner}."): as_argument(values[0]) for key, values in sweep.items()}
    specs = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    definitions, supplied = [], {}
    for spec in specs:
        try:
            definitions += resolve(spec)
        except MissingParameters as missing:
            values = {key: first_values[key] for key in missing.names if key in first_values}
            if not values:
                raise
            completed = get(spec, **values)
            series = completed.spec.removesuffix(_written(values)).rstrip(":,")
            definitions.append(with_spec(completed, series))
            supplied[series] = set(values)
    return [
        Subject(found, frozenset(given_values(found).keys() - supplied.get(found.spec, set())))
        for found in resolve(definitions)
    ]


def divide(
    sweep: Sweep,
    subjects_of: Mapping[str, Sequence[Subject[Any]]],
    culture_takes: Callable[[str], bool],
    culture_parameters: Iterable[str],
) -> dict[str, Sweep]:
    """The part of the sweep that belongs to each owner: those in `subjects_of`, and "culture"."""
    parts: dict[str, Sweep] = {owner: {} for owner in (*subjects_of, "culture")}
    for name, values in sweep.items():
        named_owner, _, key = name.rpartition(".")
        owners = [
            owner for owner, group in subjects_of.items() if any(key in s.parameters - s.fixed for s in group)
        ]
        if culture_takes(key):
            owners.append("culture")
        owners = [owner for owner in owners if named_owner in ("", owner)]
        if not owners:
            everyone = [subject for group in subjects_of.values() for subject in group]
            raise _nobody_takes(name, key, everyone, culture_parameters)
        if len(owners) > 1:
            one, other = owners[:2]
            raise InputError(
                f"The {one} and the {other} both have {key}. Sweep {one}.{key} or {other}.{key}."
            )
        # A row has one column for each name. Only p is kept apart, as rule.p.
        if key != "p" and any(key in part for owner, part in parts.items() if owner != owners[0]):
            raise InputError(
                f"{key} is swept twice. Sweep one of the two now, and the other in a second run."
            )
        parts[owners[0]][key] = values
    return parts


def _nobody_takes(name: str, key: str, everyone: Sequence[Subject[Any]], others: Iterable[str]) -> InputError:
    for subject in everyone:
        if key in subject.fixed:
            return InputError(
                f"{subject.definition.spec} already sets {key}. To sweep it, leave it out of the spec."
            )
    known = {"voters", "candidates", *others}.union(*(subject.parameters for subject in everyone))
    return unknown("parameter to sweep", name, sorted(known))
