"""A rule's own code and the numbers in it, wherever they are kept.

One walk visits the function, its parameters, defaults, closures and globals, and the helpers that it names.
It stops at libraries. As it goes it builds a *twin*: a copy of the rule in which each number has passed
through a function. The rule itself is never altered. A twin only ever leads to a hint or a caution, never to
a verdict, so a number that the walk misses costs some aim and nothing else.
"""

from __future__ import annotations

import copy
import dataclasses
import inspect
import os
import re
import sys
import sysconfig
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache, partial
from pathlib import Path
from types import CellType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

from varvote.core.catalogue import is_shipped
from varvote.core.internal import function_of, with_spec
from varvote.core.rule import Rule

Number = int | float | Fraction | Decimal

_LONGEST_TABLE = 200  # a longer container is data or a cache, not a set of thresholds
_LONGEST_TEXT = 80
_NUMBER_IN_TEXT = re.compile(r"(?<![\w.])\d{1,9}(/[1-9]\d{0,8}|\.\d{1,9})?(?![\w.])")


@cache
def _library_folders() -> tuple[str, ...]:
    paths = sysconfig.get_paths()
    framework = Path(__file__).parents[2]
    folders = [str(framework), *(paths[key] for key in ("stdlib", "platstdlib", "purelib", "platlib"))]
    return (*(os.path.join(folder, "") for folder in folders), "<frozen ")


def nested_codes(code: CodeType) -> Iterator[CodeType]:
    """The code, with that of each comprehension, lambda and function inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_codes(constant)


class FilesBeside(Container[str]):
    """The files in the folder of this function's own, where its helpers are likely to be."""

    def __init__(self, function: Callable[..., Any]) -> None:
        file = getattr(getattr(inspect.unwrap(function), "__code__", None), "co_filename", "")
        self._start = os.path.join(os.path.dirname(file), "") or file

    def __contains__(self, file: object) -> bool:
        return (
            isinstance(file, str) and file.startswith(self._start) and os.sep not in file[len(self._start) :]
        )


def _unchanged(value: Any) -> Any:
    return value


