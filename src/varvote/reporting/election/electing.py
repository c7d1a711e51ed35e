"""One rule's winners as `elect` and the sandbox show them. Runs in a worker."""

from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.limits import time_limit
from varvote.core.rule import Rule
from varvote.reporting.election.winners import Winners
from varvote.solvers.lazy import Solved
from varvote.workers.guard import Guard


def elect(rule: Rule, election: Election, limit: float, most: int, tie_time: float) -> Winners:
    """The winners within `limit` seconds, with up to `most` of the ties found in `tie_time` more."""
    guesses = Solved.guesses
    try:
        with time_limit(limit):
            outcome = Guard(rule, may_print=True)(election)
    except LimitReached as error:
        return Winners(rule.spec, error=f"{rule.spec} reached a limit. {error}")
    optimal = outcome.optimal and Solved.guesses == guesses
    with time_limit(tie_time):
        committees, complete = outcome.first(most + 1)
    complete = complete and optimal and len(committees) <= most
    countable = complete or (optimal and not isinstance(outcome, Solved))
    return Winners(
        rule.spec,
        committees[:most],
        complete=complete,
        optimal=optimal,
        ties=outcome.count() if countable else None,
        cut_by_limit=len(committees) > most,
        value=None if outcome.optimal else outcome.value,
        bound=None if outcome.optimal else outcome.bound,
    )
