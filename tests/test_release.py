"""What was released keeps working. The release itself, taken from git, says what that is."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from pytest import approx

import heatlab as hl
from heatlab_classroom.handout import EDITIONS_FILE
from tools import release

INTERFACE = """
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
print(json.dumps(found))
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
from heatlab._classroom.handout import EDITIONS_FILE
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
CHECKS_IN_LESSONS = {"5264620": 39, "dd7be57": 52}


def unpacked(commit, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released") / commit
    try:
        release.unpack(commit, folder, "heatlab", "notebooks")
    except release.NoHistory as reason:
        pytest.skip(str(reason))
    assert python(folder, "import heatlab; print(heatlab.__file__)").startswith(str(folder))
    return folder


@pytest.fixture(scope="module", params=release.RELEASES)
def released(request, tmp_path_factory):
    return unpacked(request.param, tmp_path_factory)


@pytest.fixture(scope="module")
def with_labs(tmp_path_factory):
    """The first release that has the labs and the marker."""
    return unpacked("dd7be57", tmp_path_factory)


def python(folder, code, *arguments):
    """Run code on the heatlab that is in this folder."""
    command = [sys.executable, "-X", "utf8", "-c", code, *arguments]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8")


def test_public_names_keep_their_arguments_order_and_defaults(released):
    old, new = (json.loads(python(folder, INTERFACE)) for folder in (released, release.ROOT))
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


@pytest.mark.parametrize(("lab", "checks"), [("lab_a", 12), ("lab_b", 14)])
def test_the_released_labs_pass_when_solved(with_labs, lab, checks):
    (path,) = (with_labs / "notebooks").glob(f"{lab}*")
    today = os.environ | {"PYTHONPATH": str(release.ROOT), "MPLBACKEND": "agg"}
    command = [sys.executable, "-X", "utf8", "-c", RUN_LAB, path]
    printed = subprocess.check_output(command, cwd=path.parent, env=today, encoding="utf-8")
    assert printed.splitlines()[-1] == f"[] {checks}"


def test_every_released_check_keeps_its_name(released):
    code = "from heatlab.exercises import _EXERCISES; print(*_EXERCISES)"
    names = python(released, code).split()
    assert len(names) >= 39
    for name in names:
        assert hl.check(name, ...).message.startswith("Not attempted yet.")


def test_the_command_keeps_its_flags(released):
    def flags(folder):
        code = "from heatlab.cli import main; main()"
        commands = [[], ["copy"]] if released.name == "5264620" else [[], ["copy"], ["mark"]]
        helps = [python(folder, code, *command, "--help") for command in commands]
        return set(re.findall(r"--[a-z-]+", " ".join(helps)))

    assert {"--no-solutions"} < flags(released) <= flags(release.ROOT)


def test_marks_keep_their_columns_and_values(with_labs, tmp_path):
    notebook = nbformat.read(with_labs / "notebooks" / "03_instability.ipynb", 4)
    notebook.cells = [notebook.cells[0], nbformat.v4.new_code_cell(ANSWER)]
    (tmp_path / "class").mkdir()
    nbformat.write(notebook, tmp_path / "class" / "ann.ipynb")
    handout, tables = with_labs / "notebooks" / "03_instability.ipynb", []
    for folder in with_labs, release.ROOT:
        out = tmp_path / f"marks by {folder.name}"
        mark = "mark", handout, tmp_path / "class", "--out", out, "--trust", "--timeout", "30"
        python(folder, "from heatlab.cli import main; main()", *mark)
        with open(out / "marks.csv", encoding="utf-8-sig", newline="") as file:
            tables.append(list(csv.reader(file)))
    old, new = tables
    assert old[1][:2] == ["ann", "1"]
    assert [row[: len(old[0])] for row in new] == old


def test_an_interrupted_folder_of_marks_resumes(with_labs, tmp_path):
    cells = [nbformat.v4.new_code_cell(ANSWER)]
    (tmp_path / "class").mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "class" / "ann.ipynb")
    mark = "mark", "03", tmp_path / "class", "--out", tmp_path / "out", "--trust"
    python(with_labs, "from heatlab.cli import main; main()", *mark)
    # As if it had been interrupted after Ann, with Bo still to do.
    (tmp_path / "out" / "marks.csv").rename(tmp_path / "out" / "marks-so-far.csv")
    (tmp_path / "out" / "summary.html").unlink()
    shutil.copy(tmp_path / "class" / "ann.ipynb", tmp_path / "class" / "bo.ipynb")
    (page,) = (tmp_path / "out").glob("ann-*.html")
    before = page.read_bytes()
    python(release.ROOT, "from heatlab.cli import main; main()", *mark)
    with open(tmp_path / "out" / "marks.csv", encoding="utf-8-sig", newline="") as file:
        ann, bo = csv.DictReader(file)
    assert (ann["total"], bo["total"]) == ("1", "1")
    assert "earlier release" in ann["look"]
    assert page.read_bytes() == before


def test_the_marker_knows_the_released_notebooks(with_labs):
    assert json.loads(EDITIONS_FILE.read_bytes()) == release.editions()


def test_an_old_copy_is_marked_on_its_own_exercises(released, tmp_path):
    (old,) = (released / "notebooks").glob("03_*")
    shutil.copy(old, tmp_path / "ann.ipynb")
    mark = "mark", "03", tmp_path / "ann.ipynb", "--out", tmp_path / "out", "--trust"
    python(release.ROOT, "from heatlab.cli import main; main()", *mark)
    with open(tmp_path / "out" / "marks.csv", encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    asked = set(re.findall(r'hl.check\(\\"(\w+)', old.read_text("utf-8")))
    assert {name for name, mark in row.items() if mark == "0"} == {"total", *asked}
    assert ("another release" in row["look"]) == (len(row) - 6 != len(asked))


def test_without_the_history_it_says_so(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(release, "ROOT", tmp_path)
    release.main(tmp_path / "released")
    assert capsys.readouterr().out.count("is not tested") == len(release.RELEASES)
    assert not (tmp_path / "released").exists()


def test_the_released_parameter_file_opens(released):
    settings = hl.read_parameters(released / "notebooks" / "parameters.toml")
    assert settings == {"intervals": 101, "t_end": 0.01, "cfl": 0.9, "initial": "square"}


def test_saved_runs_open_as_they_did(released, tmp_path):
    python(released, SAVE, released)
    python(release.ROOT, SAVE, tmp_path)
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
