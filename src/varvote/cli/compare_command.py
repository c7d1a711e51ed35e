"""Find the smallest election on which two rules differ, and the axioms that separate them."""

import argparse

from varvote.cli import common
from varvote.cli.search_options import add_search
from varvote.reporting.comparison import compare
from varvote.reporting.matrix import for_stdout


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="a spec, file.py or file.py:name")
    parser.add_argument("b", metavar="B", help="another")
    add_search(parser)
    common.add_workers(parser, cluster=False)
    common.add_format(parser)


def run(args: argparse.Namespace) -> int:
    comparison = compare(
        args.a,
        args.b,
        effort=args.effort or "standard",
        seed=args.seed,
        candidates=args.candidates,
        voters=args.voters,
        workers=args.workers,
        call_limit=args.call_limit,
        progress=True,
    )
    if args.format == "json":
        common.print_json(comparison.to_json())
    else:
        print(for_stdout(str(comparison)))
    return common.DONE
