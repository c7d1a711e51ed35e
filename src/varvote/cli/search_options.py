"""The options and the exit status of the commands that search."""

import argparse
from collections.abc import Iterable

from varvote.cli.common import DONE, LIMIT_OR_FAULT, seconds, whole
from varvote.search.cells import Cell
from varvote.search.engine.efforts import EFFORTS
from varvote.search.engine.run import CALL_LIMIT


def add_call_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--call-limit",
        type=seconds,
        default=CALL_LIMIT,
        metavar="S",
        help="seconds after which one call of a rule counts as a hang; default: %(default)g",
    )


def add_search(parser: argparse.ArgumentParser, effort_help: str = "default: standard") -> None:
    parser.add_argument("--effort", choices=list(EFFORTS), help=effort_help)
    parser.add_argument(
        "--seed", type=whole(0), default=0, metavar="N", help="for the random elections; default: 0"
    )
    add_call_limit(parser)


def add_prove(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--prove",
        nargs="?",
        type=whole(1),
        const=4,
        default=0,
        metavar="M",
        help="also prove holding cells for any number of voters, up to M candidates (4); needs z3",
    )


def status_of(cells: Iterable[Cell]) -> int:
    return LIMIT_OR_FAULT if any(cell.verdict == "error" for cell in cells) else DONE
