"""The axioms that must search among committees or groups, where they cannot try them all."""

import plain_axioms
import pytest
from plain_solving import drawn

from varvote import HELD, Election, LimitReached, Outcome, get_axiom, get_rule
from varvote.axioms import _cohesion
from varvote.core.scope import Scope
from varvote.search.trials.driver import try_axiom

SEARCHING = ["pareto", "agreement-ejr", "agreement-jr", "proportionality"]
UNBOUNDED = [*SEARCHING, "superset-monotonicity", "subset-monotonicity", "participation", "cancellation"]


def electing(committee):
    return lambda election: Outcome([committee])


def findings(axiom, rule, election):
    return list(get_axiom(axiom)(rule, election))


@pytest.mark.parametrize("axiom", SEARCHING)
def test_any_committee_is_judged_as_the_definition_judges_it(axiom):
    verdicts = set()
    for place, election in enumerate(drawn(axiom, 150, (2, 8), (1, 4))):
        m = election.n_candidates
        everyone = frozenset(range(m))
        committee = everyone - election.ballots[0] ^ {c for c in range(m) if place % (c + 2) == 0}
        expected = plain_axioms.violated(axiom, lambda m, e: {committee}, m, election.ballots)  # noqa: B023
        crowd = Election(election.ballots, m, [10**9 + 7] * election.n_voters)
        for voters in election, crowd:
            assert (
                any(found is not HELD for found in findings(axiom, electing(committee), voters)) == expected
            )
        verdicts.add(expected)
    assert verdicts == {True, False}


def test_a_neglected_group_is_found_among_64_candidates():
    """A quarter of the voters agree on 16 candidates only, and each gets their way on 15 of the others."""
    minority = [{*range(16), *range(16, 64)} - set(range(start, start + 15)) for start in (16, 31, 46)]
    election = Election([set(), *minority], 64, counts=[9000, 1000, 1000, 1000])
    (violation,) = findings("agreement-ejr", electing(set()), election)
    assert "3,000 of the 12,000 voters" in violation.explanation and "is 16" in violation.explanation
    assert findings("agreement-ejr", electing({0}), election) == [HELD]


def test_a_search_for_groups_that_is_cut_short_never_counts_as_held(monkeypatch):
    monkeypatch.setattr(_cohesion, "_MOST_STANCES_COUNTED", 0)
    election = Election([{c, (c + 1) % 6, (c + 2) % 6, (c + 3) % 6} for c in range(6)], 6)
    with pytest.raises(LimitReached, match="too many groups"):
        findings("agreement-ejr", electing(set()), election)


@pytest.mark.parametrize("axiom", UNBOUNDED)
def test_an_enormous_tie_is_sampled_or_settled_at_once(axiom):
    """2^64 committees tie. Only three of these axioms can ask the outcome about all of them at a stroke."""
    election = Election([range(32), range(32, 64)], 64, counts=[5000, 5000])
    trial = try_axiom(get_axiom(axiom), get_rule("nav"), election, Scope(limit=6, interchangeable=True), None)
    assert trial.limit_reached is None
    assert trial.sampled == (axiom not in ("agreement-jr", "cancellation", "participation"))
    assert bool(trial.violations) or axiom != "agreement-jr"
