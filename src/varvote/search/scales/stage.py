"""Takes the cells that small elections left open to large ones, in rounds of sweeps."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import default_axioms, is_shipped
from varvote.core.election import Election
from varvote.core.internal import function_of, symmetry_of
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.elections.enumeration import Shape
from varvote.search.engine.efforts import Effort
from varvote.search.engine.run import CALL_LIMIT
from varvote.search.scales.amounts import AMOUNTS, SWEEPS_IN_A_ROUND, Amounts, given_size
from varvote.search.scales.blind_spots import blind_spots
from varvote.search.scales.hints import Hints, hints_from
from varvote.search.scales.metering import Line
from varvote.search.scales.misbehaviour import fault_behind, smallest_fault
from varvote.search.scales.own_code import OwnCode
from varvote.search.scales.prices import Prices, measure_prices
from varvote.search.scales.reuse import cross_checked
from varvote.search.scales.settling import is_open, refuted, with_tally, without_assumption
from varvote.search.scales.sweeping import Sweep, Swept, Tally, below, sweep
from varvote.search.trials.errors import error_json
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent

_ASSUMPTIONS = {"voters": "anonymous", "candidates": "neutral"}
_MOST_RETREATS = 3
_KEPT_PARENTS = 150
_DEARER_AT_A_GIVEN_SIZE = 20


@dataclass
class _Quest:
    """One rule's search."""

    rule: Rule
    axioms: dict[str, Axiom]
    tallies: dict[str, Tally]
    hints: Hints = field(default_factory=Hints)
    prices: Prices | None = None
    wanted: Shape = Shape(0, 0)
    reach: Shape = Shape(0, 0)
    rounds: list[Shape | None] = field(default_factory=list)
    """For each round to come, the user's size if the round is for that."""
    done: int = 0
    retreats: int = 0
    parents: list[Election] = field(default_factory=list)
    seen: list[Election] = field(default_factory=list)
    first_ran: dict[Line, Election] = field(default_factory=dict)
    too_dear: Election | None = None
    fault: Fault | None = None

    def unsettled(self) -> dict[str, Axiom]:
        return {spec: axiom for spec, axiom in self.axioms.items() if not self.tallies[spec].settled}


def search_at_scale(
    cells: Sequence[Cell],
    rules: Sequence[Rule],
    axioms: Sequence[Axiom],
    pool: Pool,
    effort: Effort,
    seed: int = 0,
    *,
    call_limit: float = CALL_LIMIT,
    progress: Progress = silent,
    candidates: int | None = None,
    voters: int | None = None,
    supplied: Sequence[Election] = (),
) -> list[Cell]:
    """The cells, in the same order, after a search of large elections.

    Args:
        cells: What the exhaustive search gave for these rules and axioms.
        rules: The rules of the cells.
        axioms: The axioms of the cells.
        pool: Where the rules run.
        effort: Its name chooses the amounts of work.
        seed: Fixes the result, on any number of workers.
        call_limit: The seconds after which a call counts as hung.
        progress: Told the share of this stage that is done.
        candidates: The user's own number of candidates, at which to search as well.
        voters: The same for voters.
        supplied: Elections of the user's own, to try as counterexamples.
    """
    stage = _Stage(pool, AMOUNTS[effort.name], seed, Limits(call=call_limit), given_size(candidates, voters))
    rows = {rule.spec: [cell for cell in cells if cell.rule == rule.spec] for rule in rules}
    quests = [_quest(rule, rows[rule.spec], axioms) for rule in rules if any(map(is_open, rows[rule.spec]))]
    stage.survey(quests)
    planned = sum(len(quest.rounds) for quest in quests)
    while going := [quest for quest in quests if quest.rounds and quest.unsettled() and not quest.fault]:
        stage.sweep(going, lambda: progress("large elections", 0.8 * sum(q.done for q in quests) / planned))
    progress("shrinking", 0.8)
    concluded = stage.conclude(quests, rows, effort)
    found = [concluded.get((cell.rule, cell.axiom), cell) for cell in cells]
    progress("trying each counterexample on the other axioms", 0.95)
    return cross_checked(found, rules, axioms, pool, effort, call_limit=call_limit, supplied=supplied)


