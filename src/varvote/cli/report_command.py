"""Tabulate which rule satisfies which axiom, and write the table in every format."""

import argparse
import sys

import varvote
from varvote.cli import common
from varvote.cli.search_options import add_prove, add_search, status_of
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.core.errors import InputError
from varvote.core.files import ensure_folder
from varvote.reporting.build import Settings, build_requiring
from varvote.reporting.matrix import for_stdout
from varvote.reporting.table.report import Report
from varvote.search.engine.checkpoint import default_folder
from varvote.search.scales.supplied import as_starting_election
from varvote.workers.pool import open_pool
from varvote.workers.progress import progress_bar


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_rules(parser)
    common.add_axioms(parser)
    parser.add_argument(
        "--require",
        nargs="+",
        action="extend",
        metavar="AXIOM",
        help="keep only the rules that have these axioms",
    )
    add_search(parser)
    add_prove(parser)
    parser.add_argument(
        "--include",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="small ballot files to try as counterexamples",
    )
    parser.add_argument(
        "--out", metavar="DIR", help="where to write the files; default: reports, or none with --from"
    )
    parser.add_argument(
        "--from", dest="saved", metavar="FILE", help="use a saved report.json instead of searching"
    )
    common.add_workers(parser)
    common.add_format(parser, "markdown", "html", "csv", "latex")


def _saved(args: argparse.Namespace) -> Report:
    if args.effort or args.prove or args.seed or args.include:
        raise InputError(
            "--from shows a finished search, so leave out --effort, --seed, --prove and --include."
        )
    report = Report.load(args.saved).requiring(*args.require or ())
    return report._only(args.rule and [rule for rule in args.rule if rule not in report.left_out], args.axiom)


def _searched(args: argparse.Namespace) -> Report:
    rules, axioms = resolve_rules(args.rule), resolve_axioms(args.axiom)
    required = resolve_axioms(args.require) if args.require else []
    supplied = [as_starting_election(varvote.read(file), file) for file in args.include or ()]
    ensure_folder(args.out)
    with (
        open_pool([*rules, *axioms, *required], args.workers, args.scheduler) as pool,
        progress_bar() as show,
    ):
        settings = Settings(
            args.effort or "standard",
            args.seed,
            args.call_limit,
            args.prove,
            sizes=True,
            checkpoints=default_folder(),
            progress=show,
            notify=common.say,
            supplied=supplied,
        )
        try:
            return build_requiring(rules, axioms, required, pool, settings)
        except KeyboardInterrupt:
            common.say("\nThe finished parts are kept. Run the same command again to resume.")
            raise


def run(args: argparse.Namespace) -> int:
    args.out = args.out or (None if args.saved else "reports")
    report = _saved(args) if args.saved else _searched(args)
    written = report.save(args.out) if args.out else []
    text = report.render(args.format)
    sys.stdout.write(for_stdout(text) if args.format == "text" else text)
    sys.stdout.flush()
    if written:
        common.say(f"\nWrote {written[0]}, and {', '.join(file.suffix for file in written[1:])} beside it.")
        common.say("They hold every counterexample; `varvote check RULE` prints one rule's.")
    return status_of(report.cells)
