"""Ask whether an anonymous rule that returns one committee can have all of these axioms on every election
up to a size. Exit status: 0 for either answer, 3 if a limit was reached first."""

import argparse
import os
import shlex
from itertools import count
from pathlib import Path

from varvote.cli.common import DONE, LIMIT_OR_FAULT, add_axioms, add_format, print_json, say, seconds, whole
from varvote.core.errors import InputError
from varvote.core.text import printable
from varvote.proofs.designing.api import Design, check_destination, design


def configure(parser: argparse.ArgumentParser) -> None:
    add_axioms(parser)
    parser.add_argument("--candidates", type=whole(1), default=3, metavar="M", help="at most; default: 3")
    parser.add_argument("--voters", type=whole(1), default=3, metavar="N", help="at most; default: 3")
    saving = parser.add_mutually_exclusive_group()
    saving.add_argument(
        "--out",
        metavar="FILE.py",
        help="where to save a rule that is found; default: a new designed*.py here",
    )
    saving.add_argument("--no-save", action="store_true", help="write no file")
    parser.add_argument("--force", action="store_true", help="replace the file that --out names")
    parser.add_argument(
        "--time-limit",
        type=seconds,
        default=300,
        metavar="S",
        help="then the answer is unknown; default: 300",
    )
    add_format(parser)


def _save_under_free_name(answer: Design) -> str | None:
    """A file that holds this very table already is used again."""
    names = (f"designed_{number}.py" if number > 1 else "designed.py" for number in count(1))
    source = answer.source().encode()
    try:
        while os.path.lexists(name := next(names)):
            if Path(name).is_file() and Path(name).read_bytes() == source:
                return name
        answer.save(name)
    except (InputError, OSError) as error:  # nobody asked for this place, so the answer still counts
        say(f"The table was not saved; name a place with --out. {error}")
        return None
    return name


def run(args: argparse.Namespace) -> int:
    if args.out is not None:
        check_destination(args.out, args.force)
    answer = design(args.axiom, args.candidates, args.voters, time_limit=args.time_limit)
    saved = None
    if answer.possible and args.out is not None:
        answer.save(saved := args.out, args.force)
    elif answer.possible and not args.no_save:
        saved = _save_under_free_name(answer)
    if args.format == "json":
        print_json({**answer.to_json(), "saved": saved})
    else:
        print(answer)
        if saved:
            print(printable(f"The table is saved as a rule. Try: varvote check {shlex.quote(saved)}"))
    return LIMIT_OR_FAULT if answer.possible is None else DONE
