"""The small library under a course on solving the heat equation by finite differences.

To read it, start at `problem.py`, then `stencil.py`, `grid.py`, `schemes.py` and `march.py`.
"""

from . import exact, theory
from ._plan import StabilityWarning
from .march import solve
from .parameters import read_parameters
from .problem import Convection, Flux, Plate, Rod, Temperature
from .result import Run
from .sine_transform import closed_form

__all__ = [
    "Convection", "Flux", "Plate", "Rod", "Run", "StabilityWarning", "Temperature",
    "closed_form", "exact", "read_parameters", "solve", "theory",
]  # fmt: skip
