import csv
import io

from sample_reports import AWKWARD, RATE, drawn, named, searched, with_evidence


def rows(report):
    return list(csv.DictReader(io.StringIO(report.render("csv"))))


def test_each_cell_has_a_row_with_its_scope():
    report = searched()
    table = {(row["rule"], row["axiom"]): row for row in rows(report)}
    assert {key: row["verdict"] for key, row in table.items()} == {
        (cell.rule, cell.axiom): cell.verdict for cell in report.cells
    }
    proved, held, broken = table["av", "anonymity"], table["mv", "independence"], table["av", "independence"]
    assert (proved["basis"], proved["proved_to_candidates"]) == ("proof", "4")
    assert (held["basis"], held["proved_to_candidates"], held["effort"]) == ("search", "", "quick")
    assert f"every election with m + n ≤ {held['searched_to_size']}" in held["detail"]
    assert [broken[key] for key in ("basis", "candidates", "voters", "minimal")] == [
        *("counterexample", "2", "1", "true")
    ]
    assert "[voter 1 also approves a: ballots {a}; winners {a}]" in broken["detail"]


def test_rates_and_rounding_have_columns():
    exact, rounded = rows(with_evidence(drawn({"one": "xr"}, "ab"), "one", "a", rate=RATE))
    assert (exact["rate"], exact["rate_culture"], exact["may_be_rounding"]) == ("0.3", "impartial", "false")
    assert (rounded["rate"], rounded["may_be_rounding"]) == ("", "true") and "Fraction" in rounded["detail"]


def test_names_stay_text():
    table = rows(named(AWKWARD))
    assert {"a|b", "50%_x", "'=1+1", "规则", "two lines", AWKWARD[0]} <= {row["rule"] for row in table}
    assert not [value for row in table for value in row.values() if value.startswith(tuple("=+-@"))]
