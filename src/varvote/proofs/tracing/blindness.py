"""Shows that a rule never sees the voters' order, where its arithmetic is beyond a trace.

A rule that squares its scores cannot be traced, yet it is plainly anonymous. That is established from its
text: the election is used for nothing but its scores and its two sizes, and all else that the text can name
is a plain value, a library function without side effects, or a function of which the same is true.
"""

from __future__ import annotations

import ast
import dis
import math
import re
import statistics
from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import product
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

from varvote.core.election import Election
from varvote.proofs.symbolic.elections import subsets, values_of
from varvote.proofs.symbolic.solver import Solver
from varvote.proofs.symbolic.substitution import Point
from varvote.proofs.tracing.containers import is_plain
from varvote.proofs.tracing.coverage import Coverage
from varvote.proofs.tracing.dicts import COUNTER_METHODS
from varvote.proofs.tracing.interpreter import Interpreter
from varvote.proofs.tracing.library import CLASS_METHODS, MODELS
from varvote.proofs.tracing.methods import LIST_METHODS, SET_METHODS
from varvote.proofs.tracing.paths import Path, Search
from varvote.proofs.tracing.refusals import Place, Refusal
from varvote.proofs.tracing.scopes import outside, parameters
from varvote.proofs.tracing.sources import tree_of

_COUNTS = {"n_candidates", "n_voters", "scores"}
_ATTRIBUTES = {"denominator", "numerator", *COUNTER_METHODS, *LIST_METHODS, *SET_METHODS}
_ATTRIBUTES |= {name for _, name in CLASS_METHODS}
_FORBIDDEN = (
    ast.ClassDef | ast.Global | ast.Import | ast.ImportFrom | ast.JoinedStr | ast.Match | ast.Nonlocal
)
_SPREADS = statistics.pstdev, statistics.pvariance, statistics.stdev, statistics.variance


def reads_only_scores(function: Any, arguments: Mapping[str, Any]) -> bool:
    """Whether `function(election, **arguments)` is known to depend on the scores and sizes alone."""
    seen: set[tuple[Any, int | None]] = set()
    try:
        return all(_is_harmless(value, seen) for value in arguments.values()) and _is_blind(function, 0, seen)
    except Refusal:
        return False


def _is_harmless(value: Any, seen: set[tuple[Any, int | None]]) -> bool:
    if type(value) in (tuple, frozenset):
        return all(_is_harmless(part, seen) for part in value)
    if type(value) is str:
        return "%" not in value  # formatting could show where an object lies in memory
    if is_plain(value) or (id(value) in MODELS and value is not str) or any(value is one for one in _SPREADS):
        return True
    if type(value) is BuiltinFunctionType:
        return value.__self__ is math
    return _is_blind(value, None, seen)


def _is_blind(function: Any, place: int | None, seen: set[tuple[Any, int | None]]) -> bool:
    """`place` is that of the parameter that gets the election, if one does."""
    if type(function) is not FunctionType:
        return False
    if (function, place) in seen:
        return True
    seen.add((function, place))
    tree = tree_of(function.__code__)
    positional = [*tree.args.posonlyargs, *tree.args.args]
    defaults = *(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()
    if (place is not None and place >= len(positional)) or not _is_harmless(defaults, seen):
        return False
    election = None if place is None else positional[place].arg
    body = tree.body if isinstance(tree.body, list) else [tree.body]
    nodes = [node for statement in body for node in ast.walk(statement)]
    bound = {parameter.arg for parameter in parameters(tree)} | _bound_names(nodes)

    def real(node: ast.AST) -> Any:
        """What a name from outside stands for, or None."""
        if isinstance(node, ast.Name) and node.id in _outer_names(function.__code__):
            return outside(function, node.id)
        return None

    excused: set[ast.AST] = set()
    for node in nodes:  # parents come first, and excuse the names that they use in a known way
        if node in excused:
            continue
        if isinstance(node, ast.Attribute):
            is_election = isinstance(node.value, ast.Name) and node.value.id == election
            if type(module := real(node.value)) is ModuleType and ast.unparse(node.value) not in bound:
                is_safe = _is_harmless(vars(module).get(node.attr, module), seen)
                excused.add(node.value)
            elif is_election:
                is_safe = node.attr in _COUNTS
                excused.add(node.value)
            else:
                is_safe = node.attr in _ATTRIBUTES
            is_safe &= isinstance(node.ctx, ast.Load)
        elif isinstance(node, ast.Call):
            passed = [
                at for at, one in enumerate(node.args) if isinstance(one, ast.Name) and one.id == election
            ]
            is_safe = not passed or (
                len(passed) == 1
                and not any(isinstance(one, ast.Starred) for one in node.args)
                and ast.unparse(node.func) not in bound
                and _is_blind(real(node.func), passed[0], seen)
            )
            excused.update(node.args[at] for at in passed)
        elif isinstance(node, ast.Name):
            is_safe = node.id != election and _is_harmless(real(node), seen)
        else:
            is_safe = _is_safe_node(node)
        if not is_safe:
            return False
    return True


def _bound_names(nodes: list[ast.AST]) -> set[str]:
    """Every name that is bound anywhere within, in any scope."""
    stored = {node.id for node in nodes if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load)}
    named = {
        getattr(node, "name", None) or getattr(node, "arg", None)
        for node in nodes
        if not isinstance(node, ast.keyword)
    }
    return stored | {name for name in named if name}


@lru_cache(maxsize=64)
def _outer_names(code: CodeType) -> set[str]:
    """The names that the compiler looks up outside the function."""
    return {*code.co_freevars, *_global_names(code)}


def _global_names(code: CodeType) -> set[str]:
    own = {one.argval for one in dis.get_instructions(code) if one.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    return own.union(*(_global_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _is_safe_node(node: ast.AST) -> bool:
    if isinstance(node, ast.Compare):
        identities = [
            other
            for how, other in zip(node.ops, node.comparators, strict=True)
            if isinstance(how, ast.Is | ast.IsNot)
        ]
        return all(isinstance(other, ast.Constant) and other.value is None for other in identities)
    if isinstance(node, ast.Constant):
        # A docstring may well hold a percentage.
        return not isinstance(node.value, str | bytes) or not re.search(r"%\S*[rsa]", str(node.value))
    return not isinstance(node, _FORBIDDEN)


def check_score(score: Callable[..., Any], arguments: Mapping[str, Any], m: int, steps: int) -> None:
    """Runs a `@ballot_score` on every ballot and committee. Raises `Refusal` unless it is free of side
    effects."""
    path = Path(Search(m, steps, Solver()), [], Point(values_of(Election([()], m))))
    code = getattr(score, "__code__", None)
    path.places.append(Place(code.co_filename, code.co_firstlineno) if code else Place("<unknown>", 0))
    interpreter = Interpreter(path, Coverage())

    def run() -> None:
        options = {name: interpreter.adopted(value) for name, value in arguments.items()}
        for ballot, committee in product(subsets(m), repeat=2):
            interpreter.adopted(score)(ballot, committee, **options)

    path.attempt(run)
