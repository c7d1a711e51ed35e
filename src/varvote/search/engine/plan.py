"""Which elections a cell gets, given what is known of its rule."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product, starmap

from varvote.core.axiom import Axiom
from varvote.core.internal import scores_suffice, symmetry_of
from varvote.core.rule import Rule
from varvote.core.scope import Demand
from varvote.search.elections.enumeration import Kind, Shape, how_many, shape_of, shapes_below, shapes_of_size
from varvote.search.engine.efforts import RUNGS, Effort
from varvote.search.engine.parts import SOUNDNESS, Part, Source, Tally
from varvote.search.engine.probe import PROBED_SIZE
from varvote.search.trials.driver import Witness
from varvote.workers.faults import Fault

SCORE_KINDS = (Kind.SCORES, Kind.SORTED_SCORES)
_RENAMINGS_TRIED = 1  # on each representative, where the renamings cannot all be tried
_THIN_CHANGES = 128
_FEW_CANDIDATES = 4
_PART_LENGTH = {Kind.CLASSES: 500, Kind.MULTISETS: 2000, Kind.THREE_BLOCS: 500}


@dataclass(eq=False)
class Progress:
    """How far one cell has got."""

    axiom: Axiom | None
    """None for the check that the rule answers at all."""
    complete: set[Shape] = field(default_factory=set)
    unanswered: set[Shape] = field(default_factory=set)
    """Shapes on which the rule gives no answer, as a table does outside its range."""
    kinds: set[Kind] = field(default_factory=set)
    exhaustive: int = 0
    partial: int = 0
    random: list[Shape] = field(default_factory=list)
    random_sampled: int = 0
    demand: int = Demand.NONE
    with_premise: int = 0
    cases: int = 0
    witness: Witness | None = None
    error: Fault | None = None
    _covered: dict[Shape, int] = field(default_factory=dict)

    @property
    def settled(self) -> bool:
        return self.witness is not None or self.error is not None

    def add(self, part: Part, tally: Tally) -> None:
        kind = part.source.kind
        self.with_premise += tally.with_premise
        self.cases += tally.cases
        self.demand = max(self.demand, tally.demand)
        if kind is None:
            self.random += map(shape_of, part.drawn[: tally.elections - tally.unanswered])
            self.random_sampled += tally.sampled - tally.unanswered
        elif part.source.exhaustive and not tally.sampled:
            self.exhaustive += tally.elections
            self.kinds.add(kind)
            self._covered[part.shape] = tally.elections + (
                self._covered.get(part.shape, 0) if part.start else 0
            )
            if self._covered[part.shape] == how_many(kind, part.shape) and not (tally.witness or tally.error):
                self.complete.add(part.shape)
        else:
            self.partial += tally.elections - tally.unanswered
            if (
                tally.unanswered == how_many(kind, part.shape)
                or tally.unanswered >= _PART_LENGTH[Kind.CLASSES]
            ):
                self.unanswered.add(part.shape)
        self.witness = tally.witness or self.witness
        self.error = tally.error or self.error

    def gaps_below(self, shape: Shape) -> list[Shape]:
        return [smaller for smaller in shapes_below(shape) if smaller not in self.complete]


@dataclass(eq=False)
class Row:
    """What is known of one rule."""

    slot: int
    rule: Rule
    cells: dict[int, Progress]
    reads_ballots: bool = False
    anonymous: bool = False
    neutral: bool = False
    rungs: int = 0
    fault: Fault | None = None
    key: str | None = None
    """Identifies the rule's code in a checkpoint."""
    misjudged: bool = False
    """The rule read ballots after its scores were taken to suffice, so its search must start again."""

    def answers(self, shape: Shape) -> bool:
        return not any(
            m <= shape.candidates and n <= shape.voters for m, n in self.cells[SOUNDNESS].unanswered
        )

    def affords(self, shape: Shape) -> bool:
        if self.rungs == len(RUNGS):
            return True
        return any(
            shape.candidates <= r.max_candidates and shape.voters <= r.max_voters for r in RUNGS[: self.rungs]
        )


def tests_symmetry(axiom: Axiom | None) -> bool:
    return axiom is None or symmetry_of(axiom) is not None


def _scores_suffice(row: Row, axiom: Axiom | None) -> bool:
    return not row.reads_ballots and (axiom is None or scores_suffice(axiom))


