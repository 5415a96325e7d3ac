"""Send a simulated class to a hub on this machine: python -m tools.hub_load ACCOUNTS

ACCOUNTS is a file of name:password lines. Each account logs in from a browser page of its
own, runs lesson 03, and moves Δt past the limit. Run it as root, to see their memory.
"""

import asyncio
import statistics
import sys
import time
from pathlib import Path

import psutil
from playwright.async_api import Browser, async_playwright, expect

from .lab import CHROMIUM, OFFLINE

HUB, PATIENCE_MS = "http://127.0.0.1:8000", 300_000


async def student(
    browser: Browser, name: str, password: str, together: asyncio.Barrier
) -> dict:
    """The seconds that each stage took. The class starts each stage at the same moment."""
    page = await browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(PATIENCE_MS)
    explorer = page.locator(".widget-vbox:has(img.widget-image)", has_text="cfl")  # No film.

    async def log_in() -> None:
        await page.goto(f"{HUB}/hub/user-redirect/lab/tree/heat-course/03_instability.ipynb")
        await page.fill("[name=username]", name)
        await page.fill("[name=password]", password)
        await page.keyboard.press("Enter")
        await page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()

    async def run_all() -> None:
        item = page.locator("[data-command='runmenu:run-all']")
        while not await item.is_visible():  # A page that is still settling closes its menus.
            await page.get_by_role("menuitem", name="Run", exact=True).click()
        await item.click()
        waiting = page.locator(".jp-InputPrompt", has_text="[*]").first
        await waiting.wait_for(state="attached")
        await waiting.wait_for(state="detached")

    async def find_slider() -> None:
        while not await explorer.count() or not await explorer.is_visible():
            await page.locator(".jp-WindowedPanel-outer").evaluate("e => e.scrollBy(0, -700)")
            await asyncio.sleep(1)
        await explorer.get_by_role("slider").first.press("ArrowRight")
        await expect(explorer).to_contain_text("cfl = 1. ", timeout=PATIENCE_MS)

    async def move_slider() -> None:
        await page.keyboard.press("ArrowRight")
        await expect(explorer).to_contain_text("Unstable", timeout=PATIENCE_MS)

    seconds: dict[str, float] = {}
    failed = False
    for stage in log_in, run_all, find_slider, move_slider:
        await together.wait()
        start = time.perf_counter()
        try:
            if not failed:
                await asyncio.wait_for(stage(), PATIENCE_MS / 1000)
                seconds[stage.__name__] = time.perf_counter() - start
        except Exception as error:
            failed = True
            print(f"{name} failed at {stage.__name__}: {error!r}", flush=True)
    return seconds


def usage(name: str) -> tuple[float, float]:
    """An account's memory in MB, with shared pages split among their users; its CPU seconds."""
    own = [p for p in psutil.process_iter(["username"]) if p.info["username"] == name]
    memory = sum(process.memory_full_info().pss for process in own)
    times = [process.cpu_times() for process in own]
    return memory / 1e6, sum(
        t.user + t.system + t.children_user + t.children_system for t in times
    )


def report(what: str, values: list[float]) -> None:
    spread = f"median {statistics.median(values):.1f}, most {max(values):.1f}" if values else ""
    print(f"{what}: {len(values)} students, {spread}")


async def main(accounts: dict[str, str]) -> None:
    together = asyncio.Barrier(len(accounts))
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        results = await asyncio.gather(
            *(student(browser, *a, together) for a in accounts.items())
        )
        for stage in "log_in", "run_all", "move_slider":
            report(f"{stage}, s", [result[stage] for result in results if stage in result])
        for what, values in zip(["memory, MB", "CPU, s"], zip(*map(usage, accounts))):
            report(what, list(values))


if __name__ == "__main__":
    lines = Path(sys.argv[1]).read_text().split()
    asyncio.run(main(dict(line.split(":", 1) for line in lines)))
