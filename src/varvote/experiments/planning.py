"""Turns the options of a study into its settings: every combination of the values given."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from varvote.core.catalogue import get_rule, resolve_rules
from varvote.core.election import Election
from varvote.core.errors import InputError, unknown
from varvote.core.internal import given_values, parameters_of, with_spec
from varvote.core.rule import Rule
from varvote.experiments.cultures import Culture, get_culture
from varvote.experiments.running import Entrant, Setting
from varvote.experiments.sources import Resampled, Sampled, Source, from_culture, takes
from varvote.experiments.values import as_plain, as_text, read_values, read_whole

Sweep = dict[str, list[Any]]
Model = Culture | Election | Callable[..., Any]

_PAPER_SIZE = 20
_MOST_VOTERS, _MOST_CANDIDATES = 10**9, 10_000  # these keep the batch forms within 64 bits
_MOST_ROWS = 100_000
_SIMPLE = re.compile(r"[\w./+-]{1,40}")


def plan(
    rules: Any, model: Any, voters: Any, candidates: Any, p: Any, sweep: Any, seed: int
) -> list[Setting]:
    """`model` is a culture's spec, a sampler, or an election to resample."""
    if isinstance(model, str):
        model = get_culture(model)
    if not isinstance(sweep, Mapping):
        raise InputError(
            f"sweep must map a parameter to its values, as in {{'q': [0.5, 0.9]}}, not {sweep!r}."
        )
    swept = {str(key): read_values(key, values) for key, values in sweep.items()}
    voters, candidates = _moved(swept, "voters", voters), _moved(swept, "candidates", candidates)
    bases = _bases(rules, {key.removeprefix("rule."): values for key, values in swept.items()})
    of_rules, of_model = _owners(swept, bases, model)
    if p is not None:
        if not _model_takes(model, "p"):
            raise InputError(f"{_title(model)} has no parameter p. Leave p out, or choose another culture.")
        of_model = {"p": read_values("p", _moved(of_model, "p", p)), **of_model}
    if isinstance(model, Culture):
        keys = [model.parameter(key) for key in of_model]
        if twice := [key for key in keys if key in given_values(model) or keys.count(key) > 1]:
            raise InputError(f"The culture's {twice[0]} is set twice. Set it once.")
    shapes = _shapes(model, voters, candidates)
    rows = sum(math.prod(map(len, _own(rule, of_rules).values())) for rule in bases)
    if (rows := rows * math.prod(map(len, [*shapes, *of_model.values()]))) > _MOST_ROWS:
        raise InputError(f"That makes {rows:,} rows, and the limit is {_MOST_ROWS:,}. Sweep fewer values.")
    entrants = [entrant for rule in bases for entrant in _entrants(rule, of_rules)]
    settings = []
    for m, n, values in product(*shapes, _combinations(of_model)):
        settings.append(Setting(*_source(model, values, n, m, seed), entrants))
    return settings


def _moved(swept: Sweep, key: str, given: Any) -> Any:
    if key in swept and given is not None:
        raise InputError(f"{key} is set twice, once in the sweep. Set it once.")
    return swept.pop(key, given)


def _shapes(model: Model, voters: Any, candidates: Any) -> tuple[list[int], list[int]]:
    def read(name: str, given: Any, default: int, most: int) -> list[int]:
        return [read_whole(name, v, 1, most) for v in read_values(name, default if given is None else given)]

    real = isinstance(model, Election)
    n, m = (model.n_voters, model.n_candidates) if isinstance(model, Election) else (_PAPER_SIZE,) * 2
    widths = read("candidates", candidates, m, _MOST_CANDIDATES)
    if real and widths != [m]:
        raise InputError(f"A resampled election keeps its {m:,} candidates. Leave out their number.")
    return widths, read("voters", voters, n, _MOST_VOTERS)


def _combinations(sweep: Sweep) -> Iterator[dict[str, Any]]:
    return (dict(zip(sweep, values, strict=True)) for values in product(*sweep.values()))


def _as_argument(value: Any) -> Any:
    return as_text(value) if isinstance(value, Fraction) else value


def _bases(rules: Any, swept: Sweep) -> list[Rule]:
    """The rules, where the sweep may supply a parameter that a spec lacks."""
    several = isinstance(rules, Iterable) and not isinstance(rules, str)
    if rules is None or not swept:
        return resolve_rules(rules)
    found = []
    for given in rules if several else [rules]:
        try:
            found += resolve_rules(given)
        except InputError as error:
            found.append(_completed(given, swept, error))
    return resolve_rules(found)


