"""Real JupyterLab, in real Chromium."""

import base64
import contextlib
import io
import os
import re
from importlib.metadata import version

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import Error, expect

import heatlab as hl
from tools import lab

if not lab.CHROMIUM and not os.environ.get("HEATLAB_NO_SKIPS"):
    pytest.skip("No Chromium on the PATH, nor in HEATLAB_CHROMIUM.", allow_module_level=True)

if version("ipywidgets").startswith("7."):
    pytest.skip("JupyterLab 4 cannot show ipywidgets 7.", allow_module_level=True)

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def open_page(tmp_path_factory):
    assert lab.CHROMIUM, "HEATLAB_NO_SKIPS is set, but there is no Chromium."
    folder = tmp_path_factory.mktemp("student")
    with lab.server(folder) as server, lab.chromium() as browser:

        def run_all(name, *sources, run=True, **size):
            if sources:
                lab.write_notebook(folder / "heat-course" / name, sources)
            page = lab.open_notebook(browser, server, name, **size)
            if run:
                lab.command(page, "notebook:run-all-cells")
            return page

        yield run_all


def test_lesson_00_shows_its_whole_explorer_on_a_small_laptop(open_page):
    page = open_page("00_start_here.ipynb", run=False, width=1366, height=650)
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    explorer = page.locator(".widget-vbox:has(img.widget-image)")
    for part in ".noUi-handle", "img", "[role=status]":
        expect(explorer.locator(part).first).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("Jupyter news")).to_have_count(0)


def test_a_key_press_takes_lesson_03_past_the_limit(open_page):
    page = open_page("03_instability.ipynb")
    explorer = lab.explorer(page, 1)  # The film comes first.
    picture, verdict = explorer.locator("img"), explorer.get_by_role("status")
    explorer.get_by_role("slider").first.press("ArrowRight")
    expect(verdict).to_contain_text(re.compile(r"^Stable.*cfl = 1\.\s", re.S))
    before = picture.screenshot()
    page.keyboard.press("ArrowRight")
    expect(verdict).to_contain_text(re.compile(r"^Unstable.*cfl = 1\.02", re.S))
    assert picture.screenshot() != before
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    assert page.locator(".jp-RenderedMarkdown mjx-container").count() > 50
    expect(page.locator("mjx-merror")).to_have_count(0)


def test_every_explorer_follows_the_keyboard_and_fits_a_narrow_window(open_page):
    names = hl.explore.__all__
    cells = [f"hl.explore.{name}()" for name in names]
    page = open_page("all.ipynb", "import heatlab as hl", *cells, width=900)
    for index, name in enumerate(names):
        explorer = lab.explorer(page, index)
        picture, height = explorer.locator("img"), explorer.bounding_box()["height"]
        for slider in explorer.get_by_role("slider").all():
            before = picture.get_attribute("src")
            slider.press("ArrowRight")
            expect(picture, name).not_to_have_attribute("src", before)
        assert explorer.bounding_box()["height"] == height, name
        assert explorer.evaluate(
            """box => [box, box.lastChild].every(part =>
                part.scrollWidth <= part.clientWidth
                && part.scrollHeight <= part.clientHeight)"""
        ), name


WATCH = """box => {
    const picture = box.querySelector("img");
    const seen = window.seen = {heights: [], pictures: 0};
    picture.addEventListener("load", () => seen.pictures++);
    (function look() {
        seen.heights.push(box.offsetHeight);
        requestAnimationFrame(look);
    })();
}"""
SLOWED = """
import time
import heatlab as hl
explorer = hl.explore.exact(modes=1)
slider = explorer.children[0].children[1]
slider.observe(lambda change: time.sleep(0.5), "value")
explorer
"""


def record_frames(page):
    """A list that fills with the frames which the browser paints."""
    frames, session = [], page.context.new_cdp_session(page)

    def keep(frame):
        frames.append(frame["data"])
        with contextlib.suppress(Error):  # The last frame may come as the page closes.
            session.send("Page.screencastFrameAck", {"sessionId": frame["sessionId"]})

    session.on("Page.screencastFrame", keep)
    session.send("Page.startScreencast", {"format": "jpeg"})
    return frames


def test_a_fast_drag_ends_on_the_last_value_with_no_backlog_blank_or_jump(open_page):
    # The kernel is slowed, so that the hand outruns it on any machine.
    page = open_page("drag.ipynb", SLOWED)
    explorer = lab.explorer(page)
    explorer.evaluate(WATCH)
    explorer.get_by_role("slider").nth(1).hover()
    track = explorer.locator(".noUi-base").nth(1).bounding_box()
    box, frames = explorer.locator("img").bounding_box(), record_frames(page)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=60)
    page.mouse.up()
    expect(explorer.get_by_role("status")).to_contain_text("up to k = 60 ")
    seen = page.evaluate("window.seen")
    assert 1 <= seen["pictures"] < 30
    assert len(set(seen["heights"])) == 1
    assert len(frames) >= 5
    x, y, width, height = (box[key] for key in ("x", "y", "width", "height"))
    for frame in frames:
        painted = Image.open(io.BytesIO(base64.b64decode(frame))).convert("L")
        assert (np.array(painted.crop((x, y, x + width, y + height))) < 128).mean() > 0.01


COUNT = """
import gc
import ipywidgets
import heatlab as hl
from heatlab import Run
display(hl.animate(hl.solve(hl.Rod(1), 20, 0.1, cfl=0.9)))
gc.collect()
alive = [type(thing) for thing in gc.get_objects()]
print("alive:", sum(issubclass(kind, ipywidgets.Widget) for kind in alive), alive.count(Run))
"""


def test_running_a_cell_again_does_not_pile_up_widgets_or_runs(open_page):
    page = open_page("again.ipynb", COUNT)
    counts = []
    for _ in range(8):
        lab.command(page, "notebook:run-all-cells")
        counts.append(page.locator(".jp-OutputArea-output pre", has_text="alive:").inner_text())
    assert counts[-1] == counts[3]
    explorer = lab.explorer(page)
    explorer.locator(".widget-play button").first.click()
    expect(explorer.get_by_role("status")).to_contain_text("t = 0.1 u runs")
