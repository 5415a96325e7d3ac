"""heatlab mark on simulated submissions of Lab A, beside simply executing them."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import nbformat

from heatlab_classroom.mark_class import mark_class

from ..labs import solved
from ..refresh import NOTEBOOKS, execute
from . import row, table, timed, times

CLASS = 30


def submission(number: int) -> nbformat.NotebookNode:
    """The model report; one in three has a slip, and one in three stops half way."""
    path = NOTEBOOKS / "lab_a_three_schemes.ipynb"
    notebook = solved(path)
    if number % 3 == 1:
        for cell in notebook.cells:
            cell.source = cell.source.replace(
                "np.full(size, 1 + 2 * r)", "np.full(size, 1 + 3 * r)"
            )
    if number % 3 == 2:
        half = len(notebook.cells) // 2
        notebook.cells[half:] = nbformat.read(path, 4).cells[half:]
    return notebook


def seconds_to_execute(numbers: range) -> float:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return timed(lambda: list(pool.map(execute, map(submission, numbers))), repeats=1)[0]


def seconds_to_mark(numbers: range) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for number in numbers:
            nbformat.write(submission(number), Path(folder, f"student{number}.ipynb"))
        work = partial(mark_class, "lab_a", Path(folder), Path(folder, "out"), False, 60)
        return timed(work, repeats=1)[0]


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # As the marker has it.
    # The marking stands between two halves of the baseline, since the machine's speed drifts.
    plain = seconds_to_execute(range(CLASS // 2))
    marking = seconds_to_mark(range(CLASS))
    plain += seconds_to_execute(range(CLASS // 2, CLASS))
    table("submissions", "marking, s", "executing, s", "marking over executing")
    row(CLASS, f"{marking:.0f}", f"{plain:.0f}", times(marking / plain))
