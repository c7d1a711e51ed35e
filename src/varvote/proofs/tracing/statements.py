"""Executes the statements and functions of a rule. A kind of statement that has no method here is refused."""

from __future__ import annotations

import ast
import sys
from collections.abc import Sequence
from functools import partial
from types import FunctionType
from typing import Any

from varvote.proofs.symbolic.formulas import FALSE, TRUE
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.cells import UNSET, Cell, Either, resolved
from varvote.proofs.tracing.comparing import is_dict
from varvote.proofs.tracing.containers import ListValue, Slot
from varvote.proofs.tracing.coverage import BRANCH
from varvote.proofs.tracing.expressions import OPERATORS, Expressions
from varvote.proofs.tracing.loops import each, spelled_out
from varvote.proofs.tracing.operators import binary, delete_at, in_place, store_at, subscript, total_at
from varvote.proofs.tracing.paths import any_exit
from varvote.proofs.tracing.refusals import (
    KeepsState,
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


class Statements(Expressions):
    def run(self, statements: Sequence[ast.stmt], frame: Frame) -> None:
        for statement in statements:
            if self.path.guard is FALSE:
                return
            self.reach(statement, frame)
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
        self._cell(node.name, frame).store(self.path, self.defined(node, frame))

    def _Return(self, node: ast.Return, frame: Frame) -> None:
        self.path.leave("return", node.value and self.value(node.value, frame))

    # Assignment

    @staticmethod
    def _cell(name: str, frame: Frame) -> Cell:
        if (cell := frame.cell(name)) is None:
            raise KeepsState()
        return cell

    def assign(self, target: ast.expr, value: Any, frame: Frame) -> None:
        if isinstance(target, ast.Name):
            self._cell(target.id, frame).store(self.path, value)
        elif isinstance(target, ast.Subscript):
            store_at(self.path, self.value(target.value, frame), self.value(target.slice, frame), value)
        elif isinstance(target, ast.Tuple | ast.List):
            self._unpack(
                target.elts, list(value) if type(value) is tuple else spelled_out(self.path, value), frame
            )
        else:
            raise KeepsState()

    def _unpack(self, targets: Sequence[ast.expr], values: list[Any], frame: Frame) -> None:
        for place, target in enumerate(targets):
            if isinstance(target, ast.Starred) and len(values) >= len(targets) - 1:
                end = len(values) - (len(targets) - place - 1)
                values[place:end] = [ListValue(self.path, values[place:end])]
        if len(values) != len(targets):
            raise RuleFails("it unpacks the wrong number of values")
        for target, value in zip(targets, values, strict=True):
            self.assign(target.value if isinstance(target, ast.Starred) else target, value, frame)

    def _Assign(self, node: ast.Assign, frame: Frame) -> None:
        if self.path.ledgers and self._added_to_itself(node, frame):
            return
        value = self.value(node.value, frame)
        for target in node.targets:
            self.assign(target, value, frame)

    def _AnnAssign(self, node: ast.AnnAssign, frame: Frame) -> None:
        if not isinstance(node.target, ast.Name):
            raise unsupported("an annotation on a subscript", "Leave the annotation out.")
        if node.value is not None:
            self.assign(node.target, self.value(node.value, frame), frame)

    def _added_to_itself(self, node: ast.Assign, frame: Frame) -> bool:
        """Executes `x = x + step` or `d[k] = d.get(k, 0) + step` as an addition, which needs no order."""
        target, value = node.targets[0], node.value
        if (
            len(node.targets) > 1
            or not isinstance(value, ast.BinOp)
            or not isinstance(value.op, ast.Add | ast.Sub)
        ):
            return False
        old, written = ast.unparse(value.left), ast.unparse(target)
        collection = None
        if isinstance(target, ast.Name) and old == written:
            cell: Cell | None = self._cell(target.id, frame)
        elif (
            isinstance(target, ast.Subscript)
            and isinstance(target.value, ast.Name)
            and _is_simple(target.slice)
        ):
            with_default = old == f"{target.value.id}.get({ast.unparse(target.slice)}, 0)"
            collection = self.value(target.value, frame)
            if old != written and not (with_default and is_dict(collection) and collection.blank is int):
                return False
            cell = total_at(self.path, collection, self.value(target.slice, frame), with_default)
        else:
            return False
        if cell is None or not cell.holds_number(self.path):
            return False
        with self.path.without_effects():  # Python would work out the target only after the step
            step = self.value(value.right, frame)
        self._add(collection, cell, step, value.op)
        return True

    def _add(self, collection: Any, cell: Cell, step: Any, sign: ast.operator) -> None:
        if amounts.is_number(step) and not amounts.is_infinite(step):
            cell.add(self.path, step, 1 if isinstance(sign, ast.Add) else -1)
        else:
            cell.store(self.path, binary(self.path, OPERATORS[type(sign)], cell.load(self.path), step))
        if is_dict(collection) and isinstance(cell, Slot):
            collection.enter(self.path, cell)

    def _AugAssign(self, node: ast.AugAssign, frame: Frame) -> None:
        path, target, collection = self.path, node.target, None
        is_addition = isinstance(node.op, ast.Add | ast.Sub)
        if isinstance(target, ast.Name):
            cell = self._cell(target.id, frame)
            load, store = partial(cell.load, path), partial(cell.store, path)
            total = cell if is_addition else None
        elif isinstance(target, ast.Subscript):
            collection, index = self.value(target.value, frame), self.value(target.slice, frame)
            load, store = (
                partial(subscript, path, collection, index),
                partial(store_at, path, collection, index),
            )
            total = total_at(path, collection, index, False) if is_addition else None
        else:
            raise KeepsState()
        if total is not None and total.holds_number(path):
            before = total.value, getattr(collection, "version", 0) if type(collection) is ListValue else 0
            step = self.value(node.value, frame)
            if total.value is not before[0] or (
                type(collection) is ListValue and collection.version != before[1]
            ):
                raise unsupported("a step that changes what it is added to", "Work the step out first.")
            self._add(collection, total, step, node.op)
            return
        old = load()
        new = in_place(path, OPERATORS[type(node.op)], old, self.value(node.value, frame))
        # A list or a set changes in place. Storing it again would count as a use of the variable.
        if new is not old or not isinstance(target, ast.Name) or cell.load(path) is not old:
            store(new)

    def _Delete(self, node: ast.Delete, frame: Frame) -> None:
        for target in node.targets:
            if isinstance(target, ast.Subscript):
                delete_at(self.path, self.value(target.value, frame), self.value(target.slice, frame))
            elif isinstance(target, ast.Name):
                self.value(ast.copy_location(ast.Name(target.id, ast.Load()), target), frame)
                self._cell(target.id, frame).store(self.path, UNSET)
            else:
                raise unsupported("this form of del")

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

        def turns() -> None:
            for _ in range(_MOST_TURNS):
                # Whether another turn comes is decided, or the loop would never be known to end.
                if (
                    path.guard is FALSE
                    or not path.possible(TRUE)
                    or not path.branch(self.branch_test(node, frame))
                ):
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
            self._cell(alias.asname or alias.name, frame).store(self.path, self._module(alias.name))

    def _ImportFrom(self, node: ast.ImportFrom, frame: Frame) -> None:
        module = self._module("." * node.level + (node.module or ""))
        for alias in node.names:
            self._cell(alias.asname or alias.name, frame).store(
                self.path, self.attribute_of(module, alias.name)
            )


def _is_simple(index: ast.expr) -> bool:
    """Whether working it out twice is the same as once."""
    return isinstance(index, ast.Name | ast.Constant)
