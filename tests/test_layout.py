"""Imports point one way, and each part loads only what it needs."""

import ast
import importlib.util
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "heatlab"
# From the ground up. A part may import from the floors below its own, and from no other.
FLOORS = [
    ["accept", "warning", "whole_array", "files", "style", "progress", "nonlinear", "findings"],
    ["on_nodes", "signatures", "student_code"],
    ["problem", "result", "exact", "theory"],
    ["cells", "parameters"],
    ["stencil", "joints"],
    ["grid", "clock"],
    ["schemes", "cost_limits"],
    ["run_setup"],
    ["stability"],
    ["snapshots"],
    ["accuracy_warnings"],
    ["march", "sine_transform"],
    ["plots"],
    ["explore"],
    ["heatlab_check", "heatlab_measure"],
    ["exercises", "measure"],
    ["__init__"],
    ["heatlab_classroom"],
    ["cli"],
    ["__main__"],
]
FLOOR = {part: height for height, parts in enumerate(FLOORS) for part in parts}
SOURCES = sorted(ROOT.glob("heatlab*/**/*.py"))
WITHOUT_THE_OTHERS = """
import sys
sys.modules.update(heatlab_check=None, heatlab_measure=None, heatlab_classroom=None)
import heatlab as hl

assert hl.__file__.startswith(sys.argv[1])
run = hl.solve(hl.Rod(hl.exact.parabola), 20, 0.1, cfl=0.9)
shown = [hl.animate(run), hl.explore.stability(step=lambda u, r: 1 / 0)]
shown += [getattr(hl.explore, name)() for name in hl.explore.__all__]
print(len(shown), run.u[-1].max())
"""


def part_of(dotted):
    package, name, *_ = [*dotted.replace("._support", "").split("."), "__init__"]
    if package != "heatlab":
        return package
    return name if name in FLOOR else "__init__"


def imported_by(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name(
                "." * node.level + (node.module or ""), package
            )
            yield from (f"{module}.{name.name}" for name in node.names)
        elif isinstance(node, ast.Import):
            yield from (name.name for name in node.names)


def test_imports_point_down():
    for path in SOURCES:
        part = part_of(".".join(path.relative_to(ROOT).with_suffix("").parts))
        assert part != "__init__" or path.stem == "__init__", f"{path} is on no floor"
        others = {part_of(name) for name in imported_by(path) if name.startswith("heatlab")}
        assert [other for other in others - {part} if FLOOR[other] >= FLOOR[part]] == [], path


def test_no_two_classes_share_a_name():
    trees = [ast.parse(path.read_text("utf-8")) for path in SOURCES]
    names = Counter(n.name for tree in trees for n in tree.body if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.slow
def test_the_solver_and_the_explorers_need_none_of_the_other_packages(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "heatlab")
    command = [sys.executable, "-c", WITHOUT_THE_OTHERS, str(tmp_path.resolve())]
    count, peak = subprocess.check_output(command, cwd=tmp_path, text=True).split()
    assert int(count) == 14
    assert float(peak) == pytest.approx(0.09616187, abs=5e-4)


def test_the_explorers_load_no_answers():
    code = "import sys, heatlab as hl; hl.explore, hl.analyse; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "heatlab_check.equations" in loaded
    assert "exercises" not in loaded


@pytest.mark.slow
def test_a_teachers_own_lesson_is_found(tmp_path):
    shutil.copytree(ROOT / "heatlab_check", tmp_path / "heatlab_check")
    own = 'from ..engine.checker import Number\nEXERCISES = {"%s": Number(7, {})}'
    command = [sys.executable, "-c", "import heatlab as hl; print(hl.check('own', 7))"]
    lesson = tmp_path / "heatlab_check" / "exercises" / "lesson13.py"
    lesson.write_text(own % "own")
    assert subprocess.check_output(command, cwd=tmp_path, text=True).startswith("Correct.")
    lesson.write_text(own % "ostrich_egg")
    clash = subprocess.run(command, cwd=tmp_path, text=True, capture_output=True)
    assert "lesson13.py uses the name 'ostrich_egg' a second time" in clash.stderr
