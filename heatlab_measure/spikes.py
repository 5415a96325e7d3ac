"""Readings that cannot be the bar's temperature.

A logger that loses a sensor writes a mark in its place, such as −127, 85, −999 or 0. A loose
wire gives a wild value. Least squares gives either great weight: one in thousands can move D.

Heat spreads gradually, so a true reading has others close to it, both in value and in time.
That gives two tests. A mark lies apart from all the other values, however often it is written.
A glitch leaps away from its neighbours and leaps back, whatever its value.

Throughout, u is one sensor's trace, and `cycles` is its time in periods.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

# A spike must leap by more than each of these.
_LEAST_LEAP = 2  # In kelvin. Less may be the flicker of a coarse sensor's last digit.
_LEAP_IN_STEPS = 10  # For white noise, this is over nine standard deviations.
_MARK_IN_SWINGS = 0.5  # A sharp peak may lie a little apart from the other values too.
_GLITCH_IN_SWINGS = 1.25  # The edge of a square wave is one whole swing.

_SWING_QUANTILE = 0.75  # Of the periods: some may precede the heating, and some hold glitches.
_MOST_MARKS = 3  # Different ones, on each side of the true values.
_NEIGHBOURS = 21  # The median of so many readings ignores a glitch of up to ten.
_ABRUPT = 0.75  # The share of a glitch's height that comes, and goes, in a single step.


class _Scale(NamedTuple):
    """How much a trace ordinarily changes."""

    step: float  # From one reading to the next, when it changes at all.
    swing: float  # From the lowest reading of a period to the highest.


def find_spikes(cycles: np.ndarray, u: np.ndarray) -> np.ndarray:
    """Whether each reading is a spike. The trace may hold NaN, but must not be constant."""
    known = np.isfinite(u)
    distinct = np.unique(u[known])
    # The outermost values may be marks, so the scale is judged without them.
    outer = min(_MOST_MARKS, (len(distinct) - 2) // 2)
    inner = (u >= distinct[outer]) & (u <= distinct[-1 - outer])
    scale = _scale(cycles[inner], u[inner])
    least_leap = max(_LEAST_LEAP, _LEAP_IN_STEPS * scale.step)

    marks = _marks(distinct, outer, max(least_leap, _MARK_IN_SWINGS * scale.swing))
    is_spike = np.isin(u, marks)
    rest = known & ~is_spike
    is_spike[rest] = _glitches(u[rest], max(least_leap, _GLITCH_IN_SWINGS * scale.swing))

    # From a cold start, the first readings may rise in leaps. But they then lie closer to
    # the later ones than those lie to one another.
    later = u[known & ~is_spike]
    is_leading = np.logical_and.accumulate(is_spike | ~known) & (cycles < 1)
    is_near = np.abs(u - np.clip(u, later.min(), later.max())) < np.ptp(later)
    return is_spike & ~(is_leading & is_near)


def _scale(cycles: np.ndarray, u: np.ndarray) -> _Scale:
    """The ordinary step and swing, found in ways that a few spikes hardly disturb."""
    steps = np.abs(np.diff(u))
    without_lone_spikes = ndimage.median_filter(u, 3, mode="mirror")
    period_starts = np.flatnonzero(np.diff(np.floor(cycles))) + 1
    swings = [np.ptp(period) for period in np.split(without_lone_spikes, period_starts)]
    return _Scale(
        step=float(np.median(steps[steps > 0])),
        swing=float(np.quantile(swings, _SWING_QUANTILE, method="lower")),
    )


def _marks(distinct: np.ndarray, outer: int, leap: float) -> list[float]:
    """Those of the `outer` lowest and highest values that a gap parts from the rest.

    `distinct` has each of the trace's values once, in rising order.
    """
    marks: list[float] = []
    for from_the_outside in distinct, distinct[::-1]:
        gaps = np.abs(np.diff(from_the_outside[: outer + 1]))
        if (gaps > leap).any():
            innermost_gap = np.flatnonzero(gaps > leap).max()
            marks.extend(from_the_outside[: innermost_gap + 1])
    return marks


def _glitches(u: np.ndarray, leap: float) -> np.ndarray:
    """Whether each reading is in a short burst, far from its neighbours, with abrupt edges.

    A pulse of heat may be as short and as high, but it dies away gradually.
    """
    height = np.abs(u - ndimage.median_filter(u, _NEIGHBOURS, mode="mirror"))
    # A burst at either end of the trace has only one edge to judge it by.
    step_in = np.abs(np.diff(u, prepend=np.inf))
    step_out = np.abs(np.diff(u, append=np.inf))

    is_glitch = np.zeros(len(u), bool)
    bursts, _ = ndimage.label(height > leap)
    for (burst,) in ndimage.find_objects(bursts):
        first, last = burst.start, burst.stop - 1
        is_glitch[burst] = (
            step_in[first] > _ABRUPT * height[first] and step_out[last] > _ABRUPT * height[last]
        )
    return is_glitch
