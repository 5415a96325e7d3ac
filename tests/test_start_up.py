"""run.py, the heatlab command, and installing from elsewhere."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import urllib.error
import urllib.request
import venv
from importlib.metadata import packages_distributions
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import nbformat
import pytest
import yaml

from heatlab._support.warning import OUR_PACKAGES
from heatlab_classroom import cli
from tools import lab, launch, refresh

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))
COURSE = sorted([*NOTEBOOKS, "figures", "parameters.toml"])


@pytest.fixture
def heatlab(monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["heatlab", *map(str, arguments)])
        cli.main()

    return run


def test_copy_restores_what_is_missing_and_overwrites_nothing(heatlab, tmp_path):
    folder = tmp_path / "Mes cours" / "été 2026"
    heatlab("copy", folder)
    (folder / COURSE[1]).write_text("my work")
    (folder / COURSE[2]).unlink()
    heatlab("copy", folder)
    assert sorted(os.listdir(folder)) == COURSE
    assert (folder / COURSE[1]).read_text() == "my work"
    assert set(os.listdir(folder / "figures")) == set(
        os.listdir(ROOT / "notebooks" / "figures")
    )
    assert (folder / COURSE[2]).read_bytes() == (ROOT / "notebooks" / COURSE[2]).read_bytes()


@pytest.mark.slow
def test_handouts_lose_their_solutions_and_nothing_else_and_still_run(heatlab, tmp_path):
    heatlab("copy", tmp_path, "--no-solutions")
    for name in NOTEBOOKS:
        full, handout = (nbformat.read(f / name, 4) for f in (ROOT / "notebooks", tmp_path))
        assert handout.cells == [c for c in full.cells if "<b>Solution</b>" not in c.source]
    assert refresh.execute(nbformat.read(tmp_path / COURSE[2], 4)).cells[-1].source


def test_a_folder_that_cannot_be_written_gets_a_sentence(heatlab, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit, match=r"cannot write the lessons into .*Choose a folder"):
        heatlab("copy", tmp_path / "file" / "course")


def test_a_misspelt_command_does_not_start_a_server(heatlab, capsys):
    with pytest.raises(SystemExit):
        heatlab("cpy", "there")
    assert "invalid choice: 'cpy'" in capsys.readouterr().err


@pytest.mark.parametrize("route", ["wheel", "git"])
@pytest.mark.slow
def test_installed_elsewhere_it_opens_the_whole_course(route, tmp_path):
    source, site, home = tmp_path / "source", tmp_path / "site", tmp_path / "chez Zoé"
    home.mkdir()
    for name in *OUR_PACKAGES, "notebooks":
        shutil.copytree(ROOT / name, source / name)
    for name in "pyproject.toml", "README.md", ".gitignore":
        shutil.copy(ROOT / name, source)

    def run(*command):
        subprocess.run(command, cwd=source, check=True, capture_output=True)

    pip, offline = (
        (sys.executable, "-m", "pip"),
        ("--no-deps", "--no-index", "--no-build-isolation"),
    )
    if route == "wheel":
        run(*pip, "wheel", *offline, ".")
        (target,) = source.glob("*.whl")
    else:
        run("git", "init")
        run("git", "add", ".")
        run(
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@invalid",
            "commit",
            "-m",
            "All",
        )
        target = f"git+{source.as_uri()}"
    run(*pip, "install", *offline, "--target", site, target)
    assert sorted(os.listdir(site / "heatlab_classroom" / "notebooks")) == sorted(
        [*COURSE, "fr"]
    )
    copy = [sys.executable, "-m", "heatlab", "copy", "cours", "--lang", "fr"]
    subprocess.run(copy, cwd=home, env=os.environ | {"PYTHONPATH": str(site)}, check=True)
    assert "Pour commencer" in (home / "cours" / NOTEBOOKS[0]).read_text("utf-8")

    # Marked, to tell it from the checkout's own copy.
    (site / "heatlab_classroom" / "notebooks" / "parameters.toml").write_text("installed")
    scripts = os.pathsep.join(str(site / name) for name in ("bin", "Scripts"))
    with lab.server(
        home, [shutil.which("heatlab", path=scripts)], PYTHONPATH=str(site)
    ) as info:
        assert info["hostname"] == "127.0.0.1"
        fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
        with fetch(f"{info['url']}api/contents?token={info['token']}") as reply:
            assert sorted(item["name"] for item in json.load(reply)["content"]) == COURSE
        with fetch(f"{info['url']}?token={info['token']}") as reply:
            assert "/lab/tree/00_start_here.ipynb" in reply.url
        with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
            fetch(f"{info['url']}api/contents")
        refusal.value.close()
    assert (home / "heat-course" / "parameters.toml").read_text() == "installed"


def test_conda_and_pip_ask_for_the_same_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    *conda, pip, _ = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert pip == "pip"
    assert conda == [
        f"python{project['requires-python']}",
        *(line.split(";")[0] for line in project["dependencies"]),
    ]


def test_an_old_python_gets_a_plain_message():
    code = "import runpy, sys; sys.version_info = (3, 9, 0); runpy.run_path('run.py')"
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True
    )
    assert result.stderr.startswith(
        "heatlab needs Python 3.11 or newer, and this is Python 3.9."
    )


@pytest.fixture
def pip(monkeypatch, tmp_path):
    """A stand-in for pip, which succeeds, fails or is interrupted, as `outcome` says."""
    pip = SimpleNamespace(installs=[], outcome=True, course_works=True)

    def succeeds(*command, quiet=False):
        if "venv" in command:
            launch.VENV.mkdir()
        if "install" in command:
            pip.installs.append(" ".join(command))
            if pip.outcome is KeyboardInterrupt:
                raise KeyboardInterrupt
            return pip.outcome
        return (
            pip.course_works if launch.WHAT_LESSONS_IMPORT in command else launch.VENV.exists()
        )

    monkeypatch.setattr(launch, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(launch, "succeeds", succeeds)
    return pip


def test_the_install_is_skipped_when_done_and_healed_when_cut_short(pip):
    launch.set_up(None)
    launch.set_up(None)
    assert len(pip.installs) == 1
    pip.outcome = KeyboardInterrupt
    with pytest.raises(KeyboardInterrupt):
        launch.set_up("test")
    pip.outcome = True
    for extra in "test", "test", None:
        launch.set_up(extra)
    assert len(pip.installs) == 3
    assert pip.installs[-1].endswith("--force-reinstall --editable .[test]")


def test_with_no_network_an_installed_course_still_starts(pip):
    launch.set_up(None)
    pip.outcome = False
    with pytest.raises(SystemExit, match="Check the network"):
        launch.set_up("site")
    launch.set_up(None)
    assert len(pip.installs) == 2
    (launch.VENV / "heatlab-installed.json").write_text("{}")  # As after an update.
    launch.set_up(None)
    pip.course_works = False
    with pytest.raises(SystemExit, match="Check the network"):
        launch.set_up(None)


def test_a_long_path_on_windows_is_blamed():
    assert "too long" in launch.likely_cause("nt", PureWindowsPath("C:/" + "a" * 100))
    assert "network" in launch.likely_cause("nt", PureWindowsPath("C:/heatlab"))


def test_the_course_folder_imports_an_accented_clone_with_no_pth_file(monkeypatch, tmp_path):
    clone = tmp_path / "Zoé"
    for name in OUR_PACKAGES:
        shutil.copytree(ROOT / name, clone / name)
    (clone / "heat-course").mkdir()
    venv.create(clone / ".venv")
    monkeypatch.setattr(launch, "ROOT", clone)
    monkeypatch.setattr(launch, "VENV", clone / ".venv")
    (site,) = launch.VENV.glob("**/site-packages")
    (site / "_heatlab.pth").write_text(str(clone), encoding="utf-8")
    launch.point_at_checkout()
    assert not list(site.glob("*.pth"))
    assert (site / "heatlab" / "__init__.py").read_bytes().isascii()
    borrow_numpy = f"import sys; sys.path.append({sysconfig.get_path('purelib')!a})"
    imports = "import heatlab.measure.fit, heatlab_measure.fit as m"
    code = f"{borrow_numpy}; {imports}; print(ascii(m.__file__))"
    command = [launch.venv_python(), "-E", "-c", code]
    found = subprocess.check_output(command, cwd=clone / "heat-course", text=True)
    assert found.strip() == ascii(str(clone / "heatlab_measure" / "fit.py"))


def test_whatever_the_package_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {re.match(r"[\w-]+", line)[0] for line in project["dependencies"]}
    sources = "\n".join(path.read_text("utf-8") for path in ROOT.glob("heatlab*/**/*.py"))
    pattern = r"^ *(?:import (\w+)|from (\w+)[\w.]* import )"
    imported = {a or b for a, b in re.findall(pattern, sources, re.M)} - sys.stdlib_module_names
    providers = packages_distributions()
    assert {providers[name][0].lower() for name in imported - {*OUR_PACKAGES}} <= declared
