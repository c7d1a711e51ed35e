"""`varvote elect` on real and on wide elections, start-up and loading included. Linux only.

Run: python benchmarks/solvers.py [FOLDER], where the folder holds the public ballot files.
Each time also stands as a ratio to `--rule av` on the same file, which does little but start and load.
"""

import argparse
import contextlib
import json
import random
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

from tabulate import tabulate

from varvote import Election, get_rule, write
from varvote.core.election import from_masks

COVER_SIZES = {
    "00039-00000003.cat": 30,
    "Netherlands_Amsterdam_613.pb": 25,
    "France_Toulouse_2022.pb": 146,
    "Hungary_Budapest_2024.pb": 172,
}
MAJORITY = "threshold:t=maj"
PROPORTIONAL_AND_EGALITARIAN = [
    "minimax",
    "leximax",
    "costly-pav:cost=1/4",
    "equal-shares:price=1/3",
    "agreement-pav",
    "agreement-phragmen",
    "eph:size=2",
]


def note_peaks(pid, peaks):
    """Record the peak resident megabytes of a process and of all that it started."""
    with contextlib.suppress(OSError):  # it has just ended
        for line in Path(f"/proc/{pid}/status").read_text().splitlines():
            if line.startswith(("VmHWM:", "VmRSS:")):
                peaks[pid] = max(peaks.get(pid, 0), int(line.split()[1]) / 1024)
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in listing.read_text().split():
                note_peaks(int(child), peaks)


def elect(path, *words):
    """The results, the seconds, and the sum of the peak memory of the command and its workers."""
    command = [sys.executable, "-m", "varvote", "elect", str(path), "--format", "json", *words]
    peaks, start = {}, time.perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            note_peaks(process.pid, peaks)
            time.sleep(0.01)
        seconds = time.perf_counter() - start
        assert process.returncode == 0, f"{command} ended with status {process.returncode}"
        output.seek(0)
        return json.load(output)["results"], seconds, sum(peaks.values())


def row(path, rule, target, size=None):
    (result,), seconds, _ = elect(path, "--rule", rule)
    elected = len(result["committees"][0])
    assert result["optimal"] and size in (None, elected)
    return [path.stem[:21], rule, elected, seconds, target, seconds / elect(path, "--rule", "av")[1]]


def growth(rng):
    """Solver time alone, with 60 candidates of falling popularity and up to 6 approvals on a ballot."""
    popularity = [1 / (c + 5) for c in range(60)]
    masks = set()
    get_rule(MAJORITY)(Election([{0}], 60))  # loads numpy
    for distinct in (10_000, 100_000, 1_000_000):
        while len(masks) < distinct:
            masks.add(sum({1 << c for c in rng.choices(range(60), popularity, k=rng.randint(1, 6))}))
        election, times = from_masks(60, tuple(masks)), []
        for rule in ("mrc", "greedy-mrc", MAJORITY):
            start = time.process_time()
            assert get_rule(rule)(election).optimal
            times.append(1e6 * (time.process_time() - start) / distinct)
        tracemalloc.start()
        get_rule(MAJORITY)(election)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield [f"{distinct:,}", *times, peak // distinct]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(__file__).resolve().parents[2] / "shared/data"
    )
    folder, rng = parser.parse_args().folder, random.Random(0)
    rows = [row(folder / name, "mrc", 3, size) for name, size in COVER_SIZES.items()]
    rows += [row(folder / name, MAJORITY, 30) for name in COVER_SIZES]
    for name in ("00026-00000001.cat", "France_Toulouse_2022.pb", "Hungary_Budapest_2024.pb"):
        rows += [row(folder / name, rule, 5) for rule in PROPORTIONAL_AND_EGALITARIAN]
    with tempfile.TemporaryDirectory() as scratch:
        for p in (0.1, 0.5):
            path = Path(scratch) / f"8 × 5,000, p = {p}.json"
            write(Election([{c for c in range(5000) if rng.random() < p} for _ in range(8)], 5000), path)
            rows += [row(path, rule, 5) for rule in ("mrc", MAJORITY, f"{MAJORITY},pick=largest")]
    print(tabulate(rows, ["election", "rule", "size", "seconds", "target", "× av"], floatfmt=".2f"))
    results, seconds, megabytes = elect(folder / "00057-00000001.cat", "--workers", "2")
    print(
        f"\n4.6 million voters through {len(results)} rules: {seconds:.2f} s, "
        f"{megabytes:.0f} MB with two workers (target 200)"
    )
    print("\nMicroseconds and peak bytes for each distinct ballot:")
    print(tabulate(growth(rng), ["ballots", "mrc", "greedy-mrc", MAJORITY, "its bytes"], floatfmt=".2f"))


if __name__ == "__main__":
    main()
