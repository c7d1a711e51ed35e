"""Finds rules and axioms by spec: in plug-ins, the built-in ones among them, and in users' files."""

from __future__ import annotations

import importlib
import os
import pkgutil
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from varvote.core.axiom import Axiom
from varvote.core.definition import Definition
from varvote.core.errors import InputError, unknown
from varvote.core.parameters import join_spec, split_spec
from varvote.core.rule import Rule
from varvote.core.userfile import load_file

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

D = TypeVar("D", bound=Definition)
RuleLike = str | os.PathLike[str] | Rule | Callable[..., Any]
AxiomLike = str | os.PathLike[str] | Axiom | Callable[..., Any]

GROUP = "varvote.plugins"
_DISTRIBUTION = "varvote"
_FILE_SPEC = re.compile(r"(?P<path>.+?\.py)(?::(?P<rest>.+))?", re.S)


def _definitions(target: object) -> Iterator[Definition]:
    """An entry point names a definition, a module of them, or a package of such modules."""
    if isinstance(target, Definition):
        yield target
        return
    if not isinstance(target, ModuleType):
        raise TypeError("it is not a rule, an axiom or a module")
    inner = pkgutil.iter_modules(getattr(target, "__path__", []), target.__name__ + ".")
    modules = [target, *(importlib.import_module(found.name) for found in inner if "._" not in found.name)]
    for module in sorted(modules, key=lambda module: getattr(module, "POSITION", 1000)):
        for value in vars(module).values():
            if isinstance(value, Definition) and value.__module__ == module.__name__:
                yield value


class _Installed(NamedTuple):
    definitions: tuple[Definition, ...]
    shipped: frozenset[int]
    """The ids of the functions that came with varvote itself."""


def _is_ours(entry: EntryPoint) -> bool:
    return entry.dist is not None and entry.dist.name == _DISTRIBUTION


@cache
def _installed() -> _Installed:
    from importlib.metadata import entry_points

    found: dict[tuple[type, str], Definition] = {}
    shipped: set[int] = set()
    # The project's own entries come first, so that a plug-in cannot change what a published name means.
    for entry in sorted(entry_points(group=GROUP), key=lambda entry: (not _is_ours(entry), entry.name)):
        try:
            definitions = list(_definitions(entry.load()))
        except Exception as error:
            warnings.warn(f"The plug-in {entry.value} was left out: {error}", stacklevel=1)
            continue
        if _is_ours(entry):
            shipped.update(id(definition._function) for definition in definitions)
        for definition in definitions:
            if found.setdefault((type(definition), definition.name), definition) is not definition:
                warnings.warn(f"{entry.value}: the name {definition.name} is taken. Rename it.", stacklevel=1)
    return _Installed(tuple(found.values()), frozenset(shipped))


def is_shipped(definition: Definition) -> bool:
    """Whether it came with varvote itself, with whatever parameters, so that the project's tests cover it."""
    return id(definition._function) in _installed().shipped


def installed(kind: type[D]) -> dict[str, D]:
    """Every installed rule, or axiom, by name, with no parameters set."""
    return {found.name: found for found in _installed().definitions if isinstance(found, kind)}


def _variants(rule: Rule) -> list[Rule]:
    specs = [f"{rule.name}:{variant}" if variant else rule.name for variant in rule._variants]
    return [rule.using(**split_spec(spec)[1])._as(spec) for spec in specs]


def default_rules() -> list[Rule]:
    """The rules of the default report."""
    return [variant for rule in installed(Rule).values() for variant in _variants(rule)]


def default_axioms() -> list[Axiom]:
    """The axioms of the default report."""
    return [axiom for axiom in installed(Axiom).values() if not axiom._incomplete]


def _by_name(kind: type[D], spec: str, known: dict[str, D], hint: str, values: dict[str, Any]) -> D:
    name, given = split_spec(spec)
    found = known.get(name) or known.get(name.replace("_", "-"))
    if found is None:
        raise unknown(kind.__name__.lower(), name, [d.name for d in known.values()], hint)
    chosen = found.using(**{**given, **values})
    chosen._parameters.require(chosen.name, chosen.arguments)
    return chosen if values else chosen._as(spec)


def _without_name(path: str, settings: str, values: dict[str, Any]) -> str:
    """The spec of a file's only definition: as it was given, unless Python values were added to it."""
    if not values:
        return f"{path}:{settings}"
    return join_spec(path, {**split_spec(f":{settings}")[1], **values})


