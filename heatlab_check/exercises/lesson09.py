"""Thermal waves."""

from enum import Enum

import numpy as np
from scipy.optimize import brentq

from ..engine.checker import Number
from ..engine.formulas import Product, formula
from ..engine.slips import Settings, Slip

_Switch = Enum("_Switch", "NO_DECAY NO_LAG WAVE")


_IN_DEPTHS = {"x": 1, "diffusivity": -0.5, "period": -0.5}  # x/δ, but for a factor √π.
_DEPTHS = Product("x/δ", np.sqrt(np.pi), _IN_DEPTHS)
_DECAY = Product("The decay with depth", -1, {"x/δ": 1})
_LAG = Product("The lag with depth", -1, {"x/δ": 1})
_PHASE = Product("The surface's phase", 2 * np.pi, {"t": 1, "period": -1})


def _ground_wave(
    settings: Settings, x: np.ndarray, t: float, diffusivity: float, period: float
) -> np.ndarray:
    depths = {"x/δ": _DEPTHS(settings, x=x, diffusivity=diffusivity, period=period)}
    decay = 0 if settings.get(_Switch.NO_DECAY) else _DECAY(settings, **depths)
    lag = 0 * x if settings.get(_Switch.NO_LAG) else _LAG(settings, **depths)
    wave = settings.get(_Switch.WAVE, np.cos)
    return np.exp(decay) * wave(_PHASE(settings, t=t, period=period) + lag)


_WAVE_SLIPS = [
    Slip("The lag with depth is missing.", {_Switch.NO_LAG: True}),
    Slip("The decay with depth is missing.", {_Switch.NO_DECAY: True}),
    Slip(
        "The surface follows a sine, where it should follow a cosine.", {_Switch.WAVE: np.sin}
    ),
    _DEPTHS.with_powers("δ lacks its square root.", np.sqrt(np.pi), diffusivity=-1, period=-1),
    _DEPTHS.with_powers("Your δ is √(DP), without the π.", 1 / np.sqrt(np.pi)),
    _DEPTHS.with_powers("δ is too small by √2. What is the square root of i?", np.sqrt(2)),
    _DEPTHS.with_powers("δ is too large by √2. What is the square root of i?", np.sqrt(0.5)),
    _DEPTHS.with_powers("x is multiplied by δ.", 1 / np.pi, diffusivity=0.5, period=0.5),
    *_DEPTHS.slips(),
    *_DECAY.slips(),
    *_LAG.slips(),
    *_PHASE.slips(),
]

_DEPTH = np.sqrt(5e-7 * 365.25 * 86400 / np.pi)
_LENGTH_IN_DEPTHS = brentq(lambda s: abs(np.tanh((1 + 1j) * s)) - 1.01, 2, 2.3)

EXERCISES = {
    "ground_wave": formula(
        _ground_wave,
        [(np.array([0, 0.5, 2.0]), 1.0, 0.4, 7.0), (np.linspace(0, 1, 6), 40.0, 2e-3, 300.0)],
        _WAVE_SLIPS,
    ),
    "cellar_depth": Number(np.pi * _DEPTH, {
        _DEPTH: "That is δ, where the lag is one radian. How many radians are six months?",
        2 * np.pi * _DEPTH: "That is a whole wavelength, where the lag is a year.",
        np.pi * _DEPTH / np.sqrt(86400): "The period is not in seconds.",
    }, tolerance=0.02),
    "longest_period": Number(np.pi * (0.5 / _LENGTH_IN_DEPTHS) ** 2 / 1.13e-4, {
        np.pi / 4 / 1.13e-4: "That is the period that makes δ = L. The far end shows sooner.",
    }, tolerance=0.04),
}  # fmt: skip
