"""Every right way to get from 0 to t_end, and the state that each arrives at.

Lengths of time are counted in full steps here, so a run of `count` = 4.5 is four and a half.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.fft import dst

from heatlab.theory import eigenvalues

Landing = Callable[[float], list[float]]  # The count -> the length of each step.


class Case(NamedTuple):
    """The arguments of a solver, after f."""

    intervals: int
    t_end: float
    cfl: float

    @property
    def steps(self) -> float:
        """How many full steps fit into t_end. It is seldom a whole number."""
        return round(self.t_end / full_step(self.intervals, self.cfl), 9)

    def nearby(self) -> list["Case"]:
        """With t_end changed in the twelfth digit, which matters only to rounding.

        A sum of floats is too small about one time in two, so ten tries are ample.
        """
        changes = [sign * k * 1e-12 for k in range(1, 6) for sign in (1, -1)]
        return [self._replace(t_end=self.t_end * (1 + change)) for change in changes]

    def __str__(self) -> str:
        return f"intervals = {self.intervals}, t_end = {self.t_end:.10g} and cfl = {self.cfl:g}"


class Start(NamedTuple):
    """A run begins with `steps` steps of this θ and `length`, for `replaces` usual ones."""

    steps: int
    length: float
    replaces: int
    theta: float = 1.0


class PlannedStep(NamedTuple):
    length: float
    theta: float | None = None  # None for the run's own scheme.


def full_step(intervals: int, cfl: float) -> float:
    return cfl / 2 / intervals**2


def short_last_step(count: float) -> list[float]:
    whole, rest = divmod(count, 1)
    return [1.0] * int(whole) + ([rest] if rest else [])


def equal_steps(count: float) -> list[float]:
    return [count / math.ceil(count)] * math.ceil(count)


def one_more_equal_step(count: float) -> list[float]:
    """`int(count) + 1` does this when the count is whole, and so may `ceil`, by rounding."""
    steps = math.ceil(count) + 1
    return [count / steps] * steps


LANDINGS: list[Landing] = [short_last_step, equal_steps, one_more_equal_step]
PLAIN = [Start(steps=0, length=0, replaces=0)]
# Whoever calls their implicit solver for the start may get five steps, for the same reason.
DAMPED = [Start(steps=4, length=1 / 2, replaces=2), Start(steps=5, length=2 / 5, replaces=2)]


def plans(
    count: float, landings: list[Landing], starts: list[Start]
) -> Iterator[list[PlannedStep]]:
    """The steps of a run, for each way of starting it and of landing it."""
    for start in starts:
        # The start may be measured in full steps, or in steps that were already shortened.
        units = {1.0, *(landing(count)[0] for landing in landings)} if start.steps else {1.0}
        for unit in units:
            opening = [PlannedStep(start.length * unit, start.theta)] * start.steps
            rest = round(count - start.replaces * unit, 9)
            for landing in landings:
                yield opening + [
                    PlannedStep(length) for length in (landing(rest) if rest > 0 else [])
                ]


class Scheme(NamedTuple):
    """What an exercise asks for."""

    name: str
    theta: float
    starts: list[Start] = PLAIN

    def nearest_right_state(self, start: np.ndarray, case: Case, got: np.ndarray) -> np.ndarray:
        """The end of whichever right route comes closest to the student's result."""
        routes = plans(case.steps, LANDINGS, self.starts)
        states = [self.final_state(start, case.cfl / 2, steps) for steps in routes]
        return min(states, key=lambda state: np.abs(state - got).max())

    def final_state(self, start: np.ndarray, r: float, steps: list[PlannedStep]) -> np.ndarray:
        """With zero ends, a step only multiplies each sine mode by its g (lesson 06)."""
        modes = dst(start[1:-1], type=1, norm="ortho")
        rates = r * eigenvalues(len(start) - 1)
        for step in steps:
            z, theta = step.length * rates, self.theta if step.theta is None else step.theta
            modes = modes * (1 - z / (1 + theta * z))
        return np.pad(dst(modes, type=1, norm="ortho"), 1)


EXPLICIT = Scheme("the explicit scheme", 0)
IMPLICIT = Scheme("implicit Euler", 1)
CRANK_NICOLSON = Scheme("Crank–Nicolson", 0.5)
DAMPED_CRANK_NICOLSON = Scheme("Crank–Nicolson, from a damped start,", 0.5, DAMPED)
