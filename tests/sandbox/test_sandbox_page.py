import json
import re

import pytest
from browser import NARROW, chromium, expect, overflows, sandbox, visit
from helpers import ROOT

from varvote import get_axiom

RULE = """from varvote import rule

@rule
def mine(election):
    '''<img src=x onerror=alert(1)>'''
    return {{c for c, score in enumerate(election.scores) if score >= {}}}
"""
TOP = RULE.format("max(election.scores)")


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    file = tmp_path_factory.mktemp("page") / "mine.py"
    file.write_text(TOP)
    words = ["mine.py", "--axiom", "independence", "--axiom", "anonymity", "--workers", "1"]
    with chromium() as browser, sandbox(file.parent, *words) as url:
        yield browser, url, file


@pytest.fixture
def page(running):
    with visit(*running[:2]) as opened:
        yield opened


def elects(page, *committees):
    expect(page.locator("#featured .card:not(.stale)").first.locator("li")).to_have_text(list(committees))


def upload(page, name, content):
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": content})


def test_editing_the_grid_changes_the_winners(page):
    assert page.url.startswith("http://127.0.0.1:")
    elects(page, "{a}")
    page.click("#v2c1")
    elects(page, "{a, b}")
    expect(page.locator('[data-rule="av"]')).to_have_text("Approval voting●●···2 =")
    for key in ("ArrowDown", "ArrowDown", "Space"):
        page.keyboard.press(key)
    elects(page, "{b}")
    page.get_by_label("Remove b").click()
    elects(page, "{a}")
    for button in ("#empty", "#add-voter", "#add-candidate", "#v7c4"):
        page.click(button)
    elects(page, "{f}")
    page.reload()
    expect(page.locator("#shape")).to_have_text("8 voters, 5 candidates")


def test_a_counterexample_loads_and_steps_and_is_undone(page):
    page.get_by_label("independence: violated").click()
    elects(page, "{a, b}")
    page.click("#step1")
    elects(page, "{a}")
    expect(page.locator("#grid .changed")).to_have_text("+")
    page.click("#undo")
    expect(page.locator("#shape")).to_have_text("7 voters, 5 candidates")
    page.get_by_label(re.compile("anonymity: (holds|proved)")).click()
    expect(page.locator("#story")).to_contain_text("Searched")
    expect(page.locator("#scope")).to_contain_text(re.compile("effort", re.IGNORECASE))


def test_an_ambiguous_file_is_settled_on_the_page(page):
    page.set_input_files("#file", ROOT / "examples/survey.csv")
    expect(page.locator("#account")).to_contain_text("several checkbox questions")
    page.fill("[name=column]", "Snacks")
    page.click("#again")
    expect(page.locator("#account")).to_contain_text("Read as a checkbox question")
    expect(page.locator("#grid .name")).to_have_text(["Nuts", "Olives"])


def test_names_stay_text_and_a_phone_needs_no_sideways_scroll(page):
    names = ["<script>alert(1)</script>", "a|b", "50%_x", "=1+1"]
    page.set_viewport_size(NARROW)
    upload(page, "<img src=x>.json", json.dumps({"candidates": names, "ballots": [[0, 3]]}).encode())
    elects(page, "{<script>alert(1)</script>, =1+1}")
    expect(page.locator("#grid .name")).to_have_text(names)
    assert page.locator("img").count() == 0 and not overflows(page)


def test_a_large_election_is_paged_and_counted_in_full(page):
    ballots = [[voter % 39, 39] for voter in range(250)]
    upload(
        page,
        "large.json",
        json.dumps({"candidates": [f"c{c}" for c in range(40)], "ballots": ballots}).encode(),
    )
    elects(page, "{c39}")
    expect(page.locator("#winners .name").first).to_have_text("c39")
    for button in ("#next-rows", "#next-candidates"):
        while page.is_enabled(button):
            page.click(button)
    assert page.locator("#grid tbody tr").count() == 50
    page.click("#v249c39")
    expect(page.locator("#grid .score td").nth(-2)).to_have_text("249")


CLIPPED = """() => [...document.querySelectorAll("#winners tr > *, #grid thead tr > *")].filter((cell) =>
  cell.getBoundingClientRect().right > cell.closest("section").getBoundingClientRect().right + 1).length"""


def test_no_winner_is_out_of_sight_without_a_cue(page):
    names = [f"Candidate {c}" for c in range(16)]
    upload(page, "wide.json", json.dumps({"candidates": names, "ballots": [list(range(1, 16))] * 3}).encode())
    row = page.locator('[data-rule="av"]')
    expect(row.locator(".size")).to_contain_text("15")
    for width in (1440, 1400, 1280, 1000, 390):
        page.set_viewport_size({"width": width, "height": 900})
        page.evaluate("new Promise(requestAnimationFrame)")
        cue = "".join(row.locator(".elsewhere").all_inner_texts())
        assert row.locator(".in").count() + int(cue or 0) == 15
        assert not (cue and width >= 1400)
        assert page.evaluate(CLIPPED) == 0 and not overflows(page)


def test_the_search_boxes_know_titles_and_notes(page):
    page.fill("#find-rule", "majority lackner")
    expect(page.locator('#winners [data-rule="mv"]')).to_be_visible()
    expect(page.locator('#winners [data-rule="av"]')).to_have_count(0)
    page.fill("#find-axiom", "rivals")
    expect(page.locator("#row button")).to_have_count(1)


def test_a_save_refreshes_the_row_and_a_syntax_error_is_shown(page, running):
    file = running[2]
    expect(page.get_by_label("independence: violated")).to_be_visible()
    file.write_text("def (:")
    expect(page.locator("#problem")).to_contain_text("line 1: SyntaxError")
    expect(page.locator("#status")).to_contain_text("Out of date")
    file.write_text(RULE.format(2))
    expect(page.get_by_label(re.compile("independence: (holds|proved), was violated"))).to_be_visible()
    expect(page.locator("#status")).to_contain_text("1 verdict changed:" + get_axiom("independence").title)
    elects(page, "{a, b, c, d}")
    expect(page.locator("#problem")).to_be_hidden()
    page.select_option("#focus", "av")
    expect(page.get_by_label("independence: violated")).to_be_visible()
    file.write_text(TOP)
    page.select_option("#focus", "mine.py")
    elects(page, "{a}")


def test_a_counterexample_of_many_voters_loads_as_counted_rows(page, running):
    file = running[2]
    expect(page.locator("#stage")).to_be_visible()
    file.write_text(RULE.format("(max(election.scores) if election.n_voters >= 500 else 1)"))
    elects(page, "{a, b, c, d, e}")
    expect(page.locator("#row:not(.stale)")).to_be_visible()
    page.get_by_label("independence: violated").click()
    expect(page.locator("#shape")).to_contain_text("500 voters")
    page.click("#step1")
    expect(page.locator("#grid .changed")).to_have_count(1)
    assert page.locator("#grid tbody tr").count() <= 5