def _from_file(kind: type[D], path: str, rest: str | None, values: dict[str, Any]) -> list[D]:
    noun = kind.__name__.lower()
    known = {key: value for key, value in load_file(path).items() if isinstance(value, kind)}
    if not known:
        raise InputError(f"{path} defines no {noun}. Put @{noun} (from varvote import {noun}) on a function.")
    if rest and "=" in rest.partition(":")[0]:  # file.py:share=0.8, with no name
        if len(known) > 1:
            examples = ", ".join(f"{path}:{attribute}:{rest}" for attribute in known)
            raise InputError(f"{path} defines several. Say whose parameters these are: {examples}")
        [name] = known
        return [_by_name(kind, f"{name}:{rest}", known, "", values)._as(_without_name(path, rest, values))]
    if rest:
        chosen = [_by_name(kind, rest, {**known, **{d.name: d for d in known.values()}}, "", values)]
        return [d._as(f"{path}:{d.spec}") for d in chosen]
    chosen = []
    for attribute, definition in known.items():
        variants: list[Any] = [definition.using(**values)]
        if isinstance(definition, Rule) and not values and not definition._given:
            variants = _variants(definition) or variants
        for variant in variants:
            variant._parameters.require(f"{path}:{attribute}", variant.arguments)
            settings = {key: value for key, value in variant._given.items() if key not in definition._given}
            chosen.append(variant._as(join_spec(f"{path}:{attribute}", settings)))
    # A report names a rule by its spec as given, where that is enough to find it again.
    return [chosen[0]._as(path)] if kind is Rule and len(chosen) == 1 else chosen


def _resolve(kind: type[D], given: Any, values: dict[str, Any]) -> list[D]:
    noun = kind.__name__.lower()
    if isinstance(given, kind):
        chosen = given.using(**values) if values else given
        chosen._parameters.require(chosen.name, chosen.arguments)
        return [chosen]
    if callable(given) and not isinstance(given, Definition):
        make: Any = kind
        return _resolve(kind, make(given), values)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"Expected a {noun}: a spec, a file or a function, not {given!r}.")
    spec = os.fspath(given)
    if in_file := _FILE_SPEC.fullmatch(spec):
        return _from_file(kind, in_file["path"], in_file["rest"], values)
    return [_by_name(kind, spec, installed(kind), "`varvote list` shows them all.", values)]


def _only(found: list[D], given: Any) -> D:
    if len(found) > 1:
        raise InputError(f"{given} defines several. Name one of: {', '.join(d.spec for d in found)}")
    return found[0]


def get_rule(spec: RuleLike, /, **parameters: Any) -> Rule:
    """Find one rule. Raises `InputError`, with the nearest name, if there is none or there are several.

    Args:
        spec: `name`, `name:key=value,key=value`, `file.py`, `file.py:key=value`, `file.py:name` or
            `file.py:name:key=value`. A `Rule` or a plain function will do too.
        **parameters: Values that a spec cannot hold, such as functions. They override the spec's.

    Returns:
        The rule, with its parameters set.

    Examples:
        >>> get_rule("quota:share=3/4").arguments
        {'share': Fraction(3, 4)}
    """
    return _only(_resolve(Rule, spec, parameters), spec)


def get_axiom(spec: AxiomLike, /, **parameters: Any) -> Axiom:
    """Find one axiom. Raises `InputError`, with the nearest name, if there is none or there are several.

    Args:
        spec: As for `get_rule`. An `Axiom` or a plain function will do too.
        **parameters: Values that override the spec's.

    Returns:
        The axiom, with its parameters set.

    Examples:
        >>> get_axiom("gap-stability", gap=3)
        <Axiom gap-stability:gap=3>
    """
    return _only(_resolve(Axiom, spec, parameters), spec)


def _several(kind: type[D], given: Any) -> list[D]:
    specs = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not specs:
        raise InputError(f"No {kind.__name__.lower()} was given. Name one, or pass None for the catalogue.")
    chosen: dict[str, D] = {}
    for definition in (found for spec in specs for found in _resolve(kind, spec, {})):
        label, copies = definition.spec, 1
        # Two different functions with one name stay two; the same one given twice is one.
        while label in chosen and not _same(chosen[label], definition):
            copies += 1
            label = f"{definition.spec}#{copies}"
        chosen.setdefault(label, definition if copies == 1 else definition._as(label))
    return list(chosen.values())


def _same(a: Definition, b: Definition) -> bool:
    same_code = a._function is b._function or (a._reload is not None and a._reload == b._reload)
    return same_code and a.arguments == b.arguments


def resolve_rules(given: RuleLike | Iterable[RuleLike] | None) -> list[Rule]:
    """The rules that the specs stand for, each with a spec of its own; the catalogue for None."""
    return default_rules() if given is None else _several(Rule, given)


def resolve_axioms(given: AxiomLike | Iterable[AxiomLike] | None) -> list[Axiom]:
    """The same for axioms."""
    return default_axioms() if given is None else _several(Axiom, given)


def files_named(specs: Iterable[str]) -> list[Path]:
    """The users' files that these specs refer to."""
    return list(dict.fromkeys(Path(found["path"]) for spec in specs if (found := _FILE_SPEC.fullmatch(spec))))
