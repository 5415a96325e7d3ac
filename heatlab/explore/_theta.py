"""Lesson 06: the map of (θ, r), and what each region does to the square."""

import numpy as np
from matplotlib.figure import Figure

from ..exact import solution
from ..plots import EXACT
from ..theory import amplification
from ._engine import controls
from ._engine.canvas import HERE, INK, SKY, UNSTABLE, Draw, Verdict, legends, line, panels, show
from ._engine.shared import G_AXES, ROUNDING, final_state, mark_stable_band
from ._engine.widget import Explorer

_STEPS = 5


def theta(*, theta: float = 0.5, dt: float = 0.002, dx: float = 0.02) -> Explorer:
    """Your (θ, r) on the stability map, beside g(ξ) and the square after five steps."""
    steps = controls.ladder(4e-5, 0.01, rungs=(1, 1.25, 1.5, 1.8, 2, 2.2, 3, 4, 5, 6, 8, 9))
    return Explorer(
        _scene,
        {
            "theta": controls.slider("θ", "theta", theta, [*np.arange(21) / 20, 0.49, 0.51]),
            "dt": controls.slider("Δt", "dt", dt, steps),
            "dx": controls.dx_slider(dx, (25, 50, 100)),
        },
        shows="Left: the stability map. Middle: the factor g. Right: the square, 5 steps on.",
    )


def _scene(figure: Figure) -> Draw:
    chart, middle, right = panels(
        figure,
        {
            "xlabel": "θ",
            "ylabel": "r",
            "yscale": "log",
            "xlim": (0, 1),
            "ylim": (0.02, 130),
            "xticks": [0, 0.5, 1],
        },
        G_AXES,
        {
            "xlabel": "x",
            "ylabel": f"u after {_STEPS} steps",
            "xlim": (0, 1),
            "ylim": (-0.4, 1.4),
        },
    )
    low, any_theta = np.linspace(0, 0.499, 200), np.linspace(0, 0.999, 400)
    chart.fill_between(low, 0.5 / (1 - 2 * low), 1e3, color=UNSTABLE["color"], alpha=0.12)
    chart.plot(low, 0.5 / (1 - 2 * low), **UNSTABLE)
    chart.plot(any_theta, 0.5 / (1 - any_theta), **INK)
    chart.plot(any_theta, 0.25 / (1 - any_theta), **SKY)
    for x, y, words in (
        (0.22, 30, "unstable"),
        (0.73, 30, "stable"),
        (0.5, 0.06, "no sign flips"),
    ):
        chart.text(x, y, words, ha="center", size="small")
    chart.text(0.3, 0.5, "monotone", ha="center", va="center", size=8, rotation=13)
    here = line(chart, "you are here", HERE)
    mark_stable_band(middle)
    exact_factor, factor = line(middle, "exact", EXACT), line(middle, "scheme", INK)
    exact_u, scheme_u = line(right, "exact", EXACT), line(right, "scheme", INK, linewidth=1.2)
    legends(chart, middle, right)
    xi, fine = np.linspace(0, np.pi, 150), np.linspace(0, 1, 202)

    def draw(theta: float, dt: float, dx: float) -> Verdict:
        run, error = final_state("square", round(1 / dx), _STEPS * dt, dt, theta)
        g = amplification(xi, run.r, theta)
        show(here, theta, run.r)
        show(exact_factor, xi, np.exp(-run.r * xi**2))
        show(factor, xi, g)
        show(exact_u, fine, solution("square", fine, _STEPS * dt))
        show(scheme_u, run.x, run.u[-1])
        return (
            _region(theta, run.r),
            f"{controls.step_size(run.r)} The saw-tooth is multiplied by {g[-1]:.3f} a step. "
            f"After {_STEPS} steps the largest error is {error:.3g}.",
        )

    return draw


def _region(theta: float, r: float) -> str:
    r *= 1 - ROUNDING  # A point on a border belongs to the safer side.
    if 2 * r * (1 - 2 * theta) > 1:
        return "Unstable: the fastest modes grow."
    if r * (1 - theta) > 0.5:
        return "Stable, but not sure to be monotone: jumps may ring."
    if r * (1 - theta) > 0.25:
        return "Stable and monotone, though the fastest modes flip their sign."
    return "Stable, monotone and free of sign flips."
