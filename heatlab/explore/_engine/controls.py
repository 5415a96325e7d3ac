"""Sliders that stop at chosen values, so that key presses land on both sides of a limit."""

import math
from collections.abc import Collection, Iterable, Sequence

import ipywidgets as widgets
import numpy as np

from ..._support import accept
from ...exact import STATES
from .shared import ROUNDING

LAYOUT = {"width": "auto", "flex": "1 1 330px", "max_width": "410px"}
STYLE = {"description_width": "88px"}
_SMALLEST_PLAIN, _LARGEST_PLAIN = 1e-3, 1e6  # Beyond these, an exponent is easier to read.

# For each of the course's initial states, axis limits that leave room for an overshoot.
U_LIMITS = {"parabola": (-0.05, 0.35), "two sines": (-1.6, 1.6), "square": (-0.4, 1.4)}


def short(value: float) -> str:
    """A number in at most four digits."""
    if value == 0 or _SMALLEST_PLAIN <= abs(value) < _LARGEST_PLAIN:
        return f"{float(f'{value:.4g}'):g}"
    return np.format_float_scientific(value, precision=3, trim="-", exp_digits=1)


def ladder(low: float, high: float, rungs: Sequence[float] = (1, 1.5, 2, 3, 4, 5, 7)) -> list:
    """Round numbers from low to high, with the same rungs in every decade."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values = (float(f"{rung}e{decade}") for decade in decades for rung in rungs)
    return [value for value in values if low <= value <= high]


def slider(
    label: str, name: str, start: float, stops: Collection[float], unit: str = ""
) -> widgets.SelectionSlider:
    """A slider at `start`, the value of the explorer's argument `name`."""
    start = accept.number(name, start)
    values = sorted({float(f"{stop:.12g}") for stop in stops})
    values = sorted(
        [start] + [v for v in values if not math.isclose(v, start, rel_tol=ROUNDING)]
    )
    low, high = min(stops), max(stops)
    if not low - ROUNDING * abs(low) <= start <= high * (1 + ROUNDING):
        raise ValueError(f"{name} must be from {low:g} to {high:g} here, not {start:g}.")
    return labelled(label, [(f"{short(v)} {unit}".strip(), v) for v in values], start)


def labelled(label: str, options: list, start: float) -> widgets.SelectionSlider:
    """A slider over (text, value) pairs."""
    return widgets.SelectionSlider(
        options=options,
        value=start,
        description=label,
        tooltip=label,
        continuous_update=True,
        layout=LAYOUT,
        style=STYLE,
    )


def dx_slider(start: float, intervals: Sequence[int]) -> widgets.SelectionSlider:
    """Δx on the unit interval, moved to the nearest 1/J."""
    nearest = 1 / max(1, round(1 / accept.positive("dx", start)))
    return slider("Δx", "dx", nearest, [1 / J for J in intervals])


def dt_slider(start: float, limits: Iterable[float], *more: float) -> widgets.SelectionSlider:
    """Δt, with stops at and around the explicit limit of every grid on offer."""
    shares = 0.4, 0.5, 0.7, 0.9, 1, 1.02, 1.1, 1.3
    stops = [share * limit for limit in limits for share in shares]
    return slider("Δt", "dt", start, stops + [dt for dt in more if dt > max(stops)])


def menu(label: str, name: str, start: str, options: Collection[str]) -> widgets.Dropdown:
    """A choice among names."""
    return widgets.Dropdown(
        options=list(options),
        value=accept.choice(name, start, options),
        description=label,
        tooltip=label,
        layout=LAYOUT,
        style=STYLE,
    )


def state_menu(start: str) -> widgets.Dropdown:
    """A choice among the course's initial states."""
    return menu("initial state", "initial", start, STATES)


def step_size(r: float) -> str:
    """What Δt and Δx come to on a rod."""
    return f"r = {short(r)}, cfl = {short(2 * r)}."


def values_of(control: widgets.SelectionSlider) -> list[float]:
    """Every value that a slider can take."""
    return [value for _, value in control.options]
