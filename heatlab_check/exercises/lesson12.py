"""Walls, pipes and eggs."""

from collections.abc import Callable

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind
from heatlab._support.student_code import as_numbers, call
from heatlab.march import solve
from heatlab.problem import Convection, Sphere

from ..engine.checker import Function, Number
from ..engine.slips import agree
from ..engine.steps import read_step
from .shared import LARGE, LONG, SMALL, explicit_step


def cell_step(
    u: np.ndarray, dt: float, capacity: np.ndarray, conductance: np.ndarray
) -> np.ndarray:
    return u + dt * np.pad(np.diff(conductance * np.diff(u)), 1) / capacity


def _read_cells(answer: Callable, right: Callable) -> Diagnosis:
    """First on cells that are all alike, where it is the explicit step; then on others."""
    alike = read_step(
        lambda u, r: answer(u, r, np.ones(len(u)), np.ones(len(u) - 1)), explicit_step
    )
    if alike.findings:
        if not alike.evidence:
            return alike
        heading = "With every C and G at 1, and r for Δt:"
        return Diagnosis(alike.findings, f"{heading}\n{alike.evidence}")

    def passes(capacity: np.ndarray, conductance: np.ndarray) -> bool:
        got = as_numbers(call(answer, LARGE.copy(), 0.1, capacity, conductance), LARGE.shape)
        return agree(right(LARGE, 0.1, capacity, conductance), got)

    capacity, conductance = 1 + LONG[:8] ** 2, 1 + LONG[8:15] ** 2
    faults = []
    if passes(np.ones(8), np.ones(7)):
        if not passes(capacity, np.ones(7)):
            faults.append("It is right when every C is 1, but not otherwise. Which C divides?")
        if not passes(np.ones(8), conductance):
            faults.append("It is right when every G is 1, but not otherwise. Which two G?")
    return Diagnosis([Finding(Kind.STEP, words) for words in faults])


def _hottest_yolk() -> float:
    state, size = np.full(51, 4.3), (0.0275, 1.46e-7, 0.607)
    for fluid, t_end in (Convection(800, 100), 600), (Convection(10, 20), 2000):
        run = solve(Sphere(state, *size, fluid), 50, t_end, dt=2, scheme=0.5, damped_start=True)
        state = run.u[-1]
    return run.u[:, 0].max()


_BEAD = 35 / 1.1e-5 * 0.002 / (3 * 20)

# The lagged pipe, in SI units. Its resistances are for one metre of its length.
_PIPE_RADIUS, _WOOL_RADIUS, _WOOL_CONDUCTIVITY, _AIR_H = 0.011, 0.031, 0.04, 10
_PIPE_ABOVE_AIR = 60 - 20
_WOOL_RESISTANCE = np.log(_WOOL_RADIUS / _PIPE_RADIUS) / (2 * np.pi * _WOOL_CONDUCTIVITY)
_AIR_RESISTANCE = 1 / (2 * np.pi * _WOOL_RADIUS * _AIR_H)
_PIPE_LOSS = _PIPE_ABOVE_AIR / (_WOOL_RESISTANCE + _AIR_RESISTANCE)
_BARE_LOSS = 2 * np.pi * _PIPE_RADIUS * _AIR_H * _PIPE_ABOVE_AIR


def _loss_if_flat(radius: float) -> float:
    """What a flat layer of the wool would lose, with the area of a tube of this radius."""
    resistance = (_WOOL_RADIUS - _PIPE_RADIUS) / _WOOL_CONDUCTIVITY + 1 / _AIR_H
    return 2 * np.pi * radius * _PIPE_ABOVE_AIR / resistance


_FLAT_LOSSES = tuple(
    _loss_if_flat(radius)
    for radius in (_PIPE_RADIUS, (_PIPE_RADIUS + _WOOL_RADIUS) / 2, _WOOL_RADIUS)
)

EXERCISES = {
    "cell_step": Function(
        cell_step, [(u, 0.1, 1 + abs(u), 0.5 + abs(u[1:])) for u in (SMALL, LARGE)], _read_cells
    ),
    "wool_needed": Number(0.04 * (20 / 4 - 0.2 / 0.8 - 1 / 8 - 1 / 25), {
        0.04 * (20 / 4 - 0.2 / 0.8): "The air on each side has a resistance too, 1/h.",
        0.04 * 20 / 4: "That is for the wool alone. The brick and the air help a little.",
    }, tolerance=0.02),  # So that the nearest centimetre passes.
    "bead_time": Number(_BEAD, {
        (3 * _BEAD, 1.5 * _BEAD): "What is a sphere's volume over its surface?",
        0.002**2 / 1.1e-5: "That is R²/D, the time to even out inside. The air is far slower.",
    }, tolerance=0.02),
    "hottest_yolk": Number(_hottest_yolk, {}, rise_from=4.3),
    "lagged_pipe": Number(_PIPE_LOSS, {
        _PIPE_LOSS / (2 * np.pi): "Our C and G leave out a factor of 2π. Watts need it back.",
        _PIPE_ABOVE_AIR / _WOOL_RESISTANCE: "That holds the wool's surface at 20 °C. "
            "The air has a resistance too.",
        _FLAT_LOSSES: "That is for a flat layer. In a tube, each face has its own area.",
        _BARE_LOSS: "That is what the bare pipe loses.",
    }),
}  # fmt: skip
