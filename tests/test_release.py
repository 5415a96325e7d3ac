"""What was released keeps working. The release itself, taken from git, says what that is."""

import ast
import csv
import json
import os
import re
import shutil
import subprocess
import sys
from functools import cache

import nbformat
import numpy as np
import pytest
from pytest import approx

import heatlab as hl
from heatlab_classroom.copying import copy_course
from heatlab_classroom.handout import EDITIONS_FILE, Edition, Handout
from heatlab_classroom.mark_class import mark_class
from heatlab_classroom.notebooks import code_of, read_cells
from tools import release

pytestmark = pytest.mark.slow
INTERFACE = """
import contextlib, io, re, sys
import dataclasses, inspect, json, pkgutil, importlib
import heatlab as hl

things = {"Run.save": hl.Run.save, "Feedback": importlib.import_module("heatlab.exercises").Feedback,
          "Recording": importlib.import_module("heatlab.measure.recording").Recording}
for module in hl, hl.exact, hl.theory, hl.plots, hl.explore:
    things |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
found = {}
for name, thing in things.items():
    described = inspect.isfunction(thing) or dataclasses.is_dataclass(thing)
    parameters = inspect.signature(thing).parameters.values() if described else []
    found[name] = [[p.name, p.kind.name, repr(p.default)] for p in parameters]
for module in pkgutil.walk_packages(hl.__path__, "heatlab."):
    if "._" not in module.name:
        found[module.name] = []

from heatlab.cli import main
with contextlib.redirect_stdout(io.StringIO()) as helps:
    for command in [], ["copy"], ["mark"]:
        sys.argv = ["heatlab", *command, "--help"]
        with contextlib.suppress(SystemExit):
            main()
checker = sys.modules[hl.check.__module__]
print(json.dumps({"file": hl.__file__, "names": found, "checks": list(checker._EXERCISES),
                  "flags": re.findall(r"--[a-z-]+", helps.getvalue())}))
"""  # noqa: E501
SAVE = """
import sys
import heatlab as hl

rod = hl.solve(hl.Rod(hl.exact.square), 11, 0.01, cfl=0.9, snapshots=3)
plate = hl.solve(hl.Plate(lambda x, y: x + y), (3, 4), 0.1, dt=0.03, scheme="adi")
for suffix in "dat", "csv":
    rod.save(f"{sys.argv[1]}/rod.{suffix}")
    plate.save(f"{sys.argv[1]}/plate.{suffix}")
"""
RUN_LAB = """
import sys
import heatlab as hl
from pathlib import Path
from tools import labs

results, check = [], hl.check
hl.check = lambda *given: results.append(check(*given))
names = {}
for cell in labs.solved(Path(sys.argv[1])).cells:
    if cell.cell_type == "code":
        exec(cell.source, names)
print([result.message for result in results if not result.passed], len(results))
"""
ANSWER = 'import heatlab as hl\nhl.check("steel_step", 0.01136)'
CHECKS_IN_LESSONS = {"5264620": 39, "dd7be57": 52, "d68b2d4": 54}
CHECKS_IN_LABS = {"dd7be57": {"lab_a": 12, "lab_b": 14}, "d68b2d4": {"lab_a": 14, "lab_b": 17}}


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    @cache
    def folder_of(commit):
        folder = tmp_path_factory.mktemp("released") / commit
        try:
            release.unpack(commit, folder)
        except release.NoHistory as reason:
            pytest.skip(str(reason))
        assert interface(folder)["file"].startswith(str(folder))
        return folder

    return folder_of


@pytest.fixture(params=release.RELEASES)
def released(request, unpacked):
    return unpacked(request.param)


@pytest.fixture(params=CHECKS_IN_LABS)
def with_labs(request, unpacked):
    """A release that has the labs and the marker."""
    return unpacked(request.param)


@pytest.fixture(scope="module", params=release.IN_FRENCH_TOO)
def french(request, unpacked):
    return release.french_copy(request.param, unpacked(request.param))


@cache
def interface(folder):
    return json.loads(python(folder, INTERFACE))


