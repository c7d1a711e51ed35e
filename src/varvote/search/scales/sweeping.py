"""One sweep, which is one job: explore a rule, then try each axiom on what was found. Runs in a worker.

Every axiom gets the same queue of elections and the same amount of work of its own. So what it meets depends
on the rule and the seed, and not on which other axioms were asked for.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.election import Election
from varvote.core.internal import function_of, is_casewise, run_masks, symmetry_of
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.core.scope import Demand
from varvote.search.elections.enumeration import Shape
from varvote.search.scales.amounts import Amounts
from varvote.search.scales.dice import Dice
from varvote.search.scales.drawing import Drawer
from varvote.search.scales.exploring import Explorer, Find
from varvote.search.scales.hints import Hints
from varvote.search.scales.metering import Line, MeteredRule
from varvote.search.scales.own_code import FilesBeside
from varvote.search.scales.prices import Prices, handling, reading
from varvote.search.trials.driver import EndlessAxiom, Trial, Witness, axiom_fault, try_axiom
from varvote.workers.cost import lines_run
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import Guard

_CANDIDATE_STAIRS, _VOTER_STAIRS = (8, 12, 16, 24), (300,)
_TRIAL = 300  # what it costs to start an axiom
_IDLE = 4
_LIVELY = 3
_LIGHT_AXIOM = 4  # times what it costs to handle the election: an axiom's own lines below that go unmetered
_WHOLE_COLLECTIONS = 6  # the limit for an axiom that cannot be sampled, which sets its steps


def _bulk(election: Election) -> int:
    return election.n_candidates + election.n_voters


class Sweep(NamedTuple):
    """What to do."""

    rule: Rule
    hints: Hints
    prices: Prices
    reach: Shape
    amounts: Amounts
    seed: str
    given: Shape | None
    parents: list[Election]


class Question(NamedTuple):
    """An axiom that is still open."""

    axiom: Axiom
    covered: dict[int, int]
    """For each number of candidates, the voters up to which the exhaustive search has tried everything."""


@dataclass
class Tally:
    """What one axiom met."""

    elections: int = 0
    sampled: int = 0
    with_premise: int = 0
    cases: int = 0
    most_candidates: int = 0
    most_voters: int = 0
    lively: bool = False
    """Whether its changes were seen to move the outcome, in ways that the exhaustive search covers little."""
    reach: Shape | None = None
    """Where the axiom itself became too dear, if it did."""
    witness: Witness | None = None
    error: Fault | None = None
    """The axiom itself failed."""

    def add(self, other: Tally) -> None:
        self.elections += other.elections
        self.sampled += other.sampled
        self.with_premise += other.with_premise
        self.cases += other.cases
        self.most_candidates = max(self.most_candidates, other.most_candidates)
        self.most_voters = max(self.most_voters, other.most_voters)
        self.lively |= other.lively
        self.reach = self.reach or other.reach
        self.error = self.error or other.error
        witnesses = filter(None, (self.witness, other.witness))
        self.witness = min(witnesses, key=lambda witness: _bulk(witness.election), default=None)

    @property
    def settled(self) -> bool:
        return self.witness is not None or self.error is not None


@dataclass
class Swept:
    """What a sweep found."""

    tallies: dict[str, Tally] = field(default_factory=dict)
    parents: list[Election] = field(default_factory=list)
    """One election for each kind of behaviour, and the largest ones."""
    first_ran: dict[Line, Election] = field(default_factory=dict)
    too_dear: Election | None = None
    crossings: set[Hashable] = field(default_factory=set)
    """The kinds of boundary."""
    printed: list[str] = field(default_factory=list)
    fault: Fault | None = None


class _Attempt:
    """One axiom's way through the queue."""

    def __init__(self, question: Question, rule: MeteredRule, amounts: Amounts, reach: Shape) -> None:
        self.axiom, self.covered = question
        self.rule = rule
        self.tally = Tally()
        self.left = amounts.trying
        self.limit = amounts.changes if is_casewise(self.axiom) else _WHOLE_COLLECTIONS
        if symmetry_of(self.axiom):
            self.limit = 1  # any one renaming tells a lot
        self.reach = reach
        self.metered = True
        self._files = FilesBeside(function_of(self.axiom))
        self._calls = 0
        self._start: tuple[Election, Outcome]
        self._moved = False
        self._heavy = False

    @property
    def active(self) -> bool:
        return self.left > 0 and self.tally.error is None

    def climb(self, stairs: list[Find]) -> None:
        """Meter the axiom on growing elections, since it may take exponential time as a rule may."""
        left = self.left
        for find in stairs:
            if not self.tally.settled:
                self.run(find, 0, None, limit=1)
        self.metered, self.left = self._heavy, left

    def _ask(self, election: Election) -> Outcome:
        self._calls += 1
        outcome = self.rule.uncharged(election)
        start, first = self._start
        self.left -= reading(outcome) // 4
        self._moved = self._moved or (election.n_candidates == start.n_candidates and outcome != first)
        return outcome

    def run(self, find: Find, seed: int, cache: dict[object, object] | None, limit: int = 0) -> None:
        election, m, n = find.election, find.election.n_candidates, find.election.n_voters
        if m > self.reach.candidates or n > self.reach.voters:
            return
        if n <= self.covered.get(m, 0):
            return
        # After a violation, the rest of the work goes on finding a better one to shrink.
        if self.tally.witness and 5 * _bulk(election) > 4 * _bulk(self.tally.witness.election):
            return
        witness = Witness(election, limit or self.limit, seed, interchangeable=True, aim=find.aim)
        scope, trials = witness.scope(), []
        scope.cache, self._calls, self._moved = cache, 0, False

        self._start = election, find.outcome

        def attempt() -> None:
            trials.append(try_axiom(self.axiom, self._ask, election, scope))

        try:
            lines = lines_run(attempt, self.rule.dearest, self._files) if self.metered else attempt() or 0
        except (Exception, SystemExit) as error:
            if isinstance(error, EndlessAxiom) and m > _CANDIDATE_STAIRS[0]:
                self._retreat(election)  # among many candidates, slow is far likelier than endless
                return
            self.tally.error = axiom_fault(error, election)
            return
        # An axiom whose changes move the outcome has the most ways to fail, so it gets more trials. Single
        # approvals under a rule that reads only scores have few, and the exhaustive search takes them far.
        least = Demand.FLIPS if self.rule.guard.read_ballots else Demand.NO_LARGER
        lively = self._moved and scope.demand >= least and not symmetry_of(self.axiom)
        self.tally.lively |= lively
        self.left -= (_TRIAL + handling(election)) * (1 if lively else _IDLE)
        self.left -= max(0, self._calls - 1) * find.cost // (_LIVELY if self.tally.lively else 1)
        if lines is None:
            self._retreat(election)
            return
        self.left -= 3 * lines
        self._heavy |= lines > _LIGHT_AXIOM * handling(election)
        self._note(witness, trials[0])

    def _retreat(self, election: Election) -> None:
        self.left -= 3 * self.rule.dearest
        self._heavy = True
        self.reach = self.tally.reach = below(self.reach, election)

    def _note(self, witness: Witness, trial: Trial) -> None:
        tally = self.tally
        if trial.limit_reached is not None and not trial.cases:
            return
        tally.elections += 1
        tally.sampled += trial.sampled
        tally.with_premise += trial.cases > 0
        tally.cases += trial.cases
        tally.most_candidates = max(tally.most_candidates, witness.election.n_candidates)
        tally.most_voters = max(tally.most_voters, witness.election.n_voters)
        if trial.violations:
            tally.witness = witness


