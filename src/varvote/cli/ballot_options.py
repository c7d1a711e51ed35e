"""The ballot file and the flags that say how to read it, for every command that takes one."""

import argparse
import textwrap
from typing import Any

from varvote.cli.common import say
from varvote.formats import Reading, load
from varvote.formats.options import CHOICES, FLAGS, REPEATED
from varvote.formats.options import flag as flag_of


def add_ballot_options(parser: argparse.ArgumentParser, flag: str | None = None) -> None:
    """The file, as a positional or else as the option `flag`, is stored as `args.file`."""
    described = "ballots: PrefLib, Pabulib, abcvoting, JSON, ABIF, BLT, CSV or a workbook; - for stdin"
    if flag:
        parser.add_argument(flag, dest="file", metavar="FILE", help=described)
    else:
        parser.add_argument("file", metavar="FILE", help=described)
    group = parser.add_argument_group("reading the file", "Rarely needed: a message names the one to add.")
    for name, (metavar, meaning) in FLAGS.items():
        settings: dict[str, Any] = {"metavar": metavar} if metavar else {"choices": CHOICES[name]}
        if name in REPEATED:
            settings["action"] = "append"
            meaning += "; repeats"
        group.add_argument(flag_of(name), dest=f"reading_{name}", help=meaning, **settings)


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, f"reading_{name}") for name in FLAGS}


def load_ballots(args: argparse.Namespace) -> Reading:
    """Read the file, and say on stderr how it was understood."""
    reading = load(args.file, **given_options(args))
    say_how_read(reading)
    return reading


def say_how_read(reading: Reading) -> None:
    for message in (reading.summary, *(f"Note: {notice}" for notice in reading.notices)):
        say(textwrap.fill(message, 80, subsequent_indent="  ", break_on_hyphens=False))
