"""The `varvote` command. Each subcommand is a module here with `configure(parser)` and `run(args)`."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from varvote._version import VERSION
from varvote.cli.code_pages import prepare_streams
from varvote.cli.common import BAD_INPUT, LIMIT_OR_FAULT, say
from varvote.core.errors import InputError, VarvoteError, unknown

COMMANDS = {
    "report": "tabulate which rule satisfies which axiom",
    "check": "check one rule and show its counterexamples",
    "audit": "find the axioms that each rule breaks on your election",
    "elect": "compute the winners of your election",
    "convert": "write a ballot file in another format",
    "list": "show the rules and axioms, with their definitions",
    "new": "start a rule file",
    "sandbox": "try rules on a grid of ballots in the browser",
    "compare": "find where two rules differ",
    "replay": "run saved counterexamples again",
    "sizes": "measure committee sizes on random elections",
    "rates": "measure how often each axiom fails on random elections",
    "reproduce": "repeat the source paper's experiments",
    "prove": "settle an axiom for any number of voters",
    "design": "ask whether any rule can have a set of axioms",
}
_INTERRUPTED = 130


def _overview() -> str:
    commands = "\n".join(f"  {name:<10} {summary}" for name, summary in COMMANDS.items())
    return (
        "usage: varvote COMMAND [options]\n\n"
        "Approval voting rules that choose how many win, and their axioms.\n\n"
        f"{commands}\n\n"
        "`varvote COMMAND --help` gives the options.\n"
        "Exit status: 0 done, 1 a violation was found, 2 wrong call or unreadable\n"
        "input, 3 a rule failed or a limit was reached first."
    )


def _dispatch(words: Sequence[str]) -> int:
    if not words:
        say(_overview())
        return BAD_INPUT
    if words[0] in ("-h", "--help", "help", "--version"):
        print(f"varvote {VERSION}" if words[0] == "--version" else _overview())
        return 0
    if words[0] not in COMMANDS:
        raise unknown("command", words[0], COMMANDS, "`varvote --help` lists them.")
    command = import_module(f"varvote.cli.{words[0]}_command")
    # Without abbreviations, a new flag can never break a script.
    parser = argparse.ArgumentParser(f"varvote {words[0]}", description=command.__doc__, allow_abbrev=False)
    command.configure(parser)
    arguments, extra = parser.parse_known_args(words[1:])
    if extra:
        flags = [flag for action in parser._actions for flag in action.option_strings]
        raise unknown("argument", extra[0].partition("=")[0], flags, f"See `varvote {words[0]} --help`.")
    prepare_streams(is_document=getattr(arguments, "format", "text") != "text")
    status: int = command.run(arguments)
    sys.stdout.flush()
    return status


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams(is_document=False)  # for --help, which is printed before the format is known
    warnings.formatwarning = lambda message, *_, **__: f"varvote: {message}\n"
    try:
        return _dispatch(sys.argv[1:] if argv is None else argv)
    except VarvoteError as error:
        say(f"varvote: {error}")
        return BAD_INPUT if isinstance(error, InputError) else LIMIT_OR_FAULT
    except KeyboardInterrupt:
        say("varvote: interrupted.")
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
