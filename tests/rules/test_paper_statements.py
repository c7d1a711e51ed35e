"""What the source paper states about its rules."""

from itertools import combinations

from hypothesis import assume, given
from hypothesis import strategies as st
from plain_rules import committees

from varvote import Election, get_rule
from varvote.strategies import elections

ELECTIONS = elections()


def winners(spec, election):
    return set(get_rule(spec)(election))


@given(ELECTIONS)
def test_0_ncsa_is_nav(election):
    assert winners("ncsa:q=0", election) == winners("nav", election)


@given(ELECTIONS)
def test_mv_is_the_largest_nav_winner(election):
    assert winners("mv", election) == winners("nav:pick=largest", election)


@given(ELECTIONS)
def test_uv_is_the_largest_0_t1_nav_winner(election):
    assert winners("uv", election) == winners("gnav:f=0,g=0,1,pick=largest", election)


@given(ELECTIONS)
def test_mrc_is_the_smallest_t1_0_nav_winner(election):
    assert winners("mrc", election) == winners("gnav:f=0,1,g=0,pick=smallest", election)


@given(ELECTIONS)
def test_mrc_is_the_smallest_unit_threshold_winner_when_anyone_approves_anything(election):
    assume(any(election.scores))
    assert winners("mrc", election) == winners("threshold:t=unit,pick=smallest", election)


@given(ELECTIONS)
def test_the_largest_csa_winner_is_the_av_winner(election):
    assert winners("csa:pick=largest", election) == winners("av", election)


@given(ELECTIONS)
def test_full_threshold_winners_are_top_scorers_with_the_same_approvers(election):
    (top,) = winners("av", election)
    alike = {
        s for s in committees(election.n_candidates, 1) if all(s <= v or not s & v for v in election.ballots)
    }
    assert winners("threshold:t=full", election) == {s for s in alike if s <= top}


@given(ELECTIONS)
def test_an_odd_majority_threshold_winner_still_wins_with_any_candidate_added(election):
    found = winners("threshold:t=maj", election)
    assert {s | {c} for s in found if len(s) % 2 for c in range(election.n_candidates)} <= found


@st.composite
def set_cover_instances(draw):
    """Sets that together hold every element."""
    sets = draw(st.lists(st.frozensets(st.integers(0, 4), min_size=1), min_size=2, max_size=5))
    return frozenset().union(*sets), sets, draw(st.integers(1, len(sets) - 1))


def can_cover(universe, sets, k):
    return any(frozenset().union(*chosen) == universe for chosen in combinations(sets, k))


@given(set_cover_instances())
def test_set_cover_reduces_to_mrc(instance):
    universe, sets, k = instance
    election = Election([{i for i, s in enumerate(sets) if u in s} for u in universe], len(sets))
    assert (get_rule("mrc")(election).least_size <= k) == can_cover(*instance)


@given(set_cover_instances())
def test_set_cover_reduces_to_the_majority_threshold(instance):
    universe, sets, k = instance
    real, fillers = set(range(len(sets))), set(range(len(sets), len(sets) + k))
    ballots = [fillers, real]
    ballots += [fillers - {f} | {i for i in real if u in sets[i]} for u in universe for f in fillers]
    winner = get_rule("threshold:t=maj")(Election(ballots, len(sets) + k)).one()
    assert all(2 * len(winner & ballot) >= len(winner) for ballot in ballots) == can_cover(*instance)


def test_the_largest_winner_is_not_capped_by_the_printed_big_m():
    election = Election([range(8), range(8), []], 8)
    assert len(get_rule("threshold:t=maj")(election).largest()) == 8
