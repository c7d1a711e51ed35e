"""Takes the cells that small elections left open to large ones: survey, rounds of sweeps, conclusions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.election import Election
from varvote.core.internal import form_of
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.elections.enumeration import Shape
from varvote.search.engine.efforts import CALL_LIMIT, Effort
from varvote.search.engine.later import minimised
from varvote.search.scales.amounts import AMOUNTS, SWEEPS_IN_A_ROUND, given_size
from varvote.search.scales.attempts import below
from varvote.search.scales.blind_spots import blind_spots
from varvote.search.scales.misbehaviour import fault_behind, smallest_fault
from varvote.search.scales.quests import Quest
from varvote.search.scales.reuse import cross_checked
from varvote.search.scales.settling import is_open, refuted, remarked, with_tally, without_assumption
from varvote.search.scales.survey import survey
from varvote.search.scales.sweeping import Swept, sweep
from varvote.search.trials.errors import error_json
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent

_MOST_RETREATS = 3
_COSTLIER_AT_A_GIVEN_SIZE = 20

_Job = tuple[tuple[Quest, str, str], Callable[[], Any]]
"""Its key is the quest, the purpose, and the axiom if it concerns one."""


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
    stage = _Stage(pool, effort, seed, Limits(call=call_limit), given_size(candidates, voters))
    rows = ((rule, [cell for cell in cells if cell.rule == rule.spec]) for rule in rules)
    quests = [
        Quest(rule, row, axioms, stage.amounts, stage.given) for rule, row in rows if any(map(is_open, row))
    ]
    progress("large elections", 0)
    stage.survey(quests)
    while going := [quest for quest in quests if quest.going]:
        for _ in stage.round(going):
            done, planned = sum(quest.rounds_done for quest in quests), sum(quest.rounds for quest in quests)
            progress("large elections", 0.8 * done / planned)
    progress("shrinking", 0.8)
    concluded = {(cell.rule, cell.axiom): cell for cell in stage.conclusions(quests)}
    found = [concluded.get((cell.rule, cell.axiom), cell) for cell in cells]
    progress("trying each counterexample on the other axioms", 0.9)
    found = cross_checked(found, rules, axioms, pool, effort, call_limit=call_limit, supplied=supplied)
    progress("minimising", 0.95)
    smallest = minimised(found, rules, axioms, pool, effort, call_limit=call_limit)
    # A smaller counterexample cites elections of its own.
    changed = {new.rule for new, old in zip(smallest, found, strict=True) if new is not old}
    again = [rule for rule in rules if rule.spec in changed]
    return cross_checked(smallest, again, axioms, pool, effort, call_limit=call_limit)


class _Stage:
    """Hands the quests' jobs to the pool."""

    def __init__(self, pool: Pool, effort: Effort, seed: int, limits: Limits, given: Shape | None) -> None:
        self.pool = pool
        self.effort = effort
        self.seed = seed
        self.limits = limits
        self.given = given
        self.amounts = AMOUNTS[effort.name]
        if given is not None:
            self.amounts = self.amounts._replace(costliest=self.amounts.costliest * _COSTLIER_AT_A_GIVEN_SIZE)

    def survey(self, quests: list[Quest]) -> None:
        while waiting := [quest for quest in quests if quest.survey is None and quest.fault is None]:
            jobs = [(q, partial(survey, q.rule, self.amounts, self.given, q.reach)) for q in waiting]
            for quest, answer in list(self.pool.run(jobs, self.limits)):
                if isinstance(answer, Fault):
                    self._meet(quest, answer)
                else:
                    quest.survey, quest.reach = answer, answer.prices.reach

    def round(self, quests: list[Quest]) -> Iterator[None]:
        """One round for each of these quests. Yields whenever one of them has finished its own."""
        numbers = range(SWEEPS_IN_A_ROUND)
        jobs = [
            ((quest, number), partial(sweep, quest.task(number, self.seed), quest.unsettled()))
            for quest in quests
            for number in numbers
        ]
        answers: dict[tuple[Quest, int], Swept] = {}
        faults: dict[Quest, Fault | None] = {}
        for (quest, number), answer in self.pool.run(jobs, self.limits):
            answers[quest, number] = Swept(fault=answer) if isinstance(answer, Fault) else answer
            if all((quest, other) in answers for other in numbers):
                faults[quest] = quest.fold([answers.pop((quest, other)) for other in numbers])
                yield
        for quest, fault in faults.items():
            if fault is not None:
                self._meet(quest, fault)

    def _meet(self, quest: Quest, fault: Fault) -> None:
        """A call that outlasts the limit may only be slow at that size. Then the search retreats from it."""
        if fault.axiom in quest.tallies:
            quest.tallies[fault.axiom].error = fault
        elif fault.kind != "hung" or fault.election is None:
            quest.fault = fault
        else:
            quest.fault = self.pool.call(partial(fault_behind, quest.rule, fault.election), self.limits)
            quest.reach, quest.retreats = below(quest.reach, fault.election), quest.retreats + 1
            if quest.retreats > _MOST_RETREATS:
                quest.fault = quest.fault or fault

    def conclusions(self, quests: list[Quest]) -> Iterator[Cell]:
        """Shrink what was found, and look for what was not seen."""
        answers = dict(
            self.pool.run((job for quest in quests for job in self._last_jobs(quest)), self.limits)
        )
        for quest in quests:
            for cell in quest.row:
                cell = _concluded(cell, quest, answers) if is_open(cell) else cell
                for assumption in quest.broken_assumptions():
                    cell = without_assumption(cell, assumption, self.effort.labelled)
                if quest.printed and "printed" not in cell.evidence:
                    cell = replace(cell, evidence=cell.evidence | {"printed": quest.printed})
                yield cell

    def _last_jobs(self, quest: Quest) -> Iterator[_Job]:
        rule, amounts, some_hold = quest.rule, self.amounts, False
        if quest.fault is not None:
            yield (quest, "fault", ""), partial(smallest_fault, rule, quest.fault)
        elif quest.too_costly is not None:
            yield (quest, "fault", ""), partial(fault_behind, rule, quest.too_costly)
        if quest.survey is None:
            return
        prices = quest.survey.prices
        for cell in filter(is_open, quest.row):
            axiom, tally = quest.axioms[cell.axiom], quest.tallies[cell.axiom]
            key, cell = (quest, "cell", cell.axiom), with_tally(cell, tally)
            if tally.witness is not None:
                yield key, partial(refuted, cell, rule, axiom, tally.witness, prices, amounts)
            elif tally.error is None and quest.fault is None:
                some_hold = True
                if cell.verdict == "holds" and form_of(axiom, "remark"):
                    yield key, partial(remarked, cell, rule, axiom, prices.within(quest.reach), amounts)
        if some_hold:
            yield (
                (quest, "spots", ""),
                partial(blind_spots, rule, quest.seen, quest.first_ran, amounts.costliest),
            )


def _concluded(cell: Cell, quest: Quest, answers: dict[tuple[Quest, str, str], Any]) -> Cell:
    """An open cell, with everything that the quest has to say of it."""
    tally, answer = quest.tallies[cell.axiom], answers.get((quest, "cell", cell.axiom))
    cell = answer if isinstance(answer, Cell) else with_tally(cell, tally)
    if not is_open(cell):
        return cell
    if tally.error is not None:
        return replace(cell, verdict="error", error=error_json(quest.axioms[cell.axiom], tally.error))
    # A violation that was seen and could not be confirmed must not end as a tick.
    if fault := (answer if tally.witness else None) or answers.get((quest, "fault", "")):
        return replace(cell, verdict="error", error=error_json(quest.rule, fault))
    spots = answers[quest, "spots", ""]
    evidence = cell.evidence | ({} if isinstance(spots, Fault) else spots)
    if cut_short := quest.cut_short(cell.axiom):
        evidence["too_costly"] = cut_short
    if "unseen" in evidence:  # what is inferred from part of a rule's behaviour would mislead
        evidence.pop("remark", None)
    return replace(cell, evidence=evidence)
