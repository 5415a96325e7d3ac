"""What the heater really did: when it stopped, its true period, and when its wave settled.

Throughout, u[row, sensor] holds the temperatures at the times t, which are in order.
`cycles` is the time since the first row, in periods. A sensor's fit is None if it has too
few samples.
"""

from typing import NamedTuple

import numpy as np

from .checks import CLOCK, FEWEST_PERIODS
from .harmonic import Harmonic, fit_harmonic
from .survey import liveliest, local_waves

FEWEST_WINDOWS = 8  # Of one period, overlapping. Fewer cannot show how the wave changes.
_FULL_SIZE_QUANTILE = 0.85  # Not the largest window, which may be the jolt of switching on.
_STRONG, _WEAK = 0.8, 0.3  # As shares of the full size: the heater is surely on; surely off.
_LAST_WINDOWS = 2  # Both must be weak, so that one odd window is not taken for the end.

MOST_PERIOD_ERROR = 0.03  # A heater that is switched by hand is often a per cent or two off.
CLEAR_DETUNING = 4  # In standard errors. A smaller detuning could be noise.
_NEGLIGIBLE_DETUNING = 0.001  # It changes D by as little.
_MOST_CREEP = 0.2  # In turns over the whole recording. A fit's detuning is good up to here.
_MOST_REFINEMENTS = 3  # Each removes most of the error that is left.

_LONGEST_START_UP = 0.6  # As a share of the recording, so that enough is left to fit.
_MOST_STARTS_TRIED = 8  # Each costs a fit of every sensor.
_SETTLED_SCATTER = 2  # Times that at the recording's end. With more, the start still shows.


class Fits(NamedTuple):
    """Each sensor's fit, and the period at which they were made."""

    period: float
    by_column: list[Harmonic | None]


def stopping_time(t: np.ndarray, u: np.ndarray, period: float) -> float | None:
    """When the heater stopped, if it did so before the logger. Too early a stop is refused."""
    waves = local_waves((t - t.min()) / period, liveliest(u))
    if len(waves) < FEWEST_WINDOWS:
        return None
    starts, sizes = np.array(list(waves)), np.abs(list(waves.values()))
    full_size = np.quantile(sizes, _FULL_SIZE_QUANTILE)
    if sizes[-_LAST_WINDOWS:].max() >= _WEAK * full_size:
        return None
    strong = np.flatnonzero(sizes > _STRONG * full_size)
    first, last = strong.min(), strong.max()
    if sizes[first : last + 1].min() < _WEAK * full_size:  # It comes and goes, like the sun.
        return None

    periods_driven = starts[last] + 0.5  # To the middle of the last strong window.
    stop = t.min() + periods_driven * period
    if periods_driven < FEWEST_PERIODS:
        raise ValueError(
            f"The heater seems to stop near t = {stop:.4g} s, before two periods of "
            f"{period:g} s; the rest is a cooling tail. {CLOCK}"
        )
    return stop


def fit_at_true_period(t: np.ndarray, u: np.ndarray, given: float, seen: float) -> Fits:
    """Fit every sensor, after correcting a small error in the `given` period.

    At a wrong period the wave's phase creeps, from which each fit estimates the detuning:
    the relative error in the frequency. That is precise, but only while the creep is small.
    Otherwise we start from `seen`, the rough period that the spectrum shows.
    """
    period = given
    if _MOST_CREEP * given / np.ptp(t) < abs(seen / given - 1) < MOST_PERIOD_ERROR:
        period = seen
    fits = _fit_after_start_up((t - t.min()) / period, u)
    for _ in range(_MOST_REFINEMENTS):
        better = _better_period(period, fits)
        if better is None or abs(better / given - 1) > MOST_PERIOD_ERROR:
            break
        period = better
        fits = _fit_after_start_up((t - t.min()) / period, u)
    return Fits(period, fits)


def _better_period(period: float, fits: list[Harmonic | None]) -> float | None:
    """The period that the purest wave points to, or None if this one is as good."""
    fitted = [fit for fit in fits if fit is not None]
    if not fitted:
        return None
    purest = max(fitted, key=lambda fit: fit.share)
    if abs(purest.detuning) < max(_NEGLIGIBLE_DETUNING, CLEAR_DETUNING * purest.detuning_error):
        return None
    return period / (1 + purest.detuning)


def _fit_after_start_up(cycles: np.ndarray, u: np.ndarray) -> list[Harmonic | None]:
    """Fit every sensor, leaving out the first period and any more that are still unsettled.

    The end of the recording is as settled as it gets. So we take the earliest start from
    which the fits are nearly as good as they are there.
    """

    def fits_from(start: float) -> list[Harmonic | None]:
        kept = cycles >= start
        return [fit_harmonic(cycles[kept], trace[kept]) for trace in u.T]

    end = cycles.max()
    latest_start = float(np.clip(end - FEWEST_PERIODS, 0, _LONGEST_START_UP * end))
    settled_fits = fits_from(latest_start)
    for start in np.arange(1, latest_start, max(1, latest_start / _MOST_STARTS_TRIED)):
        fits = fits_from(start)
        if all(
            fit.scatter <= _SETTLED_SCATTER * settled.scatter
            for fit, settled in zip(fits, settled_fits)
            if fit is not None and settled is not None
        ):
            return fits
    return settled_fits
