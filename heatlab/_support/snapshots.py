"""Follow the time loop of `march.py`: keep its snapshots, and end it early if need be.

That loop is a generator. It takes a step only when `_Keeper` asks for the next state.
"""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from ..result import Run
from ..schemes import Step
from .accept import CEILING
from .clock import LAST_STEPS
from .nonlinear import NoSolution
from .progress import pauses
from .run_setup import RunSetup
from .stability import StabilityWarning
from .warning import warn

March = Callable[[], Iterator[np.ndarray]]  # Starts the loop afresh: u⁰, u¹, u², …
MakeStep = Callable[[float, bool], Step]  # (dt, damped) -> the step


def keep_snapshots(
    march: March, setup: RunSetup, make_step: MakeStep, unstable: bool
) -> tuple[Run, np.ndarray]:
    """March. Return the states that were asked for, and those of its last full steps."""
    snapshots = setup.snapshots
    with np.errstate(all="ignore"):  # The keeper looks for overflow itself.
        keeper = _Keeper(march, setup, make_step, unstable)
        run = keeper.run(snapshots.times(setup.clock.steps))
        if run.finished:
            return run, keeper.last_full_steps()
        if snapshots.would_miss(run.steps):
            # It ended so soon that few snapshots were taken. Go again, taking them closer.
            keeper = _Keeper(march, setup, make_step, unstable)
            run = keeper.run(snapshots.times(run.steps))
        expected_to_end = unstable or run.u[-1].max() > setup.stop_above
        if not expected_to_end:
            keeper.explain_early_end(run.t[-1])
    return run, keeper.last_full_steps()


def as_run(setup: RunSetup, t: list[float], u: np.ndarray, steps: int, finished: bool) -> Run:
    """Wrap up the kept states."""
    x, *other_axes = (axis.nodes for axis in setup.grid.axes)
    return Run(
        x=x,
        y=other_axes[0] if other_axes else None,
        t=np.array(t),
        u=u,
        dt=setup.clock.dt,
        r=setup.r,
        cfl=setup.cfl,
        scheme=setup.scheme,
        steps=steps,
        finished=finished,
        _joints=setup.grid.joints,
    )


class _EarlyEnd(Exception):
    """The march must stop: u is too hot, or overflows, or its next step has no solution."""


class _Keeper:
    """A march under way: `u` is the state after `n` steps."""

    def __init__(
        self, march: March, setup: RunSetup, make_step: MakeStep, unstable: bool
    ) -> None:
        self.setup, self.clock, self.make_step = setup, setup.clock, make_step
        self.has_limit = setup.stop_above < np.inf
        # A stable linear march cannot run away, so it is spared a check at every step.
        self.may_end_early = unstable or self.has_limit or callable(setup.grid.body.source)
        self.states = march()
        self.n, self.u = 0, next(self.states)
        self.latest = deque([self.u], maxlen=LAST_STEPS + 2)  # One more, for a short last step.
        self._insist_on_finite_source(t=0.0)

    def last_full_steps(self) -> np.ndarray:
        """The states before and after each."""
        _, rest = self.clock.locate(self.clock.t_end)
        full = list(self.latest)[:-1] if rest else list(self.latest)
        return np.array(full[-LAST_STEPS - 1 :])

    def run(self, wanted_times: list[float]) -> Run:
        """March to the end, keeping the states at these times, which are in order."""
        times: list[float] = []
        kept = np.empty((len(wanted_times) + 1, *self.u.shape))  # One more, for an early end.
        try:
            for t, state in self._snapshots(wanted_times):
                kept[len(times)] = state
                times.append(t)
            finished = True
        except _EarlyEnd:
            finished, t = False, self.clock.time(self.n)
            if not times or times[-1] < t:  # Show how it ended.
                kept[len(times)] = self.u
                times.append(t)
        return as_run(self.setup, times, kept[: len(times)], self.n, finished)

    def _snapshots(self, wanted_times: list[float]) -> Iterator[tuple[float, np.ndarray]]:
        """Each wanted time with its state. The march pauses now and then, for the bar."""
        if self.u.max() > self.setup.stop_above:
            raise _EarlyEnd
        waiting = deque(self.clock.moment(t) for t in wanted_times)
        for pause in pauses(self.clock.steps):
            while waiting and waiting[0].steps <= pause:
                moment = waiting.popleft()
                self._advance_to(moment.steps)
                if not moment.rest:  # The wanted time falls on a step, with nothing left over.
                    yield moment.t, self.u
                elif (state := self._side_step(moment.rest, moment.t)) is not None:
                    yield moment.t, state
            self._advance_to(pause)

    def _advance_to(self, n: int) -> None:
        """Take steps until n of them are done."""
        if n <= self.n:
            return
        coming = islice(self.states, n - self.n)
        if not self.may_end_early:
            self.latest.extend(coming)  # This runs through the states at full speed.
            self.n, self.u = n, self.latest[-1]
            return
        try:
            for new in coming:
                if not np.abs(new).max() < CEILING:  # Written so, since NaN is never less.
                    raise _EarlyEnd
                self.n, self.u = self.n + 1, new
                self.latest.append(new)
                if new.max() > self.setup.stop_above:
                    raise _EarlyEnd
        except NoSolution:
            raise _EarlyEnd from None

    def _side_step(self, dt: float, t: float) -> np.ndarray | None:
        """The state at a time between two steps, or None. The march itself does not move."""
        # With damped_start, the first steps are implicit.
        damped = self.n < self.setup.damped_steps
        step = self.make_step(dt, damped)
        try:
            state = step(self.u, self.clock.time(self.n), t)
        except NoSolution:
            return None
        return state if np.abs(state).max() < CEILING else None

    def explain_early_end(self, ended_at: float) -> None:
        """A stable run ended without passing `stop_above`, so its source must be the cause."""
        self._insist_on_finite_source(self.clock.time(self.n))
        self._insist_on_finite_source(self.clock.time(self.n + 1))
        if not self.has_limit:  # Whoever passes stop_above expects an explosion.
            warn(
                f"The run ended at t = {ended_at:g}: u grows faster than steps of dt = "
                f"{self.clock.dt:g} can follow, or the source jumps with u. Try a smaller dt; "
                "if an explosion is what you expect, pass stop_above.",
                StabilityWarning,
            )

    def _insist_on_finite_source(self, t: float) -> None:
        """NaN is always the source's fault. Infinity is at t = 0; later, it is an explosion."""
        heating = self.setup.grid.heating(self.u, t)
        if np.isnan(heating).any() or (t == 0 and np.isinf(heating).any()):
            raise ValueError(
                f"source must return finite numbers, but gave {np.abs(heating).max()} at "
                f"t = {t:g}, with u from {self.u.min():g} to {self.u.max():g}."
            )
