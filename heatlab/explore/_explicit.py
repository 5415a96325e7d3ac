"""Lesson 02: the explicit scheme and its error."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure

from ._engine.canvas import INK, Draw, Verdict, legends, line, panels, show
from ._engine.controls import values_of
from ._engine.history import PROFILE_AXES, Profile, history_controls
from ._engine.shared import ROUNDING
from ._engine.widget import Explorer


def explicit(
    *,
    dt: float = 1.8e-4,
    dx: float = 0.02,
    t: float = 0.02,
    initial: str = "parabola",
    step: Callable | None = None,
) -> Explorer:
    """The scheme over the exact solution, beside its error. `step(u, r)` may be your own."""
    controls = history_controls(dt, dx, t, initial)
    times = values_of(controls["t"])

    def scene(figure: Figure) -> Draw:
        left, right = panels(
            figure,
            PROFILE_AXES,
            PROFILE_AXES | {"ylabel": "error", "yscale": "log", "ylim": (1e-9, 1)},
        )
        profile = Profile(left, times, step)
        errors = line(right, "|scheme − exact|", INK, linestyle="-", linewidth=1, marker=".")
        legends(left, right)

        def draw(dt: float, dx: float, t: float, initial: str) -> Verdict:
            J = round(1 / dx)
            error, story, trouble = profile.draw(dt, J, t, initial)
            show(errors, np.arange(1, J) / J, error[1:-1])
            if trouble:
                return "Look at your step function.", trouble
            if 2 * dt * J**2 > 1 + ROUNDING:
                return "Past cfl = 1 the scheme is unstable: lesson 03 says why.", story
            return "Stable: cfl is at most 1.", story

        return draw

    shows = "Left: the explicit scheme over the exact solution. Right: its error."
    return Explorer(scene, controls, shows=shows)
