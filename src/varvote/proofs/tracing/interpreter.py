"""Brings real values into a trace: the rule's function, its parameters, and the globals that it reads.

Only exact types are accepted, since a subclass could behave in any way. Lists, sets and dicts come in as
copies that refuse every change, so a traced rule keeps no state.
"""

from __future__ import annotations

import functools
import sys
from collections import Counter
from fractions import Fraction
from functools import partial
from types import FunctionType, ModuleType
from typing import Any

from varvote.core.catalogue import get_rule
from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.core.internal import function_of
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.proofs.symbolic.elections import SymbolicOutcome
from varvote.proofs.symbolic.formulas import TRUE
from varvote.proofs.tracing.cells import OUTSIDE, is_same
from varvote.proofs.tracing.containers import Collection, ListValue, Table, is_orderly, is_plain
from varvote.proofs.tracing.coverage import Coverage
from varvote.proofs.tracing.library import MODELS, partial_call
from varvote.proofs.tracing.operators import checked
from varvote.proofs.tracing.outcomes import ElectionValue, Wins, outcome_value, read_answer
from varvote.proofs.tracing.paths import Path
from varvote.proofs.tracing.refusals import KeepsState, RuleFails, unsupported
from varvote.proofs.tracing.routines import Routine
from varvote.proofs.tracing.scopes import defaults_by_name
from varvote.proofs.tracing.sources import tree_of
from varvote.proofs.tracing.statements import Statements

_CACHED_FUNCTION = type(functools.cache(len))


class Interpreter(Statements):
    """Runs a rule along one path."""

    def __init__(self, path: Path, coverage: Coverage) -> None:
        super().__init__(path, coverage)
        self._adopted: dict[int, tuple[Any, Any]] = {}

    def winners(self, rule: Rule, election: ElectionValue) -> Wins:
        """The condition under which each committee wins."""
        if type(rule) is not Rule:
            raise unsupported("a subclass of Rule", "Decorate a function with @rule.")
        arguments = {name: self.adopted(value) for name, value in rule.arguments.items()}
        function = self.adopted(function_of(rule))
        answer = function(election, **arguments)
        self.path.places.append(self.last_return or self.path.places[-1])
        wins = read_answer(self.path, answer)
        self.path.places.pop()
        return SymbolicOutcome(wins, self.path.search.m).picked(rule.pick).wins

    def adopted(self, real: Any) -> Any:
        if id(real) not in self._adopted:
            self.path.search.spend(1)
            self._adopted[id(real)] = real, self._traced_form(real)  # keeping it keeps its id unique
        return self._adopted[id(real)][1]

    def _traced_form(self, real: Any) -> Any:
        kind = type(real)
        if id(real) in MODELS:
            return Routine(partial(MODELS[id(real)][1], self.path), real)
        if real is get_rule:
            return Routine(self._catalogue_rule)
        if kind is tuple:
            return tuple(map(self.adopted, real))
        if kind is frozenset and not all(is_plain(self.adopted(member)) for member in real):
            raise unsupported("a frozenset of objects")
        if is_plain(real):
            return checked(real)
        if kind in (list, set, dict, Counter):
            return self._frozen_copy(real)
        if kind is ModuleType:
            return real
        if kind is FunctionType:
            return self._function(real)
        if kind is partial:
            options = {name: self.adopted(value) for name, value in real.keywords.items()}
            return partial_call(self.path, self.adopted(real.func), *self.adopted(real.args), **options)
        if kind is _CACHED_FUNCTION:
            return Routine(partial(self._cached_call, real))
        if kind is Rule:
            return Routine(partial(self._rule_call, real))
        raise _unknown_object(real)

    def _frozen_copy(self, real: Any) -> Collection:
        path = self.path
        if type(real) is list:
            copy: Collection = ListValue(path, map(self.adopted, real))
        else:
            copy = table = Table(path, type(real).__name__)
            for key in real:
                slot = table.slot(path, self.adopted(key))
                slot.present = TRUE
                if type(real) is not set:
                    slot.value = self.adopted(real[key])
            table.is_ordered = type(real) is not set or is_orderly(real)
        for part in (copy, *copy.slots):
            part.born, part.guard = OUTSIDE, TRUE
        return copy

    def _function(self, real: FunctionType) -> Routine:
        node = tree_of(real.__code__)
        if replaced := _replaced_from(real):
            raise unsupported(f"its own version of {replaced}", "Leave that class as it is.")
        trailing = list(map(self.adopted, real.__defaults__ or ()))
        named = {name: self.adopted(value) for name, value in (real.__kwdefaults__ or {}).items()}
        return self.routine(node, real, None, defaults_by_name(node, trailing, named))

    def _cached_call(self, real: Any, /, *arguments: Any) -> Any:
        """A cache is state. It is accepted for plain values, where what it holds can be checked."""
        result = self.adopted(real.__wrapped__)(*arguments) if all(map(is_plain, arguments)) else self
        if not is_plain(result):
            raise unsupported(
                "a cache on values that depend on the election", "Remove the cache's decorator."
            )
        if not is_same(self.adopted(real(*arguments)), result):
            raise KeepsState()
        return result

    def _rule_call(self, rule: Rule, /, election: Any) -> ListValue:
        if type(election) is not ElectionValue:
            raise RuleFails("a rule needs an election")
        return outcome_value(self.path, self.winners(rule, election))

    def _catalogue_rule(self, spec: Any, /, **values: Any) -> Any:
        if type(spec) is not str or ".py" in spec or not all(map(is_plain, values.values())):
            raise unsupported(
                "get_rule on a file or on unknown values", "Call get_rule at the top of the file."
            )
        try:
            return self.adopted(get_rule(spec, **values))
        except InputError as error:
            raise RuleFails(str(error)) from None


def _replaced_from(function: FunctionType) -> str | None:
    """A method of a class that the trace stands in for, if the function's own file has replaced one."""
    for owner in Election, Outcome, Rule, Counter, Fraction:
        if function.__globals__ is vars(sys.modules[owner.__module__]):
            continue
        for name, member in vars(owner).items():
            inner = member.fget if type(member) is property else getattr(member, "__func__", member)
            if type(inner) is FunctionType and inner.__globals__ is function.__globals__:
                return f"{owner.__name__}.{name}"
    return None


def _unknown_object(real: Any) -> Exception:
    owner = real if isinstance(real, type) or (callable(real) and hasattr(real, "__name__")) else type(real)
    module, name = getattr(owner, "__module__", None) or "builtins", owner.__name__
    shown = name if module == "builtins" or module.startswith("_") else f"{module}.{name}"
    return unsupported(shown if owner is real else f"an object of type {shown}")
