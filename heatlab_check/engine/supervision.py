"""A student's function, made safe to call a thousand times: it comes back, and it is quiet."""

import contextlib
import io
import math
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from IPython.utils.capture import capture_output

from heatlab._support.findings import Problem

from .watchdog import Effort, Watchdog

# The cases are so small that a right answer needs milliseconds. The limit is on each call, and
# not on their sum, so that a very slow one passes too.
SECONDS_PER_CALL = 8.0
# For one search for a cause. The work ends it, so a slow machine finds what a fast one does.
# The seconds are for code whose cost the count misses, such as a huge matrix.
SEARCH = Effort(work=2.5e6, seconds=30)
_UNLIMITED = Effort(math.inf, math.inf)

Found = TypeVar("Found")


class Supervised:
    """Call this as you would the function. It may not use the `forbidden` functions."""

    def __init__(self, function: Callable, forbidden: Sequence[Callable] = ()) -> None:
        self.function = function
        self.forbidden = {each.__code__ for each in forbidden}
        self.allowance = _UNLIMITED
        self.float_errors: Any = "ignore"  # What NumPy is to do about a division by 0.
        self.showed_something = self.search_was_cut_short = False

    def __call__(self, *arguments: Any) -> Any:
        limit = Effort(self.allowance.work, min(SECONDS_PER_CALL, self.allowance.seconds))
        watchdog = Watchdog(limit, self.forbidden)
        try:
            with self._without_figures(), np.errstate(all=self.float_errors, under="ignore"):
                return watchdog.run(self.function, *arguments)
        finally:
            self.allowance -= watchdog.spent()
            self.search_was_cut_short |= min(self.allowance) < 0

    def attempt(self, search: Callable[..., Found], *arguments: Any) -> Found | None:
        """For calls that we can do without: None if they crash, or take too much work."""
        before, self.allowance = self.allowance, SEARCH
        try:
            return search(*arguments)
        except Problem:
            return None
        finally:
            self.allowance = before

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
        """Painting a figure takes far longer than a run, so nothing is shown or waited for."""
        pyplot: Any = sys.modules.get("matplotlib.pyplot")
        older = set(pyplot.get_fignums()) if pyplot else set()
        if pyplot:
            show, pause = pyplot.show, pyplot.pause
            pyplot.show = pyplot.pause = lambda *_, **__: None
        try:
            yield
        finally:
            if pyplot:
                pyplot.show, pyplot.pause = show, pause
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
