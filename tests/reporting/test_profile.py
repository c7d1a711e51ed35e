"""What `check` prints, for reports whose cells are known."""

from dataclasses import replace

from sample_reports import AWKWARD, drawn, named, searched, with_evidence

from varvote.reporting.report import narrowed
from varvote.reporting.table.profile import check_text
from varvote.reporting.table.watching import Watcher

AXIOMS = ["first", "second", "third", "fourth", "fifth"]


def flat(text):
    return " ".join(text.split())


def test_the_answer_leads_and_keeps_proved_searched_and_untested_apart():
    shown = check_text(drawn({"mine": "P+xr-"}, AXIOMS))
    assert flat(shown.split("\n\n")[0]) == (
        "mine violates 2 of 5 axioms. Rounding may explain 1 of those. Of the rest, 1 is proved for any "
        "number of voters with up to 4 candidates, 1 is unviolated in the search but not proved and 1 is "
        "untested."
    )
    assert "✓✓ first ✓ second ✗ third ✗? fourth – fifth" in flat(shown)
    assert "  ✗ third (1×1): It fails.\n  ✗? fourth (1×1): It fails.\n" in shown


def test_code_appears_once_and_only_on_request():
    report = narrowed(searched(), ["av"], None)
    assert "from varvote import" not in check_text(report)
    in_full = check_text(report, in_full=True)
    assert (in_full.count("from varvote import"), in_full.count("Change: ")) == (1, 2)


def test_reasons_mends_cautions_and_printed_lines_are_each_given_once():
    report = drawn({"mine": "+++rr"}, AXIOMS)
    proof = {"verdict": "unknown", "reason": "line 7 calls numpy"}
    unseen = {"candidates": 64, "voters": 10_000, "always": "everyone"}
    for axiom in AXIOMS[:3]:
        report = with_evidence(report, "mine", axiom, proof=proof, printed=["hello\x1b"], unseen=unseen)
    shown = flat(check_text(report))
    for words in "line 7 calls numpy", "hello\\x1b", "Everyone won", "from fractions import":
        assert shown.count(words) == 1, words
    assert shown.index("Everyone won") < shown.index("Violations")


def test_what_a_proof_rests_on_is_said():
    proof = {"verdict": "proved", "candidates": 4, "exact_arithmetic": True}
    shown = flat(check_text(with_evidence(drawn({"mine": "PP"}, AXIOMS[:2]), "mine", "first", proof=proof)))
    assert "✓✓ first: The rule has floats" in shown


def test_names_stay_text():
    report = named([*AWKWARD[:3], "\x1b[2J"])
    assert "\x1b" not in check_text(report) + check_text(report, in_full=True) + report.render()


def test_a_watch_compares_each_stage_with_its_like():
    watcher = Watcher(in_full=False)

    def round_of(quick, standard):
        watcher.start_round()
        reports = (
            drawn({"mine": quick}, AXIOMS[:2]),
            replace(drawn({"mine": standard}, AXIOMS[:2]), effort="deep"),
        )
        return watcher.text(reports[0], False, None), watcher.text(reports[1], True, None)

    quick, standard = round_of("+x", "xx")
    assert "✗ second (1×1)" in quick and "✗ first (1×1)" in standard and "second (1×1)" not in standard
    # The quick search misses the first violation again, which is no mend.
    quick, standard = round_of("++", "x+")
    assert "second: violated → holds" in quick and "first: " not in quick
    assert "✗ first (1×1)" in standard and "→" not in standard
    quick, standard = round_of("++", "++")
    assert "No verdict changed" in quick and "first: violated → holds" in standard
