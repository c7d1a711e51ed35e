import random
from fractions import Fraction

import pytest

from varvote import Election, get_rule, rule
from varvote.explaining.chances import find_chances
from varvote.explaining.observer import Observer
from varvote.explaining.patterns import Kind, Pattern
from varvote.explaining.reasons import find_reason

SCORES = [83, 170, 44, 161, 102, 9, 95, 31]
VOTERS = 200


def dealt(scores):
    rng = random.Random(1)
    approvers = [set(rng.sample(range(VOTERS), score)) for score in scores]
    return Election([{c for c, who in enumerate(approvers) if v in who} for v in range(VOTERS)], len(scores))


ELECTION = dealt(SCORES)


def reason_for(chosen):
    return find_reason(Observer(get_rule(chosen), ELECTION, seed=0))


def within_twenty(election):
    return {c for c, score in enumerate(election.scores) if max(election.scores) - score <= 20}


def counts_for_itself(election):
    return {c for c in range(election.n_candidates) if sum(c in v for v in election.ballots) >= 90}


@pytest.mark.parametrize(
    ("chosen", "pattern"),
    [
        ("mv", Pattern(Kind.QUOTA, 100)),
        ("nav", Pattern(Kind.ABOVE_QUOTA, 100)),
        ("size-priority:size=3", Pattern(Kind.TOP_WITH_TIES, 3)),
        ("first-gap:k=10", Pattern(Kind.FIRST_GAP, 10)),
        ("largest-gap", Pattern(Kind.LARGEST_GAP)),
        ("mean", Pattern(Kind.ABOVE_MEAN)),
        ("first-majority", Pattern(Kind.HALF_OF_APPROVALS)),
        ("top-share:share=55%", Pattern(Kind.SHARE_OF_LEADER, Fraction(11, 20))),
        (within_twenty, Pattern(Kind.NEAR_LEADER, 20)),
        (counts_for_itself, Pattern(Kind.QUOTA, 90)),
    ],
)
def test_a_pattern_is_read_from_what_the_rule_does(chosen, pattern):
    reason = reason_for(chosen)
    assert (reason.pattern, reason.everywhere) == (pattern, True)


def test_a_name_counts_for_nothing():
    impostor = rule(name="mv")(within_twenty)
    assert reason_for(impostor).pattern.kind is Kind.NEAR_LEADER


def test_a_quota_with_a_cap_is_a_quota_only_nearby():
    def capped(election):
        scores = election.scores
        return {c for c, s in enumerate(scores) if s >= 160 and sum(t >= s for t in scores) <= 5}

    reason = reason_for(capped)
    assert (reason.pattern, reason.everywhere) == (Pattern(Kind.QUOTA, 160), False)


def test_a_quota_that_differs_for_one_candidate_is_not_stated():
    def favours_the_last(election):
        return {c for c, score in enumerate(election.scores) if score >= 100 - 2 * (c == 7)}

    reason = reason_for(favours_the_last)
    assert reason.pattern is None
    assert (reason.to_enter, reason.to_stay) == ((6, 100), (4, 100))


def test_chances_match_the_binomial_law_and_repeat_with_their_seed():
    election = Election([{0}, {1}], 2, counts=[3, 1])

    def chances(chosen, seed):
        return find_chances(Observer(get_rule(chosen), election, seed), 2000)

    nav = chances("nav", 0)
    # Of four voters who each approve with probability 3/4: at least three, and at least two.
    assert nav.wins[0] / 2000 == pytest.approx(189 / 256, abs=0.03)
    assert nav.wins_or_ties[0] / 2000 == pytest.approx(243 / 256, abs=0.02)
    assert nav == chances("nav", 0) and nav.wins != chances("nav", 1).wins

    def by_ballots(election):
        return {c for c in (0, 1) if sum(c in ballot for ballot in election.ballots) >= 3}

    assert chances(by_ballots, 0).wins == nav.wins
