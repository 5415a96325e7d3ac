"""The built book, in Chromium. Run `run.py site` first, and name its folder in HEATLAB_SITE."""

import json
import os
import re
from itertools import pairwise
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import heatlab as hl
from heatlab_check.check import _EXERCISES
from heatlab_classroom.copying import COURSE
from tools import lab, npm, release
from tools.bench.book import BYTES_BY_THEN, FIRST_SLIDER, SLOW_4G
from tools.serving import served

SITE = Path(os.environ.get("HEATLAB_SITE", ""))
pytestmark = pytest.mark.skipif(not SITE.name, reason="Set HEATLAB_SITE to the built site.")
LESSON = "notebooks/03_instability.html"
HEAVIEST = ["fr/notebooks/03_instability.html", "fr/notebooks/06_theta_scheme.html"]
PHONE = {"viewport": {"width": 390, "height": 664}, "has_touch": True, "is_mobile": True}
LESSONS = [f"notebooks/{path.stem}.html" for path in sorted(COURSE.glob("[01]*.ipynb"))]
HEADER = 48  # Pixels, which the theme keeps at the top of a phone's screen.
SHIFT = """window.shifted = 0;
new PerformanceObserver(list => list.getEntries().forEach(one => window.shifted += one.value))
    .observe({type: "layout-shift", buffered: true});"""


@pytest.fixture(scope="module")
def browser():
    with lab.chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def address():
    with served(SITE) as address:
        yield address


def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def explorer_of(page):
    """The first that is no film, once it works."""
    box = page.locator(".explorer:not(.film)").first
    expect(box).to_have_attribute("data-state", re.compile(".+"), timeout=60_000)
    return box


def swipe(page, start, move):
    session = page.context.new_cdp_session(page)
    path = [
        {"x": start[0] + k * move[0] / 8, "y": start[1] + k * move[1] / 8} for k in range(9)
    ]
    for kind, points in [("Start", path[:1]), *(("Move", [p]) for p in path[1:]), ("End", [])]:
        session.send(
            "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
        )


@pytest.mark.parametrize("name", ["index.html", *LESSONS, "fr/index.html", *HEAVIEST])
def test_the_first_slider_works_within_150_kb_and_nothing_shifts(browser, address, name):
    with browser.new_page(**PHONE) as page:
        session = page.context.new_cdp_session(page)
        session.send("Network.enable")
        session.send("Network.emulateNetworkConditions", SLOW_4G)
        page.add_init_script(SHIFT + FIRST_SLIDER)
        page.goto(address + name)
        explorer_of(page)
        page.wait_for_load_state("networkidle")
        sizes = page.evaluate(BYTES_BY_THEN)
        assert len(sizes) > 5
        assert sum(sizes) < 150e3
        assert page.evaluate("window.shifted") < 0.01
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("language", ["", "fr/"])
def test_the_picture_the_verdict_and_every_control_share_a_phones_screen(
    browser, address, language
):
    with browser.new_page(**PHONE) as page:
        page.goto(f"{address}{language}index.html")
        for part in explorer_of(page).locator("canvas, .verdict, .control").all():
            expect(part).to_be_in_viewport(ratio=1)
        for name in LESSONS:
            page.goto(address + language + name)
            for box in page.locator(".explorer").all():
                top, buttons = (
                    box.locator(part).bounding_box() for part in ("canvas", ".buttons")
                )
                assert buttons["y"] + buttons["height"] - top["y"] <= 664 - HEADER, name


def test_no_panel_is_shown_twice():
    for name in LESSONS:
        for box in parsed(SITE / name).select(".explorer:not(.film)"):
            panels = sorted(
                p for view in json.loads(box["data-explorer"])["views"] for p in view
            )
            assert len(panels) > 1
            assert all(before[1] < after[0] + 40 for before, after in pairwise(panels)), name


def test_every_state_is_there_in_under_30_mb():
    files = list(SITE.glob("explorers/*/*"))
    assert sum(path.stat().st_size for path in files) < 30e6
    assert len(list(SITE.glob("explorers/boundaries-*/*.sweep"))) == 4 * 5 * 5 * 11


def test_every_slider_of_every_page_goes_to_its_end(browser, address):
    pages = [path for path in SITE.glob("notebooks/*.html") if parsed(path).select(".explorer")]
    assert len(pages) == 13
    with browser.new_page() as page:
        for path in pages:
            page.goto(f"{address}notebooks/{path.name}")
            for box in page.locator(".explorer").all():
                expect(box).to_have_attribute("data-state", re.compile(".+"))
                for slider in box.get_by_role("slider").all():
                    for key in "Home", "End":
                        slider.press(key)
                        expect(box).not_to_have_class(re.compile("waiting"))
                    assert slider.get_attribute("max") in box.get_attribute("data-state").split(
                        "-"
                    )


