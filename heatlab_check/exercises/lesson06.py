"""The θ-scheme."""

from enum import Enum

import numpy as np

from ..engine.arithmetic import theta_step_by_hand
from ..engine.checker import Function, Number
from ..engine.formulas import Product, formula
from ..engine.slips import Settings, Slip
from ..engine.steps import read_step
from .shared import CFL_FOR_R, END_CASES, theta_step

_Switch = Enum("_Switch", "FIRST_K EXTRA_INTERVALS SHAPE FALLING")


_SIZE = Product("Each eigenvalue", 4, {}, "Try J = 2, where the matrix is the single number 2.")
_ANGLE = Product("The angle in the sine", np.pi / 2, {"k": 1, "J": -1})


def _eigenvalues(settings: Settings, intervals: int) -> np.ndarray:
    k = np.arange(intervals - 1.0) + settings.get(_Switch.FIRST_K, 1)
    angle = _ANGLE(settings, k=k, J=intervals + settings.get(_Switch.EXTRA_INTERVALS, 0))
    values = _SIZE(settings) * settings.get(_Switch.SHAPE, lambda angle: np.sin(angle) ** 2)(
        angle
    )
    return values[::-1] if settings.get(_Switch.FALLING) else values


_EIGENVALUE_SLIPS = [
    Slip("J is one too large in the angle.", {_Switch.EXTRA_INTERVALS: 1}),
    Slip("J is one too small in the angle.", {_Switch.EXTRA_INTERVALS: -1}),
    Slip("k starts from 0, which gives no mode.", {_Switch.FIRST_K: 0}),
    Slip("They come largest first, but should increase.", {_Switch.FALLING: True}),
    Slip("The sine is not squared.", {_Switch.SHAPE: np.sin}),
    Slip(
        "The angle is squared, and not the sine. Check the brackets.",
        {_Switch.SHAPE: lambda angle: np.sin(angle**2)},
    ),
    _ANGLE.with_powers("The angle is multiplied by J. Check the brackets: 2J goes below.", J=1),
    *_SIZE.slips(),
    *_ANGLE.slips(),
]

EXERCISES = {
    "theta_step": Function(
        theta_step,
        [(u, r, theta, *ends) for (u, r, *ends), theta in zip(END_CASES, (0.3, 1, 0.85, 0))],
        read_step,
        lambda got, j, u, r, theta, *ends: theta_step_by_hand(u, got, j, r, theta),
    ),
    # For J = 6 and 49, np.arange with a float step gives one angle too many.
    "eigenvalues": formula(_eigenvalues, [(4,), (9,), (6,), (49,)], _EIGENVALUE_SLIPS),
    "smallest_theta": Number(0.5 - 1 / (4 * 1.25), {
        0.5: "That θ is stable for every r. For this r a little less will do.",
        0.7: "θ and 1 − θ are swapped.",
        (0.1, 0.4): CFL_FOR_R,
        0.6: "That is the bound for being monotone, which asks for more.",
    }),
    "hottest_value": Number((1 - 221**-0.5) / 0.55, {  # (1 − 1/√(1 + 4θr))/θ.
        1: "That bounds the true solution. This step is not monotone.",
    }),
}  # fmt: skip
