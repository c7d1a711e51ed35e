import re

import pytest
from browser import NARROW, WIDE, chromium, expect, overflows, visit
from sample_reports import AWKWARD, named, searched


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "report.html").write_text(text, "utf-8")
        return (tmp_path / "report.html").as_uri()

    return save


def shown(page):
    return [page.locator(f"#matrix {part}:visible").all_inner_texts() for part in ("tbody th", ".axioms th")]


def test_a_cell_shows_its_counterexample_or_its_evidence_and_has_a_link(browser, saved):
    report = searched()
    with visit(browser, saved(report.render("html"))) as page:
        assert page.locator("#matrix tbody tr").first.locator("td").all_inner_texts() == list("■✗✗✓")
        page.click('#matrix a[href="#rule=av&axiom=independence"]')
        page.reload()
        detail = page.locator("#chosen")
        expect(detail).to_contain_text(report.cell("av", "independence").counterexample.explanation)
        expect(detail).to_contain_text(report.axioms[2]["definition"])
        rows = detail.locator(".ballots").nth(1).locator("tbody tr").all_inner_texts()
        assert [" ".join(row.split()) for row in rows] == [
            "voter 1 +",
            "score 1 0",
            "now wins ● ·",
            "won ○ ○",
        ]
        page.click('#matrix a[href="#rule=mv&axiom=independence"]')
        expect(detail).to_contain_text(re.compile("not a proof.*Searched: every election with m"))
        page.click('#matrix a[href="#rule=av&axiom=anonymity"]')
        expect(detail).to_contain_text("Proved for any number of voters, with up to 4 candidates.")
        page.go_back()
        expect(detail.locator("h2")).to_have_text("mv × independence")
        page.click('#matrix a[href="#rule=nav"]')
        expect(detail.locator("svg.size-profile")).to_be_visible()
        page.evaluate("location.hash = 'rule=gone'")
        expect(detail).to_have_text("This report does not hold gone.")


def test_filters(browser, saved):
    with visit(browser, saved(searched().render("html"))) as page:
        page.select_option("#require", "independence")
        page.check("[name=differ]")
        page.reload()
        assert shown(page) == [["nav", "mv"], ["resoluteness"]]
        page.click("#clear")
        page.fill("[name=rules]", "AV")
        page.select_option("[name=group]", "symmetry")
        assert shown(page) == [["av", "nav"], ["anonymity"]]
        assert page.locator(".plots figure:visible").count() == 2
        page.fill("[name=axioms]", "zzz")
        expect(page.locator("#nothing")).to_be_visible()


def test_keyboard(browser, saved):
    with visit(browser, saved(searched().render("html")) + "#axioms=anon+indep") as page:
        page.focus("#clear")
        for key in ("Tab", "ArrowDown", "ArrowRight", "Enter"):
            page.keyboard.press(key)
        expect(page.locator("#chosen h2")).to_have_text("av × independence")
        page.keyboard.press("ArrowDown")
        expect(page.locator("#chosen h2")).to_have_text("nav × independence")
        page.keyboard.press("Tab")
        expect(page.locator("#close")).to_be_focused()
        page.keyboard.press("Escape")
        expect(page.locator('#matrix a[href="#rule=nav&axiom=independence"]')).to_be_focused()
        expect(page.locator("#chosen")).to_be_empty()


@pytest.mark.parametrize("screen", [WIDE, NARROW], ids=["wide", "phone"])
def test_the_headers_stay_and_the_details_come_into_view(browser, saved, screen):
    report = named([f"rule-{n}" for n in range(40)], [f"axiom-{n}" for n in range(30)])
    with visit(browser, saved(report.render("html")), screen, color_scheme="dark") as page:
        page.locator("#matrix td a").last.click()
        expect(page.locator("#chosen h2")).to_be_in_viewport()
        expect(page.locator("#matrix .axioms th").last).to_be_in_viewport()
        expect(page.locator("#matrix tbody th").last).to_be_in_viewport()
        assert not overflows(page)


def test_names_stay_text(browser, saved):
    with visit(browser, saved(named(AWKWARD).render("html"))) as page:
        assert shown(page) == [[name.replace("\n", " ") for name in AWKWARD]] * 2
        for at, name in enumerate(AWKWARD):
            page.locator("#matrix tbody tr").nth(at).locator("td a").nth(at).dispatch_event("click")
            assert page.text_content("#chosen h2") == f"{name} × {name}"
            assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_the_table_needs_no_script(browser, saved):
    with visit(browser, saved(searched().render("html")), java_script_enabled=False) as page:
        assert page.locator("#matrix td a:visible").count() == 12
        assert "Effort quick, seed 0" in page.inner_text("header")


def test_the_notebook_view_has_the_scope_and_no_script():
    fragment = searched()._repr_html_()
    assert fragment.count(">■</td>") == 1 and "Effort quick, seed 0" in fragment
    assert "b goes from always winning to never winning" in fragment
    awkward = named(AWKWARD[:3])._repr_html_()
    assert "&lt;script&gt;alert(1)" in awkward
    assert not re.search("<(script|style|img)", fragment + awkward)
