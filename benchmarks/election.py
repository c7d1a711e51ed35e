"""`elect` with no --rule against the released code, and its margins against trying every vector of scores.

Run: python benchmarks/election.py [FILE ...]. Without files it invents an election of a city's size.
"""

import argparse
import os
import random
import resource
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

from _released import released_environment
from tabulate import tabulate

from varvote import Election, write
from varvote.core.catalogue import default_rules
from varvote.explaining.edits import nested_election
from varvote.explaining.margins import find_margin
from varvote.explaining.observer import Observer

RUNS = 3
CANDIDATES, VOTERS, ELECTIONS = 4, 14, 12


def city(path):
    rng = random.Random(0)
    popularity = [1 / (rank + 2) for rank in range(175)]
    ballots = [set(rng.choices(range(175), popularity, k=rng.randint(1, 15))) for _ in range(25_000)]
    write(Election(ballots, 175), path)
    return path


def cpu_seconds(file, environment):
    """The least of a few runs, workers included. The first run compiles the code."""
    times = []
    for _ in range(1 + RUNS):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = [sys.executable, "-m", "varvote", "elect", str(file), "--workers", "1"]
        subprocess.run(command, env=environment, capture_output=True, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times[1:])


def speed(files, folder):
    compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "compiled")}
    rows = []
    with released_environment() as released:
        for file in files:
            then, now = (cpu_seconds(file, {**os.environ, **each, **compiled}) for each in (released, {}))
            rows.append([file.name, then, now, now / then])
    print(tabulate(rows, ["elect", "released, CPU s", "now, CPU s", "ratio"], floatfmt=".2f"))


def margins():
    """Every rule that reads only scores, with so little work that most layers of changes are not tried."""
    rng, like = random.Random(0), Election([()], CANDIDATES, counts=[VOTERS])
    everything = list(product(range(VOTERS + 1), repeat=CANDIDATES))
    cases = least = exact = wrong = 0
    for rule in default_rules():
        if Observer(rule, like, seed=0).reads_ballots:
            continue
        for scores in rng.sample(everything, ELECTIONS):
            observer = Observer(rule, nested_election(like, scores), seed=0)
            margin = find_margin(observer, calls=50)
            by_distance = ((sum(abs(a - b) for a, b in zip(s, scores, strict=True)), s) for s in everything)
            nearer = (s for distance, s in by_distance if distance < margin.changes)
            is_least = all(rule(nested_election(like, s)) == observer.outcome for s in nearer)
            cases, least, exact = cases + 1, least + is_least, exact + margin.exact
            wrong += margin.exact and not is_least
    print(f"\n{cases} margins: {least} are the least, {exact} are called exact, {wrong} of them wrongly.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    files = parser.parse_args().files
    with tempfile.TemporaryDirectory() as folder:
        speed(files or [city(Path(folder, "city.cat"))], Path(folder))
    margins()


if __name__ == "__main__":
    main()
