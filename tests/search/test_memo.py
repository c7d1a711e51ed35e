from collections import defaultdict

from hypothesis import given
from hypothesis import strategies as st

from varvote import Election, get_rule
from varvote.search.trials import memo
from varvote.search.trials.memo import by_renaming, by_sorted_scores, memoised
from varvote.strategies import elections
from varvote.workers.guard import Guard


@given(st.lists(elections(max_candidates=9, max_voters=5), max_size=6))
def test_remembered_outcomes_are_the_rules_own(drawn):
    by_ballots, by_scores = get_rule("greedy-mrc"), get_rule("first-majority")
    table = defaultdict(dict)
    memos = [
        (by_ballots, by_renaming(Guard(by_ballots, neutral), table, neutral)) for neutral in (True, False)
    ]
    memos += [(by_scores, by_sorted_scores(Guard(by_scores, 2), table))]
    memos += [(rule, memoised(Guard(rule))) for rule in (by_ballots, by_scores)]
    for election in drawn:
        m = election.n_candidates
        mirrored = Election([{m - 1 - c for c in ballot} for ballot in election.ballots[::-1]], m)
        for rule, ask in memos:
            assert (ask(election), ask(mirrored)) == (rule(election), rule(mirrored))


def test_every_way_to_the_ballots_is_noticed():
    election = Election([{0}], 2)
    for look in (lambda e: e.ballots, lambda e: e.tally, hash, repr, election.__eq__, get_rule("mrc")):
        guard = Guard(get_rule(lambda e, look=look: (look(e), set())[1]))
        guard(election)
        assert guard.read_ballots
    guard = Guard(get_rule("two-means"))
    guard(election)
    assert not guard.read_ballots


def test_a_worker_keeps_no_long_tie_and_forgets_when_it_is_full(monkeypatch):
    memory, rule = memo.Memory(), get_rule("threshold:t=unit")
    ask = by_renaming(Guard(rule), memory.table, True)
    short, long = Election([{0}, {1}], 3), Election([range(8)], 8)
    assert (ask(short).count(), ask(long).count()) == (2, 255)
    assert sum(map(len, memory.table.values())) == 1
    monkeypatch.setattr(memo, "_MOST_OBJECTS", -(10**9))
    memory.trim()
    assert not memory.table
    assert not rule(short)._answers
