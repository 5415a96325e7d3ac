"""The exact solution."""

from enum import Enum

import numpy as np
from scipy.optimize import brentq

from heatlab.exact import solution

from ..engine.checker import Number
from ..engine.formulas import Product, formula
from ..engine.slips import Settings, Slip

_Switch = Enum("_Switch", "WAVE")


_ANGLE = Product("The angle in the sine", np.pi, {"k": 1, "x": 1, "length": -1})
_DECAY = Product(
    "The exponent of the decay", -(np.pi**2), {"k": 2, "t": 1, "length": -2, "diffusivity": 1}
)


def _sine_mode(
    settings: Settings, x: np.ndarray, t: float, k: int, length: float, diffusivity: float
) -> np.ndarray:
    wave = settings.get(_Switch.WAVE, np.sin)(_ANGLE(settings, k=k, x=x, length=length))
    return wave * np.exp(_DECAY(settings, k=k, t=t, length=length, diffusivity=diffusivity))


_MODE_SLIPS = [
    _DECAY.with_powers("In the exponent, kπ/L is not squared.", size=1 / np.pi, k=1, length=-1),
    _DECAY.with_powers(
        "In the exponent, only L is squared. Check the brackets.", size=1 / np.pi, k=1
    ),
    Slip("The mode is a cosine, where it should be a sine.", {_Switch.WAVE: np.cos}),
    *_ANGLE.slips(),
    *_DECAY.slips(),
]

EXERCISES = {
    "ostrich_egg": Number(4 * 25 ** (2 / 3), {
        100: "You scaled the time with the mass. Which length does heat have to cross?",
        4 * 25 ** (1 / 3): "You scaled the time with the length. Look again at ℓ² ≈ Dτ.",
        4 * 25**2: "25 is the ratio of the masses, not of the lengths.",
        25 ** (2 / 3): "That is the ratio of the two times; give the time in minutes.",
    }, tolerance=0.03),
    "sine_mode": formula(
        _sine_mode,
        [(np.array([0.2, 0.5, 1.3]), 0.1, 1, 2.0, 0.5), (np.arange(7) / 2, 0.2, 3, 3.0, 0.3)],
        _MODE_SLIPS,
    ),
    "half_time": Number(brentq(lambda t: solution("square", 0.5, t) - 0.5, 0.01, 1), {
        np.log(4 * np.sqrt(2) / np.pi) / np.pi**2: "That is one mode's estimate. Add more.",
        np.log(2) / np.pi**2: "The first mode has halved by then, but did not start at 1.",
    }, tolerance=0.002),
    "modes_needed": Number(191, {96: "Give the highest k, not the count of terms."}, 0.05),
}  # fmt: skip
