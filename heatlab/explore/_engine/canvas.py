"""A figure that is laid out once, after which only its moving parts are drawn again."""

from collections.abc import Callable
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from ..._support.style import COLOUR, COLOURS, STYLE
from .palette import Palette

Verdict = tuple[str, str]  # A headline, and the figures behind it.
Draw = Callable[..., Verdict]  # Takes the controls' values and updates the moving parts.
Scene = Callable[[Figure], Draw]  # Lays out everything else.

WIDTH, HEIGHT = 840, 310  # On the page; the picture has twice as many pixels each way.
_LABELS = 0.798  # Inches, at the left of the first panel.

# Lines that share a panel differ by their dashes too, for a colour-blind reader.
EXPLICIT: dict[str, Any] = {"color": COLOUR["explicit"], "linestyle": "-"}
IMPLICIT: dict[str, Any] = {"color": COLOUR["implicit"], "linestyle": "--"}
CRANK_NICOLSON: dict[str, Any] = {"color": COLOUR["crank-nicolson"], "linestyle": "-."}
UNSTABLE: dict[str, Any] = {"color": COLOUR["unstable"], "linestyle": "--"}
INK: dict[str, Any] = {"color": "black", "linestyle": "-"}
AMBER: dict[str, Any] = {"color": COLOUR["hot"], "linestyle": "--"}
SKY: dict[str, Any] = {"color": COLOURS[5], "linestyle": "-."}
FAINT: dict[str, Any] = {"color": "#777777", "linestyle": ":", "linewidth": 1}
DOTS: dict[str, Any] = {"linestyle": "none", "marker": "o"}
HERE = DOTS | {"marker": "D", "markersize": 7, "color": "black", "clip_on": False, "zorder": 3}


class Canvas:
    """One scene, on a figure that pyplot knows nothing about."""

    def __init__(self, scene: Scene, width: int = WIDTH) -> None:
        style = STYLE | {"figure.constrained_layout.use": False, "font.size": 11.5}
        with matplotlib.style.context(["default", style]):
            self.figure = Figure(figsize=(width / 100, HEIGHT / 100), dpi=200)
            self.agg = FigureCanvasAgg(self.figure)
            self.draw = scene(self.figure)
            self.figure.draw_without_rendering()  # Makes the ticks while the style holds.
        self.moving = [
            artist
            for ax in self.figure.axes
            for artist in sorted(ax.get_children(), key=lambda artist: artist.zorder)
            if artist.get_animated()
        ]
        self.limits: list = []

    def picture(self) -> bytes:
        """The present state, as a PNG."""
        limits = [(ax.get_xlim(), ax.get_ylim()) for ax in self.figure.axes]
        if limits != self.limits:
            self.agg.draw()
            self.limits, self.background = limits, self.agg.copy_from_bbox(self.figure.bbox)
            self.palette = Palette(self.figure, np.asarray(self.agg.buffer_rgba()))
        self.agg.restore_region(self.background)
        for artist in self.moving:
            self.figure.draw_artist(artist)
        return self.palette.png(np.asarray(self.agg.buffer_rgba()))


def panels(figure: Figure, *settings: dict[str, Any]) -> list[Axes]:
    """Axes side by side, each set up by one dictionary, with room above for legends."""
    gap = 0.15 * len(settings)
    left = _LABELS / figure.get_figwidth()
    grid = figure.add_gridspec(
        1, len(settings), left=left, right=0.975, bottom=0.17, top=0.84, wspace=gap
    )
    return [figure.add_subplot(grid[i], **setting) for i, setting in enumerate(settings)]


def line(ax: Axes, label: str | None, style: dict[str, Any], **more: Any) -> Line2D:
    """An empty line that `draw` will move."""
    return ax.plot([], [], label=label, animated=True, **style | more)[0]


def show(moving: Line2D, x: Any, y: Any) -> None:
    """Move a line. Values far off the axes are pulled in, as Agg is slow to draw them."""
    assert moving.axes is not None
    low, high = moving.axes.get_ylim()
    floor = low / 100 if moving.axes.get_yscale() == "log" else low - 3 * (high - low)
    moving.set_data(np.atleast_1d(x), np.clip(np.atleast_1d(y), floor, high + 3 * (high - low)))


def legends(*axes: Axes, columns: int = 3) -> None:
    """Legends above the axes, where no curve can run into them."""
    for ax in axes:
        ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            borderaxespad=0.2,
            columnspacing=0.8,
            handlelength=1.9,
            handletextpad=0.5,
            labelspacing=0.2,
        )


def heat_map(
    ax: Axes, size: tuple[float, float], limits: tuple[float, float], label: str = "u"
) -> AxesImage:
    """An empty heat map of a plate, with its colour bar."""
    (width, height), (coldest, hottest) = size, limits
    image = ax.imshow(
        [[0]],
        origin="lower",
        interpolation="nearest",
        animated=True,
        vmin=coldest,
        vmax=hottest,
    )
    ax.set(xlim=(0, width), ylim=(0, height), xlabel="x", ylabel="y")
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, pad=0.08).ax.set_title(label)
    return image


def show_map(image: AxesImage, x: np.ndarray, y: np.ndarray, u: np.ndarray) -> None:
    """Give each node of u[i, j] the cell around it."""
    image.set_data(u.T)
    image.set_extent((-x[1] / 2, x[-1] + x[1] / 2, -y[1] / 2, y[-1] + y[1] / 2))
