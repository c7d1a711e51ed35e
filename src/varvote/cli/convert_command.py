"""Write a ballot file in another format (.cat, .csv, .tsv or .json), or preview how it is read."""

import argparse
import os

from varvote.cli.ballot_options import add_ballot_options, given_options, load_ballots, say_how_read
from varvote.cli.common import DONE, add_format, print_json
from varvote.core.errors import InputError
from varvote.core.text import counted, printable
from varvote.formats import write
from varvote.formats.options import check_options
from varvote.formats.reading import Account
from varvote.formats.sources import read_path
from varvote.formats.writers import OUTPUTS, output_format


def configure(parser: argparse.ArgumentParser) -> None:
    add_ballot_options(parser)
    out = parser.add_argument(
        "out", metavar="OUT", help="the file to write; - for stdout; not with --preview"
    )
    # With nargs="?", argparse would refuse flags between FILE and OUT.
    out.required = False
    parser.add_argument("--to", choices=OUTPUTS, help="default: the ending of OUT")
    parser.add_argument(
        "--preview", action="store_true", help="write nothing, and show the role of each row and column"
    )
    add_format(parser)


def run(args: argparse.Namespace) -> int:
    if args.preview:
        return _preview(args)
    if args.out is None:
        raise InputError(
            "Name the file to write, as in ballots.cat, or add --preview to see how FILE is read."
        )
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


def _preview(args: argparse.Namespace) -> int:
    from varvote.reporting.file_preview import preview_json, preview_text

    account = Account()
    reading = None
    try:
        reading = read_path(args.file, check_options(given_options(args)), account)
    finally:
        # A refusal still shows the roles so far, and its message follows them.
        if reading or account.preview:
            if args.format == "json":
                print_json(preview_json(account.preview, reading))
            else:
                print(preview_text(account.preview, reading) + "\n", flush=True)
    say_how_read(reading)
    return DONE
