"""The options and the exit status of the commands that search."""

import argparse
from collections.abc import Iterable

from varvote.cli.common import DONE, LIMIT_OR_FAULT, say, seconds, whole
from varvote.reporting.build import PROVED_CANDIDATES, Settings, proof_depth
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
    parser.add_argument(
        "--candidates",
        type=whole(1),
        metavar="M",
        help="also search elections with your number of candidates",
    )
    parser.add_argument(
        "--voters", type=whole(1), metavar="N", help="also search elections with your number of voters"
    )
    add_call_limit(parser)


def add_prove(parser: argparse.ArgumentParser) -> None:
    """Leaves `args.prove` as None where neither flag is given."""
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--prove",
        nargs="?",
        type=whole(1),
        const=PROVED_CANDIDATES,
        metavar="M",
        help="prove holding cells for any number of voters, up to M candidates; "
        f"default: {PROVED_CANDIDATES}, and no proofs at the quick effort",
    )
    choice.add_argument("--no-prove", dest="prove", action="store_const", const=0, help="only search")


def settings_from(args: argparse.Namespace) -> Settings:
    """What the flags of `add_search` and `add_prove` ask for. Set the rest with `dataclasses.replace`."""
    effort = args.effort or "standard"
    return Settings(
        effort,
        args.seed,
        args.call_limit,
        proof_depth(args.prove, effort),
        candidates=args.candidates,
        voters=args.voters,
        notify=say,
    )


def status_of(cells: Iterable[Cell]) -> int:
    return LIMIT_OR_FAULT if any(cell.verdict == "error" for cell in cells) else DONE
