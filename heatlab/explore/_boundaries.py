"""Lesson 07: a 10 cm wall, and where its heat goes."""

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure
from scipy.integrate import trapezoid

from ..march import solve
from ..plots import EXACT
from ..problem import Boundary, Convection, Flux, Rod, Temperature
from ..result import Run
from ._engine import controls
from ._engine.canvas import AMBER, FAINT, INK, SKY, Draw, Verdict, legends, line, panels, show
from ._engine.shared import MATERIALS
from ._engine.widget import Explorer

_ENDS: dict[str, Boundary] = {
    "held at 20 °C": Temperature(20),
    "held at 100 °C": Temperature(100),
    "insulated": Flux(0),
    "heated, 20 kW/m²": Flux(20e3),
    "water at 20 °C": Convection(1000, 20),
}
_SOURCES = range(0, 200_001, 20_000)
_LENGTH, _START, _T_END, _DT = 0.1, 20.0, 3600, 5.0
_STEADY_SHARE = 0.01  # Of the largest flow of heat. Storing less than this counts as steady.
_NO_HEAT = 1e-6  # MJ/m² in a step. So that a wall in which nothing flows is steady too.


def boundaries(
    *,
    material: str = "steel",
    left: str = "heated, 20 kW/m²",
    right: str = "water at 20 °C",
    source: float = 4e4,
    t: float = 300,
) -> Explorer:
    """The profile in a wall that starts at 20 °C, beside its energy budget. SI units."""
    times = [*range(0, 60, 5), *range(60, 300, 20), *range(300, 1200, 50)]
    times += range(1200, _T_END + 1, 200)
    return Explorer(
        _scene,
        {
            "material": controls.menu("material", "material", material, MATERIALS),
            "left": controls.menu("left end", "left", left, _ENDS),
            "right": controls.menu("right end", "right", right, _ENDS),
            "source": controls.slider("source", "source", source, _SOURCES, "W/m³"),
            "t": controls.slider("time", "t", t, times, "s"),
        },
        shows="Left: the temperature across the wall. Right: the heat taken in and stored.",
    )


@lru_cache(maxsize=4)
def budget(material: str, left: str, right: str, source: float) -> tuple[Run, np.ndarray]:
    """A run, and rows of MJ/m² so far: stored, in at the left, at the right, by the source."""
    D, conductivity = MATERIALS[material]
    rod = Rod(_START, _LENGTH, D, conductivity, _ENDS[left], _ENDS[right], source or None)
    run = solve(rod, 100, _T_END, dt=_DT, scheme="implicit", snapshots="all")
    dx, capacity = run.x[1], conductivity / D
    rows = [capacity * trapezoid(run.u - _START, dx=dx)]
    for end, (edge, inner) in (rod.left, run.u.T[:2]), (rod.right, run.u.T[:-3:-1]):
        if isinstance(end, Temperature):  # What its half cell passes on, less what it makes.
            flux = conductivity * (edge - inner) / dx - source * dx / 2
        elif isinstance(end, Convection):
            flux = end.h * (end.ambient - edge)
        else:
            flux = np.full_like(edge, end.value)
        # An implicit step uses the flux at its end; a held end warms its half cell at once.
        rows.append((np.cumsum(flux) - flux[0]) * _DT + capacity * (edge[0] - _START) * dx / 2)
    return run, np.array([*rows, source * _LENGTH * run.t]) / 1e6


def _scene(figure: Figure) -> Draw:
    wall, account = panels(
        figure,
        {"xlabel": "x (cm)", "ylabel": "temperature (°C)", "xlim": (0, 100 * _LENGTH)},
        {"xlabel": "time (s)", "ylabel": "heat so far (MJ/m²)", "xlim": (0, _T_END)},
    )
    profile, last = line(wall, "now", INK), line(wall, f"at {_T_END} s", FAINT)
    styles = {"stored": EXACT, "in at the left": INK, "in at the right": AMBER, "source": SKY}
    curves = [line(account, label, style) for label, style in styles.items()]
    cursor = line(account, None, FAINT, color="black")
    legends(wall, account, columns=2)

    def draw(material: str, left: str, right: str, source: float, t: float) -> Verdict:
        run, heat = budget(material, left, right, source)
        k = round(t / _DT)
        # The axes suit the strongest source, so that they hold still while a slider moves.
        hottest, its_heat = budget(material, left, right, _SOURCES[-1])
        rise, most = hottest.u.max() - _START, np.abs(its_heat).max()
        wall.set_ylim(_START - rise / 20, _START + 1.05 * rise)
        account.set_ylim(-1.2 * most, 1.2 * most)
        show(profile, 100 * run.x, run.u[k])
        show(last, 100 * run.x, run.u[-1])
        for curve, row in zip(curves, heat):
            show(curve, run.t, row)
        show(cursor, [run.t[k]] * 2, account.get_ylim())
        storing, *flows = np.abs(heat[:, max(k, 1)] - heat[:, max(k, 1) - 1])
        steady = storing <= _STEADY_SHARE * max(flows) + _NO_HEAT
        stored, *taken = np.round(heat[:, k], 3) + 0.0
        return (
            "Steady: the wall stores no more heat." if steady else "Still warming up.",
            "In MJ/m²: {:g} in at the left, {:g} in at the right and {:g} from the source; "
            "{:g} stored. ".format(*taken, stored)
            + f"The ends are at {run.u[k, 0]:.1f} °C and {run.u[k, -1]:.1f} °C.",
        )

    return draw
