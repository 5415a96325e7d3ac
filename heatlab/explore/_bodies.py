"""Lesson 12: when is one temperature enough?"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ..march import solve
from ..problem import Body, Convection, Cylinder, Flux, Rod, Sphere
from ._engine import controls
from ._engine.canvas import AMBER, HERE, INK, Draw, Verdict, legends, line, panels, show
from ._engine.widget import Explorer

_SURFACE_PER_VOLUME = {"slab": 1, "cylinder": 2, "sphere": 3}
_CLOSE_ENOUGH = 0.05  # Of the initial difference in temperature: the usual 5 % rule.


def bodies(*, shape: str = "sphere", biot: float = 1, t: float = 0.2) -> Explorer:
    """A body at u = 1 cools in a fluid at 0. Lengths are in R, and times in R²/D."""
    return Explorer(
        _scene,
        {
            "shape": controls.menu("shape", "shape", shape, _SURFACE_PER_VOLUME),
            "biot": controls.slider(
                "Biot number", "biot", biot, controls.ladder(0.02, 100, (1, 2, 5))
            ),
            "t": controls.slider("time", "t", t, controls.ladder(0.002, 100)),
        },
        shows="Left: the temperature along the radius. Right: the centre's history.",
    )


@lru_cache(maxsize=2)
def cooling(shape: str, biot: float) -> tuple[np.ndarray, np.ndarray]:
    """Times and states. Each decade of time takes steps ten times as long as the last."""
    fluid = Convection(biot, 0)
    body: Body = Rod(1, left=Flux(0), right=fluid)
    if shape != "slab":
        body = (Sphere if shape == "sphere" else Cylinder)(1, surface=fluid)
    times, states, now = [], [], 0.0
    for until in 10.0 ** np.arange(-3, 3):
        run = solve(body, 50, until - now, dt=until / 100, scheme=0.5, damped_start=True)
        times.append(now + run.t[1:])
        states.append(run.u[1:])
        body, now = replace(body, initial=run.u[-1]), until
    return np.concatenate(times), np.concatenate(states)


def _scene(figure: Figure) -> Draw:
    u_axis = {"ylabel": "u", "ylim": (-0.05, 1.05)}
    left, right = panels(
        figure,
        {"xlabel": "x / R, from the centre", "xlim": (0, 1), **u_axis},
        {"xlabel": "time, Dt/R²", "xscale": "log", "xlim": (1e-3, 100), **u_axis},
    )
    profile, level = line(left, "computed", INK), line(left, "lumped", AMBER)
    centre, lumped = line(right, "centre", INK), line(right, "lumped", AMBER)
    here = line(right, None, HERE)
    legends(left, right)

    def draw(shape: str, biot: float, t: float) -> Verdict:
        times, states = cooling(shape, biot)
        k = np.abs(times - t).argmin()
        estimate = np.exp(-_SURFACE_PER_VOLUME[shape] * biot * times)
        show(profile, np.linspace(0, 1, 51), states[k])
        show(level, [0, 1], estimate[[k, k]])
        show(centre, times, states[:, 0])
        show(lumped, times, estimate)
        show(here, times[k], states[k, 0])
        worst = np.abs(states - estimate[:, None]).max()
        return (
            "One temperature will do."
            if worst < _CLOSE_ENOUGH
            else "One temperature will not do.",
            f"The centre is at {abs(states[k, 0]):.3f}, the surface at {abs(states[k, -1]):.3f}"
            f" and the lumped estimate at {estimate[k]:.3f}. "
            f"At its worst, that is off by {worst:.2f}.",
        )

    return draw
