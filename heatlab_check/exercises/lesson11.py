"""Measuring copper."""

from enum import Enum

import numpy as np

from ..engine.checker import Number
from ..engine.formulas import Product, formula
from ..engine.slips import Settings, Slip

_Switch = Enum("_Switch", "LOGARITHM")


_D = Product("D", np.pi, {"period": -1, "distance": 2, "ln(ratio)": -1, "lag": -1})


def _two_sensors(
    settings: Settings, distance: float, ratio: float, lag: float, period: float
) -> float:
    logarithm = {"ln(ratio)": settings.get(_Switch.LOGARITHM, np.log)(ratio)}
    return _D(settings, period=period, distance=distance, lag=lag, **logarithm)


_SENSOR_SLIPS = [
    Slip(
        "D is too large by ln 10. np.log is the natural logarithm.",
        {_Switch.LOGARITHM: np.log10},
    ),
    Slip("It uses the ratio itself, and not its logarithm.", {_Switch.LOGARITHM: float}),
    Slip(
        "D has the wrong sign. The ratio is near over far.",
        {_Switch.LOGARITHM: lambda ratio: -np.log(ratio)},
    ),
    *_D.slips(),
]


def _short_bar() -> float:
    beta = np.sqrt(2j * np.pi / 500 / 113e-6)
    ratio = np.sinh(beta * (0.2 - 0.02)) / np.sinh(beta * (0.2 - 0.1))
    return 1e6 * _two_sensors({}, 0.08, abs(ratio), np.angle(ratio), 500)


_LAG = 1.77  # In radians, by which the far sensor seems to lead.

_COOLING = 1e-3 * 390 / 1.13e-4 * 0.01 / 2

EXERCISES = {
    "two_sensors": formula(
        _two_sensors, [(0.1, 2.0, 0.5, 100.0), (0.3, 5.8, 1.5, 1000.0)], _SENSOR_SLIPS
    ),
    "hidden_turn": Number(2 * np.pi - _LAG, {
        -_LAG: "A sensor cannot run ahead of the heater. Phases are known up to whole turns.",
        _LAG: "Changing the sign changes the signal; adding a whole turn does not.",
        4 * np.pi - _LAG: "That is one turn too many: compare with the loss of amplitude.",
    }),
    "short_bar": Number(_short_bar(), {
        113: "That is the true value. What does the method make of this bar?",
    }, tolerance=0.02),
    "air_cooling": Number(_COOLING, {
        (2 * _COOLING, _COOLING / 2): "Check perimeter over area. The radius is 1 cm.",
    }, tolerance=0.03),
}  # fmt: skip
