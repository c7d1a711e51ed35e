"""Whether a rule or an axiom in a worker is the very one that the caller holds.

A worker imports a definition afresh, and so misses a global that was changed, a helper that was patched, or
that the file has been edited since. Both sides therefore take a *snapshot*: a digest of each thing that the
function can reach by name, through its own author's code. Libraries and varvote's framework are not entered.
Only the identity of their functions counts, which is enough to notice one that was replaced.
"""

from __future__ import annotations

import dis
import hashlib
import inspect
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from numbers import Number
from pathlib import Path
from types import CodeType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any

from varvote.core.catalogue import installed, is_shipped
from varvote.core.definition import Definition
from varvote.core.election import Election, as_code
from varvote.core.internal import function_of
from varvote.core.outcome import Outcome
from varvote.workers.packing import CannotTravel

_DEEPEST = 12
_MOST_VALUES = 200_000
_PLAIN = (Number, str, bytes, range, type(None))


@cache
def _is_library(file: str) -> bool:
    folders = [sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages()]
    folders.append(str(Path(__file__).parents[1]))
    return file.startswith("<frozen") or any(Path(file).is_relative_to(folder) for folder in folders)


@cache
def _catalogue_folders() -> frozenset[Path]:
    shipped = filter(is_shipped, installed(Definition).values())
    return frozenset(Path(inspect.getfile(inspect.unwrap(function_of(found)))).parent for found in shipped)


def _is_in_catalogue(file: str) -> bool:
    return Path(file).parent in _catalogue_folders()


class Snapshot:
    """The state behind some definitions."""

    def __init__(self, definitions: Sequence[Definition]) -> None:
        self.digests: dict[str, str] = {}
        """By a name that the user will recognise."""
        self._modules: set[str] = set()
        self._entered: dict[int, object] = {}
        self._values_left = _MOST_VALUES
        # An installed plug-in lies among the libraries, but its folder is its author's.
        files = (getattr(sys.modules.get(found.__module__), "__file__", None) for found in definitions)
        self._own_folders = {Path(file).parent for file in files if file}
        self._own_folders -= set(map(Path, site.getsitepackages()))
        for definition in definitions:
            self._note(definition.spec, definition)

    def modules_to_copy(self) -> set[str]:
        """The authors' own. A copy of the catalogue would no longer be known as the catalogue."""
        files = {name: getattr(sys.modules.get(name), "__file__", None) or "" for name in self._modules}
        return {name for name, file in files.items() if name != "__main__" and not _is_in_catalogue(file)}

    def _is_own(self, file: str | None) -> bool:
        return file is not None and (not _is_library(file) or Path(file).parent in self._own_folders)

    def _note(self, name: str, value: object) -> None:
        described = self._described(value, _DEEPEST)
        text = self.digests.get(name, "") + described  # two closures of one function share their names
        self.digests[name] = hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:16]

    def _described(self, value: Any, depth: int) -> str:
        """Text that is the same in every process for the same value."""
        self._values_left -= 1
        if type(value) is int:
            return hex(value)  # which has no limit on its digits
        if isinstance(value, bytes | bytearray):  # such as a large array's
            return hashlib.sha256(value).hexdigest()
        if isinstance(value, _PLAIN):
            return repr(value)
        if depth == 0 or self._values_left < 0:
            return type(value).__qualname__
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, ModuleType):
            return value.__name__
        if isinstance(value, Election | Outcome):  # without what they have cached
            return as_code(value) if isinstance(value, Election) else repr(value)
        describe = partial(self._described, depth=depth - 1)
        if isinstance(value, set | frozenset):
            return repr(sorted(map(describe, value)))
        return f"{type(value).__qualname__}({', '.join(map(describe, _parts_of(value)))})"

    def _function(self, function: FunctionType) -> str:
        code = function.__code__
        if not self._is_own(code.co_filename):
            # A decorator from a library may wrap a function of the author's.
            wrapped = getattr(function, "__wrapped__", None)
            return code.co_name + ("" if wrapped is None else self._described(wrapped, _DEEPEST))
        if id(function) not in self._entered:
            self._entered[id(function)] = function
            self._modules.add(function.__module__)
            self._note(
                f"the code of {code.co_qualname}", (code, function.__defaults__, function.__kwdefaults__)
            )
            names = sorted({name for inner in _codes_in(code) for name in inner.co_names})
            self._note_reached("", _globals_of(function), names)
            for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
                with suppress(ValueError):  # it is not set yet
                    self._note_reached("", {name: cell.cell_contents}, [name, *names])
            self._note_reached(f"{code.co_name}.", vars(function), sorted(vars(function)))
        return code.co_qualname

    def _note_reached(self, prefix: str, namespace: Mapping[str, Any], names: list[str]) -> None:
        """The names may be globals, or attributes of a module that is one."""
        for name in names:
            if name not in namespace or name.startswith("__"):
                continue
            value = namespace[name]
            if prefix and isinstance(value, ModuleType):
                continue  # whether a package has it depends on what else was imported
            self._note(prefix + name, value)
            if isinstance(value, ModuleType):
                self._note_module(value, names)

    def _note_module(self, module: ModuleType, names: list[str]) -> None:
        attributes = vars(module)
        if self._is_own(attributes.get("__file__")):
            self._modules.add(module.__name__)
        else:
            # A library's own state differs between processes, and its attributes may be loaded lazily.
            attributes = {name: attributes[name] for name in names if self._is_patch(attributes.get(name))}
        self._note_reached(f"{module.__name__}.", attributes, names)

    def _is_patch(self, value: object) -> bool:
        return isinstance(value, FunctionType) and self._is_own(value.__code__.co_filename)

    def _class(self, kind: type) -> str:
        module = sys.modules.get(kind.__module__)
        is_own = (
            kind.__module__ == "__main__" or module is None or self._is_own(getattr(module, "__file__", None))
        )
        if is_own and id(kind) not in self._entered:
            self._entered[id(kind)] = kind
            self._modules.add(kind.__module__)
            for name, value in sorted(vars(kind).items()):
                is_setting = not name.startswith("_") and not isinstance(value, MemberDescriptorType)
                if is_setting or isinstance(value, FunctionType):
                    self._note(f"{kind.__name__}.{name}", value)
        return kind.__name__


