"""The flags and the output that `sizes` and `rates` share."""

import argparse
from pathlib import Path
from typing import Any

from varvote.cli.ballot_options import add_ballot_options, load_ballots
from varvote.cli.common import add_format, add_workers, print_json, say, seconds, whole
from varvote.core.errors import InputError
from varvote.core.files import ensure_folder
from varvote.experiments.cultures import CULTURES
from varvote.experiments.planning import Shape
from varvote.experiments.results import Rates, Sizes


def add_study(parser: argparse.ArgumentParser, shape: Shape, samples_help: str, timed: str) -> None:
    """`shape` is the default size of an election, and `timed` says what the time limit applies to."""
    for flag, meaning in (
        ("--candidates", f"default: {shape.candidates}"),
        ("--voters", f"default: {shape.voters}, or as many as in the resampled file"),
        ("--p", "the probability or share of approvals; default: 0.5"),
    ):
        parser.add_argument(flag, action="extend", nargs="+", metavar="VALUES", help=meaning)
    parser.add_argument(
        "--sweep",
        action="append",
        default=[],
        metavar="NAME=VALUES",
        help="any other parameter, as in q=0:1:0.05; repeats",
    )
    parser.add_argument(
        "--samples", type=whole(1), metavar="K", help=f"elections for each row; {samples_help}"
    )
    parser.add_argument(
        "--culture", metavar="SPEC", help=f"{', '.join(CULTURES)}, as in urn:alpha=0.2; default: impartial"
    )
    add_ballot_options(parser, flag="--resample")
    parser.add_argument("--seed", type=whole(0), default=0, help="default: 0")
    parser.add_argument(
        "--time-limit",
        type=seconds,
        default=60,
        metavar="S",
        help=f"seconds for {timed} on one election; default: 60",
    )
    parser.add_argument("--plot", metavar="FILE", help="also draw the result, as .png, .svg or .pdf")
    add_workers(parser)
    add_format(parser, "csv")


def study_arguments(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `varvote.sizes` and `varvote.rates` that the flags of `add_study` stand for."""
    if args.plot is not None:  # a wrong name must not wait for the end of a long run
        from varvote.reporting.studies.plots import plot_format

        plot_format(args.plot)
        ensure_folder(Path(args.plot).parent)
    reading = [value for key, value in vars(args).items() if key.startswith("reading_")]
    if args.file is None and any(value is not None for value in reading):
        raise InputError("The flags for reading a file need a file. Add --resample FILE.")
    plain = ("candidates", "voters", "p", "samples", "culture", "seed", "time_limit", "workers", "scheduler")
    return {
        **{key: getattr(args, key) for key in plain},
        "resample": None if args.file is None else load_ballots(args).election,
        "sweep": _sweep(args.sweep),
    }


def _sweep(entries: list[str]) -> dict[str, list[str]]:
    sweep: dict[str, list[str]] = {}
    for entry in entries:
        name, _, values = entry.partition("=")
        if not name or not values:
            raise InputError(f"Cannot read --sweep {entry!r}. Write NAME=VALUES, as in --sweep q=0:1:0.05.")
        sweep.setdefault(name.strip(), []).append(values)
    return sweep


def show_study(args: argparse.Namespace, result: Sizes | Rates, text: str) -> None:
    """Print the result in the format asked for, and write its plot."""
    if args.format == "json":
        print_json(result.to_json())
    elif args.format == "csv":
        print(result.to_csv(), end="")
    else:
        print(text)
    if args.plot is not None and any(row.samples for row in result):
        result.plot(args.plot)
        say(f"Wrote {args.plot}")
