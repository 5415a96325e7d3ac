"""The small library under a course on solving the heat equation by finite differences.

To read it, start at `problem.py`, then `stencil.py`, `grid.py`, `schemes.py` and `march.py`.
"""

import importlib as _importlib
import sys as _sys
import typing as _typing
from importlib.util import find_spec as _find_spec
from pathlib import Path as _Path

from . import exact, theory
from ._support.stability import StabilityWarning
from .march import solve
from .parameters import read_parameters
from .problem import Convection, Cylinder, Flux, Layer, Plate, Rod, Sphere, Temperature, Wall
from .result import Run
from .sine_transform import closed_form

__version__ = "0.4.0"
__all__ = [
    "Convection", "Cylinder", "Flux", "Layer", "Plate", "Rod", "Run", "Sphere",
    "StabilityWarning", "Temperature", "Wall",
    "analyse", "angstrom", "animate", "check", "closed_form", "exact", "explore", "plots",
    "read_parameters", "read_recording", "solve", "theory",
]  # fmt: skip

# Loaded on first use, so that `import heatlab` does not wait for matplotlib or ipywidgets.
_LATE_MODULES = ["explore", "plots"]
_LATE_FUNCTIONS = {
    "analyse": "heatlab_check.analyse",
    "animate": "heatlab.explore._animate",
    "check": "heatlab.exercises",
    "angstrom": "heatlab.measure.fit",
    "read_recording": "heatlab.measure.recording",
}

# run.py loads this package from the clone, by its path. The other three stand beside it there.
if not _find_spec("heatlab_check"):
    _sys.path.append(str(_Path(__file__).parents[1]))


def __getattr__(name: str) -> _typing.Any:
    if name in _LATE_MODULES:
        return _importlib.import_module(f".{name}", __name__)
    if name in _LATE_FUNCTIONS:
        return getattr(_importlib.import_module(_LATE_FUNCTIONS[name]), name)
    raise AttributeError(f"module 'heatlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
