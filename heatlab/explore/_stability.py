"""Lesson 03: which modes grow, and what they do to the solution."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure

from ..theory import amplification
from ._engine.canvas import DOTS, EXPLICIT, UNSTABLE, Draw, Verdict, legends, line, panels, show
from ._engine.controls import values_of
from ._engine.history import PROFILE_AXES, Profile, history_controls
from ._engine.shared import G_AXES, mark_stable_band
from ._engine.widget import Explorer


def stability(
    *,
    dt: float = 4.5e-5,
    dx: float = 0.01,
    t: float = 0.004,
    initial: str = "parabola",
    step: Callable | None = None,
) -> Explorer:
    """The explicit solution beside g(ξ). `step(u, r)` may be your own."""
    controls = history_controls(dt, dx, t, initial)
    times = values_of(controls["t"])

    def scene(figure: Figure) -> Draw:
        left, right = panels(figure, PROFILE_AXES, G_AXES)
        mark_stable_band(right)
        profile = Profile(left, times, step)
        decaying = line(right, "modes that decay", EXPLICIT | DOTS, markersize=2.5)
        growing = line(right, "modes that grow", UNSTABLE | DOTS, marker="x")
        legends(left, right)

        def draw(dt: float, dx: float, t: float, initial: str) -> Verdict:
            J = round(1 / dx)
            _, story, trouble = profile.draw(dt, J, t, initial)
            xi = np.arange(1, J) * np.pi / J
            g = amplification(xi, dt * J**2)
            grows = g < -1
            show(decaying, xi[~grows], g[~grows])
            show(growing, xi[grows], g[grows])
            if trouble:
                return "Look at your step function.", trouble
            if not grows.any():
                return f"Stable: none of the {J - 1} modes grows.", story
            return (
                f"Unstable: {grows.sum()} of the {J - 1} modes grow, "
                f"the worst by a factor of {-g[-1]:.4g} a step.",
                story,
            )

        return draw

    shows = "Left: the explicit scheme over the exact solution. Right: each mode's factor g."
    return Explorer(scene, controls, shows=shows)
