"""What a search knows so far of each rule, and of each of its cells."""

from __future__ import annotations

from dataclasses import dataclass, field

from varvote.core.axiom import Axiom
from varvote.core.catalogue import is_shipped
from varvote.core.rule import Rule
from varvote.core.scope import Demand
from varvote.search.elections.enumeration import Kind, Shape, how_many, shape_of, shapes_below
from varvote.search.engine.parts import ANSWERS_AT_ALL, ASSUMED_BY, Assumption, Contradiction, Part, Tally
from varvote.search.engine.probe import PRICED_SHAPES
from varvote.search.trials.driver import Witness
from varvote.workers.faults import Fault

_UNANSWERED_IN_A_ROW = 500  # after which a rule is taken to decline the whole shape


@dataclass(eq=False)
class CellState:
    """How far one cell has got."""

    axiom: Axiom | None
    """None for the check that the rule answers at all."""
    complete: dict[Shape, Kind] = field(default_factory=dict)
    """The shapes that are known to hold no violation, each with the kind of elections that stood for it."""
    unanswered: set[Shape] = field(default_factory=set)
    """Shapes on which the rule gives no answer, as a table does outside its range."""
    kinds: set[Kind] = field(default_factory=set)
    exhaustive: int = 0
    partial: int = 0
    demand: int = Demand.NONE
    with_premise: int = 0
    cases: int = 0
    has_favourites: bool = False
    """The axiom tells apart elections that were taken to be alike, so none may stand for another."""
    witness: Witness | None = None
    error: Fault | None = None
    _covered: dict[Shape, int] = field(default_factory=dict)

    @property
    def settled(self) -> bool:
        return self.witness is not None or self.error is not None

    @property
    def is_trusted(self) -> bool:
        """Whether the project's own tests show that the axiom keeps its promises."""
        return self.axiom is None or is_shipped(self.axiom)

    def add(self, part: Part, tally: Tally) -> None:
        """The parts of a shape must come in order."""
        kind, shape = part.source.kind, part.shape
        self.with_premise += tally.with_premise
        self.cases += tally.cases
        self.demand = max(self.demand, tally.demand)
        self.witness = tally.witness or self.witness
        self.error = tally.error or self.error
        if tally.has_favourites:
            self.withdraw_shortcuts()
        stands_for_all = part.source.exhaustive and not (self.has_favourites and kind in ASSUMED_BY)
        if kind is not None and stands_for_all and not tally.sampled:
            self.exhaustive += tally.elections
            self.kinds.add(kind)
            self._covered[shape] = tally.elections + (self._covered.get(shape, 0) if part.start else 0)
            if self._covered[shape] == how_many(kind, shape) and not (tally.witness or tally.error):
                self.complete[shape] = kind
        else:
            self.partial += tally.elections - tally.unanswered
            if kind is not None and tally.unanswered >= min(how_many(kind, shape), _UNANSWERED_IN_A_ROW):
                self.unanswered.add(shape)

    def withdraw_shortcuts(self) -> None:
        """Keep only what was shown on every single election."""
        self.has_favourites = True
        self.complete = {shape: kind for shape, kind in self.complete.items() if kind not in ASSUMED_BY}
        self.kinds -= ASSUMED_BY.keys()

    def withdraw_if_refuted(self) -> None:
        """A violation in a shape that was thought free of them shows that a shortcut was wrong."""
        if self.witness is not None and shape_of(self.witness.election) in self.complete:
            del self.complete[shape_of(self.witness.election)]
            self.withdraw_shortcuts()

    def gaps_below(self, shape: Shape) -> list[Shape]:
        return [smaller for smaller in shapes_below(shape) if smaller not in self.complete]

    def assumed_below(self, shape: Shape) -> tuple[str, ...]:
        """What the claim that no smaller shape holds a violation rests on."""
        assumed: set[Assumption] = set()
        for smaller, kind in self.complete.items():
            if smaller.rank < shape.rank:
                assumed |= ASSUMED_BY.get(kind, set())
        if self.is_trusted:
            # That the rule read only scores was seen on each election, so only the axiom's promise is left.
            assumed.discard(Assumption.SCORES)
        return tuple(sorted(map(str, assumed)))


@dataclass(eq=False)
class RuleState:
    """What is known of one rule."""

    number: int
    rule: Rule
    cells: dict[int, CellState] = field(default_factory=dict)
    """By the axiom's index, or `ANSWERS_AT_ALL`."""
    reads_ballots: bool = False
    anonymous: bool = False
    neutral: bool = False
    contradictions: list[Contradiction] = field(default_factory=list)
    cheap_shapes: int = 0
    """On how many of the priced shapes the rule is cheap."""
    fault: Fault | None = None
    printed: list[str] = field(default_factory=list)
    key: str | None = None
    """Identifies the rule's code in a checkpoint."""
    must_restart: bool = False
    """The rule contradicted what had been assumed of it, so all that was found since is void."""

    def answers(self, shape: Shape) -> bool:
        declined = self.cells[ANSWERS_AT_ALL].unanswered
        return not any(m <= shape.candidates and n <= shape.voters for m, n in declined)

    def affords(self, shape: Shape) -> bool:
        if self.cheap_shapes == len(PRICED_SHAPES):
            return True
        return any(shape.candidates <= m and shape.voters <= n for m, n in PRICED_SHAPES[: self.cheap_shapes])

    def is_below_fault(self, shape: Shape) -> bool:
        """A rule that has misbehaved is asked only whether it does so on something smaller."""
        if self.fault is None:
            return True
        return self.fault.election is not None and shape.rank < shape_of(self.fault.election).rank

    def note_fault(self, fault: Fault) -> None:
        """Keep the fault with the smaller election."""
        old = self.fault.election if self.fault else None
        if old is None or (
            fault.election is not None and shape_of(fault.election).rank <= shape_of(old).rank
        ):
            self.fault = fault
