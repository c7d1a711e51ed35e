"""One run through a rule on unknown counts, and the search for all such runs.

A run has two kinds of knowledge about the election.

- **Decisions** hold for the rest of the run. Where the rule needs a definite answer, such as an index, the
  run takes one possibility, and the rule is run again from the start for each other one. The finished paths
  split the elections among them, since a possibility is dropped only if the solver shows that no election has
  it.
- The **guard** is the condition under which the present statement is executed. Both arms of an `if` run, each
  under its guard, and what they store is merged. Most rules therefore need a single path.

An error or a refusal counts only if some election satisfies the guard at that moment. Otherwise the branch is
abandoned. Every construct that later widens the guard again must therefore run its body through `attempt`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from varvote.proofs.symbolic.elections import SymbolicElection, check_time, election_of, values_of
from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula, all_of, any_of, conjuncts
from varvote.proofs.symbolic.solver import Solver
from varvote.proofs.symbolic.substitution import Point
from varvote.proofs.symbolic.terms import NotLinear
from varvote.proofs.tracing.refusals import (
    Place,
    Refusal,
    RuleFails,
    TooMuchWork,
    Unreachable,
    not_linear,
)

T = TypeVar("T")
NOTHING: Any = object()
"""What an abandoned branch gives instead of a value."""
_STEPS_PER_QUESTION = 400  # a question to the solver takes about as long as this many steps
_WORK_PER_STEP = 200  # and this much of the solver's own work as long as one
_STEPS_PER_GUARD = 8
_MOST_DECISIONS = 150


class Exit(NamedTuple):
    """A `break`, `continue` or `return` that has not yet reached its loop or function."""

    kind: str
    guard: Formula
    value: Any = None


class Search:
    """What the paths through one rule with m candidates share. `steps` limits their work together."""

    def __init__(self, m: int, steps: int, solver: Solver) -> None:
        self.m, self.steps_left, self._solver = m, steps, solver
        self.election = SymbolicElection.unknown(m)
        self._valid, self._valid_scores = self.election.valid, self.election.valid_scores
        self._answers: dict[tuple[Formula, Formula], Point | None] = {}
        self.ruled_out: list[Formula] = []
        """Conditions that the solver showed no election to have."""
        self.reads_ballots = False
        self.repeats_per_voter = False
        self.uses_floats = False
        self.adds_floats_in_order = False
        self.boundaries: dict[Formula, list[Formula]] = {}
        """Each condition under which floats may round the wrong way, with the ways of getting there."""
        self.order_unknowns: set[str] = set()
        self.order_sensitive: set[Place] = set()
        """Loops over unordered things whose turns affect one another, so that every order must be tried."""
        self.order_read_at: Place | None = None

    def example(self, known: Formula, wanted: Formula) -> Point | None:
        """An election with both conditions, or None if there is none."""
        if (known, wanted) not in self._answers:
            valid = self._valid if self.reads_ballots else self._valid_scores
            before = self._solver.spent
            values = self._solver.solve([valid, known, wanted])
            self.spend(_STEPS_PER_QUESTION + (self._solver.spent - before) // _WORK_PER_STEP)
            if values is None:
                self.ruled_out.append(known & wanted)
                self._answers[known, wanted] = None
            else:
                self._answers[known, wanted] = Point(values | values_of(election_of(values, self.m)))
        return self._answers[known, wanted]

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise TooMuchWork


class Path:
    """One run. It first repeats the `choices` of an earlier run, and lists in `others` what it passed by."""

    def __init__(self, search: Search, choices: Sequence[int], point: Point) -> None:
        self.search = search
        self.point = point
        """An election that takes this path, to its end."""
        self.conditions: list[Formula] = []
        self.others: list[tuple[list[int], Point]] = []
        self._choices = list(choices)
        self.known = TRUE
        self._facts: set[Formula] = set()
        self.guard = TRUE
        self.exits: list[Exit] = []
        self.places: list[Place] = []
        """The line under way in each function that has been entered, innermost last."""
        self.clock = 0
        self.ledgers: list[Any] = []
        self.untouchable_before = 0
        self.born_per_voter: set[int] = set()
        """The births of objects of which each stands for one copy for each voter."""
        self.arrangements = 0

    def tick(self) -> int:
        """A time of birth for something that can change."""
        self.clock += 1
        return self.clock

    # Decisions

    def example(self, condition: Formula) -> Point | None:
        """An election on this path with that condition."""
        if condition is FALSE or ~condition in self._facts:
            return None
        if self.point.holds(condition):
            return self.point
        return self.search.example(self.known, condition)

    def possible(self, condition: Formula) -> bool:
        """Whether an election that gets here can have the condition."""
        return self.example(self._narrowed(self.guard, condition)) is not None

    def select(self, options: Sequence[Formula]) -> int:
        """Decides which of these holds. In every election that gets here, exactly one must."""
        for place, option in enumerate(options):
            if option is TRUE or option in self._facts:
                return place
        given = len(options)
        self.search.spend(4 * given)
        if self.guard is not TRUE and not (given == 2 and options[0] is ~options[1]):
            # Where the guard fails the options may mean nothing, yet the paths must split all elections.
            options = [option & ~any_of(options[:place]) for place, option in enumerate([*options, TRUE])]
        feasible = [(place, point) for place, option in enumerate(options) if (point := self.example(option))]
        if len(feasible) == 1:
            chosen = feasible[0][0]
        else:
            chosen = self._fork(feasible)
            self.conditions.append(options[chosen])
            self.known = all_of(self.conditions)
        self._facts.update([options[chosen], *conjuncts(options[chosen])])
        if chosen == given:
            raise Unreachable
        return chosen

    def _fork(self, feasible: list[tuple[int, Point]]) -> int:
        check_time()
        if len(self.conditions) < len(self._choices):
            return self._choices[len(self.conditions)]
        if len(self._choices) == _MOST_DECISIONS:
            raise Refusal(
                "loops for a number of turns that depends on the counts",
                "Loop over the candidates or the distinct scores, or compute the number directly.",
            )
        chosen = next(place for place, point in feasible if point is self.point)
        self.others += [([*self._choices, place], point) for place, point in feasible if place != chosen]
        self._choices.append(chosen)
        return chosen

    def decide(self, condition: Formula) -> bool:
        return self.select([condition, ~condition]) == 0

    def branch(self, condition: Formula) -> bool:
        """Like `decide`, but the answer holds only under the guard, which often saves a path."""
        condition = self.reduced(condition)
        if condition is TRUE or condition is FALSE:
            return condition is TRUE
        if self.guard is not TRUE and not self.possible(~condition):
            return True
        return self.decide(self._narrowed(self.guard, condition))

    def commit(self, born_under: Formula) -> None:
        """Decides the guard, before a change that cannot be merged to something made under that one."""
        if self.relative(born_under) is not TRUE and not self.decide(self.guard):
            raise Unreachable

    def require(self, condition: Formula, failure: str) -> None:
        """The rule fails unless the condition holds."""
        self.when(~condition, lambda: fail(failure))

    # Guards

    def reduced(self, condition: Formula, depth: int = 2) -> Formula:
        """The condition, without the parts that the decisions and the guard plainly settle."""
        guards = conjuncts(self.guard)
        if condition in self._facts or condition in guards:
            return TRUE
        if ~condition in self._facts or ~condition in guards:
            return FALSE
        if depth and condition.kind == "and":
            return all_of([self.reduced(part, depth - 1) for part in condition.parts])
        if depth and condition.kind == "not":
            return ~self.reduced(~condition, depth)
        return condition

    def relative(self, wider: Formula, guard: Formula | None = None) -> Formula:
        """What the guard adds to a wider one that is known to hold."""
        guard = self.guard if guard is None else guard
        if guard is wider:
            return TRUE
        given = conjuncts(wider)
        return all_of([part for part in conjuncts(guard) if part not in given and part not in self._facts])

    @staticmethod
    def _narrowed(guard: Formula, condition: Formula) -> Formula:
        return all_of([*conjuncts(guard), *conjuncts(condition)])

    def attempt(self, action: Callable[[], T]) -> T:
        """The action's result, or `NOTHING` if it fails where no election gets."""
        depth = len(self.places)
        try:
            try:
                return action()
            except NotLinear:
                raise not_linear() from None
        except Refusal as refusal:
            if refusal.election is None and (point := self.example(self.guard)) is not None:
                refusal.election = election_of(point.values, self.search.m)
                refusal.within = refusal.place or self.places[-1]
                is_own = refusal.within.file == self.places[0].file
                refusal.place = refusal.within if is_own else self.place_to_show()
            if refusal.election is not None:
                raise
        del self.places[depth:]
        self.guard = FALSE
        return NOTHING  # type: ignore[no-any-return]

    def place_to_show(self) -> Place | None:
        """The innermost line under way in the rule's own file."""
        return next((place for place in reversed(self.places) if place.file == self.places[0].file), None)

    def when(self, condition: Formula, action: Callable[[], T]) -> T:
        """Runs the action where the condition holds. Gives `NOTHING` if that is nowhere."""
        condition = self.reduced(condition)
        if condition is TRUE:
            return action()
        self.search.spend(_STEPS_PER_GUARD)
        before, pending = self.guard, len(self.exits)
        self.guard = self._narrowed(before, condition)
        result = NOTHING if self.guard is FALSE else self.attempt(action)
        if len(self.exits) > pending and self.guard is FALSE:
            self.guard = self._narrowed(before, ~condition)
        else:
            self.resume(before, pending)
        return result

    def resume(self, before: Formula, pending: int) -> None:
        """Goes on under an earlier guard, less the exits taken since."""
        self.guard = before
        for taken in self.exits[pending:]:
            self.guard = self._narrowed(self.guard, ~self.relative(before, taken.guard))

    def leave(self, kind: str, value: Any = None) -> None:
        self.exits.append(Exit(kind, self.guard, value))
        self.guard = FALSE

    def catch(self, kind: str, action: Callable[[], object]) -> list[Exit]:
        """Runs the action and takes in its exits of this kind, with guards relative to the present one."""
        before, pending = self.guard, len(self.exits)
        self.attempt(action)
        recent = self.exits[pending:]
        caught = [one._replace(guard=self.relative(before, one.guard)) for one in recent if one.kind == kind]
        self.exits[pending:] = [one for one in recent if one.kind != kind]
        if recent and not caught and self.guard is FALSE:
            return []
        self.resume(before, pending)
        return caught

    @contextmanager
    def without_effects(self) -> Iterator[None]:
        """For code that the trace may run further than Python would: it must change nothing older."""
        outer, self.untouchable_before = self.untouchable_before, self.tick()
        try:
            yield
        finally:
            self.untouchable_before = outer

    def near_boundary(self, condition: Formula) -> None:
        """Notes that floats may decide otherwise than exact arithmetic where the condition holds."""
        self.search.uses_floats = True
        if condition is not FALSE:
            self.search.boundaries.setdefault(condition, []).append(self.known & self.guard)


def fail(how: str) -> Any:
    raise RuleFails(how)


def any_exit(exits: Sequence[Exit]) -> Formula:
    return any_of(one.guard for one in exits)
