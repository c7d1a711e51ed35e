"""A rule in the form that the solver reads: for each committee, the condition under which it wins.

The form is worked out once for each number of candidates, and every changed election is substituted into it.
A user's hand-written encoding is trusted only where the rule's own code cannot be traced. The catalogue's
have tests of their own. An encoding is compared with its rule on some elections in any case.
"""

from __future__ import annotations

import sysconfig
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import PurePath
from random import Random
from typing import Any

from varvote.core.catalogue import is_shipped
from varvote.core.election import Election, as_code, from_masks
from varvote.core.errors import LimitReached, OutOfTime
from varvote.core.internal import ballot_score_of, form_of, function_of
from varvote.core.rule import Rule
from varvote.proofs.proving.cases import Asked, generators
from varvote.proofs.symbolic.elections import (
    DIGITS,
    Candidates,
    SymbolicElection,
    SymbolicOutcome,
    election_of,
)
from varvote.proofs.symbolic.formulas import FALSE, Formula, TooLarge, any_of, own_formulas
from varvote.proofs.symbolic.scripts import Script
from varvote.proofs.symbolic.solver import Solver
from varvote.proofs.symbolic.substitution import Substitution
from varvote.proofs.tracing.blindness import check_score, reads_only_scores
from varvote.proofs.tracing.coverage import unreached
from varvote.proofs.tracing.refusals import Refusal, RuleFails, TooMuchWork
from varvote.proofs.tracing.replay import disagreement
from varvote.proofs.tracing.trace import Trace, definition_of, trace
from varvote.search.cells import election_json
from varvote.workers.faults import Faulted
from varvote.workers.guard import Guard

_SWEPT_VOTERS = 1000
_MOST_GROWTH = 12  # a greater leap in the work of a trace is more likely a branch that has just opened


@dataclass(frozen=True)
class Budget:
    """Amounts of work, so that a busy machine gives the same answer. They are for up to 4 candidates."""

    steps: int = 1_500_000
    """For tracing a rule with one number of candidates. A second is about 200,000."""
    work: int = 160_000_000
    """For the solver on one axiom with one number of candidates. A second is about 40,000,000. 0 is no
    limit."""


class Doubt(LimitReached):
    """The proof stopped for a reason that more work would not remove."""


@cache
def samples(m: int) -> tuple[Election, ...]:
    """Every single ballot, which shows a ballot score all of its arguments, and some larger elections."""
    random = Random(m)
    drawn = (tuple(random.randrange(1 << m) for _ in range(n)) for n in (2, 2, 3, 3, 4, 4, 5, 6, 7, 8))
    return tuple(from_masks(m, masks) for masks in [*((mask,) for mask in range(1 << m)), *drawn])


