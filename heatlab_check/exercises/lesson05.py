"""Crank–Nicolson."""

from enum import Enum

import numpy as np

from ..engine.checker import Function, Number
from ..engine.formulas import formula
from ..engine.slips import Settings, Slip
from ..engine.steps import read_step
from .shared import END_CASES, by_hand_with, theta_step

_Switch = Enum("_Switch", "ABOVE BELOW UPSIDE_DOWN SIGN")


def _order(
    settings: Settings, dt_a: float, error_a: float, dt_b: float, error_b: float
) -> float:
    above = settings.get(_Switch.ABOVE, np.log)(error_a / error_b)
    below = settings.get(_Switch.BELOW, np.log)(dt_a / dt_b)
    order = below / above if settings.get(_Switch.UPSIDE_DOWN) else above / below
    return settings.get(_Switch.SIGN, 1) * order


_TWO_BASES = "The two logarithms have different bases."
_ORDER_SLIPS = [
    Slip(
        "The order has the wrong sign. Take both ratios the same way round.", {_Switch.SIGN: -1}
    ),
    Slip(
        "It is upside down: the errors go above, and the steps below.",
        {_Switch.UPSIDE_DOWN: True},
    ),
    Slip("It takes no logarithms.", {_Switch.ABOVE: float, _Switch.BELOW: float}),
    Slip("It takes no logarithm of the steps' ratio.", {_Switch.BELOW: float}),
    Slip(
        "It takes the steps' ratio to be 2, which it need not be.",
        {_Switch.BELOW: lambda _: np.log(2)},
    ),
    Slip(
        "It ignores the two steps: divide by ln of their ratio.", {_Switch.BELOW: lambda _: 1}
    ),
    Slip(_TWO_BASES, {_Switch.ABOVE: np.log2}),
    Slip(_TWO_BASES, {_Switch.ABOVE: np.log10}),
    Slip(_TWO_BASES, {_Switch.BELOW: np.log2}),
    Slip(_TWO_BASES, {_Switch.BELOW: np.log10}),
]
_FLIP = 2 / (20 * np.pi) ** 2

EXERCISES = {
    "crank_nicolson_step": Function(
        lambda u, r, left, right: theta_step(u, r, 0.5, left, right), END_CASES, read_step,
        by_hand_with(theta=0.5),
    ),
    "order": formula(_order, [(0.3, 0.09, 0.1, 0.01), (0.02, 3e-3, 0.05, 8e-3)], _ORDER_SLIPS),
    "sign_flip_step": Number(_FLIP, {
        _FLIP / 2: "That is where the explicit scheme's g changes sign. Mind the halves.",
        100 * _FLIP: "That is for the slow sine. The fast one has k = 20.",
    }, tolerance=0.04),
    "spike_threshold": Number(1.5, {  # The peak becomes 2/√(1 + 2r) − 1.
        1: "That bound is safe, but not sharp. Try a larger r, and look.",
        0.5: "That is where the fastest mode starts to flip; the sum is still positive.",
        4 - 8**0.5: "That is for a hot node beside an end. Give the one for the middle.",
        3: "That is cfl; the question asks for r.",
    }),
}  # fmt: skip
