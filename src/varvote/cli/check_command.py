"""Check rules against the axioms: which they have, which they violate, and on what election."""

import argparse
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from varvote.cli import common
from varvote.cli.search_options import add_prove, add_search, settings_from, status_of
from varvote.core.axiom import Axiom
from varvote.core.catalogue import files_named, resolve_axioms, resolve_rules
from varvote.core.errors import InputError, VarvoteError
from varvote.core.userfile import saved_state
from varvote.reporting.build import Settings, Stage, build, stages
from varvote.reporting.matrix import for_stdout
from varvote.reporting.table.profile import check_text
from varvote.reporting.table.watching import Watcher
from varvote.search.engine.checkpoint import default_folder
from varvote.workers.pool import Pool, open_pool
from varvote.workers.progress import progress_bar

_POLL = 0.1  # seconds between looks at the watched files
_STILL_TO_COME = {"search": "Those are quick verdicts. Searching further…", "proofs": "Trying for proofs…"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rule", metavar="RULE", nargs="+", help="a spec, file.py or file.py:name; or several")
    common.add_axioms(parser)
    parser.add_argument("--verbose", action="store_true", help="spell out every counterexample")
    add_search(parser)
    add_prove(parser)
    parser.add_argument(
        "--watch", action="store_true", help="check again on each save, and show what changed"
    )
    common.add_workers(parser)
    common.add_format(parser)


def run(args: argparse.Namespace) -> int:
    if args.watch:
        try:
            _watch(args)
        except KeyboardInterrupt:
            return common.DONE
    rules, axioms = resolve_rules(args.rule), resolve_axioms(args.axiom)
    with open_pool([*rules, *axioms], args.workers, args.scheduler) as pool, progress_bar() as show:
        settings = replace(_settings(args, axioms), checkpoints=default_folder(), progress=show)
        report = build(rules, axioms, pool, settings)
    if args.format == "json":
        sys.stdout.write(report.render("json"))
    else:
        sys.stdout.write(for_stdout(check_text(report, _in_full(args), _terminal_columns())))
    violated = any(cell.verdict == "violated" for cell in report.cells)
    return status_of(report.cells) or (common.VIOLATED if violated else common.DONE)


def _settings(args: argparse.Namespace, axioms: Sequence[Axiom]) -> Settings:
    return replace(settings_from(args), closest=len(axioms) > 1 or bool(files_named(args.rule)))


def _in_full(args: argparse.Namespace) -> bool:
    return bool(args.verbose or args.axiom)


def _terminal_columns() -> int | None:
    """None for a file or a pipe, where a violation stays on one line for `grep`."""
    return shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else None


def _watch(args: argparse.Namespace) -> None:
    files = files_named([*args.rule, *(args.axiom or ())])
    if not files:
        raise InputError("--watch needs a rule or an axiom in a file. `varvote new my_rule.py` starts one.")
    if missing := [file for file in files if not file.is_file()]:
        raise InputError(f"There is no file {missing[0]}. `varvote new {missing[0]}` starts one.")
    watcher = Watcher(_in_full(args))
    while True:
        state = saved_state(files)

        def saved(state: object = state) -> bool:
            return saved_state(files) != state

        try:
            _round(args, watcher, saved)
        except Exception as error:
            # A save stops the workers under the search, which may then fail in any way.
            if not saved():
                if not isinstance(error, VarvoteError):
                    raise
                common.say(str(error))
        if not saved():
            common.say(f"\nWatching {', '.join(map(str, files))}. Save to check again; Ctrl-C ends.")
        while not saved():
            time.sleep(_POLL)
        time.sleep(_POLL / 2)  # an editor may still be writing
        common.say(f"\n{time.strftime('%H:%M:%S')} " + "-" * 70)


def _round(args: argparse.Namespace, watcher: Watcher, saved: Callable[[], bool]) -> None:
    """Shows each stage as it finishes, until the last one or the next save."""
    rules, axioms = resolve_rules(args.rule), resolve_axioms(args.axiom)
    watcher.start_round()
    with open_pool([*rules, *axioms], args.workers, args.scheduler) as pool, _closing_on_save(pool, saved):
        for stage in stages(rules, axioms, pool, _settings(args, axioms)):
            if saved():
                return  # the workers were stopped, so these verdicts are void
            _show_stage(args, watcher, stage)


@contextmanager
def _closing_on_save(pool: Pool, saved: Callable[[], bool]) -> Iterator[None]:
    """Stops the workers as soon as a file is saved, so that the next round need not wait for this one."""
    finished = threading.Event()

    def look_out() -> None:
        while not finished.wait(_POLL):
            if saved():
                pool.close()
                return

    threading.Thread(target=look_out, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def _show_stage(args: argparse.Namespace, watcher: Watcher, stage: Stage) -> None:
    if args.format == "json":
        # A stream of reports, one to a line.
        print(stage.report.render("json").replace("\n", ""), flush=True)
    else:
        text = watcher.text(stage.report, stage.upcoming is None, _terminal_columns())
        print(for_stdout(text), end="", flush=True)
    if stage.upcoming:
        common.say(f"\n{_STILL_TO_COME[stage.upcoming]}\n")
