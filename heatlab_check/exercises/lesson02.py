"""The explicit scheme."""

import math
from collections.abc import Callable
from enum import Enum

import numpy as np

from heatlab._support.findings import Diagnosis
from heatlab._support.student_code import as_numbers, call

from ..engine.checker import Function, Number
from ..engine.formulas import Product, formula, instead
from ..engine.slips import Settings, Slip
from ..engine.steps import read_step
from .shared import CFL_FOR_R, FENCE_POSTS, LARGE, LONG, SMALL, by_hand_with, explicit_step

_Switch = Enum("_Switch", "EXTRA_GAPS NO_BRACKETS WEIGHTS NO_BRACKETS_ON_THE_LEFT")


def explicit_matrix(intervals: int, r: float) -> np.ndarray:
    n = intervals - 1
    return (1 - 2 * r) * np.eye(n) + r * (np.eye(n, k=1) + np.eye(n, k=-1))


def _read_matrix(answer: Callable, right: Callable) -> Diagnosis:
    extra_rows = len(np.atleast_1d(call(answer, 10, 0.1))) - 9  # If the nodes are miscounted.

    def step(u: np.ndarray, r: float) -> np.ndarray:
        inner = len(u) - 2
        matrix = as_numbers(answer(inner + 1 - extra_rows, r), (inner, inner))
        from_the_ends = explicit_step(np.r_[u[0], np.zeros(inner), u[-1]], r)
        return from_the_ends + np.pad(matrix @ u[1:-1], 1)

    return read_step(step, explicit_step)


def _step_count(settings: Settings, t_end: float, dt: float) -> int:
    return math.ceil(t_end / dt * (1 - 1e-12))


def _count_by_adding(t_end: float, dt: float) -> int:
    t, count = 0.0, 0
    while t < t_end:
        t, count = t + dt, count + 1
    return count


_TOO_FEW = "A step too few: unless you round up, you can end before t_end."
_TOO_MANY = "A step too many: you add one even when dt divides t_end."
_BY_ROUNDING = (
    "A step too many, through rounding: print 0.07 / 0.01 in full, or add 0.1 ten times."
)
_COUNT_SLIPS = [
    instead(
        "The count is not rounded: a run takes a whole number of steps.", lambda T, dt: T / dt
    ),
    instead(_TOO_FEW, lambda t_end, dt: int(t_end / dt)),
    instead(_TOO_FEW, lambda t_end, dt: t_end // dt),
    instead(_TOO_FEW, lambda t_end, dt: int(t_end / dt + 1e-9)),
    instead(_TOO_FEW, lambda t_end, dt: round(t_end / dt)),
    instead(_TOO_MANY, lambda t_end, dt: int(t_end / dt) + 1),
    instead(_TOO_MANY, lambda t_end, dt: t_end // dt + 1),
    instead(_BY_ROUNDING, lambda t_end, dt: math.ceil(t_end / dt)),
    instead(_BY_ROUNDING, lambda t_end, dt: t_end // dt + (1 if t_end % dt else 0)),
    instead(_BY_ROUNDING, _count_by_adding),
]
_COUNT_CASES = [
    (1.0, 0.3), (0.05, 1.0), (1.0001, 0.1), (1.0, 0.25),
    (0.3, 0.1), (0.07, 0.01), (1.0, 0.1), (2.1, 0.3), (0.1, 1.7e-4),
]  # fmt: skip

_GAPS_SLIPS = [
    Slip(f"It counts one interval too many. {FENCE_POSTS}", {_Switch.EXTRA_GAPS: 1}),
    Slip("It counts one interval too few: N nodes have N − 1 gaps.", {_Switch.EXTRA_GAPS: -1}),
]
_TIME_STEP = Product("Δt", 1 / 2, {"cfl": 1, "Δx": 2, "diffusivity": -1}, CFL_FOR_R)


def _time_step(
    settings: Settings, cfl: float, length: float, nodes: int, diffusivity: float
) -> float:
    dx = length / (nodes - 1 + settings.get(_Switch.EXTRA_GAPS, 0))
    if settings.get(_Switch.NO_BRACKETS):
        dx = length / nodes - 1
    return _TIME_STEP(settings, cfl=cfl, Δx=dx, diffusivity=diffusivity)


_TIME_STEP_SLIPS = [
    *_GAPS_SLIPS,
    Slip(
        "Your Δx is L/N − 1. Check the brackets: it should be L/(N − 1).",
        {_Switch.NO_BRACKETS: True},
    ),
    *_TIME_STEP.slips(),
]
_CURVATURE = Product("The result", 1, {"Δx": -2})


def _curvature(settings: Settings, u: np.ndarray, length: float) -> np.ndarray:
    left, middle, right = settings.get(_Switch.WEIGHTS, (1, -2, 1))
    scale = _CURVATURE(settings, Δx=length / (len(u) - 1 + settings.get(_Switch.EXTRA_GAPS, 0)))
    if settings.get(_Switch.NO_BRACKETS):
        return left * u[:-2] + middle * u[1:-1] + right * u[2:] * scale
    if settings.get(_Switch.NO_BRACKETS_ON_THE_LEFT):
        return right * u[2:] + middle * u[1:-1] + left * u[:-2] * scale
    return (left * u[:-2] + middle * u[1:-1] + right * u[2:]) * scale


_ONE_TERM_DIVIDED = "Only one of the three terms is divided by Δx². Check the brackets."
_CURVATURE_SLIPS = [
    *_GAPS_SLIPS,
    Slip("The middle value lacks its factor 2.", {_Switch.WEIGHTS: (1, -1, 1)}),
    Slip("The middle value has the wrong sign.", {_Switch.WEIGHTS: (1, 2, 1)}),
    Slip("The left neighbour has the wrong sign.", {_Switch.WEIGHTS: (-1, -2, 1)}),
    Slip("The right neighbour has the wrong sign.", {_Switch.WEIGHTS: (1, -2, -1)}),
    Slip(_ONE_TERM_DIVIDED, {_Switch.NO_BRACKETS: True}),
    Slip(_ONE_TERM_DIVIDED, {_Switch.NO_BRACKETS_ON_THE_LEFT: True}),
    *_CURVATURE.slips(),
]

EXERCISES = {
    "curvature": formula(_curvature, [(SMALL, 2.0), (LARGE, 0.3)], _CURVATURE_SLIPS),
    "explicit_step": Function(
        explicit_step,
        [(SMALL, 0.4), (SMALL, 0.1), (LONG, 0.45)],
        read_step,
        by_hand_with(theta=0),
    ),
    "explicit_matrix": Function(explicit_matrix, [(4, 0.4), (7, 0.15)], _read_matrix),
    "step_count": formula(_step_count, _COUNT_CASES, _COUNT_SLIPS),
    "time_step": formula(
        _time_step, [(0.9, 2.0, 5, 0.5), (0.4, 0.3, 31, 1.7)], _TIME_STEP_SLIPS
    ),
    "one_array": Number(1 / 0.6, {0.6: "That is the inverse: this rod cools too fast."}, 0.02),
}
