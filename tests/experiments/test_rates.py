import json
import math
import random
import time
from fractions import Fraction
from functools import cache, partial
from itertools import product

import faulty_rules
import plain_axioms
import plain_rules
import pytest

import varvote
from varvote import HELD, Election, InputError, LimitReached, Violation, axiom, changes, get_rule
from varvote.core.catalogue import default_axioms
from varvote.experiments.sources import Impartial
from varvote.experiments.statistics import share_interval

rates = partial(varvote.rates, workers=0, progress=False, samples=40)


def chance_of(hits, samples, share):
    return math.comb(samples, hits) * share**hits * (1 - share) ** (samples - hits)


def test_nav_ties_as_often_as_the_binomial_says():
    exact = 1 - (1 - Fraction(math.comb(10, 5), 2**10)) ** 4
    assert round(float(exact), 3) == 0.677
    (row,) = rates("nav", "resoluteness", candidates=4, voters=10, samples=4000)
    assert row.low < exact < row.high and row.high - row.low < 0.03
    assert (row.samples, row.lower_bound) == (4000, False)


def test_the_interval_holds_the_rate_over_every_election():
    ballots = plain_rules.committees(3)
    plain = cache(plain_rules.CATALOGUE["first-majority"])
    for row in rates("first-majority", ["independence", "coverage"], candidates=3, voters=3, samples=600):
        verdicts = [plain_axioms.violated(row.axiom, plain, 3, e) for e in product(ballots, repeat=3)]
        assert row.low < sum(verdicts) / len(verdicts) < row.high


def scores_until_a_tie(election):
    """Reads a ballot only where the two leaders tie, so most starting elections do not show that it can."""
    leaders = faulty_rules.top(election)
    return (len(leaders) == 2 and leaders & election.ballots[-1]) or leaders


@pytest.mark.parametrize(
    "rule",
    [
        "next:k=2",
        "greedy-mrc",
        faulty_rules.dictator,
        faulty_rules.lowest_index_wins_ties,
        scores_until_a_tie,
    ],
)
def test_each_election_is_judged_as_the_plain_definition_judges_it(rule):
    rule = get_rule(rule)
    plain = cache(lambda m, ballots: set(rule(Election(ballots, m))))
    elections = list(Impartial(0.5, 4, 3, 0).elections(0, 25))
    for row in rates(rule, default_axioms(), candidates=3, voters=4, samples=25):
        violated = [e for e in elections if plain_axioms.violated(row.axiom, plain, 3, e.ballots)]
        assert (row.violations, row.lower_bound) == (len(violated), False), row.axiom
        assert (row.example.election if row.example else None) == next(iter(violated), None)


@pytest.mark.parametrize("samples", [1, 7, 40])
def test_the_interval_is_clopper_and_pearsons_and_never_covers_too_little(samples):
    intervals = [share_interval(hits, samples) for hits in range(samples + 1)]
    assert intervals[0] == pytest.approx((0, 1 - 0.025 ** (1 / samples)))
    assert intervals[-1] == pytest.approx((0.025 ** (1 / samples), 1))
    for hits, (low, _) in enumerate(intervals[1:], 1):
        assert sum(chance_of(k, samples, low) for k in range(hits, samples + 1)) == pytest.approx(0.025)
    for share in (step / 200 for step in range(201)):
        covering = [hits for hits, (low, high) in enumerate(intervals) if low <= share <= high]
        assert sum(chance_of(hits, samples, share) for hits in covering) >= 0.95


def test_sampled_changes_give_a_lower_bound_whose_interval_holds_the_true_rate():
    options = {"candidates": 3, "voters": 9, "samples": 25}
    (quick,) = rates("first-majority", "consistency", effort="quick", **options)
    (full,) = rates("first-majority", "consistency", **options)
    assert quick.lower_bound and not full.lower_bound
    assert quick.violations <= full.violations
    assert quick.low <= full.low and full.high <= quick.high


def test_a_limit_leaves_an_election_open_and_keeps_it_in_the_count():
    def shy(election):
        if election.scores[0] > 5:
            raise LimitReached("Too popular.")
        return [{0}, {1}]

    (row,) = result = rates(shy, "resoluteness")
    popular = sum(scores[0] > 5 for scores in Impartial(0.5, 10, 5, 0).scores(0, 40))
    assert (row.samples, row.stopped, row.violations) == (40, popular, 40 - popular)
    assert row.lower_bound and row.high == 1 and not result.complete
    assert "at least" in str(result) and "A limit was reached" in str(result)