class OwnCode:
    """What the walk found in one rule, and the twin that it built.

    `change` replaces each number. `borrow` replaces each library function or module that the rule names, and
    `builtins` adds to the twin's globals.
    """

    def __init__(
        self,
        rule: Rule,
        change: Callable[[Number], Any] = _unchanged,
        borrow: Callable[[Any], Any] = _unchanged,
        builtins: Mapping[str, Any] | None = None,
    ) -> None:
        self.numbers: dict[Number, str] = {}
        """Each number, with the name of the parameter or variable that holds it, if one does."""
        self.unchangeable: set[Number] = set()
        """The numbers that the twin still has somewhere, such as in a class."""
        self.codes: list[CodeType] = []
        """The functions of the rule's author."""
        self.caches: list[Any] = []
        """Those of them that `functools` caches."""
        self._change, self._borrow, self._builtins = change, borrow, builtins or {}
        self._copies: dict[int, tuple[Any, Any]] = {}
        self._namespaces: dict[int, dict[str, Any]] = {}
        self._only_looking = False
        self._root = function_of(rule)
        self._home = getattr(getattr(inspect.unwrap(self._root), "__code__", None), "co_filename", "")
        self.twin: Rule = self._rule(rule, function_too=True)

    @property
    def files(self) -> frozenset[str]:
        return frozenset(code.co_filename for code in self.codes)

    def _is_own(self, file: str) -> bool:
        # A rule that was installed lies in a library's folder, and so do its helpers.
        beside = bool(self._home) and os.path.dirname(file) == os.path.dirname(self._home)
        return beside or not (file.startswith(_library_folders()) or "site-packages" in Path(file).parts)

    def _value(self, value: Any, name: str = "") -> Any:
        if type(value) in (int, float, Fraction, Decimal):
            return self._number(value, name)
        if type(value) is str:
            return self._text(value)
        if id(value) not in self._copies:
            self._copies[id(value)] = value, value  # which ends a cycle, and keeps the id in use
            self._copies[id(value)] = value, self._object(value, name)
        return self._copies[id(value)][1]

    def _number(self, number: Number, name: str) -> Any:
        self.numbers[number] = self.numbers.get(number) or name
        if self._only_looking:
            self.unchangeable.add(number)
        return self._change(number)

    def _text(self, text: str) -> str:
        """Numbers hide in specs, such as "first-gap:k=50", and in `Fraction("0.05")`."""

        def replaced(found: re.Match[str]) -> str:
            if found[1]:
                self._number(Fraction(found[0]), "")
                return found[0]
            changed = self._number(int(found[0]), "")
            return found[0] if changed == int(found[0]) else str(changed)

        is_prose = " " in text or len(text) > _LONGEST_TEXT
        return text if is_prose else _NUMBER_IN_TEXT.sub(replaced, text)

    def _object(self, value: Any, name: str) -> Any:
        if isinstance(value, tuple | list | set | frozenset | dict):
            return self._container(value, name)
        if isinstance(value, range):
            return range(self._value(value.start, name), self._value(value.stop, name), value.step)
        if isinstance(value, Rule):
            return self._rule(value, function_too=not is_shipped(value))
        if isinstance(value, FunctionType):
            return self._function(value) if self._is_own(value.__code__.co_filename) else self._borrow(value)
        if isinstance(value, partial):
            return partial(self._value(value.func), *self._value(value.args), **self._value(value.keywords))
        if isinstance(value, MethodType):
            return MethodType(self._value(value.__func__), self._value(value.__self__))
        if hasattr(type(value), "cache_clear") and isinstance(value.__wrapped__, FunctionType):
            if not self._is_own(value.__wrapped__.__code__.co_filename):
                return value
            self.caches.append(value)
            return lru_cache(maxsize=1 << 16)(self._value(value.__wrapped__))
        if isinstance(value, type) and self._is_own_class(value):
            self._look_at({key: entry for key, entry in vars(value).items() if not key.startswith("_")})
            self._look_at({key: vars(value).get(key) for key in ("__init__", "__call__")})
            return value
        if isinstance(value, SimpleNamespace) or self._is_own_class(type(value)):
            return self._instance(value)
        return self._borrow(value)

    def _is_own_class(self, kind: type) -> bool:
        """A class whose module has no file was written in a notebook, or copied here without it."""
        if file := getattr(sys.modules.get(kind.__module__), "__file__", None):
            return kind.__module__ == "__main__" or self._is_own(file)
        return kind.__module__ not in sys.builtin_module_names

    def _container(self, value: Any, name: str) -> Any:
        if len(value) > _LONGEST_TABLE:
            return copy.copy(value)
        if isinstance(value, dict):
            twin = copy.copy(value)
            twin.clear()
            for key, entry in value.items():
                twin[self._value(key, name)] = self._value(entry, key if isinstance(key, str) else name)
            return twin
        entries = [self._value(entry, name) for entry in value]
        if hasattr(value, "_make"):  # a named tuple
            return value._make(entries)
        return type(value)(entries) if type(value) in (tuple, list, set, frozenset) else value

    def _instance(self, value: Any) -> Any:
        self._value(type(value))
        fields = dict(getattr(value, "__dict__", {}))
        if dataclasses.is_dataclass(value):
            fields |= {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        twin = value
        with suppress(Exception):  # an object that refuses to be copied is left as it is
            twin = copy.copy(value)
        if twin is value:
            self._look_at(fields)
            return value
        for key, entry in fields.items():
            object.__setattr__(twin, key, self._value(entry, key))
        return twin

    def _look_at(self, attributes: Mapping[str, Any]) -> None:
        """Note the numbers and the code in something that cannot be copied."""
        earlier, self._only_looking = self._only_looking, True
        for key, entry in attributes.items():
            self._value(getattr(entry, "__func__", None) or getattr(entry, "fget", entry), key)
        self._only_looking = earlier

    def _rule(self, rule: Rule, function_too: bool) -> Rule:
        if function_too:
            twin = Rule(self._value(function_of(rule)), name=rule.name)
            twin.pick = rule.pick
        else:
            twin = with_spec(rule, rule.spec)
        twin.arguments = {key: self._value(value, key) for key, value in rule.arguments.items()}
        return twin

    def _function(self, function: FunctionType) -> FunctionType:
        code, original = function.__code__, function.__globals__
        self.codes.append(code)
        if id(original) not in self._namespaces:
            self._namespaces[id(original)] = {**self._builtins, **original}
        namespace = self._namespaces[id(original)]
        cells = tuple(CellType() for _ in code.co_freevars)
        twin = FunctionType(self._code(code), namespace, function.__name__, None, cells)
        self._copies[id(function)] = function, twin  # before its globals, since it may call itself
        for variable, cell, theirs in zip(code.co_freevars, cells, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # a variable that has no value yet
                cell.cell_contents = self._value(theirs.cell_contents, variable)
        # The rule's own defaults are overridden by its arguments, which are walked instead.
        if function is self._root:
            twin.__defaults__, twin.__kwdefaults__ = function.__defaults__, function.__kwdefaults__
        else:
            twin.__defaults__ = self._value(function.__defaults__)
            twin.__kwdefaults__ = self._value(function.__kwdefaults__)
        names = list(dict.fromkeys(name for inner in nested_codes(code) for name in inner.co_names))
        for name in names:
            if isinstance(original.get(name), ModuleType):
                namespace[name] = self._module(original[name], names)
            elif name in original:
                namespace[name] = self._value(original[name], name)
        return twin

    def _module(self, module: ModuleType, names: list[str]) -> Any:
        """A helper module's twin has the attributes that the rule names."""
        file = getattr(module, "__file__", None)
        if file is None or not self._is_own(file):
            return self._borrow(module)
        twin = self._copies.setdefault(id(module), (module, SimpleNamespace(**vars(module))))[1]
        for name in names:
            if name in vars(module) and not isinstance(vars(module)[name], ModuleType):
                setattr(twin, name, self._value(vars(module)[name], name))
        return twin

    def _code(self, code: CodeType) -> CodeType:
        constants = [self._code(c) if isinstance(c, CodeType) else self._value(c) for c in code.co_consts]
        return code.replace(co_consts=tuple(constants))
