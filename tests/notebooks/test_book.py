"""The built book, in Chromium. Run `run.py site` first, and name its folder in HEATLAB_SITE."""

import os
import re
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tools import lab, npm, release
from tools.serving import served

SITE = Path(os.environ.get("HEATLAB_SITE", ""))
pytestmark = pytest.mark.skipif(not SITE.name, reason="Set HEATLAB_SITE to the built site.")
LESSON = "notebooks/03_instability.html"
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}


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


def with_maths_drawn(page):
    page.wait_for_function("window.MathJax?.startup?.promise")
    page.evaluate("async () => { await MathJax.startup.promise }")
    return page


def test_it_opens_on_a_working_explorer_for_under_150_kb(browser, address):
    with browser.new_page(viewport={"width": 1280, "height": 800}) as page:
        page.goto(address)
        expect(page.locator("canvas")).to_be_in_viewport(ratio=0.9)
        fetched = page.evaluate(
            "performance.getEntriesByType('resource').map(file => [file.name, "
            "file.decodedBodySize])"
        )
        assert (
            sum(size for name, size in fetched if re.search("explorer|00_start", name)) < 150e3
        )
        for _ in range(3):
            page.get_by_role("slider", name="Δt").press("ArrowRight")
        expect(page.get_by_role("status")).to_contain_text("Unstable")


def test_every_state_is_there_in_under_30_mb():
    files = list(SITE.glob("explorers/*/*"))
    assert sum(path.stat().st_size for path in files) < 30e6
    assert len(list(SITE.glob("explorers/boundaries-*/*.sweep"))) == 4 * 5 * 5 * 11


def test_every_slider_of_every_page_goes_to_its_end(browser, address):
    pages = [path for path in SITE.glob("notebooks/*.html") if parsed(path).select(".explorer")]
    assert len(pages) == 13
    with browser.new_page() as page:
        page.route("**/mathjax*", lambda route: route.abort())  # Slow, and not the point here.
        for path in pages:
            page.goto(f"{address}notebooks/{path.name}")
            for box in page.locator(".explorer").all():
                box.locator("canvas").wait_for()
                for slider in box.get_by_role("slider").all():
                    for key in "Home", "End":
                        slider.press(key)
                        expect(box).not_to_have_class(re.compile("waiting"))
                    assert slider.get_attribute("max") in box.get_attribute("data-state").split(
                        "-"
                    )


def test_a_finger_moves_a_slider_on_a_phone(browser, address):
    with browser.new_page(**PHONE) as page:
        page.goto(address + LESSON)
        slider = with_maths_drawn(page).get_by_role("slider", name="Δt")
        box = slider.bounding_box()
        assert box["height"] >= 44 and box["width"] >= 120
        slider.tap(position={"x": box["width"] - 4, "y": 22})
        expect(page.get_by_role("status")).to_contain_text("Unstable")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_without_javascript_the_picture_remains(browser, address):
    with browser.new_page(java_script_enabled=False) as page:
        page.goto(address + LESSON)
        expect(page.locator(".explorer img")).to_be_visible()
        assert page.request.get(
            f"{address}notebooks/{page.locator('.explorer img').get_attribute('src')}"
        ).ok
        link = page.locator(".explorer a").get_attribute("href")
        assert link == "../live/notebooks/index.html?path=03_instability.ipynb"


@pytest.mark.parametrize(
    "options", [{}, {"color_scheme": "dark"}, PHONE], ids=["light", "dark", "phone"]
)
def test_axe_finds_nothing_on_a_lesson(browser, address, options):
    with browser.new_page(**options) as page:
        page.goto(address + LESSON)
        with_maths_drawn(page).locator("canvas").wait_for()
        page.add_script_tag(content=npm.file_of("axe-core@4.10.3", "axe.min.js").decode())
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
            page.get_by_role("slider", name="Δt").press("End")
            expect(page.get_by_role("status")).to_contain_text("Unstable")
            assert page.request.get(page.locator(".explorer a").evaluate("a => a.href")).ok


def test_the_formula_sheet_prints_on_two_pages(browser, address):
    for path in SITE.glob("**/notebooks/formula_sheet.html"):
        with browser.new_page() as page:
            page.goto(address + path.relative_to(SITE).as_posix())
            for paper in "A4", "Letter":
                pdf = with_maths_drawn(page).pdf(format=paper)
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
