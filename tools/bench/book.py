"""The same key press in the book, in JupyterLab and in the live course, in one run.

Build the site first. The live course is timed only if that was by `run.py site --pyodide DIR`.
"""

import itertools
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page

from .. import lab
from ..book.pages import ROOT
from ..serving import served
from . import row, table
from .explorers import PRESSES, WATCH

SITE = ROOT / "build" / "site"
LESSON = "03_instability"
WIDGET = "window.jupyterapp?.shell.currentWidget"
# As WATCH: resolves at the first frame after the picture that followed the key was painted.
WATCH_BOOK = """box => { window.delay = new Promise(resolve => {
    document.addEventListener("keydown", key => {
        new MutationObserver((_, observer) => {
            observer.disconnect();
            requestAnimationFrame(() => resolve(performance.now() - key.timeStamp));
        }).observe(box, {attributeFilter: ["data-state"]});
    }, {capture: true, once: true});
}) }"""
SLOW_4G = {"offline": False, "latency": 150, "downloadThroughput": 2e5, "uploadThroughput": 9e4}
# It notes when the page's first slider starts to work.
FIRST_SLIDER = """new MutationObserver(() => window.worksAt ??= performance.now())
    .observe(document, {subtree: true, attributeFilter: ["data-state"]});"""
# The bytes on the wire of every request that began before then, the page's own included.
BYTES_BY_THEN = """performance.getEntries()
    .filter(entry => entry.transferSize && entry.startTime < window.worksAt)
    .map(entry => entry.transferSize)"""


def delays(page: Page, box: Locator, watch: str) -> list[float]:
    """Rock the first slider to and fro: the milliseconds from each press to its picture."""
    slider = box.get_by_role("slider").first
    slider.focus()
    at_end = slider.evaluate("slider => slider.max && slider.value === slider.max")
    keys = ["ArrowLeft", "ArrowRight"] if at_end else ["ArrowRight", "ArrowLeft"]
    found = []
    for key in itertools.islice(itertools.cycle(keys), PRESSES):
        page.wait_for_timeout(250)
        box.evaluate(watch)
        page.keyboard.press(key)
        found.append(page.evaluate("window.delay"))
    return found


def in_book(browser: Browser, address: str) -> tuple[float, list[float]]:
    """Seconds to the first slider, and the delays."""
    with browser.new_page(viewport={"width": 1280, "height": 900}) as page:
        page.add_init_script(FIRST_SLIDER)
        page.goto(f"{address}notebooks/{LESSON}.html", wait_until="networkidle")
        box = page.locator(".explorer:not(.film)").first
        return page.evaluate("window.worksAt") / 1000, delays(page, box, WATCH_BOOK)


def on_a_phone(browser: Browser, address: str) -> tuple[float, float]:
    """Seconds and kilobytes until the first slider works, on slow 4G."""
    with browser.new_page(viewport={"width": 390, "height": 664}, is_mobile=True) as page:
        session = page.context.new_cdp_session(page)
        session.send("Network.enable")
        session.send("Network.emulateNetworkConditions", SLOW_4G)
        page.add_init_script(FIRST_SLIDER)
        page.goto(address, wait_until="networkidle")
        return page.evaluate("window.worksAt") / 1000, sum(page.evaluate(BYTES_BY_THEN)) / 1000


def in_notebook(page: Page, started: float) -> tuple[float, list[float]]:
    """The notebook is open. Run the explorer's cell alone, as the shortest way to a slider."""
    cell = {"cell_type": "code", "source": "import heatlab as hl\nhl.explore.stability()"}
    cells: list[dict] = [cell | {"metadata": {}, "outputs": [], "execution_count": None}]
    page.evaluate(
        f"cells => {WIDGET}.model.fromJSON({{...{WIDGET}.model.toJSON(), cells}})", cells
    )
    lab.command(page, "notebook:run-all-cells")
    box = lab.explorer(page)
    return time.perf_counter() - started, delays(page, box, WATCH)


def in_jupyterlab(browser: Browser) -> tuple[float, list[float]]:
    with tempfile.TemporaryDirectory() as folder, lab.server(Path(folder)) as server:
        started = time.perf_counter()
        with lab.open_notebook(browser, server, f"{LESSON}.ipynb") as page:
            return in_notebook(page, started)


def in_live_course(browser: Browser, address: str) -> tuple[float, list[float]]:
    with browser.new_page(viewport={"width": 1280, "height": 900}) as page:
        page.set_default_timeout(300_000)
        started = time.perf_counter()
        page.goto(f"{address}live/notebooks/index.html?path={LESSON}.ipynb")
        page.wait_for_function(f"{WIDGET}?.sessionContext?.kernelDisplayStatus == 'idle'")
        return in_notebook(page, started)


def main() -> None:
    if not SITE.is_dir():
        print("\nThe book is not timed: build it first, with `run.py site`.")
        return
    with served(SITE) as address, lab.chromium() as browser:
        table("on slow 4G", "first slider, s", "kB")
        for path in [SITE / "index.html", *sorted(SITE.glob("notebooks/[01]*.html"))]:
            seconds, size = on_a_phone(browser, address + path.relative_to(SITE).as_posix())
            row(path.stem, f"{seconds:.1f}", f"{size:.0f}")
        places = {"the book": in_book(browser, address), "JupyterLab": in_jupyterlab(browser)}
        if (SITE / "live" / "pyodide").is_dir():
            places["the live course"] = in_live_course(browser, address)
    table("lesson 03's explorer in", "first slider, s", "key press to picture, ms")
    for place, (wait, each) in places.items():
        row(place, f"{wait:.1f}", f"{statistics.median(each[1:]):.0f}")
