"""Tells whether a violation comes from the rounding of floats. Runs in a worker.

The rule's twin is run on numbers that forgive rounding. If something had to be forgiven and the violation is
gone, rounding made it. If the violation stays, or nothing was rounded, there is no warning. Some floats
escape the twin, such as numpy's: then the warning is given, as a doubt, only if two are all but equal.
"""

from __future__ import annotations

import ast
import linecache
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sized
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise
from types import BuiltinFunctionType, FrameType, FunctionType, ModuleType
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import is_shipped
from varvote.core.election import Election, from_masks
from varvote.core.internal import run_counts, run_masks
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.search.cells import Cell, Counterexample
from varvote.search.scales.forgiving import Forgiveness, Forgiving, Whole, all_but_equal, forgiving, plain
from varvote.search.scales.own_code import OwnCode, nested_codes
from varvote.search.scales.unrun_lines import parsed
from varvote.search.trials.driver import Witness, first_violation
from varvote.search.trials.shrink import ALL_CHANGES

_MOST_NUMBERS = 5_000


def with_rounding(cell: Cell, rule: Rule, axiom: Axiom) -> Cell:
    """The cell, with `evidence["rounding"]` if its violation does or may come from floats."""
    found = cell.counterexample
    # The shipped rules decide in integers and fractions.
    if found is None or is_shipped(rule):
        return cell
    cell = replace(cell, evidence={key: value for key, value in cell.evidence.items() if key != "rounding"})
    own = OwnCode(rule, forgiving, _borrowed, {"len": _counted})
    elections = [step.election for step in found.steps]
    try:
        certain = _vanishes(rule, own.twin, axiom, found)
        doubtful = not certain and any(_has_close_call(_running(own.twin), own, e) for e in elections)
    except Exception:  # the twin met something that refuses its numbers
        certain, doubtful = False, any(_has_close_call(rule, own, election) for election in elections)
    if not certain and not doubtful:
        return cell
    return replace(cell, evidence=cell.evidence | {"rounding": {"certain": certain, "lines": _mends(own)}})


def _counted(items: Sized) -> int:
    return Whole(len(items))


def _calling(function: Callable[..., Any]) -> Callable[..., Any]:
    """A library's function, which takes plain numbers and whose result becomes forgiving."""

    def call(*arguments: Any, **keywords: Any) -> Any:
        given = [[plain(entry) for entry in a] if type(a) in (list, tuple) else plain(a) for a in arguments]
        return forgiving(function(*given, **keywords))

    return call


class _Library:
    """Stands for a module such as `math`."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return _borrowed(getattr(self._module, name))


def _borrowed(value: Any) -> Any:
    if isinstance(value, ModuleType):
        return _Library(value)
    return _calling(value) if isinstance(value, FunctionType | BuiltinFunctionType) else forgiving(value)


def _running(twin: Rule) -> Callable[[Election], Outcome]:
    def outcome_of(election: Election) -> Outcome:
        counts, scores = tuple(map(Whole, run_counts(election))), tuple(map(Whole, election.scores))
        return twin(from_masks(Whole(election.n_candidates), run_masks(election), counts, scores=scores))

    return outcome_of


def _vanishes(rule: Rule, twin: Rule, axiom: Axiom, found: Counterexample) -> bool:
    exact, forgiven = _running(twin), Forgiveness.times
    if all(exact(step.election) == rule(step.election) for step in found.steps):
        return False
    if Forgiveness.times == forgiven:
        raise ValueError("The twin differs from the rule for some other reason.")
    witness = Witness(found.election, ALL_CHANGES)
    if found.sampling:
        witness = Witness.from_sampling(found.election, found.sampling)
    return first_violation(axiom, exact, witness) is None


def _has_close_call(rule: Callable[[Election], Outcome], own: OwnCode, election: Election) -> bool:
    """Whether some float in the rule's variables, not a forgiving one, is all but equal to another number."""
    numbers: list[Any] = [*election.scores, *own.numbers]
    files = own.files

    def note(frame: FrameType, event: str, result: Any) -> None:
        if event == "return" and frame.f_code.co_filename in files:
            numbers.extend(islice(_numbers_in([result, *frame.f_locals.values()]), _MOST_NUMBERS))

    earlier = sys.getprofile()
    sys.setprofile(note)
    try:
        with suppress(Exception):
            rule(election)
    finally:
        sys.setprofile(earlier)
    escaped = {float(n) for n in numbers if isinstance(n, float) and not isinstance(n, Forgiving)}
    escaped -= {number for number in own.numbers if isinstance(number, float)}
    ordered = sorted({float(number) for number in numbers if abs(number) < 1e300})
    return any(all_but_equal(low, high) and escaped & {low, high} for low, high in pairwise(ordered))


def _numbers_in(value: Any, depth: int = 0) -> Iterator[int | float]:
    if isinstance(value, int | float):
        yield value
    elif hasattr(value, "tolist") and not isinstance(value, type):  # an array
        yield from _numbers_in(value.tolist(), depth)
    elif isinstance(value, Mapping | list | tuple | set) and depth < 4:
        for entry in value.values() if isinstance(value, Mapping) else value:
            yield from _numbers_in(entry, depth + 1)


class _Exact(ast.NodeTransformer):
    """Rewrites divisions and decimals as fractions."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        return _fraction(node.left, node.right) if isinstance(node.op, ast.Div) else node

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if not isinstance(node.value, float):
            return node
        whole = node.value.is_integer()
        return _fraction(ast.Constant(int(node.value) if whole else repr(node.value)))


def _fraction(*arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name("Fraction"), list(arguments), [])


def _makes_a_float(node: ast.AST) -> bool:
    if isinstance(node, ast.Constant):
        return isinstance(node.value, float)
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div)


def _outermost_floats(node: ast.AST) -> Iterator[ast.expr]:
    if isinstance(node, ast.expr) and _makes_a_float(node) and node.lineno == node.end_lineno:
        yield node
    else:
        for child in ast.iter_child_nodes(node):
            yield from _outermost_floats(child)


def _mends(own: OwnCode) -> list[dict[str, Any]]:
    """Each line of the rule that makes a float, as it is and as it would be with fractions."""
    mends = []
    floats = {name for number, name in own.numbers.items() if name and isinstance(number, float)}
    for file in sorted(own.files):
        codes = [inner for code in own.codes if code.co_filename == file for inner in nested_codes(code)]
        used = {number for code in codes for _, _, number in code.co_lines()}
        by_line: dict[int, list[ast.expr]] = {}
        for node in _outermost_floats(parsed(file)):
            by_line.setdefault(node.lineno, []).append(node)
        for number, nodes in sorted(by_line.items()):
            source = linecache.getline(file, number)
            if number in used or any(re.search(rf"\b{re.escape(name)}\b[^=]*=", source) for name in floats):
                mend = _rewritten(source, nodes)
                mends.append({"file": file, "line": number, "source": source.strip(), "mend": mend})
    return mends


def _rewritten(source: str, nodes: list[ast.expr]) -> str | None:
    """None for a line with a root, a power or an array, which no fraction mends."""
    if re.search(r"\*\*|\b(sqrt|log\w*|exp|pow|np|numpy)\b", source):
        return None
    text = source.encode()  # columns are counted in bytes
    for node in sorted(nodes, key=lambda node: -node.col_offset):
        start, end = node.col_offset, node.end_col_offset
        text = text[:start] + ast.unparse(_Exact().visit(node)).encode() + text[end:]
    return text.decode().strip()
