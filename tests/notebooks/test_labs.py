"""The labs: solved, they give the known figures; and no lesson gives them away."""

import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

import heatlab as hl
from heatlab_check.check import _EXERCISES
from heatlab_check.engine.checker import Number
from heatlab_check.engine.solvers.routes import LANDINGS, Case
from heatlab_classroom.handout import Edition
from heatlab_classroom.notebooks import read_cells
from tools import labs

ROOT = Path(__file__).parents[2]
LABS = sorted((ROOT / "notebooks").glob("lab_*.ipynb"))
LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
COUNT_CHECKS = """
import heatlab as hl
from pytest import approx

results, check = [], hl.check
hl.check = lambda *given: results.append(check(*given))
"""
FIGURES = {
    "lab_a_three_schemes.ipynb": """
assert [bool(result) for result in results] == [True] * 14, results

# The set-ups that the lessons solve too.
assert parabola_series(0.5, 0.1) == approx(0.09616187, abs=1e-8)
assert error(explicit_solver, "parabola", 51, 0.1, 0.9) == approx(5.098e-5, rel=1e-3)
assert error(explicit_solver, "two sines", 101, 0.05, 0.9) == approx(1.503e-4, rel=1e-3)
assert teeth["parabola"] == 69 and teeth["square"] == 12 and 180 < teeth["two sines"] < 210
stable = [error for error in square_errors.values() if error < 1]
assert stable == approx([6.974e-3, 7.084e-3, 7.113e-3], rel=1e-3)
assert race == approx([1.738e-5, 7.046e-5, 4.606e-7, 8.702e-5], rel=2e-3)
assert np.ravel(list(table.values())) == approx(
    [1.610e-6, 1.815e-7, 5.999e-4, 5.018e-5, 2.051e-3, 1.545e-7, 3.950e-6, 4.435e-8], rel=1e-3
)

# What the solutions say of the others, task by task.
assert [cubed_errors[100] / cubed_errors[200], C] == approx([4, 0.48], rel=0.01)
assert ripple_errors[100] == approx(1.5e-4, rel=0.03)
assert 1 < np.abs(rates["four decimals"] - rates["all digits"]).max() < 2e-4 * 101**2
assert square_orders == approx([2, 1, 1, 2], abs=0.02)
for long_step, wavelength in [(2.95, 3.6), (4, 3.7)]:
    slopes = np.diff(after_pairs(500, long_step))
    turns = np.count_nonzero(slopes[1:] * slopes[:-1] < 0)
    assert 2 * 101 / turns == approx(wavelength, abs=0.1)
assert late_errors == sorted(late_errors, reverse=True) and ratios == sorted(ratios)
assert time_of_doubling / 0.008 == approx(234, abs=1)
assert [best_J, cfl_on_budget(best_J)] == approx([82, 2 / 3], rel=0.02)
assert on_finer_grid == approx(2 * fewest_steps, abs=2)
assert error(crank_nicolson_solver, "two sines", 101, 0.2, 150 * (101 / 301) ** 2) < 1e-6
for k, explicit_error in zip(ripples, by_ripple["explicit"]):
    assert ripple_run_error(crank_nicolson_solver, 25, k) < explicit_error
assert first_square.min() > 0 and hottest == approx(2.5e-4, rel=0.02)
lowest = [(first_square + height * second_square).min() for height in [2.4e-4, 2.6e-4]]
assert lowest[0] > 0 > lowest[1]
trough = second_square.argmin()
assert [second_square[trough], first_square[trough]] == approx([-0.13, 3.2e-5], rel=0.02)
assert damped_solver(hl.exact.square, 90, 0.5, 162)[1:-1].min() > 0
assert -np.diff(peaks) == approx([0.39, 0.098, 0.024], rel=0.02) and round(when) == 106
assert cubic_error < 1e-12
""",
}


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.slow
def test_a_solved_lab_runs_under_nbval_and_gives_the_known_figures(name, tmp_path):
    notebook = labs.solved(ROOT / "notebooks" / name)
    assert not any("hl.solve" in cell.source for cell in notebook.cells)
    code = nbformat.v4.new_code_cell
    notebook.cells = [code(COUNT_CHECKS), *notebook.cells, code(FIGURES[name])]
    nbformat.write(notebook, tmp_path / name)
    shutil.copy(ROOT / "notebooks" / "parameters.toml", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", name]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize("name", FIGURES)
def test_an_untouched_lab_is_calm(name):
    cells = nbformat.read(ROOT / "notebooks" / name, 4).cells
    said = [output.data["text/plain"] for cell in cells for output in cell.get("outputs", [])]
    assert len(said) >= 12
    assert all(words.startswith("Not attempted yet.") for words in said)


@pytest.mark.parametrize("landing", LANDINGS, ids=lambda landing: landing.__name__)
@pytest.mark.slow
def test_lab_a_passes_with_every_right_way_of_landing(landing, tmp_path, monkeypatch):
    def set_up(f, intervals, t_end, cfl):
        u = np.pad(f(np.linspace(0, 1, intervals + 1))[1:-1], 1)
        return u, [cfl / 2 * length for length in landing(Case(intervals, t_end, cfl).steps)]

    results, check = [], hl.check
    monkeypatch.setattr(hl, "check", lambda *given: results.append(check(*given)))
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "notebooks" / "parameters.toml", tmp_path)
    cells = labs.solved(ROOT / "notebooks" / "lab_a_three_schemes.ipynb").cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    assert code.count("def set_up(") == 1
    with plt.rc_context():
        exec(code.replace("def set_up(", "def unused("), {"set_up": set_up})
    assert [bool(result) for result in results] == [True] * 14, results


