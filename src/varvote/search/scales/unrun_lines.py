"""The lines of a rule that never ran, less those that no election could run."""

from __future__ import annotations

import ast
import linecache
from collections.abc import Collection, Iterator, Sequence
from types import CodeType

from varvote.search.scales.metering import Line
from varvote.search.scales.own_code import nested_codes

_NEVER_EMPTY = ("ballots", "tally", "scores", "names", "n_voters", "n_candidates")
_SIZE_KEEPING = ("len", "list", "tuple", "sorted", "range", "enumerate", "dict", "Counter")
_Function = ast.FunctionDef | ast.AsyncFunctionDef


def unrun_lines(codes: Sequence[CodeType], ran: Collection[Line], parameters: Collection[str]) -> list[Line]:
    """The first line of each stretch that never ran, in the functions that were called.

    Left out are lines that raise, handlers of errors, branches that only a parameter selects, and guards
    against an election with no voters or no candidates. A function without source is not examined.
    """
    found: set[Line] = set()
    for file in {code.co_filename for code in codes}:
        numbers = {number for name, number in ran if name == file}
        starts = {inner.co_firstlineno for c in codes if c.co_filename == file for inner in nested_codes(c)}
        for function in _functions(file):
            first = min(node.lineno for node in [function, *function.decorator_list])
            if first in starts and any(_ran(statement, numbers) for statement in function.body):
                reader = _Reader(function, numbers, parameters)
                found.update((file, number) for number in reader.unrun(function.body, None))
    return sorted(found)


def parsed(file: str) -> ast.Module:
    """The file's syntax tree, which is empty where its text is not to be had."""
    try:
        return ast.parse("".join(linecache.getlines(file)))
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _functions(file: str) -> list[_Function]:
    return [node for node in ast.walk(parsed(file)) if isinstance(node, _Function)]


def _ran(statement: ast.stmt, numbers: set[int]) -> bool:
    return not numbers.isdisjoint(range(statement.lineno, (statement.end_lineno or statement.lineno) + 1))


def _does_nothing(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.Expr):
        return isinstance(statement.value, ast.Constant)
    if isinstance(statement, ast.AnnAssign):
        return statement.value is None
    return isinstance(statement, ast.Pass | ast.Global | ast.Nonlocal)


class _Reader:
    """Reads one function."""

    def __init__(self, function: _Function, ran: set[int], parameters: Collection[str]) -> None:
        self.ran = ran
        self.assigned: dict[str, list[ast.expr | None]] = {}
        """What each local variable is set to, or None where that is not a plain assignment."""
        plain: dict[ast.AST, ast.expr] = {}
        for node in ast.walk(function):
            if isinstance(node, ast.Assign):
                target, value = node.targets[0], node.value
                plain[target] = value
                if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
                    plain.update(zip(target.elts, value.elts, strict=False))
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                self.assigned.setdefault(node.id, []).append(plain.get(node))
            elif isinstance(node, ast.arg) and node.arg not in parameters:
                self.assigned.setdefault(node.arg, []).append(None)

    def unrun(self, block: Sequence[ast.stmt], condition: ast.expr | None) -> Iterator[int]:
        """`condition` is the test that decides whether the block is reached."""
        for statement in block:
            if _does_nothing(statement):
                continue
            if not _ran(statement, self.ran):
                excused = condition is not None and (self._is_setting(condition) or self._is_guard(condition))
                if not (excused or isinstance(block[-1], ast.Raise | ast.Assert)):
                    yield statement.lineno
                return
            if isinstance(statement, ast.Match):
                for case in statement.cases:
                    yield from self.unrun(case.body, statement.subject)
            elif not isinstance(statement, _Function | ast.ClassDef):
                condition = statement.test if isinstance(statement, ast.If) else None
                for part in ("body", "orelse", "finalbody"):
                    yield from self.unrun(getattr(statement, part, ()), condition)

    def _is_setting(self, test: ast.expr) -> bool:
        """Whether the test is the same in every election, as in `if edge == "in"`."""
        if isinstance(test, ast.BoolOp):
            return any(map(self._is_setting, test.values))
        return not any(isinstance(node, ast.Name) and node.id in self.assigned for node in ast.walk(test))

    def _is_guard(self, test: ast.expr) -> bool:
        """Whether the test is true only without voters or candidates, as in `if not election.ballots`."""
        if isinstance(test, ast.BoolOp):
            return all(map(self._is_guard, test.values))
        if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
            return self._is_never_empty(test.operand)
        if isinstance(test, ast.Compare) and ast.unparse(test).endswith((" == 0", " <= 0", " < 1")):
            return self._is_never_empty(test.left)
        return False

    def _is_never_empty(self, value: ast.expr | None, depth: int = 0) -> bool:
        if isinstance(value, ast.Attribute):
            return value.attr in _NEVER_EMPTY
        if isinstance(value, ast.Call) and ast.unparse(value.func) in _SIZE_KEEPING and value.args:
            return self._is_never_empty(value.args[0], depth)
        if isinstance(value, ast.Name) and depth < 5 and len(self.assigned.get(value.id, ())) == 1:
            return self._is_never_empty(self.assigned[value.id][0], depth + 1)
        return False
