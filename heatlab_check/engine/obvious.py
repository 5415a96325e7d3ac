"""What a teacher sees at a glance in a function that has failed, without any numbers."""

import ast
import dis
import inspect
import textwrap
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind, Problem

from .functions import LEFT_OVER

# These change from call to call, so one from an earlier cell cannot be right.
_VARIABLES = {"u", "r", "x", "t", "dx", "dt", "J", "N", "n", "steps"}
_CONSTANTS = {"A", "K", "L", "D", "theta"}  # A function may fairly read these from outside.


class _Value(NamedTuple):
    text: str
    is_array: bool


def with_the_obvious_first(
    problem: Problem, function: Callable, arguments: list[str], before: dict[str, _Value]
) -> Problem:
    """`before` holds the `outside_values` from before the check."""
    if finding := _unfilled_blank(function) or _another_order(function, arguments):
        return Problem(findings=[finding])  # Any other finding may be only its effect.
    suspects = _VARIABLES | set(arguments)
    if "conductivity" in arguments:
        suspects.add("lam")  # A student's usual name for it.
    if not problem.findings or problem.has(Kind.IGNORED):
        suspects |= _CONSTANTS
    after = outside_values(function)
    stale = [name for name in after if name in suspects and after[name] == before.get(name)]
    if not _CONSTANTS.issuperset(stale):
        first = Finding(Kind.STATE, _reads(stale))
        return Problem(problem.words, [first, *problem.findings], problem.evidence)
    remarks = [_reads(stale)] if stale else []
    # A work array that the function writes itself is not left over. A count or a list may be.
    keeps_state = LEFT_OVER in problem.findings
    for name, now in after.items():
        if now != before.get(name) and (keeps_state or not now.is_array):
            remarks.append(f"It changes `{name}`, which is then left over for the next call.")
    return problem.adding(" ".join(remarks))


def _reads(names: list[str]) -> str:
    return (
        f"It reads {', '.join(f'`{name}`' for name in names)} from outside the call. Is that "
        "left over from an earlier cell or call? Take whatever changes from the arguments."
    )


def _another_order(function: Callable, arguments: list[str]) -> Finding | None:
    """One of our names in another place may mean something else. Two cannot be chance."""
    theirs = (
        list(inspect.signature(function).parameters) if inspect.isfunction(function) else []
    )
    misplaced = [
        name for name, ours in zip(theirs, arguments) if name in arguments and name != ours
    ]
    if len(misplaced) < 2:
        return None
    received = arguments[theirs.index(misplaced[0])]
    return Finding(
        Kind.RESULT,
        f"Its arguments are in another order, so your `{misplaced[0]}` is given the value of "
        f"`{received}`. They should be ({', '.join(arguments)}).",
    )


def _unfilled_blank(function: Callable) -> Finding | None:
    """A `...` that stands for a value or for a whole block. u[..., 0] is no blank."""
    try:
        lines = textwrap.dedent(inspect.getsource(function)).splitlines()
        tree = ast.parse("\n".join(lines))
    except (OSError, TypeError, SyntaxError):
        return None
    for node in ast.walk(tree):
        is_block = isinstance(node, ast.For | ast.While | ast.If) and len(node.body) == 1
        holder = node.body[0] if is_block else node  # type: ignore[attr-defined]
        may_hold = is_block or isinstance(
            node, ast.Assign | ast.AugAssign | ast.BinOp | ast.Call
        )
        for part in ast.iter_child_nodes(holder) if may_hold else []:
            if isinstance(part, ast.Constant) and part.value is ...:
                line = lines[part.lineno - 1].strip()
                return Finding(Kind.RESULT, f"A `...` is still there to replace, in `{line}`.")
    return None


def outside_values(function: Any, seen: tuple = ()) -> dict[str, _Value]:
    """The globals that it reads, itself or through its helpers, and its default lists."""
    if not inspect.isfunction(function) or function in seen:
        return {}
    defaults = {name: p.default for name, p in inspect.signature(function).parameters.items()}
    found = {name: value for name, value in defaults.items() if isinstance(value, list | dict)}
    known = function.__globals__
    found |= {name: known[name] for name in _globals_in(function.__code__) if name in known}
    values = {}
    for name, value in found.items():
        if not callable(value):
            values[name] = _Value(repr(value), isinstance(value, np.ndarray))
        elif getattr(value, "__globals__", None) is known:
            values |= outside_values(value, (*seen, function))
    return values


def _globals_in(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname == "LOAD_GLOBAL":
            yield step.argval
        elif isinstance(step.argval, CodeType):  # An inner function, or a comprehension.
            yield from _globals_in(step.argval)
