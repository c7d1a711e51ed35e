"""Find the axioms that each rule breaks on this very election."""

import argparse
import sys
import time

from varvote.cli import common
from varvote.cli.ballot_options import add_ballot_options, load_ballots
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.reporting.election.audit import audit_text
from varvote.reporting.matrix import for_stdout
from varvote.search.auditing.api import TIME_LIMIT, audit


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_rules(parser)
    common.add_axioms(parser)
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
    common.add_format(parser)
    add_ballot_options(parser)


def run(args: argparse.Namespace) -> int:
    started = time.monotonic()
    rules, axioms = resolve_rules(args.rule), resolve_axioms(args.axiom)
    reading = load_ballots(args)
    common.say(f"Auditing, for at most {args.time_limit:g} s.")
    left = max(args.time_limit - (time.monotonic() - started), args.time_limit / 2)
    cells = audit(
        reading.election, rules, axioms, time_limit=left, seed=args.seed, workers=args.workers, progress=True
    )
    if args.format == "json":
        common.print_json(
            {
                "format": 1,
                "candidates": list(reading.election.names),
                "voters": reading.election.n_voters,
                "reading": reading.to_json(),
                "time_limit": args.time_limit,
                "seed": args.seed,
                "cells": [cell.to_json() for cell in cells],
            }
        )
    else:
        sys.stdout.write(for_stdout(audit_text(cells, {a.spec: a.group for a in axioms}, args.time_limit)))
    return common.LIMIT_OR_FAULT if any(cell.error for cell in cells) else common.DONE
