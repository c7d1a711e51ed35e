from functools import cache
from itertools import product
from random import Random

import pytest

from varvote import HELD, Election, Outcome, Violation, axiom, changes, get_axiom, get_rule
from varvote.core.bits import members
from varvote.core.catalogue import default_axioms, resolve_axioms
from varvote.core.election import from_masks
from varvote.proofs.designing.api import Design, _answer, design, verdict_within
from varvote.proofs.designing.fitting import fit
from varvote.proofs.designing.tables import Examination, Work, key_of, orderings, shapes_within
from varvote.search.elections.enumeration import Kind, Shape, elections_of

pytest.importorskip("z3")
SAME_SHAPE = [
    a
    for a in default_axioms()
    if not any(word in a.name for word in ("independence-of", "newcomer", "homogeneity", "consistency"))
]


def decided(axioms, m, n, seconds=None):
    axioms = resolve_axioms(axioms)
    return _answer(Design(tuple(a.spec for a in axioms), m, n), axioms, seconds)


def check_argument(answer, axioms):
    """Follows the steps as a reader would, running the ordinary axiom for each violation that they name."""
    argument, by_spec = answer.to_json()["argument"], {a.spec: a for a in resolve_axioms(axioms)}
    elections = [Election(e["ballots"], e["candidates"]) for e in argument["elections"]]

    def follow(steps, options):
        for step in steps:
            here = step["election"]
            if "cases" in step:
                assert {frozenset(case["committee"]) for case in step["cases"]} == options[here]
                for case in step["cases"]:
                    follow(case["steps"], {**options, here: {frozenset(case["committee"])}})
                return
            bans = []
            for violation in step["violations"]:
                assert violation["axiom"] in answer.conflict
                bans.append({o["election"]: frozenset(o["committee"]) for o in violation["outcomes"]})
                table = {key_of(elections[place]): committee for place, committee in bans[-1].items()}
                start = elections[violation["start"]]
                assert start.n_candidates <= answer.candidates and start.n_voters <= answer.voters
                rule = lambda election, table=table: Outcome([table.get(key_of(election), ())])  # noqa: E731
                assert any(
                    any(by_spec[violation["axiom"]].violations(rule, e)) for e in orderings(key_of(start))
                )
            involved, excluded = (
                sorted({place for ban in bans for place in ban}),
                set(map(frozenset, step["excluded"])),
            )
            for choice in product(*(excluded if place == here else options[place] for place in involved)):
                assert any(ban.items() <= set(zip(involved, choice, strict=True)) for ban in bans)
            options = {**options, here: options[here] - excluded}
        assert not options[here]

    follow(
        argument["steps"], {i: set(map(members, range(1 << e.n_candidates))) for i, e in enumerate(elections)}
    )


@pytest.mark.parametrize(
    ("axioms", "m", "n", "conflict", "elections"),
    [
        ("coverage irredundance efficiency", 3, 3, "coverage irredundance efficiency", 1),
        ("coverage irredundance independence", 2, 2, "coverage irredundance independence", 3),
        ("majority non-emptiness candidate-monotonicity selectivity", 3, 3, "majority selectivity", 1),
        ("majority non-emptiness candidate-monotonicity selectivity", 4, 4, "majority selectivity", 1),
        ("neutrality reversal-symmetry", 2, 2, "reversal-symmetry", 1),
        (
            "independence-of-clones irredundance coverage",
            2,
            1,
            "independence-of-clones irredundance coverage",
            2,
        ),
    ],
)
def test_impossible(axioms, m, n, conflict, elections):
    answer = decided(axioms.split(), m, n)
    assert (answer.possible, answer.conflict, answer.minimal) == (False, tuple(conflict.split()), True)
    assert len(answer.to_json()["argument"]["elections"]) <= elections
    check_argument(answer, axioms.split())


def test_a_table_that_is_found_has_the_axioms_under_every_order_of_the_voters():
    axioms = ["coverage", "efficiency", "size-stability", "neutrality", "consistency"]
    table = decided(axioms, 3, 3)._table
    rule = cache(lambda election: Outcome([members(table[key_of(election)])]))
    for shape in shapes_within(Shape(3, 3)):
        for election in elections_of(Kind.LABELLED, shape):
            assert not any(any(get_axiom(name).violations(rule, election)) for name in axioms)


