"""Executes the statements that store something."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from functools import partial
from typing import Any

from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.calls import Calls
from varvote.proofs.tracing.cells import UNSET, Cell
from varvote.proofs.tracing.comparing import is_dict
from varvote.proofs.tracing.containers import ListValue, Slot
from varvote.proofs.tracing.expressions import OPERATORS
from varvote.proofs.tracing.idioms import MAX, MIN, PLUS, Update
from varvote.proofs.tracing.loops import spelled_out
from varvote.proofs.tracing.operators import in_place
from varvote.proofs.tracing.refusals import KeepsState, RuleFails, unsupported
from varvote.proofs.tracing.scopes import Frame
from varvote.proofs.tracing.subscripts import delete_at, store_at, subscript, total_at

_EXTREMES = {MAX: max, MIN: min}


def variable(name: str, frame: Frame) -> Cell:
    """The place of a name that is about to be stored to."""
    if (cell := frame.cell(name)) is None:
        raise KeepsState
    return cell


class Assignments(Calls):
    def assign(self, target: ast.expr, value: Any, frame: Frame) -> None:
        if isinstance(target, ast.Name):
            variable(target.id, frame).store(self.path, value)
        elif isinstance(target, ast.Subscript):
            store_at(self.path, self.value(target.value, frame), self.value(target.slice, frame), value)
        elif isinstance(target, ast.Tuple | ast.List):
            values = list(value) if type(value) is tuple else spelled_out(self.path, value)
            self._unpack(target.elts, values, frame)
        else:
            raise KeepsState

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
        value = self.value(node.value, frame)
        for target in node.targets:
            self.assign(target, value, frame)

    def _AnnAssign(self, node: ast.AnnAssign, frame: Frame) -> None:
        if not isinstance(node.target, ast.Name):
            raise unsupported("an annotation on a subscript", "Leave the annotation out.")
        if node.value is not None:
            self.assign(node.target, self.value(node.value, frame), frame)

    def _AugAssign(self, node: ast.AugAssign, frame: Frame) -> None:
        path, target, collection = self.path, node.target, None
        is_addition = isinstance(node.op, ast.Add | ast.Sub)
        if isinstance(target, ast.Name):
            cell = variable(target.id, frame)
            load, store = partial(cell.load, path), partial(cell.store, path)
            total = cell if is_addition else None
        elif isinstance(target, ast.Subscript):
            collection, index = self.value(target.value, frame), self.value(target.slice, frame)
            load = partial(subscript, path, collection, index)
            store = partial(store_at, path, collection, index)
            total = total_at(path, collection, index, absent_is_zero=False) if is_addition else None
        else:
            raise KeepsState
        if total is not None and total.holds_number(path):
            self._add_step(collection, total, node, frame)
            return
        old = load()
        new = in_place(path, OPERATORS[type(node.op)], old, self.value(node.value, frame))
        # A list or a set changes in place. Storing it again would count as a change of the variable.
        if new is not old or load() is not old:
            store(new)

    def _add_step(self, collection: Any, total: Cell, node: ast.AugAssign, frame: Frame) -> None:
        """`total += step`. Python reads the total before it works out the step, so that must leave it
        alone."""
        old, version = total.value, type(collection) is ListValue and collection.version
        step = self.value(node.value, frame)
        if total.value is not old or version != (type(collection) is ListValue and collection.version):
            raise unsupported("a step that changes what it is added to", "Work the step out first.")
        amounts.amount(step)  # which refuses anything but a finite number
        total.add(self.path, step, 1 if isinstance(node.op, ast.Add) else -1)
        self._enter(collection, total)

    def _enter(self, collection: Any, total: Cell) -> None:
        if is_dict(collection) and isinstance(total, Slot):
            collection.enter(self.path, total)

    def updated(self, update: Update, frame: Frame) -> bool:
        """Executes an idiom as one step that needs no order. False, with nothing changed, if it does not
        apply."""
        path, target, collection = self.path, update.target, None
        if (
            update.function
            and getattr(self.value(update.function, frame), "real", None) is not _EXTREMES[update.how]
        ):
            return False
        # The parts are worked out in another order than Python's, and perhaps fewer times.
        with path.without_effects():
            if isinstance(target, ast.Name):
                total = frame.cell(target.id)
            elif isinstance(target, ast.Subscript):
                collection, index = self.value(target.value, frame), self.value(target.slice, frame)
                if update.absent_is_zero and not (is_dict(collection) and collection.blank is int):
                    return False
                if is_dict(collection) and collection.kind != "dict" and update.how in _EXTREMES:
                    return False  # whether the key gets entered would depend on the comparison
                total = total_at(path, collection, index, update.absent_is_zero)
            else:
                return False
            if total is None or not total.holds_number(path):
                return False
            step = self.value(update.step, frame)
        if not amounts.is_quantity(step):
            return False
        if update.how in _EXTREMES:
            total.improve(path, step, update.how == MAX)
        else:
            total.add(path, step, 1 if update.how == PLUS else -1)
        self._enter(collection, total)
        return True

    def _Delete(self, node: ast.Delete, frame: Frame) -> None:
        for target in node.targets:
            if isinstance(target, ast.Subscript):
                delete_at(self.path, self.value(target.value, frame), self.value(target.slice, frame))
            elif isinstance(target, ast.Name):
                cell = variable(target.id, frame)
                cell.load(self.path)  # which fails if it has no value
                cell.store(self.path, UNSET)
            else:
                raise unsupported("this form of del")
