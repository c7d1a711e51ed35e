"""Recognises the usual ways of keeping a total, a maximum or a minimum.

Taken literally, `x = x + count` reads what another turn of the loop stored, and so would depend on the order
of the turns. Taken as one step, it does not. Only the text is matched here; `assignments` checks the values.
"""

from __future__ import annotations

import ast
from functools import lru_cache
from typing import NamedTuple

PLUS, MINUS, MAX, MIN = "plus", "minus", "max", "min"


class Update(NamedTuple):
    target: ast.expr
    how: str
    step: ast.expr
    absent_is_zero: bool = False
    """The target is a dict's key, which the statement enters if it is missing."""
    function: ast.Name | None = None
    """A name that must stand for the built-in function called `how`."""


@lru_cache(maxsize=1024)
def update_in(statement: ast.stmt) -> Update | None:
    update = None
    if isinstance(statement, ast.Assign) and len(statement.targets) == 1:
        update = _assigned(statement.targets[0], statement.value)
    elif isinstance(statement, ast.If):
        update = _conditional(statement)
    elif isinstance(statement, ast.Expr):
        update = _defaulted(statement.value)
    return update if update and _is_repeatable(update.target) else None


def _same(one: ast.AST, text: str | ast.AST) -> bool:
    return ast.unparse(one) == (text if isinstance(text, str) else ast.unparse(text))


def _is_repeatable(node: ast.expr) -> bool:
    """Whether working it out twice is the same as once. A call could use up an iterator."""
    for part in ast.walk(node):
        is_length = isinstance(part, ast.Call) and _same(part.func, "len")
        if (
            isinstance(part, ast.Call | ast.NamedExpr | ast.Compare | ast.comprehension | ast.Starred)
            and not is_length
        ):
            return False
    return True


def _assigned(target: ast.expr, value: ast.expr) -> Update | None:
    """`x = x + step`, `d[k] = d.get(k, 0) + step` and `x = max(x, step)`."""
    match value:
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            how = PLUS if isinstance(sign, ast.Add) else MINUS
            for old, step in [(left, right), (right, left)] if how == PLUS else [(left, right)]:
                if _same(old, target):
                    return Update(target, how, step)
                if isinstance(target, ast.Subscript) and _same(old, _method_call(target, "get")):
                    return Update(target, how, step, absent_is_zero=True)
        case ast.Call(ast.Name("max" | "min") as function, [one, other], []):
            for old, step in (one, other), (other, one):
                if _same(old, target) and not isinstance(step, ast.Starred):
                    return Update(target, function.id, step, function=function)
    return None


def _method_call(target: ast.Subscript, name: str) -> str:
    return ast.unparse(
        ast.Call(ast.Attribute(target.value, name, ast.Load()), [target.slice, ast.Constant(0)], [])
    )


def _defaulted(call: ast.expr) -> Update | None:
    """`d.setdefault(k, 0)`."""
    match call:
        case ast.Call(ast.Attribute(table, "setdefault"), [key, zero], []) if _same(zero, "0"):
            target = ast.copy_location(ast.Subscript(table, key, ast.Store()), call)
            return Update(target, PLUS, zero, absent_is_zero=True)
    return None


def _conditional(statement: ast.If) -> Update | None:
    match statement:
        case ast.If(ast.Compare(key, [ast.In()], [table]), if_present, if_absent):
            return _entered(table, key, if_present, if_absent)
        case ast.If(ast.Compare(key, [ast.NotIn()], [table]), if_absent, if_present):
            return _entered(table, key, if_present, if_absent)
        case ast.If(ast.Compare(left, [ast.Gt() | ast.GtE()], [right]), [ast.Assign([target], step)], []):
            return _improved(target, step, higher=left, lower=right)
        case ast.If(ast.Compare(left, [ast.Lt() | ast.LtE()], [right]), [ast.Assign([target], step)], []):
            return _improved(target, step, higher=right, lower=left)
    return None


def _entered(
    table: ast.expr, key: ast.expr, if_present: list[ast.stmt], if_absent: list[ast.stmt]
) -> Update | None:
    """`if k not in d: d[k] = 0`, and `if k in d: d[k] += step` with `else: d[k] = step`."""
    match if_absent:
        case [ast.Assign([ast.Subscript() as target], step)] if _same(target.value, table) and _same(
            target.slice, key
        ):
            addition = f"{ast.unparse(target)} += {ast.unparse(step)}"
            expected = [] if _same(step, "0") else [addition]
            if list(map(ast.unparse, if_present)) == expected:
                return Update(target, PLUS, step, absent_is_zero=True)
    return None


def _improved(target: ast.expr, step: ast.expr, higher: ast.expr, lower: ast.expr) -> Update | None:
    """`if step > x: x = step`."""
    if _is_repeatable(step):
        if _same(higher, step) and _same(lower, target):
            return Update(target, MAX, step)
        if _same(higher, target) and _same(lower, step):
            return Update(target, MIN, step)
    return None
