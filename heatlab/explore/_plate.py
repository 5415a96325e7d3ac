"""Lesson 10: a hot patch on the unit square, by four schemes."""

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure
from scipy.fft import dstn, idstn

from ..plots import EXACT
from ..sine_transform import power
from ..theory import eigenvalues
from ._engine import controls
from ._engine.canvas import INK, Draw, Verdict, heat_map, legends, line, panels, show, show_map
from ._engine.shared import ROUNDING
from ._engine.widget import Explorer

_INTERVALS = 10, 20, 40, 80
_SCHEMES = "explicit", "implicit", "crank-nicolson", "adi"
_PATCH_X, _PATCH_Y = (0.2, 0.6), (0.4, 0.6)
_VISIBLE_STEP = 0.005  # A smaller change from node to node is about a pixel, and no spike.
_HUGE = 1e100  # The digits of a larger u say nothing more.


def plate(
    *, dt: float = 1.40625e-4, dx: float = 0.025, scheme: str = "explicit", t: float = 0.005
) -> Explorer:
    """A heat map of a cooling patch, beside its cross-section along y = ½."""
    limits = [0.25 / J**2 for J in _INTERVALS]
    return Explorer(
        _scene,
        {
            "dt": controls.dt_slider(dt, limits, 0.005, 0.01),
            "dx": controls.dx_slider(dx, _INTERVALS),
            "scheme": controls.menu("scheme", "scheme", scheme, _SCHEMES),
            "t": controls.slider("time", "t", t, [0, *controls.ladder(2e-4, 0.1)]),
        },
        shows="Left: a heat map of the plate. Right: its cross-section over the exact one.",
    )


@lru_cache(maxsize=2)
def _modes(dt: float, J: int, scheme: str) -> tuple[np.ndarray, np.ndarray]:
    """The patch as a sum of sin·sin modes, and g − 1 for each: the whole run, in effect."""
    inner = np.arange(1, J) / J
    # Each node starts at the share of its cell that the patch covers.
    along = [
        np.clip(J * np.minimum(inner - a, b - inner) + 0.5, 0, 1)
        for a, b in (_PATCH_X, _PATCH_Y)
    ]
    zy = dt * J**2 * eigenvalues(J)
    zx = zy[:, None]
    dampings: dict[str, np.ndarray | int] = {
        "explicit": 1,
        "implicit": 1 + zx + zy,
        "crank-nicolson": 1 + (zx + zy) / 2,
        "adi": (1 + zx / 2) * (1 + zy / 2),
    }
    return dstn(np.outer(*along), type=1), -(zx + zy) / dampings[scheme]


def state(dt: float, J: int, scheme: str, steps: int) -> np.ndarray:
    """What `solve` would reach, by the closed form of lesson 06 along both axes."""
    start, change = _modes(dt, J, scheme)
    return np.pad(idstn(start * power(change, steps), type=1), 1)


def _exact_along(position: np.ndarray, patch: tuple[float, float], t: float) -> np.ndarray:
    low, high = patch
    if t == 0:
        return np.where((low < position) & (position < high), 1.0, 0.0)
    k_pi = np.pi * np.arange(1, min(400, 2 / np.sqrt(t)) + 1)
    b = 2 * (np.cos(k_pi * low) - np.cos(k_pi * high)) / k_pi
    return np.sin(position[:, None] * k_pi) @ (b * np.exp(-(k_pi**2) * t))


def _scene(figure: Figure) -> Draw:
    left, right = panels(
        figure, {}, {"xlabel": "x", "ylabel": "u at y = ½", "xlim": (0, 1), "ylim": (-0.4, 1.4)}
    )
    image = heat_map(left, (1, 1), (0, 1))
    exact, section = line(right, "exact", EXACT), line(right, "scheme", INK, marker=".")
    legends(right)
    fine = np.linspace(0, 1, 152)

    def draw(dt: float, dx: float, scheme: str, t: float) -> Verdict:
        J, steps = round(1 / dx), round(t / dt)
        x, u, r = np.arange(J + 1) / J, state(dt, J, scheme, steps), dt * J**2
        show_map(image, x, x, np.clip(u, 0, 1))
        show(section, x, u[:, J // 2])
        across = _exact_along(x[[J // 2]], _PATCH_Y, steps * dt)
        show(exact, fine, _exact_along(fine, _PATCH_X, steps * dt) * across)
        _, change = _modes(dt, J, scheme)
        growth = np.abs(1 + change).max()
        headline, slopes = "Stable.", np.diff(u[:, J // 2])
        if growth > 1:
            headline = f"Unstable: the checkerboard grows by a factor of {growth:.4g} a step."
        elif scheme == "explicit" and r > 0.25 + ROUNDING:
            headline = "Past cfl = 1, and stable only because this grid is so coarse."
        elif np.count_nonzero(np.diff(np.sign(slopes[np.abs(slopes) > _VISIBLE_STEP]))) > 1:
            headline = "Stable, but the cross-section has spikes that should not be there."
        span = f"runs from {round(u.min(), 9) + 0:.3g} to {u.max():.3g}"
        return headline, (
            f"r = {controls.short(r)}, cfl = {controls.short(4 * r)}. Step {steps:,}, "
            f"t = {steps * dt:.3g}: u {span if u.max() < _HUGE else 'has passed 1e100'}."
        )

    return draw