def test_answers_agree_with_trying_every_table():
    starts = {m: [from_masks(m, (ballot,)) for ballot in range(1 << m)] for m in (1, 2)}
    had = {m: [] for m in starts}
    for m, elections in starts.items():
        for committees in product(range(1 << m), repeat=1 << m):
            rule = lambda election, committees=committees: Outcome([members(committees[election._masks[0]])])  # noqa: E731
            had[m].append({a for a in SAME_SHAPE if not any(any(a.violations(rule, e)) for e in elections)})

    def possible(axioms):
        return all(any(set(axioms) <= found for found in tables) for tables in had.values())

    random, seen = Random(0), set()
    for _ in range(30):
        axioms = random.sample(SAME_SHAPE, random.randint(2, 9))
        answer = decided(axioms, 2, 1)
        assert answer.possible == possible(axioms)
        seen.add(answer.possible)
        if not answer.possible:
            conflict = {a for a in axioms if a.spec in answer.conflict}
            assert not possible(conflict) and all(possible(conflict - {a}) for a in conflict)
            check_argument(answer, axioms)
    assert seen == {True, False}


@pytest.mark.parametrize("shipped", default_axioms(), ids=lambda axiom: axiom.name)
def test_shipped_axioms_cite_all_they_rest_on_and_ignore_the_order_of_voters(shipped):
    random = Random(shipped.name)
    for _ in range(25):
        m = random.randint(1, 3)
        start = from_masks(m, tuple(random.choices(range(1 << m), k=random.randint(1, 3))))
        table = cache(lambda key: random.randrange(1 << key[0]))
        bans = Examination(shipped, start, Work()).cited_bans(table)
        reordered = Examination(shipped, from_masks(*key_of(start)), Work()).cited_bans(table)
        assert {ban.entries for ban in bans} == {ban.entries for ban in reordered}
        for ban in bans[:3]:
            fixed = dict(ban.entries)
            again = Examination(shipped, start, Work()).cited_bans(
                lambda key, fixed=fixed: fixed.get(key, random.randrange(1 << key[0]))
            )
            assert ban.entries in [other.entries for other in again]


@axiom
def silent_reversal(rule, election):
    """Reversal symmetry that does not cite the reversed election."""
    same = rule(changes.complement(election).election) == rule(election).complemented(election.n_candidates)
    yield HELD if same else Violation("The reversed election disagrees.")


def test_an_axiom_that_reads_more_than_it_cites_is_not_taken_at_its_word():
    assert decided([silent_reversal], 2, 1).possible
    assert decided([silent_reversal, "majority"], 2, 1).possible
    answer = decided([silent_reversal, "non-emptiness", "majority"], 2, 3)
    assert answer.possible is False
    check_argument(answer, [silent_reversal, "non-emptiness", "majority"])


def test_an_axiom_that_reads_the_order_of_voters_sees_every_order():
    def first_voter_decides(rule, election):
        yield HELD if election.ballots[0] in rule(election) else Violation("The first voter is ignored.")

    assert decided([first_voter_decides], 2, 1).possible
    assert decided([first_voter_decides], 2, 2).conflict == ("first-voter-decides",)


def test_an_argument_can_need_cases():
    def unlike_the_next(rule, election):
        """Three elections in a ring, two committees, and no neighbours alike."""
        if election.n_voters == 2:
            after = changes.lone_support(election, (election.scores[0] + 1) % 3)
            yield HELD if rule(election) != rule(after.election) else Violation("They are alike.", after)

    answer = decided([unlike_the_next], 1, 2)
    assert "Suppose that" in str(answer) and len(answer.to_json()["argument"]["elections"]) == 3
    check_argument(answer, [unlike_the_next])


def test_a_time_out_is_no_answer():
    answer = decided(["strategyproofness", "non-emptiness"], 4, 4, seconds=0.05)
    assert answer.possible is None and "time limit" in answer.reason


def test_a_rule_that_is_not_anonymous_does_not_fit():
    axioms, size = resolve_axioms(["neutrality"]), Shape(2, 2)
    assert fit(get_rule(lambda election: election.ballots[0]), axioms, size, None) == "fails"
    assert [fit(get_rule(spec), axioms, size, None) for spec in ("mv", "nav")] == ["fits", "fits_with_ties"]
    assert fit(get_rule("mv"), axioms, size, 0) == "unchecked"


@pytest.mark.parametrize("pair", [("majority", "selectivity"), ("majority", "coverage")])
def test_a_verdict_within_some_work_is_designs_own_or_none(pair):
    axioms = [get_axiom(name) for name in pair]
    possible, spent = verdict_within(axioms, 2, 3, 100_000)
    assert possible is design(pair, 2, 3).possible
    assert verdict_within(axioms, 2, 3, spent) == (possible, spent)
    assert verdict_within(axioms, 2, 3, spent - 1) == (None, spent - 1)
