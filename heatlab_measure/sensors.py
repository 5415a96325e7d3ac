"""The wave at each sensor of a recording, and which sensors to believe.

Throughout, u[row, column] holds the temperatures at the times t, which are in order, and
x[column] is a sensor's position. A sensor's fit is a `Harmonic`.
"""

from dataclasses import dataclass, replace

import numpy as np

from . import heater
from .checks import CLOCK
from .harmonic import Harmonic, fit_harmonic
from .spikes import find_spikes
from .survey import liveliest, local_waves, strongest_period

_CLEAR_WAVE = 5  # In standard errors. Noise alone hardly ever makes a wave this large.
_LEAST_SHARE = 0.5  # Of a trace's swing. With less, the wave is not the main thing in it.
_LARGE_DETUNING = 0.02  # A smaller relative error in the frequency does little harm.
_SPECTRUM_BLUR = 0.3  # Over n periods, the spectrum gives the period to a share of 0.3/n.
_LARGE_WANDERING = 0.03  # Of the wave. Slow noise that costs less is just counted as error.

_DEVIATION_PER_MEDIAN = 1.5  # Normal errors' standard deviation, over their median size.
_LEAST_RELATIVE_ERROR = 1e-3  # The largest wave is compared with itself, yet is not exact.


@dataclass(frozen=True)
class Waves:
    """The fits of the usable sensors, and what to tell the user about them."""

    by_column: dict[int, Harmonic]
    period: float  # The heater's true period, which may be a little off the one given.
    notes: tuple[str, ...]  # What was adjusted.
    to_warn_of: list[str]


def find_waves(t: np.ndarray, u: np.ndarray, x: np.ndarray, given_period: float) -> Waves:
    """Fit the wave at each sensor. Refuse a wrong period, or fewer than two usable sensors."""
    u, to_warn_of = _without_spikes(t, u, x, given_period)
    stop = heater.stopping_time(t, u, given_period)
    if stop is not None:
        t, u = t[t < stop], u[t < stop]
        to_warn_of.append(
            f"The heater seems to stop near t = {stop:.4g} s. The cooling tail is left out."
        )

    trace = liveliest(u)
    seen_period = strongest_period(t, trace) if np.isfinite(trace).any() else given_period
    period, fits = heater.fit_at_true_period(t, u, given_period, seen_period)
    notes: tuple[str, ...] = ()
    if period != given_period:
        notes = (f"The period was refined from {given_period:g} s to {period:.5g} s.",)

    live, left_out = _live_sensors(fits, u, x)
    to_warn_of += left_out
    if not live:
        raise _too_few_sensors([*to_warn_of, CLOCK])

    best = _best(live)
    _require_period(best, period, seen_period, duration=np.ptp(t))
    if _is_uneven(best):
        live = _compared_period_by_period(live, (t - t.min()) / period, u)
        to_warn_of.append("The wave is uneven from one period to the next, so D is less sure.")

    usable, left_out = _clear_sensors(live, x)
    to_warn_of += left_out
    if len({x[i] for i in usable}) < 2:
        raise _too_few_sensors(to_warn_of)
    return Waves(usable, period, notes, to_warn_of)


def _without_spikes(
    t: np.ndarray, u: np.ndarray, x: np.ndarray, period: float
) -> tuple[np.ndarray, list[str]]:
    """The temperatures with NaN for each spike; and a warning for each sensor that had any."""
    cleaned, to_warn_of = u.copy(), []
    for i, trace in enumerate(u.T):
        if _is_dead(trace):  # It will be left out altogether.
            continue
        rows = np.flatnonzero(find_spikes((t - t.min()) / period, trace))
        if rows.size == 0:
            continue
        cleaned[rows, i] = np.nan
        first = f"{trace[rows[0]]:g} at t = {t[rows[0]]:g} s"
        if rows.size == 1:
            spikes = f"a spike, {first}, which is"
        else:
            spikes = f"{rows.size:,} spikes, starting with {first}, which are"
        to_warn_of.append(f"The sensor in column {i}, at x = {x[i]:g}, has {spikes} left out.")
    return cleaned, to_warn_of


def _live_sensors(
    fits: list[Harmonic | None], u: np.ndarray, x: np.ndarray
) -> tuple[dict[int, Harmonic], list[str]]:
    """The fits of the sensors that work, by column; and a warning for each of the others."""
    live, to_warn_of = {}, []
    for i, fit in enumerate(fits):
        if _is_dead(u[:, i]):
            to_warn_of.append(_left_out(i, x, "is dead (constant or missing)"))
        elif fit is None:
            to_warn_of.append(_left_out(i, x, "has too few samples in a period"))
        else:
            live[i] = fit
    return live, to_warn_of


