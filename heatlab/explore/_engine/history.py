"""What lessons 02 and 03 share: a stored explicit run, by our scheme or by the student's."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..._support import student_code
from ..._support.accept import CEILING
from ..._support.findings import NotAttempted, Problem
from ...exact import STATES, solution
from ...plots import EXACT
from ...problem import Rod
from ...sine_transform import closed_form
from . import controls
from .canvas import EXPLICIT, FAINT, line, show

PROFILE_AXES = {"xlabel": "x", "ylabel": "u", "xlim": (0, 1)}
_INTERVALS = 25, 50, 100, 200
_MOST_UPDATES = 400_000  # Nodes times steps, for a student's function: it may be a slow loop.


def history_controls(dt: float, dx: float, t: float, initial: str) -> dict[str, Any]:
    """Δt, Δx, time and the initial state."""
    return {
        "dt": controls.dt_slider(dt, [0.5 / J**2 for J in _INTERVALS]),
        "dx": controls.dx_slider(dx, _INTERVALS),
        "t": controls.slider("time", "t", t, [0, *controls.ladder(1e-4, 0.2)]),
        "initial": controls.state_menu(initial),
    }


class Profile:
    """The panel that shows the scheme over the exact solution."""

    def __init__(self, ax: Axes, times: list[float], step: Callable | None) -> None:
        if step is not None and not callable(step):
            raise TypeError(f"step must be a function of (u, r), not {step!r}.")
        self.ax, self.times, self.step = ax, times, step
        self.start, self.exact = line(ax, "t = 0", FAINT), line(ax, "exact", EXACT)
        self.scheme = line(
            ax, "your step" if step else "scheme", EXPLICIT, linewidth=1, marker="."
        )
        self.history = lru_cache(maxsize=1)(self._history)

    def draw(self, dt: float, J: int, t: float, initial: str) -> tuple[np.ndarray, str, str]:
        """Show the whole step nearest to t. Return its error, its story and any trouble."""
        states, trouble = self.history(dt, J, initial)
        n = max(n for n in states if n <= round(t / dt))
        x, fine = np.arange(J + 1) / J, np.linspace(0, 1, 302)
        self.ax.set_ylim(controls.U_LIMITS[initial])
        show(self.start, fine, solution(initial, fine, 0))
        show(self.exact, fine, solution(initial, fine, n * dt))
        show(self.scheme, x, states[n])
        error = np.abs(states[n] - solution(initial, x, n * dt))
        story = f"Step {n:,}, t = {n * dt:.3g}: the largest error is {error.max():.3g}."
        if n < round(t / dt) and not trouble:
            too_long = np.abs(states[n]).max() < 1e50 and self.step
            story += " Your function is run no further." if too_long else " Then it overflows."
        return error, f"{controls.step_size(dt * J**2)} {story}", trouble

    def _history(self, dt: float, J: int, initial: str) -> tuple[dict[int, np.ndarray], str]:
        """The state after each number of steps that the time slider can ask for."""
        wanted = {0, 1, *(round(t / dt) for t in self.times)}
        if self.step is None:
            times = [n * dt for n in wanted]
            run = closed_form(Rod(STATES[initial]), J, max(times), dt=dt, snapshots=times)
            return {round(t / dt): u for t, u in zip(run.t, run.u)}, ""
        u = STATES[initial](np.arange(J + 1) / J)
        u[[0, -1]] = 0
        states, trouble, done = {0: u}, "", 0
        try:
            while done < min(max(wanted), _MOST_UPDATES // J):
                returned = student_code.call(self.step, u.copy(), dt * J**2)
                new = student_code.as_numbers(returned, u.shape)
                if not np.abs(new).max() < CEILING:
                    break
                u, done = new, done + 1
                if done in wanted:
                    states[done] = u
        except (Problem, NotAttempted) as problem:
            trouble = str(problem)
        ours = closed_form(Rod(STATES[initial]), J, dt, dt=dt).u[-1]
        if not trouble and not np.allclose(states.get(1, np.nan), ours, atol=1e-9):
            trouble = "Its first step differs from the explicit scheme's. hl.check can help."
        return states | {done: u}, trouble
