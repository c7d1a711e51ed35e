import pytest
from hypothesis import given
from hypothesis import strategies as st

from varvote import Election, changes, get_rule
from varvote.search.elections.enumeration import Kind
from varvote.search.trials import memo
from varvote.search.trials.memo import Memo, Memory, memoised
from varvote.strategies import elections
from varvote.workers.guard import Guard

BY_BALLOTS, BY_SCORES = get_rule("greedy-mrc"), get_rule("first-majority")


def asking(rule, kind, memory):
    remembering = Memo({0: Guard(rule)}, kind, memory)
    remembering.follow(1)
    return remembering.ask


@given(st.lists(elections(max_candidates=9, max_voters=5), max_size=6))
def test_remembered_outcomes_are_the_rules_own(drawn):
    memory = Memory()
    memos = [(BY_BALLOTS, asking(BY_BALLOTS, kind, memory)) for kind in (Kind.CLASSES, Kind.MULTISETS)]
    memos += [(BY_SCORES, asking(BY_SCORES, Kind.SORTED_SCORES, memory))]
    memos += [(rule, memoised(Guard(rule))) for rule in (BY_BALLOTS, BY_SCORES)]
    for election in drawn:
        m = election.n_candidates
        mirrored = Election([{m - 1 - c for c in ballot} for ballot in election.ballots[::-1]], m)
        for rule, ask in memos:
            assert (ask(election), ask(mirrored)) == (rule(election), rule(mirrored))


def test_rules_stay_in_step_only_while_they_agree():
    together = Memo(dict(enumerate(Guard(get_rule(s)) for s in ("av", "uv", "mv"))), Kind.SCORES, Memory())
    together.follow(0b111)
    together.ask(Election([{0}], 2))
    assert together.in_step == 0b111
    assert together.ask(Election([{0}, set()], 2)).one() == {0}
    assert together.in_step == 0b101


def test_an_answer_from_the_ballots_is_not_taken_for_the_answer_to_those_scores():
    ask = memoised(Guard(get_rule(lambda e: e.ballots[0] if e.scores == (1, 1) else set())))
    found = [ask(Election(ballots, 2)).one() for ballots in ([{0}, {0}], [{0}, {1}], [{1}, {0}])]
    assert found == [set(), {0}, {1}]


@pytest.mark.parametrize(
    "look",
    [
        lambda e: e.ballots,
        lambda e: e.tally,
        hash,
        repr,
        Election([{0}], 2).__eq__,
        get_rule("mrc"),
        changes.flips,
    ],
)
def test_every_way_to_the_ballots_is_noticed(look):
    guard = Guard(get_rule(lambda e: (look(e), set())[1]))
    guard(Election([{0}], 2))
    assert guard.read_ballots


def test_scores_and_names_are_no_way_to_the_ballots():
    guard = Guard(get_rule(lambda e: {e.names[e.scores.index(max(e.scores))]}))
    ask = memoised(guard)
    assert [ask(Election([{0}], names)).one() for names in (["x", "y"], ["y", "x"])] == [{0}, {0}]
    assert not guard.read_ballots


def test_a_worker_keeps_no_long_tie_and_forgets_when_it_is_full(monkeypatch):
    calls, memory = [], Memory()
    counting = get_rule(lambda e: (calls.append(e), get_rule("threshold:t=unit")(e))[1])
    remembering = Memo({0: Guard(counting)}, Kind.CLASSES, memory)
    short, long = Election([{0}, {1}], 3), Election([range(8)], 8)
    for _ in range(2):
        remembering.follow(1)
        assert (remembering.ask(short).count(), remembering.ask(long).count()) == (2, 255)
        remembering.move_on()
    assert len(calls) == 3
    memory.trim()
    monkeypatch.setattr(memo, "_MOST_OBJECTS", -(10**9))
    memory.trim()
    assert len(memory) == 0
