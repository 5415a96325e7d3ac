"""One time step. Each function here factors what it needs, once, and returns the step."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ._support.nonlinear import NoSolution, by_newton, by_substitution
from .grid import Grid, Operator, PlateGrid

Step = Callable[[np.ndarray, float, float], np.ndarray]  # (u, t, t_new) -> the new u


def theta_step(grid: Grid, dt: float, theta: float) -> Step:
    """new − θΔt·F(new, t_new) = u + (1 − θ)Δt·F(u, t), where F = DΔu + (D/λ)p."""
    old_share, new_share = (1 - theta) * dt, theta * dt
    diffuse = grid.explicit(old_share) if theta < 1 else None
    solve = grid.implicit(new_share) if theta > 0 else None
    heated, hold = grid.body.source is not None, grid.hold

    def step(u: np.ndarray, t: float, t_new: float) -> np.ndarray:
        new = diffuse(u, t) if diffuse else u.copy()
        if heated and diffuse:
            new += old_share * grid.heating(u, t)
        if heated and solve:
            new = _solve_with_source(grid, new_share, solve, new, t_new, guess=u)
        elif solve:
            new = solve(new, t_new)
        hold(new, t_new)
        return new

    return step


def _solve_with_source(
    grid: Grid,
    dt: float,
    solve: Operator,
    known: np.ndarray,
    t: float,
    guess: np.ndarray,
) -> np.ndarray:
    """Solve new − Δt·F(new, t) = known, where `solve` does so for no source."""

    def heat(u: np.ndarray) -> np.ndarray | float:
        return dt * grid.heating(u, t)

    def respond(added: np.ndarray | float, slope: np.ndarray | None = None) -> np.ndarray:
        solver = solve if slope is None else grid.implicit(dt, slope * grid.free)
        new = solver(known + added, t)
        grid.hold(new, t)  # The source must see the true sides.
        return new

    try:
        return by_substitution(respond, heat, guess)
    except NoSolution:
        return by_newton(respond, heat, guess)


def damped_step(grid: Grid, dt: float) -> Step:
    """Two implicit half steps (Rannacher), which wipe out the fastest modes."""
    half_step = theta_step(grid, dt / 2, theta=1.0)

    def step(u: np.ndarray, t: float, t_new: float) -> np.ndarray:
        middle = (t + t_new) / 2
        return half_step(half_step(u, t, middle), middle, t_new)

    return step


def adi_step(grid: PlateGrid, dt: float) -> Step:
    """Peaceman–Rachford: (I − ½rx·δx²)(I − ½ry·δy²)(new − u) = Δt·F.

    Written for the change in u, it stays second order when the sides move:
    each sweep takes the change in its own two sides as boundary data.
    """
    rx, ry = grid.ratios(dt)
    sweeps = [(axis, r / 2, axis.factor(r / 2)) for axis, r in [(grid.x, rx), (grid.y, ry)]]
    crank_nicolson = cache(lambda: theta_step(grid, dt, 0.5))

    def step(u: np.ndarray, t: float, t_new: float) -> np.ndarray:
        diffusion = grid.diffusion(u, t, dt)

        def respond(added: np.ndarray | float) -> np.ndarray:
            change = diffusion + added
            for axis, r, solve in sweeps:
                low, high = (end.at(t_new) - end.at(t) for end in (axis.low, axis.high))
                if axis is grid.x:
                    low, high = _between_sweeps(low, ry), _between_sweeps(high, ry)
                axis.add_end_values(change, r, low, high)
                change = solve(change).T  # The other axis now comes first.
            new = u + change
            grid.hold(new, t_new)
            return new

        before = grid.heating(u, t)
        try:
            return by_substitution(
                respond, lambda new: dt * (before + grid.heating(new, t_new)) / 2, u
            )
        except NoSolution:  # A source this stiff needs Newton's method, which does not split.
            return crank_nicolson()(u, t, t_new)

    return step


def _between_sweeps(change: Any, ry: float) -> Any:
    """The x sweep finds (I − ½ry·δy²) of the change in u, so its sides need the same."""
    if np.ndim(change) == 0:
        return change
    return change - ry / 2 * np.pad(np.diff(change, 2), 1, mode="edge")
