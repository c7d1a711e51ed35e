"""The random elections, against their definitions and against prefsampling."""

import itertools
from collections import Counter
from functools import partial

import numpy as np
import pytest

from varvote import Election, InputError
from varvote.experiments.cultures import CULTURES, get_culture
from varvote.experiments.sources import Impartial, Resampled, Sampled, from_culture

REAL = Election([{0}, {0, 1}, set(), {2, 69}], 70, counts=[5, 3, 1, 1])


def draw(spec, count, voters, candidates):
    return get_culture(spec)(np.random.default_rng(1), (count, voters, candidates))


def features(approvals):
    """For each election, figures that show the length of ballots, and how voters and candidates cluster."""
    lengths, scores = approvals.sum(axis=2), approvals.sum(axis=1)
    first_two, last_two = approvals[:, 0] == approvals[:, 1], approvals[:, -1] == approvals[:, -2]
    alike = [first_two.sum(axis=1), first_two.all(axis=1), last_two.all(axis=1)]
    return np.column_stack([lengths.mean(1), lengths.var(1), scores.var(1), scores.max(1), *alike])


CENTRAL = {"phi": 0.3, "rel_size_central_vote": 0.4}
CUBE = {"num_dimensions": 3, "voters_positions": "uniform_cube", "candidates_positions": "uniform_cube"}


@pytest.mark.parametrize(
    ("spec", "name", "arguments"),
    [
        ("impartial:p=0.3", "impartial", {"p": 0.3}),
        ("resampling:phi=0.3,rel_size_central_vote=0.4", "resampling", CENTRAL),
        ("noise:phi=0.3,p=0.4", "noise", CENTRAL),
        ("noise:phi=0.3,p=0.4,distance=zelinka", "noise", {**CENTRAL, "distance": "ZELINKA"}),
        ("noise:phi=0.01,p=0.4,distance=jaccard", "noise", {**CENTRAL, "phi": 0.01, "distance": "JACCARD"}),
        ("urn:p=0.4,alpha=0.5", "urn", {"p": 0.4, "alpha": 0.5}),
        (
            "euclidean:voters_radius=0.4,candidates_radius=0.1,num_dimensions=3",
            "euclidean_vcr",
            {"voters_radius": 0.4, "candidates_radius": 0.1, **CUBE},
        ),
        (
            "euclidean-threshold:threshold=1.5,num_dimensions=3",
            "euclidean_threshold",
            {"threshold": 1.5, **CUBE},
        ),
        (
            "euclidean-constant-size:p=0.4,num_dimensions=3",
            "euclidean_constant_size",
            {"rel_num_approvals": 0.4, **CUBE},
        ),
    ],
)
def test_a_culture_has_the_distribution_of_prefsampling(spec, name, arguments):
    oracle = pytest.importorskip("prefsampling.approval")
    if "distance" in arguments:
        arguments = {**arguments, "distance": oracle.SetDistance[arguments["distance"]]}
    n, m, count = 8, 6, 700
    if "voters_positions" in arguments:  # with one seed, it would put candidates where the voters are
        rng = np.random.default_rng(2)
        places = [
            {"voters_positions": rng.random((n, 3)), "candidates_positions": rng.random((m, 3))}
            for _ in range(count)
        ]
    else:
        places = [{}] * count
    samples = [
        getattr(oracle, name)(n, m, **{**arguments, **places[seed]}, seed=seed) for seed in range(count)
    ]
    theirs = features(np.array([[[c in ballot for c in range(m)] for ballot in s] for s in samples]))
    ours = features(draw(spec, 10 * count, n, m))
    error = ours.std(axis=0) * np.sqrt(1.1 / count)
    assert (abs(ours.mean(axis=0) - theirs.mean(axis=0)) <= 4 * error + 1e-9).all()


DISTANCES = {
    "hamming": lambda a, b: len(a ^ b),
    "jaccard": lambda a, b: 1 - len(a & b) / len(a | b),
    "zelinka": lambda a, b: max(len(a), len(b)) - len(a & b),
    "bunke_shearer": lambda a, b: 1 - len(a & b) / max(len(a), len(b)),
}