def _clear_sensors(
    live: dict[int, Harmonic], x: np.ndarray
) -> tuple[dict[int, Harmonic], list[str]]:
    """The fits that stand out from their noise, by column; and a warning for each other one."""
    clear, to_warn_of = {}, []
    for i, fit in live.items():
        if _is_clear(fit):
            clear[i] = fit
        else:
            size = f"{abs(fit.wave):.2g} ± {fit.error:.2g} K"
            to_warn_of.append(_left_out(i, x, f"is lost in noise ({size})"))
    return clear, to_warn_of


def _left_out(column: int, x: np.ndarray, reason: str) -> str:
    return f"The sensor in column {column}, at x = {x[column]:g}, {reason}, and is left out."


def _too_few_sensors(reasons: list[str]) -> ValueError:
    return ValueError(" ".join(["Fewer than two usable sensors are left.", *reasons]))


def _is_dead(trace: np.ndarray) -> bool:
    """Whether the later half of the readings never changes: a sensor may fail on the way."""
    readings = trace[np.isfinite(trace)]
    later_half = readings[len(readings) // 2 :]
    return len(np.unique(later_half)) < 2


def _is_clear(fit: Harmonic) -> bool:
    """Whether the wave stands out from the noise."""
    return abs(fit.wave) > _CLEAR_WAVE * fit.error


def _is_detuned(fit: Harmonic) -> bool:
    """Whether the wave's frequency is well off the one fitted, by more than noise explains."""
    return abs(fit.detuning) > max(_LARGE_DETUNING, heater.CLEAR_DETUNING * fit.detuning_error)


def _is_uneven(fit: Harmonic) -> bool:
    """Whether the wave changes from one period to the next, as it does in soil under clouds."""
    wanders_far = fit.wanders and fit.error > _LARGE_WANDERING * abs(fit.wave)
    return _is_detuned(fit) or fit.share < _LEAST_SHARE or wanders_far


def _best(live: dict[int, Harmonic]) -> Harmonic:
    """The fit by which to judge the recording: the purest wave, and a clear one if possible."""
    clear = [fit for fit in live.values() if _is_clear(fit)]
    return max(clear or live.values(), key=lambda fit: fit.share)


def _require_period(best: Harmonic, period: float, seen: float, duration: float) -> None:
    """Refuse a period if the best fit and the spectrum, which peaks at `seen`, both object.

    Either alone can be misled by weather or by a drift.
    """
    mismatch = abs(seen / period - 1)
    tolerance = max(heater.MOST_PERIOD_ERROR, _SPECTRUM_BLUR * period / duration)
    poor_fit = not _is_clear(best) or best.share < _LEAST_SHARE
    a_little_off = _is_detuned(best) and mismatch > _LARGE_DETUNING
    far_off = poor_fit and mismatch >= tolerance
    if a_little_off or far_off:
        raise ValueError(
            f"The data do not show a period of {period:g} s. Their strongest oscillation "
            f"has a period of about {seen:.3g} s. {CLOCK}"
        )


def _compared_period_by_period(
    live: dict[int, Harmonic], cycles: np.ndarray, u: np.ndarray
) -> dict[int, Harmonic]:
    """Fit an uneven wave again, with errors that suit it. `cycles` is time in periods.

    A cloudy day weakens the wave at every depth alike. A fit counts that as noise, but D
    depends only on the ratios between the sensors' waves. So we find those ratios in many
    windows of one period, and take the error from how much they vary.

    The fits in `live` leave out the first periods, as the heater's start-up. Under changing
    weather those are as good as any others, so the new fits use the whole recording.
    """
    by_window = {i: local_waves(cycles, u[:, i]) for i in live}
    shared_windows = sorted(set.intersection(*(set(starts) for starts in by_window.values())))
    if len(shared_windows) < heater.FEWEST_WINDOWS:
        return live
    waves = {i: np.array([by_window[i][start] for start in shared_windows]) for i in live}
    largest = waves[max(live, key=lambda i: abs(live[i].wave))]
    strong = np.abs(largest) >= np.median(np.abs(largest))  # Ratios of weak waves are noisy.

    fits = {}
    for i, fit in live.items():
        ratios = waves[i][strong] / largest[strong]
        deviation = _DEVIATION_PER_MEDIAN * np.median(np.abs(ratios / ratios.mean() - 1))
        error_of_mean = deviation / np.sqrt(cycles.max())  # Each period is one measurement.
        whole = fit_harmonic(cycles, u[:, i]) or fit
        error = (error_of_mean + _LEAST_RELATIVE_ERROR) * abs(whole.wave)
        fits[i] = replace(whole, error=error)
    return fits