def _completed(given: Any, swept: Sweep, error: InputError) -> Rule:
    """The rule with the first values of the sweep as if they were its defaults."""
    values = {key: _as_argument(swept[key][0]) for key in swept if f" {key} (" in str(error)}
    if not values:
        raise error
    rule = get_rule(given, **values)
    rule._given = {key: value for key, value in given_values(rule).items() if key not in values}
    added = ",".join(f"{key}={as_text(value)}" for key, value in values.items())
    return with_spec(rule, rule.spec.removesuffix(added)[:-1])


def _own(rule: Rule, sweep: Sweep) -> Sweep:
    """A parameter that the rule's spec sets stays as it is set."""
    return {key: values for key, values in sweep.items() if _rule_takes(rule, key)}


def _rule_takes(rule: Rule, key: str) -> bool:
    return (key == "pick" or key in parameters_of(rule).readers) and key not in given_values(rule)


def _model_takes(model: Model, key: str) -> bool:
    if isinstance(model, Culture):
        return model.parameter(key) in model.arguments
    return not isinstance(model, Election) and key != "seed" and takes(model, key)


def _owners(swept: Sweep, rules: list[Rule], model: Model) -> tuple[Sweep, Sweep]:
    of_rules: Sweep = {}
    of_model: Sweep = {}
    for name, values in swept.items():
        owner, _, key = name.rpartition(".")
        in_rules = owner in ("", "rule") and any(_rule_takes(rule, key) for rule in rules)
        in_model = owner in ("", "culture") and _model_takes(model, key)
        if in_rules and in_model:
            raise InputError(f"A rule and the culture both have {key}. Sweep rule.{key} or culture.{key}.")
        if not in_rules and not in_model:
            if fixed := [rule.spec for rule in rules if key in given_values(rule)]:
                raise InputError(f"{fixed[0]} already sets {key}. To sweep it, leave it out of the spec.")
            known = {key for rule in rules for key in parameters_of(rule).readers}
            known |= {"voters", "candidates", "pick", *getattr(model, "arguments", ())}
            raise unknown("parameter to sweep", name, sorted(known))
        (of_rules if in_rules else of_model)[key] = values
    if both := of_rules.keys() & of_model.keys() - {"p"}:
        raise InputError(
            f"Sweep {min(both)} for the rules or for the culture, and the other in a second run."
        )
    return of_rules, of_model


def _entrants(rule: Rule, sweep: Sweep) -> Iterator[Entrant]:
    series = rule.spec
    for values in _combinations(_own(rule, sweep)):
        added = ",".join(f"{key}={as_text(value)}" for key, value in values.items())
        spec = f"{series}{',' if given_values(rule) else ':'}{added}" if values else series
        varied = rule.using(**{key: _as_argument(value) for key, value in values.items()})._as(spec)
        # The row's p is always the culture's.
        named = {"rule.p" if key == "p" else key: as_plain(value) for key, value in values.items()}
        yield Entrant(varied, series, named)


def _title(model: Model) -> str:
    if isinstance(model, Election):
        return "A resampled election"
    return f"The culture {model.name}" if isinstance(model, Culture) else "The sampler"


def _source(model: Model, values: dict[str, Any], n: int, m: int, seed: int) -> tuple[Source, str, Any]:
    """The elections, their description in full, and the values that tell this setting from the others."""
    shown = {key: as_plain(value) for key, value in values.items()}
    if isinstance(model, Election):
        return Resampled(model, n, seed), "resampled", shown
    if isinstance(model, Culture):
        culture = model.using(**{model.parameter(key): _as_argument(v) for key, v in values.items()})
        if (density := culture.parameter("p")) in culture.arguments:
            shown.pop(density, None)
            shown["p"] = as_plain(culture.arguments[density])
        return from_culture(culture, n, m, seed), _spec(culture.name, culture.arguments), shown
    sampler = partial(
        model, **{key: shown[key] if isinstance(v, Fraction) else v for key, v in values.items()}
    )
    name = getattr(sampler.func, "__name__", "function").strip("<>")
    # Any other value's text could hold an address in memory, or signs that a spec reserves.
    simple = {key: v if _SIMPLE.fullmatch(as_text(v)) else "…" for key, v in sampler.keywords.items()}
    return Sampled(sampler, n, m, seed), _spec(f"sampler {name}", simple), shown


def _spec(name: str, arguments: Mapping[str, Any]) -> str:
    return name + (":" if arguments else "") + ",".join(f"{k}={as_text(v)}" for k, v in arguments.items())
