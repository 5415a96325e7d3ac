"""The cells of a wall that hold a joint, and so have a part in each of two or more layers.

A node stands for its whole cell. If the cell is half hot steel and half cold foam, the value at
the node alone would give the wall the wrong heat, or the wrong power. So such a cell takes its
start and its source from the middle of each of its parts. But a value that stands at the node
alone, such as a film heater's, counts for the whole cell, as it would on a rod.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..cells import Layers, cell_faces

_SLIVER = 1e-9  # Of Δx. A shorter part is only rounding: the joint lies on the cell's face.
_JUMP = 1e-5  # Of a function's range. A smaller change across a sliver is no jump.

OfPosition = Callable[[np.ndarray], np.ndarray]  # A position for each node -> a value for each.


class Parts(NamedTuple):
    """One part of every cell: the first of each, say. A cell with too few has a length of 0."""

    middle: np.ndarray
    length: np.ndarray
    layer: np.ndarray


class SplitCells:
    """A wall's cells, cut at its joints.

    A user's function always gets one position for each node, since it may count on that. So we
    call it once with the first part of every cell, then with the second, and so on.
    """

    def __init__(self, layers: Layers, nodes: np.ndarray) -> None:
        self.layers, self.nodes = layers, nodes
        self.dx = layers.length / (len(nodes) - 1)
        faces = cell_faces(len(nodes) - 1) * self.dx
        lengths = layers.between(faces)  # [j, k] is the length of layer k in cell j.
        middles = layers.clipped(faces[:-1]) + lengths / 2
        present = lengths > _SLIVER * self.dx
        counts, first_layer = present.sum(axis=1), present.argmax(axis=1)
        self.is_split = counts > 1

        cell = np.arange(len(nodes))
        self.parts = []
        for n in range(counts.max()):
            exists = n < counts
            layer = np.argmax(present.cumsum(axis=1) > n, axis=1)
            layer = np.where(exists, layer, first_layer)
            middle = np.where(exists & self.is_split, middles[cell, layer], nodes)
            self.parts.append(Parts(middle, np.where(exists, lengths[cell, layer], 0), layer))

        self.thin_layers = np.flatnonzero(layers.thickness < (1 - _SLIVER) * self.dx)
        self.holds_thin_layer = present[:, self.thin_layers].any(axis=1)

    def capacity(self, parts: Parts) -> np.ndarray:
        """In J/(m²·K)."""
        return parts.length * self.layers.heat_capacity[parts.layer]

    def mean_power(self, source: OfPosition) -> np.ndarray:
        """Each cell's power per volume: the mean over its parts, by length."""
        return self._mean(source, source(self.nodes), [parts.length for parts in self.parts])

    def _mean(
        self, f: OfPosition, at_nodes: np.ndarray, weights: list[np.ndarray]
    ) -> np.ndarray:
        """The weighted mean over the parts, and whatever the node has beyond all of them."""
        if len(self.parts) == 1:
            return at_nodes
        values = np.array([f(parts.middle) for parts in self.parts])
        is_there = np.array(weights) > 0
        in_parts = np.where(is_there, values, values[0])
        spike = at_nodes - np.clip(at_nodes, in_parts.min(axis=0), in_parts.max(axis=0))
        spike[at_nodes == 0] = 0  # As in (x < a) * p + (x > a) * q, which only forgets x = a.
        return np.average(values, axis=0, weights=weights) + spike

    def start(self, initial: OfPosition) -> np.ndarray:
        """Each cell's temperature: the one at which it holds the heat of all its parts.

        Where the temperature is continuous and no layer is thin, the node's own value is just
        as accurate, to second order, and is kept.
        """
        at_nodes = initial(self.nodes)
        mixed = self.is_split & (self.holds_thin_layer | self._jumps(initial, at_nodes))
        if not mixed.any():
            return at_nodes
        capacities = [self.capacity(parts) for parts in self.parts]
        return np.where(mixed, self._mean(initial, at_nodes, capacities), at_nodes)

    def _jumps(self, initial: OfPosition, at_nodes: np.ndarray) -> np.ndarray:
        """Whether the temperature differs on the two sides of each cell's first joint."""
        first = self.parts[0]
        joint = first.middle + first.length / 2
        sides = [
            initial(np.where(self.is_split, joint + side * _SLIVER * self.dx, self.nodes))
            for side in (-1, 1)
        ]
        return np.abs(sides[1] - sides[0]) > _JUMP * np.ptp(at_nodes)
