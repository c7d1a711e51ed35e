"""Write a short working rule, or axiom, to edit. An existing file is never overwritten."""

import argparse
import builtins
import keyword
import re
import shlex
from pathlib import Path

from varvote.cli import common
from varvote.core.errors import InputError
from varvote.core.files import write_atomically

_TAKEN = {"rule", "axiom", "changes", "HELD", "Violation", *dir(builtins)}  # a function would hide these
_RULE = '''from varvote import rule


@rule(title="Near the top", matters="Use it when a close second deserves a place too.")
def {name}(election):
    """Everyone within one approval of the leader."""
    # Candidates are 0, 1, ...; election.ballots has one set of them for each voter.
    # Return one committee, or a list of tied committees.
    # For a step-by-step rule, varvote.solvers.follow_ties follows every way of breaking its ties.
    top = max(election.scores)
    return {{c for c, score in enumerate(election.scores) if score >= top - 1}}
'''
_AXIOM = '''from varvote import HELD, Violation, axiom, changes


@axiom(title="A fan never hurts", matters="It matters when ballots arrive late.")
def {name}(rule, election):
    """A candidate who is in every winning committee stays so when a new voter approves only them."""
    # Yield HELD or a Violation each time the premise arises.
    for c in rule(election).always:
        change = changes.newcomer(election, frozenset({{c}}))
        if c in rule(change.election).always:
            yield HELD
        else:
            yield Violation(f"After {{change}}, {{election.label(c)}} may lose.", change)
'''


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="such as my_rule.py")
    parser.add_argument("--kind", choices=["rule", "axiom"], default="rule", help="default: rule")
    common.add_format(parser)


def run(args: argparse.Namespace) -> int:
    path = Path(args.file)
    if path.suffix != ".py":
        raise InputError(f"The file's name must end in .py, as in {path.stem or 'my_' + args.kind}.py.")
    name = re.sub(r"\W+", "_", path.stem, flags=re.ASCII).strip("_")
    if not name.isidentifier() or keyword.iskeyword(name) or name in _TAKEN:
        name = f"my_{args.kind}"
    write_atomically(path, (_RULE if args.kind == "rule" else _AXIOM).format(name=name), replace=False)
    file = shlex.quote(args.file)
    if args.format == "json":
        common.print_json({"format": 1, "file": args.file, args.kind: name.replace("_", "-")})
    elif args.kind == "rule":
        print(f"Wrote {args.file}. Edit it, with one of these running:")
        print(f"  varvote check {file} --watch\n  varvote sandbox {file}")
    else:
        print(f"Wrote {args.file}. Edit it, then run:\n  varvote report --axiom {file}")
    return common.DONE
