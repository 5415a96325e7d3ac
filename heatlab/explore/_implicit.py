"""Lesson 04: what a long implicit step saves, and what it costs."""

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ..exact import solution
from ..plots import EXACT
from ._engine import controls
from ._engine.canvas import EXPLICIT, HERE, IMPLICIT, Draw, Verdict, legends, line, panels, show
from ._engine.shared import final_state
from ._engine.widget import Explorer

_T_END = 0.1
_ACCURATE = 0.01  # Of the peak: the 1 % that the verdict speaks of.
_INTERVALS = 10, 25, 50, 100, 200
_STEPS = controls.ladder(1e-5, _T_END, rungs=(1, 1.25, 2, 2.5, 4, 5, 8))


def implicit(*, dt: float = 0.01, dx: float = 0.02) -> Explorer:
    """The parabola at t = 0.1 by both schemes, beside their errors for every Δt."""
    return Explorer(
        _scene,
        {
            "dt": controls.slider("Δt", "dt", dt, _STEPS),
            "dx": controls.dx_slider(dx, _INTERVALS),
        },
        shows="Left: both schemes over the exact solution. Right: their errors against Δt.",
    )


@lru_cache(maxsize=16)
def _error_curve(J: int, scheme: str) -> tuple[list[float], list[float]]:
    steps = [dt for dt in _STEPS if scheme == "implicit" or dt <= 0.5 / J**2]
    results = (final_state("parabola", J, _T_END, dt, scheme) for dt in steps)
    return steps, [error for _, error in results]


def _scene(figure: Figure) -> Draw:
    left, right = panels(
        figure,
        {
            "xlabel": "x",
            "ylabel": f"u at t = {_T_END}",
            "xlim": (0, 1),
            "ylim": (0, 0.14),
            "yticks": [0, 0.05, 0.1],
        },
        {
            "xlabel": "Δt",
            "ylabel": "largest error",
            "xscale": "log",
            "yscale": "log",
            "xlim": (8e-6, 0.13),
            "ylim": (1e-7, 0.1),
        },
    )
    x = np.linspace(0, 1, 101)
    left.plot(x, solution("parabola", x, _T_END), label="exact", **EXACT)
    explicit_u, implicit_u = line(left, "explicit", EXPLICIT), line(left, "implicit", IMPLICIT)
    explicit_errors = line(right, "explicit", EXPLICIT, marker=".")
    implicit_errors, here = line(right, "implicit", IMPLICIT), line(right, "your Δt", HERE)
    legends(left, right)

    def draw(dt: float, dx: float) -> Verdict:
        J = round(1 / dx)
        slow, slow_error = final_state("parabola", J, _T_END, min(dt, 0.5 / J**2), "explicit")
        run, error = final_state("parabola", J, _T_END, dt, "implicit")
        show(explicit_u, slow.x, slow.u[-1])
        show(implicit_u, run.x, run.u[-1])
        show(explicit_errors, *_error_curve(J, "explicit"))
        show(implicit_errors, *_error_curve(J, "implicit"))
        show(here, dt, error)
        share = error / solution("parabola", 0.5, _T_END)
        return (
            f"Stable, {'and' if share < _ACCURATE else 'but not'} accurate to 1 %: "
            f"the implicit error is {100 * share:.2g} % of the peak.",
            f"{controls.step_size(run.r)} Implicit: error {error:.2e}, steps {run.steps:,}. "
            f"Explicit, at cfl = {slow.cfl:.3g}: error {slow_error:.2e}, steps {slow.steps:,}.",
        )

    return draw
