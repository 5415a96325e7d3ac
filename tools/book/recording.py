"""Run an explorer's own `draw` for every state of its controls, and keep what moves.

The book's script then needs no physics. It paints a stored background, and stored points on it.
A file holds one *sweep*: the states of the main slider, with the other controls at rest.
"""

import base64
import gzip
import hashlib
import itertools
import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import ipywidgets as widgets
import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from heatlab import StabilityWarning
from heatlab._support.files import write_whole
from heatlab.explore._engine.canvas import Canvas
from heatlab.explore._engine.widget import Explorer

from .pictures import light

LONGEST_SWEEP = 64  # A longer slider is cut into several files, so that the first is small.
_DASHES = {"--": "dashed", "-.": "dashdot", ":": "dotted"}
_PANEL_MARGIN = 3  # Pixels.

Sweep = tuple[int, ...]  # An index for each control. The main slider's counts its files.


def file_of(sweep: Sweep) -> str:
    """Not named .gz, which some servers would unpack on the way and others would not."""
    return f"{'-'.join(map(str, sweep))}.sweep"


class Control(NamedTuple):
    name: str  # The argument of `draw`.
    kind: str  # "slider", "menu" or "tick".
    label: str
    texts: list[str]
    values: list[Any]
    start: int

    @classmethod
    def of(cls, name: str, widget: Any) -> "Control":
        if isinstance(widget, widgets.Checkbox):
            return cls(
                name, "tick", widget.description, ["", ""], [False, True], int(widget.value)
            )
        if isinstance(widget, widgets.Dropdown):
            names = list(widget.options)
            return cls(name, "menu", widget.description, names, names, widget.index)
        texts, values = map(list, zip(*widget.options))
        return cls(name, "slider", widget.description, texts, values, widget.index)


