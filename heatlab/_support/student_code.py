"""Call a student's function, and say in plain words what went wrong with it."""

import contextlib
import re
import reprlib
import sys
import traceback
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

import numpy as np

from .findings import Finding, Kind, NotAttempted, Problem
from .warning import OUR_PACKAGES, package_of

# What `34,2` becomes: the pair (34, 2), or the text "34,2".
_DECIMAL_COMMA = re.compile(r"\(?-?\d+(, ?\d[\d.e+-]*)+\)?")


def call(function: Callable, *arguments: Any) -> Any:
    """What the function returns. A crash becomes a `Problem` that quotes the student's line."""
    try:
        with _exit_spares_the_kernel(), np.errstate(all="ignore"):
            return function(*arguments)
    except (Problem, NotAttempted):
        raise
    except NotImplementedError:
        raise NotAttempted from None
    except (Exception, SystemExit) as error:  # But not Ctrl-C.
        words = f"Your code raised {type(error).__name__}: {error}"
        raise Problem(words, evidence=_where(error)) from None


def is_students(frame: FrameType) -> bool:
    """Whether this code is the student's, and not ours, Python's or an installed package's."""
    package = package_of(frame)
    module_file = frame.f_globals.get("__file__") or ""
    installed = "site-packages" in module_file or "dist-packages" in module_file
    return not (installed or package in OUR_PACKAGES or package in sys.stdlib_module_names)


def _where(error: BaseException) -> str:
    """The last line of the student's own that the error passed through."""
    tb = error.__traceback__
    own = [
        line
        for (frame, _), line in zip(traceback.walk_tb(tb), traceback.extract_tb(tb))
        if is_students(frame)
    ]
    return f"at line {own[-1].lineno}, in {own[-1].name}:\n    {own[-1].line}" if own else ""


@contextlib.contextmanager
def _exit_spares_the_kernel() -> Iterator[None]:
    """In a notebook, exit() asks the kernel to end. Make it raise SystemExit instead."""
    shell: Any = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    ask_exit = getattr(shell, "ask_exit", None)  # The browser's kernel has none.
    if ask_exit:
        shell.ask_exit = sys.exit
    try:
        yield
    finally:
        if ask_exit:
            shell.ask_exit = ask_exit


def as_numbers(value: Any, shape: tuple) -> np.ndarray:
    """A copy of the value as floats, if it is real numbers of this shape."""
    wanted = f"an array of shape {shape}" if shape else "one number"
    if not shape and _DECIMAL_COMMA.fullmatch(str(value)):
        raise _wrong_result(
            "In Python a comma makes two numbers. Write the decimal point as a dot, as in 0.5, "
            "and put no mark between thousands, as in 12500."
        )
    if _is_pair_with_the_answer(value, shape):
        raise _wrong_result(
            f"The result is a tuple of {len(value)} things, as from `return x, u`, but should "
            f"be {wanted}. Return the values alone."
        )
    result = as_array(value, wanted)
    if result.size == 1 and not shape:
        return result.reshape(())
    if result.shape == shape:
        return result
    found = f"has shape {result.shape}" if result.ndim else "is a single number"
    words = f"The result {found}, but should be {wanted}."
    if remark := _remark_on_shape(result.shape, shape):
        raise _wrong_result(f"{words} {remark}")
    raise Problem(words)


def as_array(value: Any, wanted: str) -> np.ndarray:
    """A copy of the value as floats, of any shape. `wanted` says what it should have been."""
    if value is ...:
        raise NotAttempted
    if value is None:
        raise _wrong_result("The result is None. Does your function end with `return`?")
    if isinstance(value, str):
        raise Problem(f"The result is text, {reprlib.repr(value)}, but should be {wanted}.")
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        result = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if result.dtype.kind == "c" and np.allclose(result.imag, 0, atol=1e-12):
            result = result.real  # As an FFT leaves it.
        if result.dtype.kind in "iufO":
            return result.astype(float)
    raise Problem(f"The result is {reprlib.repr(value)}, but should be {wanted}, real.")


def _wrong_result(words: str) -> Problem:
    return Problem(findings=[Finding(Kind.RESULT, words)])


def _is_pair_with_the_answer(value: Any, shape: tuple) -> bool:
    """Whether it is a tuple such as (x, u), which holds an array of the shape that we want."""
    if not shape or not isinstance(value, tuple) or _has_shape(value, shape):
        return False
    return any(_has_shape(item, shape) for item in value)


def _has_shape(value: Any, shape: tuple) -> bool:
    try:
        return np.shape(value) == shape
    except ValueError:  # Rows of unequal length.
        return False


def _remark_on_shape(got: tuple, wanted: tuple) -> str:
    """What the difference between two shapes shows, if anything."""
    if not wanted:
        return ""
    if got == tuple(n - 2 for n in wanted):
        return "Include the boundary nodes."
    if tuple(n for n in got if n != 1) == wanted:
        return "It is a column or a row: np.ravel(u) makes it flat."
    if got == wanted[::-1]:
        return "Are x and y swapped?"
    if len(got) == len(wanted) + 1 and wanted in (got[1:], got[:-1]):
        return "It holds several states, as a history does. Return the last one alone."
    if len(got) == len(wanted):
        return "Count the nodes again: J intervals, J + 1 nodes, J − 1 inner nodes."
    return ""
