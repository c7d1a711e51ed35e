"""The ballot file and the flags that say how to read it, for every command that takes one."""

import argparse
import textwrap
from typing import Any

from varvote.cli.common import say
from varvote.formats import Reading, load
from varvote.formats.options import CHOICES
from varvote.formats.options import flag as flag_of

_REPEATS = ("approve", "ignore_column", "ignore_row", "option")
FLAGS = {
    "layout": ("NAME", "one of " + ", ".join(CHOICES["layout"])),
    "column": ("NAME", "the checkbox question to count, by its header or number"),
    "approve": ("VALUE", "a cell value or PrefLib category that approves"),
    "maybe": (None, "whether a maybe, (OK) or Ifneedbe approves"),
    "top": ("K", "rankings: approve the first K places"),
    "min_points": ("P", "points: approve from P points"),
    "all_tied": (None, "whom a PrefLib order that ties everybody approves"),
    "weight_column": ("NAME", "the column that says how many voters a row stands for"),
    "ignore_column": ("NAME", "a column to leave out, by its header or number"),
    "ignore_row": ("LINE", "a line to leave out"),
    "header_row": ("LINE", "the line of the header, or 0 if there is none"),
    "blank_rows": (None, "whether a blank row counts as a voter; default: skip"),
    "option": ("TEXT", "a checkbox option to keep whole, or that nobody ticked"),
    "separator": ("TEXT", "what joins the answers within a checkbox cell"),
    "delimiter": ("CHAR", "what separates cells: a character, tab or space"),
    "encoding": ("NAME", "such as utf-8, cp1250 or shift_jis"),
    "sheet": ("NAME", "the sheet of a workbook, by its name or number"),
}


def add_ballot_options(parser: argparse.ArgumentParser, flag: str | None = None) -> None:
    """The file, as a positional or else as the option `flag`, is stored as `args.file`."""
    described = "ballots: PrefLib, Pabulib, abcvoting, JSON, CSV, TSV or xlsx; - for stdin"
    if flag:
        parser.add_argument(flag, dest="file", metavar="FILE", help=described)
    else:
        parser.add_argument("file", metavar="FILE", help=described)
    group = parser.add_argument_group("reading the file", "Rarely needed: a message names the one to add.")
    for name, (metavar, meaning) in FLAGS.items():
        settings: dict[str, Any] = {"metavar": metavar} if metavar else {"choices": CHOICES[name]}
        if name in _REPEATS:
            settings["action"] = "append"
            meaning += "; repeats"
        group.add_argument(flag_of(name), dest=f"reading_{name}", help=meaning, **settings)


def load_ballots(args: argparse.Namespace) -> Reading:
    """Read the file, and say on stderr how it was understood."""
    reading = load(args.file, **{name: getattr(args, f"reading_{name}") for name in FLAGS})
    for message in (reading.summary, *(f"Note: {notice}" for notice in reading.notices)):
        say(textwrap.fill(message, 80, subsequent_indent="  ", break_on_hyphens=False))
    return reading
