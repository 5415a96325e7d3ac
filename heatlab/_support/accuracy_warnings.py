"""Look over a finished run for numbers that are plausible but wrong, and warn of them."""

import math

import numpy as np

from ..grid import WallGrid
from ..result import Run
from ..stencil import End
from .clock import LAST_STEPS
from .joints import Parts, SplitCells
from .run_setup import RunSetup
from .stability import StabilityWarning, calm_step, rounded_down
from .warning import warn

_ROUNDING = 1e-9
_AUDIBLE_RINGING = 0.02  # Its amplitude, over the range of the run.
_VISIBLE_OVERSHOOT = 1e-3  # Of the range of the data.
_GRIDS_TRIED, _ON_A_NODE = 2000, 0.01  # A joint within this share of Δx counts as on the node.
_HARMFUL_ERROR = 0.03  # Of the range of the run. The estimate is rough, and tends to be high.


def warn_if_misleading(run: Run, setup: RunSetup, last_states: np.ndarray) -> None:
    """For a stable run. `last_states` are those around its last four full steps."""
    with np.errstate(all="ignore"):
        if overshoot := _overshoot_warning(run, setup):
            warn(overshoot, StabilityWarning)
        else:
            warn_if_ringing(run, setup, last_states)
        if isinstance(setup.grid, WallGrid):
            _warn_if_a_joint_matters(run, setup.grid)


def warn_if_ringing(run: Run, setup: RunSetup, last_states: np.ndarray) -> None:
    """Warn if some node went up, down, up and down in the last full steps."""
    changes = np.diff(last_states, axis=0)
    if len(changes) < LAST_STEPS or not run.finished:
        return
    alternates = np.all(changes[1:] * changes[:-1] < 0, axis=0)
    amplitudes = alternates * np.abs(changes).min(axis=0) / 2
    everything = setup.grid.initial_state, last_states, run.u
    low, high = min(u.min() for u in everything), max(u.max() for u in everything)
    if amplitudes.max() <= _AUDIBLE_RINGING * (high - low) + _ROUNDING * abs(high):
        return
    cures = ["a shorter dt"]
    if setup.theta < 1 and calm_step(setup) < setup.clock.dt:
        cures = [f"dt = {calm_step(setup):.6g} or less", "the implicit scheme"]
    if 0.5 <= setup.theta < 1 and not setup.damped_steps:
        cures.insert(0, "damped_start=True")
    j, *_ = np.unravel_index(amplitudes.argmax(), amplitudes.shape)
    warn(
        f"This run still rings as it ends: near x = {run.x[j]:.4g}, u swings up and down from "
        f"one step to the next, so it may be far off. Use {', or '.join(cures)}.",
        StabilityWarning,
    )


def _overshoot_warning(run: Run, setup: RunSetup) -> str:
    """A stable explicit step can still give a node a negative weight on its own old value.

    u may then leave the range of the start and the surroundings, as true heat never does.
    """
    grid, dt = setup.grid, setup.clock.dt
    if setup.theta > 0 or callable(grid.body.source):
        return ""
    given_away = sum(r * axis.largest_outflow() for r, axis in zip(grid.ratios(dt), grid.axes))
    if given_away <= 1 + _ROUNDING:  # Then each new value is a mean of old ones.
        return ""
    if _overshoot(run, _data(setup, [0.0]), setup) is None:
        return ""
    # Only now is it worth asking the surroundings for their temperature at every step.
    data = _data(setup, [setup.clock.time(n) for n in range(run.steps + 1)])
    if (worst := _overshoot(run, data, setup)) is None:
        return ""
    return (
        f"This run is stable, but it overshoots: u reaches {worst:.4g}, though the start "
        f"and the surroundings stay between {min(data):.4g} and {max(data):.4g}. "
        f"It will not with dt = {rounded_down(dt / given_away):.6g} or less "
        f"(cfl = {rounded_down(setup.cfl / given_away):.6g}), or with the implicit scheme."
    )


def _ends(setup: RunSetup) -> list[End]:
    return [end for axis in setup.grid.axes for end in (axis.low, axis.high)]


def _data(setup: RunSetup, times: list[float]) -> list[float]:
    """The extremes of the start, and of each fixed side and each fluid at these times."""
    values = [setup.grid.initial_state]
    for end in _ends(setup):
        if end.fixed or end.biot:
            # At a cooled end, `at` gives biot times the fluid's temperature.
            scale = 1 if end.fixed else end.biot
            values.append(np.array([end.at(t) for t in times]) / scale)
    return [extreme for each in values for extreme in (each.min(), each.max())]


