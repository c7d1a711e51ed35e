"""Which elections a cell gets, given what is known of its rule."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product, starmap
from typing import NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.catalogue import is_shipped
from varvote.core.internal import scores_suffice, symmetry_of
from varvote.core.scope import Demand
from varvote.search.elections.enumeration import SCORE_KINDS, Kind, Shape, how_many, shapes_of_size
from varvote.search.engine.efforts import Effort
from varvote.search.engine.parts import Part, Source
from varvote.search.engine.probe import PROBED_SIZE
from varvote.search.engine.state import CellState, RuleState

Wave = dict[Part, dict[int, list[int]]]
"""For each part, in order: by each rule's number, the indices of the axioms to try."""

_RENAMINGS_TRIED = 1  # on each representative, where the renamings cannot all be tried
_THIN_CHANGES = 128
_PARTIAL_CHANGES = 32
_FEW_CANDIDATES = 4
_FREE_CANDIDATES = 7  # up to this many, a call of a rule costs about the same
_PART_LENGTH = {Kind.CLASSES: 500, Kind.MULTISETS: 2000, Kind.THREE_BLOCS: 500}
_USUAL_PART_LENGTH = 4000


class Request(NamedTuple):
    """One cell's wish for the elections of one shape."""

    rule: RuleState
    axiom: int
    shape: Shape
    source: Source | None


def tests_symmetry(axiom: Axiom | None) -> bool:
    """Whether it belongs to the first stage, which may assume no symmetry."""
    return axiom is None or symmetry_of(axiom) is not None


def _scores_suffice(rule: RuleState, cell: CellState) -> bool:
    promised = cell.axiom is None or scores_suffice(cell.axiom)
    return promised and not rule.reads_ballots


def exact_source(effort: Effort, rule: RuleState, cell: CellState, shape: Shape) -> Source:
    """The fewest elections that stand for all of the shape."""
    if cell.has_favourites:
        return Source(Kind.LABELLED, True)
    by_scores = _scores_suffice(rule, cell)
    if tests_symmetry(cell.axiom):
        return Source(Kind.SCORES if by_scores else Kind.LABELLED, True, closed=True)
    # An axiom may single out a voter or a candidate, so a stranger's is renamed only where it has to be.
    if shape.size <= (PROBED_SIZE if cell.is_trusted else effort.labelled):
        is_promise_used = by_scores and (cell.is_trusted or shape.size > PROBED_SIZE)
        return Source(Kind.SCORES if is_promise_used else Kind.LABELLED, True)
    if by_scores:
        return Source(Kind.SORTED_SCORES if rule.neutral else Kind.SCORES, True, anonymous=rule.anonymous)
    if not rule.anonymous:
        return Source(Kind.LABELLED, True)
    return Source(Kind.CLASSES if rule.neutral else Kind.MULTISETS, True, anonymous=True)


def planned_source(effort: Effort, rule: RuleState, cell: CellState, shape: Shape) -> Source | None:
    """The exact source where the effort affords it, a part of the shape further out, and then nothing."""
    if not rule.answers(shape):
        return None
    exact = exact_source(effort, rule, cell, shape)
    if shape.size <= _reach(effort, cell, exact.kind):
        return exact
    reduced = Kind.SORTED_SCORES if exact.kind in SCORE_KINDS else Kind.CLASSES
    is_first_stage = tests_symmetry(cell.axiom)
    if shape.size > effort.complete:
        # A stranger's rule is screened on every shape on which its symmetry may be used.
        if is_first_stage and is_shipped(rule.rule):
            return None
        demand = Demand.FLIPS if is_first_stage else cell.demand
        if not (rule.affords(shape) and _is_cheap(effort, demand, reduced, shape)):
            return None
    if is_first_stage:
        return Source(reduced, limit=_RENAMINGS_TRIED)
    if exact.kind is reduced:
        return Source(reduced, True, _THIN_CHANGES, exact.anonymous)
    return Source(reduced, False, _PARTIAL_CHANGES, exact.anonymous)


def _reach(effort: Effort, cell: CellState, kind: Kind | None) -> int:
    """The largest m + n up to which the effort tries every election of that kind."""
    if kind is Kind.LABELLED:
        return effort.labelled
    if kind is Kind.SCORES:
        return effort.score_vectors if tests_symmetry(cell.axiom) else effort.multisets
    if kind is Kind.MULTISETS:
        # These are thirty times as many as the classes, too many for every ballot of every voter.
        return effort.multisets - 1 if cell.demand == Demand.BALLOTS else effort.multisets
    return effort.complete


def _is_cheap(effort: Effort, demand: int, kind: Kind, shape: Shape) -> bool:
    """Beyond the complete sizes, the search goes where elections are cheap."""
    if shape.candidates <= _FEW_CANDIDATES and shape.size <= effort.complete + effort.further[demand]:
        return True
    budget, free = effort.thin_with_changes, _FEW_CANDIDATES
    if demand == Demand.NONE:
        budget, free = effort.thin, _FREE_CANDIDATES
    # Each further candidate doubles the committees and the ballots.
    return how_many(kind, shape) * (1 << max(0, shape.candidates - free)) <= budget


def bloc_sources(effort: Effort, rule: RuleState, cell: CellState) -> Iterator[tuple[Shape, Source]]:
    """Only where it matters who approves together, and one call of the rule settles an election."""
    if tests_symmetry(cell.axiom) or cell.demand > Demand.NONE or _scores_suffice(rule, cell):
        return
    for kind, largest in effort.blocs:
        source = Source(kind, False, 1 << largest.candidates, rule.anonymous)
        for shape in starmap(Shape, product(range(2, largest.candidates + 1), range(2, largest.voters + 1))):
            if shape not in cell.complete and rule.affords(shape) and rule.answers(shape):
                yield shape, source


def shapes_by_wave(effort: Effort) -> list[list[Shape]]:
    """Shapes in rising order. What one wave settles is left out of the next."""
    last = effort.complete + max(effort.further)
    small = [shape for size in range(2, PROBED_SIZE + 1) for shape in shapes_of_size(size)]
    levels = map(shapes_of_size, range(PROBED_SIZE + 1, last + 1))
    beyond = [shape for size in range(last + 1, effort.thinnest + 1) for shape in shapes_of_size(size)]
    return [small, *levels, [shape for shape in beyond if how_many(Kind.SORTED_SCORES, shape) <= effort.thin]]


def wave_of(requests: Iterable[Request], seed: int) -> Wave:
    """Cells that ask for the same elections share their parts. Smaller shapes come first."""
    groups: dict[tuple[Shape, Source], dict[int, list[int]]] = {}
    for rule, axiom, shape, source in requests:
        if source is not None:
            groups.setdefault((shape, source), {}).setdefault(rule.number, []).append(axiom)
    wave: Wave = {}
    for shape, source in sorted(groups, key=lambda group: (group[0].rank, repr(group[1]))):
        for part in _parts_of(source, shape, seed):
            wave[part] = groups[shape, source]
    return wave


def _parts_of(source: Source, shape: Shape, seed: int) -> Iterator[Part]:
    assert source.kind is not None
    total, length = how_many(source.kind, shape), _PART_LENGTH.get(source.kind, _USUAL_PART_LENGTH)
    # A run without sampling does not depend on the seed, so any seed may resume it.
    seed = 0 if source.exhaustive and source.limit is None else seed
    return (Part(source, shape, start, min(start + length, total), seed) for start in range(0, total, length))
