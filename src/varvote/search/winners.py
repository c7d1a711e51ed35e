"""The winners of one real election under each rule, as `elect`, `audit` and the sandbox list them.

A rule that nobody asked for by name is *optional* if it declares which elections it can afford. It is then
skipped where it says that it cannot, or where it turns out to be slow after all. Every other rule gets its
full time, and is a failure if that is not enough.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.internal import function_of, is_affordable
from varvote.core.limits import time_limit
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.solvers.lazy import Solved
from varvote.workers.faults import Fault, describe
from varvote.workers.guard import Guard
from varvote.workers.pool import Pool
from varvote.workers.process import Limits
from varvote.workers.progress import Progress, silent

OPTIONAL_SECONDS = 5.0
_GRACE = 5  # seconds past its limits, and a tenth of them, before a rule is stopped by force


@dataclass(frozen=True)
class Winners:
    """What is known of one rule's outcome."""

    rule: str
    committees: list[frozenset[int]] = field(default_factory=list)
    complete: bool = False
    """Whether these are all the tied committees."""
    optimal: bool = False
    """Whether they are proved to win."""
    whole: Outcome | None = None
    """All the tied committees, listed here or not, unless a solver has yet to find some."""
    cut_by_limit: bool = False
    """Whether more committees are known to tie than are listed."""
    value: int | Fraction | None = None
    bound: int | Fraction | None = None
    out_of_time: bool = False
    """Whether more time could prove them."""
    error: str | None = None
    skipped: bool = False
    """The rule is optional, and too slow for this election."""
    printed: Sequence[str] = ()
    """The first lines that the rule printed."""

    @property
    def ties(self) -> int | None:
        """How many committees win, if that is known."""
        return None if self.whole is None else self.whole.count()


class Patience(NamedTuple):
    """How far to go for one rule."""

    seconds: float
    """To find and prove a winner."""
    most_ties: int
    tie_seconds: float
    """Further seconds for a solver to find those ties."""


def hard_limit(seconds: float) -> Limits:
    """When to stop a job that was given that long, in case its rule never looks at the clock."""
    return Limits(job=round(1.1 * seconds + _GRACE))


def list_winners(spec: str, outcome: Outcome, most_ties: int, proved: bool = True) -> Winners:
    """Up to that many of the outcome's committees. A solver looks for them until the time limit in force."""
    optimal = proved and outcome.optimal
    committees, complete = outcome.first(most_ties + 1)
    whole = None
    if optimal and not isinstance(outcome, Solved):
        whole = outcome
    elif optimal and complete and len(committees) <= most_ties:
        whole = Outcome(committees)
    return Winners(
        spec,
        committees[:most_ties],
        complete=complete and optimal and len(committees) <= most_ties,
        optimal=optimal,
        whole=whole,
        cut_by_limit=len(committees) > most_ties,
        value=None if outcome.optimal else outcome.value,
        bound=None if outcome.optimal else outcome.bound,
        out_of_time=not optimal and (not proved or getattr(outcome, "out_of_time", False)),
    )


def elect(rule: Rule, election: Election, patience: Patience) -> Winners:
    """One rule's winners. Runs in a worker, where a fault of the rule is raised as `Faulted`."""
    guard, guesses = Guard(rule), Solved.guesses
    try:
        with time_limit(patience.seconds):
            outcome = guard(election)
    except LimitReached as error:
        return Winners(rule.spec, error=f"{rule.spec} reached a limit. {error}")
    # A user's rule may have built its answer on a committee that a solver had not proved.
    proved = Solved.guesses == guesses
    with time_limit(patience.tie_seconds):
        winners = list_winners(rule.spec, outcome, patience.most_ties, proved)
    return replace(winners, printed=guard.printed)


def optional_rules(rules: Sequence[Rule], election: Election) -> dict[str, bool]:
    """The spec of each rule that may be skipped, with whether it is worth trying on this election."""
    declared = {rule.spec: is_affordable(rule, election) for rule in rules}
    return {spec: affordable for spec, affordable in declared.items() if affordable is not None}


def elect_all(
    rules: Sequence[Rule],
    election: Election,
    patience: Patience,
    pool: Pool,
    *,
    may_skip: bool,
    progress: Progress = silent,
) -> list[Winners]:
    """Each rule's winners, in the rules' order. `may_skip` is for rules that nobody asked for by name."""
    optional = optional_rules(rules, election) if may_skip else {}
    found = {spec: Winners(spec, skipped=True) for spec, affordable in optional.items() if not affordable}
    brief = patience._replace(seconds=min(patience.seconds, OPTIONAL_SECONDS))
    current = patience

    def jobs() -> Iterator[tuple[Rule, partial[Winners]]]:
        nonlocal current  # the pool asks for a job's limits straight after it takes the job
        for rule in rules:
            if rule.spec not in found:
                current = brief if rule.spec in optional else patience
                yield rule, partial(elect, rule, election, current)

    for rule, result in pool.run(jobs(), lambda: hard_limit(current.seconds + current.tie_seconds)):
        too_slow = result.kind == "timeout" if isinstance(result, Fault) else not result.optimal
        if too_slow and rule.spec in optional:
            result = Winners(rule.spec, skipped=True)
        elif isinstance(result, Fault):
            result = Winners(rule.spec, error=describe(rule.spec, function_of(rule), result))
        found[rule.spec] = result
        progress(f"{len(found)} of {len(rules)} rules", len(found) / len(rules))
    return [found[rule.spec] for rule in rules]
