"""When the steps fall, and which states to keep."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import accept

WantedSnapshots = int | str | Sequence[float] | np.ndarray | None

LAST_STEPS = 4  # So many, at the end of a run, show whether it rings.
_DEFAULT_SNAPSHOTS = 201
_DEFAULT_SNAPSHOT_BYTES = 128e6  # A large plate gets fewer than 201, to stay within this.
_EARLY_SHARE = 1 / 4  # A run that ends within this share of its steps would have too few.


class Moment(NamedTuple):
    """A time t, as so many steps of the march and then a `rest` that is shorter than a step."""

    t: float
    steps: int
    rest: float


class Clock:
    """State number n is at time nΔt, but the last is at `t_end`."""

    def __init__(self, dt: float, t_end: float) -> None:
        self.dt, self.t_end = dt, t_end
        whole, rest = self.locate(t_end)
        self.steps = whole + 1 if rest else whole
        self.last_dt = rest or dt

    def time(self, n: int) -> float:
        """The time after n steps."""
        return self.t_end if n == self.steps else n * self.dt

    def moment(self, t: float) -> Moment:
        """How to get to time t. The march lands on `t_end` itself, by its last step."""
        if t == self.t_end:
            return Moment(t, self.steps, 0.0)
        return Moment(t, *self.locate(t))

    def locate(self, t: float) -> tuple[int, float]:
        """Split t into whole steps and a rest, taking no rounding error for a rest."""
        ratio = t / self.dt
        if ratio > accept.CEILING:
            raise ValueError(f"dt = {self.dt:g} is too small to count the steps to t = {t:g}.")
        if math.isclose(ratio, round(ratio), rel_tol=1e-12):
            return round(ratio), 0.0
        return math.floor(ratio), t - math.floor(ratio) * self.dt


class SnapshotTimes:
    """The `count` states to keep: at the `listed` times, or else evenly spread."""

    def __init__(self, wanted: WantedSnapshots, clock: Clock, nodes: int) -> None:
        self.clock = clock
        self.listed: list[float] = []
        if wanted is None:
            wanted = min(_DEFAULT_SNAPSHOTS, max(2, int(_DEFAULT_SNAPSHOT_BYTES / 8 / nodes)))
        if isinstance(wanted, str):
            accept.choice("snapshots", wanted, ["all"], ", a count or a list of times")
            self.count = clock.steps + 1
        elif np.ndim(wanted) == 0:
            name = "snapshots (a count; put times in a list)"
            self.count = min(accept.count(name, wanted, least=2), clock.steps + 1)
        else:
            times = np.unique(accept.finite_array("snapshots", wanted))
            if times.size == 0 or times[0] < 0 or times[-1] > clock.t_end * (1 + 1e-12):
                raise ValueError(
                    "snapshots must list one or more times from 0 to "
                    f"t_end = {clock.t_end:g}, not {times}."
                )
            self.listed, self.count = times.tolist(), len(times)

    def times(self, steps: int) -> list[float]:
        """The times to keep in a run that lasts this many steps."""
        if self.listed:
            return self.listed
        if not self.would_miss(steps):
            steps = self.clock.steps
        gaps = min(self.count - 1, steps)
        return [self.clock.time(k * steps // gaps) for k in range(gaps + 1)]

    def would_miss(self, steps: int) -> bool:
        """Whether a run that ends after so few steps needs its snapshots closer together."""
        evenly_spread = not self.listed and 2 < self.count < self.clock.steps + 1
        return evenly_spread and 1 < steps < _EARLY_SHARE * self.clock.steps
