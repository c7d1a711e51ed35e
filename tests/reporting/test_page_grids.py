from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from varvote import Election, changes
from varvote.reporting.table.page_grids import grids, readable_grids
from varvote.search.cells import Step
from varvote.strategies import elections

START = Election([{0, 1}, {2}, {0, 1}], 3)


def step(election, winners=({0},), names=None, complete=True):
    return Step("", election, names or election.names, tuple(map(frozenset, winners)), complete)


def after(change, start=START):
    return grids([step(start), step(change.election, names=change.labels)])[1]


def rows(grid, part="voters"):
    return [row["marks"] + (f" {row['change']}" if row["change"] else "") for row in grid[part]]


def test_the_first_election_has_no_marks():
    (grid,) = grids([step(START)])
    assert (rows(grid), grid["scores"], rows(grid, "winners")) == (["110", "001", "110"], [2, 2, 1], ["100"])


def test_changed_approvals():
    assert rows(after(next(iter(changes.withdrawals(START))))) == ["-10", "001", "110"]
    assert rows(after(changes.complement(START))) == ["--+", "++-", "--+"]


def test_new_voters():
    assert rows(after(changes.newcomer(START, frozenset({2}))))[2:] == ["110", "00+ new"]
    assert rows(after(changes.copies(START, 2)))[2:] == ["110", "++0 new", "00+ new", "++0 new"]


def test_a_removed_candidate_keeps_its_column_and_the_others_are_unchanged():
    grid = after(changes.removal(START, 1))
    assert [(c["name"], c["change"]) for c in grid["columns"]] == [("a", ""), ("b", "gone"), ("c", "")]
    assert (rows(grid), grid["scores"]) == (["110", "001", "110"], [2, None, 1])


def test_a_clone_is_a_new_column():
    grid = after(next(iter(changes.clonings(START))))
    assert (grid["columns"][3], rows(grid)) == ({"name": "d", "change": "new"}, ["110+", "0010", "110+"])


def test_no_voter_is_in_both_groups_of_a_split():
    _, one, other = grids([step(START), step(Election([{0, 1}], 3)), step(Election([{0, 1}, {2}], 3))])
    assert (rows(one), rows(other)) == (["110 gone", "001 gone", "110"], ["110", "001", "110 gone"])


def test_winners_are_compared_only_with_a_whole_list():
    def winners(first_whole, second_whole):
        steps = [step(START, [{0}, {1}], None, first_whole), step(START, [{1}, {2}], None, second_whole)]
        return rows(grids(steps)[1], "winners")

    assert winners(True, True) == ["010", "001 new", "100 gone"]
    assert winners(True, False) == ["010", "001 new"]
    assert winners(False, True) == ["010", "001", "100 gone"]


def test_a_large_electorate_is_counted_and_the_changed_voter_stands_apart():
    start = Election([{0}, {1}], 2, counts=[6_000_000, 4_000_000])
    changed = Election([{0}, {0, 1}, {0}, {1}], 2, counts=[77, 1, 5_999_922, 4_000_000])
    part = Election([{1}], 2, counts=[1_000_000])
    counted = [
        list(zip(rows(grid), (row["count"] for row in grid["voters"]), strict=True))
        for grid in readable_grids([step(start), step(changed), step(part)])
    ]
    assert counted[1] == [("10", 5_999_999), ("1+", 1), ("01", 4_000_000)]
    assert counted[2] == [("10 gone", 6_000_000), ("01", 1_000_000), ("01 gone", 3_000_000)]


def test_alike_candidates_share_a_column_unless_a_later_grid_tells_them_apart():
    start, changed = Election([range(20)], 64), Election([{*range(20), 30}], 64)
    first, second = readable_grids([step(start, [range(20)]), step(changed, [range(20)])])
    assert [column.get("count", 1) for column in first["columns"]] == [20, 10, 1, 33]
    assert (first["columns"][0]["name"], rows(second), second["scores"]) == ("a–t", ["10+0"], [1, 0, 1, 0])


def test_a_grid_that_is_cut_off_says_so_and_keeps_the_change():
    ballots = [{c} for c in range(40)]
    steps = [step(Election(ballots, 40), ballots), step(Election([*ballots[:-1], set()], 40), ballots)]
    grid = readable_grids(steps)[1]
    assert (len(grid["voters"]), grid["hidden_voters"], grid["complete"]) == (24, 16, False)
    assert "-" in grid["voters"][-1]["marks"]


@given(st.lists(elections(), min_size=2, max_size=3))
def test_counted_rows_hold_the_same_ballots(cited):
    steps = list(map(step, cited))
    for shown, grid in zip(steps, grids(steps, most_voters=0), strict=True):
        tally = Counter()
        for voter in grid["voters"]:
            if voter["change"] != "gone":
                marks = voter["marks"][: shown.election.n_candidates]
                tally[frozenset(c for c, mark in enumerate(marks) if mark in "1+")] += voter["count"]
        assert tally == shown.election.tally


@given(st.lists(elections(), min_size=2, max_size=3), st.randoms())
def test_any_step_can_be_read_back_from_its_grid(cited, random):
    steps = [step(e, names=tuple(random.sample([*e.names, "x", "y"], e.n_candidates))) for e in cited]
    for shown, grid in zip(steps, grids(steps), strict=True):
        kept = [at for at, column in enumerate(grid["columns"]) if column["change"] != "gone"]
        ballots = [
            {c for c, at in enumerate(kept) if voter["marks"][at] in "1+"}
            for voter in grid["voters"]
            if voter["change"] != "gone"
        ]
        assert [grid["columns"][at]["name"] for at in kept] == list(shown.names)
        assert ballots == list(shown.election.ballots)
