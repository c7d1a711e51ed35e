"""Evaluates the expressions of a rule. A kind of expression that has no method here is refused."""

from __future__ import annotations

import ast
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType
from typing import Any

from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula
from varvote.proofs.tracing import amounts, arithmetic
from varvote.proofs.tracing.amounts import as_formula, as_truth_value
from varvote.proofs.tracing.cells import merged
from varvote.proofs.tracing.comparing import contains, equal, holds_where, less, natively, truth
from varvote.proofs.tracing.containers import Body, ListValue, Table, is_plain
from varvote.proofs.tracing.coverage import BRANCH, COMPARISON, CUT, VALUE, Coverage
from varvote.proofs.tracing.loops import each, spelled_out
from varvote.proofs.tracing.methods import attribute
from varvote.proofs.tracing.operators import binary, checked, length
from varvote.proofs.tracing.paths import NOTHING, Path
from varvote.proofs.tracing.refusals import Place, Refusal, unsupported
from varvote.proofs.tracing.routines import Routine
from varvote.proofs.tracing.scopes import Frame, outside
from varvote.proofs.tracing.sources import FunctionNode
from varvote.proofs.tracing.subscripts import subscript

OPERATORS: dict[type[ast.AST], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.LShift: operator.lshift,
    ast.MatMult: operator.matmul,
    ast.Mod: operator.mod,
    ast.Mult: operator.mul,
    ast.Pow: operator.pow,
    ast.RShift: operator.rshift,
    ast.Sub: operator.sub,
}


def _is_identical(path: Path, one: Any, other: Any) -> Formula:
    if one is None or other is None:
        return as_formula(one is other)
    if {type(one), type(other)} <= {bool, Formula}:
        return ~(as_formula(one) ^ as_formula(other))
    raise Refusal("uses `is` on something other than None, True or False", "Use == instead.")


_RELATIONS: dict[type[ast.AST], Callable[[Path, Any, Any], Formula]] = {
    ast.Eq: equal,
    ast.NotEq: lambda path, one, other: ~equal(path, one, other),
    ast.Lt: less,
    ast.LtE: lambda path, one, other: less(path, one, other, or_equal=True),
    ast.Gt: lambda path, one, other: less(path, other, one),
    ast.GtE: lambda path, one, other: less(path, other, one, or_equal=True),
    ast.In: lambda path, one, other: contains(path, other, one),
    ast.NotIn: lambda path, one, other: ~contains(path, other, one),
    ast.Is: _is_identical,
    ast.IsNot: lambda path, one, other: ~_is_identical(path, one, other),
}


