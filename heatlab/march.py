"""The one time loop, for every body and every scheme."""

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from ._support.accuracy_warnings import warn_if_misleading
from ._support.clock import WantedSnapshots
from ._support.run_setup import RunSetup, set_up_run
from ._support.snapshots import keep_snapshots
from ._support.stability import warn_if_unstable
from .grid import PlateGrid
from .problem import Body
from .result import Run
from .schemes import Step, adi_step, damped_step, theta_step


def solve(
    body: Body,
    intervals: int | tuple[int, int],
    t_end: float,
    *,
    dt: float | None = None,
    r: float | None = None,
    cfl: float | None = None,
    scheme: str | float = "explicit",
    damped_start: bool = False,
    snapshots: WantedSnapshots = None,
    stop_above: float | None = None,
    allow_large: bool = False,
) -> Run:
    """March a body from t = 0 to `t_end`.

    intervals: J, for J + 1 nodes; on a plate, J or (Jx, Jy).
    dt, r, cfl: the time step; give exactly one. The last step is shortened to land on `t_end`.
    scheme: "explicit", "implicit", "crank-nicolson", "adi" (plates), or θ from 0 to 1.
    damped_start: make the first two steps four implicit half steps.
    snapshots: how many states to keep (about 200), a list of times, or "all".
    stop_above: end the run once max u passes this value.
    allow_large: accept a request that needs hours or gigabytes.
    """
    setup = set_up_run(
        body,
        intervals,
        t_end,
        step_size={"dt": dt, "r": r, "cfl": cfl},
        scheme=scheme,
        damped_start=damped_start,
        snapshots=snapshots,
        stop_above=stop_above,
        allow_large=allow_large,
        marching=True,
    )
    unstable = warn_if_unstable(setup)
    make_step = partial(_make_step, setup)

    def march() -> Iterator[np.ndarray]:
        """The time loop. `yield` shows each state to `keep_snapshots`."""
        dt, steps, damped = setup.clock.dt, setup.clock.steps, setup.damped_steps
        step_of = lru_cache(make_step)  # Each kind of step factors its matrix only once.

        u = setup.grid.initial_state
        yield u
        for n in range(steps - 1):
            if n <= damped:  # From then on, every step is the same.
                step = step_of(dt, n < damped)
            u = step(u, n * dt, (n + 1) * dt)
            yield u

        # The last step may be shorter, so as to land on t_end.
        step = step_of(setup.clock.last_dt, steps - 1 < damped)
        yield step(u, (steps - 1) * dt, setup.clock.t_end)

    run, last_states = keep_snapshots(march, setup, make_step, unstable)
    if not unstable:
        warn_if_misleading(run, setup, last_states)
    return run


def _make_step(setup: RunSetup, dt: float, damped: bool) -> Step:
    if damped:
        return damped_step(setup.grid, dt)
    if setup.scheme == "adi" and isinstance(setup.grid, PlateGrid):
        return adi_step(setup.grid, dt)
    return theta_step(setup.grid, dt, setup.theta)