def test_an_unproved_committee_gives_no_violation():
    options = {"candidates": 60, "voters": 60, "time_limit": 1e-4, "samples": 1}
    (row,) = rates("threshold:t=maj", "unanimity", p=0.9, **options)
    assert (row.violations, row.stopped) == (0, 1)


def test_a_pair_that_keeps_running_out_of_time_is_given_up():
    def slow(election):
        time.sleep(0.01)
        return set()

    late, prompt = rates(slow, ["independence", "resoluteness"], time_limit=0.05, samples=12)
    assert late.rate is None and "ran out of time" in late.error
    assert prompt.samples == 12


def test_a_premise_that_never_arose_is_not_called_a_pass():
    (row,) = result = rates("av", "unanimity", voters=60)
    assert (row.violations, row.applicable) == (0, 0)
    assert "premise never arose" in " ".join(str(result).split())


def test_faults_spoil_only_their_own_rows():
    def needs_five(election):
        return {4} if election.scores[4] else set()

    def coin(election):
        return {random.randrange(5)}

    def careless(rule, election):
        yield election.ballots[99]

    def wordless(rule, election):
        yield False

    found = rates([needs_five, coin, "av"], ["independence-of-losers", "resoluteness", careless, wordless])
    errors = {(row.rule, row.axiom): row.error for row in found}
    assert "needs-five raised IndexError" in errors["needs-five", "independence-of-losers"]
    assert errors["needs-five", "resoluteness"] is None
    assert "for the same election" in errors["coin", "resoluteness"]
    assert "The axiom careless raised IndexError" in errors["av", "careless"]
    assert "ballots[99]" in errors["av", "careless"] and "HELD or a Violation" in errors["av", "wordless"]
    assert found.rows[-4:-2] == rates("av", ["independence-of-losers", "resoluteness"]).rows


def test_an_axiom_that_singles_out_a_voter_sees_every_voter():
    @axiom
    def last_voter_is_powerless(rule, election):
        for change in changes.flips(election):
            if change.voter == election.n_voters - 1:
                yield HELD if rule(change.election) == rule(election) else Violation("It mattered.", change)

    av, elections = get_rule("av"), Impartial(0.5, 8, 2, 0).elections(0, 40)
    expected = sum(any(last_voter_is_powerless.violations(av, election)) for election in elections)
    assert rates(av, last_voter_is_powerless, candidates=2, voters=8)[0].violations == expected


def test_a_seed_gives_the_same_rows_on_any_workers_and_in_any_company():
    options = {"candidates": 4, "voters": [4, 14], "samples": 20, "seed": 3, "effort": "quick"}
    late = faulty_rules.reads_ballots_only_late
    asked = ["first-majority", late], ["consistency", "anonymity", "independence"]
    together = rates(*asked, **options)
    assert rates(*asked, **options, workers=2) == together
    assert rates(late, "independence", **options).rows == together.rows[-2:]
    assert rates(*asked, **{**options, "seed": 4}).rows != together.rows


def test_a_sweep_reaches_rules_axioms_and_the_culture():
    sweep = {"share": [0.25, 0.75], "gap": "1:2", "phi": [0.5]}
    found = rates("quota", ["gap-stability", "majority"], culture="resampling", sweep=sweep)
    assert len(found) == 6 and found[1].parameters == {"phi": 0.5, "p": 0.5, "share": 0.25, "gap": 2}
    (alone,) = rates("quota:share=0.25", "gap-stability:gap=2", culture="resampling")
    assert (found[1].rule, found[1].axiom, found[1].violations) == (alone.rule, alone.axiom, alone.violations)


def test_millions_of_resampled_voters_are_settled_exactly_for_a_score_rule():
    election = Election([{0}, {0, 1}, {2}], ["Ann", "Bo", "Cy"], counts=[2_000_000, 1_000_000, 1_000_000])
    uncovered, independent = rates("mv", ["coverage", "independence"], resample=election, samples=5)
    assert uncovered.rate == 1 and "Cy" in uncovered.example.explanation
    assert (independent.rate, independent.lower_bound) == (0, False)
    assert len(json.dumps(uncovered.to_json())) < 1000


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"effort": "hard"}, "Unknown effort"),
        ({"samples": 0}, "whole number"),
        ({"sweep": {"gaps": 1}}, "Did you mean 'gap'"),
        ({"sweep": {"rule.gap": 1}}, "Unknown parameter"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(options, words):
    with pytest.raises(InputError, match=words):
        rates("av", "gap-stability", **options)
