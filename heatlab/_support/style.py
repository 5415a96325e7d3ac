"""The look that figures and explorers share."""

from typing import Any

from matplotlib.rcsetup import cycler

# Okabe and Ito's colours for colour-blind readers, each with a dash pattern of its own.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
DASHES: list[Any] = ["-", "--", "-.", ":", (0, (7, 2)), (0, (4, 1.2, 1, 1.2, 1, 1.2))]

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "figure.constrained_layout.use": True,
    "figure.dpi": 110,
    "figure.facecolor": "white",  # Not transparent, so that a dark theme cannot hide the ink.
    "figure.figsize": (7.5, 3.2),
    "grid.color": "#EBEBEB",
    "image.cmap": "inferno",
    "legend.fontsize": "small",
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "lines.markersize": 4,
}
