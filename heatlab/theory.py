"""What the θ-scheme does to a sine mode, and how to read an order off a table of errors."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._support import accept

__all__ = ["amplification", "eigenvalues", "observed_orders", "stability_limit"]


def amplification(xi: ArrayLike, r: float, scheme: str | float = "explicit") -> np.ndarray:
    """g(ξ), by which one step multiplies the mode sin(jξ)."""
    theta = accept.theta(scheme)
    z = 4 * accept.positive("r", r) * np.sin(accept.finite_array("xi", xi) / 2) ** 2
    return (1 - (1 - theta) * z) / (1 + theta * z)


def eigenvalues(intervals: int) -> np.ndarray:
    """Those of tridiag(−1, 2, −1) on the J − 1 inner nodes, from the smallest up."""
    J = accept.count("intervals", intervals, least=2)
    return 4 * np.sin(np.arange(1, J) * np.pi / (2 * J)) ** 2


def stability_limit(scheme: str | float = "explicit", intervals: int | None = None) -> float:
    """The largest r at which no mode grows: on any grid, or on this one with fixed ends."""
    theta = accept.theta(scheme)
    largest = 4.0 if intervals is None else float(eigenvalues(intervals)[-1])
    return math.inf if theta >= 0.5 else 2 / ((1 - 2 * theta) * largest)


def observed_orders(sizes: ArrayLike, errors: ArrayLike) -> np.ndarray:
    """The slope of log(error) against log(step size), between each run and the next."""
    sizes, errors = accept.finite_array("sizes", sizes), accept.finite_array("errors", errors)
    if sizes.ndim != 1 or sizes.shape != errors.shape or len(sizes) < 2:
        raise ValueError(
            f"Give two or more sizes and as many errors, not {sizes.size} and {errors.size}."
        )
    if min(sizes.min(), errors.min()) <= 0 or not np.diff(sizes).all():
        raise ValueError(
            f"sizes must be positive and differ, and errors positive, not {sizes} and {errors}."
        )
    return np.diff(np.log(errors)) / np.diff(np.log(sizes))