def below(reach: Shape, election: Election) -> Shape:
    """A reach that leaves out an election that was too dear, by the likelier cause of its two sizes."""
    m, n = election.n_candidates, election.n_voters
    if n.bit_length() > m - 2:
        return Shape(reach.candidates, min(reach.voters, max(1, n // 2)))
    return Shape(min(reach.candidates, m - 1 - m // 8), reach.voters)


def _stairs(queue: list[Find], largest: list[Find]) -> list[Find]:
    """The fullest election within each of a few growing bounds, and then the largest of all."""
    bounds = [Shape(m, 16) for m in _CANDIDATE_STAIRS] + [Shape(4, n) for n in _VOTER_STAIRS]
    stairs = []
    for m, n in bounds:
        within = [find for find in queue if find.election.n_candidates <= m and find.election.n_voters <= n]
        stairs.append(max(within, key=_fullness, default=None))
    return list({id(find): find for find in [*stairs, *largest] if find is not None}.values())


def _fullness(find: Find) -> tuple[int, int, int]:
    election = find.election
    return election.n_candidates, len(run_masks(election)), election.n_voters


def sweep(task: Sweep, questions: Mapping[str, Question]) -> Swept:
    """A fault of the rule ends the sweep, and leaves the violations that were found before it."""
    rule = MeteredRule(Guard(task.rule), task.prices, task.amounts.dearest)
    dice = Dice.seeded(task.seed)
    explorer = Explorer(rule, Drawer(dice, task.hints), task.reach, task.given)
    attempts = {spec: _Attempt(asked, rule, task.amounts, task.reach) for spec, asked in questions.items()}
    swept = Swept({spec: attempt.tally for spec, attempt in attempts.items()})
    try:
        explorer.explore(task.amounts.exploring, task.parents)
        swept.too_dear, swept.crossings = rule.too_dear, explorer.crossings
        queue = list(explorer.queue())
        stairs = _stairs(queue, explorer.largest)
        for attempt in attempts.values():
            attempt.climb(stairs)
        for find in queue:
            seed, changes = dice.below(1 << 30), {}  # the axioms share the changed elections
            for attempt in attempts.values():
                if attempt.active:
                    attempt.run(find, seed, None if attempt.metered or attempt.limit == 1 else changes)
            changes.clear()  # its entries refer to one another, and would wait for the garbage collector
    except Faulted as faulted:
        swept.fault = faulted.fault
    swept.parents = [find.election for find in [*explorer.largest, *explorer.parents]]
    swept.first_ran, swept.printed = rule.first_ran, list(rule.guard.printed)
    return swept
