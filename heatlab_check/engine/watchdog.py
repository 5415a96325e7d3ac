"""Stop a student's function that runs for too long, or that borrows our own solver.

It uses `sys.settrace`, by which Python reports each call and each line to a debugger. Signals
and threads would be cheaper, but the browser's Python has neither.
"""

import dis
import linecache
import sys
import time
import weakref
from collections.abc import Callable, Collection
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any, NamedTuple

from heatlab._support.findings import Finding, Kind, Problem
from heatlab._support.student_code import is_students

# The clock stands still while other programs have the processor. The browser has no such clock.
_processor_time = time.perf_counter if sys.platform == "emscripten" else time.thread_time
# A loop that sleeps takes no processor time, so this share of any waiting counts too.
_SHARE_OF_WAITING = 0.2
_LONGEST_WAIT = 1.0  # Seconds. A longer pause between two lines is a debugger's.
_TICK = 0.01  # Seconds between two looks at the processor's clock, which is slow to read.
_FUNCTIONS_SHOWN = 3  # Of those that were under way, from the outermost.
_NUMBERS_SHOWN = 12  # Of each one's variables.


class _Stop(BaseException):
    """Like Ctrl-C, this passes through a student's `except Exception`."""


class Effort(NamedTuple):
    """`work` counts calls of functions, and the student's own lines, on any machine alike."""

    work: float
    seconds: float

    def __sub__(self, spent: "Effort") -> "Effort":
        return Effort(self.work - spent.work, self.seconds - spent.seconds)


class Watchdog:
    """Runs one call, within a `limit`. It may not enter the `forbidden` functions."""

    def __init__(self, limit: Effort, forbidden: Collection[CodeType] = ()) -> None:
        self.limit = limit
        # `_on_call` must be quick, so it knows code and modules by their id.
        self.forbidden = {id(code) for code in forbidden}
        self.libraries: set[int] = set()
        self.problem: Problem | None = None
        self.watching = False
        self.work, self.seconds, self.waited = 0, 0.0, 0.0
        self.started, self.last_look = _processor_time(), time.perf_counter()

    def spent(self) -> Effort:
        self._look_at_the_clocks()
        return Effort(self.work, self.seconds)

    def _look_at_the_clocks(self) -> None:
        now = time.perf_counter()
        self.waited += min(now - self.last_look, _LONGEST_WAIT)
        self.last_look = now
        self.seconds = max(_processor_time() - self.started, _SHARE_OF_WAITING * self.waited)

    def run(self, function: Callable, *arguments: Any) -> Any:
        """What the function returns; or raise the `Problem` for which it was stopped."""
        debugger = sys.gettrace()
        self.watching = True
        sys.settrace(self._on_call)
        try:
            result = function(*arguments)
        except _Stop:
            self.watching = False
        finally:
            self.watching = False
            sys.settrace(debugger)
        if self.problem:
            raise self.problem
        return result

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        """Python calls this as any function starts. We follow the student's, line by line."""
        self.work += 1
        if id(frame.f_code) in self.forbidden:
            self.problem = Problem("heatlab's own solvers do not count in this exercise.")
            raise _Stop
        if id(frame.f_globals) in self.libraries or not is_students(frame):
            self.libraries.add(id(frame.f_globals))
            return None
        frame.f_trace_opcodes = _spins_on_the_spot(frame.f_code)
        return self._on_line

    def _on_line(self, frame: FrameType, event: str, argument: Any) -> Any:
        self.work += 1
        if time.perf_counter() > self.last_look + _TICK:
            self._look_at_the_clocks()
        is_over = self.work > self.limit.work or self.seconds > self.limit.seconds
        if is_over and event in ("line", "opcode"):
            self.problem = self.problem or _still_running(frame, self.limit.seconds)
            raise self._stop_for(frame)
        return self._on_line

    def _stop_for(self, frame: FrameType) -> _Stop:
        # Python stops reporting to us once we raise. But a bare `except:` may swallow the
        # exception and loop on. So we start to watch again whenever it is thrown away.
        stop = _Stop()
        weakref.finalize(stop, self._watch_again, frame)
        return stop

    def _watch_again(self, frame: FrameType) -> None:
        if self.watching:
            sys.settrace(self._on_call)
            frame.f_trace = self._on_line


@lru_cache(maxsize=256)
def _spins_on_the_spot(code: CodeType) -> bool:
    """`while True: pass`, on one line, is a jump to itself, which counts as no new line.

    For such code we ask Python to report every instruction.
    """
    jumps = (step for step in dis.get_instructions(code) if step.opname == "JUMP_BACKWARD")
    return any(jump.argval == jump.offset for jump in jumps)


def _still_running(frame: FrameType | None, seconds: float) -> Problem:
    """Say where each of the student's functions had got to, and what its numbers were."""
    places: list[str] = []
    while frame and frame.f_code is not Watchdog.run.__code__:
        if is_students(frame):
            places.insert(0, _place(frame))
        frame = frame.f_back
    words = (
        f"It was still running after {seconds:.2g} seconds, so it was stopped. Either a loop "
        "never ends, or it takes far more steps than this small case needs. Look at what your "
        "loop waits for: does that variable change, and can it step over its target?"
    )
    evidence = "\n".join(places[:_FUNCTIONS_SHOWN])
    return Problem(findings=[Finding(Kind.TIME_LIMIT, words)], evidence=evidence)


def _place(frame: FrameType) -> str:
    code, number = frame.f_code, frame.f_lineno
    line = linecache.getline(code.co_filename, number).strip()
    numbers = [
        f"{name} = {value:.10g}"
        for name, value in frame.f_locals.items()
        if isinstance(value, float) or (isinstance(value, int) and abs(value) < 1e300)
    ]
    values = ", ".join(numbers[:_NUMBERS_SHOWN])
    return f"at line {number}, in {code.co_name}:\n    {line}\n    {values}".rstrip()
