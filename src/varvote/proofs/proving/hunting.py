"""Asks the solver for a violating election with one number of candidates, and replays what it finds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import count
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import is_shipped
from varvote.core.election import Election
from varvote.core.errors import LimitReached, TooManyChanges
from varvote.core.internal import attached_forms
from varvote.core.outcome import Outcome
from varvote.proofs.proving.cases import Cases
from varvote.proofs.proving.forms import RuleForms
from varvote.proofs.symbolic.elections import SymbolicElection, election_of
from varvote.proofs.symbolic.formulas import FALSE, Formula, TooLarge
from varvote.proofs.symbolic.solver import Solver
from varvote.proofs.symbolic.substitution import Substitution
from varvote.proofs.tracing.replay import with_other_scores
from varvote.search.cells import Counterexample
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness, first_violation
from varvote.search.trials.memo import memoised

_FEW_VOTERS = 12
_MOST_CALLS = 200_000  # of the rule, in the replay of one election
_SAMPLED_CHANGES = 64


def _cases(encoding: Any, arguments: tuple[Any, ...], m: int, reads_ballots: bool, neutral: bool) -> Cases:
    return Cases(partial(encoding, **dict(arguments)), m, reads_ballots, neutral)


_shipped_cases = lru_cache(maxsize=1024)(_cases)
"""The catalogue's axioms cannot change, so their cases serve every rule that this process meets."""


def cases_for(forms: RuleForms, axiom: Axiom, m: int) -> tuple[Cases, bool]:
    """The axiom's cases for this rule, and whether they rest on the rule's being neutral."""
    work_out = _shipped_cases if is_shipped(axiom) else _cases
    encoding, arguments = attached_forms(axiom)["encoding"], tuple(axiom.arguments.items())
    reads_ballots, neutral = forms.at(m).reads_ballots, forms.is_neutral(m)
    while True:
        cases = work_out(encoding, arguments, m, reads_ballots, neutral)
        # The axiom may also ask about more or fewer candidates, where the rule may be of another kind.
        sizes = sorted(cases.sizes)
        if not reads_ballots and any(forms.at(size).reads_ballots for size in sizes):
            reads_ballots = True
        elif neutral and not all(map(forms.is_neutral, sizes)):
            neutral = False
        else:
            return cases, neutral


class Hunt:
    """Looks for the election with m candidates and the fewest voters that solves one of the cases."""

    def __init__(self, cases: Cases, filled: Substitution, m: int, work: int) -> None:
        self._election = SymbolicElection.unknown(m)
        self._valid = self._election.valid
        self._solver = Solver(work)
        self.smallest: Election | None = None
        self._solved = FALSE
        self.limit: LimitReached | None = None
        """Set if some question stayed open."""
        try:
            for case in cases.formulas:
                for part in self._open_parts(cases, case, filled):
                    self._shrink(part)
        except LimitReached as limit:
            self.limit = limit
        with suppress(LimitReached):
            self._simplify()

    def _open_parts(self, cases: Cases, case: Formula, filled: Substitution) -> Iterator[Formula]:
        """What is left to ask of the case after a brief try at the whole of it."""
        whole = filled(case)
        fewer = [] if self.smallest is None else [self._election.n_voters < self.smallest.n_voters]
        try:
            if self._solver.solve([self._valid, *fewer, whole], briefly=True) is not None:
                yield whole
        except TooLarge:
            yield from map(filled, cases.parts(case))

    def _shrink(self, case: Formula) -> None:
        voters = self._election.n_voters
        if self.smallest is not None:
            found = self._find(case, voters < self.smallest.n_voters)
        else:
            try:
                found = self._find(case)
            except LimitReached:
                # A bounded question is often far easier where the answer is yes.
                self._solver = Solver(self._solver.work // 8)
                self._find(case, voters <= _FEW_VOTERS)
                raise
        excluded = 0
        while found and self.smallest is not None and excluded + 1 < self.smallest.n_voters:
            most = min(4 * excluded + 4, (excluded + self.smallest.n_voters) // 2)
            if not self._find(case, voters <= most):
                excluded = most

    def _simplify(self) -> None:
        """Does without as many kinds of ballot as it can. A large election is then quick to replay and to
        read."""
        if self.smallest is None or self.smallest.n_voters <= _FEW_VOTERS:
            return
        kept = [self._election.n_voters <= self.smallest.n_voters]
        for ballot, voters in reversed(list(self._election.tally.items())):
            if ballot not in self.smallest.tally or self._find(self._solved, *kept, voters <= 0):
                kept.append(voters <= 0)

    def _find(self, case: Formula, *bounds: Formula) -> bool:
        values = self._solver.solve([self._valid, *bounds, case])
        if values is not None:
            self.smallest, self._solved = election_of(values, self._election.n_candidates), case
        return values is not None


def replayed(forms: RuleForms, axiom: Axiom, election: Election, minimal: bool) -> Counterexample | None:
    """The violation that the ordinary axiom finds there. Raises `LimitReached` if it has too much to try."""
    calls = count()

    def ask(changed: Election) -> Outcome:
        # A rule may go through the voters one by one.
        weight = 1 + changed.n_voters // 1000 if forms.guard.read_ballots else 1
        if next(calls) * weight > _MOST_CALLS:
            raise TooManyChanges("It has too many changes to replay.")
        return forms.ask(changed)

    limits = [None] if election.n_voters <= 1000 else [_SAMPLED_CHANGES, None]
    for limit in limits:
        witness = Witness(election, limit, interchangeable=True)
        if found := verified(forms.rule, axiom, witness, minimal, ask):
            return found
    return None


def violation_among(forms: RuleForms, axiom: Axiom, elections: Iterable[Election]) -> Witness | None:
    """The first of these on which the ordinary axiom fails, under a sample of its changes."""
    ask = memoised(forms.guard)
    witnesses = (Witness(election, _SAMPLED_CHANGES // 4, interchangeable=True) for election in elections)
    return next((witness for witness in witnesses if first_violation(axiom, ask, witness)), None)


def around(election: Election) -> Iterator[Election]:
    """The election, and some with as many voters, and those from which a common change leads to it."""
    m, tally = election.n_candidates, dict(election.tally)
    yield election
    yield from with_other_scores([election])
    for ballot in tally:
        fewer = tally | {ballot: tally[ballot] - 1}
        if election.n_voters > 1:
            yield Election(list(fewer), m, list(fewer.values()))
        for c in range(m):
            yield Election([*fewer, ballot ^ {c}], m, [*fewer.values(), 1])
    for times in 2, 3:
        if all(voters % times == 0 for voters in tally.values()):
            yield Election(list(tally), m, [voters // times for voters in tally.values()])
