"""A body laid on its nodes: the three things that a time step asks of it.

`explicit` adds some diffusion, `implicit` solves for it, and `hold` resets the fixed sides.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, reduce
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ._support import accept
from ._support.joints import SplitCells
from ._support.on_nodes import OnNodes
from .cells import Cells, Layers, round_cells, wall_cells
from .problem import Body, Cylinder, Flux, Plate, Rod, Sphere, Wall
from .stencil import Axis, CellAxis, End, nodes

Operator = Callable[[np.ndarray, float], np.ndarray]  # (values, t) -> values

_NUDGE = 1e-6  # A relative change in u: small enough for a derivative, yet far above rounding.


class Grid(ABC):
    """What all bodies have in common."""

    hold: Callable[[np.ndarray, float], None]  # hold(u, t) sets the fixed sides of u, in place.
    joints: tuple[float, ...] = ()  # Where a wall's layers meet.

    def __init__(self, body: Body, material: Rod | Plate | Cells, *axes: Axis) -> None:
        self.body, self.axes, self.diffusivity = body, axes, material.diffusivity
        self.per_watt: Any = material.diffusivity / material.conductivity  # D/λ = 1/ρc
        self.shape = tuple(len(axis.nodes) for axis in axes)
        self.positions = np.meshgrid(*(axis.nodes for axis in axes), indexing="ij")
        # Which nodes are unknowns: those that no axis has on a fixed end.
        self.free = reduce(np.logical_and.outer, (axis.free for axis in axes))
        if callable(body.initial):
            self._initial = OnNodes("initial", body.initial, self.shape, takes_u=False)
        if callable(body.source):
            self._source = OnNodes("source", body.source, self.shape, takes_u=True)

    @abstractmethod
    def explicit(self, dt: float) -> Operator:
        """The map from u to u + Δt·DΔu."""

    @abstractmethod
    def implicit(self, dt: float, slope: np.ndarray | float = 0.0) -> Operator:
        """The map from `known` to the u with u − Δt·DΔu − slope·u = known.

        `slope` is for Newton's method: Δt times the rate at which the heating grows with u.
        """

    def ratios(self, dt: float) -> list[float]:
        """r = DΔt/Δx² along each axis."""
        return [self.diffusivity * dt / axis.dx**2 for axis in self.axes]

    @cached_property  # A random start is drawn once.
    def initial_state(self) -> np.ndarray:
        """u at t = 0, with the fixed sides at their temperature."""
        initial = self.body.initial
        if callable(initial):
            with np.errstate(all="ignore"):  # What is not finite is reported below.
                u = self._initial_values()
        elif np.shape(initial) in [(), self.shape]:
            u = np.full(self.shape, initial)
        else:
            raise ValueError(
                f"initial has shape {np.shape(initial)}, but the grid has shape {self.shape}: "
                "J intervals make J + 1 nodes. Change initial or intervals."
            )
        self.hold(u, 0.0)
        return accept.finite_array("initial", u)

    def _initial_values(self) -> np.ndarray:
        return self._initial(*self.positions)

    def _source_values(self, u: np.ndarray, t: float) -> np.ndarray:
        return self._source(*self.positions, t, u)

    def heating(self, u: np.ndarray, t: float) -> np.ndarray | float:
        """The source's share of ∂u/∂t, which is (D/λ)·p."""
        source, scale = self.body.source, self.per_watt
        if not callable(source):
            return scale * (source or 0.0)
        try:
            return scale * self._source_values(u, t)
        except OverflowError:  # math.exp raises where np.exp returns infinity.
            return np.full(self.shape, np.inf)

    def fastest_sink(self) -> float:
        """The highest rate, in 1/s, at which the source alone pulls the initial state back."""
        if not callable(self.body.source):
            return 0.0
        u = self.initial_state
        nudge = _NUDGE * (np.abs(u).max() or 1.0)
        with np.errstate(all="ignore"):  # The march reports a source that is not finite.
            # Both points are above u, since a source such as √u may end at u itself.
            drop = self.heating(u + nudge, 0.0) - self.heating(u + 2 * nudge, 0.0)
            return max(0.0, float(np.max(drop * self.free)) / nudge)


def _axis(
    body: Rod | Plate,
    length: float,
    intervals: int,
    *sides: str,
    along: np.ndarray | None = None,
) -> Axis:
    """The axis that runs between two named sides. On a plate, `along` holds a side's nodes."""
    dx = length / intervals
    low, high = (End(side, getattr(body, side), dx, body.conductivity, along) for side in sides)
    return Axis(length, intervals, low, high)


class LineGrid(Grid):
    """Any body with a single axis, `x`. Its implicit step is one tridiagonal solve."""

    def __init__(self, body: Body, material: Rod | Cells, x: Axis) -> None:
        super().__init__(body, material, x)
        self.x, self.hold = x, x.hold_ends

    def implicit(self, dt: float, slope: np.ndarray | float = 0.0) -> Operator:
        x, (r,) = self.x, self.ratios(dt)
        solve_tridiagonal = x.factor(r, slope)

        def solve(known: np.ndarray, t: float) -> np.ndarray:
            x.add_end_values(known, r, x.low.at(t), x.high.at(t))
            return solve_tridiagonal(known)

        return solve


class RodGrid(LineGrid):
    """A rod: every inner node has the same weights."""

    def __init__(self, rod: Rod, intervals: int) -> None:
        super().__init__(rod, rod, _axis(rod, rod.length, intervals, "left", "right"))

    def explicit(self, dt: float) -> Operator:
        (r,) = self.ratios(dt)
        stencil = np.array([r, 1 - 2 * r, r])
        add_ghosts = self.x.add_ghosts

        def diffuse(u: np.ndarray, t: float) -> np.ndarray:
            new = np.correlate(u, stencil, "same")  # As slices would, three times sooner.
            add_ghosts(new, u, r, t)  # A flux end has an imagined neighbour outside the rod.
            return new

        return diffuse


