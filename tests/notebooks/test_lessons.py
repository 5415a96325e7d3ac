"""The notebooks as files: their exercises, their links and what is stored in them."""

import json
import re
from itertools import pairwise
from pathlib import Path

import nbformat
import numpy as np
import pytest

import heatlab as hl
from heatlab_check.check import _EXERCISES
from heatlab_check.engine.checker import Number
from heatlab_classroom.handout import EDITIONS_FILE
from tools import labs, refresh

ROOT = Path(__file__).parents[2]
PATHS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
LABS = sorted((ROOT / "notebooks").glob("lab_*.ipynb"))
LESSONS = {path.name: nbformat.read(path, as_version=4) for path in PATHS}


def tagged(name, tag):
    return [cell for cell in LESSONS[name].cells if tag in cell.metadata.get("tags", [])]


def checked(source):
    return re.findall(r'hl\.check\(\s*"(\w+)"', source)


SOLUTIONS = {
    checked(code)[0]: code
    for name in LESSONS
    for cell in tagged(name, "solution")
    for code in re.findall(r"```python\n(.*?)```", cell.source, re.S)
}


@pytest.mark.filterwarnings("ignore::heatlab.StabilityWarning")
@pytest.mark.parametrize("name", SOLUTIONS)
def test_each_solution_passes_its_check(name, monkeypatch):
    results, check = [], hl.check
    monkeypatch.setattr(
        hl, "check", lambda *given: results.append(check(*given)), raising=False
    )
    exec(SOLUTIONS[name], {"np": np, "hl": hl})
    assert [result.passed for result in results] == [True], results


def test_lessons_and_checker_have_the_same_exercises():
    asked = [
        n for name in LESSONS for cell in tagged(name, "answer") for n in checked(cell.source)
    ]
    in_labs = [
        n
        for lab in LABS
        for c in labs.solved(lab).cells
        if c.cell_type == "code"
        for n in checked(c.source)
    ]
    assert sorted(asked) == sorted(SOLUTIONS)
    assert len(asked + in_labs) == len({*asked, *in_labs} & _EXERCISES.keys())
    # A check that no notebook uses any more is kept only for the released ones.
    editions = json.loads(EDITIONS_FILE.read_bytes()).values()
    released = {name for each in editions for edition in each for name in edition["answers"]}
    assert _EXERCISES.keys() - {*asked, *in_labs} <= released
    assert len(asked) >= 25


@pytest.mark.parametrize("name", _EXERCISES)
def test_each_known_mistake_gets_its_own_message(name):
    for variants, remark in getattr(_EXERCISES[name], "mistakes", {}).items():
        for wrong in variants if isinstance(variants, tuple) else [variants]:
            assert hl.check(name, wrong).findings == (remark,)
    assert not hl.check(name, 123456.7).passed


@pytest.mark.parametrize("name", list(LESSONS)[1:])
def test_each_exercise_has_a_level_a_hint_and_a_solution(name):
    exercises = tagged(name, "exercise")
    assert len(exercises) >= 4
    assert all(re.search(r"Level [123] · (paper|keyboard)", cell.source) for cell in exercises)
    for tag in "hint", "solution":
        folded = [cell.source.startswith("<details>") for cell in tagged(name, tag)]
        assert folded == [True] * len(exercises)
    for cell in tagged(name, "answer"):
        assert cell.outputs[0].data["text/plain"].startswith("Not attempted yet.")


@pytest.mark.parametrize("path", PATHS, ids=LESSONS)
def test_what_is_stored_reads_well_without_a_kernel(path):
    assert not re.search(
        r"jupyter\.widget|ipykernel_\d|site-packages|stderr", path.read_text("utf-8")
    )
    cells = LESSONS[path.name].cells
    nbformat.validate(LESSONS[path.name])
    for cell, following in pairwise(cells):
        if cell.cell_type == "code":
            assert cell.execution_count
            assert not re.search(
                r"^\s*[%!]", cell.source, re.M
            )  # nbval lets magics fail unseen.
            pictured = any("image/png" in output.get("data", {}) for output in cell.outputs)
            assert pictured or not re.search(r"hl\.explore\.|hl\.animate", cell.source)
            assert not pictured or following.cell_type == "markdown"  # Which describes it.


