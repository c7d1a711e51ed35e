"""One rule's search at scale: what is known so far, and how each round adds to it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from varvote.core.axiom import Axiom
from varvote.core.catalogue import default_axioms, is_shipped
from varvote.core.election import Election
from varvote.core.internal import function_of, scores_suffice, symmetry_of
from varvote.core.rule import Rule
from varvote.search.cells import Cell
from varvote.search.elections.enumeration import Shape
from varvote.search.scales.amounts import Amounts
from varvote.search.scales.attempts import OpenAxiom, SweepCounts
from varvote.search.scales.drawing import regular_elections
from varvote.search.scales.metering import Line
from varvote.search.scales.settling import covered, is_open
from varvote.search.scales.survey import Survey
from varvote.search.scales.sweeping import Sweep, Swept
from varvote.workers.faults import Fault

_ASSUMPTIONS = {"voters": "anonymous", "candidates": "neutral"}
_SIMPLE_BY_BALLOTS, _SIMPLE_BY_SCORES = 19, 23  # kinds of boundary: a quota has 10, and minimax 75
_KEPT_PARENTS = 150
_MIDDLING = Shape(9, 16)
_UNLIMITED = Shape(10**9, 10**9)


class Quest:
    """Lives in the main process. It changes only between rounds, in an order that no timing affects."""

    def __init__(
        self, rule: Rule, row: Sequence[Cell], axioms: Sequence[Axiom], amounts: Amounts, given: Shape | None
    ) -> None:
        self.amounts = amounts
        self.given = given
        """The user's own size."""
        self.rule = rule
        self.row = row
        left_open = {cell.axiom for cell in row if is_open(cell)}
        self.axioms = {axiom.spec: axiom for axiom in axioms if axiom.spec in left_open}
        # What the exhaustive search assumed is tested here too, whether or not it was asked for.
        assumed = {assumption for cell in row for assumption in cell.evidence.get("assumes", ())}
        asked = {function_of(axiom) for axiom in axioms}
        for axiom in default_axioms():
            if _ASSUMPTIONS.get(symmetry_of(axiom) or "") in assumed and function_of(axiom) not in asked:
                self.axioms.setdefault(axiom.spec, axiom)
        self.tallies = {spec: SweepCounts() for spec in self.axioms}
        self.survey: Survey | None = None
        self.reach = _UNLIMITED
        self.retreats = 0
        """How often the reach was lowered, after a call that outlasted the limit."""
        self.rounds_done = 0
        self.crossings: set[Hashable] = set()
        self.printed: list[str] = []
        self.parents: list[Election] = []
        self.seen: list[Election] = []
        """The parents of all rounds: a sample with every kind of behaviour in it."""
        self.first_ran: dict[Line, Election] = {}
        self.too_costly: Election | None = None
        self.fault: Fault | None = None

    @property
    def rounds(self) -> int:
        """How many it gets in all, as far as is known. Those at the user's own size come last."""
        return self._ordinary_rounds() + (self.amounts.rounds.anyones if self.given else 0)

    def _ordinary_rounds(self) -> int:
        return max(map(self._rounds_for, self.axioms), default=0)

    def _rounds_for(self, spec: str) -> int:
        """Where both the rule and the axiom are shipped, later rounds need a reason."""
        rounds, axiom = self.amounts.rounds, self.axioms[spec]
        if self.survey is None:
            return 0
        if self.survey.hints.are_large:
            return rounds.with_a_large_number
        if not (is_shipped(self.rule) and is_shipped(axiom)):
            return rounds.anyones
        lively, kinds = self.tallies[spec].lively, len(self.crossings)
        if self.survey.reads_ballots:
            has_room = kinds > _SIMPLE_BY_BALLOTS and (lively or not scores_suffice(axiom))
            return rounds.shipped if has_room else rounds.least
        return rounds.shipped_by_scores if kinds > _SIMPLE_BY_SCORES and lively else rounds.least

    def unsettled(self) -> dict[str, OpenAxiom]:
        """The axioms for the next round."""
        shapes = {cell.axiom: covered(cell) for cell in self.row}
        return {
            spec: OpenAxiom(axiom, shapes.get(spec, {}))
            for spec, axiom in self.axioms.items()
            if not self.tallies[spec].settled and (self.given or self.rounds_done < self._rounds_for(spec))
        }

    @property
    def going(self) -> bool:
        return self.fault is None and self.rounds_done < self.rounds and bool(self.unsettled())

    def task(self, number: int, seed: int) -> Sweep:
        """One of the sweeps of the next round."""
        assert self.survey is not None
        hints, prices, amounts = self.survey.hints, self.survey.prices, self.amounts
        given = self.given if self.rounds_done >= self._ordinary_rounds() else None
        if given is not None:
            m, n = map(min, given, self.reach)
            amounts = amounts.for_calls_of(prices.of_shape(m, n) + 25 * m)
        elif self.rounds_done and is_shipped(self.rule):
            # A solver's lines are short, so its price overstates its time, and would leave it few elections.
            amounts = amounts.for_calls_of(prices.of_shape(*_MIDDLING))
        # One sweep builds on what is known. The others start afresh, in case that is a dead end.
        parents = self.parents if number == 0 else []
        if number == 0 and self.rounds_done == 0 and self.survey.reads_ballots:
            parents = list(regular_elections(self.reach.candidates))
        name = f"{seed}/{self.rounds_done}/{number}"
        return Sweep(self.rule, hints, prices, self.reach, amounts, name, given, parents)

    def fold(self, sweeps: Sequence[Swept]) -> Fault | None:
        """Take in a round. If it met a fault, that is returned, and the round counts as still to come."""
        for swept in sweeps:
            for spec, tally in swept.tallies.items():
                self.tallies[spec].add(tally)
            for line, election in swept.first_ran.items():
                known = self.first_ran.get(line, election)
                self.first_ran[line] = min(known, election, key=lambda e: e.n_candidates)
            self.too_costly = self.too_costly or swept.too_costly
            self.printed = self.printed or swept.printed
            self.crossings |= swept.crossings
            if swept.fault is not None:
                return swept.fault
        parents = [election for swept in sweeps for election in swept.parents]
        self.seen += parents
        self.parents = parents[:: 1 + len(parents) // _KEPT_PARENTS]
        self.rounds_done += 1
        return None

    def broken_assumptions(self) -> list[str]:
        symmetries = [symmetry_of(axiom) for spec, axiom in self.axioms.items() if self.tallies[spec].witness]
        return [_ASSUMPTIONS[symmetry] for symmetry in symmetries if symmetry]

    def cut_short(self, axiom: str) -> list[str]:
        """Of "candidates" and "voters", those of which the search would have tried more but for the cost."""
        assert self.survey is not None
        reach = Shape(*map(min, self.reach, self.tallies[axiom].reach or self.reach))
        sizes = zip(Shape._fields, reach, self.survey.wanted, strict=True)
        return [noun for noun, reached, wanted in sizes if reached < wanted]
