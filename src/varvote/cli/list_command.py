"""Show the rules and axioms, with their titles, definitions, sources and complexity."""

import argparse
import sys

from varvote.cli import common
from varvote.core.axiom import Axiom
from varvote.core.catalogue import installed
from varvote.core.errors import unknown
from varvote.core.rule import Rule
from varvote.reporting.matrix import for_stdout
from varvote.reporting.table.listing import described, listing_markdown, listing_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="rules, axioms, or single names; default: all"
    )
    common.add_format(parser, "markdown")


def run(args: argparse.Namespace) -> int:
    names = {name.partition(":")[0] for name in args.names}
    known = [*installed(Rule), *installed(Axiom), "rules", "axioms"]
    if mistyped := names.difference(known):
        raise unknown("name", min(mistyped), known, "`varvote list` shows them all.")
    wanted = names or {"rules", "axioms"}
    rules = [described(rule) for name, rule in installed(Rule).items() if wanted & {name, "rules"}]
    axioms = [described(axiom) for name, axiom in installed(Axiom).items() if wanted & {name, "axioms"}]
    if args.format == "json":
        common.print_json({"format": 1, "rules": rules, "axioms": axioms})
    elif args.format == "markdown":
        sys.stdout.write(listing_markdown(rules, axioms))
    else:
        sys.stdout.write(for_stdout(listing_text(rules, axioms)))
    return common.DONE
