"""Measure how many candidates each rule elects on random elections. VALUES is one
value, a list such as 20,100, or a range first:last:step such as 0.05:0.95:0.05."""

import argparse
from pathlib import Path

from varvote.cli.ballot_options import add_ballot_options, load_ballots
from varvote.cli.common import (
    DONE,
    LIMIT_OR_FAULT,
    add_format,
    add_rules,
    add_workers,
    print_json,
    say,
    seconds,
    whole,
)
from varvote.core.errors import InputError
from varvote.core.files import ensure_folder
from varvote.experiments.api import sizes
from varvote.experiments.cultures import CULTURES
from varvote.experiments.results import MEASURES


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    for flag, meaning in (
        ("--candidates", "default: 20"),
        ("--voters", "default: 20, or as many as in the resampled file"),
        ("--p", "the probability or share of approvals; default: 0.5"),
    ):
        parser.add_argument(flag, action="extend", nargs="+", metavar="VALUES", help=meaning)
    parser.add_argument(
        "--sweep",
        action="append",
        default=[],
        metavar="NAME=VALUES",
        help="a parameter of the rules or of the culture, as in q=0:1:0.05; repeats",
    )
    parser.add_argument(
        "--samples", type=whole(1), default=1000, metavar="K", help="elections for each row; default: 1000"
    )
    parser.add_argument(
        "--culture", metavar="SPEC", help=f"{', '.join(CULTURES)}, as in urn:alpha=0.2; default: impartial"
    )
    add_ballot_options(parser, flag="--resample")
    parser.add_argument(
        "--measure", choices=MEASURES, default="smallest", help="which tied winner counts; default: smallest"
    )
    parser.add_argument("--seed", type=whole(0), default=0, help="default: 0")
    parser.add_argument(
        "--time-limit",
        type=seconds,
        default=60,
        metavar="S",
        help="seconds for one rule on one election; default: 60",
    )
    parser.add_argument("--plot", metavar="FILE", help="also draw the result, as .png, .svg or .pdf")
    add_workers(parser)
    add_format(parser, "csv")


def _sweep(entries: list[str]) -> dict[str, list[str]]:
    sweep: dict[str, list[str]] = {}
    for entry in entries:
        name, _, values = entry.partition("=")
        if not name or not values:
            raise InputError(f"Cannot read --sweep {entry!r}. Write NAME=VALUES, as in --sweep q=0:1:0.05.")
        sweep.setdefault(name.strip(), []).append(values)
    return sweep


def run(args: argparse.Namespace) -> int:
    if args.plot is not None:  # a wrong name must not wait for the end of a long run
        from varvote.reporting.studies.plots import plot_format

        plot_format(args.plot)
        ensure_folder(Path(args.plot).parent)
    if args.file is None and any(
        key.startswith("reading_") and v is not None for key, v in vars(args).items()
    ):
        raise InputError("The flags for reading a file need a file. Add --resample FILE.")
    result = sizes(
        args.rule,
        candidates=args.candidates,
        voters=args.voters,
        p=args.p,
        samples=args.samples,
        culture=args.culture,
        resample=None if args.file is None else load_ballots(args).election,
        sweep=_sweep(args.sweep),
        measure=args.measure,
        seed=args.seed,
        time_limit=args.time_limit,
        workers=args.workers,
        scheduler=args.scheduler,
    )
    if args.format == "json":
        print_json(result.to_json())
    else:
        print(result.to_csv() if args.format == "csv" else f"{result}\n", end="")
    if args.plot is not None and any(row.samples for row in result):
        result.plot(args.plot)
        say(f"Wrote {args.plot}")
    if not result.complete:
        say(f"No full result from: {', '.join({row.series: None for row in result if row.ties is None})}")
    return DONE if result.complete else LIMIT_OR_FAULT
