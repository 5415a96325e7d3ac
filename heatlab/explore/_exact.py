"""Lesson 01: a sine series, and how its terms decay."""

import numpy as np
from matplotlib.figure import Figure

from .._support.accept import count
from ..exact import sine_coefficients, solution
from ..plots import EXACT
from ._engine import controls
from ._engine.canvas import AMBER, DOTS, FAINT, INK, Draw, Verdict, legends, line, panels, show
from ._engine.widget import Explorer

_MOST_MODES = 60
_ACCURATE = 0.01  # Of the peak: the 1 % that the verdict speaks of.


def exact(*, t: float = 0.001, modes: int = 5, initial: str = "square") -> Explorer:
    """The first terms of the series over the exact solution, beside the decaying spectrum."""
    return Explorer(
        _scene,
        {
            "t": controls.slider("time", "t", t, [0, *controls.ladder(1e-5, 0.5)]),
            "modes": controls.slider("modes", "modes", modes, range(1, _MOST_MODES + 1)),
            "initial": controls.state_menu(initial),
        },
        shows="Left: a partial sum over the exact solution. Right: the size of each mode.",
    )


def _scene(figure: Figure) -> Draw:
    left, right = panels(
        figure,
        {"xlabel": "x", "ylabel": "u", "xlim": (0, 1)},
        {
            "xlabel": "mode number k",
            "ylabel": "size of the mode",
            "yscale": "log",
            "xlim": (0, _MOST_MODES + 1),
            "ylim": (1e-6, 2),
        },
    )
    start, whole = line(left, "t = 0", FAINT), line(left, "exact", EXACT)
    partial = line(left, "modes kept", INK)
    at_start = line(right, "t = 0", FAINT | DOTS, markersize=1.5)
    kept = line(right, "kept", INK | DOTS)
    dropped = line(right, "left out", AMBER | DOTS, marker="x")
    cut_off = line(right, None, FAINT, color="black")
    legends(left, right)
    x, k = np.linspace(0, 1, 602), np.arange(1, _MOST_MODES + 1)

    def draw(t: float, modes: int, initial: str) -> Verdict:
        modes = count("modes", modes, least=1)
        u, cut = solution(initial, x, t), solution(initial, x, t, modes)
        left.set_ylim(controls.U_LIMITS[initial])
        show(start, x, solution(initial, x, 0))
        show(whole, x, u)
        show(partial, x, cut)
        b = np.abs(sine_coefficients(initial, _MOST_MODES))
        now = b * np.exp(-((k * np.pi) ** 2) * t)
        show(at_start, k, b)
        show(kept, k[:modes], now[:modes])
        show(dropped, k[modes:], now[modes:])
        show(cut_off, [modes + 0.5] * 2, right.get_ylim())
        miss = np.abs(cut - u).max()
        enough = "Enough modes" if miss < _ACCURATE * np.abs(u).max() else "Too few modes"
        return (
            f"{enough} for 1 % accuracy.",
            f"At t = {t:g}, the sum up to k = {modes} misses the solution by {miss:.2g}; "
            f"the solution's peak is {np.abs(u).max():.3g}.",
        )

    return draw
