"""The widget behind every explorer: controls above, then the picture, then the verdict."""

import base64
import gc
import html
import warnings
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
from IPython import get_ipython
from traitlets import Unicode

from ..._support.stability import StabilityWarning
from .canvas import HEIGHT, WIDTH, Canvas, Scene

# A canvas is some 15 MB, so only the last few used are kept; the others are built again.
_canvas_for = lru_cache(maxsize=3)(Canvas)
# On a small laptop the picture shrinks, so that the verdict stays in view with it.
_PICTURE_LAYOUT = {
    "width": "100%", "height": "auto", "max_height": "35vh", "object_fit": "contain",
    "margin": "0",
}  # fmt: skip
_by_cell: dict[str, tuple[str, list["Explorer"]]] = {}


class _Picture(widgets.Image):
    """An image whose tooltip is its text alternative."""

    description = Unicode("").tag(sync=True)  # The browser fails on a tooltip without one.


class Explorer(widgets.VBox):
    """Draw a scene again whenever a control moves. `play` names a slider to animate."""

    def __init__(
        self,
        scene: Scene,
        controls: dict[str, Any],
        *,
        shows: str,
        play: str | None = None,
        width: int = WIDTH,
    ) -> None:
        # A function of its own, since the cache must tell this explorer from its twins.
        self._scene: Scene | None = lambda figure: scene(figure)
        self._controls, self._shows, self._width = controls, shows, width
        self._picture = _Picture(
            format="png",
            width=width,
            height=HEIGHT,
            tooltip=shows,
            layout=_PICTURE_LAYOUT,
        )
        self._verdict = widgets.HTML(layout={"height": "7.2em", "overflow": "auto"})
        row = list(controls.values())
        if play:
            row.append(_play_button(controls[play]))
        super().__init__(
            [widgets.Box(row, layout={"flex_flow": "row wrap"}), self._picture, self._verdict],
            layout={"max_width": f"{width}px"},
        )
        self._redraw()
        for control in controls.values():
            control.observe(self._redraw, "value")
        _replace_those_of_last_run(self)

    def _redraw(self, change: Any = None) -> None:
        canvas = _canvas_for(self._scene, self._width)
        values = {name: control.value for name, control in self._controls.items()}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", StabilityWarning)  # The verdict says it instead.
            self._words = headline, details = canvas.draw(**values)
        self._picture.value = canvas.picture()
        self._verdict.value = (
            '<div role="status" style="line-height: 1.35; white-space: pre-wrap">'
            f"<b>{html.escape(headline)}</b>\n{html.escape(details)}</div>"
        )

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and its picture for readers who have no kernel."""
        return super()._repr_mimebundle_(**options) | {
            "image/png": base64.b64encode(self._picture.value).decode(),
            "text/plain": " ".join([self._shows, *self._words]),
        }

    def close(self) -> None:
        """Close every part too: ipywidgets keeps a widget for as long as it is open."""
        for child in self.children:
            _close_all(child)
        self._scene, self._controls = None, {}
        self.layout.close()
        super().close()


def _play_button(slider: widgets.SelectionSlider) -> widgets.Play:
    play = widgets.Play(
        value=slider.index,
        max=len(slider.options) - 1,
        interval=100,
        tooltip="Play, stop, repeat",
    )
    widgets.link((slider, "index"), (play, "value"))
    return play


def _close_all(widget: widgets.Widget) -> None:
    for part in *getattr(widget, "children", ()), getattr(widget, "style", None):
        if part is not None:
            _close_all(part)
    if isinstance(widget, widgets.DOMWidget):
        widget.layout.close()
    widget.close()


def _replace_those_of_last_run(explorer: Explorer) -> None:
    """Running a cell again wipes its explorers from the page; free their memory as well."""
    kernel = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent() if hasattr(kernel, "get_parent") else {}  # type: ignore[union-attr]
    if cell := request.get("metadata", {}).get("cellId"):
        run = request["header"]["msg_id"]
        last_run, explorers = _by_cell.get(cell, (run, []))
        if last_run != run:
            while explorers:
                explorers.pop().close()
            gc.collect()  # An old figure is a tangle of cycles that Python is slow to notice.
        _by_cell[cell] = run, [*explorers, explorer]
