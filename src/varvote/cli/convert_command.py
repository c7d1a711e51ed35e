"""Write a ballot file in another format: PrefLib .cat, a 0/1 matrix as .csv or .tsv, or .json."""

import argparse
import os

from varvote.cli.ballot_options import add_ballot_options, load_ballots
from varvote.cli.common import DONE, add_format, print_json
from varvote.core.errors import InputError
from varvote.core.text import counted, printable
from varvote.formats import write
from varvote.formats.writers import OUTPUTS, output_format


def configure(parser: argparse.ArgumentParser) -> None:
    add_ballot_options(parser)
    parser.add_argument("out", metavar="OUT", help="the file to write; - for stdout")
    parser.add_argument("--to", choices=OUTPUTS, help="default: the ending of OUT")
    add_format(parser)


def run(args: argparse.Namespace) -> int:
    if args.out == "-" and args.format == "json":
        raise InputError("With OUT as -, stdout holds the ballots. Use --to json instead of --format json.")
    kind = output_format(args.out, args.to)
    if os.path.isfile(args.file) and os.path.isfile(args.out) and os.path.samefile(args.file, args.out):
        raise InputError(
            "OUT is the file being read, whose other contents would be lost. Choose another name."
        )
    reading = load_ballots(args)
    election = reading.election
    write(election, args.out, kind)
    if args.format == "json":
        print_json({"format": 1, "out": args.out, "to": kind, "reading": reading.to_json()})
    elif args.out != "-":
        size = f"{counted(election.n_voters, 'voter')} and {counted(election.n_candidates, 'candidate')}"
        print(f"Wrote {size} to {printable(args.out)}.")
    return DONE
