"""How fast rules are proved, and how far.

python benchmarks/proofs.py [FILE.py]   each rule of the file, on all axioms, to 4 candidates on all cores
                                        (by default those of shared/cases/practice.py), and a sample of
                                        the catalogue against the release, in CPU seconds
python benchmarks/proofs.py --full      also every cell that the release proved to 4 candidates, to 5
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from _released import COMMIT, released_environment

from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.proofs.proving.cells import with_proofs
from varvote.search.cells import Cell
from varvote.workers.pool import open_pool

ROOT = Path(__file__).resolve().parents[1]
PRACTICE = ROOT.parent / "shared/cases/practice.py"
SAMPLE = ["mv", "largest-gap", "csa:q=0.9", "threshold:t=maj", "capped-nav", "greedy-mrc"]

# Runs under either version, in one process, and prints its CPU seconds and the number of cells proved.
TIMED = """
import importlib.util, json, sys, time
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.search.cells import Cell
from varvote.workers.pool import InlinePool
is_release = importlib.util.find_spec("varvote.proofs.report")
home = "varvote.proofs.report" if is_release else "varvote.proofs.proving.cells"
with_proofs = importlib.import_module(home).with_proofs
pairs, candidates = json.load(sys.stdin)
rules, axioms = (list(dict.fromkeys(names)) for names in zip(*pairs))
cells, start = [Cell(*pair, "holds") for pair in pairs], time.process_time()
cells = with_proofs(cells, resolve_rules(rules), resolve_axioms(axioms), InlinePool(), candidates)
proved = sum(cell.evidence.get("proof", {}).get("candidates") == candidates for cell in cells)
print(json.dumps([time.process_time() - start, proved]))
"""


def released_proofs() -> list[tuple[str, str]]:
    """The cells that the release's committed report proved to 4 candidates."""
    show = ["git", "show", f"{COMMIT}:reports/report.json"]
    report = json.loads(subprocess.run(show, cwd=ROOT, capture_output=True, check=True).stdout)
    proved = [cell for cell in report["cells"] if cell["evidence"].get("proof", {}).get("candidates") == 4]
    return [(cell["rule"], cell["axiom"]) for cell in proved]


def settle(pairs: list[tuple[str, str]], candidates: int) -> tuple[list[Cell], float]:
    """The cells after their proofs, with no search first, and the seconds that took on all cores."""
    rules = resolve_rules(list(dict.fromkeys(rule for rule, _ in pairs)))
    axioms = resolve_axioms(list(dict.fromkeys(axiom for _, axiom in pairs)))
    start = time.perf_counter()
    with open_pool([*rules, *axioms]) as pool:
        cells = with_proofs([Cell(*pair, "holds") for pair in pairs], rules, axioms, pool, candidates)
    return cells, time.perf_counter() - start


def reach(cell: Cell) -> int:
    return int(cell.evidence.get("proof", {}).get("candidates", 0))


def users_rules(file: Path) -> None:
    print(f"{file.name}, every axiom, to 4 candidates, with start-up:")
    for rule in resolve_rules(str(file)):
        cells, seconds = settle([(rule.spec, axiom.spec) for axiom in resolve_axioms(None)], 4)
        violated = sum(cell.verdict == "violated" for cell in cells)
        proved = sum(reach(cell) == 4 for cell in cells)
        left = len(cells) - violated - proved
        print(f"  {rule.name:20} {seconds:5.1f} s  {proved} proved, {violated} violated, {left} unsettled")


def against_release(pairs: list[tuple[str, str]]) -> None:
    def timed(environment: dict[str, str]) -> list[float]:
        command, job = [sys.executable, "-P", "-c", TIMED], json.dumps([pairs, 4])
        done = subprocess.run(command, input=job, env=environment, capture_output=True, text=True, check=True)
        return list(json.loads(done.stdout))

    with released_environment() as released:
        (before, proved_before), (now, proved_now) = timed(released), timed(dict(os.environ))
    print(f"{len(pairs)} cells of {', '.join(SAMPLE)}, to 4 candidates:")
    print(f"  the release {before:5.1f} CPU-s, {proved_before} proved")
    print(f"  today       {now:5.1f} CPU-s, {proved_now} proved: {before / now:.1f} times as fast")


def to_five(pairs: list[tuple[str, str]]) -> None:
    cells, seconds = settle(pairs, 5)
    violated = sum(cell.verdict == "violated" for cell in cells)
    lost = [cell for cell in cells if cell.verdict != "violated" and reach(cell) < 4]
    print(f"The {len(pairs)} cells that the release proved to 4 candidates, in {seconds:.0f} s:")
    print(f"  {sum(reach(cell) == 5 for cell in cells)} proved to 5, {violated} violated, {len(lost)} lost")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", nargs="?", type=Path, default=PRACTICE)
    parser.add_argument("--full", action="store_true")
    options = parser.parse_args()
    if options.file.exists():
        users_rules(options.file)
    else:
        print(f"{options.file} is missing. Name a file of rules to time.")
    pairs = released_proofs()
    against_release([pair for pair in pairs if pair[0] in SAMPLE])
    if options.full:
        to_five(pairs)


if __name__ == "__main__":
    main()
