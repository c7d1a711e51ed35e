"""Which tests in a rule went both ways, so that a proof can say what it did not reach.

A proof for 4 candidates says nothing of a line that only 13 reach, or of a cap that never binds. Two things
are reported:

- code that no election reached, unless it only raises an error, handles an empty collection or a zero, or
  belongs to another setting of the rule's parameters;
- a comparison with a fixed number, or a cut at one, that is at least the number of candidates and that never
  made a difference.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula, any_of
from varvote.proofs.symbolic.substitution import Point
from varvote.proofs.tracing.amounts import Amount, is_unknown
from varvote.proofs.tracing.containers import is_plain
from varvote.proofs.tracing.paths import Path, Search
from varvote.proofs.tracing.refusals import Place

BRANCH, COMPARISON, CUT, VALUE = "branch", "comparison", "cut", "value"
_COLLECTION = "a collection"


class Unreached(NamedTuple):
    place: Place
    what: str
    """A phrase that follows the place, such as "is never reached"."""


@dataclass
class _Site:
    file: str
    examples: dict[bool, Point] = field(default_factory=dict)
    """An election for each way that the test has gone."""
    doubts: dict[bool, list[Formula]] = field(default_factory=dict)
    operands: set[tuple[object, ...]] = field(default_factory=set)
    counts_voters: bool = False


def _mark(value: Any) -> object:
    """Equal for values that are the same in every election."""
    if type(value) is Amount:
        return value.key()
    return value if is_plain(value) or is_unknown(value) else _COLLECTION


class Coverage:
    """The tests met with one number of candidates."""

    def __init__(self) -> None:
        self.sites: dict[tuple[Any, str], _Site] = {}

    def note(
        self, path: Path, node: ast.AST, kind: str, holds: Formula, operands: Sequence[Any] = ()
    ) -> None:
        site = self.sites.get((node, kind))
        if site is None:
            site = self.sites[node, kind] = _Site(path.places[-1].file)
        if len(site.examples) == 2:
            return
        site.operands.add(tuple(map(_mark, operands)))
        site.counts_voters |= any(type(value) is Amount and not value.is_bounded for value in operands)
        for way, condition in (True, holds), (False, ~holds):
            if way in site.examples or condition is FALSE:
                continue
            if path.point.holds(path.guard) and path.point.holds(condition):
                site.examples[way] = path.point
            else:
                site.doubts.setdefault(way, []).append(path.known & path.guard & condition)

    def examples(self, search: Search) -> list[Point]:
        """An election for each way that each test can go."""
        for site in self.sites.values():
            for way, conditions in site.doubts.items():
                if way not in site.examples and (point := search.example(TRUE, any_of(conditions))):
                    site.examples[way] = point
            site.doubts.clear()
        return [point for site in self.sites.values() for point in site.examples.values()]


def unreached(coverages: Sequence[Coverage]) -> list[Unreached]:
    """What none of these reached. They are those of 1, 2, … candidates."""
    sites: dict[tuple[Any, str], _Site] = {}
    for coverage in coverages:
        for key, site in coverage.sites.items():
            joined = sites.setdefault(key, _Site(site.file))
            joined.examples |= site.examples
            joined.operands |= site.operands
            joined.counts_voters |= site.counts_voters
    one_sided = {key: site for key, site in sites.items() if len(site.examples) == 1}
    found: dict[Place, Unreached] = {}
    for (node, kind), site in one_sided.items():
        (way,) = site.examples
        if kind == BRANCH:
            findings = _hidden_code(node, way, site.file, one_sided)
        else:
            findings = _idle_limit(node, kind, way, site, len(coverages))
        for finding in findings:
            found.setdefault(finding.place, finding)
    return sorted(found.values())


def _idle_limit(node: ast.expr, kind: str, way: bool, site: _Site, m: int) -> Iterator[Unreached]:
    if kind == VALUE or (kind == CUT and way) or site.counts_voters or len(site.operands) == 1:
        return
    for values in map(set, zip(*site.operands, strict=False)):
        if len(values) == 1 and type(limit := values.pop()) is int and limit >= max(m, 2):
            yield Unreached(Place(site.file, node.lineno), f"has a limit of {limit} that never matters")


def _hidden_code(
    node: Any, way: bool, file: str, one_sided: dict[tuple[Any, str], _Site]
) -> Iterator[Unreached]:
    if isinstance(node, ast.For | ast.comprehension):
        if not way:
            yield Unreached(Place(file, node.target.lineno), "has a loop that is never entered")
        return
    parts = [(part, kind) for part in ast.walk(node.test) for kind in (COMPARISON, VALUE)]
    if any(_is_excused(one_sided[part]) for part in parts if part in one_sided):
        return
    hidden = node.orelse if way else node.body
    if isinstance(hidden, ast.expr):
        yield Unreached(Place(file, hidden.lineno), "has an alternative that is never taken")
    elif hidden and not isinstance(hidden[0], ast.Raise):
        yield Unreached(Place(file, hidden[0].lineno), "is never reached")
    elif not hidden and isinstance(node.body[-1], ast.Return | ast.Break | ast.Continue):
        yield Unreached(Place(file, node.lineno), "is never passed")


def _is_excused(site: _Site) -> bool:
    """Whether more candidates would not make this test go the other way."""
    is_setting = len(site.operands) == 1
    return is_setting or all(_is_about_nothing(operands) for operands in site.operands)


def _is_about_nothing(operands: tuple[object, ...]) -> bool:
    """Whether it tests a value against 0 or 1, as a guard against an empty case does."""
    return len(operands) == 1 or any(type(operand) is int and operand in (0, 1) for operand in operands)
