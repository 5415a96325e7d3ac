"""The two straight lines of Ångström's method: a wave's fading and its lag, against distance.

Each is fitted by weighted least squares, in which a point counts as 1/error². With x and y
measured from their weighted means, the slope is Σwxy/Σwx², and its error is 1/√(Σwx²).

The points' own errors come from noise alone, but sensors are never quite where we think. So
a common misfit is added to every error, just large enough to explain the scatter that we see.
"""

from dataclasses import dataclass

import numpy as np

# The misfits to try rise in equal ratios, from one too small to matter to an absurd one.
_NEGLIGIBLE_MISFIT = 0.1  # As a share of the smallest error.
_ABSURD_MISFIT = 100  # A lag that is wrong by 16 turns.
_MISFITS_TRIED = 300  # So that each is only a few per cent above the last.


@dataclass(frozen=True)
class Lines:
    """The two slopes, per metre, and how well the points fix them."""

    a: float  # The slope of the fading, −ln(amplitude).
    b: float  # The slope of the lag.
    slope_error: float  # The standard error of each.
    noise: float  # The largest of the points' own errors.
    misfit: float  # How far the points lie off the lines, beyond their own errors.


def fit_lines(x: np.ndarray, fading: np.ndarray, lags: np.ndarray, errors: np.ndarray) -> Lines:
    """Fit both lines. A sensor's entry in `errors` holds for its fading and for its lag."""
    y = np.array([fading, lags])
    freedom = 2 * (len(x) - 2)  # Two lines, each of which uses up two points.
    misfits = np.geomspace(_NEGLIGIBLE_MISFIT * errors.min(), _ABSURD_MISFIT, _MISFITS_TRIED)
    for misfit in 0, *misfits:
        weights = 1 / (errors**2 + misfit**2)
        dx = x - np.average(x, weights=weights)
        dy = y - np.average(y, weights=weights, axis=1, keepdims=True)
        slopes = dy @ (weights * dx) / (weights @ dx**2)
        chi_squared = np.sum(weights * (dy - np.outer(slopes, dx)) ** 2)
        # With honest errors, χ² is about the number of degrees of freedom.
        if freedom == 0 or chi_squared <= freedom:
            break
    a, b = slopes
    return Lines(a, b, slope_error=(weights @ dx**2) ** -0.5, noise=errors.max(), misfit=misfit)
