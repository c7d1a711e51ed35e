"""Measure how often each rule fails each axiom: the share of random elections from
which a violation starts. VALUES is one value, a list such as 10,20, or a range
first:last:step such as 0.1:0.9:0.1."""

import argparse

from varvote.cli.common import DONE, LIMIT_OR_FAULT, add_axioms, add_rules, say
from varvote.cli.study_options import add_study, show_study, study_arguments
from varvote.core.text import counted
from varvote.experiments.api import RATES_SHAPE, rates
from varvote.experiments.rate_counting import REACH
from varvote.reporting.studies.rate_tables import rate_study_text


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_axioms(parser)
    parser.add_argument(
        "--effort",
        choices=list(REACH),
        default="standard",
        help="how many of an election's changes to try; default: standard",
    )
    parser.add_argument("--verbose", action="store_true", help="list every rule and axiom, however many")
    samples_help = "default: 1000, but 200 for over 20 pairs of a rule and an axiom, and 100 for over 400"
    add_study(parser, RATES_SHAPE, samples_help, timed="one rule and axiom")


def run(args: argparse.Namespace) -> int:
    result = rates(args.rule, args.axiom, effort=args.effort, **study_arguments(args))
    show_study(args, result, rate_study_text(result, every_row=args.verbose))
    if result.complete:
        return DONE  # a violation is what was asked for, so it is no reason for another status
    first, *others = (row for row in result if row.error or row.stopped)
    more = f" and {counted(len(others), 'more row')}" if others else ""
    say(f"No full result for {first.rule} on {first.axiom}{more}.")
    return LIMIT_OR_FAULT
