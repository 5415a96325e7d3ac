"""Von Neumann's analysis of a step that a student has invented."""

import base64
import contextlib
import html
import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from heatlab._support.findings import NotAttempted, Problem
from heatlab._support.student_code import as_numbers, call
from heatlab.explore._engine.canvas import Canvas, Draw, legends, panels
from heatlab.explore._engine.shared import G_AXES, mark_stable_band

from .equations.equation import NEW, OLD, Equation, Term, value, written
from .equations.fitting import Basis, fit
from .equations.reading import EquationReader, moved

_SHAPE, _NODE = (21,), (10,)
_FINE_SHAPE = (91,)  # A second look, for a thin layer of other weights that 21 nodes miss.
_ENDS = "This leaves out the ends, which can tighten the limit."
_XI = np.r_[np.geomspace(1e-4, 0.1, 40), np.linspace(0.1, np.pi, 400)]


def analyse(step: Callable) -> "Analysis":
    """Read a linear `step(u, r)` or `step(u, r, left, right)` of up to five points."""
    for names in ["u", "r"], ["u", "r", "left", "right"]:
        try:
            inspect.signature(step).bind(*names)
        except TypeError:
            continue
        try:
            return Analysis(step, names)
        except (Problem, NotAttempted) as problem:
            raise ValueError(f"Cannot analyse this step. {problem}") from None
    raise ValueError("analyse needs a function of (u, r), or of (u, r, left, right).")


