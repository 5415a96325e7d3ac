"""Reactor explosion."""

from enum import Enum

import numpy as np
from scipy.optimize import bisect

from heatlab.exact import reactor_centres, reactor_fold
from heatlab.march import solve
from heatlab.problem import Rod

from ..engine.checker import Number
from ..engine.formulas import formula
from ..engine.slips import Settings, Slip

_Switch = Enum("_Switch", "UPPER_ROOT ARCCOSH")


def _fate(start: float) -> int:
    rod = Rod(start, length=2, source=lambda x, t, v: 0.5 * np.exp(v))
    return -1 if solve(rod, 40, 3, cfl=0.9, stop_above=10, snapshots=2).finished else 1


def _critical_half(power: float, alpha: float) -> float:
    """The sawdust's ℓ at the fold, for this p₀ and α."""
    gamma_fold, _ = reactor_fold()
    return np.sqrt(gamma_fold * 0.2 / (power * alpha))


_HALF = _critical_half(power=50 * np.e, alpha=0.1)

# The released exercise does not say that α stays at 0.1, and α = E/RT₀² depends on the faces.
_MILD, _HOT = 293.15, 303.15
_E_OVER_R = 0.1 * _MILD**2
_ARRHENIUS_POWER = 50 * np.exp(_E_OVER_R / _MILD - _E_OVER_R / _HOT)
_HALF_ARRHENIUS = _critical_half(power=_ARRHENIUS_POWER, alpha=_E_OVER_R / _HOT**2)
_HALF_NEW_ALPHA = _critical_half(power=50 * np.e, alpha=_E_OVER_R / _HOT**2)


def _centre(settings: Settings, gamma: float) -> float:
    stable, unstable = reactor_centres(gamma)
    v = unstable if settings.get(_Switch.UPPER_ROOT) else stable
    return np.arccosh(np.exp(v / 2)) if settings.get(_Switch.ARCCOSH) else v


_CENTRE_SLIPS = [
    Slip(
        "That is the upper root, the unstable state. Search on the other side of the fold.",
        {_Switch.UPPER_ROOT: True},
    ),
    Slip("That is s, or arccosh(exp(v/2)). Turn it back into v.", {_Switch.ARCCOSH: True}),
]
_GAMMAS = [(0.5,), (0.05,), (0.8,), (0.87,)]

EXERCISES = {
    "reactor_centre": formula(_centre, _GAMMAS, _CENTRE_SLIPS, tolerance=1e-3),
    "summer_store": Number(2 * _HALF, {
        (_HALF, _HALF_ARRHENIUS, _HALF_NEW_ALPHA): "That is ℓ, half the thickness.",
        (2 * _HALF * np.e**0.5, _HALF * np.e**0.5): "p₀ goes with the walls' new temperature.",
        (2 * _HALF**2, _HALF**2): "γ goes with ℓ², so a square root is missing.",
    }, tolerance=0.02, also_right={
        (2 * _HALF_ARRHENIUS, 2 * _HALF_NEW_ALPHA): "That fits an α = E/RT₀² that falls as the "
        f"faces warm: {2 * _HALF_ARRHENIUS:.3f} m with p₀ from Arrhenius's law, or "
        f"{2 * _HALF_NEW_ALPHA:.3f} m with p₀ multiplied by e. Our solution keeps α = 0.1 per "
        f"kelvin, and gets {2 * _HALF:.3f} m.",
    }),
    "ignition_bound": Number(0.7478, {0.68: "That is the measured time, not the bound."}),
    "open_pile": Number(0.336, {0.375: "That is with both faces held at 20 °C."}),
    "critical_start": Number(lambda: bisect(_fate, 2, 3, xtol=0.002), {
        reactor_centres(0.5)[1]: "That is the centre of the upper steady state. A uniform "
        "start holds more heat near the walls than that state does.",
    }, tolerance=0.02),
}  # fmt: skip
