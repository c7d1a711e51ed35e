"""Turns the options of a study into its settings: every combination of the values given.

All wrong options are refused here, before any election is drawn.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.catalogue import get_axiom, get_rule, resolve_axioms, resolve_rules
from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.core.internal import given_values
from varvote.core.parameters import join_spec
from varvote.core.rule import Rule
from varvote.experiments.cultures import Culture, get_culture
from varvote.experiments.settings import Entrant, Setting
from varvote.experiments.sources import Resampled, Sampled, from_culture, takes
from varvote.experiments.sweeps import Subject, Sweep, as_argument, combinations, divide, subjects
from varvote.experiments.values import as_plain, as_text, read_values, read_whole

Model = Culture | Election | Callable[..., Any]
"""Where elections come from: a culture, an election to resample, or a user's sampler."""

_MOST_VOTERS, _MOST_CANDIDATES = 10**9, 10_000  # these keep the batch forms within 64 bits
_MOST_ROWS = 100_000
_SIMPLE_VALUE = re.compile(r"[\w./+-]{1,40}")


class Shape(NamedTuple):
    candidates: int
    voters: int


PAPER_SHAPE = Shape(20, 20)


class Options(NamedTuple):
    """Which elections a study draws, as the user wrote it. None leaves the choice to the default."""

    model: Model | str = "impartial"
    candidates: Any = None
    voters: Any = None
    p: Any = None
    sweep: Any = None
    seed: int = 0
    default_shape: Shape = PAPER_SHAPE


def plan(options: Options, rules: Any, axioms: Any = None, *, with_axioms: bool = False) -> list[Setting]:
    """The settings, each with an entrant for every rule or, `with_axioms`, for every rule and axiom."""
    model = get_culture(options.model) if isinstance(options.model, str) else options.model
    sweep = _read_sweep(options.sweep)
    shapes = _shapes(model, options, sweep)
    rule_subjects = subjects(rules, sweep, "rule", resolve_rules, get_rule)
    axiom_subjects = subjects(axioms, sweep, "axiom", resolve_axioms, get_axiom) if with_axioms else []
    parts = divide(
        sweep,
        {"rule": rule_subjects, "axiom": axiom_subjects},
        partial(_model_takes, model),
        model.arguments if isinstance(model, Culture) else (),
    )
    model_sweep = _model_sweep(model, options.p, parts["culture"])
    rows = math.prod(map(len, [*shapes, *model_sweep.values()])) * _variant_count(
        rule_subjects, parts["rule"]
    )
    rows *= _variant_count(axiom_subjects, parts["axiom"]) or 1
    if rows > _MOST_ROWS:
        raise InputError(f"That makes {rows:,} rows, and the limit is {_MOST_ROWS:,}. Sweep fewer values.")
    entrants = _entrants(rule_subjects, axiom_subjects, parts)
    return [
        _setting(model, values, Shape(candidates, voters), options.seed, entrants)
        for candidates, voters, values in product(*shapes, combinations(model_sweep))
    ]


def _read_sweep(given: Any) -> Sweep:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(
            f"sweep must map a parameter to its values, as in {{'q': [0.5, 0.9]}}, not {given!r}."
        )
    return {str(key): read_values(key, values) for key, values in given.items()}


def _take_out(sweep: Sweep, key: str, given: Any) -> Any:
    """The value of an option that may be given by itself or in the sweep, which then loses it."""
    if key in sweep and given is not None:
        raise InputError(f"{key} is set twice, once in the sweep. Set it once.")
    return sweep.pop(key, given)


def _shapes(model: Model, options: Options, sweep: Sweep) -> tuple[list[int], list[int]]:
    """The numbers of candidates, and those of voters."""

    def read(name: str, given: Any, default: int, most: int) -> list[int]:
        given = _take_out(sweep, name, given)
        values = read_values(name, default if given is None else given)
        return [read_whole(name, value, 1, most) for value in values]

    default = (
        Shape(model.n_candidates, model.n_voters) if isinstance(model, Election) else options.default_shape
    )
    candidates = read("candidates", options.candidates, default.candidates, _MOST_CANDIDATES)
    if isinstance(model, Election) and candidates != [default.candidates]:
        raise InputError(
            f"A resampled election keeps its {default.candidates:,} candidates. Leave out their number."
        )
    return candidates, read("voters", options.voters, default.voters, _MOST_VOTERS)


