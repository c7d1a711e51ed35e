"""The search of small elections, from the first probe of each rule to the finished cells."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from varvote.core.axiom import Axiom
from varvote.core.catalogue import default_axioms, is_shipped
from varvote.core.election import is_whole
from varvote.core.errors import InputError
from varvote.core.internal import function_of, symmetry_of
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.elections.enumeration import Shape, shape_of
from varvote.search.engine.checkpoint import Checkpoint
from varvote.search.engine.conclusions import conclude
from varvote.search.engine.dispatch import Dispatcher
from varvote.search.engine.efforts import CALL_LIMIT, Effort
from varvote.search.engine.minimising import Minimiser
from varvote.search.engine.parts import ANSWERS_AT_ALL, Assumption, Part, Source
from varvote.search.engine.plan import (
    Request,
    Wave,
    bloc_sources,
    planned_source,
    shapes_by_wave,
    tests_symmetry,
    wave_of,
)
from varvote.search.engine.probe import probe
from varvote.search.engine.state import CellState, RuleState
from varvote.workers.faults import Fault
from varvote.workers.fingerprint import fingerprint
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent

__all__ = ["CALL_LIMIT", "search"]

_RENAMINGS_OF_A_CONTRADICTION = 5040
_SHOWN_BY = {"voters": Assumption.ANONYMOUS, "candidates": Assumption.NEUTRAL}


def search(
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    pool: Pool,
    effort: Effort,
    seed: int = 0,
    *,
    call_limit: float = CALL_LIMIT,
    checkpoints: Path | None = None,
    progress: Progress = silent,
    notify: Callable[[str], None] | None = None,
) -> list[Cell]:
    """A cell for each rule and axiom, row by row. The result depends on nothing but these and the seed.

    Args:
        rules: The rows of the table.
        axioms: Its columns.
        pool: Where the rules run.
        effort: How far to search.
        seed: Fixes the samples.
        call_limit: The seconds after which a call of a rule, or a trial of an axiom, counts as hung.
        checkpoints: A folder in which finished parts are kept until the search is complete.
        progress: Told what is being done, and the share that is finished.
        notify: Told if the search resumed an earlier one.
    """
    if not is_whole(seed) or seed < 0:
        raise InputError(f"A seed is a whole number, 0 or more, not {seed!r}.")
    # Only the project's own symmetry axioms allow renaming, so they are tried even if nobody asked for them.
    asked = {function_of(axiom) for axiom in axioms}
    unasked = [axiom for axiom in default_axioms() if _shows(axiom) and function_of(axiom) not in asked]
    name = [rule.spec for rule in rules], [axiom.spec for axiom in axioms], effort.name, seed
    checkpoint = Checkpoint(checkpoints, name)
    dispatcher = Dispatcher(pool, [*axioms, *unasked], checkpoint, Limits(call=call_limit))
    states = probed(rules, dispatcher)
    _Search(states, dispatcher, effort, int(seed), progress).run()
    progress("verifying", 0.98)
    cells = conclude(states, len(axioms), pool, dispatcher.limits)
    if checkpoint.resumed and notify is not None:
        notify("Resumed an interrupted run from its finished parts.")
    checkpoint.finish()
    return cells


def _shows(axiom: Axiom | None) -> Assumption | None:
    """What may be assumed of a rule that passes the axiom."""
    return _SHOWN_BY.get(symmetry_of(axiom) or "") if axiom is not None and is_shipped(axiom) else None


def probed(rules: Sequence[Rule], dispatcher: Dispatcher) -> list[RuleState]:
    """A state for each rule, with what a first look at it shows."""
    states = [RuleState(number, rule) for number, rule in enumerate(rules)]
    for state, found in dispatcher.pool.run(((s, partial(probe, s.rule)) for s in states), dispatcher.limits):
        if isinstance(found, Fault):
            state.fault, state.reads_ballots = found, True
            continue
        state.reads_ballots, state.cheap_shapes = found.read_ballots, found.cheap_shapes
        state.printed = found.printed
        if dispatcher.checkpoint.is_kept and (code := fingerprint(state.rule)):
            state.key = code + found.behaviour
    return states


class _Search:
    """Takes each rule through two stages, and then makes what was found as small as it can.

    The first stage tries the symmetry axioms, assuming nothing. The second tries the others, using the
    symmetries that were passed. Each stage goes through the shapes from small to large, in *waves*, so the
    first violation found is a smallest one unless a shape was left incomplete on the way.

    A rule that contradicts an assumption starts again without it. There are only three assumptions, and none
    comes back, so that ends.
    """

    def __init__(
        self, rules: list[RuleState], dispatcher: Dispatcher, effort: Effort, seed: int, progress: Progress
    ) -> None:
        self.rules = rules
        self.dispatcher = dispatcher
        self.effort = effort
        self.seed = seed
        self.progress = progress

    def run(self) -> None:
        minimiser = Minimiser(self.rules, self.dispatcher, self.effort, self.progress)
        pending = self.rules
        while pending:
            for rule in pending:
                rule.must_restart = False
                rule.cells = {index: CellState(axiom) for index, axiom in self.dispatcher.axioms.items()}
                rule.cells[ANSWERS_AT_ALL] = CellState(None)
            self._stage(pending, "symmetry", is_first=True, span=(0.01, 0.2))
            self._follow_contradictions(pending)
            for rule in pending:
                passed = {_shows(cell.axiom) for cell in rule.cells.values() if not cell.settled}
                passed -= {contradiction.assumption for contradiction in rule.contradictions}
                rule.anonymous, rule.neutral = Assumption.ANONYMOUS in passed, Assumption.NEUTRAL in passed
            self._stage(pending, "axioms", is_first=False, span=(0.2, 0.92))
            minimiser.minimise_witnesses(pending)
            minimiser.minimise_faults(pending)
            pending = [rule for rule in pending if rule.must_restart]

    def _stage(self, rules: list[RuleState], name: str, is_first: bool, span: tuple[float, float]) -> None:
        waves = shapes_by_wave(self.effort)
        marks = _progress_marks(waves, self.effort, *span)
        for step, shapes in enumerate(waves):
            requests = [
                Request(rule, index, shape, planned_source(self.effort, rule, rule.cells[index], shape))
                for shape in shapes
                for rule, index in _open_cells(rules, is_first)
                if rule.is_below_fault(shape)
            ]
            what = f"m + n = {shapes[-1].size}" if step < len(waves) - 1 else "thin shapes"
            self._run(wave_of(requests, self.seed), f"{name}: {what}", marks[step], marks[step + 1])
        requests = [
            Request(rule, index, shape, source)
            for rule, index in _open_cells(rules, is_first)
            for shape, source in bloc_sources(self.effort, rule, rule.cells[index])
        ]
        self._run(wave_of(requests, self.seed), f"{name}: blocs", marks[-2], marks[-1])

    def _follow_contradictions(self, rules: list[RuleState]) -> None:
        """An election that contradicted a symmetry is a counterexample to that symmetry's axiom."""
        source = Source(None, limit=_RENAMINGS_OF_A_CONTRADICTION)
        wave: Wave = {}
        for rule, index in _open_cells(rules, is_first=True):
            for assumption, election in rule.contradictions:
                if _shows(rule.cells[index].axiom) is assumption:
                    part = Part(source, shape_of(election), 0, 1, self.seed, (election,))
                    wave.setdefault(part, {})[rule.number] = [index]
        self._run(wave, "symmetry", 0.2, 0.2)

    def _run(self, wave: Wave, doing: str, begin: float, end: float) -> None:
        self.progress(doing, begin)
        self.dispatcher.run(
            wave, self.rules, lambda share: self.progress(doing, begin + (end - begin) * share)
        )


def _open_cells(rules: list[RuleState], is_first: bool) -> Iterator[tuple[RuleState, int]]:
    for rule in rules:
        for index, cell in rule.cells.items():
            is_due = tests_symmetry(cell.axiom) == is_first and not (cell.settled or rule.must_restart)
            # A rule that has misbehaved is asked only whether it does so on something smaller.
            if is_due and (rule.fault is None or index == ANSWERS_AT_ALL):
                yield rule, index


def _progress_marks(waves: list[list[Shape]], effort: Effort, begin: float, end: float) -> list[float]:
    """Where on the bar each wave starts, then the blocs, then the end. A size costs four times the last."""
    weights = [4.0 ** (shapes[-1].size - effort.complete) for shapes in waves[:-1]]
    weights = [weight if weight <= 1 else 0.5 for weight in weights] + [0.3, 0.1]
    return [begin + (end - begin) * sum(weights[:step]) / sum(weights) for step in range(len(weights) + 1)]
