"""Find the axioms that each rule breaks on this very election."""

import argparse
import sys
import time

from varvote.cli import common
from varvote.cli.ballot_options import add_ballot_options, load_ballots
from varvote.cli.election_results import commands, explained, print_page
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.reporting.election.audit import Audit
from varvote.reporting.election.audit_terminal import audit_text
from varvote.reporting.election.documents import results_json
from varvote.reporting.election.results import Results
from varvote.reporting.matrix import for_stdout
from varvote.search.auditing.api import TIME_LIMIT, Terms, audit_all
from varvote.workers.pool import open_pool
from varvote.workers.progress import progress_bar


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_rules(parser)
    common.add_axioms(parser)
    parser.add_argument("--all", action="store_true", help="give every finding, however many rules there are")
    parser.add_argument("--grid", action="store_true", help="also show each rule against each axiom")
    parser.add_argument(
        "--time-limit",
        type=common.seconds,
        default=TIME_LIMIT,
        metavar="S",
        help="seconds for the whole audit; what does not fit is sampled or skipped; default: %(default)g",
    )
    parser.add_argument(
        "--seed", type=common.whole(0), default=0, metavar="N", help="for the samples; default: 0"
    )
    common.add_workers(parser, cluster=False)
    common.add_format(parser, "html")
    add_ballot_options(parser)


def run(args: argparse.Namespace) -> int:
    started = time.monotonic()
    rules, axioms = resolve_rules(args.rule), resolve_axioms(args.axiom)
    reading = load_ballots(args)
    common.say(f"Auditing, for at most {args.time_limit:g} s.")
    # A file that is slow to read may use up half of the time, but no more.
    started = max(started, time.monotonic() - args.time_limit / 2)
    terms = Terms(args.time_limit, started, args.seed, may_skip=not args.rule)
    with open_pool([*rules, *axioms], args.workers) as pool:
        with progress_bar() as progress:
            winners, cells = audit_all(reading.election, rules, axioms, terms, pool, progress)
        short_of_time = time.monotonic() - started > args.time_limit / 2
        results = Results(reading.election, rules, winners, commands=commands("audit", args, rules))
        if args.format == "html":
            results = explained(results, pool, seed=args.seed)
    audit = Audit(results, axioms, cells, args.time_limit, args.all, short_of_time)
    if args.format == "json":
        common.print_json(
            {
                **results_json(results),
                "reading": reading.to_json(),
                "time_limit": args.time_limit,
                "seed": args.seed,
                "findings": [finding.to_json() for finding in audit.findings],
                "cells": [cell.to_json() for cell in cells],
            }
        )
    elif args.format == "html":
        print_page(audit, reading, args)
    else:
        sys.stdout.write(for_stdout(audit_text(audit, args.grid)))
    return common.LIMIT_OR_FAULT if any(cell.error for cell in cells) else common.DONE