def _fit_middle(reader: EquationReader, bases: list[Basis], **fixed: float) -> Equation | None:
    """The narrowest equation that holds at the middle node."""
    samples, middle = reader.samples(**fixed), (reader.shape[0] // 2,)
    for new, old in (0, 2), (1, 1), (1, 2), (2, 2):  # How far it reaches, at each level.
        for basis in bases:
            terms = reader.around(NEW, middle, new) + reader.around(OLD, middle, old)
            if equation := fit(samples, terms, basis, Term(NEW, middle)):
                return equation
    return None


def _where_weights_differ(reader: EquationReader) -> str:
    """A node at which the middle one's equation fails, in words; or "" if there is none."""
    equation, (size,) = _fit_middle(reader, [[{}]], r=0.25), reader.shape
    if equation is None:
        return ""
    reach = max(abs(j - size // 2) for _, (j,) in equation)
    for j in range(reach + 1, size - reach - 1):  # The nodes whose stencils touch no end.
        shifted = {
            Term(level, moved(node, (j - size // 2,), reader.shape)): weight
            for (level, node), weight in equation.items()
        }
        if not reader.samples(r=0.25).obey(shifted):
            return f"node {j} of {size}"
    return ""


class Analysis:
    """A step's `equation`, its `amplification(xi, r)` and its largest stable r, `limit`."""

    def __init__(self, step: Callable, names: list[str]) -> None:
        self._step, self._reader = step, EquationReader(step, names, _SHAPE)
        self._at_one_r = cache(lambda r: _fit_middle(self._reader, [[{}]], r=r))
        usual = self._at_one_r(0.25)
        if usual is None:
            raise Problem(self._why_unreadable())
        self._insist_on_the_same_weights()
        self._for_any_r = _fit_middle(
            self._reader, [self._reader.linear, self._reader.quadratic]
        )
        try:  # A curve such as exp(−2r) can pass for a polynomial while r is small.
            if self._for_any_r and not self._reader.samples(r=7).obey(self._for_any_r):
                self._for_any_r = None
        except Problem:
            pass  # The step refuses a large r.
        shown = self._for_any_r or usual
        self.equation = written(shown, _SHAPE, _NODE)
        self.equation += "" if self._for_any_r else "   (at r = 0.25)"
        self.limit = self._find_limit()

    def amplification(self, xi: ArrayLike, r: ArrayLike) -> np.ndarray:
        """g(ξ): what one step multiplies exp(ijξ) by. It is complex if the step is lopsided."""
        if np.ndim(r):
            return np.real_if_close(np.vectorize(self.amplification, otypes=[complex])(xi, r))
        equation = self._for_any_r or self._at_one_r(float(r))  # type: ignore[arg-type]
        if equation is None:
            raise ValueError(f"Cannot analyse this step: at r = {r!s} it fits no equation.")
        sums: dict[str, Any] = {NEW: 0, OLD: 0}
        for (kind, (j,)), weight in equation.items():
            sums[kind] += value(weight, {"r": r}) * np.exp(1j * (j - _NODE[0]) * np.asarray(xi))
        with np.errstate(all="ignore"):
            return np.real_if_close(-sums[OLD] / sums[NEW], tol=1e-9)[()]

    def _insist_on_the_same_weights(self) -> None:
        """A wave keeps its shape, and so has a g, only if every node treats it alike."""
        place = _where_weights_differ(self._reader)
        with contextlib.suppress(Problem):  # The step may be written for one size of grid.
            place = place or _where_weights_differ(
                EquationReader(self._step, self._reader.names, _FINE_SHAPE)
            )
        if place:
            raise Problem(
                f"Its weights differ between nodes: {place} has others than the middle one. "
                "Von Neumann's method needs the same weights at every inner node."
            )

    def _why_unreadable(self) -> str:
        u, ends = np.cos(np.arange(21.0) ** 2), [0.0] * (len(self._reader.names) - 2)
        once, again, scaled = (
            as_numbers(call(self._step, k * u, 0.25, *ends), _SHAPE) for k in (1, 1, -2)
        )
        if not np.allclose(once, again):
            return "The same call gave two results (or NaN): it must depend on u and r alone."
        if not np.allclose(scaled, -2 * once):
            return "It is not linear: multiplying u by −2 does not multiply the result by −2."
        return "It reaches more than two nodes to a side, and five points are the most."

    def _find_limit(self) -> float:
        def stable(r: float) -> bool:
            room = 1e-10 if self._for_any_r else 1e-5
            return bool(np.abs(self.amplification(_XI, r)).max() <= 1 + room)

        low = 0.0
        for high in (
            np.geomspace(1e-4, 1e5, 37) if self._for_any_r else np.geomspace(0.01, 100, 9)
        ):
            if not stable(high):
                for _ in range(40 if low else 0):
                    middle = (low + high) / 2
                    low, high = (middle, high) if stable(middle) else (low, middle)
                return float(f"{low:.7g}")
            low = high
        return np.inf

    def _consistency(self) -> str:
        # A long wave should be multiplied by 1 − rξ², as in the heat equation.
        r, xi = np.array([0.1, 0.2]), 0.01
        uniform, wave = (np.array([self.amplification(k, each) for each in r]) for k in (0, xi))
        speed = (1 - wave.real) / (r * xi**2)
        if not np.allclose(uniform, 1, atol=1e-5):
            fault = f"at r = 0.1 a uniform rod is multiplied by {uniform[0]:.4g} at each step"
        elif not np.allclose(wave.imag, 0, atol=1e-5):
            fault = "it is lopsided, and carries heat along the rod"
        elif not np.allclose(speed, 1, atol=2e-3):
            fault = f"at r = 0.1 it spreads heat as if D were {speed[0]:.3g} times its value"
        else:
            return "It approximates the heat equation."
        return f"It does not approximate the heat equation: {fault}."

    def __repr__(self) -> str:
        stability = {0: "unstable for every small r", np.inf: "stable for every r"}.get(
            self.limit, f"stable up to r = {self.limit:.4g}"
        )
        return f"{self.equation}\n{self._consistency()}\nIt is {stability}. {_ENDS}"

    def _scene(self, figure: Figure) -> Draw:
        (ax,) = panels(figure, G_AXES)
        mark_stable_band(ax)
        edge = self.limit if 0 < self.limit < np.inf else 0
        for r in [0.4 * edge, edge, 1.2 * edge] if edge else [0.1, 0.5, 5]:
            g = self.amplification(_XI, r)
            name = "|g|, " if np.iscomplexobj(g) else ""
            ax.plot(_XI, np.abs(g) if name else g, label=f"{name}r = {r:.3g}")
        ax.set_ylim(-2, 2)
        legends(ax)
        return lambda: ("", "")

    def _repr_html_(self) -> str:
        picture = base64.b64encode(Canvas(self._scene).picture()).decode()
        return (
            f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'
            f'<img src="data:image/png;base64,{picture}" width="700" '
            'alt="g against ξ for three values of r, over the stable band from −1 to 1">'
        )
