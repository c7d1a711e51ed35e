from xml.etree import ElementTree

import pytest

from varvote.core.catalogue import resolve_rules
from varvote.reporting.studies.size_behaviour import size_profiles
from varvote.reporting.table.size_profiles import profile_svg, profiles_markdown, profiles_text
from varvote.workers.pool import InlinePool

ODD = '<b a="1">|\x1b' + "long" * 25
FAILED = {"status": "error", "description": "Not measured: it raised <Error> | twice."}


@pytest.fixture(scope="module")
def profiles():
    found = size_profiles(resolve_rules(["nav", "first-majority"]), InlinePool(), 0, "quick")
    return {**found, ODD: found["nav"], "broken": FAILED}


def test_the_text_fits_and_shows_the_step(profiles):
    text = profiles_text(profiles)
    assert max(map(len, text.splitlines())) <= 80 and "\x1b" not in text
    assert "▁▁▁▁▄████" in text and "300 random elections" in " ".join(text.split())
    assert FAILED["description"] in text


def test_the_markdown_keeps_its_columns(profiles):
    rows = [line for line in profiles_markdown(profiles).splitlines() if line.startswith("|")]
    assert [row.replace("\\|", "").count("|") for row in rows] == [8] * 6
    assert "<" not in "".join(rows)


def test_a_report_in_which_nothing_was_measured():
    assert "Not measured" in profiles_text({"broken": FAILED})
    assert "Not measured" in profiles_markdown({"broken": FAILED})


def test_the_picture_has_a_text_alternative_and_no_colour_of_its_own(profiles):
    for spec, profile in profiles.items():
        svg = ElementTree.fromstring(profile_svg(spec, profile))
        assert profile["description"] in svg.get("aria-label") and svg.get("role") == "img"
        paints = {part.get(key) for part in svg.iter() for key in ("fill", "stroke")}
        assert paints <= {None, "none", "currentColor"}


def test_the_picture_draws_the_means(profiles):
    paths = [
        part
        for part in ElementTree.fromstring(profile_svg("nav", profiles["nav"]))
        if "L" in part.get("d", "")
    ]
    assert [bool(path.get("stroke-dasharray")) for path in paths] == [True, False, False]
    heights = [float(point.split()[1]) for point in paths[1].get("d")[1:].split("L")]
    drawn = [10 * (heights[0] - height) / (heights[0] - heights[-1]) for height in heights]
    assert drawn == pytest.approx(profiles["nav"]["by_p"][1]["mean"], abs=0.02)
