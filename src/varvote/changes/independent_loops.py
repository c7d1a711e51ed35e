"""Recognises a `for` loop whose items are cases of their own, in an axiom that does not promise it.

Such a loop may be given a sample: whatever it yields for an item, it would yield in the whole loop too. The
test reads the loop's source, and errs only towards "no", which costs reach on large elections and never a
wrong verdict. It asks for all of these:

1. The statement is `for … in collection:`, with no `zip` or `enumerate` in between, and no `else`.
2. What the loop yields goes straight to the driver, through nothing but `yield from helper(…)`.
3. No variable that the loop sets is read in a later pass, or after the loop, before it is set again.
4. The loop ends early only with a violation, so the whole loop would reach each item or find one before it.
5. Whatever else the body mentions cannot be changed, or is a list, set or dict that it only reads.
"""

from __future__ import annotations

import ast
import dis
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FrameType
from typing import NamedTuple

from varvote.changes.inertness import is_inert
from varvote.core.scope import Scope
from varvote.core.source import definition_of, statement_at

_READING_FUNCTIONS = {
    "Election", "all", "any", "dict", "enumerate", "frozenset", "len", "list", "max", "min", "set", "sorted",
    "sum", "tuple", "zip",
}  # fmt: skip
_READING_METHODS = {"copy", "count", "get", "index", "isdisjoint", "items", "keys", "values"}


class _Loop(NamedTuple):
    """A loop that has passed the tests that need only its source."""

    starts: frozenset[int]
    """The instructions at which a `for` statement itself, and not some call, asks for an iterator."""
    mentioned: frozenset[str]
    """The variables from outside that its body uses."""
    only_read: frozenset[str]


def is_independent_loop(frame: FrameType, scope: Scope) -> bool:
    """Whether the frame, which has just asked a collection for its iterator, is starting such a loop."""
    loop = _loop_at(frame.f_code, frame.f_code.co_filename, frame.f_lineno)
    if loop is None or frame.f_lasti not in loop.starts or not _yields_to(frame, scope.root):
        return False
    return _leaves_no_trace(loop, frame, scope)


def is_any_or_all(frame: FrameType, scope: Scope) -> bool:
    """Whether the frame is starting `any(… for … in collection)`, or `all`, with a test that changes nothing.

    Neither minds the order of the items, or that some come twice.
    """
    loop = _quantifier_at(frame.f_code, frame.f_code.co_filename, frame.f_lineno)
    return loop is not None and frame.f_lasti in loop.starts and _leaves_no_trace(loop, frame, scope)


def _leaves_no_trace(loop: _Loop, frame: FrameType, scope: Scope) -> bool:
    variables = {**frame.f_globals, **frame.f_locals}
    return all(
        is_inert(variables[name], scope.rule, only_read=name in loop.only_read)
        for name in loop.mentioned & variables.keys()
    )


def _yields_to(frame: FrameType, root: FrameType | None) -> bool:
    while (caller := frame.f_back) is not None:
        if caller is root:
            return True
        code = caller.f_code
        if _delegate_at(code, code.co_filename, caller.f_lineno) != frame.f_code.co_name:
            return False
        frame = caller
    return False


# Code objects from different files may compare equal, so the file's name is part of each cache's key.


@lru_cache(maxsize=256)
def _delegate_at(code: CodeType, file: str, line: int) -> str | None:
    """The helper's name, if the line is `yield from helper(…)`."""
    match statement_at(code, line):
        case ast.Expr(ast.YieldFrom(ast.Call(ast.Name(helper)))):
            return helper
    return None


@lru_cache(maxsize=256)
def _loop_at(code: CodeType, file: str, line: int) -> _Loop | None:
    function = definition_of(code)
    if function is None or any(isinstance(node, ast.Global | ast.Nonlocal) for node in ast.walk(function)):
        return None
    for loop in ast.walk(function):
        if isinstance(loop, ast.For) and line in (loop.lineno, loop.iter.lineno):
            break
    else:
        return None
    own = _names([loop.target, *loop.body], ast.Store)
    if loop.orelse or _may_stop_short(loop.body) or _Leaks(loop, own).after(function.body, set()) is None:
        return None
    mentioned = _names(loop.body, ast.Load) - own
    return _Loop(
        _loop_starts(code), frozenset(mentioned), frozenset(mentioned - set(_not_only_read(loop.body)))
    )


@lru_cache(maxsize=256)
def _quantifier_at(code: CodeType, file: str, line: int) -> _Loop | None:
    statement = statement_at(code, line)
    whole = statement.test if isinstance(statement, ast.If) else statement
    if not isinstance(whole, ast.expr | ast.Expr | ast.Assign | ast.Return):
        return None
    nodes = list(ast.walk(whole))
    quantified = []
    for node in nodes:
        match node:
            case ast.Call(ast.Name("any" | "all"), [ast.GeneratorExp() as items]):
                quantified.append(items)
            case ast.NamedExpr():
                return None
    # An instruction does not say which loop of the statement it starts, so all must be of this kind.
    if sum(isinstance(node, ast.comprehension) for node in nodes) != sum(
        len(q.generators) for q in quantified
    ):
        return None
    mentioned = _names(quantified, ast.Load) - _names(quantified, ast.Store)
    starts = frozenset(step.offset for step in dis.get_instructions(code) if step.opname == "GET_ITER")
    return _Loop(starts, frozenset(mentioned), frozenset(mentioned - set(_not_only_read(quantified))))


