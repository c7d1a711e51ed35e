import json

import pytest
from browser import chromium, overflows, visit
from helpers import varvote

AWKWARD = ["<script>alert(1)</script>", '"><img src=x onerror=alert(1)>', "{{ 7 * 7 }}", "W" * 90]
NAMES = [*AWKWARD, *(f"Project {c}, with a name that runs on for a while" for c in range(4, 40))]
RULES = ["av", "size-priority:size=3", "size-priority:size=25", "threshold:t=full", "nav:share=3/4"]
CLIPPED = """() => [...document.querySelectorAll("body *")].filter((node) =>
  node.checkVisibility() && node.getBoundingClientRect().right > innerWidth).length"""


def page_of(folder, command, *words):
    ballots = [list(range(voter + 1)) for voter in range(40)]  # candidate c has 40 - c approvals
    file = folder / "<b>vote.json"
    file.write_text(json.dumps({"candidates": NAMES, "ballots": ballots}))
    page = folder / f"{command}.html"
    page.write_text(varvote(command, file, *words, "--workers=1", "--format=html").stdout, encoding="utf-8")
    return page.as_uri()


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


def test_the_page_of_many_rules_keeps_names_as_text_and_clips_nothing(browser, tmp_path):
    url = page_of(tmp_path, "audit", *(f"--rule={spec}" for spec in RULES), "--axiom=independence")
    with visit(browser, url) as page:
        assert page.locator("script, img").count() == 0
        assert page.locator(".chart tbody .name").all_inner_texts() == NAMES
        assert "<b>vote.json" in page.inner_text("header") and "40 voters" in page.inner_text("#reading")
        above_cuts = page.locator(".chart tr:has(+ .cut) .rank").all_inner_texts()
        assert above_cuts == ["1", "3", "25"]
        assert page.locator(".margin").first.inner_text() == "margin exactly 1 approval"
        assert "If one voter" in page.inner_text("#audit")
        for width in (390, 1280, 1440):
            page.set_viewport_size({"width": width, "height": 900})
            assert not overflows(page) and page.evaluate(CLIPPED) == 0


def test_elect_writes_the_same_page_with_the_cut_in_view(browser, tmp_path):
    with visit(browser, page_of(tmp_path, "elect", "--rule=size-priority:size=22")) as page:
        assert page.inner_text("h1").strip() == "Top 22 with ties elects the top 22 of the 40 candidates."
        assert page.locator("#scores .cut").count() == 1 and page.locator("#later .name").count() > 0
        assert "Exactly 1 approval" in page.inner_text("#winners") and "checks" in page.inner_text("#audit")
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 680, "height": 900})  # A4, less its margins
        assert not overflows(page)
