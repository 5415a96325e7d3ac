"""A student's function, made safe to call a thousand times: it comes back, and it is quiet."""

import contextlib
import io
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from IPython.utils.capture import capture_output

from heatlab._support.findings import Finding, Kind, Problem

from .watchdog import Watchdog

# The cases are so small that a right answer needs milliseconds. The limit is on each call, and
# not on their sum, so that a very slow one passes too.
SECONDS_PER_CALL = 8.0


class Supervised:
    """Call this as you would the function. It may not use the `forbidden` functions."""

    def __init__(self, function: Callable, forbidden: Sequence[Callable] = ()) -> None:
        self.function = function
        self.forbidden = {each.__code__ for each in forbidden}
        self.deadline = math.inf
        self.showed_something = False

    def __call__(self, *arguments: Any) -> Any:
        seconds = min(SECONDS_PER_CALL, self.deadline - time.perf_counter())
        if seconds <= 0:
            raise Problem(findings=[Finding(Kind.TIME_LIMIT, "It is too slow to examine.")])
        with self._without_figures():
            return Watchdog(seconds, self.forbidden).run(self.function, *arguments)

    @contextlib.contextmanager
    def trying_for(self, seconds: float) -> Iterator[None]:
        """For calls that we can do without: leave the block if they crash or take too long."""
        before = self.deadline
        self.deadline = min(before, time.perf_counter() + seconds)
        try:
            with contextlib.suppress(Problem):
                yield
        finally:
            self.deadline = before

    @contextlib.contextmanager
    def quiet(self) -> Iterator[None]:
        """Within this block, throw away whatever it prints, displays or warns of."""
        printed = _Sink()
        with (
            capture_output(stdout=False, stderr=False),
            contextlib.redirect_stdout(printed),
            contextlib.redirect_stderr(printed),
            warnings.catch_warnings(action="ignore"),
        ):
            try:
                yield
            finally:
                self.showed_something |= printed.used

    @contextlib.contextmanager
    def _without_figures(self) -> Iterator[None]:
        """Painting a figure takes far longer than a run, so `plt.show` is put out of action."""
        pyplot: Any = sys.modules.get("matplotlib.pyplot")
        older = set(pyplot.get_fignums()) if pyplot else set()
        if pyplot:
            show, pyplot.show = pyplot.show, lambda *_, **__: None
        try:
            yield
        finally:
            if pyplot:
                pyplot.show = show
            if pyplot := sys.modules.get("matplotlib.pyplot"):  # The call may have imported it.
                for number in set(pyplot.get_fignums()) - older:
                    pyplot.close(number)
                    self.showed_something = True


class _Sink(io.TextIOBase):
    """A file that keeps nothing, so that an endless loop of prints takes no memory."""

    used = False

    def write(self, text: str) -> int:
        self.used = True
        return len(text)
