"""Lesson 08: does the reactor settle or ignite?"""

import numpy as np
from matplotlib.figure import Figure
from scipy.integrate import LSODA

from ..exact import reactor_centres, reactor_fold
from ._engine import controls
from ._engine.canvas import (
    AMBER,
    FAINT,
    HERE,
    INK,
    SKY,
    Draw,
    Verdict,
    legends,
    line,
    panels,
    show,
)
from ._engine.widget import Explorer

_T_END, _IGNITED, _TOP = 60, 10, 5
_SETTLED_RATE = 1e-5  # Slower than this, v hardly moves the last digit that is shown.
_HALF_INTERVALS = 200  # Near the fold, a coarser grid would shift the ignition time.
_GAMMAS = [
    *np.arange(2, 17) / 20, 0.82, 0.84, 0.86, 0.87, 0.875, 0.878, 0.879, 0.88, 0.885, 0.89,
    0.9, 0.95, 1, 1.1, 1.25, 1.5, 1.75, 2,
]  # fmt: skip


def reactor(*, gamma: float = 0.86, initial_heat: float = 0) -> Explorer:
    """The centre's history from v = initial_heat·cos(πx/2), beside the steady states."""
    return Explorer(
        _scene,
        {
            "gamma": controls.slider("γ", "gamma", gamma, _GAMMAS),
            "heat": controls.slider(
                "initial heat", "initial_heat", initial_heat, np.arange(46) / 10
            ),
        },
        shows="Left: the centre's temperature in time. Right: the steady states against γ.",
    )


def centre_history(gamma: float, heat: float) -> tuple[np.ndarray, np.ndarray, float]:
    """Times, centre values and the last rate of change, on half the reactor.

    The second difference is the course's, but SciPy picks the time steps: no single Δt is
    both quick through the long wait and accurate through the explosion.
    """
    J = _HALF_INTERVALS
    stencil = np.array([1.0, -2, 1]) * J**2

    def rate(t: float, v: np.ndarray) -> np.ndarray:
        result = np.correlate(v, stencil, "same") + gamma * np.exp(np.minimum(v, 50))
        result[0] += J**2 * v[1]  # The centre's other neighbour is the mirror image of v[1].
        return result

    start = heat * np.cos(np.pi / 2 * np.arange(J) / J)
    run = LSODA(rate, 0, start, _T_END, max_step=1, rtol=1e-6, atol=1e-6, lband=1, uband=1)
    history = [(0.0, heat)]
    while run.status == "running" and run.y[0] < _IGNITED:
        run.step()
        history.append((run.t, run.y[0]))
    t, centre = np.transpose(history)
    return t, centre, abs(centre[-1] - centre[-3]) / (t[-1] - t[-3])


def _scene(figure: Figure) -> Draw:
    left, right = panels(
        figure,
        {
            "xlabel": "time",
            "ylabel": "v at the centre",
            "xlim": (-1, _T_END),
            "ylim": (0, _TOP),
        },
        {"xlabel": "γ", "ylabel": "v at the centre", "xlim": (0, 2.05), "ylim": (0, _TOP)},
    )
    gamma_fold, v_fold = reactor_fold()
    branches = ("stable", SKY, 0, v_fold), ("unstable", AMBER, v_fold, _TOP)
    for label, style, lowest, highest in branches:
        v = np.linspace(lowest, highest, 100)
        right.plot(2 * np.arccosh(np.exp(v / 2)) ** 2 / np.exp(v), v, label=label, **style)
    right.axvline(gamma_fold, **FAINT)
    levels = [line(left, "stable", SKY), line(left, "unstable", AMBER)]
    history = line(left, "this run", INK, linewidth=2)
    path, end = line(right, "this run", INK, linewidth=2), line(right, None, HERE)
    legends(left, right)

    def draw(gamma: float, heat: float) -> Verdict:
        t, centre, last_rate = centre_history(gamma, heat)
        steady = reactor_centres(gamma) if gamma < gamma_fold else (np.nan, np.nan)
        for level, value in zip(levels, steady):
            show(level, [-1, _T_END], [value, value])
        show(history, t, centre)
        show(path, [gamma, gamma], [centre.min(), centre.max()])
        show(end, gamma, min(centre[-1], _TOP))
        theory = (
            f"γ = {gamma:g} is beyond the fold at {gamma_fold:.5f}: no steady state exists."
        )
        if gamma < gamma_fold:
            theory = "The steady centre values are {:.4f} (stable) and {:.4f}.".format(*steady)
        if centre[-1] >= _IGNITED:
            return f"Ignites at t = {t[-1]:.3g}.", theory
        if last_rate < _SETTLED_RATE:
            return f"Settles at v = {centre[-1]:.4f}.", theory
        return f"The run is too short to tell: at t = {_T_END}, v is still moving.", theory

    return draw