def test_a_finger_taps_and_drags_a_slider_and_scrolls_past_it(browser, address):
    with browser.new_page(**PHONE) as page:
        page.goto(address + LESSON)
        box = explorer_of(page)
        slider, verdict = box.get_by_role("slider", name="Δt"), box.get_by_role("status")
        start = slider.input_value()

        def far_end():
            slider.scroll_into_view_if_needed()
            place = slider.bounding_box()
            assert place["height"] >= 44 and place["width"] >= 120
            return place["x"] + place["width"] - 4, place["y"] + 22

        swipe(page, far_end(), (2, -90))
        assert slider.input_value() == start
        page.wait_for_timeout(1000)  # For the page to come to rest.
        page.touchscreen.tap(*far_end())
        expect(verdict).to_contain_text("Unstable")
        swipe(page, far_end(), (-150, 3))
        expect(verdict).to_contain_text("Stable")
        box.get_by_role("button", name="Reset").tap()
        box.get_by_role("button", name="Raise Δt").tap()
        expect(slider).to_have_value(str(int(start) + 1))
        box.get_by_role("button", name="Lower Δt").tap()
        expect(slider).to_have_value(start)
        expect(page.locator(".back-to-top")).to_be_hidden()


def test_the_address_sets_the_explorer_and_follows_it_and_it_fills_the_screen(browser, address):
    with browser.new_page() as page:
        page.goto(f"{address}{LESSON}?dt=5.5e-5&initial=square&dx=<b>")
        box = explorer_of(page)
        expect(box.locator("canvas")).to_be_in_viewport(ratio=0.9)
        in_python = hl.explore.stability(dt=5.5e-5, initial="square")
        assert tuple(box.locator(".verdict > *").all_text_contents()) == in_python._words
        box.get_by_role("slider", name="Δx").press("ArrowRight")
        expect(page).to_have_url(re.compile(r"\?dt=0.000055&initial=square&dx=0.02$"))
        state = box.get_attribute("data-state")
        page.reload()
        assert explorer_of(page).get_attribute("data-state") == state
        box.get_by_role("button", name="Full screen").click()
        assert box.locator("canvas").bounding_box()["width"] > 1200
        box.get_by_role("button", name="Close").click()
        expect(box).not_to_have_class(re.compile("full"))
        page.goto(f"{address}{LESSONS[5]}?damped_start=True")
        expect(explorer_of(page).get_by_role("checkbox")).to_be_checked()


def test_opened_from_a_file_it_says_what_to_do(browser):
    with browser.new_page() as page:
        page.goto((SITE / "index.html").resolve().as_uri())
        expect(page.get_by_role("status")).to_contain_text("python -m http.server")
        expect(page.locator(".explorer img")).to_be_visible()


ANSWER = """(form, texts) => texts.map(text => {
    form.querySelector("input").value = text;
    form.requestSubmit();
    return form.querySelector("p").textContent;
})"""


def test_each_answer_box_says_what_the_checker_says(browser, address):
    boxes = 0
    with browser.new_page() as page:
        for name in LESSONS:
            page.goto(address + name)
            for form in page.locator("form.answer").all():
                boxes, exercise = boxes + 1, form.get_attribute("data-exercise")
                *near, _, _ = _EXERCISES[exercise].replies()
                values = [0, -3.2e-7, 12345.6]
                values += [
                    r.low + k * (r.high - r.low)
                    for r in near
                    for k in (-0.01, 0.01, 0.99, 1.01)
                ]
                said = form.evaluate(ANSWER, [repr(float(v)).replace(".", ",") for v in values])
                assert said == [hl.check(exercise, value).message for value in values]
                for text in "", "<img src=x>", "1,2,3", "1e999":
                    assert form.evaluate(ANSWER, [text]) == [
                        "Type one number, such as 0.5 or 2e-3."
                    ]
    assert boxes >= 35


def test_a_lab_has_no_box_and_an_exercise_in_code_leads_to_the_live_notebook():
    assert not any(parsed(path).select("form.answer") for path in SITE.glob("**/lab_*.html"))
    exercise = parsed(SITE / LESSON).select_one("section[id^=exercise-3-1]")
    assert exercise.select_one(".live a")["href"].endswith("path=03_instability.ipynb")


