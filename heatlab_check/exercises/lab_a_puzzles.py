"""The numbers that Lab A asks for. Each comes from a set-up that no lesson has solved.

A tolerance must leave room for every right way of landing on t_end.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from heatlab.exact import parabola, solution, square
from heatlab.march import solve
from heatlab.problem import Rod, Temperature
from heatlab.result import Run
from heatlab.sine_transform import closed_form

from ..engine.checker import Number


def _in_equal_steps(f: Callable, intervals: int, t_end: float, steps: int, scheme: str) -> Run:
    return closed_form(Rod(f), intervals, t_end, dt=t_end / steps, scheme=scheme, snapshots=2)


def _error(run: Run, state: str) -> float:
    return np.abs(run.u[-1] - solution(state, run.x, run.t[-1])).max()


def _grid_for_ten_digits() -> float:
    """Task 2. To leading order, mode k is wrong by (r/2 − 1/12)·(kπ)⁴·t·Δx² of its size."""
    r, t = 0.45, 0.05
    heights_at_centre = {1: 3 / 4, 3: 1 / 4}
    constant = sum(
        (r / 2 - 1 / 12) * (k * math.pi) ** 4 * t * height * math.exp(-((k * math.pi) ** 2) * t)
        for k, height in heights_at_centre.items()
    )
    return math.sqrt(constant / 1e-10)


def _fine_ripple_error() -> float:
    """Task 3."""
    rod = Rod(lambda x: np.sin(2 * np.pi * x) - 0.2 * np.sin(200 * np.pi * x))
    run = closed_form(rod, 101, 0.05, cfl=0.9, snapshots=2)
    wave = np.sin(2 * np.pi * run.x) * math.exp(-4 * math.pi**2 * 0.05)
    return np.abs(run.u[-1] - wave).max()


def _mended_square_error() -> float:
    """Task 5. A node that lies on a jump gets the mean of the two sides."""
    rod = Rod(lambda x: (square(x - 1e-9) + square(x + 1e-9)) / 2)
    return _error(closed_form(rod, 200, 0.01, cfl=0.9, snapshots=2), "square")


# Task 6. A pair of steps multiplies a mode by (1 − s)(1 − 2·cfl·s), where s = sin²(ξ/2).
# The least value of that is −(2·cfl − 1)²/(8·cfl), which is −1 at this cfl.
_LONG_STEP_CFL = 3 / 2 + math.sqrt(2)


def _time_when_twice_too_warm() -> float:
    """Task 7. Only mode 1 is left by then, and each step lets it fall too little."""
    J, r = 100, 80
    z = 4 * r * math.sin(math.pi / (2 * J)) ** 2
    computed_rate = math.log(1 + z) / (r / J**2)
    return math.log(2) / (math.pi**2 - computed_rate)


@cache
def _least_error_on_budget() -> float:
    """Task 8."""
    runs = (_in_equal_steps(parabola, J, 0.3, 500_000 // J, "implicit") for J in range(2, 300))
    return min(_error(run, "parabola") for run in runs)


@cache
def _fewest_steps_above_zero() -> int:
    """Task 9."""
    steps = 100
    while _in_equal_steps(square, 90, 1, steps, "crank-nicolson").u[-1].min() < 0:
        steps += 1
    return steps


@cache
def _sensor_rise() -> float:
    """Task 10."""
    hot_end = Temperature(lambda t: 500 * t / 45 * math.exp(1 - t / 45))
    rod = Rod(0, length=0.075, diffusivity=1.2e-5, left=hot_end)
    run = solve(rod, 300, 200, dt=0.2, scheme="crank-nicolson", snapshots="all")
    return max(np.interp(0.04, run.x, u) for u in run.u)


EXERCISES = {
    "grid_for_ten_digits": Number(_grid_for_ten_digits, {}, 0.03),
    "fine_ripple_error": Number(_fine_ripple_error, {}, 0.02),
    "mended_square_error": Number(_mended_square_error, {}, 0.02),
    "long_step_cfl": Number(
        _LONG_STEP_CFL, {_LONG_STEP_CFL / 2: "Is that the long step's r? Give its cfl, 2r."}
    ),
    "twice_too_warm": Number(_time_when_twice_too_warm, {}, 0.02),
    "budget_error": Number(_least_error_on_budget, {}, 0.03),
    "steps_above_zero": Number(_fewest_steps_above_zero, {}, 0.03),
    "sensor_rise": Number(_sensor_rise, {}, 0.001),
}
