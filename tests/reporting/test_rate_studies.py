import csv
import io
from dataclasses import replace

import pytest

from varvote.experiments.results import RateRow, Rates
from varvote.reporting.studies.rate_tables import rate_study_text
from varvote.reporting.wording.rates import frequency, percent, percent_range

ODD = "=<b>$\\x$\x1b" + "long" * 30


def row(rule="av", axiom="coverage", violations=0, voters=10, **fields):
    counts = {"samples": 200, "violations": violations, "sampled": 0, "stopped": 0, "applicable": 200}
    return RateRow(rule, rule, voters, 5, "impartial:p=0.5", {"p": 0.5}, axiom, axiom, **counts | fields)


def study(*rows):
    return Rates(rows, 0, "standard")


def words(result):
    return " ".join(str(result).split())


def catalogue():
    pairs = [(rule, axiom) for rule in range(40) for axiom in range(43)]
    return study(*(row(f"rule-{rule}", f"axiom-{axiom}", rule * axiom % 7 * 30) for rule, axiom in pairs))


def test_rounding_never_turns_rare_into_never_or_nearly_into_always():
    assert [percent(share) for share in (0, 1e-5, 0.677, 0.99999, 1)] == [
        "0%",
        "<0.1%",
        "67.7%",
        ">99.9%",
        "100%",
    ]
    assert percent_range(0.12349, 0.20001) == "12.3–20.1%"
    assert percent_range(0, 0.0000369) == "0–0.004%"
    assert frequency({"rate": 0.001, "samples": 1000, "lower_bound": True}, 0) == "≥ 1 of 1,000"


@pytest.mark.parametrize(
    ("fields", "opening"),
    [
        ({"violations": 50}, "av fails coverage in 25.0% of random elections (95% interval 19.1–31.6%)."),
        ({"violations": 50, "sampled": 150}, "av fails coverage in at least 25.0% of random elections"),
        ({}, "av was not seen to fail coverage in 200 random elections (95% interval 0–1.9%)."),
        ({"sampled": 9}, "av was not seen to fail coverage in 200 random elections, but not every change"),
        ({"samples": 0, "error": "av broke."}, "No rate could be measured."),
    ],
)
def test_the_answer_comes_first(fields, opening):
    assert words(study(row(**fields))).startswith(opening)


def test_a_rules_axioms_come_commonest_first_and_the_unseen_by_what_they_show():
    text = words(
        study(
            row(axiom="rare", violations=1),
            row(axiom="common", violations=120),
            row(axiom="unseen"),
            row(axiom="partly", sampled=200),
            row(axiom="moot", applicable=0),
        )
    )
    assert text.startswith("av was seen to fail 2 of 5 axioms. Most often: common (60.0%), rare (0.5%).")
    assert "0–1.9%): unseen." in text and "was tried: partly." in text and "never arose: moot." in text


def test_the_whole_catalogue_fits_two_screens_unless_every_row_is_asked_for():
    lines = str(catalogue()).splitlines()
    assert len(lines) < 110 and max(map(len, lines)) <= 80
    assert ["axiom-1", "34", "of", "40", "15%", "45%", "90%"] in [line.split() for line in lines]
    assert len(rate_study_text(catalogue(), every_row=True).splitlines()) > 40 * 43
    assert catalogue()._repr_html_().count("<td") == 40 * 43


def test_a_name_stays_text_in_every_form(tmp_path):
    result = study(row(ODD, ODD, 7), row("av", ODD, 0), row(ODD, "coverage", 9), row("av", "coverage", 1))
    assert "<b>" not in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()
    assert "\x1b" not in str(result) and max(map(len, str(result).splitlines())) <= 80
    first = next(csv.DictReader(io.StringIO(result.to_csv())))
    assert first["axiom"].startswith("'=") and float(first["rate"]) == 7 / 200
    result.plot(tmp_path / "odd.svg")


def test_the_plots_draw_the_rates():
    (panel,) = study(row("a", violations=20), row("b", violations=100)).plot().axes
    assert sorted((round(bar.get_center()[1]), bar.get_width()) for bar in panel.patches) == [
        (0, 0.5),
        (1, 0.1),
    ]
    swept = [row(violations=voters, voters=voters) for voters in (10, 20, 40)]
    (panel,) = study(*swept[:2], replace(swept[2], sampled=1)).plot().axes
    curve, hollow = panel.lines
    assert (list(curve.get_ydata()), list(hollow.get_xdata())) == ([0.05, 0.1, 0.2], [40])
    grid = study(
        *(row(f"r{rule}", f"a{axiom}", 10 * rule + axiom) for rule in range(5) for axiom in range(5))
    )
    assert grid.plot().axes[0].images[0].get_array()[3, 2] == 32 / 200