def test_search_shows_no_latex_and_the_build_leaves_nothing_behind(browser, address):
    assert not list(SITE.glob("**/jupyter_execute"))
    with browser.new_page() as page:
        page.goto(f"{address}search.html?q=amplification")
        expect(page.locator("p.context").nth(1)).to_be_visible()
        assert "\\" not in page.locator("#search-results").inner_text()


def test_without_javascript_the_picture_remains(browser, address):
    with browser.new_page(java_script_enabled=False) as page:
        page.goto(address + LESSON)
        still = page.locator(".explorer img").last
        expect(still).to_be_visible()
        assert page.request.get(f"{address}notebooks/{still.get_attribute('src')}").ok
        link = page.locator(".explorer a").last.get_attribute("href")
        assert link == "../live/notebooks/index.html?path=03_instability.ipynb"


@pytest.mark.parametrize(
    "options", [{}, {"color_scheme": "dark"}, PHONE], ids=["light", "dark", "phone"]
)
@pytest.mark.parametrize("name", ["index.html", LESSON, f"fr/{LESSONS[7]}"])
def test_axe_finds_nothing(browser, address, options, name):
    with browser.new_page(**options) as page:
        page.goto(address + name)
        explorer_of(page)
        page.add_script_tag(path=npm.folder_of("axe-core@4.10.3") / "axe.min.js")
        found = page.evaluate("axe.run()")["violations"]
    assert {
        rule["id"]: [node["html"][:150] for node in rule["nodes"][:3]] for rule in found
    } == {}


def test_the_pages_are_for_a_reader():
    for path in SITE.glob("**/notebooks/*_*.html"):
        article = parsed(path).article
        for_notebooks = r"Not attempted yet|Double-cli|Shift\+Enter|Maj\+Entrée"
        if path.stem != "formula_sheet":  # Its glossary translates the checker's words.
            assert not re.search(for_notebooks, article.text), path
        assert all(len(image["alt"].split()) >= 5 for image in article("img")), path
    order = [link.text[:5] for link in parsed(SITE / "index.html").select(".sidebar-tree a")]
    assert order[5:8] == ["05 · ", "Lab A", "06 · "]
    assert order[10:13] == ["09 · ", "Lab B", "10 · "]


def test_each_page_has_a_switch_that_leads_to_the_other_language():
    pages = [
        path for path in SITE.glob("**/*.html") if "live" not in path.relative_to(SITE).parts
    ]
    pages = [
        path
        for path in pages
        if path.stem not in ("search", "genindex") and "_static" not in path.parts
    ]
    assert len(pages) > 40
    for path in pages:
        page = parsed(path)
        link = page.select_one(".language a")
        assert (
            parsed(path.parent / link["href"]).html["lang"] == link["lang"] != page.html["lang"]
        )


def test_the_french_book_has_working_explorers(browser, address):
    with browser.new_page() as page:
        for name in "index.html", LESSON:
            page.goto(f"{address}fr/{name}")
            box = explorer_of(page)
            box.get_by_role("slider", name="Δt").press("End")
            expect(box.get_by_role("status")).to_contain_text("Unstable")
            assert not re.search(
                "On this page|Skip to|Made with|Toggle|Show code", page.content()
            )
            assert page.request.get(box.locator("a").evaluate("a => a.href")).ok


def test_the_formula_sheet_prints_on_two_pages(browser, address):
    for path in SITE.glob("**/notebooks/formula_sheet.html"):
        with browser.new_page() as page:
            page.goto(address + path.relative_to(SITE).as_posix())
            for paper in "A4", "Letter":
                pdf = page.pdf(format=paper)
                assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == 2, (path, paper)


@pytest.mark.parametrize("commit", release.RELEASES[1:])  # The first had no site.
def test_each_released_address_still_leads_to_a_page(commit, tmp_path):
    try:
        release.unpack(commit, tmp_path)
    except release.NoHistory as reason:
        pytest.skip(str(reason))
    addresses = ["README.html", *(f"docs/{p.stem}.html" for p in tmp_path.glob("docs/*.md"))]
    for language in ["", "fr/"] if commit in release.IN_FRENCH_TOO else [""]:
        addresses += [
            f"{language}{page}index.html" for page in ("", "live/lab/", "live/notebooks/")
        ]
        for path in tmp_path.glob("notebooks/*.ipynb"):
            addresses += [
                f"{language}notebooks/{path.stem}.html",
                f"{language}live/files/{path.name}",
            ]
    assert len(addresses) > 30
    assert [address for address in addresses if not (SITE / address).is_file()] == []
