"""Any number of steps at once: n steps multiply each sine mode by gⁿ (lesson 06)."""

import numpy as np
from scipy.fft import dst

from ._support import accept
from ._support.accuracy_warnings import warn_if_ringing
from ._support.clock import LAST_STEPS, WantedSnapshots
from ._support.run_setup import RunSetup, set_up_run
from ._support.snapshots import as_run
from ._support.stability import warn_if_unstable
from .problem import Rod, _obstacle_to_sines
from .result import Run
from .theory import eigenvalues


def closed_form(
    body: Rod,
    intervals: int,
    t_end: float,
    *,
    dt: float | None = None,
    r: float | None = None,
    cfl: float | None = None,
    scheme: str | float = "explicit",
    damped_start: bool = False,
    snapshots: WantedSnapshots = None,
    stop_above: float | None = None,
    allow_large: bool = False,
) -> Run:
    """What `solve` returns, at a cost that does not depend on the number of steps.

    Only for a rod with both ends at zero and no source.
    """
    _insist_on_cold_rod(body)
    setup = set_up_run(
        body,
        intervals,
        t_end,
        step_size={"dt": dt, "r": r, "cfl": cfl},
        scheme=scheme,
        damped_start=damped_start,
        snapshots=snapshots,
        stop_above=stop_above,
        allow_large=allow_large,
        marching=False,
    )
    clock, modes = setup.clock, _Modes(setup)
    steps, finished = clock.steps, True
    unstable = warn_if_unstable(setup)
    if unstable or stop_above is not None:
        first = modes.first_beyond_limits(0, clock.steps)
        if first is not None:
            # As the march does: keep a hot state, but not an overflowing one.
            overflows = not np.abs(modes.states([clock.time(first)])).max() < accept.CEILING
            steps, finished = first - 1 if overflows else first, False
    times = setup.snapshots.times(steps)
    if not finished:
        times = [t for t in times if t < clock.time(steps)] + [clock.time(steps)]
    run = as_run(setup, times, modes.states(times), steps, finished)
    full_steps, _ = clock.locate(clock.t_end)
    if not unstable and full_steps >= LAST_STEPS:
        last = range(full_steps - LAST_STEPS, full_steps + 1)
        warn_if_ringing(run, setup, modes.states([n * clock.dt for n in last]))
    return run


def _insist_on_cold_rod(body: Rod) -> None:
    if not isinstance(body, Rod):
        raise TypeError(f"closed_form needs a Rod, not a {type(body).__name__}. Use hl.solve.")
    if name := _obstacle_to_sines(body):
        raise ValueError(
            "closed_form needs both ends at Temperature(0) and no source, "
            f"but {name} is {getattr(body, name)!r}. Use hl.solve."
        )


def power(change: np.ndarray, n: int) -> np.ndarray:
    """(1 + change)ⁿ, accurate even where 1 + change rounds to 1, and never infinite."""
    size = np.exp(np.minimum(float(n) * _log_size(change), 400)) if n else np.ones_like(change)
    return np.where(change < -1, -size, size) if n % 2 else size


def _log_size(change: np.ndarray) -> np.ndarray:
    """ln |1 + change|."""
    with np.errstate(divide="ignore"):
        return np.log1p(np.where(change < -1, -2 - change, change))


class _Modes:
    """The initial state as a sum of sines, and what time does to each."""

    def __init__(self, setup: RunSetup) -> None:
        self.setup, self.clock = setup, setup.clock
        self.damped_steps = setup.damped_steps
        self.initial = setup.grid.initial_state
        intervals = len(self.initial) - 1
        self.start = dst(self.initial[1:-1], type=1) / intervals
        self.rates = setup.r / self.clock.dt * eigenvalues(intervals)

    def change(self, dt: float, damped: bool) -> np.ndarray:
        """g − 1 for one step of each mode."""
        z = dt * self.rates
        return (1 + z / 2) ** -2 - 1 if damped else -z / (1 + self.setup.theta * z)

    def amplitudes(self, t: float) -> np.ndarray:
        """The coefficient of each sine at time t."""
        n, rest = self.clock.locate(t)
        damped = min(n, self.damped_steps)
        result = self.start * power(self.change(self.clock.dt, damped=False), n - damped)
        if damped:
            result *= power(self.change(self.clock.dt, damped=True), damped)
        if rest:
            result *= 1 + self.change(rest, n < self.damped_steps)
        return result

    def states(self, times: list[float]) -> np.ndarray:
        """The sines summed at the nodes, a row for each time."""
        u = np.zeros((len(times), len(self.initial)))
        for row, t in zip(u, times):
            row[1:-1] = self.amplitudes(t)
        u[:, 1:-1] = dst(u[:, 1:-1], type=1, overwrite_x=True) / 2
        u[np.equal(times, 0)] = self.initial
        return u

    def first_beyond_limits(self, low: int, high: int) -> int | None:
        """The first state from `low` to `high` that is too hot or too large, by bisection."""
        if high - low < 8:
            states = self.states([self.clock.time(n) for n in range(low, high + 1)])
            hot = states.max(axis=1) > self.setup.stop_above
            beyond = hot | ~(np.abs(states).max(axis=1) < accept.CEILING)
            return low + int(beyond.argmax()) if beyond.any() else None
        steps_are_alike = low >= self.damped_steps and high < self.clock.steps
        if steps_are_alike and self._surely_within_limits(low, high):
            return None
        middle = (low + high) // 2
        first = self.first_beyond_limits(low, middle)
        return self.first_beyond_limits(middle + 1, high) if first is None else first

    def _surely_within_limits(self, low: int, high: int) -> bool:
        # Over the even steps, and over the odd, each mode follows an exponential. That strays
        # from its chord by at most (its size)·(the change in its logarithm)²/8.
        times = [self.clock.time(n) for n in (low, low + 1, high - 1, high)]
        largest = np.maximum(*(np.abs(self.amplitudes(t)) for t in (times[0], times[-1])))
        growth = float(high - low) * _log_size(self.change(self.clock.dt, damped=False))
        bulge = largest @ np.minimum(1, growth**2 / 8)
        hottest = max(0, self.states(times)[:, 1:-1].max() + bulge)
        return hottest <= self.setup.stop_above and largest.sum() < accept.CEILING
