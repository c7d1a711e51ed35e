"""Which names a function binds, and the variables of one call."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import lru_cache
from types import FunctionType
from typing import Any

from varvote.proofs.tracing.cells import Cell
from varvote.proofs.tracing.dicts import new_dict
from varvote.proofs.tracing.paths import Path
from varvote.proofs.tracing.refusals import KeepsState, Place, RuleFails, unsupported
from varvote.proofs.tracing.sources import FunctionNode

Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


class Frame:
    """The variables of one call or comprehension. `origin` is the real function whose text it is part of."""

    __slots__ = ("cells", "origin", "parent")

    def __init__(self, path: Path, names: frozenset[str], parent: Frame | None, origin: FunctionType) -> None:
        born = path.tick()
        self.cells = {name: Cell(born, path.guard) for name in names}
        self.parent, self.origin = parent, origin

    def cell(self, name: str) -> Cell | None:
        """None if the name belongs to the world outside the trace."""
        frame: Frame | None = self
        while frame is not None:
            if name in frame.cells:
                return frame.cells[name]
            frame = frame.parent
        return None


def outside(origin: FunctionType, name: str) -> Any:
    """The real value of a closure's variable, a global or a built-in."""
    if name.startswith("__"):  # within a class, Python would look for another name
        raise unsupported(name)
    if name in origin.__code__.co_freevars:
        try:
            return (origin.__closure__ or ())[origin.__code__.co_freevars.index(name)].cell_contents
        except ValueError:
            raise RuleFails(f"{name} has no value") from None
    for namespace in origin.__globals__, origin.__builtins__:  # type: ignore[attr-defined, unused-ignore]
        if type(namespace) is not dict:
            raise unsupported("a namespace that is no plain dict")
        if name in namespace:
            return namespace[name]
    raise RuleFails(f"{name} is not defined")


def _own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """The node and those within it that belong to the same function."""
    yield node
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
        children: list[Any] = [node.args, *getattr(node, "decorator_list", ())]
    elif isinstance(node, ast.comprehension):
        children = [node.iter, *node.ifs]
    else:
        children = list(ast.iter_child_nodes(node))
    for child in children:
        yield from _own_nodes(child)


def parameters(node: FunctionNode) -> list[ast.arg]:
    given = node.args
    listed = [*given.posonlyargs, *given.args, given.vararg, *given.kwonlyargs, given.kwarg]
    return [parameter for parameter in listed if parameter is not None]


@lru_cache(maxsize=1024)
def local_names(node: FunctionNode, file: str) -> frozenset[str]:
    """Raises `Refusal` for what changes the meaning of the whole function, whether or not it is reached."""
    names, outer = {parameter.arg for parameter in parameters(node)}, set()
    for statement in node.body if isinstance(node.body, list) else [node.body]:
        for part in _own_nodes(statement):
            if isinstance(part, ast.Global | ast.Yield | ast.YieldFrom | ast.ClassDef):
                refusal = _refusal_of(part)
                refusal.place = Place(file, part.lineno)
                raise refusal
            if isinstance(part, ast.Nonlocal):
                outer.update(part.names)
            elif isinstance(part, ast.Name) and not isinstance(part.ctx, ast.Load):
                names.add(part.id)
            elif isinstance(part, ast.alias):
                names.add(part.asname or part.name.partition(".")[0])
            elif isinstance(name := getattr(part, "name", None) or getattr(part, "rest", None), str):
                names.add(name)
    return frozenset(names - outer)


def _refusal_of(part: ast.AST) -> Any:
    if isinstance(part, ast.Global):
        return KeepsState()
    if isinstance(part, ast.ClassDef):
        return unsupported("a class")
    return unsupported("yield", "Build a list and return it.")


@lru_cache(maxsize=1024)
def target_names(node: Comprehension) -> frozenset[str]:
    targets = (part for clause in node.generators for part in ast.walk(clause.target))
    return frozenset(
        part.id for part in targets if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)
    )


def bound_arguments(
    path: Path,
    node: FunctionNode,
    defaults: dict[str, Any],
    arguments: tuple[Any, ...],
    options: dict[str, Any],
) -> dict[str, Any]:
    """The value of each parameter in a call."""
    given = node.args
    positional = [parameter.arg for parameter in (*given.posonlyargs, *given.args)]
    by_name = {parameter.arg for parameter in (*given.args, *given.kwonlyargs)}
    values = dict(zip(positional, arguments, strict=False))
    extra = {name: value for name, value in options.items() if name not in by_name}
    is_repeated = any(name in values for name in options if name in by_name)
    if is_repeated or (arguments[len(positional) :] and not given.vararg) or (extra and not given.kwarg):
        raise RuleFails("a function gets arguments that it does not take")
    values = defaults | values | {name: value for name, value in options.items() if name in by_name}
    if not values.keys() >= {*positional, *by_name}:
        raise RuleFails("a function lacks an argument")
    if given.vararg:
        values[given.vararg.arg] = arguments[len(positional) :]
    if given.kwarg:
        values[given.kwarg.arg] = new_dict(path, tuple(extra.items()))
    return values


def defaults_by_name(node: FunctionNode, trailing: list[Any], named: dict[str, Any]) -> dict[str, Any]:
    positional = [parameter.arg for parameter in (*node.args.posonlyargs, *node.args.args)]
    keyword_only = {parameter.arg for parameter in node.args.kwonlyargs}
    last = dict(zip(reversed(positional), reversed(trailing), strict=False))
    return last | {name: value for name, value in named.items() if name in keyword_only}