def _sweep(m: int) -> Iterator[Election]:
    """Every number of voters up to a thousand, for an encoding that nothing else vouches for."""
    for n in range(1, _SWEPT_VOTERS + 1 if m <= 2 else 0):
        for first, others in (n, n // 3), (n // 2 + 1, n // 2):
            yield election_of({"n": n, "s0": first, "s1": others}, m)


@dataclass(frozen=True)
class Form:
    wins: Mapping[Candidates, Formula]
    reads_ballots: bool
    trace: Trace | None


class RuleForms:
    """One rule's forms, for as long as one job lasts. `ask` is the real rule, guarded."""

    def __init__(self, rule: Rule, budget: Budget) -> None:
        self.rule, self.budget = rule, budget
        self.guard = Guard(rule)
        self.ask = self.guard.twice
        self._encoding = form_of(rule, "encoding")
        self._known: dict[tuple[object, ...], Any] = {}

    def _once(self, compute: Callable[..., Any], *arguments: Any) -> Any:
        """Remembers a result, or what stopped it."""
        key = compute.__name__, *arguments
        if key not in self._known:
            try:
                with own_formulas():
                    self._known[key] = compute(*arguments)
            except OutOfTime:
                raise  # the next axiom has a time limit of its own
            except (Exception, Faulted) as failure:
                self._known[key] = failure
        if isinstance(self._known[key], BaseException):
            raise self._known[key]
        return self._known[key]

    def at(self, m: int, digits: int = DIGITS) -> Form:
        """`digits` is how closely an encoding's irrational numbers are bounded."""
        form: Form = self._once(self._form, m, digits)
        return form

    def trace_at(self, m: int) -> Trace:
        found: Trace = self._once(self._trace, m)
        return found

    def _trace(self, m: int) -> Trace:
        try:
            if self._steps_expected(m) > self.budget.steps:
                raise TooMuchWork
            with own_formulas(self.budget.steps):
                return trace(self.rule, m, self.ask, self.budget.steps, self.budget.work, samples(m))
        except Refusal as refusal:
            raise Doubt(self._explained(refusal)) from None
        except TooMuchWork as limit:
            where = f" ({limit.place or definition_of(self.rule)})"
            raise TooLarge(
                f"{self.rule.name} has too many cases to follow{where}. Comparing scores with one another or "
                "with a bar makes fewer than sorting candidates or ballots."
            ) from None

    def _steps_expected(self, m: int) -> int:
        """The work tends to grow faster with each candidate, so a trace that cannot end is not begun."""
        if m < 4:
            return 0
        earlier, last = self.trace_at(m - 2).steps, self.trace_at(m - 1).steps
        return min(last * last // earlier, _MOST_GROWTH * last)

    def _explained(self, refusal: Refusal) -> str:
        if isinstance(refusal, RuleFails) and refusal.election is not None:
            self.ask(refusal.election)  # if the rule does fail, the guard reports how
        place, within = refusal.place or refusal.within, refusal.within
        what, where = refusal.what, f" ({place})" if place else ""
        if place and within and within.file != place.file:
            where = f" ({place}; within {PurePath(within.file).name}, line {within.line})"
            if PurePath(within.file).is_relative_to(sysconfig.get_path("stdlib")):
                what = "calls a library function that a proof cannot follow"
        advice = "" if is_shipped(self.rule) else f" {refusal.advice}"
        return f"{self.rule.name} {what}{where}.{advice}"

    def _form(self, m: int, digits: int) -> Form:
        wins = None if self._encoding is None else self._encoded(m, digits)
        if wins is not None and (is_shipped(self.rule) or self._once(self._is_pure_score, m)):
            return Form(wins, _reads_ballots(wins), None)
        try:
            traced = self.trace_at(m)
        except (TooLarge, Doubt):
            if wins is None:
                raise
            self._compare(wins, _sweep(m))
            return Form(wins, _reads_ballots(wins), None)
        return Form(traced.wins, _reads_ballots(traced.wins), traced)

    def _encoded(self, m: int, digits: int) -> Mapping[Candidates, Formula]:
        assert self._encoding is not None
        for election in samples(m):
            self.ask(election)  # so that a fault of the rule is not laid to its encoding
        unknown = SymbolicElection.unknown(m, digits)
        given = self._encoding(unknown)
        if not set(given) <= set(unknown.committees):
            raise TypeError("an encoding must map frozensets of candidates to conditions")
        wins = SymbolicOutcome(given, m).picked(self.rule.pick).wins
        self._compare(wins, samples(m))
        return wins

    def _compare(self, wins: Mapping[Candidates, Formula], elections: Iterable[Election]) -> None:
        for election in elections:
            if disagreement(wins, self.guard, election):
                raise Doubt(f"{self.rule.name} and its encoding disagree on {as_code(election)}.")

    def _is_pure_score(self, m: int) -> bool:
        """Whether it is a ballot score. Raises a limit for one that may depend on more than its arguments."""
        if (score := ballot_score_of(self.rule)) is None:
            return False
        try:
            check_score(score, self.rule.arguments, m, self.budget.steps)
        except Refusal as refusal:
            raise Doubt(self._explained(refusal)) from None
        except TooMuchWork:
            raise TooLarge(f"The score of {self.rule.name} takes too many steps to follow.") from None
        return True

    def anonymity_basis(self, m: int) -> str:
        """What shows that the rule never reads the voters' order. Raises a limit if nothing does."""
        if self._once(self._is_pure_score, m):
            self.at(m)
            return "ballot score"
        is_blind = reads_only_scores(function_of(self.rule), self.rule.arguments)
        if is_blind and self._encoding is not None:
            self.at(m)
            return "text"
        try:
            if not self.trace_at(m).adds_floats_in_order:
                return "trace"
            limit: LimitReached = Doubt(
                f"{self.rule.name} adds floats in the voters' order, which can change how they round. "
                "Write Fraction(a, b) for a / b."
            )
        except (TooLarge, Doubt) as error:
            limit = error
        if is_blind:
            for election in samples(m):
                self.ask(election)
            return "text"
        if self._encoding is not None:
            raise Doubt(
                "Its encoding counts ballots, and so takes for granted that their order is irrelevant."
            )
        raise limit

    def neutrality_cases(self, m: int) -> Iterator[Formula]:
        """The rule treats all candidates alike exactly when none of these has a solution."""
        election, wins = SymbolicElection.unknown(m), self.at(m).wins
        same = self._on(election, DIGITS)
        before = SymbolicOutcome({committee: same(wins[committee]) for committee in wins}, m)
        for order in generators(m):
            moved, expected = self._on(election.drawn_from(order), DIGITS), before.drawn_from(order)
            yield any_of(moved(wins[committee]) ^ expected[committee] for committee in wins)

    def is_neutral(self, m: int) -> bool:
        """Whether that has been proved."""
        self.at(m)
        return bool(self._once(self._prove_neutral, m))

    def _prove_neutral(self, m: int) -> bool:
        solver, valid = Solver(self.budget.work), SymbolicElection.unknown(m).valid
        try:
            return all(
                case is FALSE or solver.solve([valid, case]) is None for case in self.neutrality_cases(m)
            )
        except TooLarge:
            return False

    def _on(self, election: SymbolicElection, digits: int) -> Substitution:
        values = election.by_name()
        if not self.at(election.n_candidates, digits).reads_ballots:
            values = {name: value for name, value in values.items() if not name.startswith("x")}
        return Substitution(values)

    def filling(self, digits: int = DIGITS) -> Substitution:
        """Puts this rule's conditions into an axiom's cases."""
        on = cache(lambda asked: self._on(asked.election, digits))

        def wins(asked: Asked, committee: Candidates) -> Formula:
            return on(asked)(self.at(asked.election.n_candidates, digits).wins[committee])

        return Substitution({}, wins)

    def details(self, proved_to: int, sizes: set[int]) -> dict[str, Any]:
        """The keys of `Proof.details` for a proof that used the forms of these sizes."""
        traces = {m: self.at(m).trace for m in sorted(sizes)}
        traced = [found for found in traces.values() if found is not None]
        if len(traced) < len(traces):
            return {"basis": "encoding" if ballot_score_of(self.rule) is None else "ballot score"}
        details: dict[str, Any] = {"basis": "trace", **self.unreached(proved_to)}
        if any(found.uses_floats for found in traced):
            details["exact_arithmetic"] = True
        if differing := next((found.rounding[0] for found in traced if found.rounding), None):
            winners = {
                "floats": list(map(sorted, differing.real)),
                "exact": list(map(sorted, differing.traced)),
            }
            details["floats_differ"] = election_json(differing.election) | winners
        return details

    def unreached(self, proved_to: int) -> dict[str, Any]:
        found = unreached([self.trace_at(m).coverage for m in range(1, proved_to + 1)])
        listed = [
            {"file": PurePath(place.file).name, "line": place.line, "source": place.text, "what": what}
            for place, what in found
        ]
        return {"unreached": listed} if listed else {}


def _reads_ballots(wins: Mapping[Candidates, Formula]) -> bool:
    with own_formulas():
        unknowns = Script(list(wins.values())).unknowns
    return any(name.rpartition(".")[2].startswith("x") for name in unknowns)
