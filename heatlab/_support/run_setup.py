"""Check the arguments of a run, and settle its grid and its clock, before any work."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..grid import CellGrid, Grid, make_grid
from ..problem import Body, Plate, Rod, _obstacle_to_sines
from . import accept
from .clock import Clock, SnapshotTimes, WantedSnapshots
from .cost_limits import Cost, refuse_if_singular


@dataclass(frozen=True, kw_only=True)
class RunSetup:
    """What to run, once it is known to make sense."""

    grid: Grid
    clock: Clock
    snapshots: SnapshotTimes
    scheme: str | float
    theta: float
    r: float
    cfl: float
    damped_steps: int
    stop_above: float


def set_up_run(
    body: Body,
    intervals: Any,
    t_end: float,
    *,
    step_size: dict[str, float | None],
    scheme: str | float,
    damped_start: bool,
    snapshots: WantedSnapshots,
    stop_above: float | None,
    allow_large: bool,
    marching: bool,
) -> RunSetup:
    """The arguments of `solve` as a set-up, or an error that names the wrong one.

    `marching` is false for `closed_form`, whose cost does not grow with the steps.
    """
    counts = _intervals(body, intervals)
    on_plate = isinstance(body, Plate)
    nodes = math.prod(J + 1 for J in counts)
    theta = accept.theta(scheme, on_plate)
    cost = Cost(
        nodes=nodes,
        on_plate=on_plate,
        implicit=theta > 0,
        sparse_lu=on_plate and theta > 0 and scheme != "adi",
        source_function=callable(body.source),
        has_closed_form=isinstance(body, Rod) and not _obstacle_to_sines(body),
    )
    if not allow_large:
        cost.refuse_gigabytes(kept=2)  # Before the grid takes any memory.
    grid = make_grid(body, *counts)
    per_second = _step_sizes_of_one_second(grid)
    clock = Clock(_time_step(step_size, per_second), accept.positive("t_end", t_end))
    kept = SnapshotTimes(snapshots, clock, nodes)
    if not allow_large:
        cost.refuse_gigabytes(kept.count)
    if not allow_large and marching:
        cost.refuse_hours(clock)
    if theta > 0:
        refuse_if_singular(grid, clock)
    return RunSetup(
        grid=grid,
        clock=clock,
        snapshots=kept,
        scheme=scheme,
        theta=theta,
        r=clock.dt * per_second["r"],
        cfl=clock.dt * per_second["cfl"],
        damped_steps=2 if damped_start else 0,
        stop_above=np.inf if stop_above is None else accept.number("stop_above", stop_above),
    )


def _intervals(body: Body, intervals: Any) -> list[int]:
    """The number of intervals along each axis."""
    if not isinstance(body, Body):
        raise TypeError(
            f"The first argument must be a Rod, Plate, Wall, Cylinder or Sphere, not {body!r}."
        )
    if not isinstance(body, Plate):
        return [accept.count("intervals", intervals, least=2)]
    pair = [intervals] * 2 if np.ndim(intervals) == 0 else intervals
    if len(pair) != 2:
        raise ValueError(f"intervals must be J or (Jx, Jy) on a plate, not {intervals}.")
    return [accept.count("intervals", J, least=2) for J in pair]


def _step_sizes_of_one_second(grid: Grid) -> dict[str, float]:
    """What dt, r and cfl would be for Δt = 1. Each is proportional to Δt."""
    rates = [grid.diffusivity * ((len(a.nodes) - 1) / a.length) ** 2 for a in grid.axes]
    r = rates[0]  # On a plate, r means rx.
    if isinstance(grid, CellGrid):  # cfl is 1 at this very grid's explicit limit.
        return {"dt": 1.0, "r": r, "cfl": r * grid.x.largest_eigenvalue() / 2}
    return {"dt": 1.0, "r": r, "cfl": 2 * sum(rates)}


def _time_step(step_size: dict[str, float | None], per_second: dict[str, float]) -> float:
    """Δt, from whichever of dt, r and cfl was given."""
    given = {name: value for name, value in step_size.items() if value is not None}
    if len(given) != 1:
        listed = " and ".join(f"{name}={value}" for name, value in given.items()) or "none"
        raise ValueError(
            f"Give exactly one of dt, r and cfl (cfl=0.9, say); you gave {listed}."
        )
    ((name, value),) = given.items()
    return accept.positive(name, value) / per_second[name]
