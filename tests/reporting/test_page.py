import re
from dataclasses import replace

import pytest
from browser import LAPTOP, NARROW, WIDE, chromium, expect, overflows, visit
from sample_reports import AWKWARD, RATE, committed, drawn, named, searched, with_evidence

from varvote import Election
from varvote.search.cells import Step

# The elements of a selector that are cut off by the window, or whose own text does not fit them.
CLIPPED = """selector => [...document.querySelectorAll(selector)].filter((node) => {
  const box = node.getBoundingClientRect();
  const cut = node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 2;
  return box.width > 0 && (box.left < 0 || box.right > innerWidth || cut);
}).map((node) => node.textContent)"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def saved(tmp_path):
    def save(report):
        (tmp_path / "report.html").write_text(report.render("html"), "utf-8")
        return (tmp_path / "report.html").as_uri()

    return save


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    file = tmp_path_factory.mktemp("page") / "report.html"
    file.write_text(committed().render("html"), "utf-8")
    return file.as_uri()


def shown(page):
    return [page.locator(f"#matrix {part}:visible").all_inner_texts() for part in ("tbody th", ".axioms th")]


def test_a_cell_shows_its_counterexample_or_its_evidence_and_has_a_link(browser, saved):
    report = searched()
    with visit(browser, saved(report)) as page:
        assert page.locator("#matrix tbody tr").first.locator("td:visible").all_inner_texts() == [
            "✓✓",
            *"✗✗✓",
        ]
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
        expect(detail).to_contain_text(re.compile("not a proof.*every election with m"))
        expect(detail).to_contain_text(report.rules[2]["note"][:30])
        page.click('#matrix a[href="#rule=av&axiom=anonymity"]')
        expect(detail).to_contain_text("any number of voters, with up to 4 candidates")
        page.go_back()
        expect(detail.locator("h2")).to_contain_text("Majority voting × ")
        page.click('#matrix a[href="#rule=nav"]')
        expect(detail.locator("svg.size-profile")).to_be_visible()
        page.evaluate("location.hash = 'rule=gone'")
        expect(detail).to_have_text("This report does not hold gone.")


def test_filters_and_folds(browser, saved):
    with visit(browser, saved(searched()) + "#labels=names") as page:
        page.select_option("#require", "independence")
        page.check("[name=differ]")
        page.reload()
        assert shown(page) == [["nav", "mv*"], ["resoluteness"]]
        page.click("#clear")
        page.fill("[name=rules]", "MAJORITY")  # in its title alone
        page.click("#matrix .groups >> text=symmetry")
        assert shown(page) == [["mv*"], ["symmetry", "support-monotonicity*", "independence", "resoluteness"]]
        page.click("#matrix tbody .folded:visible >> text=1/1")
        assert shown(page)[1][0] == "anonymity"
        page.fill("[name=axioms]", "zzz")
        expect(page.locator("#nothing")).to_be_visible()


def test_keyboard(browser, saved):
    with visit(browser, saved(searched()) + "#axioms=anonymity+independence") as page:
        page.locator("#matrix .groups button:visible").last.focus()
        for key in ("Tab", "ArrowDown", "ArrowRight", "Enter", "ArrowDown"):
            page.keyboard.press(key)
        expect(page.locator("#chosen h2")).to_contain_text("Net approval × ")
        page.keyboard.press("Escape")
        expect(page.locator('#matrix a[href="#rule=nav&axiom=independence"]')).to_be_focused()
        expect(page.locator("#detail")).to_be_hidden()


@pytest.mark.parametrize("screen", [LAPTOP, WIDE], ids=["1280", "1440"])
def test_no_column_is_lost_and_the_chosen_cell_stays_in_view(browser, catalogue, screen):
    with visit(browser, catalogue, screen) as page:
        expect(page.locator("#findings")).to_be_in_viewport(ratio=1)
        last = page.locator("#matrix td a").last
        last.click()
        assert len(shown(page)[1]) == len(committed().axioms)
        assert page.evaluate(CLIPPED, "#matrix a, .frame, #findings > *, .card") == []
        expect(page.locator("#matrix .axioms th").last).to_be_in_viewport()
        assert (
            last.bounding_box()["y"] + last.bounding_box()["height"]
            <= page.locator("#detail").bounding_box()["y"]
        )
        assert not overflows(page)


def test_on_a_phone_the_cards_lead_and_the_page_is_short(browser, catalogue):
    with visit(browser, catalogue, NARROW, color_scheme="dark") as page:
        expect(page.locator("#left-card h3")).to_be_in_viewport()
        assert page.evaluate("document.documentElement.scrollHeight") < 3000
        page.select_option("[name=right]", "threshold:t=maj,pick=smallest")
        page.click("[data-jump=table]")
        expect(page.locator("#matrix .axioms .folded").last).to_be_visible()
        assert page.evaluate(CLIPPED, "#matrix a, .frame, .card") == [] and not overflows(page)


def test_two_cards_show_where_the_rules_differ(browser, saved):
    with visit(browser, saved(drawn({"one": "P+x-", "two": "+x+x"}, "abcd"))) as page:
        rows = page.locator("#differences li").all_inner_texts()
        assert ["".join(row.split()) for row in rows] == ["✓b✗", "✗c✓", "–d✗"]
        expect(page.locator("#left-card")).to_contain_text(
            "2 of 4 axioms: 1 proved for up to 4 candidates and 1 only"
        )


def test_plain_questions_give_rules_costs_and_a_command(browser, catalogue):
    with visit(browser, catalogue) as page:
        advice = page.locator("#advice")
        page.check("[name=everyone][value=yes]")
        commands = advice.locator(".command").all_inner_texts()
        fitting = {rule["spec"] for rule in committed().requiring("coverage").rules}
        assert commands and {command.split()[-1] for command in commands} <= fitting
        page.check("[name=rivals][value=no]")
        expect(advice).to_contain_text(re.compile("No rule here fits.*varvote design --axiom coverage"))
        page.evaluate("location.hash = 'ask-size=set&ask-n=15'")
        expect(advice).to_contain_text("varvote elect ballots.csv --rule size-priority:size=15")
        expect(advice).to_contain_text("These verdicts are for size-priority:size=2")


def test_rates_shade_the_table_and_cautions_sit_beside_it(browser, saved):
    report = with_evidence(drawn({"one": "xr+"}, "abc"), "one", "a", rate=RATE)
    report = with_evidence(report, "one", "c", unseen={"candidates": 64, "voters": 99, "always": "everyone"})
    with visit(browser, saved(report) + "#rule=one&axiom=b") as page:
        expect(page.locator("#shades")).to_contain_text(re.compile("6 candidates and 20 voters.*impartial"))
        expect(page.locator("#chosen")).to_contain_text("rounding of floats")
        expect(page.locator(".warning")).to_contain_text("Everyone won in every election")
        colour = "getComputedStyle(document.querySelector('#matrix .shade-3')).backgroundColor"
        shaded = page.evaluate(colour)
        page.uncheck("#shading")
        assert page.evaluate(colour) != shaded


def test_a_large_counterexample_is_readable_and_light(browser, saved):
    large = Election([range(k) for k in range(1, 64, 3)], 64, counts=[500] * 21)
    step = Step("the starting election", large, large.names, (frozenset(range(13)),), True)
    report = drawn({"one": "x"}, "a")
    (cell,) = report.cells
    found = replace(cell.counterexample, election=large, steps=(step, step))
    report = replace(report, cells=[replace(cell, counterexample=found)])
    assert len(report.render("html")) < 100_000
    with visit(browser, saved(report) + "#rule=one&axiom=a", LAPTOP) as page:
        assert page.locator(".ballots").first.locator(".voter th").all_inner_texts() == ["500 voters"] * 21
        assert page.evaluate(CLIPPED, "#detail .scrolls") == []


def test_names_stay_text(browser, saved):
    with visit(browser, saved(named(AWKWARD)) + "#fold=-") as page:
        assert shown(page) == [[name.replace("\n", " ") + "*" for name in AWKWARD]] * 2
        for at, name in enumerate(AWKWARD):
            page.locator("#matrix tbody tr").nth(at).locator("td:not(.folded) a").nth(at).dispatch_event(
                "click"
            )
            page.select_option("[name=left]", index=at)
            assert page.text_content("#chosen h2") == f"{name} × {name}"
            assert page.text_content("#left-card h3") == name
            assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_the_findings_and_the_table_need_no_script(browser, saved):
    with visit(browser, saved(searched()), java_script_enabled=False) as page:
        assert page.locator("#matrix td a:visible").count() == 12
        assert "The most axioms" in page.inner_text("#findings")
        assert "Effort quick, seed 0" in page.inner_text("#method")


def test_the_notebook_view_has_the_scope_and_no_script():
    fragment = searched()._repr_html_()
    assert fragment.count(">✓✓</td>") == 1 and "Effort quick, seed 0" in fragment
    assert "Change: voter 1" in fragment
    awkward = named(AWKWARD[:3])._repr_html_()
    assert "&lt;script&gt;alert(1)" in awkward
    assert not re.search("<(script|style|img)", fragment + awkward)
