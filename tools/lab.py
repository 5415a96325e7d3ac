"""A real JupyterLab in a real Chromium, for the browser tests and the benchmarks."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

CHROMIUM = os.environ.get("HEATLAB_CHROMIUM") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
OFFLINE = [
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--disable-quic", "--no-first-run", "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # No request can leave.
]  # fmt: skip
PATIENCE_S = 90  # A busy machine is slow to start a server or a kernel.
# Every cell is in the page.
_SETTINGS = {"notebook-extension/tracker": {"windowingMode": "none"}}


@contextmanager
def server(
    folder: Path, command: Sequence[str] = (sys.executable, "-m", "heatlab"), **variables: str
) -> Iterator[dict]:
    """Run `heatlab` in a folder, apart from the user's Jupyter; give its url and token."""
    home = folder / f".jupyter-{secrets.token_hex(4)}"
    for name, values in _SETTINGS.items():
        file = home / "lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    for name in "CONFIG", "DATA", "RUNTIME":
        variables[f"JUPYTER_{name}_DIR"] = str(home)
    options = ["--no-browser", f"--port={20000 + secrets.randbelow(9000)}"]
    with open(home / "log", "w") as log:
        process = subprocess.Popen(
            [*command, *options, "--LabApp.expose_app_in_browser=True"],
            cwd=folder,
            env=os.environ | variables,
            stdout=log,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + PATIENCE_S
        while "is running at" not in (home / "log").read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")
            time.sleep(0.1)
        info = json.loads(next(home.glob("jpserver-*.json")).read_text())
        wait_for_port(info["port"])
        yield info
    finally:
        process.terminate()
        process.wait(30)


def wait_for_port(port: int) -> None:
    """Jupyter says that it is running a moment before it listens."""
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise TimeoutError(f"Nothing listens on port {port}.")


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


def write_notebook(path: Path, sources: Sequence[str]) -> None:
    kernel = {"name": "python3", "display_name": "Python 3"}
    cells = [nbformat.v4.new_code_cell(source.strip()) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def open_notebook(
    browser: Browser, lab: dict, name: str, width: int = 1280, height: int = 900
) -> Page:
    """Open a notebook in a workspace of its own, and wait for its kernel."""
    page = browser.new_page(viewport={"width": width, "height": height})
    page.set_default_timeout(1000 * PATIENCE_S)
    workspace = secrets.token_hex(4)
    page.goto(f"{lab['url']}lab/workspaces/{workspace}/tree/{name}?token={lab['token']}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
    )
    return page


def command(page: Page, name: str, **arguments: str) -> None:
    """Run one of JupyterLab's commands, such as notebook:run-all-cells, to its end."""
    script = "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }"
    page.evaluate(script, [name, arguments])


def explorer(page: Page, index: int = 0) -> Locator:
    """A live explorer, scrolled into view."""
    found = page.locator(".widget-vbox:has(img.widget-image)").nth(index)
    expect(found.locator(".noUi-handle").first).to_be_attached(timeout=1000 * PATIENCE_S)
    found.scroll_into_view_if_needed()
    return found
