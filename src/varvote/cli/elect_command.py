"""Compute the winners of your election under each rule."""

import argparse
from functools import partial

from varvote.cli.ballot_options import add_ballot_options, load_ballots
from varvote.cli.common import (
    DONE,
    LIMIT_OR_FAULT,
    add_format,
    add_rules,
    add_workers,
    print_json,
    say,
    seconds,
    whole,
)
from varvote.core.catalogue import resolve_rules
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.limits import time_limit
from varvote.core.rule import Rule
from varvote.reporting.winners import Winners, winners_json, winners_text
from varvote.solvers.lazy import Solved
from varvote.workers.faults import Fault, describe
from varvote.workers.guard import Guard
from varvote.workers.pool import open_pool
from varvote.workers.process import Limits
from varvote.workers.progress import progress_bar

_GRACE = 5  # seconds past its limits, and a tenth of them, before a rule is stopped by force


def configure(parser: argparse.ArgumentParser) -> None:
    add_ballot_options(parser)
    add_rules(parser)
    parser.add_argument(
        "--time-limit", type=seconds, default=60, metavar="S", help="seconds for each rule; default: 60"
    )
    parser.add_argument(
        "--max-ties", type=whole(1), default=10, metavar="N", help="committees listed per rule; default: 10"
    )
    parser.add_argument(
        "--tie-time",
        type=seconds,
        default=1,
        metavar="S",
        help="further seconds for a solver to find each rule's ties; default: 1",
    )
    add_workers(parser, cluster=False)
    add_format(parser)


def _elect(rule: Rule, election: Election, limit: float, most: int, tie_time: float) -> Winners:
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


def run(args: argparse.Namespace) -> int:
    rules = resolve_rules(args.rule)
    reading = load_ballots(args)
    election = reading.election
    settings = election, args.time_limit, args.max_ties, args.tie_time
    jobs = [(rule, partial(_elect, rule, *settings)) for rule in rules]
    limits = Limits(job=round(1.1 * (args.time_limit + args.tie_time) + _GRACE))
    found: dict[Rule, Winners] = {}
    with open_pool(rules, args.workers) as pool, progress_bar() as progress:
        for rule, result in pool.run(jobs, limits):
            if isinstance(result, Fault):
                result = Winners(rule.spec, error=describe(rule.spec, rule._function, result))
            found[rule] = result
            progress(f"{len(found)} of {len(rules)} rules", len(found) / len(rules))
    results = [found[rule] for rule in rules]
    if args.format == "json":
        print_json({**winners_json(election, results), "reading": reading.to_json()})
    else:
        print(winners_text(election, results))
    if unsettled := [result.rule for result in results if not result.optimal]:
        say(f"No proved result from: {', '.join(unsettled)}")
    return LIMIT_OR_FAULT if unsettled else DONE
