"""Tabulate which rule satisfies which axiom, and write the table in every format."""

import argparse
import sys
from dataclasses import replace

import varvote
from varvote.cli import common
from varvote.cli.search_options import add_prove, add_search, settings_from, status_of
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.core.errors import InputError
from varvote.reporting.build import build_requiring
from varvote.reporting.matrix import for_stdout
from varvote.reporting.report import Report, narrowed, writable_files
from varvote.reporting.shipped import shipped_report
from varvote.search.engine.checkpoint import default_folder
from varvote.workers.pool import open_pool
from varvote.workers.progress import progress_bar

_DEFAULT_FOLDER = "reports"


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_rules(parser)
    common.add_axioms(parser)
    parser.add_argument(
        "--require",
        nargs="+",
        action="extend",
        metavar="AXIOM",
        help="keep only the rules that have these axioms; for the catalogue, answers without a search",
    )
    add_search(parser)
    add_prove(parser)
    parser.add_argument(
        "--rates",
        action="store_true",
        help="also measure how often each violation occurs in random elections",
    )
    parser.add_argument(
        "--include",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="ballot files to try as counterexamples",
    )
    parser.add_argument(
        "--out", metavar="DIR", help="where to write the files; default: reports, or none with --from"
    )
    parser.add_argument(
        "--from", dest="saved", metavar="FILE", help="use a saved report.json instead of searching"
    )
    common.add_workers(parser)
    common.add_format(parser, "markdown", "html", "csv", "latex")


def run(args: argparse.Namespace) -> int:
    report = _saved(args) if args.saved else _computed(args)
    folder = args.out or (None if args.saved else _DEFAULT_FOLDER)
    text = report.render(args.format)
    try:
        written = report.save(folder) if folder else []
    except InputError as error:
        # Nobody asked for this place, and no search is lost, so the answer still counts.
        if args.out or not report.shipped:
            raise
        common.say(f"No files were written. {error}")
        written = []
    sys.stdout.write(for_stdout(text) if args.format == "text" else text)
    sys.stdout.flush()
    if report.shipped and args.format != "text":
        common.say("Used the results shipped with varvote. To search afresh, add --effort standard.")
    if written:
        common.say(f"\nWrote {written[0]}, and {', '.join(file.suffix for file in written[1:])} beside it.")
        common.say("Open report.html for every counterexample, each rule's profile and help in choosing.")
    return status_of(report.cells)


def _search_flags(args: argparse.Namespace) -> list[str]:
    """Those given that say how to search, and so cannot apply to results that exist already."""
    given = {
        "--effort": args.effort,
        "--seed": args.seed,
        "--candidates": args.candidates,
        "--voters": args.voters,
        "--prove": args.prove,
        "--no-prove": args.prove == 0,
        "--rates": args.rates,
        "--include": args.include,
    }
    return [flag for flag, value in given.items() if value]


def _saved(args: argparse.Namespace) -> Report:
    if flags := _search_flags(args):
        raise InputError(f"--from shows a finished search, so leave out {' and '.join(flags)}.")
    report = Report.load(args.saved).requiring(*args.require or ())
    rules = None if args.rule is None else [rule for rule in args.rule if rule not in report.left_out]
    # The required axioms keep their columns, as they do in a search.
    axioms = None if args.axiom is None else [*args.axiom, *(args.require or ())]
    return narrowed(report, rules, axioms)


def _computed(args: argparse.Namespace) -> Report:
    rules, axioms = resolve_rules(args.rule), resolve_axioms(args.axiom)
    required = resolve_axioms(args.require) if args.require else []
    if required and not _search_flags(args):
        shipped = shipped_report(rules, [*axioms, *required])
        if shipped is not None:
            return shipped.requiring(*(axiom.spec for axiom in required))
        common.say("The results shipped with varvote do not cover all of these, so they are searched now.")
    supplied = [varvote.read(file) for file in args.include or ()]
    writable_files(args.out or _DEFAULT_FOLDER)
    with (
        open_pool([*rules, *axioms, *required], args.workers, args.scheduler) as pool,
        progress_bar() as show,
    ):
        settings = replace(
            settings_from(args),
            sizes=True,
            pairs=not required,
            rates=args.rates,
            checkpoints=default_folder(),
            progress=show,
            supplied=supplied,
        )
        try:
            return build_requiring(rules, axioms, required, pool, settings)
        except KeyboardInterrupt:
            common.say("\nThe finished parts are kept. Run the same command again to resume.")
            raise
