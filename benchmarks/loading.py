"""Loading speed against pabutools and the released version, and growth of time and memory with size.

python benchmarks/loading.py [--pabulib FILE] [--largest N] [--full]

Every figure is CPU time or peak memory, compared with a peer or a smaller file in the same run.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from _released import released_environment

from varvote.core.bits import indices
from varvote.core.election import from_masks
from varvote.formats import load, write

BUDAPEST = Path(__file__).resolve().parents[2] / "shared" / "data" / "Hungary_Budapest_2024.pb"
CANDIDATES = 24
MOST_GROWTH = 1.5  # of the cost of one ballot, from the smallest file to the largest
LEAST_SPEEDUP = 3
MOST_SLOWDOWN = 1.15  # against the released version, over all layouts of tables

# A fresh process for each file. Linux hands a parent's ru_maxrss down, so VmHWM is read where it exists.
MEASURE = """
import json, pathlib, resource, sys, time
from varvote.formats import load

def peak():
    status = pathlib.Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

load(b"A,B\\n1,0\\n")  # so that imports are not timed
memory, start = peak(), time.process_time()
voters = load(sys.argv[1]).election.n_voters
print(json.dumps([voters, time.process_time() - start, peak() - memory]))
"""


def best_time(action: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return min(times)


def against_pabutools(path: Path) -> bool:
    try:
        from pabutools.election import parse_pabulib
    except ImportError:
        print("Skipped the comparison: pabutools is not installed (pip install -e '.[peers]').")
        return True
    if not path.exists():
        print(f"Skipped the comparison: {path.name} is absent. Name a file with --pabulib.")
        return True
    reading = load(path)
    instance, profile = parse_pabulib(str(path))
    theirs = {project.name: profile.approval_score(project) for project in instance}
    if dict(zip(reading.ids, reading.election.scores, strict=True)) != theirs:
        raise SystemExit("The two readers disagree on the scores.")
    ours, peer = best_time(lambda: load(path)), best_time(lambda: parse_pabulib(str(path)))
    print(f"{path.name}: varvote {ours:.3f} s, pabutools {peer:.3f} s, {peer / ours:.1f}x faster")
    return peer / ours >= LEAST_SPEEDUP


def write_sample(path: Path, n: int) -> None:
    masks = tuple(random.Random(n).sample(range(1, 1 << CANDIDATES), n))
    if path.suffix != ".pb":
        write(from_masks(CANDIDATES, masks), path)
        return
    with path.open("w") as out:
        out.write("META\nkey;value\nvote_type;approval\nPROJECTS\nproject_id;cost\n")
        out.writelines(f"{c};1\n" for c in range(CANDIDATES))
        out.write("VOTES\nvoter_id;vote\n")
        out.writelines(f"{v};{','.join(map(str, indices(mask)))}\n" for v, mask in enumerate(masks))


def growth(ending: str, sizes: list[int], folder: Path) -> bool:
    costs = []
    for n in sizes:
        path = folder / f"ballots.{ending}"
        write_sample(path, n)
        voters, seconds, memory = measure(path)
        if voters != n:
            raise SystemExit(f"Read {voters} voters from a file of {n}.")
        costs.append((seconds / n, max(memory, 1) / n))
        ratios = [now / first for now, first in zip(costs[-1], costs[0], strict=True)]
        print(f"{ending:<7}{n:>10,}{seconds:>9.2f}{memory / 1e6:>8.0f}{ratios[0]:>14.2f}{ratios[1]:>16.2f}")
    return max(ratios) <= MOST_GROWTH


def table_texts(n: int) -> dict[str, str]:
    """One random election in each layout that has to be inferred."""
    rng = random.Random(n)
    names = [f"Name {c}" for c in range(CANDIDATES)]
    ballots = [rng.sample(names, rng.randint(1, 8)) for _ in range(n)]
    matrix, options, checkbox = [["voter", *names]], [["id", *names]], [["id", "Which?"]]
    long = [["voter", "candidate"]]
    for voter, ballot in enumerate(ballots):
        matrix.append([voter, *(int(name in ballot) for name in names)])
        options.append([voter, *(name if name in ballot else "" for name in names)])
        checkbox.append([voter, ";".join(ballot)])
        long += [[voter, name] for name in ballot]
    tables = {"matrix": matrix, "options": options, "checkbox": checkbox, "lines": ballots, "long": long}
    return {layout: "".join(map(csv_line, rows)) for layout, rows in tables.items()}


def csv_line(row: list[object]) -> str:
    return ",".join(map(str, row)) + "\n"


def measure(path: Path, environment: dict[str, str] | None = None) -> list[float]:
    """The voters, CPU seconds and bytes of memory, from a fresh process."""
    command = [sys.executable, "-c", MEASURE, str(path)]
    return json.loads(subprocess.run(command, capture_output=True, check=True, env=environment).stdout)


def against_release(n: int, folder: Path) -> bool:
    print(f"\nTables of {n:,} voters, against the released version.")
    print(f"{'layout':<10}{'seconds':>9}{'released':>10}{'ratio':>7}")
    totals = [0.0, 0.0]
    with released_environment() as released:
        for layout, text in table_texts(n).items():
            path = folder / "table.csv"
            path.write_text(text)
            # Taken in turns, so that a busy machine slows both alike.
            runs = [(measure(path)[1], measure(path, released)[1]) for _ in range(3)]
            ours, theirs = map(min, zip(*runs, strict=True))
            totals = [totals[0] + ours, totals[1] + theirs]
            print(f"{layout:<10}{ours:>9.2f}{theirs:>10.2f}{ours / theirs:>7.2f}")
    print(f"{'all':<10}{totals[0]:>9.2f}{totals[1]:>10.2f}{totals[0] / totals[1]:>7.2f}")
    return totals[0] <= MOST_SLOWDOWN * totals[1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pabulib", type=Path, default=BUDAPEST, metavar="FILE")
    parser.add_argument("--largest", type=int, default=300_000, metavar="N")
    parser.add_argument("--full", action="store_true", help="go up to a million ballots")
    args = parser.parse_args()
    met = [against_pabutools(args.pabulib)]
    print(f"\nDistinct ballots over {CANDIDATES} candidates. Ratios near 1 mean linear growth.")
    print(f"{'format':<7}{'ballots':>10}{'seconds':>9}{'MB':>8}{'time/ballot':>14}{'memory/ballot':>16}")
    with tempfile.TemporaryDirectory() as folder:
        largest = 1_000_000 if args.full else args.largest
        sizes = [largest // 10, largest * 3 // 10, largest]
        met += [growth(ending, sizes, Path(folder)) for ending in ("cat", "pb", "csv", "json")]
        met.append(against_release(60_000, Path(folder)))
    print("\nNo target was missed." if all(met) else "\nA target was missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
