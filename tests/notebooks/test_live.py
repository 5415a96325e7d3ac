"""The live course, in Chromium. HEATLAB_PYODIDE names a folder with Pyodide 0.27.7."""

import os
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import nbformat
import openpyxl
import pytest
from playwright.sync_api import expect

from tools import lab, labs, live
from tools.serving import served

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
PYODIDE = os.environ.get("HEATLAB_PYODIDE")
PATIENCE = 300_000
WIDGET = "window.jupyterapp.shell.currentWidget"
needs_pyodide = pytest.mark.skipif(
    not PYODIDE, reason="Set HEATLAB_PYODIDE to Pyodide's folder."
)


def test_the_wheels_hold_the_library_and_no_notebook(tmp_path):
    first, *_ = live.write_wheels(tmp_path / "wheels")
    assert first == "heatlab-0-py3-none-any.whl"  # The same after any update.
    with zipfile.ZipFile(tmp_path / "wheels" / first) as wheel:
        assert "heatlab/explore/_engine/widget.py" in wheel.namelist()
        assert not any(name.endswith(".ipynb") for name in wheel.namelist())
        wheel.extractall(tmp_path)
    code = "import heatlab as hl; print(hl.check('explicit_order', 2).passed, "
    code += "hl.check.__code__.co_filename, hl.angstrom.__code__.co_filename, sep='\\n')"
    command = [sys.executable, "-X", "utf8", "-c", code]
    printed = subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")
    passed, *files = printed.splitlines()
    assert passed == "True"
    assert [Path(file).parents[1] for file in files] == [tmp_path.resolve()] * 2


@contextmanager
def visit(folder, browser, **options):
    """Serve the folder. Pyodide's own address is answered from disk, and any other refused."""
    with served(folder) as address:
        site = SimpleNamespace(url=address, outside=[], online=True)
        site.context = browser.new_context(
            **{"viewport": {"width": 1280, "height": 900}} | options
        )

        def answer(route):
            site.outside.append(url := route.request.url)
            if not url.startswith(live.PYODIDE) or not site.online:
                return route.abort()
            file = Path(PYODIDE, url.removeprefix(live.PYODIDE))
            route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})

        site.context.route(lambda url: not url.startswith(site.url), answer)
        try:
            yield site
        finally:
            site.context.close()


@pytest.fixture(scope="module")
def browser():
    with lab.chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def site(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("site")
    live.build(folder / "live", solutions=True, pyodide=Path(PYODIDE))
    with visit(folder, browser) as site:
        yield site
    # Matplotlib's films ask for icons that JupyterLab has anyway.
    assert all("font-awesome" in url for url in site.outside)


def opened(site, name, app="notebooks"):
    page = site.context.new_page()
    page.set_default_timeout(PATIENCE)
    page.goto(f"{site.url}live/{app}/index.html?path={name}")
    page.wait_for_function(
        f"window.jupyterapp && {WIDGET}?.context?.path == '{name}'"
        f" && {WIDGET}.sessionContext.kernelDisplayStatus == 'idle'"
    )
    return page


def run_all(page, notebook=None):
    """The cells after Run All; `notebook` first takes the place of those on the page."""
    config = f"{WIDGET}.content.notebookConfig"
    page.evaluate(
        f"{config} = {{...{config}, windowingMode: 'none'}}"
    )  # All cells in the page.
    if notebook:
        page.evaluate(
            f"cells => {WIDGET}.model.fromJSON({{...{WIDGET}.model.toJSON(), cells}})",
            notebook.cells,
        )
    lab.command(page, "notebook:run-all-cells")
    return nbformat.reads(page.evaluate(f"JSON.stringify({WIDGET}.model.toJSON())"), 4).cells


def printed(cell):
    return "".join(
        out.get("text") or out.get("data", {}).get("text/plain", "") for out in cell.outputs
    )


@needs_pyodide
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_notebook_runs_and_every_explorer_moves(site, path):
    stored, is_lab = nbformat.read(path, 4).cells, path.name.startswith("lab")
    with opened(site, path.name) as page:
        cells = run_all(page, labs.solved(path) if is_lab else None)
        for before, cell in zip(stored, cells):
            if cell.cell_type == "code":
                assert cell.execution_count, cell.source
                assert [
                    o for o in cell.outputs if "ename" in o or o.get("name") == "stderr"
                ] == []
                if "nbval-check-output" in before.metadata.get("tags", []):
                    assert (
                        printed(cell).split("<Figure")[0].split()
                        == printed(before).split("<Figure")[0].split()
                    )
                if is_lab and "hl.check" in cell.source:
                    assert "Correct." in printed(cell)
        for index in range(sum("widget-view" in str(cell.get("outputs")) for cell in cells)):
            explorer = lab.explorer(page, index)
            picture, slider = explorer.locator("img"), explorer.get_by_role("slider").first
            before, at_start = (
                picture.get_attribute("src"),
                slider.get_attribute("aria-valuenow") == "0.0",
            )
            slider.press("ArrowRight" if at_start else "ArrowLeft")
            expect(picture).not_to_have_attribute("src", before, timeout=60_000)


OWN_WORK = """
import heatlab as hl
print(hl.read_recording("mine.xlsx")["T1"], hl.check("ostrich_egg", 34).passed)
"""


@needs_pyodide
def test_the_default_site_takes_an_upload_and_keeps_work_through_an_update(browser, tmp_path):
    book = openpyxl.Workbook()
    for row in ["t", "T1"], [0, 20.5], [1, 21.5]:
        book.active.append(row)
    book.save(tmp_path / "mine.xlsx")
    live.build(tmp_path / "live", solutions=False, pyodide=None)
    assert "<b>Solution" not in (tmp_path / "live/files" / NOTEBOOKS[1].name).read_text("utf-8")
    with visit(tmp_path, browser) as site:
        with opened(site, NOTEBOOKS[0].name, app="lab") as page:  # As older links have it.
            with page.expect_file_chooser() as chooser:
                page.locator("[title='Upload Files']").first.click()
            chooser.value.set_files(tmp_path / "mine.xlsx")
            page.locator(".jp-DirListing-item", has_text="mine.xlsx").wait_for()
            mine = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(OWN_WORK)])
            assert printed(run_all(page, mine)[0]) == "[20.5 21.5] True\n"
            lab.command(page, "docmanager:save")
        shutil.rmtree(tmp_path / "live")
        live.build(tmp_path / "live", solutions=True, pyodide=None)
        with opened(site, NOTEBOOKS[0].name) as page:
            with page.expect_download() as download:
                lab.command(page, "docmanager:download")
            assert nbformat.read(download.value.path(), 4).cells[0].source == OWN_WORK
    assert site.outside
    assert all(url.startswith(live.PYODIDE) for url in site.outside)


