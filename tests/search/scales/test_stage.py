import itertools
from fractions import Fraction

import pytest

import varvote
from varvote import HELD, Election, InputError, Violation
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.reporting.wording.cautions import rule_cautions
from varvote.search.cells import Cell
from varvote.search.comparing.agreement import closest_rules
from varvote.search.engine.efforts import get_effort
from varvote.search.scales.reuse import cross_checked
from varvote.search.scales.stage import search_at_scale
from varvote.workers.pool import open_pool

QUICK = get_effort("quick")
NOTHING_SEARCHED = {"complete_to": None, "shapes": [], "assumes": []}


def at_scale(rule, axioms, effort=QUICK, workers=0, evidence=NOTHING_SEARCHED, **options):
    """This stage alone, which is much faster than the whole search."""
    rules, asked = resolve_rules(rule), resolve_axioms(axioms)
    cells = [Cell(rules[0].spec, axiom.spec, "untested", evidence=evidence) for axiom in asked]
    with open_pool([*rules, *asked], workers) as pool:
        return search_at_scale(cells, rules, asked, pool, effort, **options)


def shape(cell):
    return cell.counterexample.candidates, cell.counterexample.election.n_voters


def majority_of(election, scores=None):
    return {c for c, s in enumerate(scores or election.scores) if 2 * s > election.n_voters}


def quorum(election):
    return majority_of(election) if election.n_voters >= 640 else set()


def short_ballots_only(election):
    valid = [(ballot, n) for ballot, n in election.tally.items() if len(ballot) <= 21]
    return majority_of(election, [sum(n for b, n in valid if c in b) for c in range(election.n_candidates)])


def small_share(election):
    return {c for c, s in enumerate(election.scores) if s >= Fraction(3, 400) * election.n_voters}


@pytest.mark.parametrize(
    ("rule", "axiom", "smallest"),
    [
        (quorum, "newcomer-monotonicity", (1, 639)),
        (short_ballots_only, "unanimity", (22, 1)),
        (small_share, "non-emptiness", (1, 134)),
        ("size-priority:size=23", "threshold-property", (24, 1)),
    ],
)
def test_a_violation_at_the_rules_own_number_is_found_shrunk_and_replayed(rule, axiom, smallest):
    (cell,) = at_scale(rule, axiom)
    assert shape(cell) == smallest and not cell.counterexample.minimal
    assert next(varvote.get_axiom(axiom).violations(varvote.get_rule(rule), cell.counterexample.election))
    assert max(map(len, str(cell).splitlines())) < 100 and str(cell).count("\n") < 25


def test_a_number_that_cannot_be_read_from_the_code_is_found_by_bisection():
    def hidden_quorum(election):
        return majority_of(election) if election.n_voters >= ord("ϧ") else set()

    assert shape(at_scale(hidden_quorum, "newcomer-monotonicity", get_effort("standard"))[0]) == (1, 998)


def test_capped_nav_fails_justified_representation_with_no_election_supplied():
    assert at_scale("capped-nav", "justified-representation", get_effort("standard"))[0].verdict == "violated"


def test_one_result_on_any_number_of_workers_and_whatever_else_is_asked():
    axioms = ["majority", "efficiency"]
    together = at_scale("av", axioms, seed=3)
    assert together == at_scale("av", axioms, seed=3, workers=2)
    assert together[1:] == at_scale("av", "efficiency", seed=3) != at_scale("av", "efficiency", seed=4)


def test_a_cheap_rule_is_taken_to_full_size_and_gets_no_caution():
    cells = at_scale("quota:share=0.37", ["threshold-property", "efficiency"])
    for cell in cells:
        assert cell.evidence["random_max_candidates"] >= 64 and cell.evidence["random_max_voters"] >= 10_000
    assert "s ≥ 37/100·n (fitted up to 64 candidates and 10,000 voters)" in cells[0].evidence["remark"]
    assert rule_cautions(cells) == [] and cells[0].evidence["beyond"] == {"candidates": 1}


def test_the_users_own_size_is_searched_and_checked():
    def hidden_cap(election):
        return set() if election.n_candidates == ord("Ē") else majority_of(election)

    assert at_scale(hidden_cap, "unanimity")[0].verdict == "holds"
    assert shape(at_scale(hidden_cap, "unanimity", candidates=274)[0])[0] == 274
    with pytest.raises(InputError, match="number of voters"):
        at_scale("mv", "unanimity", voters=0)


def test_an_exponential_rule_or_axiom_is_not_taken_where_it_is_costly():
    def subsets(m):
        return [set(s) for size in range(m + 1) for s in itertools.combinations(range(m), size)]

    def brute_force(election):
        worth = [2 * s - election.n_voters for s in election.scores]
        return max(subsets(election.n_candidates), key=lambda committee: sum(worth[c] for c in committee))

    def some_set_wins(rule, election):
        won = sum(committee in rule(election) for committee in subsets(election.n_candidates))
        yield HELD if won else Violation("No set wins.")

    for cell in [*at_scale(brute_force, "unanimity"), *at_scale("mv", varvote.axiom(some_set_wins))]:
        assert cell.verdict == "holds" and 6 <= cell.evidence["random_max_candidates"] <= 16
        assert "With more candidates, one case took too much work" in " ".join(str(cell).split())


