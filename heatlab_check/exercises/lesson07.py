"""Boundaries and sources."""

import contextlib
from collections.abc import Callable
from enum import Enum

import numpy as np

from heatlab._support.findings import Diagnosis, Kind, Problem
from heatlab._support.student_code import as_numbers, call

from ..engine.checker import Function, Number
from ..engine.slips import Observation, Settings, Slip, agree, explain
from ..engine.steps import read_step
from ..engine.steps.inner import ONE_ARRAY
from .shared import LARGE, LONG, SMALL, explicit_step

_Switch = Enum("_Switch", "ONE_STEP EXTRA_STEPS TIME ONE_ARRAY")


def flux_step(
    u: np.ndarray, r: float, dx: float, conductivity: float, left: float, right: float
) -> np.ndarray:
    ghosts = u[[1, -2]] + 2 * np.array([left, right]) * dx / conductivity
    return u + r * np.diff(np.r_[ghosts[0], u, ghosts[1]], 2)


def heated_rod(
    u: np.ndarray,
    dx: float,
    dt: float,
    steps: int,
    diffusivity: float,
    conductivity: float,
    source: Callable,
) -> np.ndarray:
    for n in range(steps):
        u = explicit_step(u, diffusivity * dt / dx**2)
        u[1:-1] += dt * diffusivity / conductivity * source(n * dt)
    return u


def _loop_model(
    settings: Settings, own_step: Callable, u: np.ndarray, dt: float, steps: int
) -> np.ndarray:
    """Our loop around the student's own step, with the source `_rising`."""
    steps = (
        1 if settings.get(_Switch.ONE_STEP) else steps + settings.get(_Switch.EXTRA_STEPS, 0)
    )
    for n in range(steps):
        t = settings.get(_Switch.TIME, lambda n, dt: n * dt)(n, dt)
        new = own_step(u, dt, _rising(t))
        if settings.get(_Switch.ONE_ARRAY) and n > 0:
            for j in range(2, len(u) - 1):  # Each node feels its left neighbour's change too.
                new[j] += _LOOP_D * dt * (new[j - 1] - u[j - 1])
        u = new
    return u


def _wrong_time(words: str, time: Callable) -> Slip:
    return Slip(words, {_Switch.TIME: time}, Kind.LOOP)


# Steps and Δt for which a sum of Δt, np.arange, or int() of a ratio is off by one.
_ROUNDED_RUNS = [(10, 0.1), (3, 0.1), (12, 0.1), (3, 0.7)]
_LOOP_D = 0.6  # While the loop is examined, with Δx = 1.
_LOOP_SLIPS = [
    Slip("A step too few is taken.", {_Switch.EXTRA_STEPS: -1}, Kind.LOOP),
    Slip("A step too many is taken.", {_Switch.EXTRA_STEPS: 1}, Kind.LOOP),
    Slip(
        "Only one step counts: is `return` inside the loop, or u never replaced?",
        {_Switch.ONE_STEP: True},
        Kind.LOOP,
    ),
    Slip(ONE_ARRAY, {_Switch.ONE_ARRAY: True}, Kind.IN_PLACE),
    _wrong_time("The source is frozen at t = 0. Does time advance?", lambda n, dt: 0),
    _wrong_time("The source is frozen at t = Δt. Does time advance?", lambda n, dt: dt),
    _wrong_time("The source is taken at the end of each step.", lambda n, dt: (n + 1) * dt),
    _wrong_time("The source is given the step's number, not its time.", lambda n, dt: n),
]


def _read_loop(answer: Callable, right: Callable) -> Diagnosis:
    """Find how to ask for a single step; read that step; then examine the loop around it."""

    def run(u: np.ndarray, dt: float, steps: int, source: Callable) -> np.ndarray:
        return as_numbers(call(answer, u.copy(), 1.0, dt, steps, _LOOP_D, 1.1, source), u.shape)

    def one_step(f: Callable, steps: int) -> Callable:
        return lambda u, dt, dx, diffusivity, conductivity, p: f(
            u, dx, dt, steps, diffusivity, conductivity, lambda t: p + 0 * t
        )

    def moves(steps: int) -> bool:
        with contextlib.suppress(Problem):  # A right answer need not allow for no steps at all.
            return not agree(LARGE, run(LARGE, 0.125, steps, _rising))
        return False

    single = next((steps for steps in (0, 1, 2) if moves(steps)), 1)
    step = read_step(one_step(answer, single), one_step(right, 1))

    def own_step(u: np.ndarray, dt: float, p: float) -> np.ndarray:
        return run(u, dt, single, lambda t: p + 0 * t)

    cases = [(LARGE, 0.125, 3), (LONG, 0.0625, 5)]
    seen = [Observation((own_step, *case), run(*case, _rising)) for case in cases]
    loop = explain(_loop_model, seen, _LOOP_SLIPS)
    if loop is None and single != 1:
        return Diagnosis()  # Then we cannot be sure that what we read was one step.
    return Diagnosis([*step.findings, *(loop.findings if loop else [])], step.evidence)


def _rising(t: float) -> float:
    """lambda t: 20 + 300 * t"""
    return 20 + 300 * t


_SECONDS_PER_KELVIN = 35 / 1.1e-5 * 0.1 / 20e3

EXERCISES = {
    "flux_step": Function(
        flux_step,
        [(SMALL, 0.4, 0.5, 4.0, 6.0, -10.0), (LONG, 0.15, 0.1, 0.3, -2.0, 7.0)],
        read_step,
    ),
    "heated_rod": Function(
        heated_rod,
        [
            (SMALL, 0.5, 0.1, 2, 0.6, 4.0, _rising),
            (LONG, 0.2, 0.01, 9, 1.5, 0.7, _rising),
            *((SMALL, 1.5, dt, steps, 0.6, 4.0, _rising) for steps, dt in _ROUNDED_RUNS),
        ],
        _read_loop,
    ),
    "dry_wall": Number((180 - 20e3 * 0.1 / (3 * 35)) * _SECONDS_PER_KELVIN, {
        180 * _SECONDS_PER_KELVIN: "That is when the mean gets there. The face is ahead of it.",
    }),
    "one_sided_rate": Number(10 / 9, {1: "That is the true rate, which ghost nodes give."}),
    "wall_surface": Number((0.8 / 0.2 * 20 + 25 * -5) / (0.8 / 0.2 + 25), {
        -5: "That is the air. The surface has to be warmer, for heat to leave it.",
        (16 - 125) / 25.8: "The wall's thickness is missing from the flux through it.",
        -205 / 21: "A sign is wrong: the flux through the wall equals the flux into the air.",
    }, tolerance=0.04, rise_from=-5),
}  # fmt: skip
