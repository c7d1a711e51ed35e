"""Options and output that several commands share."""

import argparse
import json
import math
import sys
from collections.abc import Callable

from varvote.core.text import printable

DONE, VIOLATED, BAD_INPUT, LIMIT_OR_FAULT = 0, 1, 2, 3


def say(message: str) -> None:
    """Notices and progress go to stderr, so that stdout holds only the result."""
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


def print_json(document: object) -> None:
    print(json.dumps(document, indent=1, allow_nan=False))


def whole(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        try:
            if int(text) >= least:
                return int(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"expected a whole number, {least} or more, not {text!r}")

    return read


def seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not {text!r}")


def add_format(parser: argparse.ArgumentParser, *more: str) -> None:
    parser.add_argument("--format", choices=["text", "json", *more], default="text", help="default: text")


def add_rules(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rule", action="append", help="a spec, file.py or file.py:name; repeats; default: the catalogue"
    )


def add_axioms(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--axiom", action="append", help="a name, file.py or file.py:name; repeats; default: the catalogue"
    )


def add_workers(parser: argparse.ArgumentParser, cluster: bool = True) -> None:
    parser.add_argument("--workers", type=whole(1), metavar="N", help="processes to use; default: all cores")
    if cluster:
        parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