def test_a_crash_or_an_endless_loop_at_scale_is_an_error_with_its_election():
    def crashes(election):
        return majority_of(election) if election.n_candidates < 27 else {1 / 0}

    def loops(election):
        while election.n_voters >= 300:
            pass
        return majority_of(election)

    crash = at_scale(crashes, "unanimity")[0].error
    assert "ZeroDivisionError" in crash["message"] and crash["election"]["candidates"] == 27
    hang = at_scale(loops, "unanimity", workers=1, call_limit=1.5)[0].error
    assert hang["kind"] == "hung" and len(hang["election"]["ballots"]) == 300


def test_a_symmetry_that_fails_only_at_scale_withdraws_what_rested_on_it():
    def first_fourteen(election):
        return sorted(majority_of(election))[:14]

    searched = {"complete_to": 7, "shapes": [{"candidates": 1, "max_voters": 11}], "assumes": ["neutral"]}
    (cell,) = at_scale(first_fourteen, "anti-unanimity", evidence=searched)
    assert (cell.evidence["complete_to"], cell.evidence["shapes"][0]["max_voters"]) == (6, 5)
    assert "not neutral" in rule_cautions([cell])[0] and "up to renaming" not in str(cell)


def test_cited_and_supplied_elections_of_any_size_refute_other_cells():
    def one_blind_spot(election):
        return [set(), {0}] if election.n_voters == 123_456 else {0}

    rules, axioms = resolve_rules(one_blind_spot), resolve_axioms(["homogeneity", "resoluteness"])
    cells = [Cell(rules[0].spec, axiom.spec, "holds", evidence=NOTHING_SEARCHED) for axiom in axioms]
    # Only the doubled election, which the first counterexample cites, has a tie.
    supplied = [Election([{0}, ()], 1, counts=[1, 61_727])]
    with open_pool([], 0) as pool:
        first, second = cross_checked(cells, rules, axioms, pool, QUICK, supplied=supplied)
        again = cross_checked([first, cells[1]], rules, axioms, pool, QUICK)
    assert first.evidence["supplied"] and second.evidence["reused_from"] == "homogeneity"
    assert again[1].verdict == "violated"


def cautions_of(rule):
    (cell,) = at_scale(rule, "efficiency")
    return " ".join(rule_cautions([cell])), cell.evidence["beyond"]["candidates"]


def test_a_cap_that_never_bound_is_named_with_what_to_try():
    text, beyond = cautions_of("size-priority:size=900")
    assert "Everyone won" in text and "900 (size)" in text and "--candidates 902" in text and beyond == 901


def test_a_cap_or_a_branch_that_needs_many_candidates_limits_what_a_proof_shows():
    def top_eleven(election):
        bar = sorted(election.scores, reverse=True)[:11][-1]
        return {c for c, s in enumerate(election.scores) if s >= bar}

    assert cautions_of(top_eleven) == ("", 12)
    assert cautions_of(quorum) == ("", 1)


def test_only_lines_that_some_election_could_run_are_reported():
    def careful(election, strict=False):
        n = election.n_voters
        if n == 0 or not election.scores:
            return set()
        if strict:
            return set()
        if n < 0:
            raise ValueError("impossible")
        if str(n) == "thousands":
            return {0}
        return majority_of(election)

    text, _ = cautions_of(careful)
    assert "A line of the rule never ran" in text and "`return {0}`" in text


def test_closest_rules_are_judged_at_scale_too():
    def mv_until_crowded(election):
        return varvote.get_rule("mv" if election.n_voters < 50 else "uv")(election)

    with open_pool([], 0) as pool:
        (closest, *_), *_ = closest_rules(resolve_rules(mv_until_crowded), pool, 5).values()
    assert closest["rule"] == "mv" and closest["agreements"] < closest["elections"]
    assert closest["max_voters"] > 1000


def test_a_cap_in_a_class_limits_what_a_proof_shows_too():
    class Hall:
        seats = 11

        def elect(self, election):
            bar = sorted(election.scores, reverse=True)[: self.seats][-1]
            return {c for c, s in enumerate(election.scores) if s >= bar}

    assert cautions_of(Hall().elect) == ("", 12)


def test_elections_like_real_votes_are_drawn_too():
    @varvote.axiom
    def distinct_scores(rule, election):
        if election.n_candidates >= 7 and len(set(election.scores)) == election.n_candidates:
            yield HELD

    assert at_scale("mv", distinct_scores)[0].verdict == "holds"
