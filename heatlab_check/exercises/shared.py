"""The step, the cases and the remarks that several lessons have in common."""

from collections.abc import Callable

import numpy as np

from ..engine.arithmetic import theta_step_by_hand

SMALL = np.array([1.0, 4, -2, 3, 2])
LARGE = np.array([-0.7, 1.3, 2.9, 0.4, -1.6, 3.1, 0.8, 2.2])
LONG = np.cos(np.arange(23.0) ** 2)
END_CASES = [
    (SMALL, 0.4, 5.5, -3.25),
    (SMALL, 3.0, -1.5, 0.5),
    (LARGE, 7.5, 0.3, 4.1),
    (LONG, 0.9, -2.0, 1.0),
]

CFL_FOR_R = "Are r and cfl confused? cfl = 2r."
FENCE_POSTS = "Is Δx taken as L/N, with N the number of nodes? Count the gaps between N posts."


def theta_step(u: np.ndarray, r: float, theta: float, left: float, right: float) -> np.ndarray:
    known = u[1:-1] + (1 - theta) * r * np.diff(u, 2)
    known[[0, -1]] += theta * r * np.array([left, right])
    one = np.eye(len(known))
    band = 2 * one - np.eye(len(one), k=1) - np.eye(len(one), k=-1)
    return np.r_[left, np.linalg.solve(one + theta * r * band, known), right]


def by_hand_with(theta: float) -> Callable[..., str]:
    """For a step(u, r), or a step(u, r, left, right)."""
    return lambda got, j, u, r, *ends: theta_step_by_hand(u, got, j, r, theta)


def explicit_step(u: np.ndarray, r: float) -> np.ndarray:
    return np.r_[u[0], u[1:-1] + r * np.diff(u, 2), u[-1]]


def wrong_orders(order: float) -> dict[float, str]:
    """What a student gets who measures this order rightly, but for the last line."""
    return {
        2**order: "That is the ratio of the two errors. The order is its logarithm to base 2.",
        order * np.log(2): "That is ln of the errors' ratio. Divide by ln 2, or use np.log2.",
        order * np.log10(2): "That is log₁₀ of the errors' ratio. Use np.log2.",
        -order: "The sign is wrong: the error falls as J rises. Turn one ratio over.",
    }
