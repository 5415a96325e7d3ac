"""Warn of a time step that is too long for its scheme."""

import math

from ..grid import Grid
from .run_setup import RunSetup
from .warning import warn

_ROUNDING = 1e-12  # cfl = 1 is stable, even if it comes out as 1.0000000000000002.


class StabilityWarning(UserWarning):
    """The time step is too long for the scheme, or the run had to end early."""


def warn_if_unstable(setup: RunSetup) -> bool:
    """Warn, and answer True, if some mode grows from step to step.

    A step multiplies a mode by g = 1 − z/(1 + θz), where z is Δt times its rate of decay.
    So g ≥ −1 as long as (1 − 2θ)·z ≤ 2, and the fastest mode is the first to break that.
    """
    grid, dt, r, cfl = setup.grid, setup.clock.dt, setup.r, setup.cfl
    if setup.theta >= 0.5:
        return False
    allowed = 2 / (
        (1 - 2 * setup.theta) * dt * _fastest_rate(grid)
    )  # As a fraction of this Δt.
    if allowed >= 1 - _ROUNDING:
        return False
    warn(
        f"This run is unstable: cfl = {cfl:.6g} (r = {r:.6g}) is past the limit "
        f"cfl = {allowed * cfl:.6g} (r = {allowed * r:.6g}). "
        f"Take dt = {calm_step(setup):.6g} or less, as a run near the limit can ring. "
        f"The largest stable step is dt = {rounded_down(allowed * dt):.6g}.",
        StabilityWarning,
    )
    return True


def calm_step(setup: RunSetup) -> float:
    """The longest step that keeps every g at 0 or above, so that no mode changes its sign."""
    return rounded_down(1 / ((1 - setup.theta) * _fastest_rate(setup.grid)))


def _fastest_rate(grid: Grid) -> float:
    """The rate of decay of the grid's fastest mode, in 1/s."""
    rates = (r * axis.largest_eigenvalue() for r, axis in zip(grid.ratios(1), grid.axes))
    return grid.fastest_sink() + sum(rates)


def rounded_down(limit: float) -> float:
    """Six digits of a limit, so that the number shown is itself within it."""
    last_digit = 10 ** (math.floor(math.log10(limit)) - 5)
    return math.floor(limit / last_digit + 1e-7) * last_digit  # 0.49999999999999994 is 0.5.
