"""Makes a witness or a fault the smallest: deletes what can go, then searches every smaller shape."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from varvote.core.election import Election
from varvote.search.elections.enumeration import Kind, Shape, how_many, shape_of
from varvote.search.engine.dispatch import Dispatcher
from varvote.search.engine.efforts import Effort
from varvote.search.engine.parts import ANSWERS_AT_ALL
from varvote.search.engine.plan import Request, exact_source, wave_of
from varvote.search.engine.state import CellState, RuleState
from varvote.search.trials.driver import Witness
from varvote.search.trials.shrink import provoke_smaller, shrink
from varvote.workers.faults import Fault
from varvote.workers.progress import Progress

LARGEST_MINIMISED = 24  # beyond this m + n, no budget covers the smaller shapes
_SHRINKINGS_OF_A_FAULT, _SHRINKINGS_OF_A_HANG = 30, 2

_Cell = tuple[RuleState, int]


class Minimiser:
    """A shape that it cannot afford stays a gap, and a counterexample above a gap is not called minimal."""

    def __init__(
        self, rules: Sequence[RuleState], dispatcher: Dispatcher, effort: Effort, progress: Progress
    ) -> None:
        self.rules = rules
        self.dispatcher = dispatcher
        self.effort = effort
        self.progress = progress

    def minimise_witnesses(self, rules: Sequence[RuleState], are_shrunk: bool = False) -> None:
        working = [rule for rule in rules if rule.fault is None and not rule.must_restart]
        found = [(rule, index) for rule in working for index, cell in rule.cells.items() if cell.witness]
        if not are_shrunk:
            self._shrink(found)
        while found:
            found = self._fill_gaps(found)
            self._shrink(found)

    def _fill_gaps(self, found: list[_Cell]) -> list[_Cell]:
        """Returns the cells that got a smaller witness."""
        before: dict[_Cell, Witness] = {}
        gaps: dict[_Cell, list[Shape]] = {}
        for rule, index in found:
            cell = rule.cells[index]
            assert cell.witness is not None
            cell.withdraw_if_refuted()
            before[rule, index] = cell.witness
            gaps[rule, index] = self._affordable_gaps(rule, cell, cell.witness.election)
        for size in sorted({shape.size for shapes in gaps.values() for shape in shapes}):
            requests = []
            for (rule, index), shapes in gaps.items():
                is_working = rule.fault is None and not rule.must_restart
                if is_working and rule.cells[index].witness is before[rule, index]:
                    requests += [self._request(rule, index, shape) for shape in shapes if shape.size == size]
            self._search(requests, f"minimising: m + n = {size}")
        return [
            (rule, index) for rule, index in found if rule.cells[index].witness is not before[rule, index]
        ]

    def _request(self, rule: RuleState, index: int, shape: Shape) -> Request:
        return Request(rule, index, shape, exact_source(self.effort, rule, rule.cells[index], shape))

    def _search(self, requests: list[Request], doing: str) -> None:
        self.dispatcher.run(wave_of(requests, 0), self.rules, lambda _: self.progress(doing, 0.95))

    def _affordable_gaps(self, rule: RuleState, cell: CellState, election: Election) -> list[Shape]:
        """All the gaps below the election, or if they cost too much, only those that every search covers."""
        if shape_of(election).size > LARGEST_MINIMISED:
            return []
        gaps, cost = cell.gaps_below(shape_of(election)), 0
        basic = [gap for gap in gaps if gap.size <= self.effort.labelled]
        for gap in gaps[len(basic) :]:
            cost += how_many(exact_source(self.effort, rule, cell, gap).kind or Kind.LABELLED, gap)
            if cost > self.effort.minimising or not (gap.size <= self.effort.complete or rule.affords(gap)):
                return basic
        return gaps

    def _shrink(self, found: list[_Cell]) -> None:
        jobs: list[tuple[_Cell, Callable[[], Witness]]] = []
        for rule, index in found:
            cell = rule.cells[index]
            assert cell.axiom is not None and cell.witness is not None
            is_smallest = cell.is_trusted and not cell.gaps_below(shape_of(cell.witness.election))
            jobs.append(((rule, index), partial(shrink, 0, rule.rule, cell.axiom, cell.witness, is_smallest)))
        self.progress("shrinking", 0.92)
        answers = dict(self.dispatcher.pool.run(jobs, self.dispatcher.limits))
        for rule, index in found:
            answer = answers[rule, index]
            if not isinstance(answer, Fault):
                rule.cells[index].witness = answer
            elif not answer.axiom:  # an axiom that fails on something smaller takes nothing from the witness
                rule.note_fault(answer)

    def minimise_faults(self, rules: Sequence[RuleState]) -> None:
        for rule in rules:
            self._shrink_fault(rule)
            if rule.fault is not None and rule.fault.election is not None:
                gaps = self._affordable_gaps(rule, rule.cells[ANSWERS_AT_ALL], rule.fault.election)
                self._search(
                    [self._request(rule, ANSWERS_AT_ALL, gap) for gap in gaps], "minimising an error"
                )

    def _shrink_fault(self, rule: RuleState) -> None:
        is_hang = rule.fault is not None and rule.fault.kind == "hung"
        for _ in range(_SHRINKINGS_OF_A_HANG if is_hang else _SHRINKINGS_OF_A_FAULT):
            election = rule.fault.election if rule.fault else None
            if election is None or not rule.cells[ANSWERS_AT_ALL].gaps_below(shape_of(election)):
                return
            job = partial(provoke_smaller, 0, rule.rule, election)
            smaller = self.dispatcher.pool.call(job, self.dispatcher.limits)
            if smaller is None:
                return
            rule.fault = smaller
