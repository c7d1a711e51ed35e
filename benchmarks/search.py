"""The search of small elections against the release's, in CPU-seconds: python benchmarks/search.py

Both sides search the release's 29 rules and 34 axioms, each in one process, and must agree on every verdict
and on the size of every minimal counterexample that both find. The release's search includes its random
elections, whose place the search at scale has taken; benchmarks/scales.py measures that. With --plain, a
by-the-definition loop over the same small elections is the baseline instead.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from _released import released_environment

_CATALOGUE = """
import json
from varvote.core.catalogue import default_axioms, default_rules
print(json.dumps([[rule.spec for rule in default_rules()], [axiom.spec for axiom in default_axioms()]]))
"""
_SEARCH = """
import json, resource, sys, time
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.workers.pool import InlinePool
from {efforts} import EFFORTS
from {engine} import search
rules, axioms = json.loads(sys.argv[1])
started = time.process_time()
cells = search(resolve_rules(rules), resolve_axioms(axioms), InlinePool(), EFFORTS[sys.argv[2]])
seconds = time.process_time() - started
sizes = {{
    f"{{cell.rule}} × {{cell.axiom}}": found.minimal and [found.candidates, found.election.n_voters]
    for cell in cells
    if (found := cell.counterexample)
}}
print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, sizes]))
"""


def run(code, environment, *arguments):
    command = [sys.executable, "-c", code, *arguments]
    return json.loads(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)


def against_the_release(effort):
    with released_environment() as released:
        catalogue = json.dumps(run(_CATALOGUE, released))
        code = _SEARCH.format(efforts="varvote.search.efforts", engine="varvote.search.engine")
        old_seconds, old_memory, old = run(code, released, catalogue, effort)
    code = _SEARCH.format(efforts="varvote.search.engine.efforts", engine="varvote.search.engine.run")
    seconds, memory, new = run(code, os.environ, catalogue, effort)
    if differing := [cell for cell in old.keys() & new.keys() if old[cell] and old[cell] != new[cell]]:
        sys.exit(f"The minimal sizes differ in {differing}")
    if invented := sorted(new.keys() - old.keys()):
        sys.exit(f"The release does not find {invented}")
    print(f"{effort}: {len(new)} violated cells, with the release's minimal sizes")
    print(f"left to the search at scale: {', '.join(sorted(old.keys() - new.keys())) or 'none'}")
    print(f"release {old_seconds:.1f} CPU-s, {old_memory:.0f} MB; today {seconds:.1f} CPU-s, {memory:.0f} MB")
    print(f"ratio to the release: {seconds / old_seconds:.2f}")


def plain_search(size):
    """One election of each renaming class, smallest first, remembering each outcome."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests/support"))
    import plain_axioms
    import plain_rules

    from varvote.core.catalogue import default_axioms
    from varvote.core.internal import symmetry_of
    from varvote.search.elections.enumeration import Kind, elections_of, shapes_of_size

    shapes = [shape for total in range(2, size + 1) for shape in shapes_of_size(total)]
    elections = [(e.n_candidates, e.ballots) for shape in shapes for e in elections_of(Kind.CLASSES, shape)]
    found = set()
    for spec, definition in plain_rules.CATALOGUE.items():
        remembered = lru_cache(maxsize=1_000_000)(definition)

        def unordered(m, ballots, remembered=remembered):
            return remembered(m, tuple(sorted(ballots, key=sorted)))

        for axiom in default_axioms():
            # Every permutation of every election would dwarf the rest, so the baseline is let off lightly.
            rule, tried = (remembered, elections[:500]) if symmetry_of(axiom) else (unordered, elections)
            if any(plain_axioms.violated(axiom.name, rule, m, ballots) for m, ballots in tried):
                found.add((spec, axiom.name))
    return found


def tuned_search(size):
    from varvote.core.catalogue import default_axioms, default_rules
    from varvote.search.engine.efforts import EFFORTS
    from varvote.search.engine.run import search
    from varvote.workers.pool import InlinePool

    effort = replace(EFFORTS["quick"], complete=size, further=(0,) * 5, thinnest=size)
    cells = search(default_rules(), default_axioms(), InlinePool(), effort)
    return {(cell.rule, cell.axiom) for cell in cells if cell.verdict == "violated"}


def cpu_seconds(function, size):
    started = time.process_time()
    return function(size), time.process_time() - started


def against_a_plain_loop(size):
    tuned, fast = cpu_seconds(tuned_search, size)
    plain, slow = cpu_seconds(plain_search, size)
    if tuned != plain:
        sys.exit(f"The two searches disagree on {sorted(tuned ^ plain)}")
    print(f"m + n ≤ {size}: both find the same {len(tuned)} violated cells")
    print(f"plain {slow:.1f} CPU-s, varvote {fast:.1f} CPU-s: {slow / fast:.1f}× faster")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--effort", choices=["quick", "standard", "deep"], default="standard")
    parser.add_argument("--plain", type=int, metavar="SIZE", help="the largest m + n, such as 8")
    args = parser.parse_args()
    if args.plain:
        against_a_plain_loop(args.plain)
    else:
        against_the_release(args.effort)


if __name__ == "__main__":
    main()
