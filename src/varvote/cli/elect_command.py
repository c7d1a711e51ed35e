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
from varvote.core.internal import function_of
from varvote.core.rule import Rule
from varvote.reporting.election.electing import elect
from varvote.reporting.election.winners import Winners, winners_json, winners_text
from varvote.workers.faults import Fault, describe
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
        "--max-ties",
        type=whole(1),
        metavar="N",
        help="committees listed a rule; default: 10, in JSON 256",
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


def run(args: argparse.Namespace) -> int:
    rules = resolve_rules(args.rule)
    reading = load_ballots(args)
    election = reading.election
    most = args.max_ties or (256 if args.format == "json" else 10)
    settings = election, args.time_limit, most, args.tie_time
    jobs = [(rule, partial(elect, rule, *settings)) for rule in rules]
    limits = Limits(job=round(1.1 * (args.time_limit + args.tie_time) + _GRACE))
    found: dict[Rule, Winners] = {}
    with open_pool(rules, args.workers) as pool, progress_bar() as progress:
        for rule, result in pool.run(jobs, limits):
            if isinstance(result, Fault):
                result = Winners(rule.spec, error=describe(rule.spec, function_of(rule), result))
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
