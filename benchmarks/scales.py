"""What the search finds on rules with real numbers in them: python benchmarks/scales.py [PART …] [--full]

known    The violations of shared/cases/practice-violations.json, which the search never reads: how many the
         quick and the standard effort find, and the slowest rule's seconds. --full uses five seeds.
fresh    The rules of benchmarks/fresh_rules.py, at the standard effort and with ten times its work at scale.
table    The release's 986 cells without proofs, against the release itself.

The default is `known`. Each rule is checked by the real command, with all cores, and without proofs.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from _released import released_environment

from varvote.core.catalogue import default_axioms, resolve_rules
from varvote.search.engine.efforts import get_effort
from varvote.search.engine.run import search
from varvote.search.scales.stage import search_at_scale
from varvote.workers.pool import open_pool

HERE = Path(__file__).resolve().parent
CASES = Path(os.environ.get("VARVOTE_TEST_CASES") or HERE.parents[1] / "shared" / "cases")
LONGER = 10


def timed(words, folder, environment=None):
    """The command's JSON, with its seconds on the clock and on all processors."""
    command = [sys.executable, "-B", "-m", "varvote", *words, "--format", "json"]
    started, used = time.perf_counter(), os.times()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode > 1:
        raise SystemExit(done.stderr)
    processor = sum(os.times()[2:4]) - sum(used[2:4])
    return json.loads(done.stdout), time.perf_counter() - started, processor


def known(full):
    if not (CASES / "practice-violations.json").exists():
        print(f"known: skipped, since {CASES} is not there. Set VARVOTE_TEST_CASES.")
        return
    violations = json.loads((CASES / "practice-violations.json").read_text(encoding="utf-8"))
    wanted = {(entry["rule"], entry["axiom"]) for entry in violations}
    for effort in ("quick", "standard"):
        for seed in range(5 if full else 1):
            found, clock, processor = set(), [], []
            for rule in sorted({rule for rule, _ in wanted}):
                words = ["check", rule, "--effort", effort, "--seed", str(seed), "--no-prove"]
                report, on_the_clock, on_processors = timed(words, CASES)
                found |= {(rule, cell["axiom"]) for cell in report["cells"] if cell["verdict"] == "violated"}
                clock.append(on_the_clock)
                processor.append(on_processors)
            print(
                f"{effort}, seed {seed}: {len(wanted & found)} of {len(wanted)}; the slowest rule took "
                f"{max(clock):.1f} s ({max(processor):.1f} CPU-s)",
                *(f"\n  missed {rule} × {axiom}" for rule, axiom in sorted(wanted - found)),
                flush=True,
            )


def violated(cells):
    return {cell.axiom for cell in cells if cell.verdict == "violated"}


def fresh(full):
    """The longer run is the standard one followed by nine more, on other seeds, on the cells still open."""
    rules, axioms, effort = (
        resolve_rules(str(HERE / "fresh_rules.py")),
        default_axioms(),
        get_effort("standard"),
    )
    beyond_small = missed = 0
    with open_pool([*rules, *axioms]) as pool:
        for rule in rules if full else rules[:1]:
            small = search([rule], axioms, pool, effort)
            longer = standard = search_at_scale(small, [rule], axioms, pool, effort)
            for seed in range(1, LONGER):
                # Without their counterexamples, the settled cells cost no time.
                bare = [replace(cell, counterexample=None) for cell in longer]
                longer = search_at_scale(bare, [rule], axioms, pool, effort, seed)
            late = sorted(violated(longer) - violated(standard))
            new = len(violated(longer) - violated(small))
            beyond_small, missed = beyond_small + new, missed + len(late)
            print(f"{rule.name}: {new} violations beyond small elections; standard missed {late}", flush=True)
    print(
        f"fresh: standard missed {missed} of {beyond_small}"
        + ("" if full else " (--full runs all ten rules)")
    )


def table(full):
    with tempfile.TemporaryDirectory() as folder, released_environment() as release:
        old, old_clock, old_processor = timed(["report", "--out", "old"], folder, release)
        words = ["report", "--out", "new", "--no-prove"]
        words += [word for rule in old["rules"] for word in ("--rule", rule["spec"])]
        words += [word for axiom in old["axioms"] for word in ("--axiom", axiom["name"])]
        new, clock, processor = timed(words, folder)
    pairs = zip(old["cells"], new["cells"], strict=True)
    differing = [
        f"{a['rule']} × {a['axiom']}: {b['verdict']}" for a, b in pairs if a["verdict"] != b["verdict"]
    ]
    print(
        f"table: {len(new['cells'])} cells in {clock:.0f} s ({processor:.0f} CPU-s); the release took "
        f"{old_clock:.0f} s ({old_processor:.0f} CPU-s); ratio {clock / old_clock:.2f}.",
        f"New verdicts: {differing}",
    )


if __name__ == "__main__":
    parts = {"known": known, "fresh": fresh, "table": table}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", default=["known"])
    parser.add_argument("--full", action="store_true")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)}; choose from {', '.join(parts)}")
    for part in arguments.parts:
        parts[part](arguments.full)