def _overshoot(run: Run, data: list[float], setup: RunSetup) -> float | None:
    """A value outside the data, on a side where no flux and no source can have taken it."""
    fluxes = [end for end in _ends(setup) if not end.fixed and not end.biot]
    source = setup.grid.body.source
    if callable(source) or not all(end.is_constant for end in fluxes):
        return None  # Either may heat or cool, so u has no bounds that we know.
    inflows = [source or 0.0, *(end.at(0.0) for end in fluxes)]
    room = _VISIBLE_OVERSHOOT * (max(data) - min(data)) + _ROUNDING * np.abs(data).max()
    if max(inflows) <= 0 and run.u.max() > max(data) + room:
        return run.u.max()
    if min(inflows) >= 0 and run.u.min() < min(data) - room:
        return run.u.min()
    return None


def _warn_if_a_joint_matters(run: Run, grid: WallGrid) -> None:
    """A cell has one temperature. That is wrong if a joint puts a resistance inside it.

    The error is about that resistance, times the heat that the part behind it takes in.
    """
    cells = grid.split_cells
    resistances = [_extra_resistance(cells, parts) for parts in cells.parts]
    if not np.any(resistances) or run.t[-1] == 0:
        return
    later = run.t > 0
    t, u = np.r_[0, run.t[later]], np.vstack([grid.initial_state, run.u[later]])
    warming = np.diff(u, axis=0) / np.diff(t)[:, None]
    error = np.zeros_like(warming)
    for parts, resistance in zip(cells.parts, resistances):
        made = parts.length * _power(grid, parts, t[1:], u[1:])
        error += resistance * np.abs(cells.capacity(parts) * warming - made)
        for end, j, neighbour in (grid.x.low, 0, 1), (grid.x.high, -1, -2):
            if end.fixed and resistance[j]:
                error[:, j] += _error_at_held_face(grid, parts, j, neighbour, t, u)
    worst = error.max(axis=0)
    if worst.max() > _HARMFUL_ERROR * np.ptp(u) + _ROUNDING * np.abs(u).max():
        _warn_of_joint(cells, cell=int(worst.argmax()))


def _power(grid: WallGrid, parts: Parts, t: np.ndarray, u: np.ndarray) -> np.ndarray:
    """In each part, at each snapshot. A source that is a number needs asking only once."""
    if not callable(grid.body.source):
        return grid.power(parts.middle, t[0], u[0])
    return np.array([grid.power(parts.middle, *at) for at in zip(t, u)])


def _extra_resistance(cells: SplitCells, parts: Parts) -> np.ndarray:
    """From the middle of each part to its node, beyond what its own material would give.

    That much any grid has, and it is not the joint's doing.
    """
    layers = cells.layers
    crossed = np.abs(layers.clipped(parts.middle) - layers.clipped(cells.nodes))
    own = 1 / layers.conductivity[parts.layer]
    extra = np.sum(crossed * (1 / layers.conductivity - own[:, None]), axis=1)
    return np.where(extra > _ROUNDING * cells.dx * own, extra, 0)


def _error_at_held_face(
    grid: WallGrid, parts: Parts, j: int, neighbour: int, t: np.ndarray, u: np.ndarray
) -> float:
    """A held face's cell has no capacity and no heat of its own. A part of it may need both."""
    cells = grid.split_cells
    capacity, resistance = cells.capacity(parts)[j], _extra_resistance(cells, parts)[j]
    weight = capacity / (
        capacity + sum(cells.capacity(each)[neighbour] for each in cells.parts)
    )
    lag = resistance * capacity
    fastest = np.abs(np.diff(u[:, neighbour]) / np.diff(t)).max()
    error = min(lag * fastest, weight * np.ptp(u[:, neighbour]))

    # Its own start is lost too, unless that lies between its two nodes', or has faded by now.
    start = grid.start_at(parts.middle)[j]
    unlike = abs(start - np.clip(start, *sorted(u[0, [j, neighbour]])))
    return error + weight * unlike * math.exp(-t[1] / lag)


def _warn_of_joint(cells: SplitCells, cell: int) -> None:
    layers = cells.layers
    thinnest = min(
        (parts.layer[cell] for parts in cells.parts), key=layers.thickness.__getitem__
    )
    cause = f"A joint of layer {thinnest + 1} lies inside a cell"
    if thinnest in cells.thin_layers:
        cause = (
            f"Layer {thinnest + 1} is {layers.thickness[thinnest]:.3g} thick, less than a cell"
        )
    warn(
        f"{cause} (Δx = {cells.dx:.3g}), and in this run that matters: the temperatures "
        f"near it may be far off. Take intervals = {_resolving(cells, thinnest)} to resolve it."
    )


def _resolving(cells: SplitCells, layer: int) -> int:
    """The least finer grid that has a node on each face of this layer, or all but on it."""
    layers = cells.layers
    least = max(len(cells.nodes), math.ceil(layers.length / layers.thickness[layer] - 1e-6))
    grids = least + np.arange(_GRIDS_TRIED)
    places = np.outer(grids, layers.edges[layer : layer + 2] / layers.length)  # In units of Δx.
    misses = np.abs(places - places.round()).max(axis=1)
    return int(grids[np.argmax(misses <= max(_ON_A_NODE, misses.min()))])
