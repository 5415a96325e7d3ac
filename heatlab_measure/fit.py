"""Ångström's method: a bar's diffusivity D, from how a thermal wave fades and lags along it.

Heat one end of a long bar with a period P, and let ω = 2π/P. If the sides lose heat at a
rate μ, the temperature above the room's obeys u_t = D·u_xx − μu. Once the start is
forgotten, the part of u that swings with the heater is

    A·exp(−ax)·cos(ωt − bx).

Putting this into the equation gives a² − b² = μ/D and 2ab = ω/D. The second has no μ in it:

    D = ω/2ab, whatever the side loss.

So the method has three steps, which `angstrom` takes in turn.

1. Find the wave's amplitude and phase at each sensor.
2. Fit straight lines against x: −ln(amplitude) has the slope a, and the lag has the slope b.
3. Compute D from a and b, and its uncertainty from theirs.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from heatlab._support import accept

from . import checks
from .harmonic import Harmonic
from .lines import fit_lines
from .sensors import find_waves

# b/a is 1 with no side loss, and less with one. This guess serves only to count whole turns.
_TYPICAL_LAG_PER_FADING = 0.85


@dataclass(frozen=True, eq=False, repr=False)
class Measurement:
    """D and its standard uncertainty, in m²/s; and what each sensor saw, in the order given.

    `amplitudes` are in K. `lags` are in radians behind the usable sensor nearest the heater.
    Both are NaN for a sensor that was left out. `notes` tells what was adjusted.
    """

    diffusivity: float
    uncertainty: float
    amplitudes: np.ndarray
    lags: np.ndarray
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        used = np.count_nonzero(np.isfinite(self.lags))
        return (
            f"D = {1e6 * self.diffusivity:.4g} ± {1e6 * self.uncertainty:.2g} mm²/s, "
            f"from {used} of {len(self.lags)} sensors"
        ) + "".join(f"\n- {note}" for note in self.notes)


def angstrom(
    t: ArrayLike, temperatures: ArrayLike, positions: ArrayLike, period: float
) -> Measurement:
    """The diffusivity of a long bar that is heated periodically at one end.

    t: times in s, evenly spaced or not.
    temperatures: [row, sensor], with NaN for a missing value.
    positions: of the sensors along the bar, in m and in any order.
    period: of the heater, in s.

    The wave fades as exp(−ax) and lags by bx, which gives D = ω/2ab with ω = 2π/period.
    Data that cannot give D raise a ValueError; data that give a doubtful D, a warning.
    """
    period = accept.positive("period", period)
    t, u, x = checks.checked_readings(t, temperatures, positions, period)

    # 1. The wave at each usable sensor, as one complex number: amplitude·exp(i·phase).
    found = find_waves(t, u, x, period)
    columns = _nearest_the_heater_first(found.by_column, x)
    waves = np.array([found.by_column[i].wave for i in columns])
    errors = np.array([found.by_column[i].error for i in columns])

    # 2. The slopes. An error of 1 % in a wave is 0.01 in its fading, and 0.01 rad in its lag.
    distances = np.abs(x[columns] - x[columns[0]])
    amplitudes = np.abs(waves)
    fading = -np.log(amplitudes)
    lags = _lags(np.angle(waves), fading)
    lines = fit_lines(distances, fading, lags, errors / amplitudes)
    checks.require_fading_and_lag(lines)

    # 3. In a product, independent relative errors add as the sides of a right triangle do.
    a, b, omega = lines.a, lines.b, 2 * np.pi / found.period
    D = omega / (2 * a * b)
    relative_error = np.hypot(lines.slope_error / a, lines.slope_error / b)
    checks.require_metres(D, x, span=distances.max())

    for warning in found.to_warn_of + checks.warnings_about(D, relative_error, lines):
        warnings.warn(warning, stacklevel=2)
    return Measurement(
        diffusivity=float(D),
        uncertainty=float(D * relative_error),
        amplitudes=_in_the_order_given(amplitudes, columns, sensors=len(x)),
        lags=_in_the_order_given(lags, columns, sensors=len(x)),
        notes=found.notes,
    )


def _nearest_the_heater_first(by_column: dict[int, Harmonic], x: np.ndarray) -> list[int]:
    """The sensors' columns, in order along the bar from the end where the wave is larger."""
    columns = sorted(by_column, key=lambda i: x[i])
    first, *_, last = (abs(by_column[i].wave) for i in columns)
    if first < last:  # The positions were measured towards the heater.
        columns.reverse()
    return columns


def _lags(phases: np.ndarray, fading: np.ndarray) -> np.ndarray:
    """How far each sensor is behind the first, in radians.

    A phase cannot tell a lag of 1 from one of 1 + 2π. But from one sensor to the next a wave
    lags about as much as it fades, so we add the whole turns that come nearest to that.
    """
    steps = -np.diff(phases)
    expected = _TYPICAL_LAG_PER_FADING * np.diff(fading)
    turns = np.round((expected - steps) / (2 * np.pi))
    return np.concatenate([[0], np.cumsum(steps + 2 * np.pi * turns)])


def _in_the_order_given(values: np.ndarray, columns: list[int], sensors: int) -> np.ndarray:
    """Put each value in its sensor's column, with NaN for the sensors that were left out."""
    result = np.full(sensors, np.nan)
    result[columns] = values
    return result
