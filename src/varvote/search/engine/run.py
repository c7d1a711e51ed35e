"""The search: symmetry first, then the other axioms, each from small elections upwards, then at random."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, cast

from varvote.core.axiom import Axiom
from varvote.core.catalogue import default_axioms
from varvote.core.election import Election, is_whole
from varvote.core.errors import InputError, VarvoteError
from varvote.core.internal import function_of, symmetry_of
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.elections.enumeration import Shape, how_many, shape_of
from varvote.search.engine import conclusions
from varvote.search.engine.checkpoint import Checkpoint
from varvote.search.engine.dispatch import Dispatcher, Wave, smaller_fault
from varvote.search.engine.draws import draw_rungs
from varvote.search.engine.efforts import RUNGS, Effort
from varvote.search.engine.parts import SOUNDNESS, Part, Source
from varvote.search.engine.plan import (
    Progress,
    Row,
    bloc_sources,
    exact_source,
    parts_of,
    planned_source,
    tests_symmetry,
    waves,
)
from varvote.search.engine.probe import probe
from varvote.search.trials.shrink import provoke_smaller, shrink
from varvote.workers import progress as bars
from varvote.workers.faults import Fault
from varvote.workers.fingerprint import fingerprint
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

CALL_LIMIT = 5.0
_DRAWS_IN_A_PART = 20
_LARGEST_MINIMISED = 24  # beyond this m + n, no budget covers the smaller shapes


def search(
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    pool: Pool,
    effort: Effort,
    seed: int = 0,
    *,
    call_limit: float = CALL_LIMIT,
    checkpoints: Path | None = None,
    progress: bars.Progress = bars.silent,
    notify: Callable[[str], None] | None = None,
) -> list[Cell]:
    """A cell for each rule and axiom, row by row. The result depends on nothing but these and the seed."""
    if not is_whole(seed) or seed < 0:
        raise InputError(f"A seed is a whole number, 0 or more, not {seed!r}.")
    # Renaming is licensed only by the installed symmetry axioms, whether or not they were asked for.
    licences = [axiom for axiom in default_axioms() if symmetry_of(axiom)]
    asked = {function_of(axiom) for axiom in axioms}
    tried = [*axioms, *(axiom for axiom in licences if function_of(axiom) not in asked)]
    checkpoint = Checkpoint(
        checkpoints, ([r.spec for r in rules], [a.spec for a in axioms], effort.name, seed)
    )
    run = _Run(Dispatcher(pool, tried, checkpoint, Limits(call=call_limit)), effort, int(seed), progress)
    run.rows = [Row(slot, rule, {}) for slot, rule in enumerate(rules)]
    run.probe()
    pending = run.rows
    while pending:
        run.settle(pending, {function_of(axiom) for axiom in licences})
        pending = [row for row in pending if row.misjudged]
        for row in pending:
            row.reads_ballots, row.misjudged = True, False
    progress("verifying", 0.98)
    cells = conclusions.conclude(run.rows, len(axioms), pool, run.dispatcher.limits)
    if checkpoint.resumed and notify is not None:
        notify("Resumed an interrupted run from its finished parts.")
    checkpoint.finish()
    return cells


@lru_cache(maxsize=4)
def _drawn(count: int, seed: int) -> list[tuple[Election, ...]]:
    """Each rung's random elections, kept for the next search: a watch runs one on every save."""
    return []


