"""Compute the winners of your election under each rule."""

import argparse
import sys
import time

from varvote.cli import common
from varvote.cli.ballot_options import add_ballot_options, load_ballots
from varvote.cli.election_results import commands, explained, print_page
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.reporting.election.audit import Audit
from varvote.reporting.election.documents import results_json
from varvote.reporting.election.results import Results
from varvote.reporting.election.terminal import results_text
from varvote.reporting.matrix import for_stdout
from varvote.search.auditing.api import Terms, audit_all
from varvote.search.winners import Patience, elect_all
from varvote.workers.pool import Pool, open_pool
from varvote.workers.progress import progress_bar

_TIME_LIMIT = 60.0
_TIES_IN_TEXT, _TIES_IN_JSON = 10, 256
_AUDIT_SECONDS, _LONGEST_AUDIT = 5, 20  # on the page: for each rule, and for all


def configure(parser: argparse.ArgumentParser) -> None:
    add_ballot_options(parser)
    common.add_rules(parser)
    parser.add_argument(
        "--explain",
        action="store_true",
        help="also give each rule's reason, its margin, and each candidate's chance of winning",
    )
    parser.add_argument("--all", action="store_true", help="list every candidate, however many there are")
    parser.add_argument(
        "--time-limit",
        type=common.seconds,
        metavar="S",
        help="seconds for each rule to answer, and again to be explained; default: 60, and 20 or less",
    )
    parser.add_argument(
        "--max-ties",
        type=common.whole(1),
        metavar="N",
        help="committees listed a rule; default: 10, in JSON 256",
    )
    parser.add_argument(
        "--tie-time",
        type=common.seconds,
        default=1,
        metavar="S",
        help="further seconds for a solver to find each rule's ties; default: 1",
    )
    parser.add_argument(
        "--samples",
        type=common.whole(1),
        metavar="K",
        help="resampled elections for the chances; default: up to 1000",
    )
    parser.add_argument(
        "--seed", type=common.whole(0), default=0, metavar="N", help="for the explanations; default: 0"
    )
    common.add_workers(parser, cluster=False)
    common.add_format(parser, "html")


def run(args: argparse.Namespace) -> int:
    rules = resolve_rules(args.rule)
    reading = load_ballots(args)
    most_ties = args.max_ties or (_TIES_IN_JSON if args.format == "json" else _TIES_IN_TEXT)
    patience = Patience(args.time_limit or _TIME_LIMIT, most_ties, args.tie_time)
    with open_pool(rules, args.workers) as pool:
        with progress_bar() as progress:
            winners = elect_all(
                rules, reading.election, patience, pool, may_skip=not args.rule, progress=progress
            )
        results = Results(reading.election, rules, winners, commands=commands("elect", args, rules))
        if args.explain or args.format == "html":
            results = explained(results, pool, seed=args.seed, seconds=args.time_limit, samples=args.samples)
        if args.format == "html":
            print_page(_brief_audit(results, pool, args.seed), reading, args)
    if args.format == "json":
        common.print_json({**results_json(results, args.explain), "reading": reading.to_json()})
    elif args.format == "text":
        sys.stdout.write(for_stdout(results_text(results, args.all)))
    for each in winners:
        if each.printed:
            common.say("\n  ".join([f"{each.rule} printed:", *each.printed]))
    if unsettled := [each.rule for each in winners if not each.optimal and not each.skipped]:
        common.say(f"No proved result from: {', '.join(unsettled)}")
    return common.LIMIT_OR_FAULT if unsettled else common.DONE


def _brief_audit(results: Results, pool: Pool, seed: int) -> Audit:
    rules, axioms = results.proved, resolve_axioms(None)
    terms = Terms(min(_AUDIT_SECONDS * len(results.rules), _LONGEST_AUDIT), time.monotonic(), seed)
    with progress_bar() as progress:
        cells = audit_all(results.election, rules, axioms, terms, pool, progress).cells
    return Audit(results, axioms, cells, terms.time_limit)