@pytest.mark.parametrize("path", PATHS[1:] + LABS, ids=lambda path: path.name)
def test_a_number_as_its_solution_prints_it_passes(path):
    for cell in nbformat.read(path, 4).cells:
        if "solution" in cell.metadata.get("tags", []):
            in_bold = re.findall(r"\*\*([−-]?[\d.]+(?:e-?\d+)?)\*\*", cell.source)
            numbers = [float(number.replace("−", "-")) for number in in_bold]
            for name in checked(cell.source):
                if isinstance(_EXERCISES[name], Number):
                    assert any(hl.check(name, number) for number in numbers), name


@pytest.mark.parametrize("path", PATHS, ids=LESSONS)
def test_each_figure_has_an_alternative_text(path):
    for cell in LESSONS[path.name].cells:
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            assert len(cell.metadata.get("alt", "").split()) >= 8, cell.source
            assert not re.search(r"[$\\]", cell.metadata.alt)


@pytest.mark.parametrize("name", list(LESSONS)[1:])
def test_what_happened_is_folded_and_the_times_are_given(name):
    cells = LESSONS[name].cells
    assert re.search(r"About \d+ minutes to read.*\d+ more for the exercises", cells[0].source)
    text = "\n".join(cell.source for cell in cells)
    assert "<summary><b>What happened</b></summary>" in text
    assert "**What happened" not in text
    assert not re.search("Some (course )?notes", text)


@pytest.mark.parametrize("name", list(LESSONS)[1:])
def test_the_readme_and_the_guide_give_the_lessons_own_times(name):
    times = r"About (\d+) minutes to read, and (\d+) more.* adds? (?:about )?(\d+)"
    reading, exercises, optional = re.search(times, LESSONS[name].cells[0].source).groups()
    readme, guide = (
        (ROOT / page).read_text("utf-8") for page in ["README.md", "docs/teaching.md"]
    )
    assert re.search(rf"{name}\) .*\| {reading} \| {exercises} \|", readme)
    assert f"| {name[:2]} | {reading} | {exercises} | {optional} |" in guide


@pytest.mark.parametrize("name", list(LESSONS)[1:])
def test_the_summary_and_the_exercises_come_before_what_is_optional(name):
    prose = "\n".join(c.source for c in LESSONS[name].cells if c.cell_type == "markdown")
    headings = re.findall(r"^## (Summary|Exercises|Optional)", prose, re.M)
    assert headings[:2] == ["Summary", "Exercises"]


@pytest.mark.parametrize("name", LESSONS)
def test_a_folded_cell_says_what_it_does_in_the_line_that_stays_in_view(name):
    folded = [
        c for c in LESSONS[name].cells if c.metadata.get("jupyter", {}).get("source_hidden")
    ]
    assert folded
    assert all(cell.source.startswith("# ") for cell in folded)


def test_links_lead_somewhere():
    texts = {
        ROOT / "notebooks": [
            c.source for path in PATHS + LABS for c in nbformat.read(path, 4).cells
        ]
    }
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        texts.setdefault(page.parent, []).append(page.read_text("utf-8"))
    for folder, sources in texts.items():
        for target in re.findall(r"\]\(([\w./-]+\.(?:ipynb|md|png|svg))", "\n".join(sources)):
            assert (folder / target).is_file(), target
    for before, after in pairwise(PATHS):
        assert after.name in LESSONS[before.name].cells[-1].source
        assert before.name in LESSONS[after.name].cells[-1].source


@pytest.mark.slow
def test_refresh_stores_a_picture_and_leaves_an_unchanged_notebook_alone(tmp_path):
    cells = [
        nbformat.v4.new_code_cell("import heatlab as hl\nhl.explore.exact()"),
        nbformat.v4.new_code_cell(
            "import time\nprint(time.time())", metadata={"tags": ["timed"]}
        ),
    ]
    path = tmp_path / "lesson.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    assert refresh.refresh(path)
    stored = path.read_text("utf-8")
    assert "image/png" in stored
    assert "jupyter.widget" not in stored
    assert not refresh.refresh(path)
    assert path.read_text("utf-8") == stored
