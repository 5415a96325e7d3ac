"""Instability."""

from enum import Enum

import numpy as np

from heatlab.theory import amplification, stability_limit

from ..engine.checker import Number
from ..engine.formulas import Product, formula
from ..engine.slips import Settings, Slip
from .shared import CFL_FOR_R

_Switch = Enum("_Switch", "SHAPE SIZE_ONLY")


_DIP = Product(
    "The term in r", -4, {"r": 1}, "Step the saw-tooth (ξ = π) by hand, and compare."
)
_ANGLE = Product("The angle in the sine", 1 / 2, {"xi": 1})


def _growth_factor(settings: Settings, xi: np.ndarray, r: float) -> np.ndarray:
    shape = settings.get(_Switch.SHAPE, lambda angle: np.sin(angle) ** 2)
    g = 1 + _DIP(settings, r=r) * shape(_ANGLE(settings, xi=xi))
    return np.abs(g) if settings.get(_Switch.SIZE_ONLY) else g


_GROWTH_SLIPS = [
    Slip("That is |g|. Its sign tells of flips.", {_Switch.SIZE_ONLY: True}),
    Slip("The sine is not squared.", {_Switch.SHAPE: np.sin}),
    Slip(
        "The angle is squared, and not the sine. Check the brackets.",
        {_Switch.SHAPE: lambda angle: np.sin(angle**2)},
    ),
    Slip("It has cos² for sin².", {_Switch.SHAPE: lambda angle: np.cos(angle) ** 2}),
    *_DIP.slips(),
    *_ANGLE.slips(),
]

_STEEL = 0.5 * 0.5e-3**2 / 1.1e-5
_GROWTH = -amplification(100 * np.pi / 101, 0.55)
_EPSILON = float(np.finfo(np.float32).eps)
_ESTIMATE = np.log(0.1 / _EPSILON) / np.log(_GROWTH)
# A seed smaller than epsilon puts this between the estimate and the experiment, so both pass.
_BETWEEN = np.log(0.12 / (_EPSILON / 4)) / np.log(_GROWTH)

_EITHER = f"The formula gives step {_ESTIMATE:.0f}, and a real run fails a little later."

EXERCISES = {
    "growth_factor": formula(
        _growth_factor,
        [(np.array([0.5, 1.5, 3.0]), 0.3), (np.linspace(0, np.pi, 7), 0.8)],
        _GROWTH_SLIPS,
    ),
    "steel_step": Number(_STEEL, {
        (2 * _STEEL, _STEEL / 2): CFL_FOR_R,
        _STEEL / 0.5e-3: "Δx is not squared. Check the units.",
        _STEEL * 1e6: "Δx is still in millimetres, while D is in m²/s.",
    }, tolerance=0.04),
    "single_precision": Number(_BETWEEN, {
        190: "That is the figure for double precision. Is every array float32?",
    }, tolerance=0.15, praise=_EITHER),
    "coarse_grid_limit": Number(stability_limit(intervals=4), {
        0.5: "That is the limit that holds for every grid. This one allows a little more.",
        2 * stability_limit(intervals=4): "That is cfl; the question asks for r.",
        (stability_limit(intervals=3), stability_limit(intervals=5)): "J = 4 makes 5 nodes.",
    }),
    "centred_in_time": Number(0.4 + 1.16**0.5, {0.677: "That is the smaller root."}),
}  # fmt: skip