def _model_takes(model: Model, key: str) -> bool:
    if isinstance(model, Culture):
        return model.parameter(key) in model.arguments
    return not isinstance(model, Election) and key != "seed" and takes(model, key)


def _model_sweep(model: Model, p: Any, sweep: Sweep) -> Sweep:
    """The model's part of the sweep, with the option p joined to it."""
    if p is not None:
        if not _model_takes(model, "p"):
            raise InputError(f"{_title(model)} has no parameter p. Leave p out, or choose another culture.")
        sweep = {"p": read_values("p", _take_out(sweep, "p", p)), **sweep}
    if isinstance(model, Culture):
        keys = [model.parameter(key) for key in sweep]
        for key in keys:
            if key in given_values(model) or keys.count(key) > 1:
                raise InputError(f"The culture's {key} is set twice. Set it once.")
    return sweep


def _title(model: Model) -> str:
    if isinstance(model, Election):
        return "A resampled election"
    return f"The culture {model.name}" if isinstance(model, Culture) else "The sampler"


def _variant_count(group: Sequence[Subject[Any]], sweep: Sweep) -> int:
    """Known before the variants are made, since a slip can ask for millions."""
    return sum(math.prod(map(len, subject.own_part(sweep).values())) for subject in group)


def _entrants(
    rules: Sequence[Subject[Rule]], axioms: Sequence[Subject[Axiom]], parts: Mapping[str, Sweep]
) -> list[Entrant]:
    rule_variants = [variant for rule in rules for variant in rule.variants(parts["rule"], "rule")]
    if not axioms:
        return [Entrant(*variant) for variant in rule_variants]
    axiom_variants = [variant for axiom in axioms for variant in axiom.variants(parts["axiom"], "axiom")]
    return [
        Entrant(
            rule.definition, rule.series, rule.parameters | axiom.parameters, axiom.definition, axiom.series
        )
        for rule, axiom in product(rule_variants, axiom_variants)
    ]


def _setting(
    model: Model, values: dict[str, Any], shape: Shape, seed: int, entrants: Sequence[Entrant]
) -> Setting:
    """`values` are those of the model's swept parameters."""
    parameters = {key: as_plain(value) for key, value in values.items()}
    if isinstance(model, Election):
        return Setting(Resampled(model, shape.voters, seed), "resampled", parameters, entrants)
    if isinstance(model, Culture):
        culture = model.using(**{model.parameter(key): as_argument(value) for key, value in values.items()})
        density = culture.parameter("p")
        if density in culture.arguments:  # rows call it p, whatever the culture does
            parameters.pop(density, None)
            parameters["p"] = as_plain(culture.arguments[density])
        spec = join_spec(culture.name, {key: as_text(value) for key, value in culture.arguments.items()})
        return Setting(
            from_culture(culture, shape.voters, shape.candidates, seed), spec, parameters, entrants
        )
    # Samplers from other libraries expect floats, not fractions.
    keywords = {
        key: as_plain(value) if isinstance(value, Fraction) else value for key, value in values.items()
    }
    sampler = partial(model, **keywords)
    source = Sampled(sampler, shape.voters, shape.candidates, seed)
    return Setting(source, _sampler_spec(sampler), parameters, entrants)


def _sampler_spec(sampler: partial[Any]) -> str:
    name = getattr(sampler.func, "__name__", "function").strip("<>")
    texts = {key: as_text(value) for key, value in sampler.keywords.items()}
    # Any other value's text could hold an address in memory, or signs that a spec reserves.
    simple = {key: text if _SIMPLE_VALUE.fullmatch(text) else "…" for key, text in texts.items()}
    return join_spec(f"sampler {name}", simple)
