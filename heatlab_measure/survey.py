"""First looks at a recording, before any careful fit: which trace, what period, and when."""

import numpy as np

from .harmonic import averaged

_ROWS_COMPARED = 200  # So few that the wave, and not the noise, makes most of each change.

_MOST_SAMPLES = 2**15  # Which keeps the spectrum of a long recording cheap.
_DRIFT_DEGREE = 4  # Enough to follow the warming up, which would swamp the spectrum.
_PADDING = 32  # Zeros lengthen the trace this many times, to place the spectrum's peak finely.
_FEWEST_OSCILLATIONS = 1.5  # In the whole recording. Anything slower is what is left of drift.

_BINS_PER_PERIOD = 40  # Plenty for one sine.
_WINDOW_SPACING = 0.25  # In periods: how finely a change in the wave is timed.
_NEARLY_A_PERIOD = 0.95  # The last window may fall a sample or two short.
_FEWEST_IN_A_WINDOW = 6  # Two more samples than unknowns.
_LEAST_ANGLE = 5  # In radians. Over much less than a turn, a sine looks like a drift.


def liveliest(u: np.ndarray) -> np.ndarray:
    """The column of u[row, sensor] that travels up and down the most."""
    stride = max(1, len(u) // _ROWS_COMPARED)
    travel = np.nansum(np.abs(np.diff(u[::stride], axis=0)), axis=0)
    return u[:, travel.argmax()]


def strongest_period(t: np.ndarray, u: np.ndarray) -> float:
    """The period of the largest oscillation in a trace, roughly: the peak of its spectrum."""
    known = np.isfinite(u)
    even_t = np.linspace(t.min(), t.max(), min(len(t), _MOST_SAMPLES))
    even_u = np.interp(even_t, t[known], u[known])
    drift = np.polynomial.Legendre.fit(even_t, even_u, _DRIFT_DEGREE)
    tapered = (even_u - drift(even_t)) * np.hanning(len(even_t))  # Abrupt ends blur a peak.

    # Entry k of the spectrum is for k oscillations in the padded trace.
    padded_length, dt = _PADDING * len(even_t), even_t[1] - even_t[0]
    spectrum = np.abs(np.fft.rfft(tapered, padded_length))
    slowest = round(_FEWEST_OSCILLATIONS * _PADDING)
    peak = slowest + spectrum[slowest:].argmax()
    return padded_length * dt / peak


def local_waves(cycles: np.ndarray, u: np.ndarray) -> dict[float, complex]:
    """The wave, as amplitude·exp(i·phase), in overlapping windows of one period.

    `cycles` is time in periods, and each key is the time at which a window starts.
    """
    known = np.isfinite(u)
    _, cycles, u = averaged(cycles[known], u[known], _BINS_PER_PERIOD)
    waves = {}
    for start in np.arange(0, cycles.max(initial=0) - _NEARLY_A_PERIOD, _WINDOW_SPACING):
        window = slice(*np.searchsorted(cycles, [start, start + 1]))
        angle = 2 * np.pi * cycles[window]
        if len(angle) >= _FEWEST_IN_A_WINDOW and np.ptp(angle) > _LEAST_ANGLE:
            waves[start] = _wave_over_a_line(angle, u[window])
    return waves


def _wave_over_a_line(angle: np.ndarray, u: np.ndarray) -> complex:
    """p + iq, from fitting u = p·cos(angle) − q·sin(angle) + a straight line."""
    terms = [np.cos(angle), -np.sin(angle), angle - angle.min(), np.ones_like(angle)]
    coefficients, *_ = np.linalg.lstsq(np.transpose(terms), u, rcond=None)
    p, q, _slope, _level = coefficients
    return complex(p, q)