def _globals_of(function: FunctionType) -> dict[str, Any]:
    """Those that it uses. A name that it has only as an attribute, as in `election.scores`, is not one."""
    steps = (step for code in _codes_in(function.__code__) for step in dis.get_instructions(code))
    names = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    used = {name: function.__globals__[name] for name in names & function.__globals__.keys()}
    if not _is_in_catalogue(function.__code__.co_filename):
        return used
    # The catalogue's own tables fill as it is used, and are known to change no answer.
    return {
        name: value for name, value in used.items() if isinstance(value, (FunctionType, ModuleType, *_PLAIN))
    }


def _codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes_in(constant)


def _parts_of(value: Any) -> Iterable[Any]:
    """What makes up a value that is not plain."""
    if isinstance(value, Definition):
        return function_of(value), value.arguments, getattr(value, "pick", None)
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, Mapping):
        return [part for pair in value.items() for part in pair]
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, MethodType):
        is_own = isinstance(value.__func__, FunctionType) and not _is_library(
            value.__func__.__code__.co_filename
        )
        return (value.__func__, value.__self__) if is_own else (value.__name__,)
    if isinstance(value, property):
        return (value.fget,)
    if hasattr(type(value), "__call__") and "__wrapped__" in getattr(value, "__dict__", ()):  # noqa: B004
        return type(value), value.__wrapped__  # such as a function under `functools.cache`
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:  # a lock, a file or the like
        return type(value), getattr(value, "__func__", None)
    if isinstance(reduced, str):
        return (reduced,)
    padded: list[Any] = [*reduced, None, None, None]
    arguments, state, items, pairs = padded[1:5]
    match state:
        case (dict() | None as attributes, dict(slots)):  # a copy of a class keeps its slots in a dict
            state = {**(attributes or {}), **slots}
    return type(value), arguments, state, list(items or ()), list(pairs or ())


def confirm_same(definitions: Sequence[Definition], expected: dict[str, str]) -> None:
    """Runs in a worker. Raises `CannotTravel`, naming what is not as it is for the caller."""
    found = Snapshot(definitions).digests
    if differing := [name for name in {**expected, **found} if found.get(name) != expected.get(name)]:
        named = ", ".join(differing[:3]) + (", …" if len(differing) > 3 else "")
        raise CannotTravel(f"What a worker loads differs from what this process holds, in {named}")