def _quest(rule: Rule, row: Sequence[Cell], axioms: Sequence[Axiom]) -> _Quest:
    left_open = {cell.axiom for cell in row if is_open(cell)}
    tried = {axiom.spec: axiom for axiom in axioms if axiom.spec in left_open}
    # What the exhaustive search assumed is tested here too, whether or not it was asked for.
    assumed = {assumption for cell in row for assumption in cell.evidence.get("assumes", ())}
    asked = {function_of(axiom) for axiom in axioms}
    for axiom in default_axioms():
        if _ASSUMPTIONS.get(symmetry_of(axiom) or "") in assumed and function_of(axiom) not in asked:
            tried.setdefault(axiom.spec, axiom)
    return _Quest(rule, tried, {spec: Tally() for spec in tried})


def _survey(rule: Rule, amounts: Amounts, given: Shape | None, ceiling: Shape | None) -> tuple[Hints, Prices]:
    """Runs in a worker."""
    hints = hints_from(OwnCode(rule).numbers)
    wanted = amounts.reach_for(hints, given)
    return hints, measure_prices(Guard(rule), Shape(*map(min, wanted, ceiling or wanted)), amounts.dearest)


class _Stage:
    def __init__(self, pool: Pool, amounts: Amounts, seed: int, limits: Limits, given: Shape | None) -> None:
        self.pool = pool
        self.amounts = amounts
        self.seed = seed
        self.limits = limits
        self.given = given
        if given is not None:
            self.amounts = amounts._replace(dearest=amounts.dearest * _DEARER_AT_A_GIVEN_SIZE)

    def survey(self, quests: list[_Quest]) -> None:
        """Find each rule's hints and prices, and from them its reach and its rounds."""
        while waiting := [quest for quest in quests if quest.prices is None and quest.fault is None]:
            jobs = (
                (
                    quest,
                    partial(
                        _survey, quest.rule, self.amounts, self.given, quest.reach if quest.retreats else None
                    ),
                )
                for quest in waiting
            )
            for quest, answer in list(self.pool.run(jobs, self.limits)):
                if isinstance(answer, Fault):
                    quest.reach = quest.reach if quest.retreats else Shape(10**9, 10**9)
                    self._meet(quest, answer)
                    continue
                quest.hints, quest.prices = answer
                quest.wanted, quest.reach = (
                    self.amounts.reach_for(quest.hints, self.given),
                    quest.prices.reach,
                )
                quest.rounds = [None] * self.amounts.rounds_for(quest.hints, is_shipped(quest.rule))
                if self.given is not None:
                    quest.rounds += [self.given] * self.amounts.rounds[1]

    def sweep(self, quests: list[_Quest], advanced: Callable[[], None]) -> None:
        """One round for each of these rules. Sweeps are folded in their own order, whichever ends first."""

        def jobs() -> Iterator[tuple[tuple[int, int], Callable[[], Swept]]]:
            for place, quest in enumerate(quests):
                for number in range(SWEEPS_IN_A_ROUND):
                    yield (place, number), partial(sweep, self._task(quest, number), quest.unsettled())

        answers: dict[tuple[int, int], Swept | Fault] = {}
        for (place, number), answer in self.pool.run(jobs(), self.limits):
            answers[place, number] = answer
            if all((place, other) in answers for other in range(SWEEPS_IN_A_ROUND)):
                self._fold(quests[place], [answers.pop((place, n)) for n in range(SWEEPS_IN_A_ROUND)])
                advanced()

    def _task(self, quest: _Quest, number: int) -> Sweep:
        assert quest.prices is not None
        seed = f"{self.seed}/{quest.done}/{number}"
        given, amounts = quest.rounds[0], self.amounts
        if given is not None:  # a large size needs more work for the same number of elections
            size = Shape(*map(min, given, quest.reach))
            times = min(1 + (quest.prices.of_shape(*size) + 10 * size.candidates) // 5_000, 6)
            amounts = amounts._replace(exploring=amounts.exploring * times, trying=amounts.trying * times)
        # One sweep builds on what is known, and the other starts afresh, in case that is a dead end.
        parents = quest.parents if number == 0 else []
        return Sweep(quest.rule, quest.hints, quest.prices, quest.reach, amounts, seed, given, parents)

    def _fold(self, quest: _Quest, answers: list[Swept | Fault]) -> None:
        parents: list[Election] = []
        for answer in answers:
            swept = Swept(fault=answer) if isinstance(answer, Fault) else answer
            for spec, tally in swept.tallies.items():
                if not quest.tallies[spec].settled:
                    quest.tallies[spec].add(tally)
            for line, election in swept.first_ran.items():
                known = quest.first_ran.setdefault(line, election)
                quest.first_ran[line] = min(known, election, key=lambda e: e.n_candidates)
            parents += swept.parents
            quest.too_dear = quest.too_dear or swept.too_dear
            if swept.fault is not None:
                self._meet(quest, swept.fault)
                return
        quest.seen += parents
        quest.parents = parents[:: 1 + len(parents) // _KEPT_PARENTS]
        quest.rounds, quest.done = quest.rounds[1:], quest.done + 1

    def _meet(self, quest: _Quest, fault: Fault) -> None:
        """A call that outlasts the limit may only be slow at that size. Then the search retreats from it."""
        if fault.kind != "hung" or fault.election is None or fault.slot < 0:
            quest.fault = fault
            return
        quest.fault = self.pool.call(partial(fault_behind, quest.rule, fault.election), self.limits)
        quest.reach, quest.retreats = below(quest.reach, fault.election), quest.retreats + 1
        if quest.retreats > _MOST_RETREATS:
            quest.rounds, quest.fault = [], quest.fault or (None if quest.prices else fault)

    def conclude(
        self, quests: list[_Quest], rows: dict[str, list[Cell]], effort: Effort
    ) -> dict[tuple[str, str], Cell]:
        """Shrink what was found, and look for what was not seen."""
        jobs: list[tuple[tuple[str, ...], Callable[[], Any]]] = []
        for quest in quests:
            rule, left_open = quest.rule, [cell for cell in rows[quest.rule.spec] if is_open(cell)]
            for cell in left_open:
                if witness := quest.tallies[cell.axiom].witness:
                    job = partial(
                        refuted, cell, rule, quest.axioms[cell.axiom], witness, quest.prices, self.amounts
                    )
                    jobs.append(((rule.spec, "cell", cell.axiom), job))
            if quest.fault is not None:
                jobs.append(((rule.spec, "fault"), partial(smallest_fault, rule, quest.fault)))
            elif quest.too_dear is not None:
                jobs.append(((rule.spec, "fault"), partial(fault_behind, rule, quest.too_dear)))
            if quest.fault is None and any(not quest.tallies[cell.axiom].settled for cell in left_open):
                look = partial(blind_spots, rule, quest.seen, quest.first_ran, self.amounts.dearest)
                jobs.append(((rule.spec, "blind spots"), look))
        answers = dict(self.pool.run(jobs, self.limits))
        return {
            (cell.rule, cell.axiom): _concluded(cell, quest, answers, effort)
            for quest in quests
            for cell in rows[quest.rule.spec]
        }


def _concluded(cell: Cell, quest: _Quest, answers: dict[tuple[str, ...], Any], effort: Effort) -> Cell:
    for spec, axiom in quest.axioms.items():
        if quest.tallies[spec].witness is not None and (symmetry := symmetry_of(axiom)):
            cell = without_assumption(cell, _ASSUMPTIONS[symmetry], effort.labelled)
    if not is_open(cell):
        return cell
    tally, rule = quest.tallies[cell.axiom], quest.rule
    cell = with_tally(cell, tally)
    found = answers.get((rule.spec, "cell", cell.axiom))
    if isinstance(found, Cell):
        return replace(found, evidence={key: cell.evidence[key] for key in found.evidence})
    if tally.error is not None:
        return replace(cell, verdict="error", error=error_json(quest.axioms[cell.axiom], tally.error))
    if fault := found or answers.get((rule.spec, "fault")):
        return replace(cell, verdict="error", error=error_json(rule, fault))
    spots = answers.get((rule.spec, "blind spots"))
    evidence = cell.evidence | (spots if isinstance(spots, dict) else {})
    short = [
        noun
        for noun, got, wanted in zip(Shape._fields, quest.reach, quest.wanted, strict=True)
        if got < wanted
    ]
    return replace(cell, evidence=evidence | ({"too_dear": short} if short else {}))
