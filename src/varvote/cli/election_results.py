"""What `elect` and `audit` share: the explanations, the page, and the commands that run a skipped rule."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from varvote.core.rule import Rule
from varvote.explaining.api import Effort, explain_all
from varvote.formats import Reading
from varvote.formats.options import FLAGS, flag
from varvote.reporting.election.audit import Audit
from varvote.reporting.election.page import election_page
from varvote.reporting.election.results import Results
from varvote.workers.pool import Pool
from varvote.workers.progress import progress_bar

FEW_RULES_SECONDS, MANY_RULES_SECONDS = 20.0, 2.0  # to explain one rule


def commands(verb: str, args: argparse.Namespace, rules: Sequence[Rule]) -> dict[str, str]:
    """For each rule's spec, the command that reads the same file in the same way and runs that rule alone."""
    words = ["varvote", verb, args.file]
    for name in FLAGS:
        given = getattr(args, f"reading_{name}")
        if given is not None:
            words += [f"{flag(name)}={value}" for value in (given if isinstance(given, list) else [given])]
    return {rule.spec: shlex.join([*words, "--rule", rule.spec]) for rule in rules}


def explained(
    results: Results, pool: Pool, *, seed: int, seconds: float | None = None, samples: int | None = None
) -> Results:
    """The results, with an explanation for each rule whose winners are proved. `seconds` is for each."""
    usual = FEW_RULES_SECONDS if results.few_rules else MANY_RULES_SECONDS
    effort = Effort(seconds or usual, results.few_rules, samples, seed)
    with progress_bar() as progress:
        return replace(
            results, explanations=explain_all(results.proved, results.election, effort, pool, progress)
        )


def print_page(audit: Audit, reading: Reading, args: argparse.Namespace) -> None:
    """The page names the file without its folder, which is no business of those who are sent it."""
    name = "standard input" if args.file == "-" else Path(args.file).name
    sys.stdout.write(election_page(audit, reading, name))