@pytest.mark.parametrize("distance", DISTANCES)
def test_noise_gives_each_ballot_its_probability_by_the_definition(distance):
    (approvals,) = draw(f"noise:phi=0.2,p=0.4,distance={distance}", 1, 40_000, 5)
    seen = Counter(frozenset(np.flatnonzero(ballot).tolist()) for ballot in approvals)
    ballots = [frozenset(b) for size in range(6) for b in itertools.combinations(range(5), size)]
    central = max(ballots, key=seen.__getitem__)
    weights = np.array([0.2 ** DISTANCES[distance](ballot, central) for ballot in ballots])
    expected = 40_000 * weights / weights.sum()
    assert len(central) == 2
    assert (abs([seen[ballot] for ballot in ballots] - expected) < 4.5 * np.sqrt(expected)).all()


@pytest.mark.parametrize(
    "spec",
    ["resampling:phi=0,p=0.29", "noise:phi=0,p=0.29,distance=jaccard", "euclidean-constant-size:p=0.29"],
)
def test_a_share_of_the_candidates_is_exact(spec):
    assert (draw(spec, 3, 4, 100).sum(axis=2) == 29).all()


@pytest.mark.parametrize(
    "spec",
    [
        "impartial:p=nan",
        "impartial:p=1.1",
        "urn:alpha=inf",
        "urn:alpha=-1",
        "noise:distance=far",
        "noise:p=0.1,rel_size_central_vote=0.2",
        "euclidean-threshold:threshold=0.5",
        "euclidean:num_dimensions=0",
        "euclidean:p=0.5",
        "mallows",
    ],
)
def test_a_wrong_culture_is_refused(spec):
    with pytest.raises(InputError):
        get_culture(spec)


def coin_flips(voters, candidates, seed):
    return np.random.default_rng(seed).random((voters, candidates)) < 0.5


SOURCES = {
    **{name: partial(from_culture, culture, 7, 5) for name, culture in CULTURES.items()},
    "wide": partial(Impartial, 0.5, 3, 70),
    "tiny": partial(from_culture, get_culture("noise:distance=jaccard"), 1, 1),
    "resampled": partial(Resampled, REAL, 6),
    "grouped": partial(Resampled, REAL, 10**7),
    "sampler": partial(Sampled, coin_flips, 7, 5),
}


@pytest.mark.parametrize("make", SOURCES.values(), ids=SOURCES)
def test_any_stretch_gives_the_same_elections_as_scores_and_as_ballots(make):
    source = make(3)
    whole = list(source.elections(0, 130))
    assert list(make(3).elections(95, 112)) == whole[95:112]
    assert list(make(4).elections(0, 130)) != whole
    recounted = [Election(list(e.tally), e.n_candidates, list(e.tally.values())).scores for e in whole]
    assert recounted == [e.scores for e in whole]
    assert list(map(tuple, source.scores(95, 130).tolist())) == recounted[95:]
    assert {(e.n_voters, e.n_candidates) for e in whole} == {(source.voters, source.candidates)}


def test_ballots_drawn_from_their_scores_are_independent_coin_flips():
    seen = Counter(election._masks for election in Impartial(0.3, 2, 2, 0).elections(0, 6000))
    assert len(seen) == 16
    for masks, count in seen.items():
        approvals = sum(map(int.bit_count, masks))
        expected = 6000 * 0.3**approvals * 0.7 ** (4 - approvals)
        assert abs(count - expected) < 4 * expected**0.5


@pytest.mark.parametrize("voters", [200, 20_000])
def test_resampling_draws_voters_and_not_distinct_ballots(voters):
    shares = Resampled(REAL, voters, 0).scores(0, 200).mean(axis=0) / voters
    assert shares == pytest.approx(np.array(REAL.scores) / 10, abs=0.01)
