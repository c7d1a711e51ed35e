"""An axiom that promises nothing means what it says at any size, and still gets an answer."""

from itertools import count

import pytest

from varvote import HELD, Election, Violation, audit, changes, get_axiom, get_rule, rule
from varvote.core.errors import TooManyChanges
from varvote.core.scope import Scope
from varvote.search.trials.driver import try_axiom

LARGE = Election([{0}, {0, 1}, {2}], 3, counts=[2_000_000, 1_000_000, 1_000_000])


def tried(function, election=LARGE, rule="mv"):
    return try_axiom(get_axiom(function), get_rule(rule), election, Scope(4, interchangeable=True), None)


def plain_loop(rule, election):
    before = rule(election)
    for change in changes.flips(election):
        after = rule(change.election)
        yield HELD if after == before else Violation("It moved.", change)


def nested_loops(rule, election):
    for voter, truth in changes.voters(election):
        for change in changes.misreports(election, voter):
            if rule(change.election).distances(truth)[1] < 0:
                yield Violation("Impossible.", change)
                return
            yield HELD


def judged(rule, tried):
    for change in tried:
        yield HELD if rule(change.election) else Violation("No winner.", change)


def through_a_helper(rule, election):
    yield from judged(rule, changes.additions(election))


def reading_a_list(rule, election):
    scores = list(election.scores)
    for _, ballot in changes.voters(election):
        own = [scores[c] for c in ballot]
        own.append(0)
        yield HELD if max(own) >= 0 else Violation("Negative.")


@pytest.mark.parametrize("function", [plain_loop, nested_loops, through_a_helper, reading_a_list])
def test_a_loop_that_keeps_nothing_is_sampled_and_says_so(function):
    trial = tried(function)
    assert (trial.sampled, trial.limit_reached) == (True, None)
    assert 0 < trial.cases < 100


def counting(rule, election):
    seen = 0
    for _ in changes.voters(election):
        seen += 1
    yield HELD if seen == election.n_voters else Violation("Some are missing.")


def collecting(rule, election):
    seen = []
    for voter, _ in changes.voters(election):
        seen.append(voter)
        yield HELD if voter == len(seen) - 1 else Violation("Out of order.")


def numbering(rule, election):
    for place, (voter, _) in enumerate(changes.voters(election)):
        yield HELD if voter == place else Violation("Out of order.")


def remembering_the_last(rule, election):
    for voter, _ in changes.voters(election):
        last = voter
    yield HELD if last == election.n_voters - 1 else Violation("Not the last.")


def only_the_first(rule, election):
    for voter, _ in changes.voters(election):
        if voter > 0:
            yield Violation("Not the first.")
        break
    yield HELD


def through_a_closure(rule, election):
    seen = set()

    def is_next(voter):
        seen.add(voter)
        return voter == len(seen) - 1

    for voter, _ in changes.voters(election):
        yield HELD if is_next(voter) else Violation("Out of order.")


def through_a_bound_method(rule, election):
    seen = []
    note, size = seen.append, seen.__len__
    for voter, _ in changes.voters(election):
        note(voter)
        yield HELD if voter == size() - 1 else Violation("Out of order.")


def with_a_counter(rule, election):
    places = count()
    for voter, _ in changes.voters(election):
        yield HELD if voter == next(places) else Violation("Out of order.")


def each_voter(election):
    for voter, _ in changes.voters(election):
        yield voter


def consuming_a_helper(rule, election):
    yield (
        HELD if sum(1 for _ in each_voter(election)) == election.n_voters else Violation("Some are missing.")
    )


def asking_another_axiom(rule, election):
    cases = sum(1 for _ in get_axiom("size-stability")(rule, election))
    yield HELD if cases == election.n_voters * 3 else Violation("Some are missing.")


@pytest.mark.parametrize(
    "function",
    [
        counting, collecting, numbering, remembering_the_last, only_the_first, through_a_closure,
        through_a_bound_method, with_a_counter, consuming_a_helper, asking_another_axiom,
    ],
)  # fmt: skip
def test_any_other_loop_is_whole_or_stopped(function):
    modest = tried(function, Election([{0}, {1}], 3, counts=[20, 5]))
    assert (modest.violations, modest.sampled) == ([], False)
    large = tried(function)
    assert large.violations == []
    assert not large.sampled or isinstance(large.limit_reached, TooManyChanges)


def test_an_audit_finds_a_plain_axioms_violation_in_a_late_run():
    def last_bloc_is_powerless(rule, election):
        for change in changes.withdrawals(election):
            yield HELD if rule(change.election) == rule(election) else Violation("It moved.", change)

    election = Election([{0}, {0, 1}], 2, counts=[2_000_000, 2_000_000])
    assert audit(election, "mv", last_bloc_is_powerless, workers=0)[0].verdict == "violated"


def test_any_gets_the_likely_items_first_and_is_never_cut_short():
    def some_flip_matters(rule, election):
        matters = any(rule(change.election) != rule(election) for change in changes.withdrawals(election))
        yield Violation("One does.") if matters else Violation("None does.")

    close = Election([{0}, {0, 1}], 2, counts=[2_000_000, 2_000_000])
    assert [found.explanation for found in tried(some_flip_matters, close).violations] == ["One does."]
    assert tried(some_flip_matters).violations == []


def test_an_audit_says_that_it_stopped_an_axiom():
    [cell] = audit(LARGE, "mv", numbering, time_limit=1, workers=0)
    assert (cell.verdict, cell.evidence["complete"]) == ("holds", False)


def test_a_rule_gets_whole_collections_within_a_casewise_axiom():
    @rule
    def counts_its_voters(election):
        return {0} if len(list(changes.voters(election))) == election.n_voters else set()

    election = Election([{0}], 1, counts=[50])
    assert tried("unanimity", election, counts_its_voters).violations == []


def test_a_shared_result_is_not_spoilt_by_its_first_user():
    made = []

    @changes.shared
    def candidates(election):
        made.append(election)
        return {"all": [list(range(election.n_candidates))]}

    def consuming(rule, election):
        yield HELD if candidates(election)["all"][0].pop() == 2 else Violation("Spoilt.")

    scope = Scope(cache={})
    assert [try_axiom(get_axiom(consuming), get_rule("av"), LARGE, scope).violations for _ in "12"] == [
        [],
        [],
    ]
    assert len(made) == 1
