"""One axiom's share of a sweep: the trials that it gets, what they cost, and what they met."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from varvote.core.axiom import Axiom, RuleFunction
from varvote.core.election import Election
from varvote.core.internal import function_of, is_casewise, symmetry_of
from varvote.core.outcome import Outcome
from varvote.core.scope import Demand, Scope
from varvote.search.elections.enumeration import Shape
from varvote.search.scales.amounts import Amounts
from varvote.search.scales.exploring import Find
from varvote.search.scales.metering import MeteredRule
from varvote.search.scales.own_code import FilesBeside
from varvote.search.scales.prices import handling, reading
from varvote.search.trials.driver import EndlessAxiom, Trial, Witness, axiom_fault, try_axiom
from varvote.workers.cost import lines_run, unmetered
from varvote.workers.faults import Fault

_TRIAL = 300  # what it costs to start an axiom
_IDLE, _LIVELY = 4, 3  # a trial that moves nothing is charged that many times over, and a lively call less
_METERED = 3  # counting a line makes it that much slower
_LIGHT_AXIOM = 4  # times what it costs to handle the election: an axiom's own lines below that go unmetered
_WHOLE_COLLECTIONS = 6  # the limit for an axiom that cannot be sampled, which sets its steps
_FEW_CANDIDATES = 8


def _bulk(election: Election) -> int:
    return election.n_candidates + election.n_voters


class OpenAxiom(NamedTuple):
    """An axiom that is still open."""

    axiom: Axiom
    covered: dict[int, int]
    """For each number of candidates, the voters up to which the exhaustive search has tried everything."""


@dataclass
class SweepCounts:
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
    """Where the axiom itself became too costly, if it did."""
    witness: Witness | None = None
    error: Fault | None = None
    """The axiom itself failed."""

    def add(self, other: SweepCounts) -> None:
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


class _Asking:
    """The rule as one trial sees it. Notes what the axiom asked."""

    def __init__(self, rule: MeteredRule, start: Find, within_a_meter: bool) -> None:
        self.rule = rule
        self.start = start
        self.within_a_meter = within_a_meter
        self.calls = 0
        self.reading = 0
        self.moved = False
        """Whether some change among the same candidates gave another outcome."""

    def __call__(self, election: Election) -> Outcome:
        self.calls += 1
        # The rule may share a file with the axiom, and its lines are not the axiom's.
        ask = partial(self.rule.uncharged, election)
        outcome = unmetered(ask) if self.within_a_meter else ask()
        self.reading += reading(outcome) // 4
        if not self.moved and election.n_candidates == self.start.election.n_candidates:
            self.moved = outcome != self.start.outcome
        return outcome


class AxiomAttempt:
    """One axiom's way through the queue."""

    def __init__(self, question: OpenAxiom, rule: MeteredRule, amounts: Amounts, reach: Shape) -> None:
        self.axiom, self.covered = question
        self.rule = rule
        self.tally = SweepCounts()
        self.left = amounts.trying
        self.limit = amounts.changes if is_casewise(self.axiom) else _WHOLE_COLLECTIONS
        if symmetry_of(self.axiom):
            self.limit = 1  # any one renaming tells a lot
        self.reach = reach
        self.metered = True
        self.recasts_ballots = False
        """Whether it was seen to let a voter cast any other ballot."""
        self._files = FilesBeside(function_of(self.axiom))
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

    def run(self, find: Find, seed: int, cache: dict[object, object] | None, limit: int = 0) -> None:
        """One trial. `cache` holds the changed elections that other axioms have built from this one."""
        election = find.election
        if not self._is_worth_trying(election):
            return
        witness = Witness(election, limit or self.limit, seed, interchangeable=True, aim=find.aim)
        scope, asking = witness.scope(), _Asking(self.rule, find, self.metered)
        scope.cache = None if self.metered or self.limit == 1 else cache
        try:
            trial, lines = self._tried(asking, election, scope)
        except (Exception, SystemExit) as error:
            # Among many candidates, an axiom that takes long is far likelier to be slow than endless.
            if not isinstance(error, EndlessAxiom) or election.n_candidates <= _FEW_CANDIDATES:
                self.tally.error = axiom_fault(error, election)
                return
            trial, lines = None, self.rule.costliest
        self._charge(find, asking, scope.demand, lines)
        if trial is None:
            self.reach = self.tally.reach = below(self.reach, election)
        elif trial.cases or trial.limit_reached is None:
            self._note(witness, trial)

    def _is_worth_trying(self, election: Election) -> bool:
        m, n = election.n_candidates, election.n_voters
        if m > self.reach.candidates or not self.covered.get(m, 0) < n <= self.reach.voters:
            return False
        # After a violation, the rest of the work goes on finding a smaller one, which shrinks better.
        return self.tally.witness is None or 5 * _bulk(election) <= 4 * _bulk(self.tally.witness.election)

    def _tried(self, rule: RuleFunction, election: Election, scope: Scope) -> tuple[Trial | None, int]:
        """The trial, or None if it was too costly, and the axiom's own lines if they were counted."""
        if not self.metered:
            return try_axiom(self.axiom, rule, election, scope), 0
        trials: list[Trial] = []
        lines = lines_run(
            lambda: trials.append(try_axiom(self.axiom, rule, election, scope)),
            self.rule.costliest,
            self._files,
        )
        return (None, self.rule.costliest) if lines is None else (trials[0], lines)

    def _charge(self, find: Find, asking: _Asking, demand: int, lines: int) -> None:
        # An axiom whose changes move the outcome has the most ways to fail, so it gets more trials. Single
        # approvals under a rule that reads only scores have few, and the exhaustive search takes them far.
        least = Demand.FLIPS if self.rule.guard.read_ballots else Demand.NO_LARGER
        lively = asking.moved and demand >= least and not symmetry_of(self.axiom)
        self.tally.lively |= lively
        self.recasts_ballots |= demand == Demand.BALLOTS
        self.left -= (_TRIAL + handling(find.election)) * (1 if lively else _IDLE)
        self.left -= max(0, asking.calls - 1) * find.cost // (_LIVELY if self.tally.lively else 1)
        self.left -= asking.reading + _METERED * lines
        self._heavy |= lines > _LIGHT_AXIOM * handling(find.election) or lines >= self.rule.costliest

    def _note(self, witness: Witness, trial: Trial) -> None:
        tally = self.tally
        tally.elections += 1
        tally.sampled += trial.sampled
        tally.with_premise += trial.cases > 0
        tally.cases += trial.cases
        tally.most_candidates = max(tally.most_candidates, witness.election.n_candidates)
        tally.most_voters = max(tally.most_voters, witness.election.n_voters)
        if trial.violations:
            tally.witness = witness


def below(reach: Shape, election: Election) -> Shape:
    """A reach that leaves out an election that was too costly, by the likelier cause of its two sizes."""
    m, n = election.n_candidates, election.n_voters
    if n.bit_length() > m - 2:
        return Shape(reach.candidates, min(reach.voters, max(1, n // 2)))
    return Shape(min(reach.candidates, m - 1 - m // 8), reach.voters)
