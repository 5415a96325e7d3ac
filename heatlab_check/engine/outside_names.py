"""Names that a student's function reads from outside, such as one left from an earlier cell."""

import contextlib
import dis
import inspect
from collections.abc import Callable
from typing import Any

from heatlab._support.findings import Kind, Problem

_LESSON_VARIABLES = {"u", "r", "x", "t", "dx", "dt", "J", "N", "n", "A", "K", "L", "D", "theta"}


def outside_values(function: Any) -> dict[str, str]:
    """What a function reads without being given it, each value as text.

    That is its globals, and any list or dictionary that it keeps in a default or a closure.
    """
    if not inspect.isfunction(function):
        return {}
    kept = {name: p.default for name, p in inspect.signature(function).parameters.items()}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        with contextlib.suppress(ValueError):  # Not bound yet.
            kept[name] = cell.cell_contents
    found = {name: value for name, value in kept.items() if isinstance(value, (dict, list))}
    for step in dis.get_instructions(function):
        if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__:
            found[step.argval] = function.__globals__[step.argval]
    return {name: repr(value) for name, value in found.items() if not callable(value)}


def remark_on_outside_names(
    function: Callable, arguments: list[str], before: dict[str, str], problem: Problem
) -> str:
    """Mention a name from outside only on evidence: it changed, or it seems to stand in."""
    may_stand_in = not problem.findings or problem.has(Kind.IGNORED)
    suspects = _LESSON_VARIABLES | set(arguments) if may_stand_in else set()
    names = [
        f"`{name}`"
        for name, now in outside_values(function).items()
        if now != before.get(name) or name in suspects
    ]
    if not names:
        return ""
    return f"It reads {', '.join(names)} from outside: is that left over from an earlier cell?"
