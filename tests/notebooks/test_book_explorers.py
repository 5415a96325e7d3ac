"""The book's explorers, in Chromium, beside the Python ones."""

import base64
import io
import os
import random
import shutil

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy.ndimage import uniform_filter

import heatlab as hl
from tools import lab
from tools.book import explorers, recording
from tools.book.explorer_html import as_html
from tools.book.pages import HERE, Pages
from tools.book.words import WORDS
from tools.serving import served

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not lab.CHROMIUM and not os.environ.get("HEATLAB_NO_SKIPS"), reason="No Chromium."
    ),
]
PAGE = """<!DOCTYPE html><meta charset="utf-8"><link rel="stylesheet" href="explorer.css">
<script defer src="explorer.js"></script>{}"""
SET = """(input, index) => {
    if (input.type === "checkbox") input.checked = index === 1;
    else if (input.type === "range") input.value = index;
    else input.selectedIndex = index;
    input.dispatchEvent(new Event("input"));
}"""
PLACES = explorers.places()


@pytest.fixture(scope="module")
def browser():
    with lab.chromium() as browser:
        yield browser


@pytest.fixture(scope="module", params=PLACES, ids=lambda place: place.notebook[:2])
def book(request, tmp_path_factory):
    """A page with one explorer, and the function that records a state for it."""
    place, folder = request.param, tmp_path_factory.mktemp("book")
    patch = pytest.MonkeyPatch()
    patch.setattr(recording, "LONGEST_SWEEP", 8)  # Few states are looked at, so record few.
    request.addfinalizer(patch.undo)
    described, recorder = explorers.describe(place), explorers.recorder_at(place)
    shutil.copytree(HERE / "static", folder, dirs_exist_ok=True)
    html = as_html(described, "", "still.png", "A picture.", "live", WORDS["en"])
    (folder / "index.html").write_text(PAGE.format(html), "utf-8")

    def record(state):
        explorers.record(place, [recorder.sweep_of(state)], folder / described["folder"])

    record([control.start for control in recorder.controls])
    with served(folder) as address:
        yield place, recorder, record, address


@pytest.fixture
def page(browser, book):
    with browser.new_page(viewport={"width": 900, "height": 700}) as page:
        page.set_default_timeout(60_000)
        page.goto(book[-1])
        page.locator(".explorer[data-state]").wait_for()
        yield page


def shows(page, state):
    wanted = "-".join(map(str, state))
    expect(page.locator(".explorer")).to_have_attribute("data-state", wanted, timeout=60_000)


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB").reduce(3), float)


def drawn(page):
    address = page.locator("canvas").evaluate("canvas => canvas.toDataURL()")
    return pixels(base64.b64decode(address.partition(",")[2]))


def unlike(one, other):
    """How many pixels lie in a patch of another colour. A shift of a pixel makes none."""
    return np.count_nonzero(np.abs(uniform_filter(one - other, (7, 7, 0))).max(axis=2) > 40)


def test_every_explorer_and_animation_is_found():
    names = {explorers.shown_by(explorers.source_at(place)).func.attr for place in PLACES}
    assert names == {*hl.explore.__all__, "animate"}


@pytest.mark.parametrize(("solutions", "boxes"), [(True, 1), (False, 0)])
def test_a_site_with_no_solutions_has_no_answer_boxes(solutions, boxes):
    cell = nbformat.v4.new_code_cell(
        'dt = ...\nhl.check("steel_step", dt)', metadata={"tags": ["answer"]}
    )
    cells = Pages(None, "en", {}).in_the_book([cell], "03_instability.ipynb", solutions)
    assert sum("<form" in each.source for each in cells) == boxes


def test_a_sample_of_states_has_the_verdict_and_the_picture_of_jupyter(page, book):
    place, recorder, record, _ = book
    _, in_python = explorers.explorer_at(place)
    choose, pictures = random.Random(0), []
    for _ in range(4):
        state = [choose.randrange(len(control.values)) for control in recorder.controls]
        record(state)
        for box, control, index in zip(
            page.locator("input, select").all(), recorder.controls, state
        ):
            box.evaluate(SET, index)
            in_python._controls[control.name].value = control.values[index]
        shows(page, state)
        assert tuple(page.locator(".verdict > *").all_text_contents()) == in_python._words
        pictures.append(pixels(bytes(in_python._picture.value)))
        assert unlike(drawn(page), pictures[-1]) == 0, state
    assert any(unlike(pictures[0], other) for other in pictures)  # So the comparison can fail.


def test_every_control_moves_by_keyboard_and_tells_its_name_and_value(page, book):
    _, recorder, record, _ = book
    state = [control.start for control in recorder.controls]
    roles = {"slider": "slider", "menu": "combobox", "tick": "checkbox"}
    for k, control in enumerate(recorder.controls):
        forwards = state[k] < len(control.values) - 1
        state[k] += 1 if forwards else -1
        record(state)
        box = page.get_by_role(roles[control.kind], name=control.label, exact=True)
        keys = (
            ("ArrowDown", "ArrowUp") if control.kind == "menu" else ("ArrowRight", "ArrowLeft")
        )
        box.press("Space" if control.kind == "tick" else keys[not forwards])
        shows(page, state)
        if control.kind == "slider":
            assert box.get_attribute("aria-valuetext") == control.texts[state[k]]
            assert box.get_attribute("max") == str(len(control.values) - 1)
    if recorder.plays:
        for index in range(0, len(recorder.controls[recorder.main].values), 8):
            record([index if k == recorder.main else i for k, i in enumerate(state)])
        page.get_by_role("button", name="Play").click()
        before = "-".join(map(str, state))
        expect(page.locator(".explorer")).not_to_have_attribute(
            "data-state", before, timeout=60_000
        )
