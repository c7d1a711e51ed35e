"""Regions may settle a margin only where trying every vector of scores gives the same."""

import builtins
import random
from fractions import Fraction
from itertools import product

import pytest

from varvote import Election, get_rule, rule
from varvote.explaining.edits import nested_election, shifted, size_of
from varvote.explaining.observer import Observer
from varvote.explaining.regions import cover

VOTERS, CANDIDATES = 11, 3
LIKE = Election([()], CANDIDATES, counts=[VOTERS])
TERMS = [
    "s", "s", "n - s", "max(scores)", "min(scores)", "sorted(scores)[1]", "sorted(scores)[-1]",
    "sum(scores) - s", "abs(s - scores[0])", "2 * s", "Fraction(2, 3) * max(scores)", "max(s, 4)",
    "scores[2]",
]  # fmt: skip


def generated_rule(rng):
    def test():
        compare = rng.choice(["<", "<=", ">", ">=", "==", "!="])
        if rng.random() < 0.2:
            return f"s / n {rng.choice(['<', '>='])} {rng.choice([0.3, 5 / 11, 0.75])}"
        return f"{rng.choice(TERMS)} {compare} {rng.choice([*TERMS, '5', '6.5'])} * 1"

    condition = f"{test()} {rng.choice(['and', 'or'])} {test()}"
    names = {"Fraction": Fraction}
    exec(
        "def generated(election):\n"
        "    scores, n = election.scores, election.n_voters\n"
        f"    return {{c for c, s in enumerate(scores) if {condition}}}",
        names,
    )
    return rule(names["generated"])


def plain_margin(chosen, scores):
    before = chosen(nested_election(LIKE, scores))
    distances = (
        sum(abs(new - old) for new, old in zip(other, scores, strict=True))
        for other in product(range(VOTERS + 1), repeat=CANDIDATES)
        if chosen(nested_election(LIKE, other)) != before
    )
    return min(distances, default=VOTERS * CANDIDATES + 1)


@pytest.mark.parametrize("seed", range(40))
def test_regions_agree_with_trying_all_scores(seed):
    rng = random.Random(seed)
    chosen = generated_rule(rng)
    scores = tuple(rng.randint(0, VOTERS) for _ in range(CANDIDATES))
    truth = plain_margin(chosen, scores)
    observer = Observer(chosen, nested_election(LIKE, scores), seed=0)
    assert cover(observer, truth - 1, most_regions=500).complete
    if truth <= VOTERS * CANDIDATES:
        change = cover(observer, truth, most_regions=500).change
        assert size_of(change) == truth
        assert chosen(nested_election(LIKE, shifted(scores, change))) != observer.outcome


KIND = type
SPECIAL = {7}


def by_isinstance(election):
    return {0} if election.scores[1] * isinstance(election.scores[1], int) > 6 else set()


def by_an_alias_of_type(election):
    return {0} if KIND(election.scores[1]) == KIND(0) and election.scores[1] > 6 else set()


def by_a_default_argument(election):
    def is_plain(score, kind=KIND):
        return kind(score) == kind(0)

    return {0} if is_plain(election.scores[1]) and election.scores[1] > 6 else set()


def by_a_caught_error(election):
    try:
        return {0} if election.scores[1] // 7 else set()
    except TypeError:
        return set()


def by_identity(election):
    seven = 7
    return {0} if election.scores[1] is seven else set()


def by_hashing(election):
    return {0} if election.scores[1] in SPECIAL else set()


def by_text(election):
    return {0} if f"{election.scores[1]}" == "7" else set()


def by_a_special_method(election):
    return set() if (7).__gt__(election.scores[1]) else {0}


def by_indexing(election):
    return [set(), {0}][min(len("x" * election.scores[1]) // 7, 1)]


@pytest.mark.parametrize(
    "function",
    [
        by_isinstance, by_an_alias_of_type, by_a_default_argument, by_a_caught_error, by_identity, by_hashing,
        by_text, by_a_special_method, by_indexing,
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:NotImplemented should not")
def test_a_rule_that_could_tell_a_traced_score_from_a_number_is_not_covered(function):
    chosen, scores = get_rule(function), (9, 2, 0)
    assert chosen(nested_election(LIKE, (9, 7, 0))) != chosen(nested_election(LIKE, scores))
    real = sorted, max, min
    assert not cover(Observer(chosen, nested_election(LIKE, scores), seed=0), 5, most_regions=50).complete
    assert (builtins.sorted, builtins.max, builtins.min) == real