def exact_source(row: Row, axiom: Axiom | None, shape: Shape) -> Source:
    """The fewest elections that stand for all of the shape."""
    by_scores = _scores_suffice(row, axiom)
    # The smallest shapes get no reduction, which also catches an axiom that is not symmetric itself.
    if tests_symmetry(axiom) or shape.size <= PROBED_SIZE:
        return Source(Kind.SCORES if by_scores else Kind.LABELLED, True, closed=tests_symmetry(axiom))
    if by_scores:
        return Source(Kind.SORTED_SCORES if row.neutral else Kind.SCORES, True, anonymous=row.anonymous)
    if not row.anonymous:
        return Source(Kind.LABELLED, True)
    return Source(Kind.CLASSES if row.neutral else Kind.MULTISETS, True, anonymous=True)


def planned_source(effort: Effort, row: Row, cell: Progress, shape: Shape) -> Source | None:
    if not row.answers(shape):
        return None
    exact = exact_source(row, cell.axiom, shape)
    assert exact.kind is not None
    reach = {
        Kind.LABELLED: effort.labelled,
        Kind.MULTISETS: effort.multisets,
        Kind.SCORES: effort.score_vectors if tests_symmetry(cell.axiom) else effort.multisets,
    }
    # Without neutrality there are thirty times as many elections, too many for every ballot of every voter.
    shorter = exact.kind is Kind.MULTISETS and cell.demand == Demand.BALLOTS
    if shape.size <= reach.get(exact.kind, effort.complete) - shorter:
        return exact
    by_scores = exact.kind in SCORE_KINDS
    reduced = Kind.SORTED_SCORES if by_scores else Kind.CLASSES
    if tests_symmetry(cell.axiom):
        return Source(reduced, limit=_RENAMINGS_TRIED) if shape.size <= effort.complete else None
    if shape.size > effort.complete and not (
        row.affords(shape) and _worth_it(effort, cell.demand, reduced, shape)
    ):
        return None
    if exact.kind is reduced:
        return Source(reduced, True, _THIN_CHANGES, exact.anonymous)
    return Source(reduced, False, 4 * effort.changes, exact.anonymous)


def _worth_it(effort: Effort, demand: int, kind: Kind, shape: Shape) -> bool:
    """Beyond the complete sizes, the search goes where elections are cheap."""
    if shape.candidates <= _FEW_CANDIDATES and shape.size <= effort.complete + effort.further[demand]:
        return True
    # Each further candidate doubles the committees and the ballots.
    budget, free = (effort.thin, 7) if demand == Demand.NONE else (effort.thin_with_changes, _FEW_CANDIDATES)
    return how_many(kind, shape) << max(0, shape.candidates - free) <= budget


def bloc_sources(effort: Effort, row: Row, cell: Progress) -> Iterator[tuple[Shape, Source]]:
    """Only where it matters who approves together, and one call of the rule settles an election."""
    if tests_symmetry(cell.axiom) or cell.demand > Demand.NONE or _scores_suffice(row, cell.axiom):
        return
    for kind, largest in effort.blocs:
        source = Source(kind, False, 1 << largest.candidates, row.anonymous)
        for shape in starmap(Shape, product(range(2, largest.candidates + 1), range(2, largest.voters + 1))):
            if shape not in cell.complete and row.affords(shape) and row.answers(shape):
                yield shape, source


def waves(effort: Effort) -> list[list[Shape]]:
    """Shapes in rising order. What one wave settles is left out of the next."""
    last = effort.complete + max(effort.further)
    small = [shape for size in range(2, PROBED_SIZE + 1) for shape in shapes_of_size(size)]
    thin = [shape for size in range(last + 1, effort.thinnest + 1) for shape in shapes_of_size(size)]
    levels = map(shapes_of_size, range(PROBED_SIZE + 1, last + 1))
    return [small, *levels, [shape for shape in thin if how_many(Kind.SORTED_SCORES, shape) <= effort.thin]]


def parts_of(source: Source, shape: Shape, seed: int) -> Iterator[Part]:
    assert source.kind is not None
    total, length = how_many(source.kind, shape), _PART_LENGTH.get(source.kind, 4000)
    # A run without sampling does not depend on the seed, so any seed may resume it.
    seed = 0 if source.exhaustive and source.limit is None else seed
    return (Part(source, shape, start, min(start + length, total), seed) for start in range(0, total, length))