# Such as 12, 0.183, 100,668 or 5.1e-4, once LaTeX's forms have been rewritten.
NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")
POWER_OF_TEN = re.compile(r"\s*\\times\s*10\^\{?(-?\d+)\}?")


def numbers_in(text):
    text = POWER_OF_TEN.sub(r"e\1", text.replace("{,}", ",").replace("−", "-"))
    return {float(number.replace(",", "")) for number in NUMBER.findall(text)}


def text_of(lesson):
    """Its source and stored output, but for timings, which are new at every run."""
    parts = []
    for cell in nbformat.read(lesson, 4).cells:
        if "source_hidden" not in cell.metadata.get("jupyter", {}):  # Such code only draws.
            parts.append(cell.source)
        if "timed" not in cell.metadata.get("tags", []):
            for output in cell.get("outputs", []):
                parts += [output.get("text", ""), output.get("data", {}).get("text/plain", "")]
    return "\n".join(parts)


def lessons_that_print(name):
    """Those with a number that passes this check, and is its answer to three digits."""
    accepted = next(_EXERCISES[name].replies())
    right = (accepted.low + accepted.high) / 2
    return [
        (lesson.name, number)
        for lesson in LESSONS
        for number in numbers_in(text_of(lesson))
        if f"{number:.3g}" == f"{abs(right):.3g}"
        and hl.check(name, math.copysign(number, right))
    ]


def test_a_printed_answer_is_noticed():
    written = r"$5.1\times10^{-4}$, $69{,}300$, 100,668 steps, 7.046e-05 and 0.183 m."
    assert numbers_in(written) == {5.1e-4, 69300, 100668, 7.046e-5, 0.183}
    assert lessons_that_print("race_error")  # A released check, of a lesson's own set-up.


@pytest.mark.parametrize("lab", LABS, ids=lambda lab: lab.name)
def test_no_lesson_prints_a_number_that_a_lab_checks(lab):
    names = Edition.of(read_cells(lab.read_bytes())).answers
    found = {n: lessons_that_print(n) for n in names if isinstance(_EXERCISES[n], Number)}
    assert found
    assert {name: places for name, places in found.items() if places} == {}


def words_of(text):
    return " ".join(re.findall(r"\w+", text.lower()))


@pytest.mark.parametrize("lab", LABS, ids=lambda lab: lab.name)
def test_no_lesson_asks_a_labs_written_question(lab):
    lessons = words_of("\n".join(map(text_of, LESSONS)))
    questions = [
        cell.first_line for cell in read_cells(lab.read_bytes()) if "written" in cell.tags
    ]
    assert questions
    for question in questions:
        sentences = [words_of(sentence) for sentence in re.split(r"[.?] ", question)]
        # A shorter sentence, such as "Why is that so?", may be anywhere.
        telling = [sentence for sentence in sentences if len(sentence.split()) > 5]
        assert [words for words in [words_of(question), *telling] if words in lessons] == []
