"""Sizes and rates against plain Python loops, and memory against the number of samples.

Run: python benchmarks/sizes.py. The memory part needs Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import time
from collections import Counter

import numpy as np
from tabulate import tabulate

from varvote import Election, get_rule, rates, sizes
from varvote.core.catalogue import default_axioms, default_rules, resolve_rules
from varvote.core.election import from_masks
from varvote.core.internal import run_masks
from varvote.experiments.sources import Impartial
from varvote.reporting.studies.size_behaviour import size_profiles
from varvote.workers.pool import InlinePool

M = 20
RULES = ("av", "nav", "csa:q=0.9", "ncsa:q=0.5", "first-majority", "mean", "largest-gap", "two-means")
RATED_RULES = ("av", "nav", "first-majority", "mrc", "minimax", "equal-shares:price=1/3")


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - start


def loop(rule, elections):
    outcomes = map(rule, elections)
    return Counter((outcome.least_size, outcome.tied) for outcome in outcomes)


def drawn_one_by_one(voters, count):
    rng = np.random.default_rng(0)
    for _ in range(count):
        yield Election([row.nonzero()[0].tolist() for row in rng.random((voters, M)) < 0.5], M)


def in_batches(rule, voters, samples):
    return sizes(rule, candidates=M, voters=voters, samples=samples, workers=0, progress=False)[0]


def speed(samples):
    """The batch always pays for drawing its elections. The loop is timed with that cost and without."""
    rows = []
    for voters in (20, 100):
        ballots = [run_masks(election) for election in Impartial(0.5, voters, M, 0).elections(0, samples)]
        for rule in map(get_rule, RULES):
            found, ready = timed(loop, rule, [from_masks(M, masks) for masks in ballots])
            same = in_batches(rule, voters, samples)
            assert Counter(size for size, _ in found.elements()) == same.distribution, rule
            assert sum(tied for _, tied in found.elements()) == same.ties, rule
            _, whole = timed(loop, rule, drawn_one_by_one(voters, samples))
            batch = timed(in_batches, rule, voters, 50 * samples)[1] / 50
            micro = [1e6 * seconds / samples for seconds in (batch, whole, ready)]
            rows.append([rule.spec, voters, *micro, whole / batch, ready / batch])
    headers = ["rule", "voters", "batch µs", "loop µs", "undrawn µs", "× loop", "× undrawn"]
    print(tabulate(rows, headers, floatfmt=".1f"))


def rates_speed(samples):
    """The loop asks each axiom for its first violation, with no memo, no sharing and no sample first."""
    # The loop would go through all 3.6 million orders of the voters.
    axioms = [axiom for axiom in default_axioms() if axiom.name != "anonymity"]
    rules, elections = resolve_rules(RATED_RULES), list(Impartial(0.5, 10, 5, 0).elections(0, samples))

    def in_a_loop():
        return [
            sum(any(axiom.violations(rule, election)) for election in elections)
            for rule in rules
            for axiom in axioms
        ]

    expected, plain = timed(in_a_loop)
    rows, tuned = timed(lambda: rates(rules, axioms, samples=samples, workers=0, progress=False))
    assert [row.violations for row in rows] == expected
    print(
        f"rates of {len(rules)} rules × {len(axioms)} axioms on {samples} elections: {tuned:.1f} CPU s, "
        f"against {plain:.1f} in a loop ({plain / tuned:.1f}×), with the same counts"
    )


def profiles_speed():
    rules = default_rules()
    _, seconds = timed(size_profiles, rules, InlinePool(), 0, "standard")
    print(f"size profiles of {len(rules)} rules: {seconds:.1f} CPU-seconds")


def peak_megabytes(*words):
    """Of the largest process of the command, its workers included."""
    command = [sys.executable, "-m", "varvote", "sizes", *map(str, words)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def memory():
    rows = []
    for spec, counts in (("csa:q=0.9", (10**4, 10**6, 5 * 10**6)), ("mrc", (10**3, 10**4, 3 * 10**4))):
        peaks = [peak_megabytes("--rule", spec, "--samples", count) for count in counts]
        rows += [[spec, count, peak, peak / peaks[0]] for count, peak in zip(counts, peaks, strict=True)]
    print(tabulate(rows, ["rule", "samples", "peak MB", "× fewest samples"], floatfmt=".2f", intfmt=","))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000, help="elections for each loop")
    arguments = parser.parse_args()
    memory()  # first, since a child's peak starts from the size of this process
    print()
    speed(arguments.samples)
    print()
    rates_speed(max(1, arguments.samples // 50))
    profiles_speed()