class CellGrid(LineGrid):
    """A wall, a cylinder or a sphere: its cells differ, and so do the nodes' weights."""

    def __init__(self, body: Wall | Cylinder | Sphere, intervals: int) -> None:
        if isinstance(body, Wall):
            cells = wall_cells(body, intervals)
            sides = {"left": body.left, "right": body.right}
        else:
            cells = round_cells(body, intervals)
            sides = {"centre": Flux(0), "surface": body.surface}  # No heat crosses the centre.
        dx = cells.length / intervals
        low, high = (End(name, side, dx, cells.conductivity) for name, side in sides.items())
        super().__init__(body, cells, CellAxis(cells, low, high))
        # So far `per_watt` is that of one reference material, beside which the capacities are
        # measured. This turns it into each cell's own 1/ρc.
        self.per_watt = self.per_watt * cells.volumes / cells.capacities

    def explicit(self, dt: float) -> Operator:
        (r,) = self.ratios(dt)
        return lambda u, t: u + r * self.x.second_difference(u, t)


class WallGrid(CellGrid):
    """A wall: a cell that holds a joint takes its start and its source from all its parts."""

    def __init__(self, wall: Wall, intervals: int) -> None:
        super().__init__(wall, intervals)
        layers = Layers(wall)
        self.split_cells = SplitCells(layers, self.x.nodes)
        self.joints = tuple(layers.edges[1:-1].tolist())

    def _initial_values(self) -> np.ndarray:
        return self.split_cells.start(self._initial)

    def _source_values(self, u: np.ndarray, t: float) -> np.ndarray:
        return self.split_cells.mean_power(lambda x: self._source(x, t, u))

    def start_at(self, x: np.ndarray) -> np.ndarray:
        """The initial temperature at one position in each cell."""
        return self._initial(x) if callable(self.body.initial) else self.initial_state

    def power(self, x: np.ndarray, t: float, u: np.ndarray) -> np.ndarray:
        """The source, in W/m³, at one position in each cell."""
        source = self.body.source
        return self._source(x, t, u) if callable(source) else np.full(len(x), source or 0.0)


class PlateGrid(Grid):
    """Two axes: u[i, j] is at x[i], y[j]."""

    def __init__(self, plate: Plate, x_intervals: int, y_intervals: int) -> None:
        x, y = nodes(plate.width, x_intervals), nodes(plate.height, y_intervals)
        self.x = _axis(plate, plate.width, x_intervals, "left", "right", along=y)
        self.y = _axis(plate, plate.height, y_intervals, "bottom", "top", along=x)
        self.hold = self._hold_sides
        super().__init__(plate, plate, self.x, self.y)

    def _hold_sides(self, u: np.ndarray, t: float) -> None:
        """Set each fixed side; then a corner that two of them share, to their mean."""
        self.x.hold_ends(u, t)
        self.y.hold_ends(u.T, t)
        for i, side in (0, self.x.low), (-1, self.x.high):
            for j, other in (0, self.y.low), (-1, self.y.high):
                if side.fixed and other.fixed:
                    u[i, j] = (np.ravel(side.at(t))[j] + np.ravel(other.at(t))[i]) / 2

    def diffusion(self, u: np.ndarray, t: float, dt: float) -> np.ndarray:
        """Δt·DΔu, by the five-point stencil."""
        rx, ry = self.ratios(dt)
        return rx * self.x.second_difference(u, t) + ry * self.y.second_difference(u.T, t).T

    def explicit(self, dt: float) -> Operator:
        return lambda u, t: u + self.diffusion(u, t, dt)

    def implicit(self, dt: float, slope: np.ndarray | float = 0.0) -> Operator:
        x, y, (rx, ry) = self.x, self.y, self.ratios(dt)
        # kron(A, B) acts on a flattened u as A along x and B along y (lesson 10). Each row is
        # multiplied by its cell's area, to make the matrix symmetric; `_matrix` holds its own
        # axis's share of that, so each term needs the other axis's.
        weights = np.outer(x.weights, y.weights)
        matrix = (
            sparse.diags((weights * (1 - slope)).ravel())
            + rx * sparse.kron(_matrix(x), sparse.diags(y.weights))
            + ry * sparse.kron(sparse.diags(x.weights), _matrix(y))
        )
        # This ordering, for symmetric matrices, halves the size of the factors.
        factors = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A")
        # A steep source can spoil the matrix. Having no positive entry off its diagonal, it
        # is positive definite exactly when a positive right-hand side has a positive solution.
        if np.any(slope) and not np.all(factors.solve(weights.ravel()) > 0):
            raise np.linalg.LinAlgError("the step's matrix is not positive definite")

        def solve(known: np.ndarray, t: float) -> np.ndarray:
            x.add_end_values(known, rx, x.low.at(t), x.high.at(t))
            y.add_end_values(known.T, ry, y.low.at(t), y.high.at(t))
            return factors.solve((weights * known).ravel()).reshape(self.shape)

        return solve


def make_grid(body: Body, *intervals: int) -> Grid:
    """The grid that suits the body."""
    if isinstance(body, Plate):
        return PlateGrid(body, *intervals)
    if isinstance(body, Rod):
        return RodGrid(body, *intervals)
    if isinstance(body, Wall):
        return WallGrid(body, *intervals)
    return CellGrid(body, *intervals)


def _matrix(axis: Axis) -> sparse.spmatrix:
    """−δ² along one axis, in its symmetric form."""
    return sparse.diags([axis.off_diagonal, axis.diagonal, axis.off_diagonal], [-1, 0, 1])
