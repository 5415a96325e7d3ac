"""Three schemes, from a blank page: the programs. The numbers are in lab_a_puzzles.py."""

import tempfile
from collections.abc import Callable
from enum import Enum
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind, NotAttempted, Problem
from heatlab._support.student_code import call
from heatlab.exact import STATES, solution

from ..engine.checker import Number, Program
from ..engine.formulas import Product, formula
from ..engine.slips import Settings, Slip
from ..engine.solvers.routes import (
    CRANK_NICOLSON,
    DAMPED_CRANK_NICOLSON,
    EXPLICIT,
    IMPLICIT,
    Case,
    PlannedStep,
    Scheme,
    short_last_step,
)
from ..engine.solvers.running import nodes
from ..engine.solvers.verdict import examine_solver
from ..engine.tables import TableRow, side_by_side
from .shared import wrong_orders

_Switch = Enum("_Switch", "MODES WAVE")


# Task 1: the series.

_COEFFICIENT = Product("Each coefficient", 8 / np.pi**3, {"k": -3})
_ANGLE = Product("The angle in the sine", np.pi, {"k": 1, "x": 1})
_EXPONENT = Product("The exponent", -(np.pi**2), {"k": 2, "t": 1})


def _series(settings: Settings, x: np.ndarray, t: float) -> np.ndarray:
    k = np.array(settings.get(_Switch.MODES, [1, 3, 5, 7, 9]))[:, None]
    wave = settings.get(_Switch.WAVE, np.sin)(_ANGLE(settings, k=k, x=x))
    return np.sum(_COEFFICIENT(settings, k=k) * wave * np.exp(_EXPONENT(settings, k=k, t=t)), 0)


def _other_modes(modes: range) -> Slip:
    return Slip(
        f"Your sum holds the modes k = {', '.join(map(str, modes))}.", {_Switch.MODES: modes}
    )


_SERIES_SLIPS = [
    *(_other_modes(range(1, last + 1, 2)) for last in (1, 3, 5, 7, 11, 13, 19)),
    *(_other_modes(range(1, last + 1)) for last in (4, 5, 9, 10)),
    _other_modes(range(3, 10, 2)),
    _other_modes(range(3, 12, 2)),
    Slip("Only the last term, k = 9, is kept. Is it `=` for `+=`?", {_Switch.MODES: [9]}),
    Slip("The modes are cosines, where they should be sines.", {_Switch.WAVE: np.cos}),
    _EXPONENT.with_powers("In the exponent, kπ is not squared.", size=1 / np.pi, k=1),
    _COEFFICIENT.with_powers("The coefficients have (kπ)² for (kπ)³.", size=np.pi, k=-2),
    _COEFFICIENT.with_powers("In the coefficients, k is not cubed: check the brackets.", k=-1),
    *_COEFFICIENT.slips(),
    *_ANGLE.slips(),
    *_EXPONENT.slips(),
]


# Task 4: from a file to a file.


class _File(NamedTuple):
    """The settings in a parameter file."""

    initial: str
    intervals: int
    t_end: float
    cfl: float

    def __str__(self) -> str:
        numbers = f"intervals = {self.intervals}\nt_end = {self.t_end}\ncfl = {self.cfl}"
        return f'initial = "{self.initial}"\n{numbers}\n'


_FILES = [
    _File("parabola", 10, 0.02, 0.9),
    _File("square", 13, 0.01, 0.7),
    _File("square", 6, 0.1, 0.75),  # Here np.arange makes a node too many.
]
_FOUR_DECIMALS = 1e-4  # A table that is written with no more than these passes.


