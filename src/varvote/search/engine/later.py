"""Makes the counterexamples of later stages, such as the search at scale and the prover, the smallest too."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from varvote.core.axiom import Axiom
from varvote.core.internal import symmetry_of
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.elections.enumeration import Kind, Shape, shape_of
from varvote.search.engine.checkpoint import Checkpoint
from varvote.search.engine.conclusions import conclude
from varvote.search.engine.dispatch import Dispatcher
from varvote.search.engine.efforts import CALL_LIMIT, Effort
from varvote.search.engine.minimising import LARGEST_MINIMISED, Minimiser
from varvote.search.engine.parts import ANSWERS_AT_ALL, Assumption
from varvote.search.engine.plan import exact_source
from varvote.search.engine.run import probed
from varvote.search.engine.state import CellState, RuleState
from varvote.search.trials.driver import Witness
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import silent

_ALL_CHANGES = 5000
# These gaps are searched for few cells at a time, which share little, so an election costs more.
_THRIFT = 4


def minimised(
    cells: Sequence[Cell],
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    pool: Pool,
    effort: Effort,
    *,
    call_limit: float = CALL_LIMIT,
) -> list[Cell]:
    """The cells, in order, after a search of the shapes below each counterexample that is not minimal.

    A cell's `evidence["shapes"]` must still say what the search of small elections covered. A cell changes
    only if that gives a smaller counterexample, or shows that there is none. Its evidence stays as it was.
    """
    wanted = {(cell.rule, cell.axiom): cell for cell in cells if _may_be_minimised(cell)}
    concerned = [rule for rule in rules if any((rule.spec, axiom.spec) in wanted for axiom in axioms)]
    dispatcher = Dispatcher(pool, axioms, Checkpoint(None, None), Limits(call=call_limit))
    states = probed(concerned, dispatcher)
    for state in states:
        row = {cell.axiom: cell for cell in cells if cell.rule == state.rule.spec}
        _restore_assumptions(state, row, axioms)
        state.cells = {index: CellState(axiom) for index, axiom in enumerate(axioms)}
        state.cells[ANSWERS_AT_ALL] = CellState(None)
        for index, axiom in enumerate(axioms):
            if cell := wanted.get((state.rule.spec, axiom.spec)):
                _restore_cell(state, state.cells[index], cell, effort)
    thrifty = replace(effort, minimising=effort.minimising // _THRIFT)
    Minimiser(states, dispatcher, thrifty, silent).minimise_witnesses(states, are_shrunk=True)
    # A rule that has contradicted an assumption keeps its counterexamples, and gets no claim about them.
    states = [state for state in states if not state.must_restart]
    improved = {}
    for new in conclude(states, len(axioms), pool, dispatcher.limits, only_violated=True):
        old, found = wanted[new.rule, new.axiom], new.counterexample
        assert old.counterexample is not None
        if found is not None and shape_of(found.election).rank < shape_of(old.counterexample.election).rank:
            improved[new.rule, new.axiom] = replace(old, counterexample=found)
        elif found is not None and found.minimal:
            same = replace(old.counterexample, minimal=True, assumes=found.assumes)
            improved[new.rule, new.axiom] = replace(old, counterexample=same)
    return [improved.get((cell.rule, cell.axiom), cell) for cell in cells]


def _may_be_minimised(cell: Cell) -> bool:
    found = cell.counterexample
    if found is None or "shapes" not in cell.evidence:
        return False
    shape = shape_of(found.election)
    return not found.minimal and shape.size <= LARGEST_MINIMISED


def _restore_assumptions(state: RuleState, row: dict[str, Cell], axioms: Sequence[Axiom]) -> None:
    """What the row's cells assumed, unless any has since been shown wrong."""
    assumed = {word for cell in row.values() for word in cell.evidence.get("assumes", ())}
    assumed -= {word for cell in row.values() for word in cell.evidence.get("assumed_wrongly", ())}
    broken = {symmetry_of(axiom) for axiom in axioms if row[axiom.spec].verdict == "violated"}
    state.anonymous = not state.reads_ballots or (Assumption.ANONYMOUS in assumed and "voters" not in broken)
    state.neutral = Assumption.NEUTRAL in assumed and "candidates" not in broken
    if any(cell.evidence.get("by_scores") for cell in row.values()):
        return
    state.reads_ballots = True  # the search may have seen what the probe does not


def _restore_cell(rule: RuleState, state: CellState, cell: Cell, effort: Effort) -> None:
    found = cell.counterexample
    assert found is not None
    state.witness = Witness(found.election, _ALL_CHANGES)
    if found.sampling:
        state.witness = Witness.from_sampling(found.election, found.sampling)
    # An axiom that got no renaming where its rule allowed one has shown that it has favourites.
    is_renamed = bool(cell.evidence.get("assumes") or cell.evidence.get("by_scores"))
    state.has_favourites = not (state.is_trusted or is_renamed)
    for covered in cell.evidence["shapes"]:
        for voters in range(1, covered["max_voters"] + 1):
            shape = Shape(covered["candidates"], voters)
            state.complete[shape] = exact_source(effort, rule, state, shape).kind or Kind.LABELLED