class _Run:
    rows: list[Row]

    def __init__(self, dispatcher: Dispatcher, effort: Effort, seed: int, progress: bars.Progress) -> None:
        self.dispatcher = dispatcher
        self.effort = effort
        self.seed = seed
        self.progress = progress
        self.drawn = _drawn(effort.draws, seed)

    def probe(self) -> None:
        jobs: list[tuple[Row | None, Callable[[], Any]]] = [
            (r, partial(probe, r.slot, r.rule)) for r in self.rows
        ]
        if (
            self.effort.draws and not self.drawn
        ):  # beside the probes, so that loading Hypothesis delays nothing
            jobs.insert(0, (None, partial(draw_rungs, self.effort.draws, self.seed)))
        for row, found in self.dispatcher.pool.run(jobs, self.dispatcher.limits):
            if row is None and isinstance(found, Fault):
                raise VarvoteError(f"A worker {found.message} That was while it drew random elections.")
            if row is None:
                self.drawn[:] = cast(Any, found)
            elif isinstance(found, Fault):
                row.fault, row.reads_ballots = found, True
            else:
                row.reads_ballots, row.rungs = found.read_ballots, found.rungs
                code = fingerprint(row.rule)
                row.key = code and code + found.behaviour

    def settle(self, rows: list[Row], licences: set[Callable[..., object]]) -> None:
        for row in rows:
            row.cells = {SOUNDNESS: Progress(None)} | {
                i: Progress(a) for i, a in self.dispatcher.axioms.items()
            }
        self._stage(rows, "symmetry", tests_symmetry, 0.01, 0.25)
        for row in rows:
            passed = {
                symmetry_of(cell.axiom)
                for cell in row.cells.values()
                if cell.axiom and function_of(cell.axiom) in licences and not cell.settled
            }
            row.anonymous, row.neutral = "voters" in passed, "candidates" in passed
        self._stage(rows, "axioms", lambda axiom: not tests_symmetry(axiom), 0.25, 0.92)
        self._minimise([row for row in rows if row.fault is None and not row.misjudged])
        for row in rows:
            self._shrink_fault(row)
            self._minimise_fault(row)

    def _open(self, rows: Iterable[Row], chosen: Callable[[Axiom | None], bool]) -> list[tuple[Row, int]]:
        """A rule that has misbehaved is asked only whether it does so on something smaller."""
        return [
            (row, index)
            for row in rows
            for index, cell in row.cells.items()
            if chosen(cell.axiom) and not cell.settled and not row.misjudged
            if row.fault is None or index == SOUNDNESS
        ]

    def _stage(
        self, rows: list[Row], name: str, chosen: Callable[[Axiom | None], bool], begin: float, end: float
    ) -> None:
        planned = waves(self.effort)
        sizes = [shapes[-1].size for shapes in planned[:-1]] + [self.effort.complete + 1] * 2
        weights = [4.0 ** (s - self.effort.complete) if s <= self.effort.complete else 0.4 for s in sizes]
        marks = [begin + (end - begin) * sum(weights[:i]) / sum(weights) for i in range(len(weights) + 1)]
        for step, shapes in enumerate(planned):
            cells = self._open(rows, chosen)
            demands = (
                (row, index, shape, planned_source(self.effort, row, row.cells[index], shape))
                for shape in shapes
                for row, index in cells
                if _below_fault(row, shape)
            )
            what = f"m + n = {shapes[-1].size}" if step < len(planned) - 1 else "thin shapes"
            self._run(self._wave(demands), f"{name}: {what}", marks[step], marks[step + 1])
        demands = (
            (row, index, shape, source)
            for row, index in self._open(rows, chosen)
            for shape, source in bloc_sources(self.effort, row, row.cells[index])
        )
        self._run(self._wave(demands), f"{name}: blocs", marks[-2], marks[-2])
        cells = [(row, index) for row, index in self._open(rows, chosen) if row.fault is None]
        changes = self.effort.changes // (
            4 if chosen is tests_symmetry else 1
        )  # any one renaming tells a lot
        self._run(self._random_wave(cells, changes), f"{name}: random elections", marks[-2], marks[-1])

    def _run(self, wave: Wave, doing: str, begin: float, end: float) -> None:
        self.progress(doing, begin)
        self.dispatcher.run(
            wave, self.rows, lambda share: self.progress(doing, begin + (end - begin) * share)
        )

    def _wave(self, demands: Iterable[tuple[Row, int, Shape, Source | None]]) -> Wave:
        groups: dict[tuple[Shape, Source], dict[int, list[int]]] = {}
        for row, index, shape, source in demands:
            if source is not None:
                groups.setdefault((shape, source), {}).setdefault(row.slot, []).append(index)
        ordered = sorted(groups, key=lambda group: (group[0].rank, repr(group[1])))
        return {
            part: groups[shape, source]
            for shape, source in ordered
            for part in parts_of(source, shape, self.seed)
        }

    def _random_wave(self, cells: list[tuple[Row, int]], changes: int) -> Wave:
        wave: Wave = {}
        for rung in range(len(self.drawn)):
            shape = Shape(RUNGS[rung].max_candidates, RUNGS[rung].max_voters)
            for start in range(0, len(self.drawn[rung]), _DRAWS_IN_A_PART):
                drawn = self.drawn[rung][start : start + _DRAWS_IN_A_PART]
                for anonymous in (False, True):
                    source = Source(None, limit=changes, anonymous=anonymous)
                    wanted: dict[int, list[int]] = {}
                    for row, index in cells:
                        if row.rungs > rung and anonymous == (
                            row.anonymous and not tests_symmetry(row.cells[index].axiom)
                        ):
                            wanted.setdefault(row.slot, []).append(index)
                    wave[Part(source, shape, start, start + len(drawn), self.seed, drawn)] = wanted
        return wave

    def _minimise(self, rows: list[Row]) -> None:
        """Delete what can go from each witness, then search every smaller shape where that is affordable."""
        found = [(row, index) for row in rows for index, cell in row.cells.items() if cell.witness]
        self._shrink(found)
        gaps = {(row.slot, index): self._affordable_gaps(row, row.cells[index]) for row, index in found}
        before = {(row.slot, index): row.cells[index].witness for row, index in found}
        for size in sorted({shape.size for shapes in gaps.values() for shape in shapes}):
            demands = (
                (row, index, shape, exact_source(row, row.cells[index].axiom, shape))
                for row, index in found
                if row.cells[index].witness is before[row.slot, index] and row.fault is None
                for shape in gaps[row.slot, index]
                if shape.size == size
            )
            self._run(self._wave(demands), f"minimising: m + n = {size}", 0.94, 0.97)
        self._shrink([(row, i) for row, i in found if row.cells[i].witness is not before[row.slot, i]])

    def _affordable_gaps(self, row: Row, cell: Progress) -> list[Shape]:
        found = cell.witness or row.fault
        assert found is not None and found.election is not None
        shape = shape_of(found.election)
        if shape.size > _LARGEST_MINIMISED:
            return []
        gaps, cost = cell.gaps_below(shape), 0
        for gap in gaps:
            kind = exact_source(row, cell.axiom, gap).kind
            assert kind is not None
            cost += how_many(kind, gap)
            if cost > self.effort.minimising or not (gap.size <= self.effort.complete or row.affords(gap)):
                return []
        return gaps

    def _shrink(self, found: list[tuple[Row, int]]) -> None:
        jobs = []
        for row, index in found:
            cell = row.cells[index]
            assert cell.axiom is not None and cell.witness is not None
            smallest = not cell.gaps_below(shape_of(cell.witness.election))
            jobs.append(
                ((row.slot, index), partial(shrink, row.slot, row.rule, cell.axiom, cell.witness, smallest))
            )
        self.progress("shrinking", 0.92)
        answers = dict(self.dispatcher.pool.run(jobs, self.dispatcher.limits))
        for row, index in found:
            answer = answers[row.slot, index]
            if isinstance(answer, Fault):
                row.fault = smaller_fault(row.fault, answer)
            else:
                row.cells[index].witness = answer

    def _shrink_fault(self, row: Row) -> None:
        soundness = row.cells[SOUNDNESS]
        for _ in range(2 if row.fault and row.fault.kind == "hung" else 30):
            if (
                not row.fault
                or not row.fault.election
                or not soundness.gaps_below(shape_of(row.fault.election))
            ):
                return
            job = partial(provoke_smaller, row.slot, row.rule, row.fault.election)
            smaller = self.dispatcher.pool.call(job, self.dispatcher.limits)
            if smaller is None:
                return
            row.fault = smaller

    def _minimise_fault(self, row: Row) -> None:
        if row.fault and row.fault.election:
            gaps = self._affordable_gaps(row, row.cells[SOUNDNESS])
            demands = ((row, SOUNDNESS, shape, exact_source(row, None, shape)) for shape in gaps)
            self._run(self._wave(demands), "minimising an error", 0.97, 0.98)


def _below_fault(row: Row, shape: Shape) -> bool:
    return row.fault is None or (
        row.fault.election is not None and shape.rank < shape_of(row.fault.election).rank
    )
