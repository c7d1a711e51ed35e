"""Which culture fails the axioms about as often as real ballots do? This is why reports use the one they do.

Small elections are cut from real files, by drawing candidates and voters at random. The table gives, for each
culture, how far its rates lie from the mean of the files' rates, over the pairs of a rule and an axiom that
fail somewhere. The last line is the yardstick: how far one real file lies from the mean of the others.

Run: python benchmarks/cultures.py [FILE …]. By default it reads six public files from ../shared/data.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
from tabulate import tabulate

import varvote
from varvote.core.catalogue import default_axioms
from varvote.experiments.cell_rates import CANDIDATES, CULTURE, VOTERS

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
# Those in which voters approved freely among a short list.
FILES = (
    "00026-00000001.cat",
    "00033-00000002.cat",
    "Netherlands_Assen_2024.pb",
    "US_Seattle_2019_District_3.pb",
    "polis_brexit_participants-votes.csv",
    "voter_autrement_2017_approval.csv",
)
CULTURES = (
    CULTURE,
    "impartial",
    "impartial:p=0.25",
    "resampling",
    "urn:p=0.25,alpha=0.05",
    "euclidean:voters_radius=0.35",
)
FEW_RULES = ("av", "mv", "mrc", "first-majority", "largest-gap", "ncsa:q=0.5", "minimax", "net-sav")
# These need the most changes, and a sample of those would measure the sample.
COSTLY = ("anonymity", "neutrality", "consistency", "strategyproofness", "superset-monotonicity")


def cut_from(path):
    with warnings.catch_warnings(action="ignore"):
        election = varvote.read(path)
    approvals = np.array([[c in ballot for c in range(election.n_candidates)] for ballot in election.tally])
    shares = np.array(list(election.tally.values())) / election.n_voters

    def sampler(voters, candidates, seed):
        rng = np.random.default_rng(seed)
        ballots = approvals[rng.choice(len(shares), voters, p=shares)]
        return ballots[:, rng.choice(election.n_candidates, candidates, replace=False)]

    return sampler


def measured(culture, rules, samples):
    axioms = [axiom for axiom in default_axioms() if axiom.name not in COSTLY]
    shape = {"candidates": CANDIDATES, "voters": VOTERS}
    rows = varvote.rates(rules, axioms, culture=culture, samples=samples, progress=False, **shape)
    return np.array([row.rate for row in rows])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=[DATA / name for name in FILES])
    parser.add_argument("--full", action="store_true", help="every rule, not eight")
    parser.add_argument("--samples", type=int, default=80)
    arguments = parser.parse_args()
    rules = None if arguments.full else FEW_RULES
    real = np.array([measured(cut_from(path), rules, arguments.samples) for path in arguments.files])
    drawn = {culture: measured(culture, rules, arguments.samples) for culture in CULTURES}
    failing = np.array([*real, *drawn.values()]).any(axis=0)

    def distances(rates, files):
        gaps = np.abs(rates - files.mean(axis=0))[failing]
        return [100 * gaps.mean(), 100 * np.quantile(gaps, 0.9)]

    table = [[culture, *distances(rates, real)] for culture, rates in drawn.items()]
    if len(real) > 1:
        others = [distances(rates, np.delete(real, place, axis=0)) for place, rates in enumerate(real)]
        table.append(["one real file against the others", *np.mean(others, axis=0)])
    print(f"{failing.sum()} pairs, {arguments.samples} elections of {CANDIDATES} × {VOTERS} each")
    print(tabulate(table, ["culture", "mean gap, points", "90th percentile"], floatfmt=".1f"))


if __name__ == "__main__":
    main()
