"""What Ångström's method asks of its input and of its result, and the advice if that fails.

The wave fades as exp(−ax) and lags by bx, and the diffusivity is D = ω/2ab. A fault that
makes D meaningless raises a ValueError. A lesser one gives the text of a warning.
"""

import numpy as np
from numpy.typing import ArrayLike

from heatlab._support import accept

from .lines import Lines

CLOCK = "If the period is right, the times are not: see read_recording's step= and time_unit=."
_FAR_END = "Or the bar is too short, and the far end sends the wave back: try a shorter period."

FEWEST_PERIODS = 2  # A wave must repeat to be told from a drift.
_FEWEST_PERIODS_WITH_A_GAP = 2.5  # The drift is unknown across a gap, so more are needed.
_FEWEST_ROWS = 10  # The simplest fit has seven unknowns, and needs three more to judge noise.
_ROUNDING = 1e-9  # Exactly two periods must pass, however their times were rounded.

_CLEAR_SLOPE = 3  # In standard errors. A smaller slope could be noise.
_LOWEST_D, _HIGHEST_D = 1e-8, 2e-3  # m²/s: below any plastic's, and above diamond's.
_LONGEST_SPAN = 1  # m. In a laboratory, the sensors lie closer together than this.
_LARGE_RELATIVE_ERROR = 0.1  # Beyond this, not even the second digit of D means anything.
_LARGE_MISFIT = 0.1  # 10 % in amplitude or 0.1 rad in lag: too much for a sound sensor.
_HEAVY_LOSS = 2  # At this a/b, the rate of side loss is already three quarters of ω.
# In a long bar b ≤ a. Unequal gains, and noise, may carry b this far past a:
_MOST_LAG_PER_FADING = 1.1
_NOISE_ALLOWANCE = 4  # In standard errors.


def checked_readings(
    t: ArrayLike, temperatures: ArrayLike, positions: ArrayLike, period: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The times t, temperatures u[row, sensor] and positions x, with rows in order of time.

    A reading that is infinite, or so large that its square would be, becomes NaN: missing.
    """
    t, x = accept.finite_array("t", t), accept.finite_array("positions", positions)
    u = accept.array("temperatures", temperatures)
    if t.ndim != 1 or x.ndim != 1 or u.shape != (t.size, x.size):
        raise ValueError(
            f"temperatures must have a row for each of the {t.size} times and a column for "
            f"each of the {x.size} positions, but has shape {u.shape}."
        )
    if len(np.unique(x)) < 2:
        raise ValueError(f"positions must hold two or more different places, not {x}.")
    order = np.argsort(t, kind="stable")
    t, u = t[order], u[order]
    u[np.abs(u) >= accept.CEILING] = np.nan
    _require_enough_periods(t, period)
    if t.size < _FEWEST_ROWS:
        raise ValueError(
            f"There are too few samples: {t.size} rows, where a fit needs {_FEWEST_ROWS} "
            "at the very least. Take ten or more readings in each period."
        )
    return t, u, x


def _require_enough_periods(t: np.ndarray, period: float) -> None:
    """Refuse a recording that is too short, or is so once its long gaps are taken out."""
    # n samples stand for n sampling intervals, though only n − 1 lie between them.
    periods = np.ptp(t) * t.size / (t.size - 1) / period if t.size > 1 else 0
    if periods < FEWEST_PERIODS - _ROUNDING:
        raise ValueError(
            f"The data cover {periods:.3g} periods of {period:g} s; at least two periods are "
            f"needed, and five are better. Is the period in seconds? {CLOCK}"
        )
    gaps = np.diff(t) / period
    long_gaps = gaps[gaps > 1]  # Each misses a whole period or more.
    if long_gaps.size > 0 and periods - long_gaps.sum() < _FEWEST_PERIODS_WITH_A_GAP:
        if long_gaps.size > gaps.size / 2:  # Not a break: milliseconds read as seconds, say.
            raise ValueError(
                f"The rows are about {np.median(gaps) * period:g} s apart, which leaves too "
                f"few samples in a period of {period:g} s. {CLOCK}"
            )
        raise ValueError(
            f"A gap of {gaps.max() * period:g} s after t = {t[gaps.argmax()]:g} s leaves too "
            f"few periods of data. Record for longer, without a break. {CLOCK}"
        )


def require_fading_and_lag(lines: Lines) -> None:
    """Refuse slopes that are not clearly positive, since D divides by both."""
    if min(lines.a, lines.b) < _CLEAR_SLOPE * lines.slope_error:
        raise ValueError(
            "The wave does not clearly fade and lag along the bar: "
            f"a = {lines.a:.3g}, b = {lines.b:.3g} per metre, each ± {lines.slope_error:.2g}. "
            f"Do the positions match the columns? {_FAR_END}"
        )


def require_metres(D: float, x: np.ndarray, span: float) -> None:
    """Refuse an impossible D, if the `span` of the sensors shows the unit to be the cause."""
    if D > _HIGHEST_D and span > _LONGEST_SPAN:
        raise ValueError(
            f"These positions, up to {np.abs(x).max():g}, look like millimetres or "
            f"centimetres: they give D = {D:.3g} m²/s, beyond any solid. Use metres."
        )


def warnings_about(D: float, relative_error: float, lines: Lines) -> list[str]:
    """Every reason to distrust this D, each with what to try."""
    to_warn_of = []
    if not _LOWEST_D < D < _HIGHEST_D:
        to_warn_of.append(f"D = {D:.3g} m²/s is beyond any solid. Are all the units SI?")
    if relative_error > _LARGE_RELATIVE_ERROR:
        mostly_noise = lines.misfit < lines.noise  # Noise averages out; a misfit does not.
        cure = "Record for longer." if mostly_noise else f"Check the positions. {_FAR_END}"
        to_warn_of.append(f"D is uncertain by {100 * relative_error:.0f} %. {cure}")
    if lines.misfit > _LARGE_MISFIT:
        to_warn_of.append(
            f"The sensors lie far off a straight line. Check their positions. {_FAR_END}"
        )
    if lines.a > _HEAVY_LOSS * lines.b:
        to_warn_of.append(
            f"The wave fades far faster than it lags, as under a heavy side loss. {_FAR_END}"
        )
    if lines.b > _MOST_LAG_PER_FADING * lines.a + _NOISE_ALLOWANCE * lines.slope_error:
        to_warn_of.append(
            "The wave lags faster than it fades, which a long bar cannot do. Check the "
            f"sensors' gains. {_FAR_END}"
        )
    return to_warn_of
