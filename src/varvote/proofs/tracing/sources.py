"""Finds the syntax tree of a function, and makes sure that it is the code that runs.

A file can change after it was imported, and a function's code can be swapped. So the text is compiled again,
and it is accepted only if that gives a code object equal to the function's own.
"""

from __future__ import annotations
import __future__

import ast
import contextlib
import linecache
import sys
import warnings
from collections.abc import Iterator, Mapping
from functools import lru_cache
from types import CodeType

from varvote.proofs.tracing.refusals import Place, Refusal

FunctionNode = ast.FunctionDef | ast.Lambda
Texts = Mapping[str, list[str]]


def texts_in_memory(*files: str) -> Texts:
    """Source that only this process can see: a notebook's cells, `python -c`, and these files."""
    cached = list(linecache.cache.items())
    # An entry with no time of modification has no file behind it.
    texts = {name: entry[2] for name, entry in cached if len(entry) == 4 and entry[1] is None}
    texts |= {name: linecache.getlines(name) for name in files if name.startswith("<")}
    if "-c" in sys.orig_argv[:-1] and not texts.get("<string>"):
        texts["<string>"] = sys.orig_argv[sys.orig_argv.index("-c") + 1].splitlines(keepends=True)
    return {name: lines for name, lines in texts.items() if lines}


def remember(texts: Texts) -> None:
    """Makes another process's source visible here. A wrong text does no harm, as each is checked."""
    for name, lines in texts.items():
        linecache.cache[name] = (sum(map(len, lines)), None, lines, name)


def tree_of(code: CodeType) -> FunctionNode:
    """Raises `Refusal` if the source is missing or is not that of this code."""
    found = _found(code, code.co_filename, "".join(linecache.getlines(code.co_filename)))
    if found is None:
        refusal = Refusal(
            f"runs code whose source cannot be found or has changed since it was loaded ({code.co_name})",
            "Define it in a .py file or a notebook cell, and load it again.",
        )
        refusal.place = Place(code.co_filename, code.co_firstlineno)
        raise refusal
    return found


@lru_cache(maxsize=256)
def _found(code: CodeType, file: str, text: str) -> FunctionNode | None:
    with contextlib.suppress(SyntaxError, ValueError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        module = ast.parse(text)
        # A notebook compiles each statement alone, which can give other bytecode.
        alone = [
            [one] for one in module.body if _first_line(one) <= code.co_firstlineno <= (one.end_lineno or 0)
        ]
        for statements in (module.body, *alone):
            part = ast.Module(statements, type_ignores=[])
            flags = code.co_flags & __future__.annotations.compiler_flag
            for twin in _nested(compile(part, file, "exec", flags, dont_inherit=True)):
                if twin == code and twin.co_exceptiontable == code.co_exceptiontable:
                    return _node_of(twin, part)
    return None


def _nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant)


def _first_line(node: ast.stmt | ast.expr) -> int:
    return min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))


def _node_of(code: CodeType, module: ast.Module) -> FunctionNode | None:
    nodes = [
        node
        for node in ast.walk(module)
        if isinstance(node, FunctionNode)
        and _first_line(node) == code.co_firstlineno
        and getattr(node, "name", "<lambda>") == code.co_name
    ]
    if len(nodes) == 1:
        return nodes[0]
    # Of several lambdas on one line, it is the innermost whose body holds all the instructions.
    spans = [
        ((line, column), (end_line, end_column))
        for line, end_line, column, end_column in code.co_positions()
        if line
        and end_line
        and column is not None
        and end_column
        and (line, column) != (end_line, end_column)
    ]
    for node in reversed(nodes):
        if isinstance(node, ast.Lambda) and spans:
            body = node.body
            start, end = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
            if all(start <= first and last <= end for first, last in spans):
                return node
    return None
