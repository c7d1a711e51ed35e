from dataclasses import replace

from varvote import Election, report
from varvote.reporting.table.page_grids import grids
from varvote.sandbox.verdicts import Comparison, _make_loadable
from varvote.search.cells import Step


def test_a_quick_search_that_misses_an_old_violation_is_no_change():
    failing = report("av", "coverage", effort="quick", sizes=False, workers=0)
    passing = report("mrc", "coverage", effort="quick", sizes=False, workers=0)

    def run(earlier, *reports):
        comparison = Comparison(earlier)
        cells = [comparison.row(each)["cells"][0][0] for each in reports]
        return comparison.stages, [(cell.get("was"), cell.get("late")) for cell in cells]

    stages, shown = run([], passing, failing)
    assert shown == [(None, None), (None, True)]
    assert run(stages, passing, failing)[1] == shown
    assert run(stages, passing, passing)[1] == [(None, None), ("violated", None)]
    assert run(stages[:1], failing, failing)[1] == [("holds", False)] * 2


def test_counted_rows_keep_the_voters_order_and_mark_the_one_who_changed():
    start = Election([{0}, {1}, {0}], 2, counts=[300_000, 5, 7])
    flipped = Election([{0}, {0, 1}, {0}, {1}, {0}], 2, counts=[10, 1, 299_989, 5, 7])
    fewer = Election([{0}], 2, counts=[300_000])
    first = Step("the starting election", start, start.names, (frozenset({0}),), True)
    steps = (first, replace(first, election=flipped), replace(first, election=fewer))
    loadable = grids(steps)
    _make_loadable(loadable, steps)
    assert [Election(**grid["election"]) for grid in loadable] == [start, flipped, fewer]
    assert [row["marks"] for row in loadable[1]["voters"]] == ["10", "1+", "10", "01", "10"]
    assert loadable[2]["voters"][-1] == {"change": "gone", "marks": "", "count": 12}
