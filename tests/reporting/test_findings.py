import pytest
from sample_reports import RATE, committed, drawn, with_evidence

from varvote import get_axiom
from varvote.reporting.table.choosing import costs, questions
from varvote.reporting.table.findings import findings, unmet_pairs
from varvote.reporting.table.pairs import with_pairs
from varvote.workers.pool import open_pool

ROWS = {"one": "PPxP", "two": "P+xx", "three": "xx+x", "four": "xx+x", "five": "xxxx"}


def test_findings_carry_the_mark_of_their_weakest_cell():
    found = findings(drawn(ROWS, "abcd"))
    assert found.leaders == [("all", 3, 4, ["one"], True)]
    assert found.twins == [(["a", "b"], ["one", "two"], False)]
    assert found.rarities == [("one", ["d"], True)]
    assert unmet_pairs(drawn(ROWS, "abcd")) == [("a", "c"), ("b", "c"), ("c", "d")]


@pytest.mark.parametrize("doubt", ["-", "r"])
def test_an_untested_or_rounded_cell_supports_no_finding(doubt):
    report = drawn(ROWS | {"five": doubt * 4}, "abcd")
    found = findings(report)
    assert (found.twins, found.rarities, unmet_pairs(report)) == ([], [], [])
    assert found.leaders[0].rules == ["one"]


def test_ticks_that_need_care_win_no_finding():
    unseen = {"candidates": 64, "voters": 10_000, "always": "everyone"}
    report = with_evidence(drawn(ROWS, "abcd"), "one", "a", unseen=unseen)
    found = findings(report)
    assert (found.leaders[0].rules, found.twins, found.rarities) == (["two"], [], [])
    assert "since their ticks need care: one." in report.render()


def test_rules_that_were_picked_for_their_verdicts_give_no_findings():
    assert not findings(drawn(ROWS, "abcd").requiring("a"))


def test_design_settles_pairs_and_each_format_gives_the_scope():
    names = ["majority", "selectivity", "gap-stability", "homogeneity"]
    report = drawn({"one": "+x+x", "two": "x+x+", "three": "x+x+", "four": "xxxx"}, names)
    with open_pool([], 0) as pool:
        report = with_pairs(report, list(map(get_axiom, names)), pool)
    verdicts = {tuple(pair["axioms"]): pair["possible"] for pair in report.to_json()["pairs"]}
    assert (verdicts["majority", "selectivity"], verdicts["majority", "homogeneity"]) == (False, True)
    for format in "text", "markdown", "html":
        shown = " ".join(report.render(format).split())
        assert "anonymous rules that return one committee" in shown and "3 candidates and 3 voters" in shown


def test_possible_is_not_shown_at_a_size_where_an_axiom_never_bites():
    def shown(candidates):
        design = {"axioms": ["a", "b"], "possible": True, "candidates": candidates, "voters": 3}
        return findings(drawn({"one": "+x", "two": "x+", "three": "xx"}, "ab", pairs=[design])).pairs

    # Each counterexample here has one candidate.
    assert (len(shown(1)), shown(0)) == (1, [])


def test_a_report_without_verdicts_on_its_pairs_claims_none():
    shown = drawn(ROWS, "abcd").render()
    assert "a and c: not asked" in shown and "possible" not in shown


@pytest.mark.parametrize("format", ["text", "markdown", "html"])
def test_a_rate_is_shown_with_its_culture(format):
    shown = " ".join(with_evidence(drawn(ROWS, "abcd"), "one", "c", rate=RATE).render(format).split())
    assert "30%" in shown and "6 candidates and 20 voters, from the impartial culture" in shown


def test_costs_start_with_what_most_rules_have():
    assert costs(drawn({"one": "xxr", "two": "x++", "three": "+++"}, "abc"))["one"] == ["b", "a"]


def test_questions_are_those_that_the_report_can_answer():
    (only,) = questions(drawn({"one": "+", "two": "-", "three": "x"}, ["non-emptiness"]))
    assert (only["text"], only["answers"][0]["fits"]) == ("May nobody win?", ["one"])
    assert questions(drawn(ROWS, "abcd")) == []


def test_the_catalogue_answers_every_question():
    asked = questions(committed())
    assert len(asked) == 6 and all(answer["fits"] for question in asked for answer in question["answers"])
