"""The look that figures and explorers share."""

from typing import Any

from matplotlib.rcsetup import cycler

# Okabe and Ito's colours for colour-blind readers, each with a dash pattern of its own.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
DASHES: list[Any] = ["-", "--", "-.", ":", (0, (7, 2)), (0, (4, 1.2, 1, 1.2, 1, 1.2))]

# Each of these keeps its one meaning through the course.
COLOUR = {
    "explicit": COLOURS[0],
    "implicit": COLOURS[1],
    "crank-nicolson": COLOURS[2],
    "damped": "#00463A",
    "unstable": "#C2187A",
    "exact": "#6B6B6B",  # For its label; the curve itself is a wide, pale band.
    "hot": "#C98200",
    "cold": "#3B2A8C",
}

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

# On a phone 390 px wide, this type is still 10 px high. No default colour is a scheme's.
LARGE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=["black", COLOUR["hot"], COLOURS[5], COLOUR["cold"]]),
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "figure.figsize": (6.4, 3.6),
    "figure.titlesize": "medium",
    "figure.titleweight": "bold",
    "font.size": 13,
    "legend.fontsize": "medium",
    "legend.handlelength": 1.6,
    "lines.linewidth": 2,
    "lines.markersize": 6,
    "xtick.labelsize": 12,
    "ytick.labelsize": 12,
}