def mark(notebook, submissions, out):
    """Today's marks.csv, as a list of rows."""
    mark_class(str(notebook), submissions, out, trust=True, seconds=60)
    with open(out / "marks.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def python(folder, code, *arguments):
    """Run code on the heatlab that is in this folder."""
    command = [sys.executable, "-X", "utf8", "-c", code, *arguments]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8")


def test_public_names_keep_their_arguments_order_and_defaults(released):
    old, new = (interface(folder)["names"] for folder in (released, release.ROOT))
    assert len(old) > 50
    for name, before in old.items():
        by_position = [p for p in before if p[1] != "KEYWORD_ONLY"]
        assert new[name][: len(by_position)] == by_position, name
        assert all(parameter in new[name] for parameter in before), name
        added = [p for p in new[name] if p not in before]
        assert not any("_empty" in default for *_, default in added), name


@pytest.mark.filterwarnings("ignore::heatlab.StabilityWarning")
def test_the_released_solutions_pass(released, monkeypatch):
    results, check = [], hl.check
    monkeypatch.setattr(hl, "check", lambda *given: results.append(check(*given)))
    for path in (released / "notebooks").glob("[0-9]*.ipynb"):
        for cell in nbformat.read(path, 4).cells:
            if "solution" in cell.metadata.get("tags", []):
                for code in re.findall(r"```python\n(.*?)```", cell.source, re.S):
                    exec(code, {"np": np, "hl": hl})
    assert [result.message for result in results if not result.passed] == []
    assert len(results) == CHECKS_IN_LESSONS[released.name]


@pytest.mark.parametrize("lab", ["lab_a", "lab_b"])
def test_the_released_labs_pass_when_solved(with_labs, lab):
    (path,) = (with_labs / "notebooks").glob(f"{lab}*")
    today = os.environ | {"PYTHONPATH": str(release.ROOT), "MPLBACKEND": "agg"}
    command = [sys.executable, "-X", "utf8", "-c", RUN_LAB, path]
    printed = subprocess.check_output(command, cwd=path.parent, env=today, encoding="utf-8")
    assert printed.splitlines()[-1] == f"[] {CHECKS_IN_LABS[with_labs.name][lab]}"


def test_every_released_check_keeps_its_name(released):
    names = interface(released)["checks"]
    assert len(names) >= 39
    for name in names:
        assert hl.check(name, ...).message.startswith("Not attempted yet.")


def test_the_command_keeps_its_flags(released):
    old, new = (set(interface(folder)["flags"]) for folder in (released, release.ROOT))
    assert {"--no-solutions"} < old <= new


def test_marks_keep_their_columns_and_values_and_an_interrupted_folder_resumes(
    with_labs, tmp_path
):
    handout, work, out = (
        with_labs / "notebooks" / "03_instability.ipynb",
        tmp_path / "class",
        tmp_path / "out",
    )
    notebook = nbformat.read(handout, 4)
    notebook.cells = [notebook.cells[0], nbformat.v4.new_code_cell(ANSWER)]
    work.mkdir()
    nbformat.write(notebook, work / "ann.ipynb")
    command = "mark", "03", work, "--out", out, "--trust"
    python(with_labs, "from heatlab.cli import main; main()", *command)
    with open(out / "marks.csv", encoding="utf-8-sig", newline="") as file:
        (old,) = csv.DictReader(file)
    # As if it had been interrupted after Ann, with Bo, who has the same answers, still to do.
    (out / "marks.csv").rename(out / "marks-so-far.csv")
    (out / "summary.html").unlink()
    notebook.cells[1].source += "  # Bo's."
    nbformat.write(notebook, work / "bo.ipynb")
    (page,) = out.glob("ann-*.html")
    before = page.read_bytes()
    ann, bo = mark(handout, work, out)
    assert (old["student"], old["total"], ann["total"]) == ("ann", "1", "1")
    assert list((bo | {"student": "ann"}).items())[: len(old)] == list(old.items())
    assert ("earlier release" in ann["look"]) == (with_labs.name == "dd7be57")
    assert page.read_bytes() == before
    # The same holds when the notebook is named as it was then, and so is today's.
    (out / "marks.csv").unlink()
    assert [row["total"] for row in mark("03", work, out)] == ["1", "1"]
    assert page.read_bytes() == before


def test_the_marker_knows_the_released_notebooks(french):
    assert json.loads(EDITIONS_FILE.read_bytes()) == release.editions()


def test_each_old_copy_is_marked_on_its_own_exercises(unpacked, french, tmp_path):
    folders = {commit: unpacked(commit) / "notebooks" for commit in release.RELEASES}
    folders["french"] = french
    (tmp_path / "class").mkdir()
    for name, folder in folders.items():
        (tmp_path / "class" / name).mkdir()
        shutil.copy(folder / "03_instability.ipynb", tmp_path / "class" / name)
    rows = mark("03", tmp_path / "class", tmp_path / "out")
    assert [row["student"] for row in rows] == sorted(folders)
    for row in rows:
        old = (folders[row["student"]] / "03_instability.ipynb").read_text("utf-8")
        asked = set(re.findall(r'hl.check\(\\"(\w+)', old))
        assert {name for name, mark in row.items() if mark == "0"} == {"total", "core", *asked}
        today = set(Handout("03").edition.answers)
        assert ("another release" in row["look"]) == (asked != today)


def test_the_french_copies_are_recognised_and_kept(french, tmp_path):
    for path in french.glob("*.ipynb"):
        cells = read_cells(path.read_bytes())
        english = read_cells((french.parent / "notebooks" / path.name).read_bytes())
        # So `.ci/run`, which runs the English ones on today's library, runs these as well.
        assert [ast.dump(ast.parse(code)) for code in code_of(cells)] == [
            ast.dump(ast.parse(code)) for code in code_of(english)
        ]
        if Edition.of(cells).answers:
            handout = Handout(path.stem)
            assert handout.is_copied_in(cells)
            assert handout.edition_of(cells) == Edition.of(cells)
    folder = shutil.copytree(french, tmp_path / "cours")
    copy_course(folder, solutions=True, language="fr")
    assert all((folder / p.name).read_bytes() == p.read_bytes() for p in french.glob("*.*"))
    with pytest.raises(SystemExit, match="holds the French course"):
        copy_course(folder, solutions=True, language="en")


def test_no_file_of_the_course_has_gone(released):
    """An older copy may link to any of them, and the book's addresses are made from them."""
    for pattern in "notebooks/*.ipynb", "notebooks/figures/*", "docs/*.md", "README*":
        for path in released.glob(pattern):
            assert (release.ROOT / path.relative_to(released)).is_file()


def test_without_the_history_it_says_so(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(release, "ROOT", tmp_path)
    release.main(tmp_path / "released")
    assert capsys.readouterr().out.count("is not tested") == len(release.RELEASES)
    assert not (tmp_path / "released").exists()


def test_the_released_parameter_file_opens(released):
    settings = hl.read_parameters(released / "notebooks" / "parameters.toml")
    assert settings == {"intervals": 101, "t_end": 0.01, "cfl": 0.9, "initial": "square"}


def test_saved_runs_open_as_they_did(released, tmp_path, monkeypatch):
    python(released, SAVE, released)
    monkeypatch.setattr(sys, "argv", ["", str(tmp_path)])
    exec(SAVE, {})
    for name in "rod.dat", "rod.csv", "plate.dat", "plate.csv":
        old, new = released / name, tmp_path / name
        options = {"delimiter": ",", "skiprows": 1} if name.endswith("csv") else {}
        assert np.loadtxt(old, **options) == approx(np.loadtxt(new, **options), abs=1e-14)
        headings = [re.findall(r"^(?:[#x].*|)$", f.read_text(), re.M) for f in (old, new)]
        assert headings[0] == headings[1]


def test_the_version_is_told():
    told = subprocess.check_output([sys.executable, "-m", "heatlab", "--version"], text=True)
    assert told.split() == ["heatlab", hl.__version__]
    assert re.fullmatch(r"\d+\.\d+\.\d+", hl.__version__)
