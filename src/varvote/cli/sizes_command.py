"""Measure how many candidates each rule elects on random elections. VALUES is one
value, a list such as 20,100, or a range first:last:step such as 0.05:0.95:0.05."""

import argparse

from varvote.cli.common import DONE, LIMIT_OR_FAULT, add_rules, say
from varvote.cli.study_options import add_study, show_study, study_arguments
from varvote.experiments.api import sizes
from varvote.experiments.planning import PAPER_SHAPE
from varvote.experiments.size_counting import MEASURES


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    parser.add_argument(
        "--measure", choices=MEASURES, default="smallest", help="which tied winner counts; default: smallest"
    )
    add_study(parser, PAPER_SHAPE, "default: 1000", timed="one rule")
    parser.set_defaults(samples=1000)


def run(args: argparse.Namespace) -> int:
    result = sizes(args.rule, measure=args.measure, **study_arguments(args))
    show_study(args, result, str(result))
    if result.complete:
        return DONE
    say(f"No full result from: {', '.join(dict.fromkeys(row.series for row in result if row.ties is None))}")
    return LIMIT_OR_FAULT