def _table_from(answer: Callable, file: _File) -> np.ndarray:
    """What the student's function writes, given these settings."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        parameters, results = Path(folder, "in.toml"), Path(folder, "out.dat")
        parameters.write_text(str(file))
        returned = call(answer, str(parameters), str(results))
        if not results.exists():
            if returned is ...:
                raise NotAttempted
            words = "No file is at the path in `results`."
        else:
            try:
                return np.loadtxt(results, ndmin=2, encoding="utf-8-sig")
            except ValueError as error:
                words = f"np.loadtxt cannot read your table: {error}"
    raise Problem(findings=[Finding(Kind.RESULT, words)])


def _ignored_settings(answer: Callable, file: _File, table: np.ndarray) -> list[Finding]:
    """Change one setting at a time, and see whether the table changes."""
    others: dict[str, Any] = {
        "initial": "two sines",
        "intervals": 20,
        "t_end": 0.07,
        "cfl": 0.3,
    }
    ignored = [
        f"`{name}`"
        for name, value in others.items()
        if np.array_equal(_table_from(answer, file._replace(**{name: value})), table)
    ]
    words = f"The table is the same whatever the file gives for {' or '.join(ignored)}."
    return [Finding(Kind.IGNORED, words)] if ignored else []


def _fault_in_table(file: _File, table: np.ndarray) -> Problem | None:
    x = nodes(file.intervals)
    if table.shape != (len(x), 2):
        words = f"Your table has shape {table.shape}, where this file asks for ({len(x)}, 2)."
        return Problem(findings=[Finding(Kind.RESULT, words)])
    if not np.allclose(table[:, 0], x, atol=_FOUR_DECIMALS):
        words = f"The first column is not x: it begins {table[:3, 0].round(4).tolist()}."
        return Problem(findings=[Finding(Kind.RESULT, words)])
    start, yours = STATES[file.initial](x), table[:, 1]
    right = EXPLICIT.nearest_right_state(
        start, Case(file.intervals, file.t_end, file.cfl), yours
    )
    if np.allclose(yours, right, atol=_FOUR_DECIMALS):
        return None
    return Problem(
        "The second column is not this file's run. If your solver passes its own check, look "
        "at what you hand to it, and at how many digits you write.",
        evidence=side_by_side(
            start[:6], [TableRow("t_end", yours[:6], right[:6])], room=_FOUR_DECIMALS
        ),
    )


def _examine_files(answer: Callable) -> str:
    for file in _FILES:
        table = _table_from(answer, file)
        if problem := _fault_in_table(file, table):
            ignored = _ignored_settings(answer, file, table)
            raise problem.adding(findings=ignored, evidence=f"The parameter file was:\n{file}")
    return f"It read {len(_FILES)} parameter files, and wrote the right table for each."


def _error(state: str, scheme: Scheme, case: Case) -> float:
    """The error of a right solver, with a short last step."""
    x, steps = (
        nodes(case.intervals),
        [PlannedStep(length) for length in short_last_step(case.steps)],
    )
    u = scheme.final_state(STATES[state](x), case.cfl / 2, steps)
    return np.abs(u - solution(state, x, case.t_end)).max()


def _solver(scheme: Scheme) -> Program:
    return Program("f, intervals, t_end, cfl", partial(examine_solver, scheme=scheme))


EXERCISES = {
    "parabola_series": formula(
        _series, [(nodes(4), 0.0), (nodes(8), 0.002), (nodes(16), 0.1)], _SERIES_SLIPS
    ),
    "explicit_solver": _solver(EXPLICIT),
    "run_from_file": Program("parameters, results", _examine_files, may_borrow=True),
    "implicit_solver": _solver(IMPLICIT),
    "crank_nicolson_solver": _solver(CRANK_NICOLSON),
    "damped_solver": _solver(DAMPED_CRANK_NICOLSON),
    # Only copies of the lab from an earlier release ask for these.
    "explicit_order": Number(2, wrong_orders(2), 0.05),
    "two_sines_error": Number(
        partial(_error, "two sines", EXPLICIT, Case(101, 0.05, 0.9)), {}, 0.02
    ),
    "square_order": Number(
        1, wrong_orders(1) | {2: "That is the order for J = 50, 102 and 202, or a ratio."}, 0.1
    ),
    "first_teeth": Number(69, {55: "That is where it passes 1 %.", 0.0037: "That is t."}, 0.05),
    "implicit_error": Number(
        partial(_error, "square", IMPLICIT, Case(101, 0.01, 1.1)), {}, 0.002
    ),
    "race_error": Number(
        partial(_error, "square", IMPLICIT, Case(301, 0.5, 100)),
        {1.738e-5: "That is the explicit scheme's error."},
        0.02,
    ),
}
