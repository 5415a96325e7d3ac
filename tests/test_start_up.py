"""run.py, the heatlab command, and installing from elsewhere."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import urllib.error
import urllib.request
from pathlib import Path

import nbformat
import pytest
import yaml

from heatlab import cli
from tools import lab, launch, refresh

ROOT = Path(__file__).parents[1]
COURSE = sorted(
    p.name for p in (ROOT / "notebooks").iterdir() if p.suffix in (".ipynb", ".toml")
)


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
    assert (folder / COURSE[2]).read_bytes() == (ROOT / "notebooks" / COURSE[2]).read_bytes()


def test_handouts_lose_their_solutions_and_nothing_else_and_still_run(heatlab, tmp_path):
    heatlab("copy", tmp_path, "--no-solutions")
    for name in COURSE[:-1]:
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
def test_installed_elsewhere_it_opens_the_whole_course(route, tmp_path):
    source, site, home = tmp_path / "source", tmp_path / "site", tmp_path / "chez Zoé"
    home.mkdir()
    for name in "heatlab", "notebooks":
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
    assert sorted(os.listdir(site / "heatlab" / "notebooks")) == COURSE

    # Marked, to tell it from the checkout's own copy.
    (site / "heatlab" / "notebooks" / "parameters.toml").write_text("installed")
    with lab.server(
        home, [shutil.which("heatlab", path=site / "bin")], PYTHONPATH=str(site)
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
    assert conda == [f"python{project['requires-python']}", *project["dependencies"]]


def test_an_old_python_gets_a_plain_message():
    code = "import runpy, sys; sys.version_info = (3, 9, 0); runpy.run_path('run.py')"
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True
    )
    assert result.stderr.startswith(
        "heatlab needs Python 3.11 or newer, and this is Python 3.9."
    )


def test_the_install_is_skipped_when_done_and_healed_when_cut_short(monkeypatch, tmp_path):
    installs, outcome = [], [True]

    def succeeds(*command, quiet=False):
        if "venv" in command:
            launch.VENV.mkdir()
        if "install" in command:
            installs.append(" ".join(command))
            return outcome[0]
        return launch.VENV.exists()

    monkeypatch.setattr(launch, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(launch, "succeeds", succeeds)
    launch.set_up(None)
    launch.set_up(None)
    assert len(installs) == 1
    outcome[0] = False
    with pytest.raises(SystemExit, match="run this again"):
        launch.set_up("test")
    outcome[0] = True
    for extra in "test", "test", None:
        launch.set_up(extra)
    assert len(installs) == 3
    assert installs[-1].endswith("--ignore-installed --editable .[test]")
