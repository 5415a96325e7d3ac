"""A look at a whole recording."""

import math

import numpy as np
from matplotlib import pyplot

_MOST_IN_TWO_COLUMNS = 8  # More panels than this would run off the screen.
_LONGEST_TITLE = 40  # Characters: about the width of a panel.


def draw_traces(t: np.ndarray, names: list[str], values: np.ndarray) -> None:
    """A panel for each column, so that a counter or an overload cannot flatten the others."""
    across = min(len(names), 2 if len(names) <= _MOST_IN_TWO_COLUMNS else 4)
    down = math.ceil(len(names) / across)
    figure, axes = pyplot.subplots(
        down,
        across,
        figsize=(7.5, 0.6 + 1.25 * down),
        sharex=True,
        squeeze=False,
        layout="constrained",
    )
    for ax, name, column in zip(axes.flat, names, values.T):
        ax.plot(t, column, linewidth=0.8)
        title = name[:_LONGEST_TITLE]
        ax.set_title(title, fontsize="small", parse_math=False)  # A user's $ stays a $.
    for k in range(len(names), axes.size):
        axes.flat[k].remove()
        axes.flat[k - across].tick_params(labelbottom=True)
    figure.supxlabel("time (s)", fontsize="medium")
    pyplot.show()
