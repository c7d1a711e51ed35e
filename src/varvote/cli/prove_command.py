"""Settle an axiom for any number of voters, with an exact solver. Exit status: 0 proved, 1 violated,
3 unknown."""

import argparse

from varvote.cli.common import DONE, LIMIT_OR_FAULT, VIOLATED, add_format, print_json, seconds, whole
from varvote.core.errors import InputError
from varvote.proofs import prove

_STATUS = {"proved": DONE, "violated": VIOLATED, "unknown": LIMIT_OR_FAULT}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rule", metavar="RULE", help="a spec, file.py or file.py:name")
    parser.add_argument("--axiom", action="append", required=True, help="a name, file.py or file.py:name")
    parser.add_argument(
        "--candidates", type=whole(1), default=4, metavar="M", help="cover 1 to M candidates; default: 4"
    )
    parser.add_argument(
        "--time-limit",
        type=seconds,
        default=300,
        metavar="S",
        help="then the verdict is unknown; default: 300",
    )
    parser.add_argument(
        "--smt", metavar="DIR", help="write the solver's questions there as SMT-LIB, for any solver to check"
    )
    add_format(parser)


def run(args: argparse.Namespace) -> int:
    if len(args.axiom) > 1:
        raise InputError("prove takes one --axiom. For several, use `varvote check RULE`.")
    proof = prove(args.rule, args.axiom[0], args.candidates, time_limit=args.time_limit, smt=args.smt)
    if args.format == "json":
        print_json(proof.to_json())
    else:
        print(proof)
    return _STATUS[proof.verdict]