class Recorder:
    """One explorer, on a figure of its own."""

    def __init__(self, explorer: Explorer) -> None:
        assert explorer._scene
        self.canvas = Canvas(explorer._scene, explorer._width)
        self.controls = [Control.of(name, each) for name, each in explorer._controls.items()]
        # Time, if there is one: a scene keeps its run while only the time changes.
        sliders = [k for k, control in enumerate(self.controls) if control.kind == "slider"]
        self.main = next(
            (k for k in sliders if self.controls[k].name in ("t", "k")), sliders[0]
        )
        self.plays = any(
            isinstance(each, widgets.Play) for each in explorer.children[0].children
        )
        self._shapes: dict[tuple, Any] = {}

    def sweeps(self) -> list[Sweep]:
        counts = [len(control.values) for control in self.controls]
        counts[self.main] = -(-counts[self.main] // LONGEST_SWEEP)
        return list(itertools.product(*map(range, counts)))

    def sweep_of(self, state: tuple[int, ...]) -> Sweep:
        return tuple(i // LONGEST_SWEEP if k == self.main else i for k, i in enumerate(state))

    def description(self) -> dict[str, Any]:
        """All that the script must know before it loads a sweep."""
        return {
            "size": self.canvas.agg.get_width_height(),
            "views": self._views(),
            "controls": [control._asdict() for control in self.controls],
            "main": self.main,
            "longestSweep": LONGEST_SWEEP,
            "plays": self.plays,
            "styles": [self._style(artist) for artist in self.canvas.moving],
        }

    def write(self, sweep: Sweep, folder: Path) -> None:
        """A shape that several states share is stored once, and they hold its number."""
        shapes: dict[str, int] = {}
        states = []
        self._shapes.clear()
        for values in self._values_in(sweep):
            with warnings.catch_warnings(action="ignore", category=StabilityWarning):
                verdict = self.canvas.draw(**values)
            background = self._background(folder)
            drawn = [self._shape(artist, background) for artist in self.canvas.moving]
            numbers = [shapes.setdefault(shape, len(shapes)) for shape in drawn]
            states.append([background, *verdict, numbers])
        text = f'{{"shapes":[{",".join(shapes)}],"states":{json.dumps(states)}}}'
        write_whole(folder / file_of(sweep), gzip.compress(text.encode(), 6, mtime=0))

    def _values_in(self, sweep: Sweep) -> Iterator[dict[str, Any]]:
        main, first = self.controls[self.main], sweep[self.main] * LONGEST_SWEEP
        at_rest = {control.name: control.values[i] for control, i in zip(self.controls, sweep)}
        for value in main.values[first : first + LONGEST_SWEEP]:
            yield at_rest | {main.name: value}

    def _background(self, folder: Path) -> str:
        """The name of the picture without its moving parts: one for each set of limits."""
        figure = self.canvas.figure
        limits = b"".join(ax.viewLim.get_points().tobytes() for ax in figure.axes)
        name = f"{hashlib.sha256(limits).hexdigest()[:8]}.webp"
        if not (folder / name).exists():
            self.canvas.agg.draw()
            pixels = np.asarray(self.canvas.agg.buffer_rgba())
            write_whole(folder / name, light(Image.fromarray(pixels)))
        return name

    def _shape(self, artist: Any, background: str) -> str:
        """An artist's present form, as JSON."""
        if isinstance(artist, AxesImage):
            return json.dumps(self._map(artist))
        x, y = artist.get_data()
        key = artist, background, np.asarray(x).tobytes(), np.asarray(y).tobytes()
        if key not in self._shapes:
            self._shapes[key] = str(self._points(artist).tolist()).replace(" ", "")
        return self._shapes[key]

    def _points(self, line: Line2D) -> np.ndarray:
        """x, y, x, y, … in whole pixels, each as its difference from the point before."""
        assert line.axes
        points = line.axes.transData.transform(np.column_stack(line.get_data()))
        points = points[np.isfinite(points).all(axis=1)]
        if len(points) > 2 and not _has_markers(line):  # Leave out points that bend it unseen.
            outline = Outline(points)
            outline.should_simplify = True
            outline = outline.cleaned(simplify=True)
            points = np.asarray(outline.vertices)[outline.codes != Outline.STOP]
        pixels = np.round(self._on_page(points)).astype(int)
        return np.diff(pixels, axis=0, prepend=0).ravel()

    def _map(self, image: AxesImage) -> dict[str, Any]:
        """A heat map: where it lies, and each node's shade (0 to 255), the top row first."""
        assert image.axes
        left, right, bottom, top = image.get_extent()
        corners = image.axes.transData.transform([(left, top), (right, bottom)])
        low, high = image.get_clim()
        values = np.asarray(image.get_array())[::-1]
        shades = np.clip(256 * (values - low) / (high - low), 0, 255).astype(np.uint8)
        return {
            "corners": self._on_page(corners).round(1).ravel().tolist(),
            "columns": shades.shape[1],
            "shades": base64.b64encode(shades.tobytes()).decode(),
        }

    def _on_page(self, points: np.ndarray) -> np.ndarray:
        """Matplotlib counts pixels upwards, and a canvas downwards."""
        return points * (1, -1) + (0, self.canvas.figure.bbox.height)

    def _style(self, artist: Any) -> dict[str, Any]:
        box = artist.axes.bbox if artist.get_clip_on() else self.canvas.figure.bbox
        clip = self._on_page(np.array([(box.x0, box.y1), (box.x1, box.y0)])).round().ravel()
        if isinstance(artist, AxesImage):
            colours = artist.get_cmap()(np.arange(256), bytes=True)
            return {
                "clip": clip.tolist(),
                "colours": base64.b64encode(colours.tobytes()).decode(),
            }
        per_point = self.canvas.figure.dpi / 72
        style: dict[str, Any] = {"clip": clip.tolist()}
        if artist.get_linestyle() != "None":
            style["line"] = _stroke(artist, per_point)
        if _has_markers(artist):
            style["marker"] = _marker(artist, per_point)
        return style

    def _views(self) -> list[list[tuple[int, int]]]:
        """What a phone shows at one time: one panel, or the outer two if there are three."""
        axes = {artist.axes for artist in self.canvas.moving}
        panels = sorted(self._panel(ax) for ax in axes if isinstance(ax, Axes))
        if len(panels) == 3:
            return [panels[::2], panels[1:2]]
        return [[panel] for panel in panels]

    def _panel(self, ax: Axes) -> tuple[int, int]:
        """Where it begins and ends. Its tight box would take in any line drawn outside it."""
        bars = [image.colorbar.ax for image in ax.images if image.colorbar]
        parts = [
            part
            for each in (ax, *bars)
            for part in (each.patch, each.xaxis, each.yaxis, each.get_legend())
        ]
        box = Bbox.union([found for part in parts if part and (found := part.get_tightbbox())])
        width, _ = self.canvas.agg.get_width_height()
        return max(0, int(box.x0) - _PANEL_MARGIN), min(width, int(box.x1) + _PANEL_MARGIN)


def _has_markers(line: Line2D) -> bool:
    return line.get_marker() not in ("None", "none", "") and line.get_markevery() != []


def _stroke(line: Line2D, per_point: float) -> dict[str, Any]:
    width, dashes = per_point * line.get_linewidth(), _DASHES.get(str(line.get_linestyle()))
    pattern = matplotlib.rcParamsDefault[f"lines.{dashes}_pattern"] if dashes else []  # type: ignore[index]
    cap = line.get_dash_capstyle() if dashes else line.get_solid_capstyle()
    return {
        "colour": to_hex(line.get_color()),
        "width": round(width, 2),
        "dashes": [round(width * length, 2) for length in pattern],
        "cap": "square" if cap == "projecting" else cap,
    }


def _marker(line: Line2D, per_point: float) -> dict[str, Any]:
    """Its outline is an SVG path around (0, 0)."""
    marker, size = MarkerStyle(line.get_marker()), per_point * line.get_markersize()
    outline = marker.get_path().transformed(
        marker.get_transform() + Affine2D().scale(size, -size)
    )
    letters = {Outline.MOVETO: "M", Outline.LINETO: "L", Outline.CURVE4: "C"}
    path = " ".join(
        "Z"
        if code == Outline.CLOSEPOLY
        else letters[code] + " ".join(f"{v:.2f}" for v in points)
        for points, code in outline.iter_segments(simplify=False)
    )
    face = line.get_markerfacecolor()
    return {
        "path": path,
        "fill": to_hex(face) if marker.is_filled() and face != "none" else None,
        "edge": to_hex(line.get_markeredgecolor()),
        "width": round(per_point * line.get_markeredgewidth(), 2),
    }
