"""Run a student's solver(f, intervals, t_end, cfl), and note where it looked at f."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from heatlab._support.student_code import as_numbers, call

from ..slips import agree
from .routes import Case, Scheme

TOLERANCE = 2e-5  # Of the largest value. Single precision passes; one step too many does not.


def profile(x: Any) -> Any:
    """An initial state that is zero at both ends, and has something of every mode."""
    return 30 * x * (1 - x) * np.exp(-4 * x)


def nodes(intervals: int) -> np.ndarray:
    return np.arange(intervals + 1) / intervals


class Solver:
    """The student's function, and the scheme that it should run."""

    def __init__(self, answer: Callable, scheme: Scheme) -> None:
        self.answer, self.scheme = answer, scheme
        self.asked_at: list[float] = []  # The positions given to f in the latest run.
        self.result, self.matrix = cache(self.run), cache(self._matrix)  # No run is made twice.

    def run(self, case: Case, start: np.ndarray | None = None) -> np.ndarray:
        """Its result, from these values at the nodes, or else from `profile`."""
        self.asked_at = []

        def f(x: Any) -> Any:
            x = np.asarray(x, float)
            self.asked_at.extend(x.ravel().tolist())
            return profile(x) if start is None else np.interp(x, nodes(case.intervals), start)

        return as_numbers(call(self.answer, f, *case), (case.intervals + 1,))

    def right_state(self, case: Case, got: np.ndarray) -> np.ndarray:
        """What it should have given, from `profile`."""
        return self.scheme.nearest_right_state(profile(nodes(case.intervals)), case, got)

    def is_right(self, case: Case, got: np.ndarray) -> bool:
        return agree(self.right_state(case, got), got, TOLERANCE)

    def _matrix(self, case: Case) -> np.ndarray:
        """The whole run as a matrix: column j is its result from a lone 1 at node j.

        f must be zero at the ends, so their two columns are left at zero.
        """
        units = np.eye(case.intervals + 1)
        columns = [self.run(case, start) for start in units[1:-1]]
        return np.pad(np.transpose(columns), [(0, 0), (1, 1)])