class Expressions(ABC):
    def __init__(self, path: Path, coverage: Coverage) -> None:
        self.path, self.coverage = path, coverage

    @abstractmethod
    def adopted(self, real: Any) -> Any:
        """The traced form of a value from outside."""

    @abstractmethod
    def defined(self, node: FunctionNode, frame: Frame) -> Routine:
        """The function that this `def` or `lambda` makes."""

    @abstractmethod
    def assign(self, target: ast.expr, value: Any, frame: Frame) -> None: ...

    def reach(self, node: ast.expr | ast.stmt, frame: Frame) -> None:
        """Counts a step, and notes the line for any refusal."""
        path = self.path
        path.search.spend(1)
        if path.places[-1].line != node.lineno:
            path.places[-1] = Place(frame.origin.__code__.co_filename, node.lineno)

    def value(self, node: ast.expr, frame: Frame) -> Any:
        self.reach(node, frame)
        method = getattr(self, f"_{type(node).__name__}", None)
        if method is None:
            raise unsupported("this kind of expression")
        return method(node, frame)

    def test(self, node: ast.expr, frame: Frame) -> Formula:
        """Whether the expression is true, for an `if`."""
        if isinstance(node, ast.BoolOp):
            # `a or b` is `not (not a and not b)`.
            is_or, so_far = isinstance(node.op, ast.Or), TRUE
            for part in node.values:
                outcome = self.path.when(so_far, partial(self.test, part, frame))
                so_far = FALSE if outcome is NOTHING else so_far & (~outcome if is_or else outcome)
            return ~so_far if is_or else so_far
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            return ~self.test(node.operand, frame)
        value = self.value(node, frame)
        holds = truth(self.path, value)
        if not isinstance(node, ast.Compare):
            self.coverage.note(self.path, node, VALUE, holds, [value])
        return holds

    def branch_test(self, node: ast.If | ast.IfExp | ast.While, frame: Frame) -> Formula:
        holds = self.test(node.test, frame)
        self.coverage.note(self.path, node, BRANCH, holds)
        return holds

    def _Constant(self, node: ast.Constant, frame: Frame) -> Any:
        return checked(node.value)

    def _Name(self, node: ast.Name, frame: Frame) -> Any:
        cell = frame.cell(node.id)
        return self.adopted(outside(frame.origin, node.id)) if cell is None else cell.load(self.path)

    def _NamedExpr(self, node: ast.NamedExpr, frame: Frame) -> Any:
        value = self.value(node.value, frame)
        self.assign(node.target, value, frame)
        return value

    def _Attribute(self, node: ast.Attribute, frame: Frame) -> Any:
        return self.attribute_of(self.value(node.value, frame), node.attr)

    def attribute_of(self, owner: Any, name: str) -> Any:
        if type(owner) is not ModuleType:
            return attribute(self.path, owner, name)
        if name not in vars(owner) or name.startswith("__"):
            raise unsupported(f"{owner.__name__}.{name}")
        return self.adopted(vars(owner)[name])

    def _Lambda(self, node: ast.Lambda, frame: Frame) -> Routine:
        return self.defined(node, frame)

    def _BinOp(self, node: ast.BinOp, frame: Frame) -> Any:
        left, right = self.value(node.left, frame), self.value(node.right, frame)
        result = binary(self.path, OPERATORS[type(node.op)], left, right)
        if isinstance(node.op, ast.FloorDiv) and type(left) is int and type(right) is int:
            self.note_cut(node, right, left + 1)  # m // 10 is 0 for every m that is proved
        return result

    def _UnaryOp(self, node: ast.UnaryOp, frame: Frame) -> Any:
        if isinstance(node.op, ast.Not):
            return as_truth_value(~self.test(node.operand, frame))
        value = self.value(node.operand, frame)
        if isinstance(node.op, ast.USub):
            return arithmetic.negative(self.path, value)
        if not is_plain(value):
            raise unsupported("+ or ~ before a count")
        return natively(operator.pos if isinstance(node.op, ast.UAdd) else operator.invert, value)

    def _BoolOp(self, node: ast.BoolOp, frame: Frame, start: int = 0) -> Any:
        first = self.value(node.values[start], frame)
        if start + 1 == len(node.values):
            return first
        is_or, is_true = isinstance(node.op, ast.Or), truth(self.path, first)
        goes_on = ~is_true if is_or else is_true
        self.coverage.note(self.path, node.values[start], VALUE, is_true, [first])
        rest = self.path.when(goes_on, partial(self._BoolOp, node, frame, start + 1))
        if rest is NOTHING or self.path.reduced(goes_on) is TRUE:
            return first if rest is NOTHING else rest
        if {type(first), type(rest)} <= {bool, Formula}:
            return as_truth_value(is_true | rest if is_or else is_true & rest)
        return merged(self.path, goes_on, rest, first)

    def _IfExp(self, node: ast.IfExp, frame: Frame) -> Any:
        holds = self.branch_test(node, frame)
        then = self.path.when(holds, partial(self.value, node.body, frame))
        return merged(self.path, holds, then, self.path.when(~holds, partial(self.value, node.orelse, frame)))

    def _Compare(self, node: ast.Compare, frame: Frame) -> Any:
        return as_truth_value(self._compared(node, frame, self.value(node.left, frame), 0))

    def _compared(self, node: ast.Compare, frame: Frame, left: Any, link: int) -> Formula:
        right = self.value(node.comparators[link], frame)
        holds = _RELATIONS[type(node.ops[link])](self.path, left, right)
        self.coverage.note(
            self.path, node.comparators[link] if link else node, COMPARISON, holds, [left, right]
        )
        if link + 1 == len(node.ops):
            return holds
        return holds_where(self.path, holds, partial(self._compared, node, frame, right, link + 1))

    def _Slice(self, node: ast.Slice, frame: Frame) -> slice:
        return slice(*(part and self.value(part, frame) for part in (node.lower, node.upper, node.step)))

    def _Subscript(self, node: ast.Subscript, frame: Frame) -> Any:
        collection, index = self.value(node.value, frame), self.value(node.slice, frame)
        result = subscript(self.path, collection, index)
        if type(index) is slice and type(collection) is not str:
            for bound in index.start, index.stop:
                if type(bound) is int:
                    self.note_cut(node, abs(bound), length(self.path, collection))
        return result

    def note_cut(self, node: ast.expr, limit: int, size: Any) -> None:
        if limit > 1 and amounts.is_whole(size):
            self.coverage.note(self.path, node, CUT, less(self.path, limit, size), [limit, size])

    def elements(self, nodes: Sequence[ast.expr], frame: Frame) -> list[Any]:
        values = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                values += spelled_out(self.path, self.value(node.value, frame))
            else:
                values.append(self.value(node, frame))
        return values

    def _fill(self, nodes: Sequence[ast.expr], frame: Frame, put: Body) -> None:
        for node in nodes:
            if isinstance(node, ast.Starred):
                each(self.path, self.value(node.value, frame), put)
            else:
                put(self.value(node, frame))

    def _Tuple(self, node: ast.Tuple, frame: Frame) -> tuple[Any, ...]:
        return tuple(self.elements(node.elts, frame))

    def _List(self, node: ast.List, frame: Frame) -> ListValue:
        result = ListValue(self.path)
        self._fill(node.elts, frame, partial(result.append, self.path))
        return result

    def _Set(self, node: ast.Set, frame: Frame) -> Table:
        result = Table(self.path, "set")
        self._fill(node.elts, frame, partial(result.add, self.path))
        return result

    def _Dict(self, node: ast.Dict, frame: Frame) -> Table:
        result = Table(self.path, "dict")
        for key, value in zip(node.keys, node.values, strict=True):
            if key is None:
                raise unsupported("** in a dict", "Use update() instead.")
            result.set(self.path, self.value(key, frame), self.value(value, frame))
        return result

    def _JoinedStr(self, node: ast.JoinedStr, frame: Frame) -> Any:
        raise unsupported("formatted text", "Compare numbers as numbers.")