ENDLESS = """
import heatlab as hl
def stuck(f, intervals, t_end, cfl):
    while True:
        pass
print(hl.check("explicit_solver", stuck).findings[0])
"""


def one_cell(source):
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])


def restart(page):
    page.evaluate(f"async () => {{ await {WIDGET}.sessionContext.restartKernel() }}")


@needs_pyodide
def test_on_a_phone_through_a_reload_an_update_and_an_endless_loop(browser, tmp_path):
    live.build(tmp_path / "live", solutions=True, pyodide=None)
    name = NOTEBOOKS[0].name
    with visit(tmp_path, browser, viewport={"width": 390, "height": 800}) as site:
        page = opened(site, name)
        assert page.locator(".jp-Notebook").bounding_box()["width"] > 350
        page.wait_for_timeout(12_000)  # Past an autosave, which must have stored nothing.
        file = tmp_path / "live" / "files" / name
        file.write_text(file.read_text("utf-8").replace("Start here", "Corrected"), "utf-8")
        page.reload()
        expect(page.get_by_role("status").filter(has_text="Python is loading")).to_be_visible(
            timeout=PATIENCE
        )
        expect(page.locator("h1", has_text="Corrected")).to_be_visible(timeout=PATIENCE)
        expect(page.locator(".heatlab-notice")).to_have_count(0, timeout=PATIENCE)

        assert "still running after 8 seconds" in printed(run_all(page, one_cell(ENDLESS))[0])
        shutil.rmtree(tmp_path / "live")
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(live, "START_UP", live.START_UP + "# An update.")
            live.build(tmp_path / "live", solutions=True, pyodide=None)
        kernel = f"{WIDGET}.sessionContext.session.kernel"
        page.evaluate(f"void {kernel}.requestExecute({{code: 'while True: pass'}})")
        page.wait_for_timeout(2000)
        restart(page)
        assert printed(run_all(page, one_cell("import heatlab; print('here')"))[0]) == "here\n"


@needs_pyodide
def test_it_says_when_python_cannot_load_or_the_site_is_on_plain_http(browser, tmp_path):
    live.build(tmp_path / "live", solutions=True, pyodide=None)
    with visit(tmp_path, browser) as site:
        site.online = False
        site.context.add_init_script(
            "Object.defineProperty(window, 'isSecureContext', {value: false})"
        )
        page = site.context.new_page()
        page.goto(f"{site.url}live/notebooks/index.html?path={NOTEBOOKS[0].name}")
        for words in "plain http", "cannot be loaded":
            expect(page.get_by_role("alert").filter(has_text=words)).to_be_visible(
                timeout=PATIENCE
            )


@needs_pyodide
def test_the_french_course_has_french_menus_and_its_own_store(browser, tmp_path):
    live.build(tmp_path / "live", solutions=True, pyodide=None)
    live.build(tmp_path / "fr" / "live", solutions=True, pyodide=None, language="fr")
    with visit(tmp_path, browser) as site, opened(site, NOTEBOOKS[0].name) as page:
        run_all(page, one_cell("'my English work'"))
        lab.command(page, "docmanager:save")
        page.get_by_role("link", name="Français").click()
        expect(page.locator("h1", has_text="Pour commencer")).to_be_visible(timeout=PATIENCE)
        expect(page.get_by_role("menuitem", name="Noyau")).to_be_visible()
        page.get_by_role("link", name="English").click()
        expect(page.get_by_text("my English work").first).to_be_visible(timeout=PATIENCE)
