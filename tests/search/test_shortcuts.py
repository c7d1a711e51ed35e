"""Each shortcut is withdrawn when a later call contradicts it, and nothing that was seen is lost."""

from dataclasses import replace
from itertools import count

import pytest
from faulty_rules import top

from varvote import HELD, Election, Violation, audit, axiom, changes, get_axiom, get_rule
from varvote.search.cells import Counterexample
from varvote.search.engine.efforts import EFFORTS
from varvote.search.engine.later import minimised
from varvote.search.engine.run import search
from varvote.search.trials.counterexamples import verified
from varvote.search.trials.driver import Witness
from varvote.workers.pool import InlinePool

SMALL = replace(EFFORTS["quick"], further=(0,) * 5, thinnest=0)


def searched(rule, *axioms, effort=SMALL):
    return search([get_rule(rule)], list(map(get_axiom, axioms)), InlinePool(), effort)


def test_minimality_says_what_it_assumed():
    def nobody_at_seven(election):
        return (
            set() if len(election.tally) and election.n_voters + election.n_candidates == 7 else top(election)
        )

    [small], [large] = searched("av", "majority"), searched(nobody_at_seven, "non-emptiness")
    assert (small.counterexample.minimal, small.counterexample.assumes) == (True, ())
    assert (large.counterexample.minimal, large.counterexample.assumes) == (True, ("anonymous", "neutral"))
    assert Counterexample.from_json(large.counterexample.to_json()) == large.counterexample


def test_an_order_that_matters_only_in_changed_elections_is_found_out():
    def tripled_is_empty(election):
        """No starting election is this large, but the representative of a tripled one is."""
        masks = [sum(1 << c for c in ballot) for ballot in election.ballots]
        is_odd = election.n_voters == 12 and election.n_candidates == 2 and len(set(masks)) > 1
        return set() if is_odd and masks == sorted(masks) else top(election)

    homogeneity, anonymity = searched(tripled_is_empty, "homogeneity", "anonymity")
    assert (homogeneity.verdict, homogeneity.evidence["assumes"]) == ("holds", [])
    assert anonymity.verdict == "violated"


def test_an_axiom_with_a_favourite_voter_gets_no_claim_from_renamed_elections():
    @axiom
    def last_voter_may_leave(rule, election):
        if election.n_voters > 1:
            rule(changes.departures(election)[-1].election)
        yield HELD

    @axiom
    def any_voter_may_leave(rule, election):
        for change in changes.departures(election):
            yield HELD if rule(change.election) else Violation("No winner.", change)

    lopsided, fair = searched("mrc", last_voter_may_leave, any_voter_may_leave)
    assert (lopsided.evidence["complete_to"], lopsided.evidence["assumes"]) == (6, [])
    assert (fair.evidence["complete_to"], fair.evidence["assumes"]) == (7, ["anonymous", "neutral"])


def test_a_false_promise_that_scores_suffice_is_withdrawn():
    @axiom(scores_suffice=True)
    def no_two_rivals(rule, election):
        singles = {ballot for ballot in election.tally if len(ballot) == 1}
        yield Violation("Rivals.") if election.n_voters >= 4 and len(singles) > 1 else HELD

    [cell] = searched("av", no_two_rivals)
    found = cell.counterexample
    assert (found.candidates, found.election.n_voters, found.minimal, found.assumes) == (2, 4, True, ())


def test_a_violation_that_does_not_repeat_is_an_error():
    calls = count()

    @axiom
    def fickle(rule, election):
        yield Violation("Once.") if next(calls) == 40 else HELD

    [cell] = searched("av", fickle)
    assert (cell.verdict, cell.error["kind"]) == ("error", "inconsistent")
    calls = count(40)
    assert audit(Election([{0}], 1), "av", fickle, workers=0)[0].verdict == "untested"


def tie_check(rule, election):
    if rule(election).tied:
        return Violation("A tie.")
    yield HELD


def tie_finding(rule, election):
    return Violation("A tie.") if rule(election).tied else HELD


def through_a_helper(rule, election):
    yield from tie_check(rule, election)


def forgets_to_yield(rule, election):
    if rule(election).tied:
        Violation("A tie.")
    yield HELD


def forgets_a_helpers_finding(rule, election):
    tie_finding(rule, election)
    yield HELD


def returns_false(rule, election):
    yield HELD
    return not rule(election).tied and None


def makes_one_in_advance(rule, election):
    complaint = Violation("No winner.")
    yield HELD if rule(election) else complaint


@pytest.mark.parametrize(
    ("function", "verdict"),
    [
        (tie_check, "violated"),
        (tie_finding, "violated"),
        (through_a_helper, "error"),
        (forgets_to_yield, "error"),
        (forgets_a_helpers_finding, "error"),
        (returns_false, "error"),
        (makes_one_in_advance, "holds"),
    ],
)
def test_a_violation_that_is_not_yielded_is_not_lost(function, verdict):
    assert searched("nav", function, effort=replace(SMALL, complete=5, labelled=5))[0].verdict == verdict
    assert audit(Election([{0}, set()], 1), "nav", function, workers=0)[0].verdict == verdict


@pytest.mark.parametrize("chair", [0, -1, 2])
@pytest.mark.parametrize("times", [1, 400])
def test_an_audit_notices_an_order_that_matters_only_after_a_change(chair, times):
    def casting_vote(election):
        leaders = top(election)
        return leaders if len(leaders) == 1 else leaders & election.ballots[chair] or leaders

    ballots = [{0}, {0}, {0}, {1}, {1}] + [{0, 1}, {0, 1}] * (times - 1)
    election = Election(ballots, 2)
    expected = any(get_axiom("independence").violations(get_rule(casting_vote), election))
    [cell] = audit(election, casting_vote, "independence", workers=0)
    assert (cell.verdict == "violated") == expected
    assert expected or cell.evidence["assumes"] == []


def test_a_later_counterexample_is_made_the_smallest():
    rule, majority = get_rule("av"), get_axiom("majority")
    [cell] = search([rule], [majority], InlinePool(), SMALL)
    large = verified(rule, majority, Witness(Election([{0, 1}, {1}], 3, counts=[4, 2])), False)
    [again] = minimised([replace(cell, counterexample=large)], [rule], [majority], InlinePool(), SMALL)
    assert (again.counterexample.election.scores, again.counterexample.minimal) == ((2, 3), True)


def test_a_large_election_is_written_with_counts():
    rule, majority = get_rule("av"), get_axiom("majority")
    found = verified(rule, majority, Witness(Election([{0, 1}, {1}], 2, counts=[10**12, 1])), False)
    assert found.to_json()["counts"] == found.to_json()["steps"][0]["counts"] == [10**12, 1]
    assert Counterexample.from_json(found.to_json()) == found
