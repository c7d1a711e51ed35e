"""Run saved counterexamples again, on the rules as they are now.

Rule files that the saved file names are run, so replay only what you trust.
"""

import argparse
from functools import cache
from typing import Any

from varvote.cli import common
from varvote.cli.search_options import add_call_limit, status_of
from varvote.core.catalogue import get_axiom, get_rule
from varvote.core.errors import InputError, unknown
from varvote.core.text import counted
from varvote.reporting.matrix import for_stdout
from varvote.reporting.report import damaged, read_saved
from varvote.reporting.wording.cells import cell_text, wrapped
from varvote.search.cells import Cell
from varvote.search.trials.replay import Saved, replay
from varvote.workers.pool import open_pool

_SHOWN_IN_FULL = 3


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a report.json, the JSON of check or prove, or one cell of it"
    )
    parser.add_argument("--rule", action="append", help="only this rule's counterexamples; repeats")
    parser.add_argument("--axiom", action="append", help="only this axiom's; repeats")
    parser.add_argument(
        "--with", dest="instead", metavar="RULE", help="run this rule instead of the saved ones"
    )
    add_call_limit(parser)
    common.add_format(parser)


def _saved_cells(args: argparse.Namespace) -> list[Cell]:
    data = read_saved(args.file)
    try:
        entries: list[dict[str, Any]] = data["cells"] if "cells" in data else [data | {"verdict": "violated"}]
        cells = [Cell.from_json(entry) for entry in entries]
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise damaged(args.file, error) from None
    for noun, wanted in ("rule", args.rule), ("axiom", args.axiom):
        if not wanted:
            continue
        known = dict.fromkeys(getattr(cell, noun) for cell in cells)
        if missing := [name for name in wanted if name not in known]:
            raise unknown(f"{noun} in {args.file}:", missing[0], known)
        cells = [cell for cell in cells if getattr(cell, noun) in wanted]
    return cells


def run(args: argparse.Namespace) -> int:
    rule_for, axiom_for = cache(get_rule), cache(get_axiom)
    cells = _saved_cells(args)
    try:
        saved = [
            Saved(rule_for(args.instead or cell.rule), axiom_for(cell.axiom), cell.counterexample)
            for cell in cells
            if cell.counterexample
        ]
    except InputError as error:
        raise InputError(
            f"{error}\nReplay from the folder where it was saved, or name the rule: --with RULE"
        ) from None
    with open_pool([]) as pool:
        again = replay(saved, pool, args.call_limit)
    reproduced = sum(cell.verdict == "violated" for cell in again)
    if args.format == "json":
        entries = [cell.to_json() | {"reproduced": cell.verdict == "violated"} for cell in again]
        common.print_json({"format": 1, "replayed": len(again), "reproduced": reproduced, "cells": entries})
    else:
        print(for_stdout(_text(again, reproduced)))
    return status_of(again)


def _text(again: list[Cell], reproduced: int) -> str:
    """The count, then each that did not reproduce. A few that did are shown in full."""
    lines = [f"{reproduced} of {counted(len(again), 'counterexample')} reproduced."]
    for cell in again:
        if cell.verdict == "untested":
            lines.append(
                wrapped(f"{cell.rule} × {cell.axiom}: not reproduced. This election shows no violation.")
            )
        elif cell.error or len(again) <= _SHOWN_IN_FULL:
            lines.append(cell_text(cell, code=False))
    return "\n".join(lines)
