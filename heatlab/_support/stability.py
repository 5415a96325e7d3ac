"""Warn of a time step that is too long for its scheme."""

import math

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
    z = dt * grid.fastest_sink()
    for ratio, axis in zip(grid.ratios(dt), grid.axes):
        z += ratio * axis.largest_eigenvalue()
    allowed = 2 / ((1 - 2 * setup.theta) * z)  # As a fraction of this Δt.
    if allowed >= 1 - _ROUNDING:
        return False
    warn(
        f"This run is unstable: cfl = {cfl:.6g} (r = {r:.6g}) is past the limit "
        f"cfl = {allowed * cfl:.6g} (r = {allowed * r:.6g}). "
        f"The largest stable step is dt = {rounded_down(allowed * dt):.6g}.",
        StabilityWarning,
    )
    return True


def rounded_down(limit: float) -> float:
    """Six digits of a limit, so that the number shown is itself within it."""
    last_digit = 10 ** (math.floor(math.log10(limit)) - 5)
    return math.floor(limit / last_digit + 1e-7) * last_digit  # 0.49999999999999994 is 0.5.
