"""The source of a user's running function, for the few checks that have to read it."""

from __future__ import annotations

import ast
import linecache
from functools import lru_cache
from types import CodeType


def definition_of(code: CodeType) -> ast.FunctionDef | None:
    """The `def` that the code was compiled from, or None if its source is gone or has moved."""
    return _definition_in("".join(linecache.getlines(code.co_filename)), code.co_name, code.co_firstlineno)


@lru_cache(maxsize=256)
def _definition_in(text: str, name: str, first_line: int) -> ast.FunctionDef | None:
    try:
        module = ast.parse(text)
    except (SyntaxError, ValueError):
        return None
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef) and node.name == name and _first_line(node) == first_line:
            return node
    return None


def _first_line(function: ast.FunctionDef) -> int:
    return min([function.lineno, *(decorator.lineno for decorator in function.decorator_list)])


def statement_at(code: CodeType, line: int) -> ast.stmt | None:
    """The innermost statement of the function that spans the line."""
    function = definition_of(code)
    found = None
    for node in ast.walk(function) if function else ():  # breadth first, so outer statements come first
        if isinstance(node, ast.stmt) and node.lineno <= line <= (node.end_lineno or node.lineno):
            found = node
    return found
