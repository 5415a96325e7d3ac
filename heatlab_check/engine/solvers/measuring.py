"""Measure one step of a solver from outside, even if its loop counts wrongly.

A run of k steps is a matrix Mₖ. The loop may really take k − 1 steps, or begin with an odd
one. But one more step's worth of t_end adds one more step S, so that Mₖ₊₁ = S·Mₖ. That gives S.
"""

from enum import Enum
from functools import cache
from typing import NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind

from ..slips import Settings, Slip, agree, candidates
from .routes import Case, full_step
from .running import Solver

_Switch = Enum("_Switch", "EXTRA_INTERVALS FACTOR UNSQUARED")


# Small grids, and a cfl so small that no mode is wiped out: Mₖ could not be inverted then.
GRIDS = [(4, 0.2), (7, 0.14)]
# We ask for a hair less or more than k steps, lest the loop round k the wrong way.
_HAIRS = -1e-9, 1e-9, -3e-9, -7e-9
_TOLERANCE = 1e-5  # Of what a step changes.

_NODES_FOR_INTERVALS = "J intervals have J + 1 nodes, and Δx = 1/J."
PACE_SLIPS = [
    Slip(
        "Your Δt is twice what was asked: cfl is 2r, so Δt = cfl·Δx²/2.",
        {_Switch.FACTOR: 2},
        Kind.LOOP,
    ),
    Slip(
        "Your Δt is half of what was asked: r is cfl/2, and Δt = r·Δx².",
        {_Switch.FACTOR: 1 / 2},
        Kind.LOOP,
    ),
    Slip("Your Δt is 2·cfl·Δx², where it should be cfl·Δx²/2.", {_Switch.FACTOR: 4}, Kind.LOOP),
    Slip(
        f"Your Δt comes from Δx = 1/(J + 1), which counts the nodes. {_NODES_FOR_INTERVALS}",
        {_Switch.EXTRA_INTERVALS: 1},
        Kind.GRID,
    ),
    Slip(
        f"Your Δt comes from Δx = 1/(J − 1). {_NODES_FOR_INTERVALS}",
        {_Switch.EXTRA_INTERVALS: -1},
        Kind.GRID,
    ),
    Slip(
        "Your Δt goes with Δx, where it should go with Δx².",
        {_Switch.UNSQUARED: True},
        Kind.LOOP,
    ),
]


class MeasuredStep(NamedTuple):
    """States that a solver passed through, as columns, and each of them one step later."""

    before: np.ndarray
    after: np.ndarray

    @property
    def matrix(self) -> np.ndarray:
        """S, by least squares. It is known only on the states that the solver can reach."""
        return self.after @ np.linalg.pinv(self.before, rcond=1e-11)


class Stepper:
    """A solver, seen as a step. `pace` says how its clock gets Δt from cfl."""

    def __init__(self, solver: Solver, pace: Settings) -> None:
        self.solver, self.settings = solver, pace
        self.step, self.first_step = cache(self._step), cache(self._first_step)

    def dt(self, intervals: int, cfl: float) -> float:
        intervals += self.settings.get(_Switch.EXTRA_INTERVALS, 0)
        dt = self.settings.get(_Switch.FACTOR, 1) * full_step(intervals, cfl)
        return dt * intervals if self.settings.get(_Switch.UNSQUARED) else dt

    def matrix(self, intervals: int, cfl: float) -> np.ndarray | None:
        step = self.step(intervals, cfl)
        return step.matrix if step else None

    def _run_of(self, steps: float, intervals: int, cfl: float) -> np.ndarray:
        return self.solver.matrix(Case(intervals, steps * self.dt(intervals, cfl), cfl))

    def _step(self, intervals: int, cfl: float) -> MeasuredStep | None:
        """The step, or None if no single S leads from each run to the next."""
        # Late enough to be past a miscounted first step, or past an overlong damped start.
        first = 6 if self.solver.scheme.starts[0].steps else 3
        for hair in _HAIRS:
            runs = [self._run_of(k + k * hair, intervals, cfl) for k in range(first, first + 3)]
            before, after = np.hstack(runs[:-1]), np.hstack(runs[1:])
            sizes = np.abs(before).max(axis=0)  # Late runs must count as much as early ones.
            if not np.isfinite(after).all() or not np.isfinite(sizes).all() or not sizes.any():
                return None
            used = sizes > 0
            step = MeasuredStep(before[:, used] / sizes[used], after[:, used] / sizes[used])
            misfit = np.abs(step.matrix @ step.before - step.after).max()
            change = np.abs(step.after - step.before).max()
            if misfit < _TOLERANCE * min(change, np.abs(step.after).max()):
                return step
        return None

    def _first_step(self, intervals: int, cfl: float) -> np.ndarray:
        """The matrix of the shortest run in which anything happens."""
        nothing = np.diag(np.pad(np.ones(intervals - 1), 1))
        for steps in 1, 2, 3:
            matrix = self._run_of(steps - 1e-9, intervals, cfl)
            if not agree(nothing, matrix, 1e-7):
                break
        return matrix


class Pace(NamedTuple):
    """A solver as a step, and the slips in its Δt."""

    stepper: Stepper
    findings: list[Finding]


def find_pace(solver: Solver) -> Pace | None:
    """None if no likely Δt makes the solver one step, repeated."""
    for guess in candidates(PACE_SLIPS, most=2):
        stepper = Stepper(solver, guess.settings)
        if all(stepper.step(*grid) for grid in GRIDS):
            # Two steps in a row would pass for one. So half of this Δt must not do as well.
            halved = guess.settings | {
                _Switch.FACTOR: guess.settings.get(_Switch.FACTOR, 1) / 2
            }
            if not Stepper(solver, halved).step(*GRIDS[0]):
                return Pace(stepper, guess.findings)
    return None
