"""The committee scans against plain numpy and abcvoting, on the paper's elections: 20 candidates, p = 1/2.

Run: python benchmarks/scan.py. Both sides of a pair get the same elections, in turns, and must agree.
"""

import argparse
import time

import numpy as np
from tabulate import tabulate

from varvote import Election, get_rule

M = 20
COMMITTEES = np.arange(1 << M, dtype=np.uint32)
SIZES = np.bitwise_count(COMMITTEES)
NEEDED = (SIZES + 1) // 2
MRC, GREEDY, MAJORITY = map(get_rule, ["mrc", "greedy-mrc", "threshold:t=maj"])
SMALLEST, LARGEST = (get_rule("threshold:t=maj", pick=pick) for pick in ("smallest", "largest"))


def elections(rng, voters, count):
    draws = rng.random((count, voters, M)) < 0.5
    return [Election([row.nonzero()[0].tolist() for row in draw], M) for draw in draws]


def majority_sizes(election):
    outcome = MAJORITY(election)
    return outcome.least_size, outcome.greatest_size


def plain_majority_sizes(election):
    satisfied = np.zeros(1 << M, np.uint8)
    for ballot in election.ballots:
        satisfied += np.bitwise_count(COMMITTEES & sum(1 << c for c in ballot)) >= NEEDED
    winners = SIZES[1:][satisfied[1:] == satisfied[1:].max()]
    return winners.min(), winners.max()


def cover_size(election):
    return MRC(election).least_size


def abcvoting_cover_size(election):
    from abcvoting import abcrules
    from abcvoting.preferences import Profile

    ballots = [ballot for ballot in election.ballots if ballot]
    profile = Profile(M)
    profile.add_voters(list(map(list, ballots)))
    for size in range(1, M + 1):
        (committee,) = abcrules.compute("cc", profile, size, algorithm="branch-and-bound", resolute=True)
        if all(ballot & set(committee) for ballot in ballots):
            return size


def four_rules(election):
    picks = SMALLEST(election).least_size, LARGEST(election).least_size
    return cover_size(election), len(GREEDY(election).one()), picks


def timed(function, sample):
    """The answers, and the CPU milliseconds for each."""
    start = time.process_time()
    answers = list(map(function, sample))
    return answers, 1000 * (time.process_time() - start) / len(sample)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    rounds, rng, rows = parser.parse_args().rounds, np.random.default_rng(0), []
    timed(four_rules, elections(rng, 100, 300))  # fills the tables, as a run's first elections do
    abcvoting_cover_size(elections(rng, 5, 1)[0])
    pairs = [
        ("threshold:t=maj", majority_sizes, "plain numpy", plain_majority_sizes, 20, 40),
        ("threshold:t=maj", majority_sizes, "plain numpy", plain_majority_sizes, 100, 40),
        ("mrc", cover_size, "abcvoting", abcvoting_cover_size, 20, 20),
        ("mrc", cover_size, "abcvoting", abcvoting_cover_size, 100, 200),
    ]
    for rule, ours, peer, theirs, voters, target in pairs:
        mine = other = 0
        for _ in range(rounds):
            sample = elections(rng, voters, 100)
            answers, our_time = timed(ours, sample)
            expected, their_time = timed(theirs, sample[: 200 // voters])
            assert answers[: len(expected)] == expected, f"{rule} and {peer} disagree"
            mine, other = mine + our_time / rounds, other + their_time / rounds
        rows.append([rule, voters, mine, peer, other, f"{other / mine:.0f}×", f"{target}×"])
    print(tabulate(rows, ["rule", "voters", "ms", "peer", "peer's ms", "ratio", "target"], floatfmt=".2f"))
    for voters in (20, 100):
        _, each = timed(four_rules, elections(rng, voters, 100 * rounds))
        print(f"mrc, greedy-mrc and both majority picks, {voters} voters: {each:.2f} ms an election")


if __name__ == "__main__":
    main()
