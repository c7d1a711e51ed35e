"""The search against a plain Python one, on the same elections: python benchmarks/search.py [SIZE]

The baseline runs the by-the-definition rules and axioms of tests/support on one election of each renaming
class, smallest first, remembering each outcome. It checks anonymity and neutrality on nothing else, and
neither side draws random elections here. With --efforts, the real commands are measured as well.
"""

import argparse
import contextlib
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import psutil

from varvote.core.catalogue import default_axioms, default_rules
from varvote.search.elections.enumeration import Kind, elections_of, shapes_of_size
from varvote.search.engine.efforts import EFFORTS
from varvote.search.engine.run import search
from varvote.workers.pool import InlinePool

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/support"))
import plain_axioms
import plain_rules


def plain_search(size):
    shapes = [shape for total in range(2, size + 1) for shape in shapes_of_size(total)]
    elections = [(e.n_candidates, e.ballots) for shape in shapes for e in elections_of(Kind.CLASSES, shape)]
    found = set()
    for spec, definition in plain_rules.CATALOGUE.items():
        remembered = lru_cache(maxsize=1_000_000)(definition)

        def unordered(m, ballots, remembered=remembered):
            return remembered(m, tuple(sorted(ballots, key=sorted)))

        for axiom in default_axioms():
            # Every permutation of every election would dwarf the rest, so the baseline is let off lightly.
            rule, tried = (remembered, elections[:500]) if axiom._symmetry else (unordered, elections)
            if any(plain_axioms.violated(axiom.name, rule, m, ballots) for m, ballots in tried):
                found.add((spec, axiom.name))
    return found


def tuned_search(size):
    effort = replace(EFFORTS["quick"], complete=size, further=(0,) * 5, thinnest=size, draws=0)
    cells = search(default_rules(), default_axioms(), InlinePool(), effort)
    return {(cell.rule, cell.axiom) for cell in cells if cell.verdict == "violated"}


def cpu_seconds(function, size):
    started = time.process_time()
    return function(size), time.process_time() - started


def measure(*words):
    """Wall time from cold, and the peak memory of the command and its workers together."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        started, looked, peak = time.monotonic(), 0, 0
        command = [sys.executable, "-m", "varvote", *words, "--format", "json"]
        process = psutil.Popen(command, cwd=folder, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            if time.monotonic() - looked > 0.5:  # looking takes CPU time from the command
                looked = time.monotonic()
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children()]))
            time.sleep(0.02)
        seconds = time.monotonic() - started
        output.seek(0)
        violated = sum(cell["verdict"] == "violated" for cell in json.load(output)["cells"])
    print(f"varvote {' '.join(words)}: {seconds:.1f} s, {peak / 1e6:.0f} MB, {violated} violated", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", nargs="?", type=int, default=8, help="the largest m + n, or 0 to skip")
    parser.add_argument("--efforts", nargs="*", choices=list(EFFORTS), default=["quick", "standard"])
    args = parser.parse_args()
    if args.size:
        (tuned, fast), (plain, slow) = (
            cpu_seconds(tuned_search, args.size),
            cpu_seconds(plain_search, args.size),
        )
        if tuned != plain:
            sys.exit(f"The two searches disagree on {sorted(tuned ^ plain)}")
        print(f"m + n ≤ {args.size}: both find the same {len(tuned)} violated cells")
        print(f"plain {slow:.1f} CPU-s, varvote {fast:.1f} CPU-s: {slow / fast:.1f}× faster", flush=True)
    for effort in args.efforts:
        if effort == "quick":
            for rule in ("av", "ncsa:q=0.9", "mrc", "threshold:t=unit"):
                measure("check", rule, "--effort", effort)
        else:
            measure("report", "--effort", effort)


if __name__ == "__main__":
    main()
