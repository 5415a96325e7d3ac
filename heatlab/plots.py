"""The course's figure style, and its drawing of a stencil."""

from typing import Any

import matplotlib

from ._support import accept
from ._support.style import COLOUR, LARGE, STYLE

__all__ = ["COLOUR", "EXACT", "stencil", "use_style"]

EXACT: dict[str, Any] = {
    "color": "#C4C4C4",
    "linewidth": 5,
    "linestyle": "-",
    "zorder": 1.9,
    "solid_capstyle": "butt",
}


def use_style(*, large: bool = False) -> None:
    """Give later pyplot figures the course's look. Draw exact solutions with `**EXACT`.

    `large` suits a projector or a phone: bigger type, and solid lines to be labelled directly.
    """
    matplotlib.rcParams.update(STYLE | LARGE if large else STYLE)


def stencil(scheme: str | float = "explicit") -> None:
    """Draw which nodes one equation of a scheme ties together, with their weights."""
    from matplotlib import pyplot

    theta = accept.theta(scheme)
    named: dict[float, tuple[list, list]] = {
        0: (["r", "1 − 2r", "r"], [None, "1", None]),
        1: ([None, "1", None], ["−r", "1 + 2r", "−r"]),
        0.5: (["r/2", "1 − r", "r/2"], ["−r/2", "1 + r", "−r/2"]),
    }
    general = ["(1 − θ)r", "1 − 2(1 − θ)r", "(1 − θ)r"], ["−θr", "1 + 2θr", "−θr"]
    old, new = named.get(theta, general)
    _, ax = pyplot.subplots(figsize=(5.6, 2.3))
    ax.plot([0, 0], [0, 1], "k-")
    known = {"label": "known", "marker": "o", "color": "black"}
    unknown = {
        "label": "unknown",
        "marker": "s",
        "color": "black",
        "markerfacecolor": "white",
    }
    rows: list[tuple[int, list, dict, float]] = [
        (0, old, known, -0.33),
        (1, new, unknown, 0.33),
    ]
    for level, weights, style, text_offset in rows:
        nodes = {j: weight for j, weight in zip((-1, 0, 1), weights) if weight}
        ax.plot(list(nodes), [level] * len(nodes), "k-")
        ax.plot(list(nodes), [level] * len(nodes), linestyle="none", markersize=11, **style)
        for j, weight in nodes.items():
            ax.text(j, level + text_offset, weight, ha="center", va="center")
    ax.set_xticks([-1, 0, 1], ["j − 1", "j", "j + 1"])
    ax.set_yticks([0, 1], ["n", "n + 1"])
    ax.set(xlim=(-1.6, 1.6), ylim=(-0.6, 1.6), xlabel="node", ylabel="time level")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=1.2, reverse=True)
    pyplot.show()
