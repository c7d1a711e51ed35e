"""Executes the statements and functions of a rule. A kind of statement that has no method here is refused."""

from __future__ import annotations

import ast
import sys
from collections.abc import Sequence
from functools import partial
from types import FunctionType
from typing import Any

from varvote.proofs.symbolic.formulas import FALSE, TRUE
from varvote.proofs.tracing.assignments import Assignments, variable
from varvote.proofs.tracing.cells import Either, resolved
from varvote.proofs.tracing.coverage import BRANCH
from varvote.proofs.tracing.idioms import update_in
from varvote.proofs.tracing.loops import each
from varvote.proofs.tracing.paths import any_exit
from varvote.proofs.tracing.refusals import (
    Place,
    Refusal,
    RuleFails,
    Unreachable,
    unsupported,
)
from varvote.proofs.tracing.routines import Routine
from varvote.proofs.tracing.scopes import Frame, bound_arguments, defaults_by_name, local_names, parameters
from varvote.proofs.tracing.sources import FunctionNode

_DEEPEST = 20
_MOST_TURNS = 2000
_ADVICE = {
    "Try": ("try", "Test for the case with an if, as in `if total == 0`."),
    "With": ("with", "Leave it out."),
    "Match": ("match", "Use if and elif instead."),
}


class Statements(Assignments):
    last_return: Place | None = None
    """Where the latest call ended, for a refusal of its answer."""

    def run(self, statements: Sequence[ast.stmt], frame: Frame) -> None:
        for statement in statements:
            if self.path.guard is FALSE:
                return
            self.reach(statement, frame)
            if self.path.ledgers and (update := update_in(statement)) and self.updated(update, frame):
                continue
            kind = type(statement).__name__
            method = getattr(self, f"_{kind}", None)
            if method is None:
                raise unsupported(*_ADVICE.get(kind, ("this kind of statement",)))
            method(statement, frame)

    # Functions

    def routine(
        self, node: FunctionNode, origin: FunctionType, parent: Frame | None, defaults: dict[str, Any]
    ) -> Routine:
        path, file = self.path, origin.__code__.co_filename

        def call(*arguments: Any, **options: Any) -> Any:
            if len(path.places) > _DEEPEST:
                raise Refusal("calls itself too deeply", "Use a loop over the candidates instead.")
            values = bound_arguments(path, node, defaults, arguments, options)
            path.places.append(Place(file, node.lineno))
            frame = Frame(path, local_names(node, file), parent, origin)
            for name, value in values.items():
                frame.cells[name].value = value
            result = (
                self.value(node.body, frame) if isinstance(node, ast.Lambda) else self._result(node, frame)
            )
            self.last_return = path.places.pop()
            return result

        return Routine(call)

    def _result(self, node: ast.FunctionDef, frame: Frame) -> Any:
        def body() -> None:
            self.run(node.body, frame)
            if self.path.guard is not FALSE:
                self.path.leave("return")

        exits = self.path.catch("return", body)
        if not exits:
            raise Unreachable
        result = exits.pop().value
        for taken in reversed(exits):
            result = Either(taken.guard, taken.value, result)
        return resolved(self.path, result)

    def defined(self, node: FunctionNode, frame: Frame) -> Routine:
        if getattr(node, "decorator_list", None) or getattr(node, "type_params", None):
            raise unsupported("a decorator on an inner function", "Leave the decorator out.")
        for annotation in [getattr(node, "returns", None), *(one.annotation for one in parameters(node))]:
            if annotation and any(
                isinstance(part, ast.Call | ast.NamedExpr) for part in ast.walk(annotation)
            ):
                raise unsupported("a call within an annotation", "Leave the annotation out.")
        trailing = [self.value(default, frame) for default in node.args.defaults]
        pairs = zip(node.args.kwonlyargs, node.args.kw_defaults, strict=True)
        named = {parameter.arg: self.value(default, frame) for parameter, default in pairs if default}
        return self.routine(node, frame.origin, frame, defaults_by_name(node, trailing, named))

    def _FunctionDef(self, node: ast.FunctionDef, frame: Frame) -> None:
        variable(node.name, frame).store(self.path, self.defined(node, frame))

    def _Return(self, node: ast.Return, frame: Frame) -> None:
        self.path.leave("return", node.value and self.value(node.value, frame))

    # Control

    def _If(self, node: ast.If, frame: Frame) -> None:
        holds = self.branch_test(node, frame)
        self.path.when(holds, partial(self.run, node.body, frame))
        if node.orelse:
            self.path.when(~holds, partial(self.run, node.orelse, frame))

    def _For(self, node: ast.For, frame: Frame) -> None:
        def turn(value: Any) -> None:
            self.coverage.note(self.path, node, BRANCH, TRUE)
            self.assign(node.target, value, frame)
            self.path.catch("continue", partial(self.run, node.body, frame))

        iterable = self.value(node.iter, frame)
        self.note_loop(node, iterable)
        self._loop(partial(each, self.path, iterable, turn), node.orelse, frame)

    def _While(self, node: ast.While, frame: Frame) -> None:
        path = self.path

        def goes_on() -> bool:
            # This is decided, not merged, or the loop would never be known to end.
            return path.possible(TRUE) and path.branch(self.branch_test(node, frame))

        def turns() -> None:
            for _ in range(_MOST_TURNS):
                if not goes_on():
                    return
                path.catch("continue", partial(self.run, node.body, frame))
            raise Refusal("loops for too many turns", "Loop over the candidates instead.")

        self._loop(turns, node.orelse, frame)

    def _loop(self, turns: Any, otherwise: Sequence[ast.stmt], frame: Frame) -> None:
        breaks = self.path.catch("break", turns)
        if otherwise and self.path.guard is not FALSE:
            self.path.when(~any_exit(breaks), partial(self.run, otherwise, frame))

    def _Break(self, node: ast.Break, frame: Frame) -> None:
        self.path.leave("break")

    def _Continue(self, node: ast.Continue, frame: Frame) -> None:
        self.path.leave("continue")

    def _Raise(self, node: ast.Raise, frame: Frame) -> None:
        raise RuleFails("it raises an error")

    def _Assert(self, node: ast.Assert, frame: Frame) -> None:
        if not sys.flags.optimize:
            self.path.require(self.test(node.test, frame), "an assertion is false")

    def _Expr(self, node: ast.Expr, frame: Frame) -> None:
        self.value(node.value, frame)

    def _Pass(self, node: ast.stmt, frame: Frame) -> None:
        pass

    _Nonlocal = _Pass  # `local_names` has taken note of it

    def _module(self, name: str) -> Any:
        """A module that the real function has already imported, so that importing it does nothing."""
        if name not in sys.modules or "." in name:
            raise unsupported(f"an import of {name} within the function", "Import it at the top of the file.")
        return self.adopted(sys.modules[name])

    def _Import(self, node: ast.Import, frame: Frame) -> None:
        for alias in node.names:
            variable(alias.asname or alias.name, frame).store(self.path, self._module(alias.name))

    def _ImportFrom(self, node: ast.ImportFrom, frame: Frame) -> None:
        module = self._module("." * node.level + (node.module or ""))
        for alias in node.names:
            variable(alias.asname or alias.name, frame).store(
                self.path, self.attribute_of(module, alias.name)
            )
