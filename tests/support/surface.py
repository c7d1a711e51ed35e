"""Describes the installed varvote's public surface as JSON: python tests/support/surface.py

Run under a release, it writes the record that tests/test_released.py holds later versions to.
"""

import argparse
import inspect
import json
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import varvote
from varvote.cli import COMMANDS

MODULES = ["changes", "formats", "parameters", "solvers", "strategies", "testing"]
# What public functions return, since an instance has attributes that its class does not show.
RESULTS = {
    "audit": lambda: varvote.audit(varvote.Election([{0}], 1), "av", "majority", workers=0)[0],
    "compare": lambda: varvote.compare("av", "av", effort="quick", workers=0),
    "design": lambda: varvote.design(["majority", "selectivity"]),
    "get_axiom": lambda: varvote.get_axiom("majority"),
    "get_rule": lambda: varvote.get_rule("av"),
    "Violation": lambda: varvote.Violation("A sentence."),
    "load": lambda: import_module("varvote.formats").load_bytes(b"voter,Ann,Bo\nv1,1,0\nv2,1,1\n", "a.csv"),
    "prove": lambda: varvote.prove("av", "unanimity", candidates=1),
    "sizes": lambda: varvote.sizes("av", candidates=2, voters=2, samples=2, workers=0),
    "sizes row": lambda: varvote.sizes("av", candidates=2, voters=2, samples=2, workers=0).rows[0],
}
# Users get these from varvote, and never call them.
NOT_CONSTRUCTED = ["Status", "formats.Reading", "testing.Case"]
BALLOTS = "voter,Ann,Bo,Cy\nv1,1,1,0\nv2,1,0,0\nv3,1,1,0\nv4,0,0,1\n"
CALLS = [
    "audit poll.csv --rule av --axiom majority --axiom coverage --axiom unanimity",
    "check mv --axiom coverage --axiom threshold-property --effort quick --prove 2",
    "compare av mv --effort quick",
    "design --axiom majority --axiom selectivity",
    "elect poll.csv --rule av",
    "list",
    "prove av --axiom majority --candidates 2",
    "sizes --rule av --candidates 3 --voters 3 --samples 5",
]


def public_objects():
    found = {name: getattr(varvote, name) for name in varvote.__all__}
    for module_name in MODULES:
        module = import_module(f"varvote.{module_name}")
        found |= {f"{module_name}.{name}": getattr(module, name) for name in module.__all__}
    return found


def parameters(function):
    """Each as "name", "name=" if it has a default, and with a leading * if it is only a keyword."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    prefixes = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "...", "VAR_KEYWORD": "**", "POSITIONAL_ONLY": "/"}
    return [prefixes.get(p.kind.name, "") + p.name + ("" if p.default is p.empty else "=") for p in found]


def members(value):
    """The public attributes of a class or of an instance, with the parameters of its methods."""
    kind = value if inspect.isclass(value) else type(value)
    annotated = {name for base in kind.__mro__ for name in vars(base).get("__annotations__", {})}
    inherited = set(dir(Exception)) | set(dir(int)) | set(dir(tuple))
    own = {name for base in kind.__mro__ if base.__module__.startswith("varvote") for name in vars(base)}
    names = (annotated | set(dir(value))) - (inherited - own)
    described = {}
    for name in sorted(name for name in names if not name.startswith("_")):
        member = getattr(kind, name, None)
        described[name] = parameters(member) if inspect.isfunction(member) else []
    return described


def flags(command):
    """Each flag with its choices."""
    parser = argparse.ArgumentParser()
    import_module(f"varvote.cli.{command}_command").configure(parser)
    return {flag: list(action.choices or []) for action in parser._actions for flag in action.option_strings}


def key_paths(document, path=""):
    if isinstance(document, list) and document:
        return {found for entry in document for found in key_paths(entry, path)}
    if isinstance(document, dict):
        return {found for key, entry in document.items() for found in key_paths(entry, f"{path}/{key}")}
    return {path}


def json_keys(call):
    """The path to every value that the command prints with --format json."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "poll.csv").write_text(BALLOTS)
        words = [sys.executable, "-m", "varvote", *call.split(), "--format", "json"]
        done = subprocess.run(words, cwd=folder, capture_output=True, check=False)
    return sorted(key_paths(json.loads(done.stdout)))


def surface():
    objects = public_objects()
    classes = {name: value for name, value in objects.items() if inspect.isclass(value)}
    classes |= {f"result of {name}": make() for name, make in RESULTS.items()}
    called = {name for name, value in objects.items() if callable(value) and name not in NOT_CONSTRUCTED}
    return {
        "names": {name: parameters(value) if name in called else [] for name, value in objects.items()},
        "members": {name: members(value) for name, value in classes.items()},
        "commands": {command: flags(command) for command in COMMANDS},
        "json": {call: json_keys(call) for call in CALLS},
    }


if __name__ == "__main__":
    sections = []
    for section, entries in surface().items():
        lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        sections.append(f' "{section}": {{\n{lines}\n }}')
    print("{\n" + ",\n".join(sections) + "\n}")
