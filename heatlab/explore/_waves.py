"""Lesson 09: the thermal wave that remains once the start is forgotten."""

import numpy as np
from matplotlib.figure import Figure

from ..exact import wave
from ._engine import controls
from ._engine.canvas import (
    AMBER,
    DOTS,
    FAINT,
    INK,
    SKY,
    Draw,
    Verdict,
    legends,
    line,
    panels,
    show,
)
from ._engine.shared import MATERIALS
from ._engine.widget import Explorer

_LENGTH, _FLUX_AMPLITUDE = 0.5, 12.5e3
_ENDLESS = 3  # In depths δ. Over this length a wave fades to 5 %, and its echo is lost.
_SENSORS = {0: INK | {"marker": "o"}, 10: AMBER | {"marker": "s"}, 20: SKY | {"marker": "^"}}


def waves(*, period: float = 400, material: str = "copper", t: float = 0.25) -> Explorer:
    """The wave in a 50 cm bar, beside three sensors' traces. `t` counts periods."""
    return Explorer(
        _scene,
        {
            "period": controls.slider(
                "period", "period", period, controls.ladder(20, 2e4), "s"
            ),
            "material": controls.menu("material", "material", material, MATERIALS),
            "t": controls.slider("time", "t", t, np.arange(41) / 20, "periods"),
        },
        play="t",
        shows="Left: the wave inside its envelope. Right: what three sensors record.",
    )


def _scene(figure: Figure) -> Draw:
    common = {"ylabel": "scaled wave", "ylim": (-1.1, 1.1)}
    left, right = panels(
        figure,
        {"xlabel": "x (cm)", "xlim": (-1, 100 * _LENGTH), **common},
        {"xlabel": "time (periods)", "xlim": (0, 2), **common},
    )
    profile, envelope = line(left, "wave", INK), line(left, "envelope", FAINT)
    traces = [line(right, f"{cm} cm", s, markevery=[]) for cm, s in _SENSORS.items()]
    dots = [
        [line(ax, None, DOTS | s, linestyle="none", markersize=7) for s in _SENSORS.values()]
        for ax in (left, right)
    ]
    legends(left, right)
    x, cycles = _LENGTH * np.linspace(0, 1, 250) ** 2, np.linspace(0, 2, 120)
    sensors = np.array(list(_SENSORS)) / 100

    def draw(period: float, material: str, t: float) -> Verdict:
        D, conductivity = MATERIALS[material]
        along, at = (
            wave(p, length=_LENGTH, diffusivity=D, period=period) for p in (x, sensors)
        )
        size, turn = abs(at[0]), np.exp(2j * np.pi * t)
        show(profile, 100 * x, (along * turn).real / size)
        show(envelope, 100 * np.r_[x, x[::-1]], np.r_[abs(along), -abs(along[::-1])] / size)
        for cm, w, trace, on_bar, on_trace in zip(_SENSORS, at / size, traces, *dots):
            show(trace, cycles, (w * np.exp(2j * np.pi * cycles)).real)
            show(on_bar, cm, (w * turn).real)
            show(on_trace, t, (w * turn).real)
        depth = np.sqrt(D * period / np.pi)
        ending = (
            "the bar might as well be endless"
            if depth < _LENGTH / _ENDLESS
            else "it feels the far end"
        )
        return (
            f"The wave fades over δ = {100 * depth:.3g} cm: {ending}.",
            f"Under a flux that swings by ±12.5 kW/m², the heated end swings by "
            f"±{size * _FLUX_AMPLITUDE / conductivity:.3g} K. "
            f"The sensor at 10 cm sees {100 * abs(at[1]) / size:.1f} % of that.",
        )

    return draw