def _loop_starts(code: CodeType) -> frozenset[int]:
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    return frozenset(
        step.offset
        for step, then in pairwise(steps)
        if (step.opname, then.opname) == ("GET_ITER", "FOR_ITER")
    )


def _names(nodes: Iterable[ast.AST], context: type[ast.expr_context]) -> set[str]:
    found = (node for root in nodes for node in ast.walk(root))
    return {node.id for node in found if isinstance(node, ast.Name) and isinstance(node.ctx, context)}


def _is_violation(node: ast.expr | None) -> bool:
    match node:
        case ast.Call(ast.Name("Violation") | ast.Attribute(attr="Violation")):
            return True
    return False


def _may_stop_short(block: Sequence[ast.stmt], is_inner_loop: bool = False) -> bool:
    """Whether the loop with this body can end early without a violation."""
    for statement in block:
        match statement:
            case ast.Expr(ast.Yield(value)) | ast.Return(value) if _is_violation(value):
                return False
            case ast.Return():
                return True
            case ast.Break() if not is_inner_loop:
                return True
            case ast.If():
                if any(_may_stop_short(part, is_inner_loop) for part in (statement.body, statement.orelse)):
                    return True
            case ast.For():
                if _may_stop_short(statement.body, True) or _may_stop_short(statement.orelse, is_inner_loop):
                    return True
    return False


class _Leaks(NamedTuple):
    """Follows a function's statements, to see whether a variable can carry a value out of a loop's pass."""

    loop: ast.For
    watched: set[str]

    def after(self, block: Sequence[ast.stmt], fresh: set[str]) -> set[str] | None:
        """The watched variables that are certain to be newly set after the block. None if one may leak."""
        known: set[str] | None = set(fresh)
        for statement in block:
            known = None if known is None else self._after_one(statement, known)
        return known

    def _after_one(self, statement: ast.stmt, fresh: set[str]) -> set[str] | None:
        holds_loop = self.loop in ast.walk(statement)
        if isinstance(statement, ast.If):
            tested = self._after_simple(statement.test, fresh)
            if tested is None:
                return None
            taken, skipped = self.after(statement.body, tested), self.after(statement.orelse, tested)
            return None if taken is None or skipped is None else taken & skipped
        if isinstance(statement, ast.For):
            entering = set() if holds_loop else fresh
            targets = _names([statement.target], ast.Store)
            parts = (
                self._after_simple(statement.iter, fresh),
                self.after(statement.body, entering | targets),
                self.after(statement.orelse, entering),
            )
            return None if None in parts else entering
        if isinstance(statement, ast.While | ast.With | ast.Try | ast.Match | ast.FunctionDef):
            # These are not followed, so they must have nothing to do with the loop.
            is_inside = statement in ast.walk(self.loop)
            return None if holds_loop or is_inside or _names([statement], ast.Load) & self.watched else fresh
        after = self._after_simple(statement, fresh)
        if after is not None and isinstance(statement, ast.Continue | ast.Break | ast.Return | ast.Raise):
            return set(self.watched)  # nothing follows, so nothing can be read
        return after

    def _after_simple(self, node: ast.AST, fresh: set[str]) -> set[str] | None:
        read, passing = _names([node], ast.Load), set()
        for part in ast.walk(node):
            if isinstance(part, ast.comprehension):
                passing |= _names([part.target], ast.Store)
            elif isinstance(part, ast.AugAssign):
                read |= _names([part.target], ast.Store)
        if (read - passing - fresh) & self.watched:
            return None
        return fresh | (_names([node], ast.Store) - passing)


def _not_only_read(body: Iterable[ast.AST]) -> Iterator[str]:
    """The variables that the body uses in some way that might change a list, a set or a dict."""
    for parent in (node for statement in body for node in ast.walk(statement)):
        for child in ast.iter_child_nodes(parent):
            if isinstance(child, ast.Name) and not _only_reads(parent):
                yield child.id


def _only_reads(parent: ast.AST) -> bool:
    match parent:
        case (
            ast.Subscript(ctx=ast.Load()) | ast.Compare() | ast.BinOp() | ast.Starred() | ast.comprehension()
        ):
            return True
        case ast.Call(ast.Name(function)):
            return function in _READING_FUNCTIONS
        case ast.Attribute(attr=method):
            return method in _READING_METHODS
    return isinstance(parent, ast.For | ast.If | ast.UnaryOp | ast.FormattedValue)
