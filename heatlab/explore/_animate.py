"""Play any run."""

import numpy as np
from matplotlib.figure import Figure

from .._support import accept
from .._support.style import COLOUR
from ..result import Run
from ._engine import controls
from ._engine.canvas import (
    FAINT,
    INK,
    Draw,
    Verdict,
    heat_map,
    legends,
    line,
    panels,
    show,
    show_map,
)
from ._engine.widget import Explorer

_WIDTH = 560  # It has one panel. Any wider, and a phone would make its type too small.
_SHEER = 1 / 4  # Of u's range. A larger step between two nodes is a jump, and not a slope.


def animate(
    run: Run, *, t: float | None = None, units: dict[str, str] | None = None
) -> Explorer:
    """A play button and a time slider for the states that a run kept.

    It opens at the time `t`, or else at a telling one. `units` labels the axes, as in
    {"x": "m", "t": "s", "u": "°C"}.
    """
    if not isinstance(run, Run):
        raise TypeError(f"animate needs what hl.solve returns, not a {type(run).__name__}.")
    unit = {
        accept.choice("units", key, ["x", "t", "u"]): str(u) for key, u in (units or {}).items()
    }
    x_unit, u_unit = (f" ({unit[key]})" if key in unit else "" for key in "xu")
    start, colour = _most_telling_frame(run), "black"
    low, high = float(run.u.min()), float(run.u.max())
    if run.cfl * (1 - 2 * accept.theta(run.scheme, on_plate=True)) > 1 and np.ptp(run.u[0]):
        colour = COLOUR["unstable"]
        start = 0
        room = np.ptp(run.u[0]) / 2  # An unstable run is worth seeing at its onset.
        low, high = max(low, run.u[0].min() - room), min(high, run.u[0].max() + room)
    if t is not None:
        start = int(np.abs(run.t - accept.number("t", t)).argmin())
    margin = 0.05 * (high - low) + 1e-9 * abs(high) or 1.0

    def scene(figure: Figure) -> Draw:
        if run.y is None:
            limits = {"xlim": (0, run.x[-1]), "ylim": (low - margin, high + margin)}
            (ax,) = panels(figure, {"xlabel": f"x{x_unit}", "ylabel": f"u{u_unit}", **limits})
            ax.plot(run.x, run.u[0], label=f"t = {run.t[0]:.4g}", **FAINT)
            for joint in run._joints:
                name = "joint" if joint == run._joints[0] else None
                ax.axvline(joint, color="black", linestyle="--", linewidth=0.8, label=name)
            profile = line(ax, "now", INK, color=colour)
            legends(ax)
        else:
            ax = figure.add_axes((0.15, 0.17, 0.7, 0.72))
            image = heat_map(
                ax, (run.x[-1], run.y[-1]), (low, max(high, low + margin)), f"u{u_unit}"
            )
            ax.set(xlabel=f"x{x_unit}", ylabel=f"y{x_unit}")

        def draw(k: int) -> Verdict:
            u = run.u[k]
            if run.y is None:
                show(profile, run.x, u)
            else:
                show_map(image, run.x, run.y, u)
            stopped = not run.finished and k == len(run.t) - 1
            return (
                f"t = {run.t[k]:.6g} {unit.get('t', '')}".strip()
                + (": the run stopped here." if stopped else ""),
                f"u runs from {np.min(u):.5g} to {np.max(u):.5g}.",
            )

        return draw

    stops = [
        (f"{controls.short(t)} {unit.get('t', '')}".strip(), k) for k, t in enumerate(run.t)
    ]
    time = controls.labelled("time", stops, start)
    return Explorer(
        scene, {"k": time}, play="k", shows="The temperature at the chosen time.", width=_WIDTH
    )


def _most_telling_frame(run: Run) -> int:
    """Where u varies most. But a jump at t = 0, as at a held surface, would always win that.

    So then we choose the frame by which u has made half of its change.
    """
    first, frames = run.u[0], run.u.reshape(len(run.t), -1)
    steepest = max(np.abs(np.diff(first, axis=axis)).max() for axis in range(first.ndim))
    if steepest <= _SHEER * np.ptp(first):
        return int(np.ptp(frames, axis=1).argmax())
    change = np.abs(frames - frames[0]).mean(axis=1)
    return int(np.argmax(change >= change.max() / 2))
