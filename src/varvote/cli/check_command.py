"""Check one rule, or the rules of one file, and show the counterexamples."""

import argparse
import sys
import time

from varvote.cli import common
from varvote.cli.search_options import add_prove, add_search, status_of
from varvote.core.catalogue import files_named, resolve_axioms, resolve_rules
from varvote.core.errors import InputError, VarvoteError
from varvote.core.userfile import saved_state
from varvote.reporting.build import Settings, build
from varvote.reporting.matrix import for_stdout
from varvote.reporting.table import terminal
from varvote.reporting.table.report import Report
from varvote.search.engine.checkpoint import default_folder
from varvote.workers.pool import open_pool
from varvote.workers.progress import progress_bar

_POLL = 0.1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rule", metavar="RULE", help="a spec, file.py or file.py:name")
    common.add_axioms(parser)
    add_search(parser, "default: standard, or quick with --watch")
    add_prove(parser)
    parser.add_argument(
        "--watch", action="store_true", help="check again on each save, and show what changed"
    )
    common.add_workers(parser)
    common.add_format(parser)


def _checked(args: argparse.Namespace) -> Report:
    rules, axioms = resolve_rules(args.rule), resolve_axioms(args.axiom)
    with open_pool([*rules, *axioms], args.workers, args.scheduler) as pool, progress_bar() as show:
        settings = Settings(
            args.effort or ("quick" if args.watch else "standard"),
            args.seed,
            args.call_limit,
            args.prove,
            closest=len(axioms) > 1 or bool(files_named([args.rule])),
            checkpoints=None if args.watch else default_folder(),
            progress=show,
            notify=common.say,
        )
        return build(rules, axioms, pool, settings)


def _show(args: argparse.Namespace, report: Report, before: Report | None = None) -> None:
    if args.format == "json":
        # A watch gives a stream of reports, one to a line.
        sys.stdout.write(
            report.render("json").replace("\n", "") + "\n" if args.watch else report.render("json")
        )
    else:
        sys.stdout.write(
            for_stdout(terminal.changes_text(before, report) if before else terminal.rows_text(report))
        )
    sys.stdout.flush()


def _watch(args: argparse.Namespace) -> None:
    files = files_named([args.rule, *(args.axiom or ())])
    if not files:
        raise InputError("--watch needs a rule or an axiom in a file. `varvote new my_rule.py` starts one.")
    if missing := [file for file in files if not file.is_file()]:
        raise InputError(f"There is no file {missing[0]}. `varvote new {missing[0]}` starts one.")
    before = None
    while True:
        state = saved_state(files)
        try:
            report = _checked(args)
            _show(args, report, before)
            before = report
        except VarvoteError as error:
            common.say(str(error))
        common.say(f"\nWatching {', '.join(map(str, files))}. Save to check again; Ctrl-C ends.")
        while saved_state(files) == state:
            time.sleep(_POLL)
        time.sleep(_POLL / 2)  # an editor may still be writing
        common.say(f"\n{time.strftime('%H:%M:%S')} " + "-" * 70)


def run(args: argparse.Namespace) -> int:
    if args.watch:
        try:
            _watch(args)
        except KeyboardInterrupt:
            return common.DONE
    report = _checked(args)
    _show(args, report)
    violated = any(cell.verdict == "violated" for cell in report.cells)
    return status_of(report.cells) or (common.VIOLATED if violated else common.DONE)
