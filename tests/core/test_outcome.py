"""Compact families against plain sets of committees."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain_rules import committees

from varvote import InputError, LimitReached, Outcome

M = 9
SCORES = st.lists(st.sampled_from([1, 1, 1, 1, 1, 0, 2]), min_size=M, max_size=M)
CANDIDATE = st.integers(0, M - 1)


@st.composite
def families(draw):
    scores, sizes = draw(SCORES), draw(st.sets(st.integers(0, M), min_size=1) | st.just(set(range(2, 7))))
    plain = {
        s
        for s in committees(M)
        if len(s) in sizes and all(scores[a] >= scores[b] for a in s for b in range(M) if b not in s)
    }
    return draw(st.sampled_from([Outcome.top(scores, sizes)] * 3 + [Outcome(plain)])), plain


@given(families(), st.frozensets(CANDIDATE))
def test_summaries(family, ballot):
    outcome, plain = family
    ordered = sorted(plain, key=lambda s: (len(s), sorted(s)))
    assert list(outcome) == ordered
    assert {outcome._nth(rank) for rank in range(outcome.count())} == plain
    assert (outcome.count(), outcome.smallest(), len(outcome.largest())) == (
        len(plain),
        ordered[0],
        len(ordered[-1]),
    )
    assert (outcome.always, outcome.ever) == (frozenset.intersection(*plain), frozenset.union(*plain))
    assert (ballot in outcome) == (ballot in plain)
    assert outcome.distances(ballot) == (
        min(len(s ^ ballot) for s in plain),
        max(len(s ^ ballot) for s in plain),
    )
    assert outcome == Outcome(plain)
    assert hash(outcome) == hash(Outcome(plain))


@given(families(), CANDIDATE, st.permutations(range(M)))
def test_related_families(family, c, order):
    outcome, plain = family
    assert (
        set(outcome.holding(c)) == {s for s in plain if c in s}
        if outcome.holding(c)
        else c not in outcome.ever
    )
    assert outcome.lacking(c) == Outcome(s for s in plain if c not in s)
    assert outcome.of_size(c) == Outcome(s for s in plain if len(s) == c)
    assert outcome.renamed(order) == Outcome({order[x] for x in s} for s in plain)
    assert outcome.complemented(M) == Outcome(set(range(M)) - s for s in plain)
    assert outcome.cloned(c, M) == Outcome(s | {M} if c in s else s for s in plain)


@given(families(), families())
def test_comparisons(one, other):
    assert set(one[0] & other[0]) == one[1] & other[1]
    assert (one[0] <= other[0], one[0] == other[0]) == (one[1] <= other[1], one[1] == other[1])
    assert one[0].outside(other[0]) in (one[1] - other[1] or [None])


def test_an_enormous_tie_answers_at_once_and_says_when_it_is_cut_off():
    outcome = Outcome.choosing([], range(60))
    assert (outcome.count(), outcome.one(), len(outcome.largest()), {1, 59} in outcome) == (
        2**60,
        set(),
        60,
        True,
    )
    assert outcome.outside(Outcome.choosing([], range(59))) >= {59}
    assert outcome.first(2) == ([set(), {0}], False)
    assert "cut off" in repr(outcome)
    with pytest.raises(LimitReached, match="too many to list"):
        list(outcome)


def test_choosing_a_fixed_number():
    assert list(Outcome.choosing([5], range(3), take=2)) == [{5, *pair} for pair in combinations(range(3), 2)]


def test_a_candidate_is_not_mistaken_for_a_committee():
    with pytest.raises(InputError, match="whole committee"):
        assert 1 in Outcome([{1}])


@pytest.mark.parametrize("name", ["optimal", "value", "always", "least_size", "anything"])
def test_an_outcome_cannot_be_changed(name):
    outcome = Outcome([{0}])
    with pytest.raises(AttributeError, match="cannot be changed"):
        setattr(outcome, name, None)
    with pytest.raises(AttributeError, match="cannot be changed"):
        delattr(outcome, name)
