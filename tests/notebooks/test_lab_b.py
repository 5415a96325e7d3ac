"""Lab B: solved, it gives the known figures."""

import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from heatlab_classroom.handout import Handout
from tools import labs

LAB = Path(__file__).parents[2] / "notebooks" / "lab_b_physicists_solver.ipynb"
COUNT_CHECKS = """
import heatlab as hl
from pytest import approx

results, check = [], hl.check
hl.check = lambda *given: results.append(check(*given))
"""
KNOWN_FIGURES = """
assert [bool(result) for result in results] == [True] * 17, results
assert max(gaps) < 1e-3 and all(same)
assert [centres[0.5][-1], centres[0.8][-1]] == approx([0.32895242, 0.74645891], abs=2e-3)
assert threshold == approx(0.87845768, abs=2e-3)
assert bar[-1, [0, 10, 20]] == approx([37.051, 31.910, 28.491], abs=0.01)
assert dome[-1, 25, 10] == approx(exact_centre, abs=0.1)
"""
CLAIMS_OF_THE_SOLUTIONS = """
assert [rise[:, 0].max() for rise in rises.values()] == approx([19.4, 38.9], abs=0.05)
assert [rise[:, 10].max() for rise in rises.values()] == approx([5.38, 5.53], abs=0.005)
just_saved = chilled_centre(last_rescue)
assert just_saved[round(last_rescue / 0.004)] == approx(1.4, abs=0.05)
assert just_saved.max() == approx(1.70, abs=0.05)
assert np.array(hl.exact.reactor_centres(1.5 / np.e)) - 1 == approx([-0.62, 1.70], abs=0.005)
assert list(periods.values()) == approx([208, 55], abs=1)
assert np.ptp(controlled[20][-1500:, 20]) == approx(0.5, abs=0.05)
assert [rise[-1] for rise in centre_rises.values()] == approx([4.4, 35.6], abs=0.01)
assert [*orders["right"], *orders["source late"]] == approx([2] * 6, abs=0.02)
assert orders["h too large"] == approx([0] * 3, abs=0.1)
assert errors["h too large"][-1] == approx(0.01, abs=0.002)
assert differences["under a blanket"][-1] == approx(16.6, abs=0.05)
for coarse, medium, fine in differences.values():
    assert 3 < (coarse - medium) / (medium - fine) < 5 and abs(medium / fine - 1) < 1e-3
"""


@pytest.mark.slow
def test_the_solved_lab_runs_under_nbval_and_gives_the_known_figures(tmp_path):
    notebook = labs.solved(LAB)
    assert not any("hl.solve" in cell.source for cell in notebook.cells)
    code = nbformat.v4.new_code_cell
    last = code(KNOWN_FIGURES), code(CLAIMS_OF_THE_SOLUTIONS)
    notebook.cells = [code(COUNT_CHECKS), *notebook.cells, *last]
    nbformat.write(notebook, tmp_path / LAB.name)
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", LAB.name]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout


def test_the_untouched_lab_is_calm():
    cells = nbformat.read(LAB, 4).cells
    said = [output.data["text/plain"] for cell in cells for output in cell.get("outputs", [])]
    assert len(said) == 17
    assert all(words.startswith("Not attempted yet.") for words in said)


def test_the_marker_finds_each_answer_and_each_model_answer():
    handout = Handout("lab_b")
    variables = list(handout.edition.answers.values())
    assert all(variables) and len(set(variables)) == 17
    model_answers = [handout.model_answer(c) for c in handout.cells if "written" in c.tags]
    assert all(model_answers) and len(set(model_answers)) == len(model_answers) == 7
