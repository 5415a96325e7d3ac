"""The second difference δ²u = u[j−1] − 2u[j] + u[j+1] along one axis, ends included.

A rod has one `Axis` and a plate has two; a wall, a cylinder or a sphere has a `CellAxis`.
An axis works along the first index of an array, so a plate hands its y axis the transpose.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal
from scipy.linalg.lapack import dpttrf, dpttrs

from ._support import accept
from ._support.on_nodes import OnNodes
from ._support.signatures import varies_along_side
from .cells import Cells
from .problem import Boundary, Convection, Temperature, given_value


def nodes(length: float, intervals: int) -> np.ndarray:
    """J + 1 positions, from 0 to the length."""
    return np.arange(intervals + 1) / intervals * length


class End:
    """One end of an axis.

    If it is fixed, `at(t)` is its temperature. If not, the flux through it sets a ghost
    node just outside:  ghost = neighbour − 2·biot·u + 2·at(t).
    """

    def __init__(
        self,
        name: str,
        boundary: Boundary,
        dx: float,
        conductivity: float,
        along: np.ndarray | None = None,
    ) -> None:
        """On a plate, `along` holds the side's nodes, and `at` may give a value for each."""
        self.fixed = isinstance(boundary, Temperature)
        self.biot, scale = 0.0, 1.0 if self.fixed else dx / conductivity
        if isinstance(boundary, Convection):
            self.biot = scale = float(boundary.h) * dx / conductivity

        given = given_value(boundary)
        self.is_constant = not callable(given)
        self.is_zero = self.is_constant and given == 0
        self.at: Callable[[float], Any]
        if not callable(given):
            constant = scale * float(given)
            self.at = lambda t: constant
        elif along is not None and varies_along_side(given):
            values = OnNodes(name, given, along.shape, takes_u=False)
            self.at = lru_cache(maxsize=3)(  # A step asks for each time several times.
                lambda t: (
                    scale * accept.finite_array(f"{name}, at t = {t:g},", values(along, t))
                )
            )
        else:
            self.at = lambda t: scale * accept.number(f"{name}, at t = {t:g},", given(t))


class Axis:
    """Evenly spaced nodes, and the second difference on them."""

    def __init__(self, length: float, intervals: int, low: End, high: End) -> None:
        self.nodes = nodes(length, intervals)
        self.length, self.dx = length, length / intervals
        self.low, self.high = low, high
        self.free = np.r_[not low.fixed, np.full(intervals - 1, True), not high.fixed]

        # An end node stands for half a cell, as its ghost implies.
        self.lay_out(np.r_[0.5, np.ones(intervals - 1), 0.5], np.ones(intervals))

    def lay_out(self, capacities: np.ndarray, conductances: np.ndarray) -> None:
        """−δ² as a tridiagonal matrix, made symmetric by multiplying each row by its weight."""
        self.weights, self.off_diagonal = capacities.copy(), -conductances
        self.diagonal = np.r_[self.low.biot, conductances] + np.r_[conductances, self.high.biot]
        self.inlets = []  # For each end: the node that its data reach, and with what weight.
        for end, j, neighbour in (self.low, 0, 1), (self.high, -1, -2):
            if end.fixed:  # It is cut off from its neighbour.
                self.inlets.append((neighbour, float(conductances[j] / capacities[neighbour])))
                self.weights[j], self.diagonal[j], self.off_diagonal[j] = 1, 0, 0
            else:
                self.inlets.append((j, float(1 / capacities[j])))

    def second_difference(self, u: np.ndarray, t: float) -> np.ndarray:
        """δ²u at time t. Its values at fixed ends mean nothing."""
        result = -2 * u
        result[1:] += u[:-1]
        result[:-1] += u[1:]
        self.add_ghosts(result, u, 1.0, t)
        return result

    def add_ghosts(self, total: np.ndarray, u: np.ndarray, r: float, t: float) -> None:
        """Add r times the ghost nodes of u to the ends of `total`."""
        low, high = self.low, self.high
        if not low.fixed:
            total[0] += r * (u[1] - 2 * low.biot * u[0] + 2 * low.at(t))
        if not high.fixed:
            total[-1] += r * (u[-2] - 2 * high.biot * u[-1] + 2 * high.at(t))

    def add_end_values(self, known: np.ndarray, r: float, low: Any, high: Any) -> None:
        """Add the part of r·δ²u that comes from the ends' data, not from unknowns."""
        (low_node, low_weight), (high_node, high_weight) = self.inlets
        if not self.low.is_zero:
            known[low_node] += r * low_weight * low
        if not self.high.is_zero:
            known[high_node] += r * high_weight * high

    def hold_ends(self, u: np.ndarray, t: float) -> None:
        """Give the fixed ends their temperature at time t."""
        if self.low.fixed:
            u[0] = self.low.at(t)
        if self.high.fixed:
            u[-1] = self.high.at(t)

    def factor(self, r: float, slope: np.ndarray | float = 0.0) -> Callable:
        """Factor I − r·δ² − slope, and return the function that solves with it.

        That function takes one right-hand side, or many as columns, and may overwrite them.
        """
        diagonal = self.weights * (1 - slope) + r * self.diagonal
        d, e, failed = dpttrf(diagonal, r * self.off_diagonal)
        if failed:
            raise np.linalg.LinAlgError("the step's matrix is not positive definite")

        def solve(known: np.ndarray) -> np.ndarray:
            self.weigh(known)
            return dpttrs(d, e, known, True)[0]

        return solve

    def weigh(self, known: np.ndarray) -> None:
        """Multiply each row by its weight, which here is 1 but at a ghost end."""
        if not self.low.fixed:
            known[0] *= 0.5
        if not self.high.fixed:
            known[-1] *= 0.5

    def largest_outflow(self) -> float:
        """An explicit step leaves a node 1 − r·outflow of its own value: 1 − 2r, on a rod."""
        return float(np.max(self.diagonal / self.weights))

    def largest_eigenvalue(self) -> float:
        """The top of the spectrum of −δ²: 4, unless convection pushes it higher."""
        if self.low.biot == self.high.biot == 0:
            return 4.0
        return max(4.0, self.top_of_spectrum())

    def top_of_spectrum(self) -> float:
        """The largest eigenvalue on this very grid."""
        w, last = self.weights, len(self.nodes) - 1
        symmetric = self.diagonal / w, self.off_diagonal / np.sqrt(w[:-1] * w[1:])
        return float(eigvalsh_tridiagonal(*symmetric, select="i", select_range=(last, last))[0])


class CellAxis(Axis):
    """The same, where the cells differ: δ²u is a cell's net inflow over its capacity."""

    def __init__(self, cells: Cells, low: End, high: End) -> None:
        super().__init__(cells.length, len(cells.conductances), low, high)
        self.cells = cells
        self.lay_out(cells.capacities, cells.conductances)

    def second_difference(self, u: np.ndarray, t: float) -> np.ndarray:
        flow = np.empty(len(u) + 1)  # Rightwards, through each face.
        flow[1:-1] = self.cells.conductances * (u[:-1] - u[1:])
        flow[0] = self.low.at(t) - self.low.biot * u[0]
        flow[-1] = self.high.biot * u[-1] - self.high.at(t)
        return (flow[:-1] - flow[1:]) / self.cells.capacities

    def weigh(self, known: np.ndarray) -> None:
        known *= self.weights

    def largest_eigenvalue(self) -> float:
        return self.top_of_spectrum()
