"""Lesson 11: fit a bar's diffusivity and side loss by hand."""

import numpy as np
from matplotlib.figure import Figure

from ._engine import controls
from ._engine.canvas import AMBER, DOTS, INK, Draw, Verdict, legends, line, panels, show
from ._engine.widget import Explorer

# One harmonic fitted to sensors S1 to S5 of the recordings that the author of the repository
# Infinite-Improbability/phys305lab made. By period: amplitudes in K, lags behind S1 in rad.
_POSITIONS = np.array([12, 35, 70, 150, 310]) / 1000
_MEASURED = {
    1000: ([10.68, 9.42, 7.39, 4.71, 1.85], [0, 0.101, 0.304, 0.691, 1.506]),
    500: ([10.09, 8.56, 6.16, 3.34, 0.94], [0, 0.149, 0.443, 1.009, 2.184]),
}
_GOOD_FIT = 0.022  # A root-mean-square miss that only settings near the best fit achieve.


def copper(*, diffusivity: float = 8e-5, side_loss: float = 0) -> Explorer:
    """The model over measured amplitudes and lags. D is in m²/s, the side loss in 1/s."""
    return Explorer(
        _scene,
        {
            "D": controls.slider(
                "D", "diffusivity", diffusivity, np.arange(60, 161, 2) / 1e6, "m²/s"
            ),
            "loss": controls.slider(
                "side loss", "side_loss", side_loss, np.arange(31) / 1e4, "/s"
            ),
        },
        shows="Left: the wave's amplitude along the bar. Right: its lag. Points are measured.",
    )


def _scene(figure: Figure) -> Draw:
    along = {"xlabel": "x (mm)", "xlim": (0, 330)}
    left, right = panels(
        figure,
        {"ylabel": "ln(amplitude / 1 K)", "ylim": (-0.6, 2.8), **along},
        {"ylabel": "lag (rad)", "ylim": (-0.3, 2.6), **along},
    )
    fits = []
    for (period, (sizes, lags)), style, marker in zip(_MEASURED.items(), (INK, AMBER), "os"):
        for ax, values in (left, np.log(sizes)), (right, np.array(lags)):
            points = style | DOTS
            points["marker"] = marker
            ax.plot(1000 * _POSITIONS, values, label=f"P = {period} s", markersize=6, **points)
            fits.append((period, ax is left, values, line(ax, "model", style)))
    legends(left, right, columns=2)
    left.text(8, -0.5, "Measured by\nInfinite-Improbability/phys305lab", fontsize=8.5)

    def draw(D: float, loss: float) -> Verdict:
        misses: dict[bool, list] = {True: [], False: []}
        for period, is_amplitude, values, model in fits:
            k = np.sqrt((loss + 2j * np.pi / period) / D)
            slope = -k.real if is_amplitude else k.imag
            # The theory gives only the slope, so each line goes through its points' centre.
            fitted = values.mean() + slope * (_POSITIONS - _POSITIONS.mean())
            show(model, 1000 * _POSITIONS, fitted)
            misses[is_amplitude].extend(fitted - values)
        amplitude, lag = (np.sqrt(np.mean(np.square(misses[key]))) for key in (True, False))
        headline = {
            (True, True): "Both the amplitudes and the lags fit.",
            (True, False): "The amplitudes fit, but the lags do not.",
            (False, True): "The lags fit, but the amplitudes do not.",
            (False, False): "Neither the amplitudes nor the lags fit.",
        }[amplitude < _GOOD_FIT, lag < _GOOD_FIT]
        return headline, (
            f"D = {1e6 * D:.4g} mm²/s. Root-mean-square miss: {amplitude:.3f} in ln(amplitude) "
            f"and {lag:.3f} rad in lag. Below {_GOOD_FIT} counts as a fit."
        )

    return draw
