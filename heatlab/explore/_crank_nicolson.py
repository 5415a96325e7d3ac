"""Lesson 05: three schemes at long steps, and the mode that will not die."""

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from ..exact import solution
from ..plots import EXACT
from ..theory import amplification
from ._engine import controls
from ._engine.canvas import (
    CRANK_NICOLSON,
    DOTS,
    EXPLICIT,
    IMPLICIT,
    Draw,
    Verdict,
    legends,
    line,
    panels,
    show,
)
from ._engine.shared import final_state, mark_stable_band
from ._engine.widget import Explorer

_T_END = 0.2
_MOST_EXPLICIT_R = 0.45  # cfl = 0.9: the explicit run is kept stable, for comparison.
_STYLES = {"explicit": EXPLICIT, "implicit": IMPLICIT, "crank-nicolson": CRANK_NICOLSON}


def crank_nicolson(
    *, dt: float = 0.0075, dx: float = 0.01, damped_start: bool = False
) -> Explorer:
    """The two sines at t = 0.2 by three schemes, beside their g(ξ) and the exact factor."""
    steps = controls.ladder(1e-5, 0.05, rungs=(1, 1.5, 2, 3, 3.75, 5, 6, 7.5, 9))
    return Explorer(
        _scene,
        {
            "dt": controls.slider("Δt", "dt", dt, steps),
            "dx": controls.dx_slider(dx, (25, 50, 100, 200, 300)),
            "damped": widgets.Checkbox(
                bool(damped_start), description="damped start", style=controls.STYLE
            ),
        },
        shows="Left: three schemes over the exact solution. Right: their factors g.",
    )


def _scene(figure: Figure) -> Draw:
    left, right = panels(
        figure,
        {"xlabel": "x", "ylabel": f"1000 u at t = {_T_END}", "xlim": (0, 1), "ylim": (-5, 5)},
        {
            "xlabel": "wavenumber ξ",
            "ylabel": "g(ξ)",
            "xscale": "log",
            "xlim": (0.01, np.pi),
            "ylim": (-1.3, 1.15),
        },
    )
    mark_stable_band(right)
    x, xi = np.linspace(0, 1, 101), np.geomspace(0.01, np.pi, 150)
    left.plot(x, 1000 * solution("two sines", x, _T_END), label="exact", **EXACT)
    names = {scheme: scheme.replace("crank-n", "Crank–N") for scheme in _STYLES}
    profiles = {scheme: line(left, names[scheme], _STYLES[scheme]) for scheme in _STYLES}
    exact_factor = line(right, "exact, exp(−rξ²)", EXACT)
    factors = {scheme: line(right, None, style) for scheme, style in _STYLES.items()}
    present = line(
        right, "the two sines", CRANK_NICOLSON | DOTS, markersize=7, markeredgecolor="black"
    )
    legends(left, right, columns=2)

    def draw(dt: float, dx: float, damped: bool) -> Verdict:
        J = round(1 / dx)
        r, errors = dt * J**2, {}
        for scheme in _STYLES:
            own_dt = min(dt, _MOST_EXPLICIT_R / J**2) if scheme == "explicit" else dt
            damp = damped and scheme == "crank-nicolson"
            run, errors[scheme] = final_state("two sines", J, _T_END, own_dt, scheme, damp)
            show(profiles[scheme], run.x, 1000 * run.u[-1])
            show(factors[scheme], xi, amplification(xi, r, scheme))
        show(exact_factor, xi, np.exp(-r * xi**2))
        sines = np.array([2, 20]) * np.pi / J
        g = amplification(sines, r, "crank-nicolson")
        show(present, sines, g)
        wins = errors["crank-nicolson"] < errors["implicit"]
        return (
            f"Crank–Nicolson {'beats' if wins else 'loses to'} the implicit scheme. "
            f"It multiplies the fast sine by {g[1]:.3f} a step.",
            f"{controls.step_size(r)} Errors: "
            + ", ".join(f"{names[scheme]} {error:.2e}" for scheme, error in errors.items())
            + "."
            + (" The explicit run is held at cfl = 0.9." if r > _MOST_EXPLICIT_R else ""),
        )

    return draw
